//! The summary's account of what was read, and of a run that `max_ticks` cut short.

use std::fmt::{self, Formatter};

use sectorflow::formats::run::{Run, Status};
use sectorflow::scenario::Scenario;

use crate::terminal::{self, Inert};

/// What the scenario's files held and what was assumed of them, up to a tick.
#[derive(Debug)]
pub(crate) struct Inputs<'a> {
    pub(crate) scenario: &'a Scenario,
    pub(crate) last_tick: u32,
}

impl<'a> Inputs<'a> {
    /// Writes the account to standard error, for a study, whose runs may each last until `max_ticks`.
    pub(crate) fn note(scenario: &'a Scenario) {
        let last_tick = scenario.max_ticks().saturating_sub(1);
        let account = Self {
            scenario,
            last_tick,
        }
        .to_string();
        account.trim_start().lines().for_each(terminal::note);
    }
}

impl fmt::Display for Inputs<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let inputs = self.scenario.inputs();
        if !inputs.is_empty() {
            writeln!(f, "\nWhat was read")?;
        }
        for input in inputs {
            let mut label = input.subject();
            for line in input.lines(self.last_tick) {
                writeln!(f, "  {:<10}{}", std::mem::take(&mut label), Inert(line))?;
            }
        }
        Ok(())
    }
}

/// Says so if the run reached `max_ticks` with flights still to land.
pub(crate) fn cut_short(scenario: &Scenario, run: &Run) -> Option<String> {
    let max_ticks = scenario.max_ticks();
    let unfinished = run
        .flights
        .iter()
        .filter(|flight| matches!(flight.status, Status::Waiting | Status::Airborne));
    let last_due = unfinished.map(|flight| flight.departure).max()?;
    let later = if last_due >= max_ticks {
        format!(", though the last flight is due out at tick {last_due}")
    } else {
        String::new()
    };
    (run.last_tick() + 1 >= max_ticks).then(|| format!("by max_ticks = {max_ticks}{later}"))
}
