//! Prints `NAME RATIO` for each row: a baseline's time over ours. The times
//! behind each ratio go to standard error.
//!
//! `cargo bench -p sectorflow-benches --bench ratios [-- NAME...]`
//!
//! The name `peers` stands for all the rows against the engine's strongest peers.

mod engine;
mod paper;
mod peers;
mod us_day;

use std::env;
use std::process::ExitCode;

use sectorflow_benches::Result;
use sectorflow_benches::engine::{GRID_ROWS, OTHER_ROWS};

type Row = (&'static str, fn() -> Result<f64>);

const ROWS: &[Row] = &[
    ("first_plan", engine::first_plan),
    ("replan", engine::replan),
    ("churn", paper::churn),
    ("table1", paper::table1),
    ("table1_astar", paper::table1_astar),
    ("table1_array_astar", paper::table1_array_astar),
    ("us_day", us_day::us_day),
];

type Measure = Box<dyn Fn() -> Result<f64>>;

/// Each row, with the name of its group.
fn rows() -> Vec<([&'static str; 2], Measure)> {
    let mut rows = Vec::<(_, Measure)>::new();
    for &(name, measure) in ROWS {
        rows.push(([name; 2], Box::new(measure)));
    }
    for row in GRID_ROWS {
        rows.push(([row.0, "peers"], Box::new(move || peers::on_maps(row))));
    }
    for row in OTHER_ROWS {
        rows.push(([row.0, "peers"], Box::new(move || peers::on_own_graph(row))));
    }
    rows
}

fn main() -> ExitCode {
    // Cargo adds flags of its own, such as `--bench`.
    let names: Vec<_> = env::args()
        .skip(1)
        .filter(|arg| !arg.starts_with('-'))
        .collect();
    let rows = rows();
    let known: Vec<_> = rows.iter().map(|row| row.0[0]).chain(["peers"]).collect();
    if let Some(unknown) = names.iter().find(|name| !known.contains(&name.as_str())) {
        eprintln!(
            "there is no row `{unknown}`; the rows are {}",
            known.join(", ")
        );
        return ExitCode::from(2);
    }
    let mut status = ExitCode::SUCCESS;
    for ([name, group], measure) in &rows {
        if names.is_empty() || names.iter().any(|wanted| wanted == name || wanted == group) {
            match measure() {
                Ok(ratio) => println!("{name} {ratio:.2}"),
                Err(error) => {
                    eprintln!("{name}: {error}");
                    status = ExitCode::FAILURE;
                }
            }
        }
    }
    status
}
