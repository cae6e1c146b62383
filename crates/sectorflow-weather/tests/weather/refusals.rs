use sectorflow_graph::{CellId, Grid};
use sectorflow_weather::{
    Brier, Error, Forecast, Frame, Influence, InfluenceForecast, InfluenceModel, InfluenceWeather,
    Persistence, Recorded, ShortForm, Transition, fit_edges, fit_short_form,
};

use crate::{MATRIX, closed, network, short_form, three_cells};

const NO_CHANCES: [f64; 4] = [-0.1, 1.1, f64::NAN, f64::INFINITY];

macro_rules! assert_refused {
    ($result:expr, $error:pat) => {
        let error = $result.unwrap_err();
        assert!(matches!(error, $error), "{error:?}");
    };
}

#[test]
fn shares_and_chances_are_from_zero_to_one() {
    let (cell, matrix) = (CellId::new(0), Transition::IDENTITY);
    let network = network(Grid::square(1, 1));
    for bad in NO_CHANCES {
        assert_refused!(Frame::new([(cell, bad)]), Error::Capacity { .. });
        assert_refused!(
            Transition::new([[0.5, 0.5], [bad, 1.0 - bad]]),
            Error::Matrix { .. }
        );
        assert_refused!(
            ShortForm::new(bad, [0.0; 2], matrix),
            Error::Parameter { name: "stay", .. }
        );
        let model = InfluenceModel::new(&network, [Influence::new(cell, cell, bad, matrix)]);
        assert_refused!(model, Error::Parameter { name: "chance", .. });
        let weather = InfluenceWeather::builder(three_cells(|_, _| MATRIX)).initial(bad);
        assert_refused!(
            weather.build(),
            Error::Parameter {
                name: "initial",
                ..
            }
        );
    }
    assert_refused!(
        ShortForm::new(0.5, [0.0, f64::NAN], matrix),
        Error::Parameter { name: "wind", .. }
    );
}

#[test]
fn influences_cover_every_usable_cell_and_no_other() {
    let network = network(Grid::square(3, 1).no_fly([[2, 0]]));
    let model = |edges: &[(u32, u32, f64)]| {
        let influence =
            |&(i, j, p)| Influence::new(CellId::new(i), CellId::new(j), p, Transition::IDENTITY);
        InfluenceModel::new(&network, edges.iter().map(influence))
    };
    assert!(model(&[(0, 0, 1.0), (1, 0, 0.5), (1, 1, 0.5)]).is_ok());
    assert_refused!(
        model(&[(0, 0, 1.0), (1, 0, 0.5)]),
        Error::InfluenceSum { sum: 0.5, .. }
    );
    assert_refused!(model(&[(0, 0, 1.0)]), Error::InfluenceSum { sum: 0.0, .. });
    assert_refused!(
        model(&[(0, 0, 1.0), (1, 2, 1.0)]),
        Error::UnknownCell { .. }
    );
    assert_refused!(model(&[(9, 0, 1.0)]), Error::UnknownCell { .. });
}

#[test]
fn settings_that_would_hang_or_exhaust_memory_are_refused() {
    let network = network(Grid::square(128, 64));
    let model = short_form(&network, 0.5, [0.0; 2], MATRIX);
    let weather = || InfluenceWeather::builder(model.clone());
    let forecast = || InfluenceForecast::builder(model.clone());
    assert_refused!(
        weather().every(0).build(),
        Error::Parameter { name: "every", .. }
    );
    assert_refused!(
        weather().warmup(600_000).build(),
        Error::Limit {
            name: "warmup",
            limit: 524_288,
            ..
        }
    );
    assert_refused!(
        forecast().every(0).build(),
        Error::Parameter { name: "every", .. }
    );
    assert_refused!(
        forecast().horizon(0).build(),
        Error::Parameter {
            name: "horizon",
            ..
        }
    );
    assert_refused!(
        forecast().horizon(u32::MAX).build(),
        Error::Limit {
            name: "horizon",
            ..
        }
    );
    assert_refused!(
        Frame::random(&network, 8193, 0),
        Error::Limit {
            name: "random",
            limit: 8192,
            ..
        }
    );
}

#[test]
fn a_frame_of_another_airspace_is_refused_and_changes_nothing() {
    let model = three_cells(|_, _| MATRIX);
    let weather = InfluenceWeather::builder(model.clone()).starting_from(closed([3]));
    assert_refused!(weather.build(), Error::UnknownCell { .. });

    let exact = InfluenceForecast::builder(model).build().unwrap();
    let forecasts: [Box<dyn Forecast>; 2] = [Box::new(exact), Box::new(Persistence::default())];
    for mut forecast in forecasts {
        forecast.observe(0, &closed([1])).unwrap();
        assert_refused!(
            forecast.observe(1, &closed([u32::MAX])),
            Error::UnknownCell { .. }
        );
        assert_eq!(forecast.closed_chance(CellId::new(1), 0), 1.0);
    }
}

#[test]
fn a_tick_has_one_recorded_frame() {
    let frames = [(3, closed([0])), (1, closed([0])), (3, closed([1]))];
    assert_refused!(Recorded::new(frames), Error::RepeatedTick { tick: 3 });
}

#[test]
fn fitting_needs_enough_frames_and_some_weather() {
    let network = network(Grid::square(3, 1).no_fly([[2, 0]]));
    let storms = [closed([0]), closed([1])];
    assert_refused!(
        fit_short_form(&network, &[]),
        Error::TooFewFrames {
            found: 0,
            needed: 2
        }
    );
    assert_refused!(
        fit_edges(&network, &storms[..1], 0.0),
        Error::TooFewFrames {
            found: 1,
            needed: 2
        }
    );
    assert_refused!(
        Brier::held_out(&network, &storms),
        Error::TooFewFrames {
            found: 2,
            needed: 3
        }
    );
    assert_refused!(
        fit_edges(&network, &storms, f64::NAN),
        Error::Parameter { name: "prior", .. }
    );
    assert_refused!(
        fit_short_form(&network, &[closed([2]), closed([])]),
        Error::NothingClosed
    );
    assert_refused!(
        fit_short_form(&network, &[closed([0]), closed([3])]),
        Error::UnknownCell { .. }
    );
}
