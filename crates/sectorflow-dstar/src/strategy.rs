//! The choice between repairing a search and beginning it afresh.

use crate::search::Work;

/// What a planner does about changed edges. The cost it finds is the same either way.
///
/// ```
/// use sectorflow_dstar::{Grid, PagedStore, Planner, Strategy};
///
/// for (strategy, searches) in [(Strategy::Repair, 1), (Strategy::Restart, 2)] {
///     let mut grid = Grid::new(9, 9)?;
///     let mut planner = Planner::new(PagedStore::new(), grid.cell(0, 4)?, grid.cell(8, 4)?);
///     planner.set_strategy(strategy);
///     planner.plan(&grid)?;
///
///     let changed = grid.set_blocked(grid.cell(2, 4)?, true)?;
///     changed.for_each(|cell| planner.edges_from_changed(cell));
///     planner.plan(&grid)?;
///     assert_eq!(planner.stats().restarts, searches);
/// }
/// # Ok::<(), sectorflow_dstar::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strategy {
    /// Repair while that has been cheaper than a fresh search, and give up a
    /// repair that turns out dearer. Use the graph's [own search](crate::Graph::own_search) if it
    /// has one, and look out for a start that is walled in.
    #[default]
    Auto,
    /// Always repair, as plain D* Lite does.
    Repair,
    /// Always search afresh, as A* does.
    Restart,
}

/// Rework that is too little to be worth a restart, however small the search.
const NEGLIGIBLE: u64 = 32;
/// The rework to expect of one reported change, with what follows from it.
const REPORT: u64 = 3;
/// Repairs may add up to this many searches before a restart checks that they pay.
const AUDIT_AFTER: u64 = 3;
/// How often that number may double, which it does after each audit that the repairs pass.
const AUDIT_DOUBLINGS: u32 = 4;
/// The most credit that cheap repairs can earn, in searches.
const MOST_CREDIT: u64 = 4;
/// The most restarts in a row before a repair is tried again.
const LONGEST_STREAK: u32 = 32;

/// Weighs repairs against a fresh search. It counts work, never time, so that
/// the same calls give the same routes on any machine.
///
/// A repair is given up once it has cost as much as a fresh search, plus the credit that earlier
/// repairs earned by costing less. Each one that loses is followed by a longer streak of restarts
/// (exponential back-off). A fresh search gets cheaper as the start nears the goal, and only a
/// restart can measure it, so one is made from time to time: an audit.
#[derive(Clone, Debug, Default)]
pub(crate) struct RestartPolicy {
    pub(crate) strategy: Strategy,
    /// The totals after the last query.
    now: Work,
    /// The total of rework at the last restart.
    restarted: u64,
    /// The total of rework at which the present repair is given up.
    repairing: Option<u64>,
    /// What recent repairs have saved against fresh searches.
    credit: u64,
    audits_passed: u32,
    /// Repairs since the last restart.
    repairs: u64,
    /// What the average repair had cost, while the restart that audits them is under way.
    audited: Option<u64>,
    /// The last query got its answer. Until one does, restarts could starve a small budget.
    answered: bool,
    /// Restarts to make before the next repair.
    restarts_due: u32,
    /// Batches in a row that had too many reports to be worth repairing.
    floods: u32,
    /// What `restarts_due` was last set to.
    streak: u32,
}

impl RestartPolicy {
    /// Whether this many reported changes are better met by a restart.
    #[inline]
    pub(crate) fn prefers_restart(&self, changes: usize) -> bool {
        match self.strategy {
            Strategy::Auto => {
                let is_due = self.restarts_due > 0 || self.is_audit_due();
                self.is_flood(changes) || (is_due && self.answered)
            }
            Strategy::Repair => false,
            Strategy::Restart => true,
        }
    }

    /// The total of rework at which the present repair is given up.
    pub(crate) fn rework_limit(&self) -> u64 {
        let limit = self.repairing.filter(|_| self.strategy == Strategy::Auto);
        limit.unwrap_or(u64::MAX)
    }

    pub(crate) fn begin_restart(&mut self, work: Work) {
        self.audited = self
            .is_audit_due()
            .then(|| self.rework() / self.repairs.max(1));
        self.restarts_due = self.restarts_due.saturating_sub(1);
        (self.now, self.restarted) = (work, work.rework);
        (self.repairing, self.repairs) = (None, 0);
    }

    pub(crate) fn begin_repair(&mut self) {
        self.repairing = Some(self.now.rework + self.allowance() + self.credit);
        (self.repairs, self.floods) = (self.repairs + 1, 0);
        // The back-off ends after as many repairs in a row as the last streak had restarts.
        if self.repairs > self.streak.into() {
            self.streak = 0;
        }
    }

    /// Notes that repairing cost more than a restart.
    pub(crate) fn lose_repair(&mut self) {
        self.streak = (self.streak * 4).clamp(2, LONGEST_STREAK);
        self.restarts_due = self.streak;
        self.restarted = self.now.rework;
        (self.credit, self.audits_passed) = (0, 0);
    }

    /// Whether the search after this one is likely to be a restart too, so that nothing of it need be kept.
    pub(crate) fn is_in_streak(&self) -> bool {
        self.restarts_due > 1 || self.floods > 1
    }

    /// Notes the size of a batch of reports that is not going to be repaired.
    pub(crate) fn skip_reports(&mut self, changes: usize) {
        self.floods = if self.is_flood(changes) {
            // Only a search of the planner's own can show how many of the reports bear on it.
            (self.floods + 1) % LONGEST_STREAK
        } else {
            0
        };
    }

    #[inline]
    fn is_flood(&self, changes: usize) -> bool {
        changes as u64 * REPORT > self.allowance()
    }

    /// Notes that the graph's own search took the place of a restart.
    pub(crate) fn skip_restart(&mut self) {
        self.restarts_due = self.restarts_due.saturating_sub(1);
    }

    pub(crate) fn observe(&mut self, work: Work, answered: bool) {
        (self.now, self.answered) = (work, answered);
        if let Some(limit) = self.repairing.take_if(|_| answered) {
            let unspent = limit.saturating_sub(work.rework);
            self.credit = unspent.min(MOST_CREDIT * self.allowance());
        }
        match self.audited.take_if(|_| answered) {
            Some(repair) if repair > self.allowance() => self.lose_repair(),
            Some(_) => self.audits_passed = AUDIT_DOUBLINGS.min(self.audits_passed + 1),
            None => {}
        }
    }

    #[inline]
    fn is_audit_due(&self) -> bool {
        self.rework() > (AUDIT_AFTER << self.audits_passed) * self.allowance()
    }

    /// The rework since the last restart.
    #[inline]
    fn rework(&self) -> u64 {
        self.now.rework - self.restarted
    }

    /// The rework that costs as much as finding the search's nodes again.
    #[inline]
    fn allowance(&self) -> u64 {
        self.now.known * Work::EXPANSION + NEGLIGIBLE
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Finding these nodes again costs 300.
    const KNOWN: u64 = (300 - NEGLIGIBLE) / Work::EXPANSION;

    fn work(known: u64, rework: u64) -> Work {
        Work {
            expansions: 0,
            rework,
            known,
        }
    }

    /// A policy that has seen one search, and then repairs that cost this much each.
    fn after_repairs(costs: &[u64]) -> RestartPolicy {
        let mut policy = RestartPolicy::default();
        policy.observe(work(KNOWN, 0), true);
        for cost in costs {
            policy.begin_repair();
            policy.observe(work(KNOWN, policy.now.rework + cost), true);
        }
        policy
    }

    fn restart(policy: &mut RestartPolicy, known: u64, answered: bool) {
        policy.begin_restart(policy.now);
        policy.observe(work(known, policy.now.rework), answered);
    }

    /// Loses a repair, and counts the restarts that follow.
    fn streak(policy: &mut RestartPolicy) -> usize {
        policy.lose_repair();
        let restarts = (0..100).take_while(|_| {
            policy
                .prefers_restart(0)
                .then(|| restart(policy, KNOWN, true))
                .is_some()
        });
        restarts.count()
    }

    #[test]
    fn reports_are_taken_until_they_cost_more_than_a_search() {
        let policy = after_repairs(&[]);
        assert_eq!(
            [100, 101].map(|changes| policy.prefers_restart(changes)),
            [false, true]
        );
    }

    #[test]
    fn lost_repairs_are_followed_by_ever_longer_streaks_until_repairs_pay_again() {
        let mut policy = after_repairs(&[]);
        assert_eq!([(); 4].map(|()| streak(&mut policy)), [2, 8, 32, 32]);
        for (repairs, next_streak) in [(32, 32), (33, 2)] {
            (0..repairs).for_each(|_| policy.begin_repair());
            assert_eq!(streak(&mut policy), next_streak);
        }
    }

    #[test]
    fn a_repair_may_spend_what_earlier_ones_saved_up_to_a_cap() {
        for (costs, credit) in [(&[100][..], 200), (&[100, 450], 50), (&[10; 9], 1200)] {
            let mut policy = after_repairs(costs);
            policy.begin_repair();
            assert_eq!(policy.rework_limit() - policy.now.rework, 300 + credit);
        }
    }

    #[test]
    fn an_audit_is_due_once_repairs_add_up_to_more_than_three_searches() {
        assert!(!after_repairs(&[300; 3]).prefers_restart(0));
        assert!(after_repairs(&[300, 300, 300, 1]).prefers_restart(0));
    }

    #[test]
    fn an_audit_outlasts_a_pause_and_puts_off_the_next_if_it_is_passed() {
        let mut policy = after_repairs(&[100; 10]);
        restart(&mut policy, 1, false);
        policy.observe(work(KNOWN, policy.now.rework), true);
        for (rework, is_due) in [(6 * 300, false), (1, true)] {
            policy.observe(work(KNOWN, policy.now.rework + rework), true);
            assert_eq!(policy.prefers_restart(0), is_due);
        }
    }

    #[test]
    fn an_audit_ends_repairs_only_if_a_whole_search_cost_less_than_their_mean() {
        // A search of 34 nodes costs 100.
        for (known, answered, is_lost) in [(34, true, false), (33, true, true), (33, false, false)]
        {
            let mut policy = after_repairs(&[100; 10]);
            restart(&mut policy, known, answered);
            assert_eq!(policy.restarts_due > 0, is_lost, "{known} nodes");
        }
    }
}
