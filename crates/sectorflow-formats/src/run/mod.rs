//! The record of a finished run, and its JSON form.
//!
//! A [`Run`] holds all that drawing and analysis need, so neither has to plan
//! again. Its parts are plain records: start one with `new`, then set the
//! fields that apply. [`Run::check`] says whether they agree with each other.

mod airspace;
mod cell;
mod check;
mod document;
mod flight;
mod frame;
mod json;
mod network;
mod record;
mod sector;
#[cfg(test)]
mod tests;

pub use airspace::{Airspace, Region};
pub use cell::Cell;
pub use check::RunError;
pub use flight::{Delay, Flight, Status};
pub use frame::Frame;
pub use record::{Field, Price, Profile, Run, SkippedRow, Summary};
pub use sector::{Restriction, Sector, Volume};

/// Whether a key may be left out of a file.
fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// Maps a list, with room for just its items.
fn try_map<'a, T, U, E>(items: &'a [T], map: impl Fn(&'a T) -> Result<U, E>) -> Result<Vec<U>, E> {
    let mut mapped = Vec::with_capacity(items.len());
    for item in items {
        mapped.push(map(item)?);
    }
    Ok(mapped)
}
