//! How long a search may go on.

use std::time::{Duration, Instant};

use super::Error;

/// When the solver gives up, or stops improving. The default is 10 seconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Budget {
    /// Wall time, set-up included. The result depends on the speed of the machine.
    Time(Duration),
    /// Iterations, each one joint move or the planning of one agent or small group.
    /// The result is the same on every run and every machine.
    Iterations(u64),
}

impl Default for Budget {
    fn default() -> Self {
        Self::Time(Duration::from_secs(10))
    }
}

/// How much of a budget has been used.
#[derive(Clone, Debug)]
pub(super) struct Usage {
    budget: Budget,
    started: Instant,
    iterations: u64,
}

impl Usage {
    pub(super) fn start(budget: Budget) -> Self {
        Self {
            budget,
            started: Instant::now(),
            iterations: 0,
        }
    }

    pub(super) fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    pub(super) fn iterations(&self) -> u64 {
        self.iterations
    }

    /// The share of the budget that is gone, from 0 to 1.
    pub(super) fn spent(&self) -> f64 {
        let (used, all) = match self.budget {
            Budget::Time(limit) => (self.elapsed().as_secs_f64(), limit.as_secs_f64()),
            Budget::Iterations(limit) => (self.iterations as f64, limit as f64),
        };
        if used < all { used / all } else { 1.0 }
    }

    /// What [`spent`](Self::spent) will be once `share` of the remaining budget is gone too.
    pub(super) fn after(&self, share: f64) -> f64 {
        let spent = self.spent();
        spent + share * (1.0 - spent)
    }

    /// Fails once the time is up. Set-up calls this, and takes no iterations.
    pub(super) fn check_time(&self) -> Result<(), Error> {
        match self.budget {
            Budget::Time(limit) if self.elapsed() >= limit => Err(Error::BudgetSpent),
            _ => Ok(()),
        }
    }

    /// Takes one iteration, if the budget has one left.
    pub(super) fn iterate(&mut self) -> Result<(), Error> {
        self.iterate_until(1.0)
    }

    /// Takes one iteration, unless the share `until` of the budget is gone.
    pub(super) fn iterate_until(&mut self, until: f64) -> Result<(), Error> {
        if self.spent() >= until {
            return Err(Error::BudgetSpent);
        }
        self.iterations += 1;
        Ok(())
    }
}
