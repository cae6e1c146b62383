//! The engine, through its public API.

mod allocation;
mod bad_input;
mod cases;
mod cost_grid;
mod effort;
mod grid;
mod grid_model;
mod heuristics;
mod jumps;
mod model;
#[cfg(all(feature = "petgraph", feature = "hashed"))]
mod petgraph_types;
mod properties;
mod support;
