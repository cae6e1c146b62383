use std::path::PathBuf;

use clap::ArgGroup;
use sectorflow::formats::Text;
use sectorflow::formats::run::Run;

use crate::drawings;
use crate::failure::Failure;
use crate::output::Targets;

/// Draw or export a saved run, without flying it again
#[derive(Debug, clap::Args)]
#[command(
    group = ArgGroup::new("outputs").args(["svg", "html", "geojson", "csv"]).required(true).multiple(true),
    after_help = "\
Examples:
  sectorflow draw run.json --html replay.html --basemap countries.geojson
  sectorflow draw run.json --svg tick20.svg --tick 20
  sectorflow draw run.json --svg field.svg --surface potential --flight f1"
)]
pub(crate) struct Args {
    /// A run, as saved by `sectorflow run --json`
    run: PathBuf,
    #[command(flatten)]
    drawings: drawings::Args,
}

impl Args {
    pub(crate) fn execute(self) -> Result<(), Failure> {
        let mut targets = Targets::default();
        let drawings = self.drawings.open(&mut targets)?;
        targets.spare(&[&self.run])?;
        let run = Run::parse(&Text::read(&self.run)?)?;
        drawings.check(&run)?;
        drawings.write(&run)
    }
}
