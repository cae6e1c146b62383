//! The keys of speed and height.

use std::fs;

use sectorflow::formats::run::Run;
use sectorflow::scenario::{Error, PolicyKind, Scenario};

use crate::builtins::play;

const LINE: &str = "kind = 'square', width = 11, height = 1";
const H3: &str =
    "kind = 'h3', resolution = 3, bounds = { south = -4, north = 4, west = -2, east = 12 }";
const CLOCK: &str = "start = 2024-05-31T06:00:00Z, tick_minutes = 2";
const NODES: &str = "kind = 'network', edges = [{ from = 'W', to = 'M' }, { from = 'M', to = 'E' }], nodes = [\
    { id = 'W', lat = 0, lon = 0 }, { id = 'M', lat = 0, lon = 5 }, { id = 'E', lat = 0, lon = 10 }]";
/// 1,112 km along the equator.
const TRIP: &str = "id = 'a', origin = { lat = 0, lon = 0 }, destination = { lat = 0, lon = 10 }";

/// A scenario beside a schedule of three flights along the trip, and an outline over all of it.
fn load(text: &str) -> Result<Scenario, Error> {
    let folder = tempfile::tempdir().unwrap();
    let outline = |name| {
        let ring = "[[-3, -5], [13, -5], [13, 5], [-3, 5], [-3, -5]]";
        format!(
            r#"{{"type": "Feature", "properties": {{"name": "{name}"}}, "geometry": {{"type": "Polygon", "coordinates": [{ring}]}}}}"#
        )
    };
    for (name, contents) in [
        ("s.toml", text),
        ("low.json", &outline("LOW")),
        ("high.json", &outline("HIGH")),
        ("airports.csv", "iata,lat,lon\nWWW,0,0\nEEE,0,10"),
        (
            "flights.csv",
            "origin,destination,departure,AIR_TIME,speed,cruise\n\
             WWW,EEE,2024-05-31T06:00Z,100,400,\nWWW,EEE,2024-05-31T06:10Z,0,,\nEEE,WWW,2024-05-31T06:20Z,61,,90",
        ),
    ] {
        fs::write(folder.path().join(name), contents).unwrap();
    }
    Scenario::load(folder.path().join("s.toml"))
}

fn leasts(run: &Run) -> Vec<f64> {
    run.flights
        .iter()
        .map(|flight| flight.least.unwrap())
        .collect()
}

#[test]
fn a_flight_has_its_own_speed_or_the_airspaces_under_every_policy() {
    let flight =
        |id, rest| format!("{{ id = '{id}', origin = [0, 0], destination = [10, 0] {rest} }}");
    let flights = [
        flight("usual", ""),
        flight("slow", ", speed = 0.3"),
        flight("fast", ", speed = 4"),
    ];
    let scenario = load(&format!(
        "airspace = {{ {LINE}, capacity = 3, speed = 0.5 }}\nflight = [{}]",
        flights.join(", ")
    ))
    .unwrap();
    for &policy in PolicyKind::ALL {
        let run = play(&scenario.clone().with_policy(policy));
        assert_eq!(leasts(&run), [20.0, 34.0, 10.0]);
        assert!(
            run.flights
                .iter()
                .map(|flight| flight.speed)
                .eq([0.5, 0.3, 4.0].map(Some))
        );
        assert_eq!(
            (run.summary.arrived, run.summary.worst_delay),
            (3, 0.0),
            "{policy}"
        );
        assert_eq!(
            (run.summary.slowed, run.summary.unslowed_tick, run.format()),
            (1, Some(0.25), 1)
        );
    }
}

#[test]
fn a_network_is_timed_with_no_speed_and_a_grid_is_not() {
    let speed = |text: String| play(&load(&text).unwrap().with_max_ticks(1)).flights[0].speed;
    assert_eq!(
        speed(format!("airspace = {{ {NODES} }}\nflight = [{{ {TRIP} }}]")),
        Some(1.0)
    );
    assert_eq!(
        speed(format!("airspace = {{ {LINE} }}\ntraffic.flights = 1")),
        None
    );
}

#[test]
fn on_the_globe_a_flight_takes_as_long_as_its_great_circle() {
    for cells in [H3, NODES] {
        let scenario = load(&format!(
            "airspace = {{ {cells}, {CLOCK}, speed_kmh = 600 }}\ntraffic.flights = 9"
        ))
        .unwrap();
        let scenario = scenario.with_seed(4).with_max_ticks(1);
        for (flight, least) in scenario.flights().iter().zip(leasts(&play(&scenario))) {
            let km = scenario
                .network()
                .airspace()
                .ground_distance(flight.origin(), flight.destination());
            assert_eq!(least, (km / 20.0).ceil());
        }
    }
}

#[test]
fn a_schedule_gives_speeds_or_air_times_and_the_airspace_the_rest() {
    for (column, expected) in [
        ("air_time", [50.0, 56.0, 31.0]),
        ("speed", [84.0, 56.0, 56.0]),
    ] {
        let run = play(&load(&format!(
            "airspace = {{ {NODES}, {CLOCK}, speed_kmh = 600 }}
             schedule = {{ file = 'flights.csv', airports = 'airports.csv', speed_from = '{column}' }}"
        )).unwrap());
        assert_eq!(leasts(&run), expected);
    }
}

#[test]
fn levels_are_dealt_in_turn_and_decide_the_sector() {
    let scenario = load(&format!(
        "airspace = {{ {NODES}, {CLOCK}, speed_kmh = 600, capacity = 3, \
             sectors = [{{ file = 'low.json', ceiling = 240 }}, {{ file = 'high.json', floor = 240 }}] }}
         profile = {{ cruise = [300, 200], climb = 1, descent = 1 }}
         schedule = {{ file = 'flights.csv', airports = 'airports.csv' }}"
    )).unwrap();
    let mut simulation = scenario.simulation().unwrap();
    simulation.run().unwrap();
    let flights = simulation.coordinator().flights();
    let climbs = flights.map(|flight| {
        flight
            .sectors()
            .any(|sector| scenario.sectors().name(sector) == Some("HIGH"))
    });
    assert!(climbs.eq([true, false, false]));

    let run = simulation.record();
    run.check().unwrap();
    assert!(
        run.flights
            .iter()
            .map(|flight| flight.cruise)
            .eq([300.0, 200.0, 90.0].map(Some))
    );
    let volumes = run.sectors.iter().flat_map(|sector| &sector.volumes);
    assert!(
        volumes
            .map(|volume| (volume.floor, volume.ceiling))
            .eq([(0.0, Some(240.0)), (240.0, None)])
    );
    assert_eq!(run.profile.map(|profile| profile.climb), Some(1.0));
}

#[test]
fn bad_speeds_and_heights_are_refused_by_their_key() {
    let globe = format!("{H3}, {CLOCK}");
    let flight = |rest: &str| format!("flight = [{{ {TRIP}, {rest} }}]");
    let profile = |keys: &str| format!("profile = {{ {keys} }}");
    let schedule =
        "schedule = { file = 'flights.csv', airports = 'airports.csv', speed_from = 'air_time' }";
    let mut cases = vec![
        (
            format!("{LINE}, speed_kmh = 800"),
            String::new(),
            "airspace.speed_kmh",
        ),
        (
            format!("{H3}, speed_kmh = 800"),
            String::new(),
            "airspace.speed_kmh",
        ),
        (
            format!("{globe}, speed = 1, speed_kmh = 800"),
            String::new(),
            "airspace.speed_kmh",
        ),
        (globe.clone(), flight("speed_kmh = 800"), "flight.speed_kmh"),
        (globe.clone(), schedule.to_owned(), "schedule.speed_from"),
        (globe.clone(), flight("cruise = 300"), "flight.cruise"),
        (
            LINE.to_owned(),
            profile("cruise = 1, climb = 1, descent = 1"),
            "profile",
        ),
        (
            globe.clone(),
            profile("cruise = [], climb = 1, descent = 1"),
            "profile.cruise",
        ),
        (
            globe.clone(),
            profile("cruise = [1, -1], climb = 1, descent = 1"),
            "profile.cruise",
        ),
        (
            globe.clone(),
            profile("cruise = 1, climb = 0, descent = 1"),
            "profile.climb",
        ),
        (
            globe.clone(),
            profile("cruise = 1, climb = 1"),
            "profile.descent",
        ),
    ];
    for bad in ["0", "-1", "nan", "inf", "1e-300", "'fast'"] {
        cases.push((
            format!("{LINE}, speed = {bad}"),
            String::new(),
            "airspace.speed",
        ));
        cases.push((
            format!("{globe}, speed_kmh = {bad}"),
            String::new(),
            "airspace.speed_kmh",
        ));
        cases.push((
            globe.clone(),
            flight(&format!("speed = {bad}")),
            "flight.speed",
        ));
    }
    for (airspace, rest, key) in cases {
        let error = load(&format!("airspace = {{ {airspace} }}\n{rest}")).unwrap_err();
        assert!(
            error.key() == Some(key) && error.line().is_some(),
            "{error}"
        );
    }
}
