use std::ops::RangeInclusive;

use sectorflow_graph::{CellId, MAX_CELLS};

use crate::LAST_TICK;

/// Why there is no itinerary, or a value was refused.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No itinerary fits the table within the request's limits.
    #[error("no itinerary fits what is booked")]
    NoItinerary,
    /// The search ran out of budget. There may still be an itinerary.
    #[error("no itinerary was found within the budget")]
    BudgetSpent,
    /// An itinerary was given no cell.
    #[error("an itinerary needs at least one cell")]
    Empty,
    /// An itinerary names a cell that no airspace has.
    #[error("{cell} is in no airspace; the limit is {MAX_CELLS} cells")]
    UnknownCell {
        /// The cell given.
        cell: CellId,
    },
    /// An itinerary ends after [`LAST_TICK`].
    #[error("the itinerary ends too late; the limit is tick {LAST_TICK}")]
    TooLate,
    /// A number is out of range.
    #[error("{name} is {value}; expected {expected}")]
    Setting {
        /// What the number is for.
        name: &'static str,
        /// The number given.
        value: f64,
        /// Its range.
        expected: &'static str,
    },
}

/// The value, if it is in `range`, which NaN never is.
pub(crate) fn check(
    name: &'static str,
    value: f64,
    range: RangeInclusive<f64>,
    expected: &'static str,
) -> Result<f64, Error> {
    if range.contains(&value) {
        Ok(value)
    } else {
        Err(Error::Setting {
            name,
            value,
            expected,
        })
    }
}
