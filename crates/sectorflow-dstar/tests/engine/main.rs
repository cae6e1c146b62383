//! The engine, through its public API.

mod allocation;
mod bad_input;
mod cases;
mod effort;
mod grid;
mod model;
mod properties;
mod support;
