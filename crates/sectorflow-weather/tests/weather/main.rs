//! The weather crate, through its public API.

mod fitting;
mod forecasts;
mod frames;
mod recorded_forecasts;
mod refusals;
mod sampling;
mod tiles;

use sectorflow_graph::{CellId, Grid, GridBuilder, Network};
use sectorflow_weather::{
    Forecast, Frame, Influence, InfluenceForecast, InfluenceModel, InfluenceWeather, ShortForm,
    Transition, Weather,
};

const MATRIX: [[f64; 2]; 2] = [[0.9, 0.1], [0.3, 0.7]];

fn network(grid: GridBuilder) -> Network {
    Network::new(grid.build().unwrap()).unwrap()
}

fn closed<const N: usize>(cells: [u32; N]) -> Frame {
    Frame::closed(cells.map(CellId::new))
}

fn short_form(network: &Network, stay: f64, wind: [f64; 2], rows: [[f64; 2]; 2]) -> InfluenceModel {
    let form = ShortForm::new(stay, wind, Transition::new(rows).unwrap()).unwrap();
    InfluenceModel::from_short_form(network, &form)
}

/// Three cells in a row, with a matrix for each pair of cell and influencer.
fn three_cells(rows: impl Fn(u32, u32) -> [[f64; 2]; 2]) -> InfluenceModel {
    let p = [[0.6, 0.4, 0.0], [0.2, 0.5, 0.3], [0.0, 0.3, 0.7]];
    let influences = (0..9).rev().map(|place| {
        let (i, j) = (place / 3, place % 3);
        let matrix = Transition::new(rows(i, j)).unwrap();
        Influence::new(
            CellId::new(i),
            CellId::new(j),
            p[i as usize][j as usize],
            matrix,
        )
    });
    InfluenceModel::new(&network(Grid::square(3, 1)), influences).unwrap()
}

/// Each cell's chance of being closed some steps after `frame`.
fn chances(model: &InfluenceModel, frame: &Frame, steps: u32) -> Vec<f64> {
    let mut forecast = InfluenceForecast::builder(model.clone())
        .horizon(steps)
        .build()
        .unwrap();
    forecast.observe(0, frame).unwrap();
    let cells = (0..model.cell_count() as u32).map(CellId::new);
    cells
        .map(|cell| forecast.closed_chance(cell, steps))
        .collect()
}

fn take(mut weather: impl Weather, count: usize) -> Vec<Frame> {
    (0..count).map(|_| weather.next_frame().unwrap()).collect()
}

fn simulate(model: &InfluenceModel, seed: u64, count: usize) -> Vec<Frame> {
    let weather = InfluenceWeather::builder(model.clone())
        .initial(0.25)
        .seed(seed);
    take(weather.build().unwrap(), count)
}

#[track_caller]
fn assert_near(found: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(found.len(), expected.len());
    let near = found
        .iter()
        .zip(expected)
        .all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(near, "found {found:?}, expected {expected:?}");
}
