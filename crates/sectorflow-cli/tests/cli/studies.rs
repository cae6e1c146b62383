//! The commands `ensemble`, `peak` and `fit`.

use serde_json::{Value, json};

use crate::{Folder, Outcome, assert_mentions};

const FRONT: &str = r#"
airspace = { kind = "hex", width = 8, height = 8 }
weather = { kind = "influence", stay = 0.3, wind = [3, 0], matrix = [[0.9, 0.1], [0.02, 0.98]], initial = 0.2 }
flight = [
    { id = "A", origin = [0, 1], destination = [7, 6] },
    { id = "B", origin = [7, 1], destination = [0, 6] },
]
"#;

/// Three flights along one corridor, with no time to spare.
const CORRIDOR: &str = r#"
airspace = { kind = "square", width = 4, height = 1 }
flight = [
    { id = "A", origin = [0, 0], destination = [3, 0], deadline = 3 },
    { id = "B", origin = [0, 0], destination = [3, 0], deadline = 3 },
    { id = "C", origin = [0, 0], destination = [3, 0], deadline = 3 },
]
"#;

const RECORDED: &str = "[weather]\nkind = \"recorded\"\nfile = \"weather.csv\"\n";

fn runs(report: &Value) -> Vec<Value> {
    report["runs"].as_array().unwrap().clone()
}

/// The corridor, with a row `tick,x,y,capacity` of recorded weather for each of `rows`.
fn corridor_under(rows: &[&str]) -> Folder {
    let folder = Folder::new();
    folder.write("s.toml", format!("{CORRIDOR}{RECORDED}"));
    folder.write(
        "weather.csv",
        format!("tick,x,y,capacity\n{}\n", rows.join("\n")),
    );
    folder
}

#[test]
fn an_ensemble_is_the_same_in_parts_on_any_threads_and_as_single_runs() {
    let folder = Folder::new();
    folder.write("s.toml", FRONT);
    let ensemble = |seeds: &str, threads: &str| {
        let line = format!(
            "ensemble s.toml --seeds {seeds} --policy direct --policy reserve --json e.json"
        );
        let outcome = Outcome::of(folder.command(&line).env("RAYON_NUM_THREADS", threads));
        assert_eq!(outcome.status, Some(0), "{}", outcome.stderr);
        folder.json("e.json")
    };
    let whole = ensemble("3..9", "4");
    assert_eq!(whole, ensemble("3..9", "1"));
    assert_eq!(
        runs(&whole),
        [runs(&ensemble("3..4", "2")), runs(&ensemble("4..9", "2"))].concat()
    );

    folder.succeed("run s.toml --seed 5 --policy reserve --json r.json");
    let single =
        json!({ "seed": 5, "policy": "reserve", "summary": folder.json("r.json")["summary"] });
    assert_eq!(whole["runs"][5], single);
}

#[test]
fn an_ensemble_compares_policies_seed_by_seed() {
    let folder = Folder::new();
    folder.write("s.toml", FRONT);
    let printed = folder.succeed(
        "ensemble s.toml --seeds 0..2 --policy direct --policy reserve --policy direct --json e.json --svg e.svg",
    );
    let report = folder.json("e.json");
    let delays = runs(&report)
        .into_iter()
        .map(|run| run["summary"]["mean_delay"].as_f64().unwrap());
    let [direct0, reserve0, direct1, reserve1] = delays.collect::<Vec<_>>().try_into().unwrap();
    let (first, second) = (reserve0 - direct0, reserve1 - direct1);
    assert_ne!(first, second);

    // For two values, the 95% interval reaches 12.706 times half their distance.
    let (mean, margin) = (
        first.midpoint(second),
        12.7062 * (first - second).abs() / 2.0,
    );
    let found = &report["differences"]["reserve"]["mean_delay"];
    assert!((found["mean"].as_f64().unwrap() - mean).abs() < 1e-9);
    assert!((found["margin"].as_f64().unwrap() - margin).abs() < 1e-3);
    assert_mentions(
        &printed,
        &[
            "Difference from direct",
            &format!("{mean:+.2} ± {margin:.2}"),
        ],
    );
    assert_mentions(&folder.read("e.svg"), &["<svg", "reserve", "Exposure"]);
}

#[test]
fn one_seed_runs_the_scenarios_policy_and_has_no_interval() {
    let folder = Folder::new();
    folder.write("s.toml", format!("{FRONT}coordinator.policy = \"ground\""));
    let printed = folder.succeed("ensemble s.toml --seeds 7..8 --json e.json --svg e.svg");
    assert!(!printed.contains('±'), "{printed}");
    assert_eq!(
        folder.json("e.json")["means"]["ground"]["arrived"],
        json!({ "mean": 2.0, "margin": null })
    );
}

#[test]
fn an_ensemble_says_when_nothing_varies_and_has_the_units_of_a_run() {
    let folder = Folder::new();
    let flight = |id| format!("{{ id = '{id}', origin = 'A', destination = 'B' }}");
    let airspace = "kind = 'network', tick_minutes = 5, edges = [{ from = 'A', to = 'B' }], \
        nodes = [{ id = 'A', x = 0, y = 0 }, { id = 'B', x = 1, y = 0 }]";
    folder.write(
        "s.toml",
        format!(
            "airspace = {{ {airspace} }}\nflight = [{}, {}]",
            flight(1),
            flight(2)
        ),
    );
    assert_mentions(&folder.succeed("run s.toml"), &["mean 2.5 min", "A to B"]);
    let printed = folder.succeed("ensemble s.toml --seeds 0..9 --json e.json");
    assert_mentions(&printed, &["varies with the seed", "in minutes", "2.50"]);
    assert!(!printed.contains('±'), "{printed}");
    assert_eq!(folder.json("e.json")["varies_with_seed"], false);
}

#[test]
fn the_bound_of_a_queue_is_met_by_optimize_and_has_no_gap_for_direct() {
    let folder = Folder::new();
    folder.write("s.toml", format!("{CORRIDOR}coordinator.effort = 0.5"));
    assert_mentions(
        &folder.succeed("bound s.toml --json b.json"),
        &["3 ticks of total delay", "Dearest sectors"],
    );
    let bound = folder.json("b.json");
    assert_eq!(bound["lower_bound"], 3.0);

    assert_mentions(
        &folder.succeed("run s.toml --policy optimize --bound --json r.json"),
        &["0.0% of this plan's 3.00"],
    );
    let run = folder.json("r.json");
    assert_eq!(
        (&run["summary"]["gap"], &run["prices"]),
        (&json!(0.0), &bound["prices"])
    );
    folder.succeed("draw r.json --csv r.csv");
    assert!(
        !folder
            .succeed("run s.toml --policy direct --bound")
            .contains("Gap")
    );
    assert_mentions(
        &folder.succeed("peak s.toml --policy optimize"),
        &["Least peak: 3"],
    );
}

#[test]
fn the_bound_is_null_where_no_plan_exists() {
    let folder = corridor_under(&["0,3,0,0"]);
    assert_mentions(
        &folder.succeed("run s.toml --bound --json r.json"),
        &["no plan lands"],
    );
    assert_eq!(
        folder.json("r.json")["summary"].get("lower_bound"),
        Some(&Value::Null)
    );
}

#[test]
fn bad_seeds_are_refused() {
    let folder = Folder::new();
    folder.write("s.toml", FRONT);
    for (seeds, cause) in [
        ("5..5", "no seed"),
        ("9..2", "no seed"),
        ("0..18446744073709551615", "at most 1000000"),
        ("10", "as in 0..100"),
        ("0..=9", "as in 0..100"),
    ] {
        let message = folder.fail(2, &format!("ensemble s.toml --seeds {seeds}"));
        assert_mentions(&message, &["--seeds", cause]);
    }
}

#[test]
fn peak_runs_reserve_at_every_capacity() {
    let folder = Folder::new();
    folder.write(
        "s.toml",
        format!("{CORRIDOR}coordinator.policy = \"direct\""),
    );
    let printed = folder.succeed("peak s.toml --json p.json --svg p.svg");
    let report = folder.json("p.json");
    let row = |run: &Value| json!([run["capacity"], run["summary"]["on_time"]]);
    let rows: Value = runs(&report).iter().map(row).collect();
    assert_eq!(rows, json!([[1, 1], [2, 2], [3, 3]]));
    assert_eq!(report["least_peak"], 3);
    assert_mentions(&printed, &["Least peak: 3", "no limit"]);
    assert_mentions(&folder.read("p.svg"), &["<svg", "least peak"]);
}

#[test]
fn peak_goes_as_high_as_reduced_capacity_needs() {
    for (share, least) in [("0.5", 6), ("0.0001220703125", 3 * 8192)] {
        let folder = corridor_under(&[&format!("0,1,0,{share}")]);
        folder.succeed("peak s.toml --json p.json");
        assert_eq!(folder.json("p.json")["least_peak"], least);
    }
}

#[test]
fn peak_keeps_within_its_bounds() {
    let folder = Folder::new();
    folder.write("s.toml", CORRIDOR);
    let printed = folder.succeed("peak s.toml --min 2 --max 2 --json p.json --svg p.svg");
    let report = folder.json("p.json");
    assert_eq!(
        (runs(&report).len(), &report["least_peak"]),
        (1, &Value::Null)
    );
    assert_mentions(&printed, &["No capacity tried"]);
    assert_mentions(
        &folder.fail(2, "peak s.toml --min 3 --max 2"),
        &["from 3 to 2"],
    );
}

#[test]
fn with_no_flights_the_least_peak_is_one() {
    let folder = Folder::new();
    folder.write(
        "s.toml",
        r#"airspace = { kind = "hex", width = 2, height = 2 }"#,
    );
    assert_mentions(&folder.succeed("peak s.toml"), &["Least peak: 1"]);
}

#[test]
fn the_fitted_table_works_as_weather_and_as_a_forecast() {
    let folder = corridor_under(&["0,0,0,0", "4,1,0,0", "8,2,0,0", "12,3,0,0", "16,3,0,1"]);
    let table = folder.succeed("fit s.toml --json f.json");
    let fit = folder.json("f.json");
    assert_mentions(&table, &["every = 4\n", "initial = 0.20000000\n"]);
    assert!(fit["weather"]["wind"][0].as_f64().unwrap() > 1.0);
    assert_eq!(fit["brier"]["persistence"], 3.0 / 8.0);
    assert!(fit["brier"]["model"].as_f64().unwrap() < fit["brier"]["markov"].as_f64().unwrap());

    let forecast = table.replace("[weather]", "[forecast]");
    for weather in [table, format!("{RECORDED}{forecast}")] {
        folder.write("pasted.toml", format!("{CORRIDOR}{weather}"));
        folder.succeed("run pasted.toml --json r.json");
        assert_eq!(folder.json("r.json")["summary"]["arrived"], 3);
    }
}

#[test]
fn fit_remarks_on_frames_at_uneven_times() {
    let folder = corridor_under(&["0,0,0,0", "2,1,0,0", "4,2,0,0", "50,3,0,0"]);
    let outcome = Outcome::of(&mut folder.command("fit s.toml"));
    assert_mentions(&outcome.stdout, &["every = 2\n"]);
    assert_mentions(&outcome.stderr, &["2.00 to 46.00 ticks apart"]);
}

#[test]
fn fit_says_why_it_has_nothing_to_go_on() {
    let few = corridor_under(&["0,0,0,0"]);
    assert_mentions(
        &few.fail(2, "fit s.toml"),
        &["s.toml", "found 1; expected at least 3"],
    );
    let mild = corridor_under(&["0,0,0,0.5", "1,1,0,0.5", "2,2,0,0.5"]);
    assert_mentions(&mild.fail(2, "fit s.toml"), &["no cell is closed"]);
    mild.write("s.toml", FRONT);
    assert_mentions(&mild.fail(2, "fit s.toml"), &["recorded or radar"]);
}

#[test]
#[ignore = "reads SECTORFLOW_DATA"]
fn on_real_radar_the_model_beats_persistence_by_a_fifth_and_the_markov_chain() {
    let data = std::env::var("SECTORFLOW_DATA").unwrap();
    let scenario = std::fs::canonicalize(format!("{data}/../scenarios/us-day.toml")).unwrap();
    let folder = Folder::new();
    let outcome = Outcome::of(folder.command("fit --json f.json").arg(scenario));
    assert_mentions(&outcome.stdout, &["every = 20\n", "72 frames"]);
    let brier = &folder.json("f.json")["brier"];
    let [model, persistence, markov] =
        ["model", "persistence", "markov"].map(|key| brier[key].as_f64().unwrap());
    assert!(model <= 0.8 * persistence && model < markov, "{brier}");
}
