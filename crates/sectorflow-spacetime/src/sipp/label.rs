//! The state of a search over time, and when one state makes another needless.

use sectorflow_graph::Length;

use crate::{Cost, FOREVER, Request, Time};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Arrival {
    /// It is still on the ground, under its cell.
    Ground,
    /// It has just moved into its cell.
    Moved,
    /// It was in its cell already.
    Stayed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct LabelId(pub(super) u32);

/// A cell that the search has looked at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Visit(pub(super) u32);

/// Being in a cell, free to move on at any tick from `next` to `last` within one stage.
///
/// A label stands for a run of take-off ticks. Up to `slack` ticks of any later wait can be
/// taken on the ground, by flying the whole route so far that much later.
#[derive(Clone, Copy, Debug)]
pub(super) struct Label {
    /// Ticks on the ground, and tolls.
    pub(super) base: Cost,
    pub(super) aloft: Time,
    /// The stretched length flown.
    pub(super) flown: Length,
    pub(super) visit: Visit,
    pub(super) takeoff: u32,
    pub(super) entered: u32,
    pub(super) next: u32,
    pub(super) last: u32,
    /// The last tick of the stage that holds `next`.
    pub(super) stage_end: u32,
    pub(super) slack: u32,
    /// The first tick of a move from the parent that this label does not stand for.
    pub(super) resume: u32,
    pub(super) parent: Option<LabelId>,
    pub(super) phase: u16,
    pub(super) arrival: Arrival,
}

impl Label {
    #[inline]
    pub(super) fn cost(&self, request: &Request<'_>) -> Cost {
        self.base + request.air_cost(self.aloft)
    }

    /// The last tick at which it may move on.
    #[inline]
    pub(super) fn latest(&self) -> u32 {
        self.last.min(self.stage_end)
    }

    /// Whether this label can do all that another of its cell can, for no more. Nothing
    /// changes after `horizon`.
    ///
    /// The toll on waiting is left out. With it, every later move into a dear cell
    /// would count as new, and a long stage would be searched tick by tick.
    #[inline]
    pub(super) fn dominates(&self, other: &Self, request: &Request<'_>, horizon: u32) -> bool {
        if (self.stage_end != other.stage_end) | (self.last < other.last) {
            return false;
        }
        let (mut base, mut aloft) = (self.base, self.aloft);
        if self.stage_end == FOREVER && self.entered.min(other.entered) > horizon {
            // The time is of no account any more, which keeps the search finite.
            if aloft == other.aloft && self.phase > other.phase {
                return false;
            }
        } else if self.next <= other.next
            && (self.entered, self.phase) <= (other.entered, other.phase)
        {
            // It waits for the other, and then for as long as the other could on the ground.
            let wait = other.next - self.next;
            let held = other
                .next
                .saturating_add(other.slack)
                .saturating_sub(self.next.saturating_add(self.slack));
            aloft += Time::from_ticks(held);
            base += Cost::from_ticks(wait);
            let (own, theirs) = (
                base + request.air_cost(aloft),
                other.cost(request) + Cost::from_ticks(held),
            );
            // At equal cost, less time in the air wins.
            return own <= theirs
                && (aloft <= other.aloft || (own < theirs && request.endurance == Time::MAX));
        } else {
            return false;
        }
        let (own, theirs) = (base + request.air_cost(aloft), other.cost(request));
        own <= theirs && (aloft <= other.aloft || request.endurance == Time::MAX)
    }
}
