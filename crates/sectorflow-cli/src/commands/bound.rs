use std::path::PathBuf;

use sectorflow::scenario::Scenario;
use sectorflow::study::LowerBound;

use crate::failure::Failure;
use crate::output::Targets;
use crate::progress::Progress;
use crate::report::Report;
use crate::terminal;

/// Prove a total delay that no plan can beat
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  sectorflow bound mine.toml
  sectorflow bound mine.toml --seed 7 --json bound.json")]
pub(crate) struct Args {
    /// A scenario file
    scenario: PathBuf,
    /// The seed of the weather and the traffic, in place of the scenario's
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Save the bound and the dearest sectors as JSON
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
}

impl Args {
    pub(crate) fn execute(self) -> Result<(), Failure> {
        let mut targets = Targets::default();
        let json = targets.open(self.json.as_deref())?;
        let scenario = targets.load(&self.scenario)?;
        let seed = self.seed.unwrap_or(scenario.seed());
        let scenario = scenario.with_seed(seed);

        // The record of a run not yet played has the clock to report by.
        let simulation = scenario.simulation().map_err(Failure::bad_input)?;
        let mut run = simulation.record();
        let bound = prove(&scenario)?;
        bound.add_to(&mut run);
        if let Some(json) = json {
            json.write(|out| bound.write(out))?;
        }
        let report = Report::new(&scenario, &simulation, &run);
        terminal::print(|out| write!(out, "{}", report.bound_alone()))
    }
}

/// Works out the bound, with a progress bar.
pub(super) fn prove(scenario: &Scenario) -> Result<LowerBound, Failure> {
    let progress = Progress::new(100, "per cent");
    let bound = LowerBound::of(scenario, |search| {
        progress.set((search.share() * 100.0) as usize);
        progress.say(|| format!("bound {:.1} ticks", search.bound()));
    });
    bound.map_err(Failure::other)
}
