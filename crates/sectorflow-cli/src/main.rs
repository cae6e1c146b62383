//! The `sectorflow` command line: arguments, printing and progress.

mod columns;
mod commands;
mod drawings;
mod failure;
mod inputs;
mod output;
mod progress;
mod report;
mod study;
mod terminal;
mod units;

use std::process::ExitCode;

use clap::Parser;

use crate::commands::Command;
use crate::failure::Failure;

/// Routes many flights through sectors whose capacity changes with the weather.
#[derive(Debug, Parser)]
#[command(
    name = "sectorflow",
    version,
    after_help = "\
Examples:
  sectorflow run                            Fly the default scenario
  sectorflow example figure5 > mine.toml    Start a scenario of your own
  sectorflow run mine.toml --json run.json  Fly it, and save the run

Exit status: 0 if the job ran, 2 for bad input or usage, 1 for any other failure."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

fn main() -> ExitCode {
    let (message, status) = match Cli::parse().command.execute() {
        Ok(()) | Err(Failure::ClosedPipe) => return ExitCode::SUCCESS,
        Err(Failure::BadInput(message)) => (message, 2),
        Err(Failure::Other(message)) => (message, 1),
    };
    terminal::note(format_args!("error: {message}"));
    ExitCode::from(status)
}
