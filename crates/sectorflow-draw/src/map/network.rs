//! Where the nodes of a network lie. A unit of the map is the length of a typical leg.

use sectorflow_graph::{Edge, LatLon, Location, Waypoints};

use super::projection::{Bounds, KM_PER_DEGREE, Projection};
use crate::polygon::{distance, extent};
use crate::svg::Point;

/// The blank border around the nodes, as a share of a typical leg.
const MARGIN: f64 = 0.55;
/// The least and the greatest radius of the disc that stands for a node's airspace.
const RADII: [f64; 2] = [0.1, 0.24];
/// How far the highest node is drawn right of, and above, the lowest of its column.
/// It is under half a leg, so that columns stay apart and the plan can still be read.
const LIFT: Point = [0.3, 0.42];

/// How `x` and `y` lie on the map. As on a chart, `y` points up.
#[derive(Clone, Copy, Debug)]
pub(super) struct Plane {
    origin: Point,
    unit: f64,
}

impl Plane {
    pub(super) fn project(&self, [x, y]: Point) -> Point {
        [x - self.origin[0], self.origin[1] - y].map(|length| length / self.unit)
    }

    pub(super) fn coordinates(&self, [across, down]: Point) -> Point {
        [
            self.origin[0] + across * self.unit,
            self.origin[1] - down * self.unit,
        ]
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Surface {
    Plane(Plane),
    Globe(Projection),
}

#[derive(Debug)]
pub(super) struct Nodes<'a> {
    pub(super) surface: Surface,
    pub(super) edges: &'a [Edge],
    pub(super) centres: Vec<Point>,
    pub(super) radii: Vec<f64>,
}

impl<'a> Nodes<'a> {
    pub(super) fn new(waypoints: &'a Waypoints) -> Self {
        let (mut points, mut places) = (Vec::new(), Vec::new());
        for (_, location) in waypoints.nodes() {
            match location {
                Location::Point(point) => points.push(point),
                Location::Globe(place) => places.push(place),
            }
        }
        let edges = waypoints.edges();
        let (surface, centres) = if places.is_empty() {
            in_the_plane(&points, edges)
        } else {
            on_the_globe(&places, edges)
        };
        let mut radii = vec![RADII[1]; centres.len()];
        for edge in edges {
            let [from, to] = [edge.from, edge.to].map(|end| end.index());
            let room = (0.42 * distance(centres[from], centres[to])).max(RADII[0]);
            for end in [from, to] {
                radii[end] = radii[end].min(room);
            }
        }
        Self {
            surface,
            edges,
            centres,
            radii,
        }
    }

    /// The top left and bottom right corners of the box around the nodes.
    pub(super) fn extent(&self) -> [Point; 2] {
        let [low, high] = extent(self.centres.iter().copied()).unwrap_or_default();
        [
            low.map(|side| side - MARGIN),
            high.map(|side| side + MARGIN),
        ]
    }
}

/// Heights are drawn by an oblique projection, so that nodes above each other can be told apart.
fn in_the_plane(points: &[[f64; 3]], edges: &[Edge]) -> (Surface, Vec<Point>) {
    let plan = |index: usize| [points[index][0], points[index][1]];
    let [origin, far] = extent((0..points.len()).map(plan)).unwrap_or_default();
    let unit = typical_leg(edges, points.len(), distance(origin, far), |from, to| {
        distance(plan(from), plan(to))
    });
    let plane = Plane { origin, unit };
    let [[floor, _], [top, _]] = extent(points.iter().map(|at| [at[2]; 2])).unwrap_or_default();
    let centres = points.iter().map(|&[x, y, z]| {
        let [across, down] = plane.project([x, y]);
        let lift = (z - floor) / (top - floor).max(f64::MIN_POSITIVE);
        [across + LIFT[0] * lift, down - LIFT[1] * lift]
    });
    (Surface::Plane(plane), centres.collect())
}

fn on_the_globe(places: &[LatLon], edges: &[Edge]) -> (Surface, Vec<Point>) {
    let bounds = Bounds::around(places);
    let unit = typical_leg(edges, places.len(), bounds.size(), |from, to| {
        places[from].distance_km(places[to]) / KM_PER_DEGREE
    });
    let projection = Projection::new(bounds.padded(MARGIN * unit), unit);
    let centres = places.iter().map(|&place| projection.place(place));
    (Surface::Globe(projection), centres.collect())
}

/// The median length of the legs that are not vertical, kept in proportion to a network `size` across.
fn typical_leg(edges: &[Edge], nodes: usize, size: f64, span: impl Fn(usize, usize) -> f64) -> f64 {
    if size < 1e-9 {
        return 1.0;
    }
    let mut lengths: Vec<f64> = edges
        .iter()
        .map(|edge| span(edge.from.index(), edge.to.index()))
        .filter(|&length| length > 0.0)
        .collect();
    lengths.sort_by(f64::total_cmp);
    // Where each node is joined to many others, legs are far longer than nodes are apart.
    let spacing = size / (nodes as f64).sqrt().max(4.0);
    let median = lengths.get(lengths.len() / 2).copied();
    median.unwrap_or(spacing).min(spacing).max(size / 2000.0)
}
