//! The choice between repairing a search and beginning it afresh.

use crate::search::Work;

/// What a planner does about changed edges. The cost it finds is the same either way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strategy {
    /// Repair while that has been cheaper than a fresh search, and give up a
    /// repair that turns out dearer.
    #[default]
    Auto,
    /// Always repair, as plain D* Lite does.
    Repair,
    /// Always search afresh, as A* does.
    Restart,
}

/// Work that is too little to be worth a restart, however small the search.
const TRIFLE: u64 = 16;
/// The most restarts in a row before a repair is tried again.
const LONGEST_STREAK: u32 = 32;

/// Weighs repairs against the last fresh search. It counts work, never time, so
/// that the same calls give the same routes on any machine.
#[derive(Clone, Debug, Default)]
pub(crate) struct Referee {
    pub(crate) strategy: Strategy,
    /// Expansions of the last fresh search.
    fresh: u64,
    /// The totals when the present search or repair began.
    began: Work,
    repairing: bool,
    /// Restarts to make before the next repair.
    restarts_due: u32,
    /// What `restarts_due` was last set to. It doubles with each repair given up.
    streak: u32,
}

impl Referee {
    /// Whether this many reported changes are better met by a restart.
    #[inline]
    pub(crate) fn prefers_restart(&self, changes: usize) -> bool {
        match self.strategy {
            Strategy::Auto => self.restarts_due > 0 || changes as u64 > self.allowance(),
            Strategy::Repair => false,
            Strategy::Restart => true,
        }
    }

    /// The total of rework at which the present repair is given up.
    pub(crate) fn rework_limit(&self) -> u64 {
        if self.repairing && self.strategy == Strategy::Auto {
            self.began.rework + self.allowance()
        } else {
            u64::MAX
        }
    }

    pub(crate) fn begin_restart(&mut self, work: Work) {
        self.restarts_due = self.restarts_due.saturating_sub(1);
        (self.began, self.repairing) = (work, false);
    }

    pub(crate) fn begin_repair(&mut self, work: Work) {
        if self.repairing {
            self.streak /= 2;
        }
        (self.began, self.repairing) = (work, true);
    }

    pub(crate) fn give_up_repair(&mut self) {
        self.streak = (self.streak * 2).clamp(1, LONGEST_STREAK);
        self.restarts_due = self.streak;
    }

    pub(crate) fn observe(&mut self, work: Work) {
        if !self.repairing {
            self.fresh = work.expansions - self.began.expansions;
        }
    }

    fn allowance(&self) -> u64 {
        self.fresh + TRIFLE
    }
}
