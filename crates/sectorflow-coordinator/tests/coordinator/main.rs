//! Tests of the public API.

mod baselines;
mod bound;
mod checker;
mod flyable;
mod generated;
mod live;
mod operations;
mod paper;
mod promises;
mod reserve;
mod results;
#[cfg(feature = "serde")]
mod snapshots;
mod timed;
mod world;
