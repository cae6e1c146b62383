//! What the benchmarks share: the timing of a race, and the workloads.

pub mod engine;
pub mod grids;
mod race;
pub mod skies;

use std::env;
use std::error::Error;
use std::path::PathBuf;

pub use race::{Stopwatch, Timing, race, race_within};

/// A benchmark fails with a message: its data is missing, or the two sides disagree.
pub type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// The directory of real data, from `SECTORFLOW_DATA`.
///
/// Cargo runs benchmarks in their package's directory, so a relative path is
/// taken from the root of the workspace.
///
/// # Errors
/// If the variable is not set.
pub fn data_directory() -> Result<PathBuf> {
    let directory = env::var_os("SECTORFLOW_DATA")
        .ok_or("set SECTORFLOW_DATA to the directory of real data")?;
    Ok(PathBuf::from(concat!(env!("CARGO_MANIFEST_DIR"), "/..")).join(directory))
}

/// The manual's programs are tested here, since no published crate may reach outside its folder.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
#[doc = include_str!("../../docs/getting-started.md")]
#[doc = include_str!("../../docs/mapf.md")]
struct Manual;
