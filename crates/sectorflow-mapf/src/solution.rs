use std::time::Duration;

use sectorflow_graph::CellId;

/// A path for every agent, with no conflict among them.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Solution {
    pub(super) paths: Vec<Vec<CellId>>,
    pub(super) lower_bound: u64,
    pub(super) first_sum_of_costs: u64,
    pub(super) time_to_first: Duration,
    pub(super) iterations: u64,
}

impl Solution {
    /// Each agent's cell at every tick from 0 to its final arrival, in the order of the agents.
    pub fn paths(&self) -> &[Vec<CellId>] {
        &self.paths
    }

    /// The sum of the ticks of final arrival.
    pub fn sum_of_costs(&self) -> u64 {
        sum_of_costs(&self.paths)
    }

    /// The tick of the last arrival.
    pub fn makespan(&self) -> u64 {
        costs(&self.paths).max().unwrap_or(0)
    }

    /// The sum of what each agent would cost alone. The best solution may cost more.
    pub fn lower_bound(&self) -> u64 {
        self.lower_bound
    }

    /// The sum of costs of the first solution, before it was improved.
    pub fn first_sum_of_costs(&self) -> u64 {
        self.first_sum_of_costs
    }

    /// The wall time until there was a first solution, set-up included.
    pub fn time_to_first(&self) -> Duration {
        self.time_to_first
    }

    /// How many iterations were used, as [`Budget::Iterations`](super::Budget::Iterations) counts them.
    pub fn iterations(&self) -> u64 {
        self.iterations
    }
}

fn costs(paths: &[Vec<CellId>]) -> impl Iterator<Item = u64> {
    paths.iter().map(|path| path.len().saturating_sub(1) as u64)
}

pub(super) fn sum_of_costs(paths: &[Vec<CellId>]) -> u64 {
    costs(paths).sum()
}
