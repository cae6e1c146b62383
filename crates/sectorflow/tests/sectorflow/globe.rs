//! Scenarios on the globe: H3 cells, sectors, radar and schedules.

use std::path::PathBuf;
use std::{env, fs};

use sectorflow::formats::run::{Cell, Flight, Run};
use sectorflow::scenario::{Builtin, Error, PolicyKind, Scenario};

use crate::builtins::play;

const AIRSPACE: &str = r#"
[airspace]
kind = "h3"
resolution = 3
bounds = { south = 55, north = 64, west = 2, east = 21 }
start = 2024-05-01T08:00:00+02:00
tick_minutes = 8
capacity = 20
sectors = { file = "sectors.json", capacity = "limit" }
"#;
const RADAR: &str = r#"
[weather]
kind = "radar"
file = "radar.csv"
spacing = 0.25
first_frame = "2020-01-01T00:00:00Z"
reduced_at = 10
closed_at = 20
"#;
const SCHEDULE: &str = r#"
[schedule]
file = "flights.csv"
airports = "airports.csv"
columns = { origin = "Fra", destination = "Til" }
date_order = "day-first"
"#;
const SECTORS: &str = r#"{ "type": "FeatureCollection", "features": [
  { "type": "Feature", "properties": { "name": "Sør", "limit": 15 },
    "geometry": { "type": "Polygon", "coordinates": [[[8, 58], [13, 58], [13, 62], [8, 62], [8, 58]]] } },
  { "type": "Feature", "properties": { "name": "Elsewhere" }, "geometry": null }
] }"#;

/// Six flights from each of Oslo and Bergen to Stockholm, all at 08:10, and one that cannot fly.
fn load(toml: &str) -> Result<Scenario, Error> {
    let rows = "01/05/2024;0810;OSL;ARN\n01/05/2024;0810;BGO;ARN\n".repeat(6);
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [
        ("scenario.toml", toml),
        ("sectors.json", SECTORS),
        ("radar.csv", "time,lat,lon,value\n2020-01-01T00:09Z,57,5,25"),
        (
            "flights.csv",
            &format!("date;departure;Fra;Til\n{rows}01/05/2024;0810;OSL;LHR"),
        ),
        (
            "airports.csv",
            "iata,lat,lon,tz\nOSL,60.2,11.1,Europe/Oslo\nBGO,60.3,5.2,Europe/Oslo\nARN,59.7,17.9,Europe/Stockholm",
        ),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    Scenario::load(folder.path().join("scenario.toml"))
}

#[test]
fn the_record_has_the_clock_airports_sectors_radar_and_skipped_rows() {
    let run = play(
        &load(&format!(
            "{AIRSPACE}{RADAR}{SCHEDULE}slack_minutes = 20\ndeadline_factor = 1.5"
        ))
        .unwrap(),
    );
    run.check().unwrap();
    assert_eq!((run.summary.flights, run.summary.arrived), (12, 12));
    assert_eq!(run.time(1), "2024-05-01T06:08Z".parse().ok());

    let flight = &run.flights[1];
    assert_eq!((&*flight.id, flight.departure), ("BGO-ARN", 2));
    assert_eq!(
        (
            flight.origin_airport.as_deref(),
            flight.destination_airport.as_deref()
        ),
        (Some("BGO"), Some("ARN"))
    );
    assert_eq!(flight.deadline, flight.least.map(|least| 1.5 * least + 2.5));

    assert_eq!(
        (&*run.sectors[0].name, run.sectors[0].capacity),
        ("Sør", 15)
    );
    assert_eq!(run.empty_sectors, ["Elsewhere"]);
    assert_eq!(
        [1, 2, 5].map(|tick| run.weather[tick].cells().len()),
        [0, 1, 1]
    );
    assert_eq!(
        (run.skipped[0].line, &*run.skipped[0].reason),
        (14, "unknown airport LHR")
    );
}

/// The most flights whose `tick` falls within any hour, which is 7.5 ticks.
fn busiest_hour(run: &Run, tick: impl Fn(&Flight) -> Option<u32>) -> usize {
    let ticks: Vec<_> = run.flights.iter().filter_map(tick).collect();
    let within_an_hour_of = |&first: &u32| {
        ticks
            .iter()
            .filter(|tick| (first..first + 8).contains(tick))
            .count()
    };
    ticks.iter().map(within_an_hour_of).max().unwrap()
}

#[test]
fn airports_keep_their_hourly_rates() {
    let departures = |run: &Run, code| {
        busiest_hour(run, |flight| {
            flight
                .takeoff
                .filter(|_| flight.origin_airport.as_deref() == Some(code))
        })
    };
    for policy in [PolicyKind::Reserve, PolicyKind::Ground] {
        let with = |rates: &str| {
            play(
                &load(&format!("{AIRSPACE}{SCHEDULE}{rates}"))
                    .unwrap()
                    .with_policy(policy),
            )
        };
        let run = with("departures_per_hour = 2\nlimits.bgo.departures_per_hour = 3");
        assert_eq!(
            (
                departures(&run, "OSL"),
                departures(&run, "BGO"),
                run.summary.arrived
            ),
            (2, 3, 12)
        );
        let run = with("limits.ARN.arrivals_per_hour = 5");
        assert_eq!(
            (busiest_hour(&run, Flight::arrival), run.summary.arrived),
            (5, 12)
        );
        assert_eq!(departures(&with(""), "OSL"), 6);
    }
}

#[test]
fn a_cell_is_an_index_or_a_place() {
    let scenario: Scenario = r#"
        airspace = { kind = "h3", resolution = 4, bounds = { south = 40, north = 42, west = -100, east = -98 } }
        flight = [{ id = "a", origin = "8426181ffffffff", destination = { lat = 41, lon = -99 } }]
    "#
    .parse()
    .unwrap();
    let flight = &scenario.flights()[0];
    assert_eq!(
        scenario.cell_name(flight.destination()),
        Cell::H3(0x8426181ffffffff)
    );
    assert_eq!(flight.origin(), flight.destination());
}

#[test]
fn faults_are_blamed_on_their_key() {
    let whole = format!("{AIRSPACE}{RADAR}{SCHEDULE}");
    let flight = "[[flight]]\nid = 'a'\norigin = { lat = 60, lon = 11 }\ndestination = { lat = 60, lon = 6 }\n[weather]";
    for (from, to, key, words) in [
        (
            "resolution = 3",
            "resolution = 13",
            "airspace.resolution",
            "16777216",
        ),
        ("south = 55", "south = 65", "airspace.bounds", "south"),
        ("+02:00", "", "airspace.start", "offset"),
        ("tick_minutes = 8", "", "weather.kind", "tick_minutes"),
        ("start =", "# ", "schedule", "airspace.start"),
        (
            "reduced_at = 10",
            "reduced_at = 30",
            "weather.reduced_at",
            "closed_at",
        ),
        ("radar.csv", "absent.csv", "weather.file", "absent.csv"),
        ("date_order =", "# ", "schedule.file", "flights.csv, line 2"),
        ("origin =", "source =", "schedule.columns.source", "origin"),
        (
            "columns",
            "limits.XXX.arrivals_per_hour = 1\ncolumns",
            "schedule.limits.XXX",
            "airports file",
        ),
        ("[weather]", flight, "schedule", "[[flight]]"),
        (
            AIRSPACE,
            "airspace = { kind = 'hex', width = 2, height = 2 }",
            "weather.kind",
            "h3",
        ),
    ] {
        let error = load(&whole.replace(from, to)).unwrap_err();
        assert_eq!(error.key(), Some(key), "{error}");
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn the_built_in_globe_flies_through_weather() {
    let run = play(&Builtin::named("globe").unwrap().scenario().unwrap());
    assert_eq!((run.summary.arrived, run.summary.overloads), (40, 0));
    assert!(run.weather.iter().all(|frame| !frame.cells().is_empty()));
}

#[test]
#[ignore = "needs SECTORFLOW_DATA"]
fn every_row_of_the_us_day_flies_or_is_skipped() {
    let data = PathBuf::from(env::var_os("SECTORFLOW_DATA").expect("SECTORFLOW_DATA is set"));
    let run = play(&Scenario::load(data.join("../scenarios/us-day.toml")).unwrap());
    assert_eq!(
        (run.summary.flights, run.summary.arrived, run.skipped.len()),
        (20_029, 20_029, 679)
    );
    assert_eq!(run.summary.overloads, 0);
}
