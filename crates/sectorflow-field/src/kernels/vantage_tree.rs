//! A vantage-point tree (Yianilos, SODA 1993), which finds the cells near one in any airspace.
//!
//! It needs only that distance obeys the triangle inequality. An index of positions would also
//! need it to be Euclidean, which an airspace does not promise.

use sectorflow_graph::{Airspace, CellId};

/// Up to this many cells are looked at one by one.
const LEAF: usize = 8;
/// How far, relatively, rounding may break the triangle inequality. It is enough for `f32`.
const SLACK: f64 = 1e-6;

/// A tree in one array. Its first cell is the vantage point, with the median distance to the
/// others. The nearer half of those follows, and then the farther, each as a tree.
#[derive(Clone)]
pub(super) struct VantageTree(Vec<(f64, CellId)>);

impl VantageTree {
    pub(super) fn new(airspace: &dyn Airspace, cells: usize) -> Self {
        // A no-fly cell may have no position, and is then near nothing.
        let placed = (0..cells as u32)
            .map(CellId::new)
            .filter(|&cell| airspace.distance(cell, cell).is_finite());
        let mut tree: Vec<_> = placed.map(|cell| (0.0, cell)).collect();
        build(airspace, &mut tree);
        Self(tree)
    }

    /// As [`Airspace::within`].
    pub(super) fn within(
        &self,
        airspace: &dyn Airspace,
        centre: CellId,
        radius: f64,
        visit: &mut impl FnMut(CellId, f64),
    ) {
        search(airspace, &self.0, centre, radius, visit);
    }
}

fn build(airspace: &dyn Airspace, tree: &mut [(f64, CellId)]) {
    if tree.len() <= LEAF {
        return;
    }
    // The cell farthest from the last vantage point lies at the edge, where a sphere cuts best.
    let farthest = (0..tree.len()).max_by(|&a, &b| tree[a].0.total_cmp(&tree[b].0));
    tree.swap(0, farthest.unwrap_or(0));
    let [(median, vantage), others @ ..] = tree else {
        return;
    };
    for (distance, cell) in &mut *others {
        *distance = airspace.distance(*vantage, *cell);
    }
    let half = others.len() / 2;
    *median = others
        .select_nth_unstable_by(half, |a, b| a.0.total_cmp(&b.0))
        .1
        .0;
    let (nearer, farther) = others.split_at_mut(half);
    build(airspace, nearer);
    build(airspace, farther);
}

fn search(
    airspace: &dyn Airspace,
    tree: &[(f64, CellId)],
    centre: CellId,
    radius: f64,
    visit: &mut impl FnMut(CellId, f64),
) {
    let mut look_at = |cell| {
        let distance = airspace.distance(centre, cell);
        if distance <= radius {
            visit(cell, distance);
        }
        distance
    };
    match tree {
        [(median, vantage), others @ ..] if tree.len() > LEAF => {
            let distance = look_at(*vantage);
            let reach = radius + SLACK * (distance + median);
            let (nearer, farther) = others.split_at(others.len() / 2);
            // A comparison with NaN is false, and so rules nothing out.
            for (half, is_out_of_reach) in [
                (nearer, distance - median > reach),
                (farther, median - distance > reach),
            ] {
                if !is_out_of_reach {
                    search(airspace, half, centre, radius, visit);
                }
            }
        }
        leaf => leaf.iter().for_each(|&(_, cell)| _ = look_at(cell)),
    }
}
