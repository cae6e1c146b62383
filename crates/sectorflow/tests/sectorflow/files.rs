//! Scenarios on disk, and the files of format 1 that every later release must open.

use std::fs;
use std::path::{Path, PathBuf};

use sectorflow::formats::Text;
use sectorflow::formats::run::{Cell, Run, Status};
use sectorflow::scenario::Scenario;
use serde_json::Value;

use crate::builtins::play;

/// Each has a scenario, and the run that the first release saved from it.
const FIXTURES: [&str; 5] = [
    "format1",
    "format1-globe",
    "format1-front",
    "format1-random",
    "format1-globe-front",
];

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/fixtures")
        .join(name)
}

fn saved_run(name: &str) -> Run {
    Run::parse(&Text::read(fixture(name)).unwrap()).unwrap()
}

/// A later release may write more keys, but must lose none.
fn assert_keeps(newer: &Value, older: &Value) {
    match older {
        Value::Object(keys) => keys
            .iter()
            .for_each(|(key, value)| assert_keeps(&newer[key], value)),
        Value::Array(items) => {
            assert_eq!(newer.as_array().map(Vec::len), Some(items.len()));
            (0..items.len()).for_each(|index| assert_keeps(&newer[index], &items[index]));
        }
        _ => assert_eq!(newer, older),
    }
}

#[test]
fn a_format_1_run_opens_whole() {
    for name in &FIXTURES.map(|name| format!("{name}-run.json")) {
        let mut written = Vec::new();
        saved_run(name).write(&mut written).unwrap();
        let [older, newer] = [fs::read(fixture(name)).unwrap(), written]
            .map(|json| serde_json::from_slice(&json).unwrap());
        assert_keeps(&newer, &older);
    }
    let run = saved_run("format1-run.json");
    let statuses: Vec<_> = run.flights.iter().map(|flight| flight.status).collect();
    assert_eq!(
        statuses,
        [
            Status::Arrived,
            Status::Arrived,
            Status::Unreachable,
            Status::Waiting
        ]
    );
    assert_eq!(run.flights[0].track.first(), Some(&Cell::Grid([-3, 0])));
    assert_eq!(run.weather[2].cells(), [(Cell::Grid([1, 0]), 0.0)]);
}

/// Routes may improve from release to release; what the scenario asks for, and the
/// weather of its seed, may not change.
#[test]
fn a_format_1_scenario_means_what_it_did() {
    for name in FIXTURES {
        let scenario = Scenario::load(fixture(&format!("{name}.toml"))).unwrap();
        assert_same_problem(&play(&scenario), &saved_run(&format!("{name}-run.json")));
    }
}

fn assert_same_problem(run: &Run, saved: &Run) {
    let asked = |run: &Run| -> Vec<_> {
        let flights = run.flights.iter();
        flights
            .map(|f| {
                (
                    f.id.clone(),
                    f.origin,
                    f.destination,
                    f.departure,
                    f.slack,
                    f.priority,
                    f.status,
                )
            })
            .collect()
    };
    assert_eq!(asked(run), asked(saved));
    assert_eq!(
        (&run.airspace, run.capacity, run.field, run.seed),
        (&saved.airspace, saved.capacity, saved.field, saved.seed)
    );
    assert_eq!(
        (&run.policy, &run.priority_rule, run.start, run.tick_minutes),
        (
            &saved.policy,
            &saved.priority_rule,
            saved.start,
            saved.tick_minutes
        )
    );
    assert_eq!(
        (&run.sectors, &run.empty_sectors, &run.skipped),
        (&saved.sectors, &saved.empty_sectors, &saved.skipped)
    );
    // A better route may end a run sooner, but none before tick 6.
    let ticks = run.weather.len().min(saved.weather.len()).max(7);
    assert_eq!(run.weather[..ticks], saved.weather[..ticks]);
}

#[test]
fn a_scenario_reads_the_same_however_it_was_saved() {
    let folder = tempfile::tempdir().unwrap();
    fs::copy(
        fixture("format1-weather.csv"),
        folder.path().join("format1-weather.csv"),
    )
    .unwrap();
    let text = fs::read_to_string(fixture("format1.toml"))
        .unwrap()
        .replace("\r\n", "\n")
        .replace('\n', "\r\n");
    let marked = format!("\u{feff}{text}");
    let clean = play(&Scenario::load(fixture("format1.toml")).unwrap());
    assert!(clean.flights.iter().any(|flight| flight.id == "Zürich"));

    let utf16 = |bytes: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(bytes).collect();
    let windows_1252 = text.chars().map(|c| u8::try_from(c).unwrap()).collect();
    for bytes in [
        marked.clone().into_bytes(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        windows_1252,
    ] {
        let path = folder.path().join("saved.toml");
        fs::write(&path, bytes).unwrap();
        assert_eq!(play(&Scenario::load(&path).unwrap()), clean);
    }
}

#[test]
fn a_fault_in_a_named_file_names_both_files() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.toml");
    fs::copy(fixture("format1.toml"), &path).unwrap();
    fs::write(
        folder.path().join("format1-weather.csv"),
        "tick,x,y,capacity\n0,0,0,1.5\n",
    )
    .unwrap();

    let error = Scenario::load(&path).unwrap_err();
    assert_eq!(
        (error.file(), error.key()),
        (Some(&*path), Some("weather.file"))
    );
    let message = error.to_string();
    assert!(
        message.contains("format1-weather.csv") && message.contains("1.5"),
        "{message}"
    );
}

#[test]
fn a_loaded_scenario_no_longer_needs_its_files() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["format1.toml", "format1-weather.csv"] {
        fs::copy(fixture(name), folder.path().join(name)).unwrap();
    }
    let scenario = Scenario::load(folder.path().join("format1.toml")).unwrap();
    folder.close().unwrap();
    assert_eq!(
        play(&scenario).weather,
        saved_run("format1-run.json").weather
    );
}
