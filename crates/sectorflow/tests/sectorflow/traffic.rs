//! The `[traffic]` table.

use sectorflow::scenario::Scenario;
use sectorflow::{CellId, Flight};

use crate::builtins::play;

const GRID: &str = "airspace = { kind = 'square', width = 5, height = 5, no_fly = [[4, 4]] }";

fn scenario(traffic: &str) -> Scenario {
    format!("{GRID}\n[traffic]\n{traffic}").parse().unwrap()
}

fn trips(scenario: &Scenario) -> Vec<[usize; 2]> {
    let ends = |flight: &Flight| [flight.origin(), flight.destination()].map(CellId::index);
    scenario.flights().iter().map(ends).collect()
}

#[test]
fn a_seed_gives_the_same_flights_in_every_release() {
    let drawn = scenario("flights = 3\nper_tick = 0.1").with_seed(5);
    assert_eq!(trips(&drawn), [[19, 11], [10, 17], [9, 18]]);
    let departures = Vec::from_iter(drawn.flights().iter().map(Flight::departure));
    assert_eq!(departures, [33, 41, 55]);
    assert_ne!(trips(&drawn), trips(&drawn.clone().with_seed(6)));
}

#[test]
fn trips_stay_the_same_through_a_sweep_and_use_every_cell() {
    let many = trips(&scenario("flights = 999"));
    assert_eq!(
        trips(&scenario("flights = 50\nper_tick = 3\nslack = [1, 2]")),
        many[..50]
    );
    assert!(many.iter().all(|[from, to]| from != to));
    for end in [0, 1] {
        assert!((0..25).all(|cell| many.iter().any(|trip| trip[end] == cell) == (cell != 24)));
    }
}

#[test]
fn departures_are_a_poisson_process() {
    let mut counts = [0.0; 2000];
    for flight in scenario("flights = 9000\nper_tick = 4").flights() {
        if let Some(count) = counts.get_mut(flight.departure() as usize) {
            *count += 1.0;
        }
    }
    let mean = counts.iter().sum::<f64>() / 2000.0;
    let variance = counts
        .iter()
        .map(|count| (count - mean).powi(2))
        .sum::<f64>()
        / 2000.0;
    assert!(
        (mean - 4.0).abs() < 0.15 && (variance - 4.0).abs() < 0.45,
        "{mean} {variance}"
    );
}

#[test]
fn hubs_are_drawn_by_weight_however_uneven() {
    let hubs = |weight| {
        format!("flights = 4000\nhubs = [[0, 0], {{ cell = [1, 0], weight = {weight} }}, [2, 0]]")
    };
    let drawn = trips(&scenario(&hubs("6")));
    let share =
        |trip: [usize; 2]| drawn.iter().filter(|&&other| other == trip).count() as f64 / 4000.0;
    assert!((share([1, 0]) - 6.0 / 8.0 / 2.0).abs() < 0.03);
    assert!((share([0, 1]) - 1.0 / 8.0 * 6.0 / 7.0).abs() < 0.02);
    assert!(
        trips(&scenario(&hubs("1e300")))
            .iter()
            .all(|&[from, to]| from == 1 && to != 1)
    );
}

#[test]
fn slack_is_drawn_from_its_range_on_top_of_the_factor() {
    let run = play(&scenario(
        "flights = 60\nper_tick = 1\nslack = [2, 4]\ndeadline_factor = 1.5",
    ));
    let spare = Vec::from_iter(
        run.flights
            .iter()
            .map(|f| f.deadline.unwrap() - 1.5 * f.least.unwrap()),
    );
    assert!(spare.iter().all(|slack| (1.999..4.001).contains(slack)));
    assert!(spare.iter().any(|&slack| slack < 2.5) && spare.iter().any(|&slack| slack > 3.5));
    assert_eq!(play(&scenario("flights = 1")).flights[0].deadline, None);
}

#[test]
fn traffic_leaves_the_weather_as_it_is_and_avoids_cells_closed_for_good() {
    let weather = "[weather]\nkind = 'static'\nrandom = 9";
    let [none, some] = [0, 40].map(|flights| {
        play(
            &scenario(&format!("flights = {flights}\n{weather}"))
                .with_seed(3)
                .with_max_ticks(1),
        )
    });
    assert_eq!(none.weather, some.weather);
    for &(closed, _) in some.weather[0].cells() {
        assert!(
            some.flights
                .iter()
                .all(|f| f.origin != closed && f.destination != closed)
        );
    }
}

#[test]
fn traffic_follows_the_listed_flights() {
    let with =
        |id| format!("flights = 2\n[[flight]]\nid = '{id}'\norigin = [0, 0]\ndestination = [1, 1]");
    let both = scenario(&with("T3")).with_seed(9);
    assert!(both.flights().iter().map(Flight::id).eq(["T3", "T1", "T2"]));
    assert!(
        format!("{GRID}\n[traffic]\n{}", with("T2"))
            .parse::<Scenario>()
            .is_err()
    );
}

#[test]
fn bad_settings_are_refused_by_their_key() {
    for setting in [
        "per_tick = 0",
        "per_tick = nan",
        "per_tick = 1e-9",
        "slack = [3, 1]",
        "slack = -1",
        "slack = inf",
        "deadline_factor = -1",
        "hubs = [[0, 0]]",
        "hubs = [[0, 0], [0, 0]]",
        "hubs = [[0, 0], [4, 4]]",
        "hubs = [[0, 0], [9, 9]]",
    ] {
        let error = format!("{GRID}\n[traffic]\nflights = 5\n{setting}")
            .parse::<Scenario>()
            .unwrap_err();
        let key = format!("traffic.{}", setting.split(' ').next().unwrap());
        assert_eq!(
            (error.line(), error.key()),
            (Some(4), Some(&*key)),
            "{error}"
        );
    }
}
