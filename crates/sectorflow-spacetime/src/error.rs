use sectorflow_graph::{CellId, MAX_CELLS};

use crate::LAST_TICK;

/// Why there is no itinerary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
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
}
