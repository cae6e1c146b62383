use sectorflow_graph::{CellId, Length, SectorId};

use crate::{Cost, FOREVER};

/// What is known of the route from a cell to the goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Estimate {
    pub(super) to_go: Length,
    pub(super) order: u32,
}

impl Estimate {
    /// `to_go` is at most the distance left, and [`Length::MAX`] shuts the cell out.
    /// `order` breaks ties, least first, and should fall toward the goal.
    #[inline]
    pub fn new(to_go: Length, order: u32) -> Self {
        Self { to_go, order }
    }
}

/// All that a search knows beyond the network and the table. The defaults are a clear sky.
pub trait Conditions {
    /// The heuristic. It is asked once for each cell that a search looks at.
    fn estimate(&mut self, cell: CellId) -> Estimate;

    /// The last tick at which tolls and limits are what they are at `tick`.
    #[inline]
    fn stage_end(&self, _tick: u32) -> u32 {
        FOREVER
    }

    /// What it costs, beyond the time, to be in `to` at `tick` after being in `from`, or
    /// on the ground. [`Cost::MAX`] bars a move, but never a wait.
    #[inline]
    fn toll(&self, _from: Option<CellId>, _to: CellId, _tick: u32) -> Cost {
        Cost::ZERO
    }

    /// At most the tolls of flying `to_go` further, with the first move at `tick`.
    #[inline]
    fn tolls_to_go(&self, _to_go: Length, _tick: u32) -> Cost {
        Cost::ZERO
    }

    /// What weighted A* adds to the heuristic with `to_go` left. The search is then
    /// faster, and may miss the cheapest itinerary by that much.
    #[inline]
    fn inflation(&self, _to_go: Length) -> Cost {
        Cost::ZERO
    }

    /// How many flights the sector may hold once this one has come in from `from`.
    #[inline]
    fn limit(&self, _from: Option<CellId>, _sector: SectorId, _tick: u32, capacity: u32) -> u32 {
        capacity
    }

    /// A tick, from `tick` on, before which the goal cannot be entered.
    fn goal_opens(&mut self, tick: u32) -> u32 {
        tick
    }
}
