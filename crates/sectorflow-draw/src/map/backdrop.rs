//! A basemap as it lies on the map: cut to the surroundings of the airspace, projected and thinned.

use sectorflow_formats::basemap::{Basemap, Feature};

use super::projection::{Bounds, KM_PER_DEGREE};
use super::{Map, Projection};
use crate::Error;
use crate::polygon::{area, around, between, clip, clip_line, distance, extent, meet};
use crate::svg::Point;

/// The most corners that are kept, so that a detailed basemap does not swell the drawing.
const CORNER_LIMIT: usize = 40_000;
/// The most names of areas, and of points, that are kept.
const NAME_LIMIT: usize = 200;

#[derive(Debug, Default)]
pub(crate) struct Backdrop<'a> {
    /// Holes wind against outer rings, so that areas which overlap do not cancel.
    pub(crate) land: Vec<Vec<Point>>,
    pub(crate) lines: Vec<Vec<Point>>,
    /// The names of the areas that are in view, the largest first.
    pub(crate) areas: Vec<(&'a str, Point)>,
    /// The points that are in view, each with its name.
    pub(crate) points: Vec<(&'a str, Point)>,
}

impl<'a> Backdrop<'a> {
    /// What lies within `window`, with names for what lies within `view`, and corners at least `tolerance` apart.
    pub(crate) fn new(
        basemap: &'a Basemap,
        map: &Map<'_>,
        [window, view]: [[Point; 2]; 2],
        mut tolerance: f64,
    ) -> Result<Self, Error> {
        let projection = map.projection().ok_or(Error::NotOnEarth)?;
        let surroundings = Surroundings::new(projection);
        let mut backdrop = Self::default();
        let mut areas = Vec::new();
        for feature in basemap.features() {
            let name = feature.name().unwrap_or_default();
            let rings = surroundings.rings(feature);
            let visible: Vec<_> = rings.iter().map(|ring| clip(ring, view)).collect();
            if let Some((size, at)) = label_point(&visible).filter(|_| !name.is_empty()) {
                areas.push((size, name, at));
            }
            let rings = rings.iter().map(|ring| clip(ring, window));
            backdrop.land.extend(rings);
            for line in feature.lines().iter().flat_map(|line| turns(line)) {
                for part in clip_line(&line, surroundings.corners) {
                    let part = surroundings.project(&part);
                    backdrop.lines.extend(clip_line(&part, window));
                }
            }
            for point in feature.points().iter().flat_map(|&point| turns(&[point])) {
                let at = projection.project(point[0]);
                if holds(surroundings.corners, point[0]) && holds(view, at) {
                    backdrop.points.push((name, at));
                }
            }
        }
        areas.sort_by(|a, b| b.0.total_cmp(&a.0));
        let areas = areas.into_iter().take(NAME_LIMIT);
        backdrop.areas = areas.map(|(_, name, at)| (name, at)).collect();
        backdrop.points.truncate(NAME_LIMIT);
        while thin(&mut backdrop.land, tolerance, 3) + thin(&mut backdrop.lines, tolerance, 2)
            > CORNER_LIMIT
        {
            tolerance *= 1.5;
        }
        Ok(backdrop)
    }
}

/// The part of the Earth that can come into view around an airspace.
struct Surroundings<'a> {
    projection: &'a Projection,
    /// The least and the greatest `[longitude, latitude]`.
    corners: [Point; 2],
    /// The longest edge, in degrees, whose curve on the map cannot be seen.
    step: f64,
}

impl<'a> Surroundings<'a> {
    fn new(projection: &'a Projection) -> Self {
        let inner = projection.bounds;
        let Bounds {
            west,
            south,
            east,
            north,
        } = inner.padded(inner.size().max(4.0 * projection.km() / KM_PER_DEGREE));
        Self {
            projection,
            corners: [[west, south], [east, north]],
            step: (east - west).max(north - south) / 120.0,
        }
    }

    /// The rings of a feature on the map.
    fn rings(&self, feature: &Feature) -> Vec<Vec<Point>> {
        let mut rings = Vec::new();
        for polygon in feature.polygons() {
            for (index, ring) in polygon.iter().enumerate() {
                for mut part in turns(ring).map(|ring| clip(&ring, self.corners)) {
                    let Some(&first) = part.first() else { continue };
                    part.push(first);
                    let mut part = self.project(&part);
                    if (area(&part) > 0.0) != (index == 0) {
                        part.reverse();
                    }
                    rings.push(part);
                }
            }
        }
        rings
    }

    /// Projects a line whose edges are straight in longitude and latitude, as GeoJSON's are.
    fn project(&self, line: &[Point]) -> Vec<Point> {
        let steps = line.windows(2).flat_map(|edge| {
            let count = (distance(edge[0], edge[1]) / self.step).ceil().max(1.0);
            (1..=count as u32).map(move |step| between(edge[0], edge[1], f64::from(step) / count))
        });
        let points = line.first().copied().into_iter().chain(steps);
        points.map(|at| self.projection.project(at)).collect()
    }
}

/// Copies of some points whole turns apart, since a map may span the antimeridian.
fn turns(points: &[Point]) -> impl Iterator<Item = Vec<Point>> + use<> {
    [-360.0, 0.0, 360.0]
        .map(|turn| points.iter().map(|&[x, y]| [x + turn, y]).collect())
        .into_iter()
}

fn holds([low, high]: [Point; 2], point: Point) -> bool {
    (0..2).all(|axis| (low[axis]..=high[axis]).contains(&point[axis]))
}

/// Drops each corner near the one before and each line with too few left, and counts what stays.
fn thin(lines: &mut Vec<Vec<Point>>, tolerance: f64, fewest: usize) -> usize {
    lines.retain_mut(|line| {
        line.dedup_by(|next, kept| distance(*kept, *next) < tolerance);
        line.len() >= fewest
    });
    lines.iter().map(Vec::len).sum()
}

/// The area of the largest ring, and a point inside it and outside its holes.
///
/// The point is the middle of the widest span across the ring's middle. A centroid may lie outside.
fn label_point(rings: &[Vec<Point>]) -> Option<(f64, Point)> {
    let largest = rings.iter().max_by(|a, b| area(a).total_cmp(&area(b)))?;
    let [[_, top], [_, bottom]] = extent(largest.iter().copied())?;
    let y = top.midpoint(bottom);
    let mut crossings: Vec<f64> = rings
        .iter()
        .flat_map(|ring| around(ring))
        .filter(|(from, to)| (from[1] > y) != (to[1] > y))
        .map(|(&from, &to)| meet(from, to, 1, y).0[0])
        .collect();
    crossings.sort_by(f64::total_cmp);
    let spans = crossings.chunks_exact(2);
    let widest = spans.max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])))?;
    (widest[0] < widest[1]).then(|| (area(largest), [widest[0].midpoint(widest[1]), y]))
}
