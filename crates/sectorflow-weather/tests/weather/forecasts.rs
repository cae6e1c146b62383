use sectorflow_graph::{Airspace, CellId, Grid, Network};
use sectorflow_weather::{Forecast, Frame, InfluenceForecast, Persistence, Transition};

use crate::{MATRIX, assert_near, chances, closed, network, short_form, three_cells};

const COPY: [[f64; 2]; 2] = [[1.0, 0.0], [0.0, 1.0]];

#[test]
fn three_cells_have_the_chances_worked_out_by_hand() {
    let model = three_cells(|_, _| MATRIX);
    for (steps, open) in [
        (1, [0.46, 0.22, 0.10]),
        (2, [0.3184, 0.2392, 0.1816]),
        (3, [0.272032, 0.242656, 0.219328]),
        (100, [0.25; 3]),
    ] {
        assert_near(
            &chances(&model, &closed([1, 2]), steps),
            &open.map(|x| 1.0 - x),
            1e-12,
        );
    }
    let copying = three_cells(|_, _| Transition::IDENTITY.rows());
    assert_near(&chances(&copying, &closed([1, 2]), 200), &[0.8; 3], 1e-12);
}

#[test]
fn the_short_form_follows_its_formula_on_every_grid() {
    let (stay, wind) = (0.3, [1.5, -0.7]);
    let no_fly = [[1, 1], [200, 2]];
    for grid in [
        Grid::hex(300, 4),
        Grid::square(300, 4),
        Grid::square(300, 4).neighbors(4),
    ] {
        let network = network(grid.no_fly(no_fly));
        let frame = Frame::random(&network, 400, 3).unwrap();
        let closing = |cell| MATRIX[usize::from(!frame.is_closed(cell))][0];
        let mut expected = vec![0.0; network.cell_count()];
        for cell in network.cells() {
            let (mut weighted, mut total) = (0.0, 0.0);
            for (from, _) in network.successors(cell) {
                let [here, there] = [cell, from].map(|cell| network.airspace().position(cell));
                let (x, y) = (here[0] - there[0], here[1] - there[1]);
                let weight = ((wind[0] * x + wind[1] * y) / x.hypot(y)).exp();
                weighted += weight * closing(from);
                total += weight;
            }
            expected[cell.index()] = stay * closing(cell) + (1.0 - stay) * weighted / total;
        }
        let model = short_form(&network, stay, wind, MATRIX);
        assert_near(&chances(&model, &frame, 1), &expected, 1e-12);
    }
}

#[test]
fn the_strongest_wind_takes_the_neighbour_upwind() {
    let model = short_form(
        &network(Grid::square(5, 5)),
        0.0,
        [f64::MAX, f64::MAX],
        COPY,
    );
    let mut expected = [0.0; 25];
    expected[18] = 1.0;
    assert_eq!(chances(&model, &closed([12]), 1), expected);
}

#[test]
fn an_isolated_cell_follows_itself_and_a_no_fly_cell_stays_open() {
    let model = short_form(
        &network(Grid::square(3, 1).no_fly([[1, 0]])),
        0.2,
        [1.0, 0.0],
        MATRIX,
    );
    assert_near(
        &chances(&model, &closed([0, 1]), 1),
        &[0.9, 0.0, 0.3],
        1e-12,
    );
}

#[test]
fn weather_crosses_a_one_way_leg_between_coincident_cells_both_ways() {
    struct Stack;
    impl Airspace for Stack {
        fn cell_count(&self) -> usize {
            2
        }
        fn position(&self, _: CellId) -> [f64; 3] {
            [0.0; 3]
        }
        fn neighbors(&self, _: CellId, visit: &mut dyn FnMut(CellId, f64)) {
            visit(CellId::new(1), 1.0);
        }
    }
    let model = short_form(&Network::new(Stack).unwrap(), 0.25, [2.0, 0.0], COPY);
    assert_eq!(chances(&model, &closed([0]), 1), [0.25, 0.75]);
    assert_eq!(chances(&model, &closed([1]), 1), [0.75, 0.25]);
}

/// A lone cell whose chance of being closed halves at each step.
fn fading(every: u32, horizon: u32) -> InfluenceForecast {
    let model = short_form(
        &network(Grid::square(1, 1)),
        1.0,
        [0.0; 2],
        [[0.5, 0.5], [0.0, 1.0]],
    );
    InfluenceForecast::builder(model)
        .every(every)
        .horizon(horizon)
        .build()
        .unwrap()
}

#[test]
fn chances_change_on_steps_and_hold_from_the_horizon() {
    let mut forecast = fading(3, 2);
    for tick in 0..=4 {
        forecast.observe(tick, &closed([0])).unwrap();
    }
    let ticks = [4, 5, 6, 8, 9, u32::MAX];
    let found = ticks.map(|tick| forecast.closed_chance(CellId::new(0), tick));
    assert_eq!(found, [1.0, 1.0, 0.5, 0.5, 0.25, 0.25]);
    let changes = ticks.map(|tick| forecast.next_change(tick));
    assert_eq!(changes, [Some(6), Some(6), Some(9), Some(9), None, None]);
}

#[test]
fn steps_are_counted_from_the_last_change() {
    let mut forecast = fading(10, 5);
    for tick in 0..=6 {
        let frame = if tick < 4 {
            Frame::clear()
        } else {
            closed([0])
        };
        forecast.observe(tick, &frame).unwrap();
    }
    assert_eq!(forecast.next_change(6), Some(14));
    assert_eq!(forecast.closed_chance(CellId::new(0), 13), 1.0);
}

#[test]
fn odd_questions_get_plain_answers() {
    let mut forecast = fading(u32::MAX, 3);
    assert_eq!(forecast.closed_chance(CellId::new(0), 0), 0.0);
    forecast.observe(u32::MAX, &closed([0])).unwrap();
    assert_eq!(forecast.next_change(u32::MAX), None);
    assert_eq!(forecast.closed_chance(CellId::new(0), 0), 1.0);
    assert_eq!(forecast.closed_chance(CellId::new(1), 0), 0.0);
}

#[test]
fn a_cell_with_some_capacity_left_counts_as_open() {
    let reduced = Frame::new([(CellId::new(0), 0.5)]).unwrap();
    let forecasts: [Box<dyn Forecast>; 2] =
        [Box::new(fading(1, 1)), Box::new(Persistence::default())];
    for mut forecast in forecasts {
        for (tick, frame, chance) in [(0, closed([0]), 1.0), (1, reduced.clone(), 0.0)] {
            forecast.observe(tick, &frame).unwrap();
            assert_eq!(forecast.closed_chance(CellId::new(0), tick), chance);
        }
    }
}
