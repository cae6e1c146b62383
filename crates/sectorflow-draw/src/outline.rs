//! Merges cells into the outline of their union.

use std::collections::BTreeSet;

use crate::svg::Point;

/// Corners are matched to a millionth, far coarser than rounding error and finer than any cell.
const GRAIN: f64 = 1e6;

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
            .map(|point| point.map(|value| (value * GRAIN).round() as i64))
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
                .map(|corner| corner.map(|value| value as f64 / GRAIN))
                .collect(),
        );
    }
    rings
}

/// The sides of a ring, including the one that closes it.
pub(crate) fn around<T>(ring: &[T]) -> impl Iterator<Item = (&T, &T)> {
    ring.iter().zip(ring.iter().cycle().skip(1))
}
