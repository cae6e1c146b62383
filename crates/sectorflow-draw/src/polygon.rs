//! Plane polygons: their union, their area, and their part inside a box.

use std::collections::BTreeSet;

use crate::svg::Point;

/// Corners are matched to a millionth, far coarser than rounding error and finer than any cell.
const PRECISION: f64 = 1e6;

type Corner = [i64; 2];

/// The rings that bound a set of polygons, which wind the same way and meet along whole sides.
///
/// A side that two polygons share is walked once each way, and cancels. Outer
/// rings keep the polygons' winding, and holes get the opposite one.
pub(crate) fn dissolve(polygons: impl IntoIterator<Item = Vec<Point>>) -> Vec<Vec<Point>> {
    let mut sides = BTreeSet::<(Corner, Corner)>::new();
    for polygon in polygons {
        let corners: Vec<Corner> = polygon
            .iter()
            .map(|point| point.map(|value| (value * PRECISION).round() as i64))
            .collect();
        for (&from, &to) in around(&corners) {
            if from != to && !sides.remove(&(to, from)) {
                sides.insert((from, to));
            }
        }
    }
    let mut rings = Vec::new();
    while let Some((start, mut at)) = sides.pop_first() {
        let mut ring = vec![start];
        while at != start {
            let onward = sides
                .range((at, [i64::MIN; 2])..=(at, [i64::MAX; 2]))
                .next();
            let Some(&side) = onward else { break };
            sides.remove(&side);
            ring.push(at);
            at = side.1;
        }
        rings.push(
            ring.into_iter()
                .map(|corner| corner.map(|value| value as f64 / PRECISION))
                .collect(),
        );
    }
    rings
}

/// The sides of a ring, including the one that closes it.
pub(crate) fn around<T>(ring: &[T]) -> impl Iterator<Item = (&T, &T)> {
    ring.iter().zip(ring.iter().cycle().skip(1))
}

/// Twice the signed area of a ring: positive if it turns from the first axis towards the second.
pub(crate) fn area(ring: &[Point]) -> f64 {
    around(ring)
        .map(|(from, to)| (from[0] - to[0]) * (from[1] + to[1] - 2.0 * ring[0][1]))
        .sum()
}

/// Where the line through two points reaches `value` on an axis, and what share of the way that is.
pub(crate) fn meet(from: Point, to: Point, axis: usize, value: f64) -> (Point, f64) {
    let share = (value - from[axis]) / (to[axis] - from[axis]);
    let mut point = between(from, to, share);
    point[axis] = value;
    (point, share)
}

/// The point a share of the way from one point to another.
pub(crate) fn between(from: Point, to: Point, share: f64) -> Point {
    [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]))
}

/// The part of a ring between the least and the greatest corner of a box (Sutherland–Hodgman).
pub(crate) fn clip(ring: &[Point], [low, high]: [Point; 2]) -> Vec<Point> {
    let mut ring = ring.to_vec();
    for axis in 0..2 {
        for (edge, outward) in [(high[axis], 1.0), (low[axis], -1.0)] {
            let inside = |point: Point| (point[axis] - edge) * outward <= 0.0;
            let mut kept = Vec::new();
            for (&from, &to) in around(&ring) {
                if inside(from) {
                    kept.push(from);
                }
                if inside(from) != inside(to) {
                    kept.push(meet(from, to, axis, edge).0);
                }
            }
            ring = kept;
        }
    }
    ring
}

/// The parts of a line between the least and the greatest corner of a box.
pub(crate) fn clip_line(line: &[Point], area: [Point; 2]) -> Vec<Vec<Point>> {
    let mut parts = Vec::<Vec<Point>>::new();
    for side in line.windows(2) {
        // As a ring, a side runs there and back, and clipping leaves the ends of its inner part.
        let mut ends = clip(side, area);
        let along = |point: &Point| {
            let step = |axis: usize| (point[axis] - side[0][axis]).abs();
            step(0) + step(1)
        };
        ends.sort_by(|a, b| along(a).total_cmp(&along(b)));
        let [from, .., to] = ends[..] else { continue };
        match parts.last_mut() {
            Some(part) if part.last() == Some(&from) => part.push(to),
            _ => parts.push(vec![from, to]),
        }
    }
    parts
}

/// The least and the greatest corner of the box around some points.
pub(crate) fn extent(points: impl IntoIterator<Item = Point>) -> Option<[Point; 2]> {
    let boxes = points.into_iter().map(|point| [point, point]);
    boxes.reduce(|[low, high], [point, _]| {
        [
            [0, 1].map(|axis| low[axis].min(point[axis])),
            [0, 1].map(|axis| high[axis].max(point[axis])),
        ]
    })
}

pub(crate) fn distance(a: Point, b: Point) -> f64 {
    libm::hypot(a[0] - b[0], a[1] - b[1])
}

/// The corners of a regular polygon.
pub(crate) fn regular(
    [x, y]: Point,
    radius: f64,
    corners: u32,
) -> impl DoubleEndedIterator<Item = Point> {
    (0..corners).map(move |corner| {
        let turn = f64::from(corner) / f64::from(corners);
        let (sin, cos) = libm::sincos(std::f64::consts::TAU * turn);
        [x + radius * cos, y + radius * sin]
    })
}
