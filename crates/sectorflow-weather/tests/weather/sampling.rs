use sectorflow_graph::Grid;
use sectorflow_weather::{Frame, InfluenceModel, InfluenceWeather, Transition, Weather};

use crate::{
    MATRIX, assert_near, chances, closed, network, short_form, simulate, take, three_cells,
};

fn front() -> InfluenceModel {
    short_form(
        &network(Grid::hex(4, 3)),
        0.3,
        [3.0, 0.0],
        [[0.97, 0.03], [0.1, 0.9]],
    )
}

/// The frames at one tick, over many seeds.
fn samples(model: &InfluenceModel, start: &Frame, tick: usize) -> Vec<Frame> {
    let builder = InfluenceWeather::builder(model.clone()).starting_from(start.clone());
    let frame = |seed| take(builder.clone().seed(seed).build().unwrap(), tick + 1).remove(tick);
    (0..4000).map(frame).collect()
}

/// Four standard errors of a share of 4,000 samples, at most.
const SAMPLING_ERROR: f64 = 0.032;

#[test]
fn sampled_weather_matches_the_exact_chances() {
    let per_edge = three_cells(|i, j| {
        if i < j {
            [[0.1, 0.9], [0.8, 0.2]]
        } else {
            MATRIX
        }
    });
    for model in [three_cells(|_, _| MATRIX), per_edge, front()] {
        for tick in [1, 3] {
            let start = closed([1, 2]);
            let frames = samples(&model, &start, tick);
            let mut shares = vec![0.0; model.cell_count()];
            for cell in frames.iter().flat_map(Frame::closed_cells) {
                shares[cell.index()] += 1.0 / frames.len() as f64;
            }
            assert_near(
                &shares,
                &chances(&model, &start, tick as u32),
                SAMPLING_ERROR,
            );
        }
    }
}

#[test]
fn cells_that_copy_each_other_end_up_agreeing() {
    let frames = samples(
        &three_cells(|_, _| Transition::IDENTITY.rows()),
        &closed([1, 2]),
        70,
    );
    assert!(
        frames
            .iter()
            .all(|frame| frame.is_clear() || *frame == closed([0, 1, 2]))
    );
    let clear = frames.iter().filter(|frame| frame.is_clear()).count();
    assert_near(
        &[clear as f64 / frames.len() as f64],
        &[0.2],
        SAMPLING_ERROR,
    );
}

#[test]
fn a_seeded_run_never_changes() {
    let pinned = [
        closed([2, 4, 8, 9]),
        closed([0, 2, 3, 4, 5, 8, 9, 10]),
        closed([0, 1, 2, 4, 5, 6, 8, 9, 10, 11]),
    ];
    assert_eq!(simulate(&front(), 1, 3), pinned);
}

#[test]
fn warmup_and_every_only_change_when_steps_are_seen() {
    let steps = simulate(&front(), 5, 9);
    let builder = InfluenceWeather::builder(front()).initial(0.25).seed(5);
    let slow = take(builder.warmup(6).every(2).build().unwrap(), 6);
    assert!(slow.iter().eq([6, 6, 7, 7, 8, 8].map(|step| &steps[step])));
    assert_ne!(steps[6], steps[7]);
}

#[test]
fn no_fly_cells_get_no_weather() {
    let network = network(Grid::square(3, 3).no_fly([[1, 1]]));
    let model = short_form(&network, 1.0, [0.0; 2], [[1.0, 0.0], [1.0, 0.0]]);
    let builder = InfluenceWeather::builder(model)
        .initial(1.0)
        .starting_from(closed([4]));
    assert_eq!(
        take(builder.build().unwrap(), 3),
        vec![Frame::closed(network.cells()); 3]
    );
}

#[test]
fn weather_settles_only_when_nothing_can_change() {
    let network = network(Grid::square(3, 3));
    for (reclosing, settles) in [(0.0, true), (1e-9, false)] {
        let model = short_form(
            &network,
            0.5,
            [0.0; 2],
            [[0.0, 1.0], [reclosing, 1.0 - reclosing]],
        );
        let mut weather = InfluenceWeather::builder(model)
            .initial(1.0)
            .build()
            .unwrap();
        take(&mut weather, 1);
        assert!(!weather.is_settled());
        assert_eq!(take(&mut weather, 2), [Frame::clear(), Frame::clear()]);
        assert_eq!(weather.is_settled(), settles);
    }
}
