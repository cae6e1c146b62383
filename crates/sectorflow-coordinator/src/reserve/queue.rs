//! Which flights are to be looked at, and in what order.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::{FlightId, Rank};

/// What changing one booking asks to be done about others.
#[derive(Clone, Copy, Debug)]
pub(super) enum FollowUp {
    /// The flight has a new booking, and with it perhaps a new rank.
    Booked(FlightId),
    /// The flight has lost its booking.
    Released(FlightId),
    /// The flight is to be looked at again at this tick.
    Review(u32, FlightId),
}

/// The flights to look at while this tick is decided, the highest rank first, and at later ticks.
#[derive(Debug, Default)]
pub(super) struct ReplanQueue {
    order: BTreeSet<Rank>,
    /// The rank that each flight is queued by, and whether it is to be replanned wherever the weather changed.
    queued: FxHashMap<FlightId, (Rank, bool)>,
    reviews: BTreeSet<(u32, FlightId)>,
}

impl ReplanQueue {
    pub(super) fn push(&mut self, rank: Rank, forced: bool) {
        self.order.insert(rank);
        self.queued.entry(rank.flight()).or_insert((rank, forced)).1 |= forced;
    }

    /// Moves a flight that is queued to its new rank.
    pub(super) fn rerank(&mut self, rank: Rank) {
        if let Some((held, _)) = self.queued.get_mut(&rank.flight()) {
            self.order.remove(&std::mem::replace(held, rank));
            self.order.insert(rank);
        }
    }

    /// The next flight, and whether it was forced.
    pub(super) fn pop(&mut self) -> Option<(FlightId, bool)> {
        let flight = self.order.pop_first()?.flight();
        Some((flight, self.queued.remove(&flight)?.1))
    }

    pub(super) fn review_at(&mut self, tick: u32, flight: FlightId) {
        self.reviews.insert((tick, flight));
    }

    /// A flight whose review has come due.
    pub(super) fn pop_review(&mut self, now: u32) -> Option<FlightId> {
        self.reviews.first().filter(|(tick, _)| *tick <= now)?;
        self.reviews.pop_first().map(|(_, flight)| flight)
    }
}
