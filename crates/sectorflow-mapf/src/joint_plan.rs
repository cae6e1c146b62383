//! A solution seen tick by tick.

use std::rc::Rc;

use sectorflow_graph::CellId;

/// Every agent's cell at one tick.
pub(super) type Configuration = Rc<[CellId]>;

/// The configuration at each tick, from the starts to the goals.
#[derive(Debug)]
pub(super) struct JointPlan {
    ticks: Vec<Configuration>,
    /// Each agent's final arrival.
    arrivals: Vec<usize>,
}

impl JointPlan {
    /// `ticks` is not empty.
    pub(super) fn new(ticks: Vec<Configuration>) -> Self {
        let goals = &ticks[ticks.len() - 1];
        let mut arrivals = vec![0; goals.len()];
        for (tick, cells) in ticks.iter().enumerate() {
            for ((arrival, cell), goal) in arrivals.iter_mut().zip(&**cells).zip(&**goals) {
                if cell != goal {
                    *arrival = tick + 1;
                }
            }
        }
        Self { ticks, arrivals }
    }

    pub(super) fn ticks(&self) -> &[Configuration] {
        &self.ticks
    }

    pub(super) fn sum_of_costs(&self) -> u64 {
        self.arrivals.iter().map(|&arrival| arrival as u64).sum()
    }

    /// Each agent's cells up to its final arrival.
    pub(super) fn into_paths(self) -> Vec<Vec<CellId>> {
        let path = |(agent, &arrival): (usize, &usize)| {
            self.ticks[..=arrival]
                .iter()
                .map(|cells| cells[agent])
                .collect()
        };
        self.arrivals.iter().enumerate().map(path).collect()
    }
}
