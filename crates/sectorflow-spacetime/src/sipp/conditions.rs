use sectorflow_graph::{CellId, Length, SectorId};

use crate::{Cost, FOREVER, Limit};

/// What is known of the route from a cell to the goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Estimate {
    pub(super) to_go: Length,
    ticks: u32,
    tolls: Cost,
}

impl Estimate {
    /// The cell is not to be used.
    pub const BARRED: Self = Self::new(Length::MAX);

    /// `to_go` is at most the [stretched](crate::Pace) distance left.
    #[inline]
    pub const fn new(to_go: Length) -> Self {
        Self {
            to_go,
            ticks: 0,
            tolls: Cost::ZERO,
        }
    }

    /// Adds the fewest ticks that the route takes, for [`Conditions::tolls_to_go`] to use.
    #[inline]
    #[must_use]
    pub const fn with_ticks(self, ticks: u32) -> Self {
        Self { ticks, ..self }
    }

    /// Adds tolls that are to come whenever the cell is left, for [`Conditions::tolls_to_go`] to use.
    #[inline]
    #[must_use]
    pub const fn with_tolls(self, tolls: Cost) -> Self {
        Self { tolls, ..self }
    }

    /// Those tolls; none if they were not given.
    #[inline]
    pub const fn tolls(self) -> Cost {
        self.tolls
    }

    /// The distance left.
    #[inline]
    pub const fn to_go(self) -> Length {
        self.to_go
    }

    /// The fewest ticks that the route takes; 0 if they were not given.
    #[inline]
    pub const fn ticks(self) -> u32 {
        self.ticks
    }
}

/// All that a search knows beyond the network and the table. The defaults are a clear sky.
///
/// Each cell's time is cut into stages, within which its tolls do not change. A search tries a
/// later move into a cell only after an earlier one, so it finds the cheapest itinerary as long
/// as no toll falls, except from a bar, within a stage of the cell that is left.
pub trait Conditions {
    /// The heuristic. It is asked once for each cell that a search looks at.
    fn estimate(&mut self, cell: CellId) -> Estimate;

    /// Breaks ties among cells, least first. It should fall toward the goal, so that the search follows one route.
    #[inline]
    fn order(&mut self, _cell: CellId, estimate: Estimate) -> u32 {
        (estimate.to_go.to_f64() as f32).to_bits()
    }

    /// The last tick of the cell's stage that holds `tick`.
    #[inline]
    fn stage_end(&self, _cell: CellId, _tick: u32) -> u32 {
        FOREVER
    }

    /// A tick from which no toll or limit changes.
    fn horizon(&self) -> u32 {
        0
    }

    /// What it costs, beyond the time, to be in `to` at `tick` after being in `from`, or
    /// on the ground. [`Cost::MAX`] bars it.
    #[inline]
    fn toll(&mut self, _from: Option<CellId>, _to: CellId, _tick: u32) -> Cost {
        Cost::ZERO
    }

    /// At most what is still to pay from `tick` on, beyond flying the estimate, for a flight
    /// that is `airborne` in the cell or will take off into it.
    #[inline]
    fn tolls_to_go(&self, _cell: CellId, _estimate: Estimate, _tick: u32, _airborne: bool) -> Cost {
        Cost::ZERO
    }

    /// What each tick of holding for a busy goal is expected to be charged.
    fn holding_toll(&self) -> Cost {
        Cost::ZERO
    }

    /// What weighted A* adds to the heuristic with `to_go` left. The search is then
    /// faster, and may miss the cheapest itinerary by that much.
    #[inline]
    fn inflation(&self, _to_go: Cost) -> Cost {
        Cost::ZERO
    }

    /// How many flights the sector may hold at `tick`, given what the table's restrictions leave.
    #[inline]
    fn limit(&self, _sector: SectorId, _tick: u32, restricted: Limit) -> Limit {
        restricted
    }

    /// Whether a move out of `from` at `tick` is bound by nominal capacity alone.
    #[inline]
    fn is_exempt(&self, _from: CellId, _tick: u32) -> bool {
        false
    }
}
