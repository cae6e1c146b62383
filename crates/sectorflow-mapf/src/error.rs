use sectorflow_graph::CellId;

use sectorflow_spacetime::MAX_FLIGHTS;

/// Why there is no solution to give. Agents are numbered from 0, in the order given.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The network has a way that is one-way, or not one hop long.
    #[error(
        "the way from {from} to {to} is one-way or not of length 1; expected a network such as a grid with 4 neighbours"
    )]
    UnsuitableWay {
        /// The cell it leaves.
        from: CellId,
        /// The cell it enters.
        to: CellId,
    },
    /// There are more than [`MAX_FLIGHTS`] agents.
    #[error("too many agents; the limit is {MAX_FLIGHTS}")]
    TooManyAgents,
    /// A start or a goal is blocked, or not in the network.
    #[error("agent {agent} starts or ends in a cell that is blocked or off the map")]
    Blocked {
        /// The agent.
        agent: usize,
        /// Its start or its goal.
        cell: CellId,
    },
    /// Two agents start in one cell.
    #[error("there is no solution: agents {first} and {second} share a start")]
    SharedStart {
        /// The earlier agent.
        first: usize,
        /// The later one.
        second: usize,
    },
    /// Two agents end in one cell.
    #[error("there is no solution: agents {first} and {second} share a goal")]
    SharedGoal {
        /// The earlier agent.
        first: usize,
        /// The later one.
        second: usize,
    },
    /// An agent could not reach its goal even alone.
    #[error("there is no solution: agent {agent} has no route to its goal")]
    Unreachable {
        /// The agent.
        agent: usize,
    },
    /// Every configuration that the agents can reach was tried.
    #[error("there is no solution: the agents cannot get past each other")]
    Unsolvable,
    /// The budget ran out first. There may still be a solution.
    #[error("no solution was found within the budget")]
    BudgetSpent,
}
