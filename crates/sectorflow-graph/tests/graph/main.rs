//! Tests of the public API.

mod grids;
#[cfg(feature = "h3")]
mod h3;
mod networks;
mod sectors;
mod waypoints;
