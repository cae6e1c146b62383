//! Pictures, replay pages and exports of sectorflow runs.

mod chart;
mod error;
mod palette;
mod scale;
mod svg;
mod text;

pub use chart::{Chart, Estimate};
pub use error::Error;
