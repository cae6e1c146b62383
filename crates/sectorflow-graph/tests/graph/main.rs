//! Tests of the public API.

mod grids;
mod networks;
mod sectors;
