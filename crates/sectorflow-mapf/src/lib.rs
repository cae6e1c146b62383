//! Multi-agent path finding, as the standard benchmarks pose it (Stern and others, 2019).
//!
//! Each [`Agent`] moves or waits once a tick. No two share a cell or swap cells, and
//! each stays at its goal for good. The [`Solver`] looks for the least sum of costs,
//! where an agent's cost is the tick of its final arrival.
//!
//! It finds a first [`Solution`] by a complete search over joint moves, or by rules where that
//! jams, and then improves it with the reservation table and the neighbourhood search of
//! [`sectorflow_spacetime`].
//! [`validate`] checks paths from any source, and shares no code with the solver.

mod agent;
mod anneal;
mod breadth_first;
mod budget;
mod error;
mod hops;
mod joint_plan;
mod lacam;
mod pebbles;
mod pibt;
mod prioritised;
mod problem;
mod routing;
mod sequential;
mod solution;
mod solver;
mod spanning_forest;
mod unit_sipp;
mod validate;

pub use agent::Agent;
pub use budget::Budget;
pub use error::Error;
pub use solution::Solution;
pub use solver::Solver;
pub use validate::{Violation, validate};
