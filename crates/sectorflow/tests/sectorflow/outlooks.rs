//! The surfaces and plans worked out from a saved run are those that the policy had.

use sectorflow::draw::{Outlook, Surface};
use sectorflow::formats::run::{Cell, Run};
use sectorflow::scenario::Scenario;

/// `top` holds `low`'s way along row 0, under a storm at [2, 1] and a field that is cut off at one cell.
const SCENARIO: &str = r#"
format = 1
airspace = { kind = "square", width = 9, height = 2, neighbors = 4 }
weather = { kind = "static", blocked = [[2, 1]] }
field = { cutoff = 1 }
coordinator = { policy = "paper", priority = "order" }
flight = [
    { id = "top", origin = [8, 0], destination = [5, 0] },
    { id = "low", origin = [0, 0], destination = [3, 0] },
]
"#;

fn run() -> Run {
    let scenario: Scenario = SCENARIO.parse().unwrap();
    let mut simulation = scenario.simulation().unwrap();
    simulation.run().unwrap();
    scenario.record(&simulation)
}

#[track_caller]
fn assert_value(surface: &Surface, cell: [i32; 2], expected: f64) {
    let &(_, value) = surface
        .values()
        .iter()
        .find(|(at, _)| *at == Cell::Grid(cell))
        .unwrap();
    assert!(
        (value - expected).abs() < 1e-3,
        "{value} at {cell:?}, expected {expected}"
    );
}

#[test]
fn a_flight_is_repelled_by_weather_and_by_the_next_move_of_higher_flights() {
    let run = run();
    let mut outlook = Outlook::new(&run, 0).unwrap();
    let beside_the_storm = 10.0 * (-0.5_f64).exp();
    let low = outlook.potential("low").unwrap();
    assert_value(&low, [2, 0], 1.0 + beside_the_storm);
    assert_value(&low, [7, 0], 2.0 + 10.0);
    assert_value(&outlook.potential("top").unwrap(), [7, 0], 2.0_f64.sqrt());

    // Three hops, and one climb: from [1, 0] to [2, 0].
    assert_value(
        &outlook.cost_to_go("low").unwrap(),
        [0, 0],
        3.0 + 1.0 + beside_the_storm - 2.0_f64.sqrt(),
    );
    assert!(outlook.potential("nobody").is_err() && Outlook::new(&run, 4).is_err());
}

#[test]
fn plans_in_steady_weather_are_what_is_flown() {
    let run = run();
    let flown: Vec<_> = run
        .flights
        .iter()
        .map(|flight| (flight.id.as_str(), flight.track[2..].to_vec()))
        .collect();
    assert_eq!(Outlook::new(&run, 1).unwrap().plans().unwrap(), flown);
}
