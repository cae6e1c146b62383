use std::ops::Range;

use sectorflow_graph::{CellId, Length, Network, SectorId, Sectors};

use crate::{RateLimit, RateLimitId};

/// A rate limit as the bookings see it: a take-off or landing holds one of its places for a window.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Gate {
    pub(crate) id: RateLimitId,
    pub(crate) limit: RateLimit,
}

impl Gate {
    pub(super) fn stay(self, event: u32) -> Range<u32> {
        event..event + self.limit.window()
    }
}

/// The rate limits that count a flight.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Gates {
    pub(crate) departure: Option<Gate>,
    pub(crate) arrival: Option<Gate>,
}

/// A flight's cell at each tick from `start` to its arrival. Never empty.
///
/// For a flight in the air it starts in the past, so it covers the present position.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Itinerary {
    pub(crate) start: u32,
    pub(crate) cells: Vec<CellId>,
    pub(crate) gates: Gates,
}

impl Itinerary {
    pub(crate) fn arrival(&self) -> u32 {
        self.start + self.cells.len() as u32 - 1
    }

    #[inline]
    pub(crate) fn at(&self, tick: u32) -> Option<CellId> {
        self.cells
            .get(tick.checked_sub(self.start)? as usize)
            .copied()
    }

    /// The cell held just before `tick`; `None` on the ground.
    pub(crate) fn before(&self, tick: u32) -> Option<CellId> {
        self.at(tick.checked_sub(1)?)
    }

    /// The cells from `tick` on.
    pub(crate) fn from(&self, tick: u32) -> &[CellId] {
        self.cells
            .get(tick.saturating_sub(self.start) as usize..)
            .unwrap_or_default()
    }

    /// Each tick from `tick` on, with the cell left (`None` at take-off) and the cell taken.
    pub(crate) fn steps(&self, tick: u32) -> impl Iterator<Item = (u32, Option<CellId>, CellId)> {
        (tick.max(self.start)..)
            .zip(self.from(tick))
            .map(|(tick, &cell)| (tick, self.before(tick), cell))
    }

    /// How many ticks it waits in the air.
    pub(crate) fn wait_count(&self) -> u32 {
        self.cells
            .windows(2)
            .filter(|pair| pair[0] == pair[1])
            .count() as u32
    }

    pub(crate) fn waits(&self) -> bool {
        self.wait_count() > 0
    }

    /// The distance flown plus the ticks waited, from `tick` on.
    pub(crate) fn time_spent(&self, network: &Network, tick: u32) -> Length {
        let legs = self
            .steps(tick)
            .filter_map(|(_, from, to)| Some(network.leg(from?, to).unwrap_or(Length::ONE)));
        Length::from_hops(self.start.saturating_sub(tick)) + legs.sum()
    }

    /// Each unbroken stay in one sector.
    pub(crate) fn stays(&self, sectors: &Sectors) -> impl Iterator<Item = (SectorId, Range<u32>)> {
        let mut tick = self.start;
        self.cells
            .chunk_by(|&a, &b| sectors.of(a) == sectors.of(b))
            .map(move |cells| {
                let enter = tick;
                tick += cells.len() as u32;
                (sectors.of(cells[0]), enter..tick)
            })
    }

    /// The gates it has yet to pass at `now`, each with the tick at which it does.
    pub(crate) fn gates_ahead(&self, now: u32) -> impl Iterator<Item = (Gate, u32)> + use<> {
        let events = [
            (self.gates.departure, self.start),
            (self.gates.arrival, self.arrival()),
        ];
        events
            .into_iter()
            .filter_map(move |(gate, tick)| Some((gate?, tick)).filter(|_| tick >= now))
    }
}
