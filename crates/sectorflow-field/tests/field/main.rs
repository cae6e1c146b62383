//! Tests of the public API.

mod cases;
mod costs;
mod model;
mod parameters;
mod updates;

use sectorflow_field::{Field, Potentials};
use sectorflow_graph::{CellId, Grid, Length, Network};
use sectorflow_weather::Frame;

/// A clear field over one row of cells, where a cell's number is its `x`.
fn line(cells: u32, potentials: Potentials) -> Field {
    Field::new(
        Network::new(Grid::square(cells, 1).build().unwrap()).unwrap(),
        potentials,
    )
}

fn closed(cells: impl IntoIterator<Item = u32>) -> Frame {
    Frame::new(cells.into_iter().map(|cell| (CellId::new(cell), 0.0))).unwrap()
}

#[track_caller]
fn assert_near(length: Length, expected: f64) {
    assert!(
        (length.to_f64() - expected).abs() < 1e-4,
        "{length} is not {expected}"
    );
}
