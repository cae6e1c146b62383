//! Cuts lines and polygons at ±180°, as RFC 7946 asks. Points here are `[longitude, latitude]`.

use h3o::{CellIndex, LatLng};
use sectorflow_formats::polygon::encloses;

use crate::map::unwrap_longitude;
use crate::polygon::{area, clip, dissolve, meet};
use crate::svg::Point;

/// The parts of a track, each a list of points with the ticks from the start.
pub(super) fn cut_line(points: &[Point]) -> Vec<Vec<(Point, f64)>> {
    let (mut parts, mut part) = (Vec::new(), Vec::<(Point, f64)>::new());
    for (tick, &point) in points.iter().enumerate() {
        if let Some(&(from, before)) = part.last()
            && (point[0] - from[0]).abs() > 180.0
        {
            let edge = 180.0_f64.copysign(from[0]);
            let ([_, latitude], share) = meet(from, [point[0] + 2.0 * edge, point[1]], 0, edge);
            part.push(([edge, latitude], before + share));
            parts.push(std::mem::replace(
                &mut part,
                vec![([-edge, latitude], before + share)],
            ));
        }
        part.push((point, tick as f64));
    }
    parts.push(part);
    parts
}

/// The polygons that a set of cells covers. Each is an anticlockwise ring and then its clockwise holes, all closed.
pub(super) fn polygons(cells: &[CellIndex]) -> Vec<Vec<Vec<Point>>> {
    let mut rings = dissolve(cells.iter().flat_map(|&cell| pieces(cell)));
    rings.retain(|ring| area(ring) != 0.0);
    for ring in &mut rings {
        ring.push(ring[0]);
    }
    let (mut shells, holes): (Vec<_>, Vec<_>) =
        rings.into_iter().partition(|ring| area(ring) > 0.0);
    // Smallest first: a hole belongs to the innermost shell around it.
    shells.sort_by(|a, b| area(a).total_cmp(&area(b)));
    let mut polygons: Vec<_> = shells.into_iter().map(|shell| vec![shell]).collect();
    for hole in holes {
        if let Some(polygon) = polygons
            .iter_mut()
            .find(|polygon| encloses(&polygon[0], &hole[..1])[0])
        {
            polygon.push(hole);
        }
    }
    polygons
}

/// The parts of a cell on each side of the antimeridian.
fn pieces(cell: CellIndex) -> Vec<Vec<Point>> {
    let mut ring: Vec<Point> = Vec::new();
    for corner in cell.boundary().iter() {
        let near = ring.last().map_or(corner.lng(), |last| last[0]);
        ring.push([unwrap_longitude(corner.lng(), near), corner.lat()]);
    }
    let (first, last) = (ring[0], ring[ring.len() - 1]);
    let end = unwrap_longitude(first[0], last[0]);
    if (end - first[0]).abs() > 180.0 {
        // The ring has gone round a pole, which on a flat map is a line.
        let pole = 90.0_f64.copysign(LatLng::from(cell).lat());
        ring.extend([[end, first[1]], [end, pole], [first[0], pole]]);
    }
    let piece = |turn: f64| {
        let shifted: Vec<_> = ring
            .iter()
            .map(|&[longitude, latitude]| [longitude + turn, latitude])
            .collect();
        clip(&shifted, [[-180.0, -90.0], [180.0, 90.0]])
    };
    [-360.0, 0.0, 360.0]
        .into_iter()
        .map(piece)
        .filter(|piece| piece.len() >= 3)
        .collect()
}
