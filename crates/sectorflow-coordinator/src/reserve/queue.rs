//! Which flights are to be looked at, and in what order.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use sectorflow_graph::CellId;

use super::tuning::{BOOKED_AHEAD, BOOKING_TICKS};
use crate::{FlightId, Rank};

/// What changing one booking asks to be done about others.
#[derive(Clone, Copy, Debug)]
pub(super) enum FollowUp {
    /// The flight has a new booking, and with it perhaps a new turn.
    Booked(FlightId),
    /// The flight has lost its booking, or may do better now that others have moved.
    Replan(FlightId),
    /// The flight is to be looked at again at this tick, whatever the weather does.
    Review(u32, FlightId),
}

/// A flight's place in the queue. The air is served before the ground.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Turn {
    /// Holding flights are in each other's way, so they go in an order of their own.
    Holding(u32, Rank),
    Airborne(Rank),
    /// In a crowd, those that can make their next move go by cell, which keeps the forecast in cache.
    Cruising(CellId, Rank),
    Ground(Rank),
}

impl Turn {
    fn flight(self) -> FlightId {
        let (Self::Holding(_, rank)
        | Self::Airborne(rank)
        | Self::Cruising(_, rank)
        | Self::Ground(rank)) = self;
        rank.flight()
    }
}

/// Why a flight is looked at.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Cause {
    /// The weather changed at this tick, perhaps far from the flight.
    Weather,
    /// Anything may have changed.
    Unknown,
}

/// What is to happen to a flight at a later tick.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
pub(super) enum Timer {
    /// It heeds the weather again.
    Wake,
    Review,
}

/// The flights to look at while this tick is decided, and at later ticks.
#[derive(Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct ReplanQueue {
    /// These two are empty between ticks.
    #[cfg_attr(feature = "serde", serde(skip))]
    order: BTreeSet<Turn>,
    #[cfg_attr(feature = "serde", serde(skip))]
    queued: FxHashMap<FlightId, (Turn, Cause)>,
    timers: BTreeSet<(u32, FlightId, Timer)>,
    /// The flights that are due, and are looked at whenever the weather changes.
    awake: BTreeSet<FlightId>,
    /// The flights that have been added and not yet looked at, and how many of them to take at a tick.
    backlog: BTreeSet<Rank>,
    batch: usize,
}

impl ReplanQueue {
    pub(super) fn push(&mut self, turn: Turn, cause: Cause) {
        let (turn, known) = self.queued.entry(turn.flight()).or_insert((turn, cause));
        *known = cause.max(*known);
        self.order.insert(*turn);
    }

    /// Moves a flight that is queued to its new turn.
    pub(super) fn reorder(&mut self, turn: Turn) {
        if let Some((held, _)) = self.queued.get_mut(&turn.flight()) {
            self.order.remove(&std::mem::replace(held, turn));
            self.order.insert(turn);
        }
    }

    pub(super) fn pop(&mut self) -> Option<(FlightId, Cause)> {
        let flight = self.order.pop_first()?.flight();
        Some((flight, self.queued.remove(&flight)?.1))
    }

    /// Adds flights to the backlog, and takes this tick's batch from it, or `all` of it.
    pub(super) fn take_batch(
        &mut self,
        added: impl Iterator<Item = Rank>,
        all: bool,
    ) -> Vec<FlightId> {
        self.backlog.extend(added);
        self.batch = self
            .batch
            .max(self.backlog.len() / if all { 1 } else { BOOKING_TICKS });
        let batch =
            std::iter::from_fn(|| self.backlog.pop_first()).take(self.batch.max(BOOKED_AHEAD));
        let batch = batch.map(Rank::flight).collect();
        if self.backlog.is_empty() {
            self.batch = 0;
        }
        batch
    }

    /// The flights that it may come to look at without being told of them.
    #[cfg(feature = "serde")]
    pub(super) fn flights(&self) -> impl Iterator<Item = FlightId> {
        self.awake
            .iter()
            .copied()
            .chain(self.backlog.iter().map(|rank| rank.flight()))
    }

    pub(super) fn has_backlog(&self) -> bool {
        !self.backlog.is_empty()
    }

    pub(super) fn awake(&self) -> &BTreeSet<FlightId> {
        &self.awake
    }

    pub(super) fn wake(&mut self, flight: FlightId) {
        self.awake.insert(flight);
    }

    pub(super) fn forget(&mut self, flight: FlightId) {
        self.awake.remove(&flight);
    }

    /// Leaves a flight that is awake alone until `tick`.
    pub(super) fn sleep(&mut self, flight: FlightId, tick: u32) {
        if self.awake.remove(&flight) {
            self.timers.insert((tick, flight, Timer::Wake));
        }
    }

    pub(super) fn review_at(&mut self, tick: u32, flight: FlightId) {
        self.timers.insert((tick, flight, Timer::Review));
    }

    /// A timer that has run out.
    pub(super) fn pop_timer(&mut self, now: u32) -> Option<(FlightId, Timer)> {
        self.timers.first().filter(|(tick, ..)| *tick <= now)?;
        self.timers
            .pop_first()
            .map(|(_, flight, timer)| (flight, timer))
    }
}
