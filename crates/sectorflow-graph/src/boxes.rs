//! A bounding volume hierarchy: nested boxes round runs of consecutive points.
//!
//! Cells in H3 order already cluster, and other points are put in k-d order first.
//! Unlike a walk from neighbour to neighbour, a search also sees across a gap in the airspace.

use std::array;

use crate::geometry::chord;

/// How many points, or smaller boxes, a box holds.
const FAN: usize = 8;

/// The lowest and highest corner.
type Corners = [[f64; 3]; 2];

/// Levels of boxes, from those round points up to a level of at most [`FAN`].
#[derive(Debug)]
pub(crate) struct Boxes(Vec<Vec<Corners>>);

impl Boxes {
    pub(crate) fn new(points: &[[f64; 3]]) -> Self {
        let mut levels = Vec::new();
        let mut level: Vec<_> = points.chunks(FAN).map(|run| enclose(run.iter())).collect();
        while level.len() > FAN {
            let above = level
                .chunks(FAN)
                .map(|run| enclose(run.iter().flatten()))
                .collect();
            levels.push(std::mem::replace(&mut level, above));
        }
        levels.push(level);
        Self(levels)
    }

    /// Visits, in order, indices that include those of all points within `radius`.
    /// The last few may lie past the end of the points.
    pub(crate) fn near(&self, centre: [f64; 3], radius: f64, visit: &mut impl FnMut(usize)) {
        self.narrowing(centre, radius, &mut |index| {
            visit(index);
            radius
        });
    }

    /// As [`near`](Self::near), where each visit gives the radius for the rest of the search.
    pub(crate) fn narrowing(
        &self,
        centre: [f64; 3],
        mut radius: f64,
        visit: &mut impl FnMut(usize) -> f64,
    ) {
        search(&self.0, 0, centre, &mut radius, visit);
    }
}

/// Puts items in k-d order, split so that each box gets a whole part.
pub(crate) fn cluster<T>(items: &mut [T], point: &impl Fn(&T) -> &[f64; 3]) {
    if items.len() <= FAN {
        return;
    }
    let [low, high] = enclose(items.iter().map(point));
    let extent = |axis: usize| high[axis] - low[axis];
    let widest = (0..3)
        .max_by(|&a, &b| extent(a).total_cmp(&extent(b)))
        .unwrap_or(0);
    let middle = items.len().next_power_of_two() / 2;
    // A stable sort, so that the order does not depend on the standard library's version.
    items.sort_by(|a, b| point(a)[widest].total_cmp(&point(b)[widest]));
    let (below, above) = items.split_at_mut(middle);
    cluster(below, point);
    cluster(above, point);
}

fn search(
    levels: &[Vec<Corners>],
    parent: usize,
    centre: [f64; 3],
    radius: &mut f64,
    visit: &mut impl FnMut(usize) -> f64,
) {
    let members = parent * FAN..(parent + 1) * FAN;
    let Some((level, below)) = levels.split_last() else {
        return members.for_each(|index| *radius = visit(index));
    };
    for (index, [low, high]) in members.clone().zip(&level[members.start..]) {
        let closest = array::from_fn(|axis| centre[axis].max(low[axis]).min(high[axis]));
        if chord(centre, closest) <= *radius {
            search(below, index, centre, radius, visit);
        }
    }
}

fn enclose<'a>(points: impl Iterator<Item = &'a [f64; 3]>) -> Corners {
    points.fold([[f64::MAX; 3], [f64::MIN; 3]], |[low, high], point| {
        [
            array::from_fn(|axis| low[axis].min(point[axis])),
            array::from_fn(|axis| high[axis].max(point[axis])),
        ]
    })
}
