//! Tests of the public API.

mod baselines;
mod checker;
mod live;
mod paper;
mod promises;
mod reserve;
mod results;
mod world;
