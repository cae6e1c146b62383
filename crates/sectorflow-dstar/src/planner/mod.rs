//! The planner, and what it is told between queries.

mod queries;

use alloc::vec::Vec;
use core::fmt;

use crate::route::Route;
use crate::search::Search;
use crate::strategy::Referee;
use crate::{Cost, Label, Stats, Store, Strategy};

/// Keeps the cheapest route from a moving start to the nearest of its goals.
///
/// Change the graph, report what changed, and ask again. Reports and moves can
/// come in any order and at any time, even while a search is paused: they are
/// only noted, and the next query acts on them all.
///
/// A query expands each node at most twice before any restart, at a logarithmic
/// cost for each edge, and only nodes that could be on a cheapest route.
///
/// ```
/// use sectorflow_dstar::{DenseStore, Grid, Planner};
///
/// let mut grid = Grid::new(8, 8)?;
/// let (start, goal) = (grid.cell(0, 0)?, grid.cell(7, 7)?);
/// let mut planner = Planner::new(DenseStore::new(grid.cell_count())?, start, goal);
///
/// let rock = grid.cell(4, 4)?;
/// while let Some(next) = planner.next_hop(&grid)? {
///     assert_ne!(next, rock);
///     planner.move_to(next);
///     if next == grid.cell(2, 2)? {
///         grid.set_blocked(rock, true)?.for_each(|cell| planner.edges_from_changed(cell));
///     }
/// }
/// assert_eq!(planner.start(), &goal);
/// # Ok::<(), sectorflow_dstar::Error>(())
/// ```
#[derive(Clone)]
pub struct Planner<S: Store> {
    search: Search<S>,
    start: S::Node,
    goals: Vec<S::Node>,
    changes: Vec<Change<S::Node>>,
    /// The search is void, and the next query begins a new one.
    must_restart: bool,
    /// The heuristic has not been caught out.
    guided: bool,
    canonical: bool,
    referee: Referee,
    stats: Stats,
    route: Route<S::Node, S::Cost>,
}

#[derive(Clone)]
enum Change<N> {
    EdgesFrom(N),
    EdgesInto(N),
    Goal(N),
}

/// Setting up, and reporting what happened.
impl<S: Store> Planner<S> {
    /// A planner from `start` to `goal`. It does no work until it is asked.
    pub fn new(store: S, start: S::Node, goal: S::Node) -> Self {
        Self::with_goals(store, start, [goal])
    }

    /// A planner from `start` to whichever of `goals` is cheapest to reach.
    pub fn with_goals(store: S, start: S::Node, goals: impl IntoIterator<Item = S::Node>) -> Self {
        Self {
            search: Search::new(store, start.clone()),
            start,
            goals: goals.into_iter().collect(),
            changes: Vec::new(),
            must_restart: true,
            guided: true,
            canonical: false,
            referee: Referee::default(),
            stats: Stats::default(),
            route: Route::new(),
        }
    }

    /// Turns to a new start and new goals, on any graph, keeping its memory and settings.
    pub fn reset(&mut self, start: S::Node, goals: impl IntoIterator<Item = S::Node>) {
        self.start = start;
        self.goals.clear();
        self.goals.extend(goals);
        self.guided = true;
        self.everything_changed();
    }

    /// Forces repairs or restarts, or leaves the choice to the planner.
    pub fn set_strategy(&mut self, strategy: Strategy) {
        self.referee.strategy = strategy;
    }

    /// Whether to choose among equally cheap routes by the graph's order of successors alone.
    ///
    /// The route then depends on neither the store, the strategy nor earlier
    /// calls, but all those routes have to be explored. Off by default, when the
    /// same calls still give the same route.
    pub fn set_canonical_routes(&mut self, canonical: bool) {
        self.canonical = canonical;
    }

    /// Moves the start, to a neighbour or anywhere else.
    pub fn move_to(&mut self, start: S::Node) {
        self.start = start;
    }

    /// Adds a goal, keeping the search.
    pub fn add_goal(&mut self, goal: S::Node) {
        if !self.goals.contains(&goal) {
            self.goals.push(goal.clone());
            self.note(Change::Goal(goal));
        }
    }

    /// Removes a goal, keeping the search.
    pub fn remove_goal(&mut self, goal: S::Node) {
        self.goals.retain(|other| *other != goal);
        self.note(Change::Goal(goal));
    }

    /// Reports that an edge was added, was removed or changed its cost.
    #[inline]
    pub fn edge_changed(&mut self, from: S::Node, to: S::Node) {
        if self.rests_on(&to) {
            self.note(Change::EdgesFrom(from));
        }
    }

    /// Reports that any edges out of `node` were added, were removed or changed their cost.
    #[inline]
    pub fn edges_from_changed(&mut self, node: S::Node) {
        self.note(Change::EdgesFrom(node));
    }

    /// Reports that any edges into `node` were added or changed their cost.
    ///
    /// This cannot cover an edge that the graph no longer lists. Keep listing it
    /// at [`Cost::INFINITY`], or report it with [`edge_changed`](Self::edge_changed).
    #[inline]
    pub fn edges_into_changed(&mut self, node: S::Node) {
        if self.rests_on(&node) {
            self.note(Change::EdgesInto(node));
        }
    }

    /// Reports that any edge, or the heuristic, may have changed. The next query searches afresh.
    pub fn everything_changed(&mut self) {
        self.must_restart = true;
        self.changes.clear();
    }

    /// Whether the next query searches afresh, so that further reports can be spared.
    #[inline]
    pub fn will_restart(&self) -> bool {
        self.must_restart
    }

    /// Where routes begin.
    pub fn start(&self) -> &S::Node {
        &self.start
    }

    /// Where routes may end.
    pub fn goals(&self) -> &[S::Node] {
        &self.goals
    }

    /// The `g` and `rhs` values of a node as the last query left them. Off the
    /// route they may be out of date; [`cost_to_go`](Self::cost_to_go) is exact.
    pub fn label(&self, node: S::Node) -> Label<S::Cost> {
        self.search.label(&node)
    }

    /// The work done so far.
    pub fn stats(&self) -> Stats {
        Stats {
            expansions: self.search.work().expansions,
            ..self.stats
        }
    }

    /// Whether the edges into `node` can bear on any label.
    #[inline]
    fn rests_on(&self, node: &S::Node) -> bool {
        !self.must_restart && self.search.label(node).g != Cost::INFINITY
    }

    #[inline]
    fn note(&mut self, change: Change<S::Node>) {
        if self.must_restart || self.referee.prefers_restart(self.changes.len()) {
            self.everything_changed();
        } else {
            self.changes.push(change);
        }
    }
}

impl<S: Store<Node: fmt::Debug>> fmt::Debug for Planner<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Planner")
            .field("start", &self.start)
            .field("goals", &self.goals)
            .field("strategy", &self.referee.strategy)
            .field("stats", &self.stats())
            .finish_non_exhaustive()
    }
}
