use std::thread;

use sectorflow::formats::run::Run;
use sectorflow::scenario::{Builtin, PolicyKind, Scenario};

pub(crate) fn play(scenario: &Scenario) -> Run {
    let mut simulation = scenario.simulation().unwrap();
    simulation.run().unwrap();
    scenario.record(&simulation)
}

fn builtin(name: &str) -> Scenario {
    Builtin::named(name).unwrap().scenario().unwrap()
}

#[test]
fn each_policy_flies_under_its_own_name() {
    for &policy in PolicyKind::ALL {
        let run = play(&builtin("figure5").with_policy(policy));
        run.check().unwrap();
        assert_eq!((&*run.policy, run.summary.arrived), (policy.name(), 2));
    }
}

#[test]
fn figure5_has_the_corrected_slacks_and_changing_weather() {
    let run = play(&builtin("figure5"));
    let ranks: Vec<_> = run
        .flights
        .iter()
        .map(|flight| format!("{} {:.3}", flight.priority, flight.slack.unwrap()))
        .collect();
    assert_eq!(ranks, ["1 5.586", "2 9.757"]);
    assert_ne!(run.weather[0], run.weather[3]);
    assert!(run.flights[0].reroutes > 0);
}

#[test]
fn example1_blocks_two_hundred_cells() {
    let run = play(&builtin("example1"));
    assert!(run.weather.iter().all(|frame| frame.cells().len() == 200));
    assert_eq!(run.summary.exposure, 0);
}

#[test]
fn the_weather_depends_on_the_seed_and_not_on_the_policy() {
    let weather = |seed, policy| {
        play(
            &builtin("default")
                .with_max_ticks(10)
                .with_seed(seed)
                .with_policy(policy),
        )
        .weather
    };
    assert_eq!(
        weather(5, PolicyKind::Reserve),
        weather(5, PolicyKind::Direct)
    );
    assert_ne!(
        weather(5, PolicyKind::Direct),
        weather(6, PolicyKind::Direct)
    );
}

#[test]
fn threads_that_share_a_scenario_get_the_same_run() {
    let scenario = builtin("figure5").with_policy(PolicyKind::Reserve);
    let runs = thread::scope(|scope| {
        [(); 2]
            .map(|()| scope.spawn(|| play(&scenario)))
            .map(|run| run.join().unwrap())
    });
    assert_eq!(runs, [play(&scenario), play(&scenario)]);
}
