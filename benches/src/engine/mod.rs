//! The engine against the strongest searches for each kind of work.

mod peers;
mod rows;
mod script;
mod worlds;

pub use rows::{Contest, GRID_ROWS, GridRow, OTHER_ROWS, OtherRow, Side};
