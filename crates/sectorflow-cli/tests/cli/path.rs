use std::path::PathBuf;
use std::{env, fs};

use crate::{Folder, Outcome, assert_mentions};

const MAP: &str = "type octile\nheight 2\nwidth 8\nmap\n.T@OW.@.\n.GS...@.\n";

fn pairs(rows: &[&str]) -> String {
    let rows = rows
        .iter()
        .map(|row| format!("\n0 m.map 8 2 {row} 0").replace(' ', "\t"));
    "version 1".to_owned() + &rows.collect::<String>()
}

#[test]
fn each_pair_gets_its_length_or_inf() {
    let folder = Folder::new();
    folder
        .write("m.map", MAP)
        .write("m.scen", pairs(&["0 0 5 0", "0 0 7 0", "5 0 5 0"]));
    assert_eq!(
        folder.succeed("path m.map m.scen"),
        "7.00000000\ninf\n0.00000000\n"
    );
}

#[test]
fn a_pair_on_a_tree_or_off_the_map_is_refused_by_its_line() {
    for row in ["1 0 5 0", "0 5 5 0"] {
        let folder = Folder::new();
        folder
            .write("m.map", MAP)
            .write("m.scen", pairs(&["0 0 5 0", row]));
        assert_mentions(&folder.fail(2, "path m.map m.scen"), &["m.scen", "line 3"]);
    }
}

#[test]
#[ignore = "needs SECTORFLOW_DATA"]
fn every_benchmark_pair_gets_its_published_length() {
    let grids =
        PathBuf::from(env::var_os("SECTORFLOW_DATA").expect("SECTORFLOW_DATA is set")).join("grid");
    let files = fs::read_dir(grids)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let scenarios: Vec<_> = files
        .filter(|path| path.extension().is_some_and(|end| end == "scen"))
        .collect();
    assert!(!scenarios.is_empty());

    for scenario in scenarios {
        let outcome = Outcome::of(
            Folder::new()
                .command("path")
                .arg(scenario.with_extension(""))
                .arg(&scenario),
        );
        let text = fs::read_to_string(&scenario).unwrap();
        let published: Vec<_> = text
            .lines()
            .skip(1)
            .filter_map(|row| row.split_whitespace().last())
            .collect();
        assert_eq!(
            outcome.stdout.lines().count(),
            published.len(),
            "{}",
            outcome.stderr
        );
        for (ours, theirs) in outcome.stdout.lines().zip(published) {
            let [ours, theirs] = [ours, theirs].map(|length| length.parse::<f64>().unwrap());
            // Some files give six significant digits.
            assert!(
                (ours - theirs).abs() <= theirs * 1e-5,
                "{}: {ours} for {theirs}",
                scenario.display()
            );
        }
    }
}
