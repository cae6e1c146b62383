//! Round coordinates on the map: columns and rows, `x` and `y`, or meridians and parallels.

use sectorflow_graph::Grid;

use super::grid;
use super::network::Plane;
use super::projection::{Bounds, Projection, unwrap_longitude};
use crate::scale::Scale;
use crate::svg::Point;
use crate::text::figure;

/// A line of one coordinate, to be labelled where it starts.
#[derive(Debug)]
pub(crate) struct GridLine {
    pub(crate) label: String,
    /// If not, it starts at the left.
    pub(crate) starts_at_bottom: bool,
    /// In the plane, where lines would be taken for cells or legs, this is only the start.
    pub(crate) line: Vec<Point>,
}

pub(super) fn of_grid(grid: &Grid, most: [u32; 2]) -> Vec<GridLine> {
    let [[left, _], [_, bottom]] = grid::extent(grid);
    let along = |axis: usize, count: u32| {
        let first = f64::from(grid.min()[axis]);
        let last = first + f64::from(count - 1);
        let marks = Scale::new(first, last).marks(most[axis], 1.0);
        marks
            .filter(move |&mark| mark <= last)
            .map(move |mark| GridLine {
                label: figure(mark),
                starts_at_bottom: axis == 0,
                line: vec![match axis {
                    0 => [mark - first, bottom],
                    _ => [left, (mark - first) * grid::row_pitch(grid)],
                }],
            })
    };
    along(0, grid.width())
        .chain(along(1, grid.height()))
        .collect()
}

pub(super) fn of_plane(plane: &Plane, extent: [Point; 2], most: [u32; 2]) -> Vec<GridLine> {
    let [[left, top], [right, bottom]] = extent;
    let [low, high] = [[left, bottom], [right, top]].map(|corner| plane.coordinates(corner));
    let along = |axis: usize| {
        let range = low[axis]..=high[axis];
        let marks = Scale::new(low[axis], high[axis]).marks(most[axis].min(10), 0.0);
        let marks = marks.filter(move |mark| range.contains(mark));
        marks.map(move |mark| {
            let [x, y] = plane.project([mark, mark]);
            GridLine {
                // Rounding hides the error of a multiple of 0.1, and adding 0 turns -0 into 0.
                label: ((mark * 1e9).round() / 1e9 + 0.0).to_string(),
                starts_at_bottom: axis == 0,
                line: vec![if axis == 0 { [x, bottom] } else { [left, y] }],
            }
        })
    };
    along(0).chain(along(1)).collect()
}

pub(super) fn of_globe(projection: &Projection, [across, down]: [u32; 2]) -> Vec<GridLine> {
    let Bounds {
        west,
        south,
        east,
        north,
    } = projection.bounds;
    let label = |degrees: f64, sides: [&str; 2]| {
        let rounded = (degrees.abs() * 1e6).round() / 1e6;
        let side = if rounded % 180.0 == 0.0 {
            ""
        } else {
            sides[usize::from(degrees > 0.0)]
        };
        format!("{rounded}°{side}")
    };
    let meridians = Scale::new(west, east)
        .marks(across.min(9), 0.0)
        .map(|longitude| GridLine {
            label: label(unwrap_longitude(longitude, 0.0), ["W", "E"]),
            starts_at_bottom: true,
            line: [south, north]
                .map(|latitude| projection.project([longitude, latitude]))
                .into(),
        });
    let parallels = Scale::new(south, north)
        .marks(down.min(6), 0.0)
        .map(|latitude| GridLine {
            label: label(latitude, ["S", "N"]),
            starts_at_bottom: false,
            line: projection.parallel(latitude),
        });
    meridians.chain(parallels).collect()
}
