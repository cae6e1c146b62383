//! Changing a planner's goals.

use super::{Method, Planner};
use crate::{Store, Strategy};

/// Up to this many goals, looking through them is quicker than any index.
pub(super) const FEW_GOALS: usize = 16;

/// Changing the goals.
impl<S: Store> Planner<S> {
    /// Adds a goal, keeping the search.
    pub fn add_goal(&mut self, goal: S::Node) {
        // A node may have no hash, so the labels serve as the set of goals.
        if !self.are_goals_labelled && self.goals.len() > FEW_GOALS {
            self.void_labels();
            let mut goals = self.goals.iter();
            self.are_goals_labelled = goals.all(|goal| self.search.set_goal(goal, true).is_ok());
        }
        let is_known = if self.are_goals_labelled {
            self.search.is_goal(&goal)
        } else {
            self.goals.contains(&goal)
        };
        if !is_known {
            self.goals.push(goal.clone());
            self.note_goal(goal, true);
        }
    }

    /// Removes a goal, keeping the search.
    pub fn remove_goal(&mut self, goal: S::Node) {
        let before = self.goals.len();
        self.goals.retain(|other| *other != goal);
        if self.goals.len() < before {
            self.note_goal(goal, false);
        }
    }

    /// Makes `goal` the only goal, in place of one that was near it.
    ///
    /// Under [`Strategy::Auto`] the search is then rooted at the start, and serves for as long as
    /// the start keeps to the cheapest route from that root. Report changes to it with
    /// [`edge_changed`](Self::edge_changed) where you can:
    /// [`edges_from_changed`](Self::edges_from_changed) restarts it, except on a [`Grid`](crate::Grid).
    ///
    /// ```
    /// use sectorflow_dstar::{Grid, PagedStore, Planner};
    ///
    /// let grid = Grid::new(30, 30)?;
    /// let mut hunter = Planner::new(PagedStore::new(), grid.cell(0, 0)?, grid.cell(20, 0)?);
    /// let mut prey = (1..9).map(|y| grid.cell(20, y));
    /// while let Some(next) = hunter.next_hop(&grid)? {
    ///     hunter.move_to(next);
    ///     prey.next().transpose()?.into_iter().for_each(|cell| hunter.move_goal(cell));
    /// }
    /// assert_eq!(grid.coordinates(*hunter.start()), (20, 8));
    /// # Ok::<(), sectorflow_dstar::Error>(())
    /// ```
    pub fn move_goal(&mut self, goal: S::Node) {
        match &self.goals[..] {
            [old] if *old == goal => return,
            [old]
                if self.policy.strategy == Strategy::Repair && self.method == Method::Backward =>
            {
                self.remove_goal(old.clone());
                return self.add_goal(goal);
            }
            _ => {}
        }
        self.goals.clear();
        self.goals.push(goal);
        (self.are_goals_labelled, self.has_goal_moved) = (false, true);
        if self.holds_route() {
            self.held.clear();
        } else {
            self.everything_changed();
        }
    }

    /// Empties the store at once.
    pub(super) fn void_labels(&mut self) {
        self.search.clear(&self.start, self.heuristic, u64::MAX);
        self.are_goals_labelled = false;
        self.everything_changed();
    }

    fn note_goal(&mut self, node: S::Node, is_goal: bool) {
        // If the store has no room for the node, the restart will say so.
        self.are_goals_labelled =
            self.are_goals_labelled && self.search.set_goal(&node, is_goal).is_ok();
        match self.method {
            Method::Own => self.held.clear(),
            Method::Backward if self.are_goals_labelled && !self.must_restart => {
                if self.takes_report() {
                    self.changed_from.push(node);
                }
            }
            _ => self.everything_changed(),
        }
    }
}
