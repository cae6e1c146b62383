//! A problem that has passed its checks.

use rustc_hash::FxHashMap;
use sectorflow_graph::{CellId, Length, Network};

use super::budget::Usage;
use super::hops::Hops;
use super::{Agent, Error};
use sectorflow_spacetime::MAX_FLIGHTS;

#[derive(Debug)]
pub(super) struct Problem<'a> {
    pub(super) network: &'a Network,
    pub(super) agents: &'a [Agent],
    pub(super) hops: Hops,
    /// What each agent would cost alone.
    pub(super) solo: Vec<u32>,
}

impl<'a> Problem<'a> {
    pub(super) fn new(
        network: &'a Network,
        agents: &'a [Agent],
        usage: &Usage,
    ) -> Result<Self, Error> {
        if agents.len() > MAX_FLIGHTS {
            return Err(Error::TooManyAgents);
        }
        check_ways(network)?;
        for (index, agent) in agents.iter().enumerate() {
            if let Some(cell) = [agent.start(), agent.goal()]
                .into_iter()
                .find(|&cell| !network.contains(cell))
            {
                return Err(Error::Blocked { agent: index, cell });
            }
        }
        if let Some((first, second)) = shared(agents, Agent::start) {
            return Err(Error::SharedStart { first, second });
        }
        if let Some((first, second)) = shared(agents, Agent::goal) {
            return Err(Error::SharedGoal { first, second });
        }
        let mut hops = Hops::new(network, agents, usage)?;
        let solo = agents
            .iter()
            .enumerate()
            .map(|(index, agent)| hops.left(index, agent.start()))
            .collect();
        Ok(Self {
            network,
            agents,
            hops,
            solo,
        })
    }

    pub(super) fn lower_bound(&self) -> u64 {
        self.solo.iter().copied().map(u64::from).sum()
    }
}

fn check_ways(network: &Network) -> Result<(), Error> {
    let two_way = network.airspace().is_two_way();
    for from in network.cells() {
        for (to, length) in network.successors(from) {
            if length != Length::ONE || !(two_way || network.leg(to, from).is_some()) {
                return Err(Error::UnsuitableWay { from, to });
            }
        }
    }
    Ok(())
}

/// The first two agents with the same `end`.
fn shared(agents: &[Agent], end: fn(Agent) -> CellId) -> Option<(usize, usize)> {
    let mut seen = FxHashMap::default();
    agents
        .iter()
        .enumerate()
        .find_map(|(second, &agent)| Some((seen.insert(end(agent), second)?, second)))
}
