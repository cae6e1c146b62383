//! Driving the search in the store: catching up on changes, and starting over when it fails.

use core::slice;

use super::{Method, Planner};
use crate::search::{Halt, Limits, Work};
use crate::{Cost, Error, Graph, HeuristicStatus, Outcome, Store};

/// Steps of other work that a budget allows for each expansion.
const STEPS_PER_EXPANSION: u64 = 4;
/// Steps that even the least budget allows, so that a few reports cannot starve the search.
const LEAST_STEPS: u64 = 256;

/// What one call may still do.
pub(super) struct Budget {
    /// The total of expansions at which to pause.
    pub(super) expansions: u64,
    /// How many more reports, roots, stale keys and blocks of labels it may deal with.
    pub(super) steps: u64,
}

impl Budget {
    pub(super) fn new(expansions: u64, so_far: Work) -> Self {
        Self {
            expansions: so_far.expansions.saturating_add(expansions),
            steps: expansions
                .saturating_mul(STEPS_PER_EXPANSION)
                .saturating_add(LEAST_STEPS),
        }
    }

    pub(super) fn unlimited() -> Self {
        Self::new(u64::MAX, Work::default())
    }

    /// Takes steps for up to `wanted` items, and returns how many.
    fn take(&mut self, wanted: usize) -> usize {
        let taken = self.steps.min(wanted as u64);
        self.steps -= taken;
        taken as usize
    }
}

impl<S: Store> Planner<S> {
    /// The cost from `node`, by a search from the goals that the start steers.
    #[inline]
    pub(super) fn settle_backward<G>(
        &mut self,
        graph: &G,
        node: &S::Node,
        budget: &mut Budget,
    ) -> Result<Outcome<S::Cost>, Error>
    where
        G: Graph<Node = S::Node, Cost = S::Cost>,
    {
        self.settle(graph, &self.start.clone(), node, budget)
    }

    /// The cost between `node` and the search's roots. The heuristic measures from `focus`.
    #[inline(never)]
    pub(super) fn settle<G>(
        &mut self,
        graph: &G,
        focus: &S::Node,
        node: &S::Node,
        budget: &mut Budget,
    ) -> Result<Outcome<S::Cost>, Error>
    where
        G: Graph<Node = S::Node, Cost = S::Cost>,
    {
        loop {
            if self.must_restart && !self.restart(graph, focus, budget)? {
                return Ok(Outcome::OutOfBudget);
            }
            let halt = if let Method::Weighted(weight) = self.method {
                self.search.settle_weighted(
                    graph,
                    node,
                    weight,
                    budget.expansions,
                    &mut budget.steps,
                )?
            } else if self.catch_up(graph, focus, budget)? {
                let limits = Limits {
                    expansions: budget.expansions,
                    rework: self.policy.rework_limit(),
                    all_ties: self.canonical,
                };
                self.search.settle(graph, node, limits, &mut budget.steps)?
            } else {
                Halt::OutOfBudget
            };
            self.policy
                .observe(self.search.work(), halt == Halt::Settled);
            match halt {
                Halt::Settled => {
                    return Ok(match self.search.label(node).rhs {
                        cost if cost == Cost::INFINITY => Outcome::Unreachable,
                        cost => Outcome::Found(cost),
                    });
                }
                Halt::OutOfBudget => return Ok(Outcome::OutOfBudget),
                Halt::TooMuchRework => self.policy.lose_repair(),
                Halt::Disordered { slightly } => self.recover_order(slightly)?,
            }
            self.everything_changed();
        }
    }

    /// Deals with the likeliest cause of keys that went backwards or overflowed.
    #[cold]
    fn recover_order(&mut self, slightly: bool) -> Result<(), Error> {
        if matches!(self.method, Method::Weighted(_)) {
            // The cost type cannot hold weighted keys.
            (self.weight, self.method) = (None, Method::Backward);
        } else if let Some(discounted) = self.heuristic.discounted().filter(|_| slightly) {
            self.heuristic = discounted;
        } else if !self.search.is_pristine() {
            // The key modifier or an unreported change may be to blame, and a restart ends both.
        } else if self.heuristic == HeuristicStatus::Dropped {
            return Err(Error::GraphMismatch);
        } else if self.is_heuristic_strict {
            return Err(Error::InconsistentHeuristic);
        } else {
            self.heuristic = HeuristicStatus::Dropped;
            self.stats.heuristic_faults += 1;
        }
        Ok(())
    }

    /// Clears the store and queues the roots, and says whether the budget was enough.
    fn restart<G>(&mut self, graph: &G, focus: &S::Node, budget: &mut Budget) -> Result<bool, Error>
    where
        G: Graph<Node = S::Node, Cost = S::Cost>,
    {
        self.are_goals_labelled = false;
        if self.seeded.is_none() && !self.search.clear(focus, self.heuristic, budget.steps) {
            budget.steps = 0;
            return Ok(false);
        }
        let roots = match &self.method {
            Method::Forward(root) => slice::from_ref(root),
            _ => &self.goals,
        };
        let first = self.seeded.unwrap_or(0);
        let end = first + budget.take(roots.len() - first);
        for root in &roots[first..end] {
            self.search.seed(graph, root)?;
        }
        if end < roots.len() {
            self.seeded = Some(end);
            return Ok(false);
        }
        (self.must_restart, self.seeded) = (false, None);
        self.are_goals_labelled = !self.is_forward();
        self.stats.restarts += 1;
        self.policy.begin_restart(self.search.work());
        Ok(true)
    }

    /// Acts on the moves and reports since the last query, and says whether the budget was enough.
    #[inline]
    fn catch_up<G>(
        &mut self,
        graph: &G,
        focus: &S::Node,
        budget: &mut Budget,
    ) -> Result<bool, Error>
    where
        G: Graph<Node = S::Node, Cost = S::Cost>,
    {
        self.search.refocus(graph, focus);
        if self.reports() == 0 {
            return Ok(true);
        }
        self.stats.repairs += 1;
        self.policy.begin_repair();
        let left = self.changed_from.len() - budget.take(self.changed_from.len());
        for node in self.changed_from.drain(left..) {
            self.search.revise_from(graph, &node)?;
        }
        let left = self.changed_into.len() - budget.take(self.changed_into.len());
        for node in self.changed_into.drain(left..) {
            self.search.revise_into(graph, &node)?;
        }
        Ok(self.reports() == 0)
    }
}
