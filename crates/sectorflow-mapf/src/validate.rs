//! Checking paths against the rules alone, with nothing of the solver.

use std::collections::HashMap;

use sectorflow_graph::{CellId, Network};

use super::Agent;

/// A rule that a set of paths breaks. Agents are numbered from 0, in the order given.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Violation {
    /// There is not one path for each agent.
    #[error("there are {paths} paths for {agents} agents")]
    Count {
        /// How many paths there are.
        paths: usize,
        /// How many agents there are.
        agents: usize,
    },
    /// A path is empty, or does not run from its agent's start to its goal.
    #[error("the path of agent {agent} does not run from its start to its goal")]
    Ends {
        /// The agent.
        agent: usize,
    },
    /// An agent is in a cell that is blocked, or does not adjoin the one before.
    #[error("agent {agent} cannot get to its cell of tick {tick}")]
    Move {
        /// The agent.
        agent: usize,
        /// The tick at which it is in that cell.
        tick: usize,
    },
    /// Two agents are in one cell. One of them may have parked there.
    #[error("agents {first} and {second} are in the same cell at tick {tick}")]
    Collision {
        /// The earlier agent.
        first: usize,
        /// The later one.
        second: usize,
        /// The tick.
        tick: usize,
    },
    /// Two agents exchange cells.
    #[error("agents {first} and {second} swap cells at tick {tick}")]
    Swap {
        /// The earlier agent.
        first: usize,
        /// The later one.
        second: usize,
        /// The tick at which they have swapped.
        tick: usize,
    },
}

/// Checks one path for each agent, and gives their sum of costs.
///
/// A path lists the agent's cell at each tick from 0, and the agent stays in the last for
/// good. Waiting there at the end of a path costs nothing. Takes time linear in the paths.
///
/// ```
/// use sectorflow_mapf::{Agent, Violation, validate};
/// use sectorflow_graph::{CellId, Grid, Network};
///
/// let network = Network::new(Grid::square(2, 2).neighbors(4).build()?)?;
/// let [a, b, c, d] = [0, 1, 2, 3].map(CellId::new);
/// let agents = [Agent::new(a, b), Agent::new(b, a)];
/// assert_eq!(validate(&network, &agents, &[vec![a, b], vec![b, d, c, a]])?, 4);
/// assert!(matches!(validate(&network, &agents, &[[a, b], [b, a]]), Err(Violation::Swap { .. })));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// A rule that the paths break.
pub fn validate(
    network: &Network,
    agents: &[Agent],
    paths: &[impl AsRef<[CellId]>],
) -> Result<u64, Violation> {
    let paths: Vec<_> = paths.iter().map(AsRef::as_ref).collect();
    if paths.len() != agents.len() {
        return Err(Violation::Count {
            paths: paths.len(),
            agents: agents.len(),
        });
    }
    let mut sum_of_costs = 0;
    for (agent, (ends, path)) in agents.iter().zip(&paths).enumerate() {
        if path.first() != Some(&ends.start()) || path.last() != Some(&ends.goal()) {
            return Err(Violation::Ends { agent });
        }
        for (tick, &cell) in path.iter().enumerate() {
            let before = path[tick.saturating_sub(1)];
            if !network.contains(cell) || (before != cell && network.leg(before, cell).is_none()) {
                return Err(Violation::Move { agent, tick });
            }
        }
        sum_of_costs += path
            .iter()
            .rposition(|&cell| cell != ends.goal())
            .map_or(0, |away| away as u64 + 1);
    }
    check_conflicts(&paths)?;
    Ok(sum_of_costs)
}

fn check_conflicts(paths: &[&[CellId]]) -> Result<(), Violation> {
    let mut moving: Vec<_> = (0..paths.len()).collect();
    let mut occupants: HashMap<CellId, usize> = HashMap::new();
    let mut tick = 0;
    while !moving.is_empty() {
        if tick > 0 {
            for &first in &moving {
                let (from, to) = (paths[first][tick - 1], paths[first][tick]);
                let oncoming = occupants
                    .get(&to)
                    .filter(|&&other| from != to && paths[other].get(tick) == Some(&from));
                if let Some(&second) = oncoming {
                    return Err(Violation::Swap {
                        first,
                        second,
                        tick,
                    });
                }
            }
            for &agent in &moving {
                occupants.remove(&paths[agent][tick - 1]);
            }
        }
        for &agent in &moving {
            if let Some(other) = occupants.insert(paths[agent][tick], agent) {
                return Err(Violation::Collision {
                    first: agent.min(other),
                    second: agent.max(other),
                    tick,
                });
            }
        }
        tick += 1;
        moving.retain(|&agent| tick < paths[agent].len());
    }
    Ok(())
}
