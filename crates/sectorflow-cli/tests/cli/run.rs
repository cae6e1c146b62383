use crate::{Folder, assert_mentions};

#[test]
fn with_no_scenario_the_default_example_runs() {
    let folder = Folder::new();
    folder.succeed("run --policy direct --json built-in.json");
    folder.write("saved.toml", folder.succeed("example default"));
    folder.succeed("run saved.toml --policy direct --json saved.json");
    assert_eq!(folder.json("built-in.json")["summary"]["flights"], 48);
    assert!(folder.read("saved.json") == folder.read("built-in.json"));
}

#[test]
fn every_listed_example_brings_its_flights_home_when_saved_on_its_own() {
    let list = Folder::new().succeed("example");
    assert_mentions(&list, &["default", "figure2", "example1", "figure5"]);
    for name in list
        .lines()
        .filter_map(|line| line.split_whitespace().next())
    {
        let folder = Folder::new();
        folder.write("saved.toml", folder.succeed(&format!("example {name}")));
        folder.succeed("run saved.toml --json run.json");
        let summary = &folder.json("run.json")["summary"];
        assert!(summary["flights"].as_u64() > Some(0), "{name}");
        assert_eq!(summary["arrived"], summary["flights"], "{name}");
    }
}

#[test]
fn flags_override_the_scenario() {
    let folder = Folder::new();
    folder.write("s.toml", folder.succeed("example figure5"));
    folder.succeed("run s.toml --json plain.json");
    folder.succeed("run s.toml --policy ground --priority order --seed 9 --json flags.json");
    let (plain, flags) = (folder.json("plain.json"), folder.json("flags.json"));
    assert_eq!(
        [&plain["policy"], &plain["priority_rule"]],
        ["paper", "slack"]
    );
    assert_eq!(
        [&flags["policy"], &flags["priority_rule"]],
        ["ground", "order"]
    );
    assert_ne!(plain["weather"][0], flags["weather"][0]);
}

#[test]
fn flights_that_do_not_arrive_say_why_and_the_job_still_succeeds() {
    let scenario = r#"
        airspace = { kind = "square", width = 5, height = 1, no_fly = [[3, 0]] }
        weather = { kind = "static", blocked = [[2, 0]] }
        flight = [
            { id = "walled", origin = [0, 0], destination = [4, 0] },
            { id = "stormbound\u001b[2J", origin = [2, 0], destination = [0, 0] },
        ]"#;
    let summary = Folder::new()
        .write("s.toml", scenario)
        .succeed("run s.toml");
    assert_mentions(
        &summary,
        &[
            "0 arrived",
            "no route exists\n  walled",
            "weather closes its origin\n  stormbound\\u{1b}[2J",
        ],
    );
}

#[test]
fn with_a_clock_the_summary_speaks_of_minutes_utc_and_airports() {
    let scenario = "
        [airspace]
        kind = 'h3'
        resolution = 3
        bounds = { south = 45, north = 54, west = -3, east = 11 }
        start = 2030-06-01T06:00:00Z
        tick_minutes = 10
        [schedule]
        file = 'flights.csv'
        airports = 'airports.csv'";
    let airports = "iata,lat,lon,tz\nZRH,47.5,8.5,Europe/Zurich\nLHR,51.5,-0.5,Europe/London";
    let flights = "id,origin,destination,departure
first,ZRH,LHR,2030-06-01T06:30:00Z
second,ZRH,LHR,2030-06-01T06:30:00Z
lost,ZRH,XXX,2030-06-01T06:30:00Z";
    let folder = Folder::new();
    folder
        .write("s.toml", scenario)
        .write("airports.csv", airports)
        .write("flights.csv", flights);

    // A cell holds one flight, so the second leaves a tick late.
    assert_mentions(
        &folder.succeed("run s.toml --policy ground"),
        &[
            "1 row of the schedule",
            "mean 5.0 min",
            "2 in the hour from 2030-06-01",
            "second  10.0 min, ZRH to LHR, due out at 2030-06-01 06:30 UTC",
        ],
    );
}

#[test]
fn a_bad_scenario_exits_with_2_and_names_file_line_and_key() {
    let folder = Folder::new();
    assert_mentions(&folder.fail(2, "run absent.toml"), &["absent.toml"]);
    folder.write("s.toml", "format = 1\n\"se\\u001bed\" = 1\n");
    assert_mentions(
        &folder.fail(2, "run s.toml"),
        &["s.toml, line 2: se\\u{1b}ed", "expected", "seed"],
    );
}

#[cfg(target_os = "linux")]
#[test]
fn the_limits_are_refused_in_little_memory() {
    let folder = Folder::new();
    let airspace = "[airspace]\nkind = 'hex'\nwidth = 9\nheight = 9\n";
    for (scenario, limit) in [
        (airspace.replace('9', "100000"), "16777216"),
        (format!("max_ticks = 4000000000\n{airspace}"), "1000000"),
        (
            airspace.to_owned() + &"[[flight]]\n".repeat(2_000_001),
            "2000000",
        ),
    ] {
        folder.write("s.toml", scenario);
        let mut capped = std::process::Command::new("sh");
        capped.args([
            "-c",
            r#"ulimit -v 300000 && exec "$0" run "$1""#,
            env!("CARGO_BIN_EXE_sectorflow"),
        ]);
        let outcome = crate::Outcome::of(capped.arg(folder.path("s.toml")));
        assert_eq!(outcome.status, Some(2), "{outcome:?}");
        assert_mentions(&outcome.stderr, &[limit]);
    }
}
