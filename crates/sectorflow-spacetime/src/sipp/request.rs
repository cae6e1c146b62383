use std::fmt;

use sectorflow_graph::CellId;

use crate::{Cost, Meters, Yields};

/// One flight's question. The flight itself should hold no booking.
#[derive(Clone, Copy)]
#[must_use]
pub struct Request<'a> {
    pub(super) from: CellId,
    pub(super) goal: CellId,
    pub(super) airborne: bool,
    pub(super) tick: u32,
    pub(super) meters: Meters,
    pub(super) ceiling: Cost,
    pub(super) budget: usize,
    pub(super) yields: Yields<'a>,
}

impl Request<'_> {
    /// A flight that may take off into `from` at `tick` or later. Cost counts from that tick.
    pub fn new(from: CellId, goal: CellId, tick: u32) -> Self {
        Self {
            from,
            goal,
            airborne: false,
            tick,
            meters: Meters::default(),
            ceiling: Cost::MAX,
            budget: usize::MAX,
            yields: None,
        }
    }

    /// The flight is in its first cell already, at the tick before the request's.
    pub fn airborne(self) -> Self {
        Self {
            airborne: true,
            ..self
        }
    }

    /// Sets the meters that count the flight.
    pub fn with_meters(self, meters: Meters) -> Self {
        Self { meters, ..self }
    }

    /// Sets the most that the itinerary may cost.
    pub fn with_ceiling(self, ceiling: Cost) -> Self {
        Self { ceiling, ..self }
    }

    /// Sets the most labels that the search may expand.
    pub fn with_budget(self, budget: usize) -> Self {
        Self { budget, ..self }
    }

    /// Sets the flights that would give way. The itinerary may then conflict with theirs.
    pub fn with_yields(self, yields: Yields<'_>) -> Request<'_> {
        let Self {
            from,
            goal,
            airborne,
            tick,
            meters,
            ceiling,
            budget,
            ..
        } = self;
        Request {
            from,
            goal,
            airborne,
            tick,
            meters,
            ceiling,
            budget,
            yields,
        }
    }

    /// The same question, for a flight that first waits `ticks` on the ground.
    pub fn postponed(self, ticks: u32) -> Self {
        Self {
            tick: self.tick.saturating_add(ticks),
            ceiling: match self.ceiling {
                Cost::MAX => Cost::MAX,
                ceiling => ceiling.saturating_sub(Cost::from_ticks(ticks)),
            },
            ..self
        }
    }

    /// Where the flight is, or will take off into.
    pub fn from(&self) -> CellId {
        self.from
    }

    /// Where it is bound.
    pub fn goal(&self) -> CellId {
        self.goal
    }

    /// The first tick to decide.
    pub fn tick(&self) -> u32 {
        self.tick
    }

    /// Whether the flight has taken off.
    pub fn is_airborne(&self) -> bool {
        self.airborne
    }

    /// The meters that count the flight.
    pub fn meters(&self) -> Meters {
        self.meters
    }

    /// The most that the itinerary may cost.
    pub fn ceiling(&self) -> Cost {
        self.ceiling
    }

    /// The flights that would give way.
    pub fn yields(&self) -> Yields<'_> {
        self.yields
    }
}

impl fmt::Debug for Request<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Request")
            .field("from", &self.from)
            .field("goal", &self.goal)
            .field("tick", &self.tick)
            .finish_non_exhaustive()
    }
}
