use sectorflow_graph::Grid;
use sectorflow_weather::{Brier, Frame, InfluenceModel, fit_edges, fit_short_form};

use crate::{MATRIX, assert_near, chances, closed, network, short_form, simulate, three_cells};

#[test]
fn the_short_form_is_recovered_from_simulated_frames() {
    for (grid, stay, wind, rows) in [
        (
            Grid::hex(20, 20),
            0.3,
            [3.0, 0.0],
            [[0.97, 0.03], [0.01, 0.99]],
        ),
        (
            Grid::square(20, 20).no_fly([[5, 5]]),
            0.6,
            [-1.0, 2.0],
            [[0.85, 0.15], [0.05, 0.95]],
        ),
        (
            Grid::hex(20, 20),
            0.1,
            [0.5, -1.5],
            [[0.05, 0.95], [0.9, 0.1]],
        ),
    ] {
        let network = network(grid);
        let frames = simulate(&short_form(&network, stay, wind, rows), 2, 100);
        let form = fit_short_form(&network, &frames).unwrap();
        assert_near(&[form.stay()], &[stay], 0.03);
        assert_near(&form.wind(), &wind, 0.35);
        assert_near(
            form.matrix().rows().as_flattened(),
            rows.as_flattened(),
            0.02,
        );
    }
}

#[test]
fn a_storm_that_never_stays_is_taken_to_move_and_not_to_vanish() {
    let frames = [
        closed([0]),
        closed([1]),
        closed([2]),
        closed([3]),
        closed([]),
    ];
    let form = fit_short_form(&network(Grid::square(4, 1)), &frames).unwrap();
    assert!(form.stay() < 0.01 && form.wind()[0] > 3.0, "{form:?}");
}

#[test]
fn edges_that_differ_are_recovered_and_beat_the_short_form() {
    let network = network(Grid::square(3, 1));
    let truth = three_cells(|i, j| {
        if i < j {
            [[0.1, 0.9], [0.8, 0.2]]
        } else {
            MATRIX
        }
    });
    let frames = simulate(&truth, 3, 8000);
    let fitted = InfluenceModel::new(&network, fit_edges(&network, &frames, 0.0).unwrap()).unwrap();
    // The model is linear, so these four frames pin down all that it does.
    for frame in [Frame::clear(), closed([0]), closed([1]), closed([2])] {
        assert_near(
            &chances(&fitted, &frame, 1),
            &chances(&truth, &frame, 1),
            0.04,
        );
    }

    let short =
        InfluenceModel::from_short_form(&network, &fit_short_form(&network, &frames).unwrap());
    let unseen = simulate(&truth, 4, 2000);
    let [fitted, short] = [fitted, short].map(|model| Brier::of_model(&model, &unseen).unwrap());
    assert!(fitted < 0.97 * short, "{fitted} against {short}");
}

#[test]
fn a_prior_keeps_a_short_record_from_being_overfitted() {
    let network = network(Grid::hex(6, 6));
    let truth = short_form(&network, 0.3, [2.0, 0.0], MATRIX);
    let (frames, unseen) = (simulate(&truth, 5, 12), simulate(&truth, 6, 100));
    let [plain, held] = [0.0, 100.0].map(|prior| {
        let model = InfluenceModel::new(&network, fit_edges(&network, &frames, prior).unwrap());
        Brier::of_model(&model.unwrap(), &unseen).unwrap()
    });
    assert!(held < 0.95 * plain, "{held} against {plain}");
}

#[test]
fn baselines_are_trained_on_the_first_half_and_scored_on_the_second() {
    // In training a closed cell stays closed 1 time in 2, and an open one never closes.
    // The trial has one step of each of the four kinds, and two more from open to open.
    let frames = [
        closed([0]),
        closed([0]),
        closed([]),
        closed([0]),
        closed([0, 3]),
        closed([]),
    ];
    let network = network(Grid::square(4, 1).no_fly([[1, 0], [3, 0]]));
    let brier = Brier::held_out(&network, &frames).unwrap();
    assert_near(
        &[brier.persistence(), brier.markov()],
        &[2.0 / 6.0, 1.5 / 6.0],
        1e-12,
    );
    // With no neighbours to go on, the model is that chain.
    assert_near(&[brier.model()], &[brier.markov()], 0.002);
}

#[test]
fn the_model_beats_both_baselines_on_a_front() {
    let network = network(Grid::hex(16, 16));
    let truth = short_form(&network, 0.3, [3.0, 0.0], [[0.97, 0.03], [0.01, 0.99]]);
    let brier = Brier::held_out(&network, &simulate(&truth, 7, 30)).unwrap();
    assert!(brier.model() < 0.8 * brier.markov() && brier.markov() < brier.persistence());
}

#[test]
fn records_that_say_little_still_give_a_valid_model() {
    let network = network(Grid::square(2, 2));
    let (all, one, none) = (closed([0, 1, 2, 3]), closed([0]), Frame::clear());
    for (frames, foreseeable) in [
        ([&all, &all, &all], true),
        ([&one, &one, &one], true),
        ([&one, &none, &none], true),
        ([&none, &none, &all], false),
    ] {
        let frames = frames.map(Frame::clone);
        let score = Brier::held_out(&network, &frames).unwrap().model();
        assert_near(&[score], &[f64::from(!foreseeable)], 0.01);
        assert!(InfluenceModel::new(&network, fit_edges(&network, &frames, 0.0).unwrap()).is_ok());
    }
}
