use std::path::PathBuf;

use sectorflow::PathSolver;
use sectorflow::formats::Text;
use sectorflow::formats::movingai::Map;

use crate::failure::Failure;
use crate::progress::Progress;
use crate::terminal;

/// How many pairs are solved between printings: enough to keep every core busy.
const BATCH: usize = 128;

/// Solve a Moving AI grid scenario with D* Lite, and print each length or `inf`
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  sectorflow path arena.map arena.map.scen")]
pub(crate) struct Args {
    /// The map
    map: PathBuf,
    /// The pairs of start and goal
    scen: PathBuf,
}

impl Args {
    pub(crate) fn execute(self) -> Result<(), Failure> {
        let map = Map::parse(&Text::read(&self.map)?)?;
        let pairs = map.parse_pairs(&Text::read(&self.scen)?)?;
        let mut solver = PathSolver::new(&map).map_err(Failure::other)?;
        let progress = Progress::new(pairs.len(), "pairs");
        for (number, batch) in pairs.chunks(BATCH).enumerate() {
            progress.set(number * BATCH);
            let lengths = solver.lengths(batch).map_err(Failure::other)?;
            progress.hidden_for(|| {
                terminal::print(|out| {
                    lengths.iter().try_for_each(|length| {
                        writeln!(out, "{:.8}", length.unwrap_or(f64::INFINITY))
                    })
                })
            })?;
        }
        Ok(())
    }
}
