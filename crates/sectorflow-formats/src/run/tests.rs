use serde_json::{Value, json};

use super::{Run, RunError};
use crate::{Error, Problem, Text};

fn sample() -> Value {
    json!({
        "format": 1, "policy": "reserve", "priority_rule": "slack", "seed": 7, "capacity": 2,
        "summary": {
            "flights": 1, "arrived": 1, "on_time": 1, "mean_delay": 1.0, "p95_delay": 1.0, "worst_delay": 1.0,
            "peak_occupancy": 1, "overloads": 0, "exposure": 0,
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
        let mut json = sample();
        *json.pointer_mut(pointer).unwrap() = value;
        let error = parse(&json).unwrap_err();
        assert!(
            matches!(error.problem(), Problem::Run(RunError::Invalid { key, .. }) if key == blamed),
            "{pointer}: {error}"
        );
    }
}

#[test]
fn a_newer_format_is_refused_whatever_else_it_holds() {
    let error = parse(&json!({"flights": 3, "format": 2})).unwrap_err();
    assert!(matches!(error.problem(), Problem::Run(RunError::Format(2))));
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
