//! The record of a finished run, and its JSON form.
//!
//! A [`Run`] holds all that drawing and analysis need, so neither has to plan
//! again. Its parts are plain records: start one with `new`, then set the
//! fields that apply. [`Run::check`] says whether they agree with each other.

mod airspace;
mod cell;
mod check;
mod flight;
mod frame;
mod json;
mod record;
#[cfg(test)]
mod tests;

pub use airspace::{Airspace, Region, Sector};
pub use cell::Cell;
pub use check::RunError;
pub use flight::{Delay, Flight, Status};
pub use frame::Frame;
pub use record::{Field, Run, SkippedRow, Summary};
