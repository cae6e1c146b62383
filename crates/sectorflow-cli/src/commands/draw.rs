use std::path::PathBuf;

use clap::ArgGroup;
use sectorflow::formats::Text;
use sectorflow::formats::run::Run;

use crate::drawings;
use crate::failure::Failure;

/// Draw or export a saved run, without flying it again
#[derive(Debug, clap::Args)]
#[command(
    group = ArgGroup::new("outputs").args(["svg", "html", "geojson", "csv"]).required(true).multiple(true),
    after_help = "\
Examples:
  sectorflow draw run.json --html replay.html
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
        let drawings = self.drawings.open(Some(&self.run))?;
        let run = Text::read(&self.run)
            .and_then(|text| Run::parse(&text))
            .map_err(Failure::bad_input)?;
        drawings.check(&run)?;
        drawings.write(&run)
    }
}
