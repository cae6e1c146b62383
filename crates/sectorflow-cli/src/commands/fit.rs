use std::io::{self, Write};
use std::path::PathBuf;

use sectorflow::study::Fit;

use crate::failure::Failure;
use crate::output::Targets;
use crate::terminal;

/// Frames may be off the model's pace by this share of a step before the user is told.
const PACE_TOLERANCE: f64 = 0.1;

/// Fit the influence model to a scenario's recorded or radar weather
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  sectorflow fit mine.toml
  sectorflow fit mine.toml --json fit.json

Paste the table as [weather] to simulate such weather, or as [forecast] to plan on it.")]
pub(crate) struct Args {
    /// A scenario file
    scenario: PathBuf,
    /// Save the model and its Brier scores as JSON
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
}

impl Args {
    pub(crate) fn execute(self) -> Result<(), Failure> {
        let mut targets = Targets::default();
        let json = targets.open(self.json.as_deref())?;
        let fit = Fit::of(&targets.load(&self.scenario)?).map_err(|error| {
            Failure::bad_input(format_args!(
                "{}: weather: {error}",
                self.scenario.display()
            ))
        })?;
        if let Some(json) = json {
            json.write(|out| fit.write(out))?;
        }
        let (every, [least, most]) = (f64::from(fit.every()), fit.frame_ticks());
        if (every - least).max(most - every) > PACE_TOLERANCE * every {
            terminal::note(format_args!(
                "note: frames are {least:.2} to {most:.2} ticks apart, and each counts as one step of {every}"
            ));
        }
        terminal::print(|out| print(out, &fit))
    }
}

/// The scores are comments, so that the whole output is TOML.
fn print(out: &mut dyn Write, fit: &Fit) -> io::Result<()> {
    let brier = fit.brier();
    write!(out, "{fit}")?;
    writeln!(
        out,
        "# Fitted to {} frames. Brier scores one step ahead on their second half,",
        fit.frame_count()
    )?;
    writeln!(out, "# after training on the first (lower is better):")?;
    writeln!(out, "#   model        {:.6}", brier.model())?;
    writeln!(out, "#   markov       {:.6}", brier.markov())?;
    writeln!(out, "#   persistence  {:.6}", brier.persistence())
}
