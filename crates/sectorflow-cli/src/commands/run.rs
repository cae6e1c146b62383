use std::path::PathBuf;
use std::sync::Arc;

use sectorflow::Priority;
use sectorflow::coordinator::PriorityRule;
use sectorflow::scenario::{Builtin, PolicyKind, Scenario};

use super::{bound, one_of};
use crate::drawings;
use crate::failure::Failure;
use crate::output::Targets;
use crate::progress::Progress;
use crate::report::Report;
use crate::terminal;

/// Fly a scenario and print a summary
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  sectorflow run
  sectorflow run --policy paper --seed 7
  sectorflow run mine.toml --priority dynamic --json run.json")]
pub(crate) struct Args {
    /// A scenario file [default: the built-in `default`]
    scenario: Option<PathBuf>,
    /// How flights are routed, in place of the scenario's choice
    #[arg(long, value_parser = one_of(PolicyKind::ALL, |policy| policy.name()))]
    policy: Option<PolicyKind>,
    /// How flights are ranked, in place of the scenario's choice
    #[arg(long, value_name = "RULE", value_parser = one_of(Priority::ALL, Priority::name))]
    priority: Option<Priority>,
    /// The seed of the weather and the traffic, in place of the scenario's
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Also prove a total delay that no plan can beat, and give the gap to it
    #[arg(long)]
    bound: bool,
    /// Save the whole run as JSON
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    #[command(flatten)]
    drawings: drawings::Args,
}

impl Args {
    pub(crate) fn execute(self) -> Result<(), Failure> {
        let mut targets = Targets::default();
        let json = targets.open(self.json.as_deref())?;
        let drawings = self.drawings.open(&mut targets)?;
        let scenario = self.scenario(&targets)?;

        let flights = scenario.flights().len();
        let progress = Arc::new(Progress::new(flights, "flights"));
        // Weak, so that the bar goes when the run ends and not with the simulation.
        let bar = Arc::downgrade(&progress);
        let builder = scenario.builder_with(move |search| {
            let Some(bar) = bar.upgrade() else { return };
            bar.say(|| {
                let plan = search
                    .plan()
                    .map_or(String::new(), |plan| format!("plan {plan:.1}, "));
                format!(
                    "optimizing {:.0}%: {plan}bound {:.1}",
                    search.share() * 100.0,
                    search.bound()
                )
            });
        });
        let mut simulation = builder
            .and_then(|builder| {
                builder
                    .keep_weather(json.is_some() || !drawings.is_empty())
                    .build()
            })
            .map_err(Failure::bad_input)?;
        if !drawings.is_empty() {
            drawings.check(&simulation.record())?;
        }
        simulation
            .run_with(|now| {
                progress.set(flights - now.unfinished());
                progress.say(|| format!("tick {}", now.tick()));
            })
            .map_err(Failure::other)?;
        drop(progress);

        let mut run = simulation.record();
        if self.bound {
            bound::prove(&scenario)?.add_to(&mut run);
        }
        // Files come first, so that a closed pipe does not cost them.
        if let Some(json) = json {
            json.write(|out| run.write(out))?;
        }
        drawings.write(&run)?;
        terminal::print(|out| write!(out, "{}", Report::new(&scenario, &simulation, &run)))
    }

    fn scenario(&self, targets: &Targets) -> Result<Scenario, Failure> {
        let scenario = match &self.scenario {
            Some(path) => targets.load(path)?,
            None => Builtin::DEFAULT.scenario()?,
        };
        let policy = self.policy.unwrap_or(scenario.policy());
        let priority = self.priority.unwrap_or(scenario.priority());
        let seed = self.seed.unwrap_or(scenario.seed());
        Ok(scenario
            .with_policy(policy)
            .with_priority(priority)
            .with_seed(seed))
    }
}
