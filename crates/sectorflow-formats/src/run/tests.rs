use serde_json::{Value, json};

use super::{Cell, Run, RunError};
use crate::{Error, Problem, Text};

fn sample() -> Value {
    json!({
        "format": 1, "policy": "reserve", "priority_rule": "slack", "seed": 7, "capacity": 2,
        "summary": {
            "flights": 1, "arrived": 1, "on_time": 1, "mean_delay": 1.0, "p95_delay": 1.0, "worst_delay": 1.0,
            "peak_occupancy": 1, "overloads": 0, "exposure": 0, "diverted": 0, "overruns": 0,
        },
        "airspace": {"kind": "square", "width": 3, "height": 2, "neighbors": 4, "min": [-1, 0], "no_fly": [[1, 1]]},
        "field": {"k_att": 1.0, "k_rep": 10.0, "sigma": 1.0, "cutoff": null},
        "start": "2024-05-01T12:00:00Z", "tick_minutes": 1.5,
        "flights": [{
            "id": "a\u{0}", "origin": [-1, 0], "destination": [0, 0], "departure": 0,
            "deadline": 3.0, "least": 1.0, "slack": 2.0, "priority": 1, "status": "arrived", "on_time": true,
            "delay": {"total": 1.0, "ground_wait": 1, "air_wait": 0, "detour": 0.0},
            "reroutes": 0, "takeoff": 1, "track": [[-1, 0], [0, 0]],
        }],
        "weather": [[[[1, 0], 0.1]], [[[1, 0], 0.1]], []],
        "sectors": [{"name": "S", "capacity": 3, "cells": [[0, 0], [0, 1]]}],
        "empty_sectors": ["T"], "skipped": [{"line": 4, "reason": "unknown airport"}],
    })
}

fn parse(json: &Value) -> Result<Run, Error> {
    Run::parse(&json.to_string().into())
}

fn written(run: &Run) -> Value {
    let mut bytes = Vec::new();
    run.write(&mut bytes).unwrap();
    serde_json::from_slice(&bytes).unwrap()
}

#[test]
fn a_run_is_written_as_it_was_read() {
    let run = parse(&sample()).unwrap();
    assert_eq!(written(&run), sample());
    assert_eq!(run.flights[0].arrival(), Some(2));
    assert_eq!(run.time(3).unwrap().to_string(), "2024-05-01T12:04:30Z");
    assert!(
        std::ptr::eq(run.weather[0].cells(), run.weather[1].cells()),
        "a repeated frame is stored once"
    );
}

#[test]
fn h3_cells_are_hex_strings_of_the_airspace_s_resolution() {
    let mut json = sample();
    json["airspace"] = json!({"kind": "h3", "resolution": 4, "bounds": {"south": 50.0, "north": 52.0, "west": 179.0, "east": -179.0}});
    (json["flights"], json["weather"]) = (json!([]), json!([]));
    json["sectors"][0]["cells"] = json!(["8422593ffffffff"]);
    assert_eq!(written(&parse(&json).unwrap()), json);
    json["sectors"][0]["cells"] = json!(["820807fffffffff"]);
    assert!(parse(&json).is_err());
}

#[test]
fn a_contradiction_is_refused_by_its_key() {
    let flight = &sample()["flights"][0];
    for (pointer, value, blamed) in [
        ("/tick_minutes", json!(0), "tick_minutes"),
        ("/flights", json!([flight, flight]), "flights[1].id"),
        ("/flights/0/origin", json!([2, 0]), "flights[0].origin"),
        (
            "/flights/0/destination",
            json!("8422593ffffffff"),
            "flights[0].destination",
        ),
        ("/flights/0/status", json!("airborne"), "flights[0].status"),
        ("/flights/0/status", json!("waiting"), "flights[0].status"),
        ("/flights/0/takeoff", json!(null), "flights[0].takeoff"),
        ("/flights/0/departure", json!(2), "flights[0].takeoff"),
        ("/flights/0/takeoff", json!(2), "flights[0].track"),
        ("/flights/0/takeoff", json!(u32::MAX), "flights[0].track"),
        ("/flights/0/track/0", json!([1, 0]), "flights[0].track"),
        ("/weather/1/0/1", json!(1.5), "weather[1]"),
        ("/sectors/0/cells/1", json!([0, 0]), "sectors[0].cells"),
    ] {
        assert_blames(sample(), pointer, value, blamed);
    }
}

#[track_caller]
fn assert_blames(mut json: Value, pointer: &str, value: Value, blamed: &str) {
    *json.pointer_mut(pointer).unwrap() = value;
    let error = parse(&json).unwrap_err();
    assert!(
        matches!(error.problem(), Problem::Run(RunError::Invalid { key, .. }) if key == blamed),
        "{pointer}: {error}"
    );
}

/// A diversion on a network with two storeys. Each id could be taken for hex.
fn network_sample() -> Value {
    let mut json = sample();
    json["format"] = json!(2);
    json["airspace"] = json!({
        "kind": "network",
        "nodes": [
            {"id": "A0", "lat": 1.0, "lon": 2.0}, {"id": "8a", "lat": 1.5, "lon": 2.0}, {"id": "08", "lat": 2.0, "lon": 2.0},
        ],
        "edges": [{"from": "A0", "to": "8a", "length": 55.5, "one_way": true}],
    });
    json["profile"] = json!({"climb": 2.0, "descent": 1.5});
    let flight = json!({
        "origin": "A0", "destination": "08", "speed": 55.5, "cruise": 300.0, "max_air_delay": 0.0,
        "status": "diverted", "diverted_to": "8a", "goals": [[2, "8a"]], "overrun": true, "track": ["A0", "8a"],
    });
    for (key, value) in flight.as_object().unwrap() {
        json["flights"][0][key] = value.clone();
    }
    json["weather"] = json!([[["08", 0.0]], [["08", 0.0]], []]);
    json["sectors"] = json!([
        {"name": "LOW", "capacity": 3, "cells": ["A0"], "volumes": [{"floor": 0.0, "ceiling": 240.0, "cells": ["A0"]}]},
        {"name": "HIGH", "capacity": 3, "cells": ["A0"], "volumes": [{"floor": 240.0, "ceiling": null, "cells": ["A0"]}]},
    ]);
    json["restrictions"] = json!([
        {"sectors": ["LOW"], "cells": ["8a"], "from": 1, "until": 9, "capacity": null, "entries": 2, "per": 5},
    ]);
    json
}

#[test]
fn nodes_are_indices_in_memory_and_ids_in_the_file() {
    let run = parse(&network_sample()).unwrap();
    let flight = &run.flights[0];
    assert_eq!(flight.track, [Cell::Node(0), Cell::Node(1)]);
    assert_eq!(
        (flight.goal(1), flight.goal(2)),
        (Cell::Node(2), Cell::Node(1))
    );
    assert_eq!((flight.arrival(), flight.landing()), (None, Some(2)));
    assert_eq!(run.airspace.name(flight.destination), "08");
    assert_eq!(written(&run), network_sample());
    assert_eq!(serde_json::to_value(&run).unwrap(), network_sample());
    assert_eq!(
        serde_json::from_value::<Run>(network_sample()).unwrap(),
        run
    );
}

#[test]
fn a_contradiction_of_format_2_is_refused_by_its_key() {
    for (pointer, value, blamed) in [
        ("/flights/0/track/1", json!("a0"), "flights[0]"),
        ("/flights/0/origin", json!(0), "flights[0]"),
        ("/flights/0/speed", json!(0), "flights[0].speed"),
        ("/flights/0/diverted_to", json!("A0"), "flights[0].status"),
        (
            "/flights/0/diverted_to",
            json!(null),
            "flights[0].diverted_to",
        ),
        (
            "/flights/0/goals",
            json!([[2, "8a"], [1, "A0"]]),
            "flights[0].goals",
        ),
        ("/weather/2", json!([["B", 0.0]]), "weather[2]"),
        ("/profile/climb", json!(-1), "profile.climb"),
        (
            "/sectors/0/volumes/0/floor",
            json!(240),
            "sectors[0].volumes",
        ),
        (
            "/sectors/1/volumes/0/floor",
            json!(239),
            "sectors[1].volumes",
        ),
        ("/sectors/1/volumes", json!([]), "sectors[1].cells"),
        ("/sectors/1/cells", json!(["08"]), "sectors[1].cells"),
        (
            "/restrictions/0/sectors/0",
            json!("MID"),
            "restrictions[0].sectors",
        ),
        ("/restrictions/0/until", json!(0), "restrictions[0].until"),
        ("/restrictions/0/per", json!(0), "restrictions[0].per"),
    ] {
        assert_blames(network_sample(), pointer, value, blamed);
    }
}

#[test]
fn a_newer_format_is_refused_whatever_else_it_holds() {
    let error = parse(&json!({"flights": 3, "format": 3})).unwrap_err();
    assert!(matches!(error.problem(), Problem::Run(RunError::Format(3))));
}

#[test]
fn too_many_ticks_are_refused_before_any_is_read() {
    let frames = "0,".repeat(1_000_001);
    let error = Run::parse(&format!(r#"{{"format":1,"flights":[],"weather":[{frames}0]}}"#).into())
        .unwrap_err();
    assert!(matches!(
        error.problem(),
        Problem::Run(RunError::TooLarge { key: "weather", .. })
    ));
}

#[test]
fn broken_json_is_refused_by_its_line() {
    let error = Run::parse(&Text::from("{\n\"format\": 1,\n\"flights\": [")).unwrap_err();
    assert_eq!(error.line(), Some(3));
}

#[test]
fn a_run_that_could_not_be_read_back_is_not_written() {
    let (mut run, mut bytes) = (parse(&sample()).unwrap(), Vec::new());
    run.flights[0].slack = Some(f64::NAN);
    assert!(run.write(&mut bytes).is_err() && bytes.is_empty());
}
