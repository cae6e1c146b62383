//! The choice of a method for each query about the start.

use core::mem;

use super::goals::FEW_GOALS;
use super::settle::Budget;
use super::{Method, Planner};
use crate::graph::Reversed;
use crate::{Cost, Error, Graph, Outcome, Query, Store, Strategy};

/// Expansions before the first flood fill from the start. Each later one waits for as many again.
const FIRST_PROBE: u64 = 64;
/// Expansions for each node of a flood fill. That adds a few percent to a search with a route.
const EXPANSIONS_PER_PROBED_NODE: u64 = 16;
/// The least flood fill, which covers a room of 3 × 3.
const LEAST_PROBE: usize = 9;

impl<S: Store> Planner<S> {
    /// The cost from the start. After an error the search must be given up.
    pub(super) fn answer<G>(
        &mut self,
        graph: &G,
        expansions: u64,
    ) -> Result<Outcome<S::Cost>, Error>
    where
        G: Graph<Node = S::Node, Cost = S::Cost>,
    {
        if !graph.contains(&self.start) {
            return Ok(Outcome::Unreachable);
        }
        let is_auto = self.policy.strategy == Strategy::Auto;
        let is_exact_only = self.canonical || self.serves_many_starts;
        let may_hold_route = is_auto && !is_exact_only && !self.are_labels_read.get();
        if may_hold_route && self.holds_route() {
            self.held.advance_to(&self.start);
            if let (0, Some(&cost)) = (self.reports(), self.held.costs().first()) {
                return Ok(Outcome::Found(cost));
            }
        }
        // Neither of the methods that hold a route keeps to a budget.
        let may_hold_route = may_hold_route && expansions == u64::MAX;
        let has_goal_moved = mem::take(&mut self.has_goal_moved);
        if may_hold_route
            && self.goals.len() <= FEW_GOALS
            && (self.must_restart || self.method == Method::Own)
            && let Some(outcome) = self.ask_graph(graph)?
        {
            return Ok(outcome);
        }
        let mut budget = Budget::new(expansions, self.search.work());
        if let Some(weight) = self.weight.filter(|_| !is_exact_only) {
            self.switch_to(Method::Weighted(weight));
            if !self.must_restart && self.search.has_finished_without(&self.start) {
                self.everything_changed();
            }
        } else if may_hold_route
            && self.goals.len() == 1
            && (has_goal_moved || self.is_forward() && !self.must_restart)
        {
            return self.pursue(graph);
        } else {
            self.switch_to(Method::Backward);
        }
        let start = self.start.clone();
        if !is_auto {
            return self.settle_backward(graph, &start, &mut budget);
        }
        let limit = budget.expansions;
        self.with_probes(graph, expansions, |planner, slice| {
            budget.expansions = limit.min(planner.search.work().expansions.saturating_add(slice));
            let outcome = planner.settle_backward(graph, &start, &mut budget)?;
            let may_go_on = budget.steps > 0 && planner.search.work().expansions < limit;
            Ok((outcome != Outcome::OutOfBudget || !may_go_on).then_some(outcome))
        })
    }

    /// Whether the method keeps its answer in `held`.
    #[inline]
    pub(super) fn holds_route(&self) -> bool {
        matches!(self.method, Method::Own | Method::Forward(_))
    }

    #[inline]
    pub(super) fn switch_to(&mut self, method: Method<S::Node>) {
        if self.method != method {
            self.method = method;
            self.everything_changed();
        }
    }

    /// Runs `search` in slices of so many expansions until it has an outcome. Between them, ever
    /// larger flood fills look for walls round the start.
    #[inline]
    fn with_probes<G>(
        &mut self,
        graph: &G,
        expansions: u64,
        mut search: impl FnMut(&mut Self, u64) -> Result<Option<Outcome<S::Cost>>, Error>,
    ) -> Result<Outcome<S::Cost>, Error>
    where
        G: Graph<Node = S::Node, Cost = S::Cost>,
    {
        // A start that was walled in at the last query is likely to be so still.
        let mut limit =
            mem::take(&mut self.enclosure).min(expansions.try_into().unwrap_or(usize::MAX));
        if limit == 0
            && (self.must_restart || self.reports() > 0)
            && is_dead_end(graph, &self.start)
        {
            limit = 1;
        }
        let mut spent = 0;
        loop {
            let goals = (self.goals.len() <= FEW_GOALS).then_some(&self.goals[..]);
            if limit > 0
                && (goals.is_some() || self.are_goals_labelled)
                && self.search.is_walled_in(graph, &self.start, limit, goals)
            {
                self.enclosure = limit;
                self.held.clear();
                return Ok(Outcome::Unreachable);
            }
            let slice = FIRST_PROBE.max(spent);
            if let Some(outcome) = search(self, slice)? {
                return Ok(outcome);
            }
            spent = spent.saturating_add(slice);
            limit = LEAST_PROBE.max((spent / EXPANSIONS_PER_PROBED_NODE) as usize);
        }
    }

    /// The answer of the graph's own search, unless it declines.
    fn ask_graph<G>(&mut self, graph: &G) -> Result<Option<Outcome<S::Cost>>, Error>
    where
        G: Graph<Node = S::Node, Cost = S::Cost>,
    {
        let (has_reports, restarts) = (self.reports() > 0, self.stats.restarts);
        if has_reports && self.policy.is_in_streak() {
            self.policy.skip_reports(self.reports());
        }
        let outcome = self.with_probes(graph, u64::MAX, |planner, slice| {
            let mut query = Query {
                start: &planner.start,
                goals: &planner.goals,
                changed_from: &planner.changed_from,
                changed_into: &planner.changed_into,
                is_fresh: planner.must_restart,
                is_one_off: planner.policy.is_in_streak(),
                pause_after: slice,
                route: &mut planner.held,
                stats: &mut planner.stats,
            };
            let Some(outcome) = graph.own_search(&mut query, &mut planner.memory) else {
                // The search has no budget of its own, so this can stand for a refusal.
                return Ok(Some(Outcome::OutOfBudget));
            };
            (planner.method, planner.must_restart) = (Method::Own, false);
            planner.are_goals_labelled = false;
            planner.changed_from.clear();
            planner.changed_into.clear();
            Ok((outcome != Outcome::OutOfBudget).then_some(outcome))
        })?;
        match outcome {
            Outcome::OutOfBudget => return Ok(None),
            Outcome::Unreachable => self.held.clear(),
            Outcome::Found(_) if self.held.nodes().first() != Some(&self.start) => {
                return Err(self.mismatch_at(self.start.clone(), None));
            }
            Outcome::Found(_) => {}
        }
        self.policy.skip_restart();
        self.stats.repairs +=
            u64::from(has_reports && self.reports() == 0 && self.stats.restarts == restarts);
        Ok(Some(outcome))
    }

    /// Searches from the start to a goal that moves, so that its moves are the cheap ones.
    ///
    /// The root stays behind as the start moves on. Any part of a cheapest route is cheapest too,
    /// so the search serves until its route misses the start.
    fn pursue<G>(&mut self, graph: &G) -> Result<Outcome<S::Cost>, Error>
    where
        G: Graph<Node = S::Node, Cost = S::Cost>,
    {
        self.held.clear();
        let goal = self.goals[0].clone();
        if !graph.contains(&goal) {
            return Ok(Outcome::Unreachable);
        }
        if self.must_restart || !self.is_forward() {
            self.switch_to(Method::Forward(self.start.clone()));
        }
        loop {
            let blamed = self.search.bad_edge.take();
            let is_found = self.trace_forward(&Reversed(graph), &goal);
            self.search.bad_edge = match self.search.bad_edge.take() {
                Some((to, Some(from))) => Some((from, Some(to))),
                other => other.or(blamed),
            };
            if is_found? && self.traced.nodes().contains(&self.start) {
                return self.hold_traced(graph);
            }
            let at_start = Method::Forward(self.start.clone());
            if self.method == at_start {
                return Ok(Outcome::Unreachable);
            }
            self.switch_to(at_start);
        }
    }

    /// Traces the route from `goal` back to the root, and says whether there is one.
    fn trace_forward<G>(&mut self, reversed: &G, goal: &S::Node) -> Result<bool, Error>
    where
        G: Graph<Node = S::Node, Cost = S::Cost>,
    {
        match self.settle(reversed, goal, goal, &mut Budget::unlimited())? {
            Outcome::Found(cost) => self.trace(reversed, goal.clone(), cost).map(|_| true),
            _ => Ok(false),
        }
    }

    /// Holds the part of the traced route that lies between the start and the goal.
    fn hold_traced<G>(&mut self, graph: &G) -> Result<Outcome<S::Cost>, Error>
    where
        G: Graph<Node = S::Node, Cost = S::Cost>,
    {
        // Costs cannot be subtracted, so those to the goal are summed anew.
        let (route, mut to_go) = (self.traced.nodes(), S::Cost::ZERO);
        for (place, node) in route.iter().enumerate() {
            if place > 0 {
                let (next, mut edge) = (&route[place - 1], S::Cost::INFINITY);
                graph.for_each_successor(node, |to, cost| {
                    edge = if to == *next { edge.min(cost) } else { edge };
                });
                if edge == Cost::INFINITY {
                    return Err(self.mismatch_at(node.clone(), Some(next.clone())));
                }
                to_go = to_go.plus(edge);
            }
            self.held.extend([(node.clone(), to_go)].into_iter());
            if *node == self.start {
                break;
            }
        }
        self.held.reverse();
        Ok(Outcome::Found(to_go))
    }
}

#[inline]
fn is_dead_end<G: Graph>(graph: &G, node: &G::Node) -> bool {
    let mut has_exit = false;
    graph.for_each_successor(node, |_, cost| has_exit |= cost != Cost::INFINITY);
    !has_exit
}
