//! The keys of fuel, alternates and restrictions.

use std::fs;

use sectorflow::formats::run::{Cell, Run, Status};
use sectorflow::scenario::{Error, PolicyKind, Scenario};

use crate::builtins::play;

/// A line of five nodes, a degree and a tick apart, with an airport at A, D and E. E closes for good at tick 2.
fn load(rest: &str) -> Result<Scenario, Error> {
    let folder = tempfile::tempdir().unwrap();
    let scenario = format!(
        "airspace = {{ kind = 'network', nodes = 'n.csv', edges = 'e.csv', capacity = 9, start = 2024-05-31T06:00:00Z, tick_minutes = 10 }}\n{rest}"
    );
    for (name, contents) in [
        ("s.toml", &*scenario),
        (
            "n.csv",
            "id,lat,lon,sector\nA,0,0,\nB,0,1,MID\nC,0,2,MID\nD,0,3,\nE,0,4,",
        ),
        ("e.csv", "from,to,length\nA,B,1\nB,C,1\nC,D,1\nD,E,1"),
        ("storm.csv", "tick,cell,capacity\n2,E,0"),
        ("airports.csv", "iata,lat,lon\nAAA,0,0\nDDD,0,3\nEEE,0,4"),
        (
            "flights.csv",
            "origin,destination,departure\nAAA,EEE,2024-05-31T06:00Z\nAAA,EEE,2024-05-31T06:00Z\nDDD,AAA,2024-05-31T12:00Z",
        ),
    ] {
        fs::write(folder.path().join(name), contents).unwrap();
    }
    Scenario::load(folder.path().join("s.toml"))
}

const STORM: &str = "weather = { kind = 'recorded', file = 'storm.csv' }";
const TWO: &str = "flight = [{ id = 'a', origin = 'A', destination = 'E' }, { id = 'b', origin = 'A', destination = 'E' }]";

fn run(rest: &str) -> Run {
    let run = play(&load(rest).unwrap().with_max_ticks(60));
    run.check().unwrap();
    run
}

fn arrivals(run: &Run) -> Vec<Option<u32>> {
    run.flights.iter().map(|flight| flight.arrival()).collect()
}

#[test]
fn a_flight_diverts_within_its_limit_or_else_overruns() {
    let flights = "flight = [{ id = 'a', origin = 'A', destination = 'E' }, \
        { id = 'b', origin = 'A', destination = 'E', max_air_delay = inf }]";
    let diverting = run(&format!(
        "{STORM}\n{flights}\ncoordinator = {{ max_air_delay_minutes = 50, alternates = ['D'] }}"
    ));
    let [short, tanker] = &diverting.flights[..] else {
        panic!()
    };
    assert_eq!(
        (short.status, short.diverted_to),
        (Status::Diverted, Some(Cell::Node(3)))
    );
    assert_eq!(
        (short.max_air_delay, short.goal(60)),
        (Some(5.0), Cell::Node(3))
    );
    assert_eq!(
        (tanker.status, tanker.max_air_delay),
        (Status::Airborne, None)
    );
    assert_eq!(
        (diverting.summary.diverted, diverting.summary.overruns),
        (1, 0)
    );

    let stranded = run(&format!(
        "{STORM}\n{flights}\ncoordinator.max_air_delay = 5"
    ));
    assert_eq!(
        (stranded.summary.diverted, stranded.summary.overruns),
        (0, 1)
    );
    assert!(stranded.flights[0].overrun);
}

#[test]
fn a_diversion_counts_against_the_airports_hourly_limit() {
    let landings = |limit: u32| -> Vec<u32> {
        let run = run(&format!(
            "{STORM}
             coordinator = {{ max_air_delay = 14, alternates = ['D'] }}
             schedule = {{ file = 'flights.csv', airports = 'airports.csv', limits.DDD.arrivals_per_hour = {limit} }}"
        ));
        let diverted = run
            .flights
            .iter()
            .filter(|flight| flight.diverted_airport.as_deref() == Some("DDD"));
        diverted.filter_map(|flight| flight.landing()).collect()
    };
    let share_an_hour =
        |ticks: &[u32]| matches!(*ticks, [first, second] if first.abs_diff(second) < 6);
    assert!(share_an_hour(&landings(2)));
    let limited = landings(1);
    assert!(
        !limited.is_empty() && !share_an_hour(&limited),
        "{limited:?}"
    );
}

#[test]
fn airports_are_the_origins_and_destinations() {
    let run = run(&format!(
        "{STORM}\n{TWO}\ncoordinator = {{ max_air_delay = 9, alternates = 'airports' }}"
    ));
    assert!(
        run.flights
            .iter()
            .all(|flight| flight.diverted_to == Some(flight.origin))
    );
}

#[test]
fn air_cost_trades_a_detour_for_a_wait_on_the_ground() {
    let delay = |air_cost| {
        let scenario = format!(
            "airspace = {{ kind = 'square', width = 5, height = 3, neighbors = 4 }}
             coordinator.air_cost = {air_cost}
             restriction = [{{ cells = [[2, 1]], until = 5, capacity = 0 }}]
             flight = [{{ id = 'a', origin = [0, 1], destination = [4, 1] }}]"
        );
        let delay = play(&scenario.parse().unwrap()).flights[0].delay.unwrap();
        (delay.ground_wait, delay.detour)
    };
    assert_eq!([delay(1), delay(2)], [(0, 2.0), (3, 0.0)]);
}

#[test]
fn restrictions_hold_flights_by_occupancy_or_by_rate() {
    for (keys, expected) in [
        ("sector = 'MID', until = 7, capacity = 0", [10, 10]),
        (
            "cells = ['C'], until = 2024-05-31T07:01:00Z, capacity = 0",
            [10, 10],
        ),
        ("sector = 'D', until = 7, capacity = 0", [8, 8]),
        ("sector = 'MID', from = 3, capacity = 0", [4, 4]),
        ("sector = 'MID', from = 1, until = 1, capacity = 0", [4, 4]),
        ("sector = 'MID', capacity = 1", [4, 6]),
        ("sector = 'MID', entries = 1, per = 4", [4, 8]),
        ("sector = 'MID', entries_per_hour = 1", [4, 10]),
        ("sector = 'MID', until = 7, entries = 0, per = 2", [10, 10]),
    ] {
        let scenario = load(&format!("{TWO}\nrestriction = [{{ {keys} }}]")).unwrap();
        for policy in [PolicyKind::Reserve, PolicyKind::Ground] {
            let run = play(&scenario.clone().with_policy(policy));
            assert_eq!(arrivals(&run), expected.map(Some), "{keys} under {policy}");
        }
    }
}

#[test]
fn a_run_has_its_restrictions() {
    let run = run("restriction = [{ cells = ['B', 'C', 'D'], from = 2, entries = 3, per = 5 }]");
    let [cut] = &run.restrictions[..] else {
        panic!("{:?}", run.restrictions)
    };
    assert_eq!(
        (&cut.sectors[..], &cut.cells[..]),
        (&["MID".to_owned()][..], &[Cell::Node(3)][..])
    );
    assert_eq!(
        (cut.from, cut.until, cut.capacity, cut.entries, cut.per),
        (2, None, None, Some(3), Some(5))
    );
}

#[test]
fn what_cannot_be_kept_is_refused_by_its_key() {
    let restrictions = [
        ("sector = 'NONE', capacity = 1", "sector"),
        ("sector = 'B', capacity = 1", "sector"),
        ("capacity = 1", "cells"),
        ("cells = ['Z'], capacity = 1", "cells"),
        ("sector = 'MID', cells = ['A'], capacity = 1", "cells"),
        ("sector = 'MID'", "capacity"),
        ("sector = 'MID', capacity = -1", "capacity"),
        ("sector = 'MID', capacity = 1, from = 5, until = 4", "until"),
        (
            "sector = 'MID', capacity = 1, from = 2024-05-31T06:02:00Z, until = 2024-05-31T06:01:00Z",
            "until",
        ),
        (
            "sector = 'MID', capacity = 1, from = 2024-05-31T06:02:00",
            "from",
        ),
        ("sector = 'MID', entries = 1", "entries"),
        ("sector = 'MID', entries = 1, per = 0", "per"),
        ("sector = 'MID', capacity = 1, per = 3", "per"),
        (
            "sector = 'MID', entries_per_hour = 1, per = 3",
            "entries_per_hour",
        ),
    ];
    let rules = [
        ("alternates = ['Z']", "alternates"),
        ("alternates = 'all'", "alternates"),
        ("air_cost = 0", "air_cost"),
        ("max_air_delay = -1", "max_air_delay"),
        ("max_air_delay_minutes = nan", "max_air_delay_minutes"),
        (
            "max_air_delay = 1, max_air_delay_minutes = 1",
            "max_air_delay_minutes",
        ),
    ];
    let restrictions = restrictions.map(|(keys, key)| {
        (
            format!("restriction = [{{ {keys} }}]"),
            format!("restriction.{key}"),
        )
    });
    let rules = rules.map(|(keys, key)| {
        (
            format!("coordinator = {{ {keys} }}"),
            format!("coordinator.{key}"),
        )
    });
    for (text, key) in restrictions.into_iter().chain(rules) {
        let error = load(&text).unwrap_err();
        assert_eq!(
            (error.line(), error.key()),
            (Some(2), Some(&*key)),
            "{error}"
        );
    }
}

#[test]
fn a_grid_has_no_clock_and_no_alternate_in_a_no_fly_cell() {
    for (text, key) in [
        (
            "coordinator.alternates = [[1, 1]]",
            "coordinator.alternates",
        ),
        (
            "coordinator.max_air_delay_minutes = 5",
            "coordinator.max_air_delay_minutes",
        ),
        (
            "restriction = [{ cells = [[0, 0]], entries_per_hour = 1 }]",
            "restriction.entries_per_hour",
        ),
        (
            "restriction = [{ cells = [[0, 0]], capacity = 1, from = 2024-05-31T06:00:00Z }]",
            "restriction.from",
        ),
    ] {
        let grid = "airspace = { kind = 'hex', width = 3, height = 3, no_fly = [[1, 1]] }";
        let error = format!("{grid}\n{text}").parse::<Scenario>().unwrap_err();
        assert_eq!(error.key(), Some(key), "{error}");
    }
}
