//! Where the cells of a square or hex grid lie. The first row is at the top.

use sectorflow_graph::{Airspace as _, CellId, Grid, Tiling};

use crate::svg::Point;

/// The distance from the centre of a hexagon to its corners, 1 / √3.
const RADIUS: f64 = 0.577_350_269_189_625_8;
const SQUARE: [Point; 4] = [[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]];
const HEXAGON: [Point; 6] = [
    [0.0, -RADIUS],
    [0.5, -RADIUS / 2.0],
    [0.5, RADIUS / 2.0],
    [0.0, RADIUS],
    [-0.5, RADIUS / 2.0],
    [-0.5, -RADIUS / 2.0],
];

/// The corners of a cell around its centre.
pub(super) fn shape(grid: &Grid) -> &'static [Point] {
    match grid.tiling() {
        Tiling::Hex => &HEXAGON,
        _ => &SQUARE,
    }
}

pub(super) fn row_pitch(grid: &Grid) -> f64 {
    match grid.tiling() {
        Tiling::Hex => 1.5 * RADIUS,
        _ => 1.0,
    }
}

/// Measured from the first cell, so that a grid far from `[0, 0]` loses no precision.
pub(super) fn centre(grid: &Grid, cell: CellId) -> Point {
    let row = cell.index() / grid.width() as usize;
    [
        grid.position(cell)[0] - f64::from(grid.min()[0]),
        row as f64 * row_pitch(grid),
    ]
}

/// The top left and bottom right corners of the grid.
pub(super) fn extent(grid: &Grid) -> [Point; 2] {
    let indent = match grid.tiling() {
        Tiling::Hex => 0.5,
        _ => 0.0,
    };
    let right = f64::from(grid.width()) - 0.5 + indent;
    let bottom = f64::from(grid.height() - 1) * row_pitch(grid) + 0.5;
    [[-0.5, -0.5], [right, bottom]]
}
