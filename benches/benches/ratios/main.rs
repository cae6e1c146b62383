//! Prints `NAME RATIO` for each row: a baseline's time over ours. The times
//! behind each ratio go to standard error.
//!
//! `cargo bench -p sectorflow-benches --bench ratios [-- NAME...]`

mod engine;
mod paper;
mod us_day;

use std::env;
use std::process::ExitCode;

use sectorflow_benches::Result;

type Row = (&'static str, fn() -> Result<f64>);

const ROWS: &[Row] = &[
    ("first_plan", engine::first_plan),
    ("replan", engine::replan),
    ("churn", paper::churn),
    ("table1", paper::table1),
    ("table1_astar", paper::table1_astar),
    ("us_day", us_day::us_day),
];

fn main() -> ExitCode {
    // Cargo adds flags of its own, such as `--bench`.
    let names: Vec<_> = env::args()
        .skip(1)
        .filter(|arg| !arg.starts_with('-'))
        .collect();
    let known: Vec<_> = ROWS.iter().map(|row| row.0).collect();
    if let Some(unknown) = names.iter().find(|name| !known.contains(&name.as_str())) {
        eprintln!(
            "there is no row `{unknown}`; the rows are {}",
            known.join(", ")
        );
        return ExitCode::from(2);
    }
    let mut status = ExitCode::SUCCESS;
    for (name, measure) in ROWS {
        if names.is_empty() || names.iter().any(|wanted| wanted == name) {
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
