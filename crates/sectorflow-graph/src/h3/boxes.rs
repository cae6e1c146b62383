//! Finds the points near a point, through boxes round runs of consecutive points.
//!
//! Cells in H3 order already cluster, so nothing has to be sorted. Unlike a walk
//! from neighbour to neighbour, this also sees across a gap in the airspace.

use std::array;

/// How many points, or smaller boxes, a box holds.
const FAN: usize = 8;

/// The lowest and highest corner.
type Corners = [[f64; 3]; 2];

/// Levels of boxes, from those round points up to a level of at most [`FAN`].
#[derive(Debug)]
pub(super) struct Boxes(Vec<Vec<Corners>>);

impl Boxes {
    pub(super) fn new(points: &[[f64; 3]]) -> Self {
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
    pub(super) fn near(&self, centre: [f64; 3], radius: f64, visit: &mut impl FnMut(usize)) {
        search(&self.0, 0, centre, radius, visit);
    }
}

fn search(
    levels: &[Vec<Corners>],
    parent: usize,
    centre: [f64; 3],
    radius: f64,
    visit: &mut impl FnMut(usize),
) {
    let members = parent * FAN..(parent + 1) * FAN;
    let Some((level, below)) = levels.split_last() else {
        return members.for_each(visit);
    };
    for (index, [low, high]) in members.clone().zip(&level[members.start..]) {
        let [x, y, z] =
            array::from_fn(|axis| centre[axis] - centre[axis].max(low[axis]).min(high[axis]));
        if (x * x + y * y + z * z).sqrt() <= radius {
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
