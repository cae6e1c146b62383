//! Asking a planner: catching up on changes, then searching.

use super::{Change, Planner};
use crate::search::{Halt, Limits};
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
        self.solve(graph, &self.start.clone(), expansions)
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
        if !self.must_restart && self.changes.is_empty() && self.search.is_unrepaired() {
            let g = self.search.label(&node).g;
            // A goal is labelled whether or not the graph contains it.
            if g != Cost::INFINITY && g != Cost::ZERO {
                return Ok(Some(g));
            }
        }
        Ok(self.solve(graph, &node, u64::MAX)?.cost())
    }

    /// The node after the start on the cheapest route; `None` at a goal or with no route.
    ///
    /// # Errors
    /// As for [`route`](Self::route).
    pub fn next_hop<G>(&mut self, graph: &G) -> Result<Option<S::Node>, Error>
    where
        G: Graph<Node = S::Node, Cost = S::Cost>,
    {
        match self.plan(graph)? {
            Outcome::Found(to_go) if to_go != Cost::ZERO => {
                let hop = self.search.descend(graph, &self.start, to_go);
                Ok(Some(hop.inspect_err(|_| self.everything_changed())?.0))
            }
            _ => Ok(None),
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
        self.route_from(graph, self.start.clone())
    }

    /// As [`route`](Self::route), from any node: one search serves many starts.
    ///
    /// # Errors
    /// As for [`route`](Self::route).
    pub fn route_from<G>(&mut self, graph: &G, node: S::Node) -> Result<Option<&[S::Node]>, Error>
    where
        G: Graph<Node = S::Node, Cost = S::Cost>,
    {
        let Some(to_go) = self.solve(graph, &node, u64::MAX)?.cost() else {
            return Ok(None);
        };
        let intact_below = self.search.take_intact_bound();
        // A canonical route may not depend on the one before.
        let intact_below = if self.canonical {
            Cost::ZERO
        } else {
            intact_below
        };
        let descend = |node: &_, to_go| self.search.descend(graph, node, to_go);
        let traced = self.route.trace((node, to_go), intact_below, descend);
        traced.inspect_err(|_| self.everything_changed())?;
        Ok(Some(self.route.nodes()))
    }

    #[inline(never)]
    fn solve<G>(
        &mut self,
        graph: &G,
        from: &S::Node,
        budget: u64,
    ) -> Result<Outcome<S::Cost>, Error>
    where
        G: Graph<Node = S::Node, Cost = S::Cost>,
    {
        if !graph.contains(from) {
            return Ok(Outcome::Unreachable);
        }
        let settled = self.settle(graph, from, budget);
        if !settled.inspect_err(|_| self.everything_changed())? {
            return Ok(Outcome::OutOfBudget);
        }
        Ok(match self.search.label(from).rhs {
            cost if cost == Cost::INFINITY => Outcome::Unreachable,
            cost => Outcome::Found(cost),
        })
    }

    /// Whether the cost from `node` was found within the budget.
    fn settle<G>(&mut self, graph: &G, node: &S::Node, budget: u64) -> Result<bool, Error>
    where
        G: Graph<Node = S::Node, Cost = S::Cost>,
    {
        let expansions = self.search.work().expansions.saturating_add(budget);
        loop {
            self.catch_up(graph)?;
            let limits = Limits {
                expansions,
                rework: self.referee.rework_limit(),
                all_ties: self.canonical,
            };
            let halt = self.search.settle(graph, node, limits)?;
            self.referee
                .observe(self.search.work(), halt == Halt::Settled);
            match halt {
                Halt::Settled => return Ok(true),
                Halt::OutOfBudget => return Ok(false),
                Halt::TooMuchRework => self.referee.lose_repair(),
                // The key modifier or an unreported change may be to blame, and a restart ends both.
                Halt::Disordered if !self.search.is_pristine() => {}
                Halt::Disordered if self.guided => {
                    self.guided = false;
                    self.stats.heuristic_faults += 1;
                }
                Halt::Disordered => return Err(Error::GraphMismatch),
            }
            self.must_restart = true;
        }
    }

    /// Acts on the moves and reports since the last query.
    fn catch_up<G>(&mut self, graph: &G) -> Result<(), Error>
    where
        G: Graph<Node = S::Node, Cost = S::Cost>,
    {
        if self.must_restart {
            self.must_restart = false;
            self.stats.restarts += 1;
            self.referee.begin_restart(self.search.work());
            return self
                .search
                .restart(graph, &self.start, &self.goals, self.guided);
        }
        self.search.refocus(graph, &self.start);
        if !self.changes.is_empty() {
            self.stats.repairs += 1;
            self.referee.begin_repair();
        }
        self.changes.drain(..).try_for_each(|change| match change {
            Change::EdgesFrom(node) => self.search.revise_from(graph, &node),
            Change::EdgesInto(node) => self.search.revise_into(graph, &node),
            Change::Goal(node) => self.search.revise(graph, &node, self.goals.contains(&node)),
        })
    }
}
