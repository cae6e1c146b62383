use std::path::PathBuf;
use std::{env, fs};

use sectorflow::mapf::{Agent, validate};
use sectorflow::{Grid, Network};
use serde_json::json;

use crate::{Folder, Outcome, assert_mentions};

const COMMAND: &str = "mapf m.map m.scen --json out.json";

/// A corridor with one nook, and an island. Each row is a start and a goal.
fn corridor(rows: &[&str]) -> Folder {
    let rows = rows
        .iter()
        .map(|row| format!("\n0 m.map 5 2 {row} 0").replace(' ', "\t"));
    let folder = Folder::new();
    folder
        .write(
            "m.map",
            "type octile\nheight 2\nwidth 5\nmap\n...@.\n@.@@@\n",
        )
        .write("m.scen", "version 1".to_owned() + &rows.collect::<String>());
    folder
}

#[test]
fn the_json_has_the_paths_of_the_first_agents_to_their_final_arrival() {
    let folder = corridor(&["0 0 2 0", "1 1 1 0", "4 0 4 0", "2 0 0 0"]);
    let printed = folder.succeed(&format!("{COMMAND} --agents 3 --iterations 100"));
    assert_mentions(
        &printed,
        &["4, 1.333 times the lower bound of 3", "First solution"],
    );
    let paths = json!([[[0, 0], [1, 0], [2, 0]], [[1, 1], [1, 1], [1, 0]], [[4, 0]]]);
    assert_eq!(
        folder.json("out.json"),
        json!({"sum_of_costs": 4, "lower_bound": 3, "makespan": 2, "paths": paths})
    );
}

#[test]
fn the_lower_bound_ends_the_search_however_long_it_may_take() {
    let printed = corridor(&["0 0 2 0"]).succeed(&format!("{COMMAND} --agents 1 --seconds 1e18"));
    assert_mentions(&printed, &["2, the lower bound"]);
}

#[test]
fn no_solution_is_status_1_with_the_reason_and_no_file() {
    for (rows, flags, reason) in [
        (&["0 0 2 0", "0 0 1 0"][..], "--agents 2", "lines 2 and 3"),
        (&["0 0 2 0", "1 1 4 0"], "--agents 2", "line 3"),
        (
            &["0 0 2 0", "2 0 0 0", "1 1 1 1"],
            "--agents 3",
            "cannot get past",
        ),
        (&["0 0 2 0"], "--agents 1 --iterations 1", "budget"),
    ] {
        let folder = corridor(rows);
        assert_mentions(&folder.fail(1, &format!("{COMMAND} {flags}")), &[reason]);
        assert!(!folder.path("out.json").exists());
    }
}

#[test]
fn bad_flags_are_status_2() {
    let folder = corridor(&["0 0 2 0"]);
    for (flags, named) in [
        ("--agents 2", "at most 1"),
        ("--agents 0", "--agents"),
        ("--agents 1 --seconds 0", "above 0"),
        ("--agents 1 --seconds -1", "above 0"),
        ("--agents 1 --seconds nan", "above 0"),
        ("--agents 1 --seconds 1 --iterations 5", "--iterations"),
        ("--agents 1 --json m.map", "is an input"),
        ("--agents 1 --json m.scen", "is an input"),
    ] {
        assert_mentions(
            &folder.fail(2, &format!("mapf m.map m.scen {flags}")),
            &[named],
        );
    }
}

/// Each map, how many agents, and the sum of their solo distances.
const BENCHMARK: [(&str, usize, u64); 10] = [
    ("random-32-32-10", 100, 2324),
    ("random-32-32-10", 200, 4388),
    ("random-32-32-10", 400, 8500),
    ("random-32-32-20", 100, 2253),
    ("random-32-32-20", 200, 4429),
    ("random-32-32-20", 400, 8944),
    ("warehouse-10-20-10-2-1", 200, 16_019),
    ("warehouse-10-20-10-2-1", 500, 40_358),
    ("den520d", 500, 84_864),
    ("den520d", 1000, 167_907),
];

/// With `SECTORFLOW_MAPF_SECONDS` and `--nocapture`, this prints the table of the performance page.
#[test]
#[ignore = "needs SECTORFLOW_DATA"]
fn every_benchmark_row_gets_a_valid_solution() {
    let data =
        PathBuf::from(env::var_os("SECTORFLOW_DATA").expect("SECTORFLOW_DATA is set")).join("mapf");
    let budget = env::var("SECTORFLOW_MAPF_SECONDS")
        .map_or("--iterations 3000".to_owned(), |seconds| {
            format!("--seconds {seconds}")
        });
    println!(
        "| Map | Agents | Lower bound | Sum of costs / lower bound | First solution |\n|---|---|---|---|---|"
    );
    for (name, count, lower_bound) in BENCHMARK {
        let files = [".map", "-random-1.scen"].map(|ending| data.join(name.to_owned() + ending));
        let folder = Folder::new();
        let outcome = Outcome::of(
            folder
                .command(&format!("mapf --json out.json --agents {count} {budget}"))
                .args(&files),
        );
        assert_eq!(outcome.status, Some(0), "{name}: {}", outcome.stderr);

        let [map, scenario] = files.map(|file| fs::read_to_string(file).unwrap());
        let saved = folder.json("out.json");
        let cost = validated_cost(
            &map,
            &scenario,
            count,
            serde_json::from_value(saved["paths"].clone()).unwrap(),
        );
        assert_eq!(
            [&saved["sum_of_costs"], &saved["lower_bound"]],
            [cost, lower_bound]
        );
        let first = outcome
            .stdout
            .lines()
            .find_map(|line| line.split_once("after "))
            .unwrap()
            .1;
        println!(
            "| {name} | {count} | {lower_bound} | {:.3} | {first} |",
            cost as f64 / lower_bound as f64
        );
    }
}

/// Reads the files anew, so that a fault in the program's reading cannot hide.
fn validated_cost(map: &str, scenario: &str, count: usize, paths: Vec<Vec<[i32; 2]>>) -> u64 {
    let rows: Vec<_> = map.lines().skip(4).collect();
    let walls = (0..).zip(&rows).flat_map(|(y, row)| {
        row.match_indices(|letter| letter != '.')
            .map(move |(x, _)| [x as i32, y])
    });
    let grid = Grid::square(rows[0].len() as u32, rows.len() as u32)
        .neighbors(4)
        .no_fly(walls)
        .build()
        .unwrap();
    let cell = |at| grid.cell(at).unwrap();
    let agent = |row: &str| {
        let ends: Vec<_> = row
            .split('\t')
            .skip(4)
            .take(4)
            .map(|word| word.parse().unwrap())
            .collect();
        Agent::new(cell([ends[0], ends[1]]), cell([ends[2], ends[3]]))
    };
    let agents: Vec<_> = scenario.lines().skip(1).take(count).map(agent).collect();
    let paths: Vec<Vec<_>> = paths
        .into_iter()
        .map(|path| path.into_iter().map(cell).collect())
        .collect();
    validate(&Network::new(grid).unwrap(), &agents, &paths).unwrap()
}
