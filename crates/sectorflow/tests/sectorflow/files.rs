//! Scenarios on disk, and the files of format 1 that every later release must open.

use std::fs;
use std::path::{Path, PathBuf};

use sectorflow::formats::Text;
use sectorflow::formats::run::{Cell, Run, Status};
use sectorflow::scenario::Scenario;

use crate::builtins::play;

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/fixtures")
        .join(name)
}

fn saved_run() -> Run {
    Run::parse(&Text::read(fixture("format1-run.json")).unwrap()).unwrap()
}

#[test]
fn a_format_1_run_opens() {
    let run = saved_run();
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

/// Routes may improve from release to release; what the scenario asks for may not change.
#[test]
fn a_format_1_scenario_means_what_it_did() {
    let (run, saved) = (
        play(&Scenario::load(fixture("format1.toml")).unwrap()),
        saved_run(),
    );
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
    assert_eq!(asked(&run), asked(&saved));
    assert_eq!(
        (&run.airspace, run.capacity, run.field, run.seed),
        (&saved.airspace, saved.capacity, saved.field, saved.seed)
    );
    assert_eq!(
        (run.policy, run.priority_rule, run.weather),
        (saved.policy, saved.priority_rule, saved.weather)
    );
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
    assert_eq!(play(&scenario).weather, saved_run().weather);
}
