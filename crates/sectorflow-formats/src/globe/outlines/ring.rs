//! Closed lines on the plane of longitude and latitude, where GeoJSON's edges are straight.
//!
//! h3o's tiler is not used. It finds only H3 cells, where the nodes of a network need sectors
//! too, and it would bring in the geo crate for what is here one shared even-odd test.

use sectorflow_graph::{CellId, LatLon};

use crate::polygon;

/// An edge that spans more longitude than this is taken to cross the antimeridian
/// the short way. GeoJSON asks for such outlines to be cut in two, and many are not.
pub(super) const LONGEST_EDGE: f64 = 270.0;

/// An edge that spans this much has both ends on one meridian, up to the file's rounding.
const WHOLE_TURN: f64 = 359.9;

/// `[lon, lat]`.
type Corner = [f64; 2];

/// Corners that end on the first. Longitudes run on past ±180 rather than jump.
#[derive(Debug)]
pub(super) struct Ring {
    corners: Vec<Corner>,
    /// Whether an edge was taken the short way that could also be meant as written.
    pub(super) is_unwrapped: bool,
}

impl Ring {
    /// With `is_cut`, every edge runs as written, as RFC 7946 has it.
    pub(super) fn new(mut written: Vec<Corner>, is_cut: bool) -> Self {
        written.extend(written.first().copied());
        written.dedup();
        let unwrapped = if is_cut { None } else { unwrap(&written) };
        Self {
            is_unwrapped: unwrapped.is_some() && written.array_windows().any(is_uncut),
            corners: unwrapped.unwrap_or(written),
        }
    }

    pub(super) fn into_corners(self) -> Vec<Corner> {
        self.corners
    }

    /// In proportion to the area on the globe.
    pub(super) fn area(&self) -> f64 {
        // Green's theorem, with the sine of latitude integrated exactly along each edge.
        let strips = self.corners.array_windows().map(|[a, b]| {
            let (middle, half) = (
                a[1].midpoint(b[1]).to_radians(),
                (b[1] - a[1]).to_radians() / 2.0,
            );
            let sinc = if half == 0.0 {
                1.0
            } else {
                libm::sin(half) / half
            };
            (b[0] - a[0]) * libm::sin(middle) * sinc
        });
        strips.sum::<f64>().abs()
    }

    /// The cells whose centre is inside, out of `centres` that are sorted by latitude.
    pub(super) fn cells(&self, centres: &[(CellId, LatLon)]) -> Vec<CellId> {
        let ([west, east], [south, north]) = (extent(&self.corners, 0), extent(&self.corners, 1));
        let band = centres[centres.partition_point(|(_, centre)| centre.lat() < south)..].iter();
        let (mut cells, mut points) = (Vec::new(), Vec::new());
        for &(cell, centre) in band.take_while(|(_, centre)| centre.lat() < north) {
            let lon = centre.lon() - 360.0 * ((centre.lon() - west) / 360.0).floor();
            // A ring round a pole can be more than a turn wide, so a centre may lie in the second.
            for lon in [lon, lon + 360.0].into_iter().filter(|&lon| lon <= east) {
                cells.push(cell);
                points.push([lon, centre.lat()]);
            }
        }
        let mut is_inside = polygon::encloses(&self.corners, &points).into_iter();
        cells.retain(|_| is_inside.next() == Some(true));
        cells
    }
}

/// The least and the greatest coordinate on an axis.
fn extent(corners: &[Corner], axis: usize) -> [f64; 2] {
    corners
        .iter()
        .fold([f64::MAX, f64::MIN], |[least, most], corner| {
            [least.min(corner[axis]), most.max(corner[axis])]
        })
}

fn span([a, b]: &[Corner; 2]) -> f64 {
    (b[0] - a[0]).abs()
}

fn is_uncut(edge: &[Corner; 2]) -> bool {
    LONGEST_EDGE < span(edge) && span(edge) < WHOLE_TURN
}

/// The ring with its long edges taken the short way; `None` if it is meant as written.
fn unwrap(written: &[Corner]) -> Option<Vec<Corner>> {
    let is_long = |edge: &[Corner; 2]| span(edge) > LONGEST_EDGE;
    if !written.array_windows().any(is_long) || has_side_round_the_globe(written) {
        return None;
    }
    // A corner written as -180 for 180 also lengthens the edge that leads back from it.
    let leaves_flipped_corner = |edge: &[Corner; 2]| {
        is_long(edge) || span(edge) > 180.0 && edge.iter().any(|corner| corner[0].abs() == 180.0)
    };
    let mut corners = shorten(written, is_long);
    let (first, last) = (corners[0], corners[corners.len() - 1]);
    if first == last {
        return Some(corners);
    }
    let mended = shorten(written, leaves_flipped_corner);
    if mended.last() == Some(&first) {
        return Some(mended);
    }
    if !written.array_windows().any(is_uncut) && stands_on_its_long_edge(written) {
        return None;
    }
    // A ring that ends a whole turn from its start goes round a pole: the nearer one.
    let pole = 90_f64.copysign(corners.iter().map(|corner| corner[1]).sum());
    corners.extend([[last[0], pole], [first[0], pole], first]);
    Some(corners)
}

/// Shifts corners by whole turns, so that each edge that `wraps` goes the short way.
pub(super) fn shorten(written: &[Corner], wraps: impl Fn(&[Corner; 2]) -> bool) -> Vec<Corner> {
    let mut turns = 0.0;
    let later = written.array_windows().map(|edge @ [a, b]| {
        if wraps(edge) {
            turns += ((b[0] - a[0]) / 360.0).round();
        }
        [b[0] - 360.0 * turns, b[1]]
    });
    written.iter().take(1).copied().chain(later).collect()
}

/// Whether the ring runs along the antimeridian, goes a whole turn, and runs back along it, as a
/// band or a polar cap does. Taken the short way, such a ring would retrace its own edge.
fn has_side_round_the_globe(closed: &[Corner]) -> bool {
    let corners = closed.iter().chain(closed.iter().skip(1).take(2));
    let corners: Vec<_> = corners.copied().collect();
    corners.array_windows().any(|&[before, a, b, after]| {
        span(&[a, b]) >= WHOLE_TURN
            && (before[0], after[0]) == (a[0], b[0])
            && (before[1] - a[1]) * (after[1] - b[1]) > 0.0
    })
}

/// Whether the edge of a whole turn is the ring's southern or northern side, as a triangle's base is.
fn stands_on_its_long_edge(closed: &[Corner]) -> bool {
    let [south, north] = extent(closed, 1);
    let is_base = |edge: &[Corner; 2]| {
        span(edge) >= WHOLE_TURN
            && edge
                .iter()
                .any(|corner| [south, north].contains(&corner[1]))
    };
    south < north && closed.array_windows().any(is_base)
}
