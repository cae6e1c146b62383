//! What a planner can be asked.

use alloc::vec::Vec;
use core::mem;

use super::settle::Budget;
use super::{Method, Planner};
use crate::{Cost, Error, Graph, Outcome, Store};

/// Queries. Each searches only as far as its answer needs.
impl<S: Store> Planner<S> {
    /// Finds the cost of the cheapest route from the start.
    ///
    /// On an endless graph a search for an unreachable goal has no end either; use
    /// [`plan_within`](Self::plan_within) there.
    ///
    /// # Errors
    /// [`Error::ZeroCost`] if the search meets an edge that costs nothing, and
    /// [`Error::NodeOutOfRange`] if it meets a node that the store has no room for.
    pub fn plan<G>(&mut self, graph: &G) -> Result<Outcome<S::Cost>, Error>
    where
        G: Graph<Node = S::Node, Cost = S::Cost>,
    {
        self.plan_within(graph, u64::MAX)
    }

    /// As [`plan`](Self::plan), but pauses after `expansions`. Any query resumes the search.
    ///
    /// The budget bounds all other work too, such as taking in reports and clearing the last search,
    /// so a call may pause sooner. The exception is a buffer that has to grow.
    ///
    /// ```
    /// use sectorflow_dstar::{Fixed, Grid, Outcome, PagedStore, Planner};
    ///
    /// let grid = Grid::new(20, 1)?;
    /// let mut planner = Planner::new(PagedStore::new(), grid.cell(0, 0)?, grid.cell(19, 0)?);
    /// assert_eq!(planner.plan_within(&grid, 10)?, Outcome::OutOfBudget);
    /// assert_eq!(planner.plan_within(&grid, 10)?, Outcome::Found(Fixed::from(19)));
    /// # Ok::<(), sectorflow_dstar::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`plan`](Self::plan).
    pub fn plan_within<G>(&mut self, graph: &G, expansions: u64) -> Result<Outcome<S::Cost>, Error>
    where
        G: Graph<Node = S::Node, Cost = S::Cost>,
    {
        self.answer(graph, expansions)
            .inspect_err(|_| self.everything_changed())
    }

    /// The exact cost from any node to the nearest goal; `None` if there is no route.
    ///
    /// The start stays where it is, and still steers the search. Until a search
    /// is first repaired, asking about a node it has expanded is one look-up.
    ///
    /// # Errors
    /// As for [`plan`](Self::plan).
    #[inline]
    pub fn cost_to_go<G>(&mut self, graph: &G, node: S::Node) -> Result<Option<S::Cost>, Error>
    where
        G: Graph<Node = S::Node, Cost = S::Cost>,
    {
        if self.method == Method::Backward
            && !self.must_restart
            && self.reports() == 0
            && self.search.is_unrepaired()
        {
            let g = self.search.label(&node).g;
            // A goal is labelled whether or not the graph contains it.
            if g != Cost::INFINITY && g != Cost::ZERO {
                return Ok(Some(g));
            }
        }
        self.answer_from(graph, &node)
    }

    /// The node after the start on the cheapest route; `None` at a goal or with no route.
    ///
    /// # Errors
    /// As for [`route`](Self::route).
    pub fn next_hop<G>(&mut self, graph: &G) -> Result<Option<S::Node>, Error>
    where
        G: Graph<Node = S::Node, Cost = S::Cost>,
    {
        let Some(to_go) = self.plan(graph)?.cost().filter(|&cost| cost != Cost::ZERO) else {
            return Ok(None);
        };
        if self.holds_route() {
            return Ok(self.held_route(graph)?.get(1).cloned());
        }
        match self.search.descend(graph, &self.start, to_go) {
            Some((next, _)) => Ok(Some(next)),
            None => Err(self.mismatch_at(self.start.clone(), None)),
        }
    }

    /// The cheapest route, from the start to a goal inclusive; `None` if there is none.
    ///
    /// # Errors
    /// As for [`plan`](Self::plan), and [`Error::GraphMismatch`] if tracing the
    /// route shows up a change that was not reported.
    pub fn route<G>(&mut self, graph: &G) -> Result<Option<&[S::Node]>, Error>
    where
        G: Graph<Node = S::Node, Cost = S::Cost>,
    {
        let Some(to_go) = self.plan(graph)?.cost() else {
            return Ok(None);
        };
        if self.holds_route() {
            return self.held_route(graph).map(Some);
        }
        self.trace(graph, self.start.clone(), to_go).map(Some)
    }

    /// As [`route`](Self::route), from any node: one search serves many starts.
    ///
    /// # Errors
    /// As for [`route`](Self::route).
    pub fn route_from<G>(&mut self, graph: &G, node: S::Node) -> Result<Option<&[S::Node]>, Error>
    where
        G: Graph<Node = S::Node, Cost = S::Cost>,
    {
        let Some(to_go) = self.answer_from(graph, &node)? else {
            return Ok(None);
        };
        self.trace(graph, node, to_go).map(Some)
    }

    /// As [`route`](Self::route), but where no goal can be reached it leads to the node that the
    /// heuristic puts nearest to one. Of several, it takes the cheapest to reach.
    ///
    /// Finding that node takes a look at all that the start leads to, and the next query searches
    /// afresh. `None` if the graph does not contain the start.
    ///
    /// ```
    /// use sectorflow_dstar::{Grid, PagedStore, Planner};
    ///
    /// let grid = Grid::from_fn(9, 1, |x, _| x == 3)?;
    /// let mut planner = Planner::new(PagedStore::new(), grid.cell(0, 0)?, grid.cell(8, 0)?);
    /// let route = planner.route_to_nearest(&grid)?.expect("the start is open");
    /// assert_eq!(route.last(), Some(&grid.cell(2, 0)?));
    /// # Ok::<(), sectorflow_dstar::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`route`](Self::route).
    pub fn route_to_nearest<G>(&mut self, graph: &G) -> Result<Option<&[S::Node]>, Error>
    where
        G: Graph<Node = S::Node, Cost = S::Cost>,
    {
        if self.plan(graph)? != Outcome::Unreachable || !graph.contains(&self.start) {
            return self.route(graph);
        }
        self.switch_to(Method::Backward);
        self.void_labels();
        let mut nearest = self.search.reachable(graph, &self.start)?;
        let gap = |node: &S::Node| {
            self.goals
                .iter()
                .map(|goal| graph.heuristic(node, goal))
                .min()
        };
        let least = nearest.iter().map(gap).min().flatten();
        nearest.retain(|node| gap(node) == least);

        let goals: Vec<_> = mem::replace(&mut self.goals, nearest);
        let start = self.start.clone();
        let found = self.settle_backward(graph, &start, &mut Budget::unlimited());
        let traced = found.and_then(|found| match found.cost() {
            Some(to_go) => self.trace(graph, start, to_go).map(|_| true),
            None => Ok(false),
        });
        (self.goals, self.are_goals_labelled) = (goals, false);
        self.everything_changed();
        Ok(traced?.then(|| self.traced.nodes()))
    }

    /// The cost from any node, by a search that goes on serving them all.
    #[inline(never)]
    fn answer_from<G>(&mut self, graph: &G, node: &S::Node) -> Result<Option<S::Cost>, Error>
    where
        G: Graph<Node = S::Node, Cost = S::Cost>,
    {
        self.serves_many_starts = true;
        self.switch_to(Method::Backward);
        if !graph.contains(node) {
            return Ok(None);
        }
        let outcome = self.settle_backward(graph, node, &mut Budget::unlimited());
        Ok(outcome.inspect_err(|_| self.everything_changed())?.cost())
    }

    /// Follows the labels from a settled node to a root of the search.
    pub(super) fn trace<G>(
        &mut self,
        graph: &G,
        node: S::Node,
        to_go: S::Cost,
    ) -> Result<&[S::Node], Error>
    where
        G: Graph<Node = S::Node, Cost = S::Cost>,
    {
        let intact_below = self.search.take_intact_bound();
        // A canonical route may not depend on the one before.
        let intact_below = if self.canonical {
            Cost::ZERO
        } else {
            intact_below
        };
        let descend = |node: &_, to_go| self.search.descend(graph, node, to_go);
        if let Err(node) = self.traced.trace((node, to_go), intact_below, descend) {
            let mut old_route = self
                .traced
                .nodes()
                .iter()
                .skip_while(|other| **other != node);
            let next = old_route.nth(1).cloned();
            return Err(self.mismatch_at(node, next));
        }
        Ok(self.traced.nodes())
    }

    /// The held route, once the graph has confirmed its first edge.
    #[inline]
    fn held_route<G>(&mut self, graph: &G) -> Result<&[S::Node], Error>
    where
        G: Graph<Node = S::Node, Cost = S::Cost>,
    {
        if let ([_, next, ..], &[to_go, rest, ..]) = (self.held.nodes(), self.held.costs()) {
            let mut is_edge = false;
            graph.for_each_successor(&self.start, |to, cost| {
                is_edge |= to == *next && cost.plus(rest) == to_go;
            });
            if !is_edge {
                return Err(self.mismatch_at(self.start.clone(), Some(next.clone())));
            }
        }
        Ok(self.held.nodes())
    }

    #[cold]
    pub(super) fn mismatch_at(&mut self, from: S::Node, to: Option<S::Node>) -> Error {
        self.search.bad_edge = Some((from, to));
        self.everything_changed();
        Error::GraphMismatch
    }
}
