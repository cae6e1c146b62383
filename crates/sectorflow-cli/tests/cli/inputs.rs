//! Real data as it is downloaded, and the summary's account of it.

use std::fs;

use crate::{Folder, Outcome, assert_mentions};

const AIRSPACE: &str = r#"
[airspace]
kind = "h3"
resolution = 2
bounds = { south = 36, north = 54, west = -8, east = 12 }
start = 2024-05-01T00:00:00Z
tick_minutes = 20
capacity = 5
"#;
const SCHEDULE: &str = "[schedule]\nfile = 'flights.csv'\nairports = ['airports.csv']\n";
const RADAR: &str = "[weather]\nkind = 'radar'\nclosed_at = 20\nspacing = 1\n";

/// A folder with a flight from Frankfurt at 08:00, a cancelled one at 09:00, and this scenario.
fn folder(scenario: &str) -> Folder {
    let folder = Folder::new();
    folder
        .write("s.toml", scenario)
        .write("airports.csv", "iata,lat,lon,tz\nFRA,50.03,8.56,Europe/Berlin\nMAD,40.47,-3.56,Europe/Madrid")
        .write("flights.csv", "FL_DATE,ORIGIN,DEST,CRS_DEP_TIME,CANCELLED\n2024-05-01,FRA,MAD,800,0\n2024-05-01,FRA,MAD,900,1");
    folder
}

fn departures(folder: &Folder) -> Vec<u64> {
    let run = folder.json("run.json");
    let flights = run["flights"].as_array().unwrap().iter();
    flights
        .map(|flight| flight["departure"].as_u64().unwrap())
        .collect()
}

#[test]
fn the_summary_says_how_a_schedule_was_read() {
    for (keys, ticks, phrases) in [
        (
            "",
            &[18, 21][..],
            [
                "BTS on-time layout, 2 rows: 2 used",
                "local to each airport",
                "1 cancelled flight",
            ],
        ),
        (
            "time_zone = 'UTC'\ncancelled = 'skip'",
            &[24],
            ["1 used, 1 skipped", "as UTC", "line 3: cancelled"],
        ),
        (
            "taxi_minutes = 1\nuntil = 2024-05-01T07:00:00Z",
            &[19],
            ["1 skipped", "CRS_DEP_TIME", "2 airports"],
        ),
    ] {
        let folder = folder(&format!("{AIRSPACE}{SCHEDULE}{keys}"));
        assert_mentions(&folder.succeed("run s.toml --json run.json"), &phrases);
        assert_eq!(departures(&folder), ticks);
    }
}

#[test]
fn a_run_that_max_ticks_cuts_short_names_it() {
    let summary =
        |ticks| folder(&format!("max_ticks = {ticks}{AIRSPACE}{SCHEDULE}")).succeed("run s.toml");
    assert_mentions(&summary(20), &["max_ticks = 20", "due out at tick 21"]);
    assert_mentions(&summary(23), &["max_ticks = 23"]);
    assert!(!summary(40).contains("max_ticks"));
}

#[test]
fn a_schedule_of_which_no_row_flies_is_refused() {
    let folder = folder(&format!("{AIRSPACE}{SCHEDULE}"));
    folder.write("airports.csv", "code,lat,lon\nEDDF,50.03,8.56");
    assert_mentions(
        &folder.fail(2, "run s.toml"),
        &["flights.csv, line 2", "unknown airport FRA"],
    );
    folder.write("flights.csv", "origin,destination,departure");
    assert_mentions(&folder.fail(2, "run s.toml"), &["flights.csv", "no rows"]);
}

#[test]
fn radar_that_misses_the_run_or_ends_early_is_remarked_on() {
    for (day, phrases) in [
        (
            "2025-05-01",
            ["no frame falls within the run", "clear throughout"],
        ),
        (
            "2023-05-01",
            ["no frame falls within the run", "holds from tick 0"],
        ),
        (
            "2024-05-01",
            ["1 frame falls within the run", "holds from tick 3"],
        ),
    ] {
        let folder = folder(&format!("{AIRSPACE}{SCHEDULE}{RADAR}file = 'rain.csv'"));
        folder.write(
            "rain.csv",
            format!("time,lat,lon,value\n{day} 01:00,52,-5,30"),
        );
        assert_mentions(&folder.succeed("run s.toml"), &phrases);
        assert_mentions(
            &Outcome::of(&mut folder.command("peak s.toml")).stderr,
            &phrases,
        );
    }
}

#[test]
fn radar_comes_from_lists_and_patterns_of_csv_and_grib2() {
    let grib = fs::read(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/fixtures/rain.grib2"
    ))
    .unwrap();
    let with = |files: &str| {
        let folder = folder(&format!("{AIRSPACE}{SCHEDULE}{RADAR}file = {files}"));
        fs::create_dir(folder.path("[rain]")).unwrap();
        folder.write(
            "[rain]/a.csv",
            "time,lat,lon,value\n2024-05-01 01:00,52,-5,30",
        );
        folder.write(
            "[rain]/b.csv",
            "time,lat,lon,value\n2024-05-01 02:00,52,-5,0",
        );
        folder.write("rain.grib2", &grib);
        folder
    };
    let folder = with("['[rain]/*.csv', 'rain.grib2']");
    assert_mentions(
        &folder.succeed("run s.toml --json run.json"),
        &["3 files: 3 frames", "GRIB2", "CSV"],
    );
    let weather = &folder.json("run.json")["weather"];
    assert_eq!(
        [0, 3, 6].map(|tick| weather[tick].as_array().unwrap().len()),
        [7, 1, 0]
    );
    assert_mentions(
        &folder.fail(2, "run s.toml --json [rain]/b.csv"),
        &["is an input"],
    );
    assert_mentions(
        &with("'*.grb'").fail(2, "run s.toml"),
        &["weather.file", "matches"],
    );

    folder.write("s.toml", folder.read("s.toml").replace("spacing = 1", ""));
    assert_mentions(&folder.fail(2, "run s.toml"), &["weather.spacing", "a.csv"]);
}

#[test]
fn a_network_on_the_globe_takes_sectors_radar_and_a_schedule() {
    let folder = folder(&format!(
        r#"
        [airspace]
        kind = "network"
        nodes = [{{ id = "N", lat = 50, lon = 8 }}, {{ id = "M", lat = 45, lon = 2 }}, {{ id = "S", lat = 41, lon = -3 }}]
        edges = [{{ from = "N", to = "M" }}, {{ from = "M", to = "S" }}]
        start = 2024-05-01T00:00:00Z
        tick_minutes = 20
        sectors = [{{ file = "box.json", ceiling = 245 }}, {{ file = "box.json", name = "upper", floor = "from" }}]
        {SCHEDULE}{RADAR}file = 'rain.csv'"#
    ));
    let outline = r#"{ "type": "Feature", "properties": { "name": "LOW", "upper": "HIGH", "from": 245 },
        "geometry": { "type": "Polygon", "coordinates": [[[0, 44], [4, 44], [4, 46], [0, 46]]] } }"#;
    folder.write("box.json", outline);
    folder.write(
        "rain.csv",
        "time,lat,lon,value\n2024-05-01,45.2,2.2,30\n2024-05-01 01:00,45.2,2.2,0",
    );
    assert_mentions(
        &folder.succeed("run s.toml --json run.json"),
        &["the farthest, MAD, is 75 km"],
    );
    let run = folder.json("run.json");
    assert_eq!(
        (
            &run["flights"][0]["origin"],
            &run["flights"][0]["destination"]
        ),
        (&"N".into(), &"S".into())
    );
    assert_eq!(run["weather"][0][0][0], "M");
    assert_eq!(
        [0, 1].map(|index| run["sectors"][index]["cells"][0].as_str()),
        [Some("M"); 2]
    );

    folder.write(
        "s.toml",
        folder
            .read("s.toml")
            .replace("ceiling = 245", "ceiling = 245, floor = 300"),
    );
    assert_mentions(
        &folder.fail(2, "run s.toml"),
        &["airspace.sectors.floor", "below the ceiling"],
    );
}
