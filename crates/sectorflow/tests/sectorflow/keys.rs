//! Each key of a scenario has the effect it names.

use sectorflow::Priority;
use sectorflow::formats::run::{Cell, Run, Status};
use sectorflow::scenario::{PolicyKind, Scenario};

use crate::builtins::play;

fn run(text: &str) -> Run {
    play(&text.parse().unwrap())
}

/// One flight along the middle row of a square grid, with `rest` added.
fn crossing(rest: &str) -> Run {
    run(&format!(
        "airspace = {{ kind = 'square', width = 11, height = 11 }}
         flight = [{{ id = 'a', origin = [0, 5], destination = [10, 5] }}]
         {rest}"
    ))
}

#[test]
fn an_airspace_alone_is_a_scenario() {
    let scenario: Scenario = "airspace = { kind = 'hex', width = 2, height = 3 }"
        .parse()
        .unwrap();
    assert_eq!((scenario.seed(), scenario.max_ticks()), (0, 10_000));
    assert_eq!(
        (scenario.policy(), scenario.priority()),
        (PolicyKind::Reserve, Priority::Slack)
    );
    let run = play(&scenario);
    assert_eq!(
        (run.capacity, run.summary.flights, run.weather.len()),
        (1, 0, 1)
    );
}

#[test]
fn neighbors_min_and_no_fly_shape_the_grid() {
    let least = |keys: &str| {
        let flight = "flight = [{ id = 'a', origin = [-1, -1], destination = [1, 1] }]";
        let run = run(&format!(
            "{flight}\n[airspace]\nkind = 'square'\nwidth = 3\nheight = 3\nmin = [-1, -1]\n{keys}"
        ));
        run.flights[0].least.map(|least| format!("{least:.2}"))
    };
    assert_eq!(least("").as_deref(), Some("2.83"));
    assert_eq!(least("neighbors = 4").as_deref(), Some("4.00"));
    assert_eq!(least("no_fly = [[1, 0]]").as_deref(), Some("3.41"));
    assert_eq!(least("no_fly = [[1, 1]]"), None);
}

#[test]
fn flights_keep_their_order_and_tables_may_follow_them() {
    let run = run(
        "[[flight]]\nid = 'z'\norigin = [0, 0]\ndestination = [2, 0]\ndeparture = 3\ndeadline = 4
        [airspace]\nkind = 'hex'\nwidth = 3\nheight = 1
        [[flight]]\nid = '[[flight]]'\norigin = [2, 0]\ndestination = [2, 0]",
    );
    let read: Vec<_> = run
        .flights
        .iter()
        .map(|flight| (&*flight.id, flight.origin, flight.takeoff, flight.slack))
        .collect();
    assert_eq!(
        read,
        [
            ("z", Cell::Grid([0, 0]), Some(3), Some(2.0)),
            ("[[flight]]", Cell::Grid([2, 0]), Some(0), None)
        ]
    );
}

#[test]
fn a_flight_cut_short_says_why() {
    let run = crossing("max_ticks = 4");
    let flight = &run.flights[0];
    assert_eq!(
        (run.weather.len(), flight.track.len(), flight.status),
        (4, 4, Status::Airborne)
    );
    assert_eq!(flight.reason.as_deref(), Some("the run ended first"));
}

const STORM: &str = "weather = { kind = 'static', blocked = [[5, 5]] }";

#[test]
fn the_field_sets_the_berth_that_the_papers_policy_gives() {
    let detour = |field: &str| {
        crossing(&format!(
            "{STORM}\ncoordinator.policy = 'paper'\nfield = {{ {field} }}"
        ))
        .summary
        .mean_delay
    };
    assert_eq!(detour("k_rep = 0"), 0.0);
    assert!(detour("cutoff = 0") < detour(""));
    assert!(detour("sigma = 1.5, cutoff = inf") > detour(""));
    assert!(detour("k_att = 100") < detour(""));
}

#[test]
fn the_cost_model_sets_the_berth_that_reserve_gives() {
    let detour = |cost: &str| {
        crossing(&format!("{STORM}\ncoordinator.cost = '{cost}'"))
            .summary
            .mean_delay
    };
    assert_eq!(format!("{:.3}", detour("distance")), "0.828");
    assert!(detour("equation5") > 1.0 && detour("equation6") > 1.0);
}

#[test]
fn swaps_can_be_forbidden() {
    let worst = |swaps: bool| {
        let run = run(&format!(
            "airspace = {{ kind = 'square', width = 2, height = 1 }}
             coordinator.swaps = {swaps}
             flight = [{{ id = 'a', origin = [0, 0], destination = [1, 0] }}, {{ id = 'b', origin = [1, 0], destination = [0, 0] }}]"
        ));
        run.summary.worst_delay
    };
    assert_eq!((worst(true), worst(false)), (0.0, 2.0));
}

#[test]
fn improvement_lets_one_flight_give_way_to_many() {
    // `long` passes the origins of both short flights just as they are due out. `top` is never moved.
    let delay = |improve: u32| {
        let run = run(&format!(
            "airspace = {{ kind = 'square', width = 9, height = 3, neighbors = 4 }}
             coordinator = {{ priority = 'order', improve = {improve} }}
             flight = [
                {{ id = 'top', origin = [8, 0], destination = [8, 0] }},
                {{ id = 'long', origin = [0, 1], destination = [6, 1] }},
                {{ id = 'a', origin = [2, 1], destination = [2, 0], departure = 2 }},
                {{ id = 'b', origin = [5, 1], destination = [5, 0], departure = 5 }},
             ]"
        ));
        run.summary.mean_delay * 4.0
    };
    assert_eq!((delay(0), delay(50)), (2.0, 1.0));
}

#[test]
fn priority_and_capacity_can_be_replaced() {
    let scenario: Scenario = "airspace = { kind = 'square', width = 4, height = 1 }
        coordinator.priority = 'order'
        flight = [{ id = 'a', origin = [0, 0], destination = [3, 0] }, { id = 'b', origin = [0, 0], destination = [3, 0], deadline = 3 }]"
        .parse()
        .unwrap();
    let takeoffs = |scenario: Scenario| -> Vec<_> {
        play(&scenario)
            .flights
            .iter()
            .filter_map(|flight| flight.takeoff)
            .collect()
    };
    assert_eq!(takeoffs(scenario.clone()), [0, 1]);
    assert_eq!(
        takeoffs(scenario.clone().with_priority(Priority::Slack)),
        [1, 0]
    );
    assert_eq!(takeoffs(scenario.with_capacity(2)), [0, 0]);
}

/// An influence model in which every cell is open and closed by turns.
const BLINKING: &str = "stay = 1, wind = [0, 0], matrix = [[0, 1], [1, 0]]";

#[test]
fn warmup_and_every_set_the_models_pace() {
    let closed = |keys: &str| -> Vec<_> {
        let run = crossing(&format!(
            "max_ticks = 4\nweather = {{ kind = 'influence', {BLINKING}, {keys} }}"
        ));
        run.weather
            .iter()
            .map(|frame| frame.cells().len())
            .collect()
    };
    assert_eq!(closed("initial = 0"), [0, 121, 0, 121]);
    assert_eq!(closed("initial = 1"), [121, 0, 121, 0]);
    assert_eq!(closed("initial = 0, warmup = 1"), [121, 0, 121, 0]);
    assert_eq!(closed("initial = 0, every = 2"), [0, 0, 121, 121]);
}

#[test]
fn reserve_plans_on_the_weathers_own_model_unless_a_forecast_is_given() {
    let model = "kind = 'influence', stay = 0.3, wind = [0, 3], matrix = [[0.97, 0.03], [0.004, 0.996]], initial = 0.2, every = 2";
    let tracks = |rest: &str| -> Vec<_> {
        let runs = (0..6).map(|seed| {
            crossing(&format!(
                "seed = {seed}\nmax_ticks = 12\nweather = {{ {model} }}\n{rest}"
            ))
        });
        runs.map(|run| (run.flights[0].takeoff, run.flights[0].track.clone()))
            .collect()
    };
    let exact = tracks("");
    assert_eq!(exact, tracks(&format!("forecast = {{ {model} }}")));
    assert_ne!(
        exact,
        tracks(&format!(
            "forecast = {{ {} }}",
            model.replace("[0, 3]", "[0, -3]")
        ))
    );
    assert_ne!(exact, tracks("forecast.kind = 'persistence'"));
    assert_ne!(exact, tracks("coordinator.risk = 0"));
}

#[test]
fn a_recorded_forecast_is_planned_on_and_the_weather_is_what_happens() {
    let folder = tempfile::tempdir().unwrap();
    let table = |name: &str, rows: &str| {
        let file = folder.path().join(name);
        std::fs::write(&file, format!("tick,x,y,capacity\n{rows}")).unwrap();
        format!(
            "{name} = {{ kind = 'recorded', file = '{}' }}\n",
            file.display()
        )
    };
    // The storm forms on the very tick at which the flight would get there.
    let storm = "5,5,5,0\n30,5,5,1";
    let [weather, forecast] = ["weather", "forecast"].map(|name| table(name, storm));
    assert_eq!(crossing(&weather).summary.exposure, 1);
    assert_eq!(
        crossing(&format!("{weather}{forecast}")).summary.exposure,
        0
    );

    let false_alarm = crossing(&forecast);
    assert!(
        false_alarm
            .weather
            .iter()
            .all(|frame| frame.cells().is_empty())
    );
    assert!(false_alarm.summary.mean_delay > 0.0);
}
