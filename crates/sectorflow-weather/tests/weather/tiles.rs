//! Tiles, blocks and bitmaps, against the model's formula applied to one cell after another.

use std::num::NonZeroU32;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use sectorflow_graph::{Airspace, CellId, Grid, Network};
use sectorflow_weather::{
    Forecast, Frame, Influence, InfluenceForecast, InfluenceModel, Transition,
};

use crate::{MATRIX, assert_near, closed, network, short_form, simulate};

/// Cells in a line, which may claim to be in rows that do not divide it.
struct Line(Option<NonZeroU32>);

impl Airspace for Line {
    fn cell_count(&self) -> usize {
        2500
    }
    fn position(&self, cell: CellId) -> [f64; 3] {
        [cell.index() as f64, 0.0, 0.0]
    }
    fn neighbors(&self, cell: CellId, visit: &mut dyn FnMut(CellId, f64)) {
        visit(CellId::new((cell.index() as u32).saturating_sub(1)), 1.0);
    }
    fn row_length(&self) -> Option<NonZeroU32> {
        self.0
    }
}

/// Networks with sorted influences: from neighbours, and in the last from anywhere.
fn cases() -> Vec<(Network, Vec<Influence>)> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let line = |row| Network::new(Line(NonZeroU32::new(row))).unwrap();
    let cases = [
        (network(Grid::square(70, 37).no_fly([[31, 31], [69, 0]])), 0),
        (network(Grid::hex(33, 70)), 0),
        (line(0), 0),
        (line(77), 0),
        (line(9000), 0),
        (line(0), 2),
    ];
    let matrices = [MATRIX, [[0.2, 0.8], [0.25, 0.75]]].map(|rows| Transition::new(rows).unwrap());
    let with_influences = |(network, distant): (Network, usize)| {
        let mut influences = Vec::new();
        for cell in network.cells() {
            let mut from: Vec<_> = network.successors(cell).map(|(to, _)| to).collect();
            from.extend((0..distant).map(|_| CellId::new(rng.random_range(0..2500))));
            from.push(cell);
            from.sort();
            for &influencer in &from {
                let matrix = matrices[usize::from(influencer > cell)];
                let chance = 1.0 / from.len() as f64;
                influences.push(Influence::new(cell, influencer, chance, matrix));
            }
        }
        (network, influences)
    };
    cases.into_iter().map(with_influences).collect()
}

fn states(network: &Network, frame: &Frame) -> Vec<f64> {
    let cells = (0..network.cell_count() as u32).map(CellId::new);
    cells.map(|cell| f64::from(frame.is_closed(cell))).collect()
}

fn plain_step(influences: &[Influence], now: &[f64]) -> Vec<f64> {
    let mut next = vec![0.0; now.len()];
    for edge in influences {
        next[edge.cell().index()] += edge.chance() * edge.matrix().closed_chance(false);
    }
    for edge in influences {
        let [closed, open] = [true, false].map(|state| edge.matrix().closed_chance(state));
        let weight = edge.chance() * (closed - open);
        next[edge.cell().index()] += weight * now[edge.influencer().index()];
    }
    next
}

#[test]
fn a_forecast_by_tiles_has_the_bits_of_a_plain_sweep() {
    for (network, influences) in cases() {
        let model = InfluenceModel::new(&network, influences.clone()).unwrap();
        let mut forecast = InfluenceForecast::builder(model).build().unwrap();
        for (now, count) in [(0, 700), (1, 9)] {
            let frame = Frame::random(&network, count, 5).unwrap();
            forecast.observe(now, &frame).unwrap();
            let mut expected = states(&network, &frame);
            for tick in now..=now + 12 {
                let (bound, mut sum) = (forecast.closed_chance_bound(tick), 0.0);
                for cell in network.cells() {
                    let chance = forecast.closed_chance(cell, tick);
                    assert_eq!(chance, expected[cell.index()], "{cell} at {tick}");
                    assert!(chance <= bound);
                    sum += chance;
                }
                let mean = sum / network.cells().count() as f64;
                assert_near(
                    &[forecast.mean_closed_chance(tick).unwrap()],
                    &[mean],
                    1e-12,
                );
                expected = plain_step(&influences, &expected);
            }
        }
    }
}

#[test]
fn sampling_by_blocks_draws_for_each_cell_in_turn() {
    for (network, influences) in cases() {
        let model = InfluenceModel::new(&network, influences.clone()).unwrap();
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(3);
        let mut expected = Frame::closed(network.cells().filter(|_| rng.random::<f64>() < 0.25));
        for frame in simulate(&model, 3, 4) {
            assert_eq!(frame, expected);
            let chances = (0..).zip(plain_step(&influences, &states(&network, &frame)));
            let closed = chances.filter(|&(_, chance)| rng.random::<f64>() < chance);
            expected = Frame::closed(closed.map(|(cell, _)| CellId::new(cell)));
        }
    }
}

#[test]
fn one_cells_chances_at_once_are_its_chances_one_by_one() {
    let model = short_form(&network(Grid::hex(40, 3)), 0.3, [3.0, 0.0], MATRIX);
    let mut forecast = InfluenceForecast::builder(model).every(2).build().unwrap();
    forecast.observe(4, &closed([30, 31, 75])).unwrap();
    let ticks = [9, 4, 5, 6, u32::MAX];
    for cell in [31, 33, 120].map(CellId::new) {
        let mut chances = [f64::NAN; 5];
        forecast.clone().closed_chances(cell, &ticks, &mut chances);
        assert_eq!(
            chances,
            ticks.map(|tick| forecast.closed_chance(cell, tick))
        );
    }
}

#[test]
fn the_bound_is_the_chance_under_a_sky_that_is_all_closed() {
    let model = short_form(&network(Grid::hex(5, 5)), 0.3, [3.0, 0.0], MATRIX);
    let forecast = InfluenceForecast::builder(model).build().unwrap();
    let bounds = [0, 1, 2].map(|tick| forecast.closed_chance_bound(tick));
    assert_near(&bounds, &[1.0, 0.9, 0.84], 1e-12);
}

#[test]
fn a_forecast_can_be_shared_between_threads() {
    let model = short_form(&network(Grid::square(70, 2)), 0.3, [3.0, 0.0], MATRIX);
    let mut forecast = InfluenceForecast::builder(model).build().unwrap();
    forecast.observe(0, &closed([30, 63])).unwrap();
    let read = |forecast: &InfluenceForecast| -> Vec<f64> {
        let cells = (0..140).map(CellId::new);
        cells.map(|cell| forecast.closed_chance(cell, 5)).collect()
    };
    let expected = read(&forecast.clone());
    std::thread::scope(|scope| {
        for _ in 0..3 {
            scope.spawn(|| assert_eq!(read(&forecast), expected));
        }
    });
}
