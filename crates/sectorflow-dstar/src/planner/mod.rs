//! The planner, and what it is told between queries.

mod goals;
mod methods;
mod queries;
mod settle;

use alloc::vec::Vec;
use core::fmt;
use core::sync::atomic::{AtomicBool, Ordering};

use crate::route::Route;
use crate::search::{Search, Weight};
use crate::strategy::RestartPolicy;
use crate::{Cost, Error, HeuristicStatus, Label, SearchMemory, Stats, Store, Strategy};

/// The most reports that are kept for a graph's own search. More lead to a restart.
const MOST_OWN_REPORTS: usize = 1 << 16;

/// Keeps the cheapest route from a moving start to the nearest of its goals.
///
/// Change the graph, report what changed, and ask again. Reports and moves can
/// come in any order and at any time, even while a search is paused: they are
/// only noted, and the next query acts on them all.
///
/// D* Lite expands each node at most twice before any restart, at a logarithmic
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
    start: S::Node,
    goals: Vec<S::Node>,
    /// The labels of `search` show which nodes are in `goals`.
    are_goals_labelled: bool,
    /// [`move_goal`](Self::move_goal) was called since the last query.
    has_goal_moved: bool,

    method: Method<S::Node>,
    search: Search<S>,
    memory: SearchMemory,
    /// The search is void, and the next query begins a new one.
    must_restart: bool,
    /// How many roots a restart has queued, once it has cleared the store.
    seeded: Option<usize>,
    /// Nodes with changed edges out of them and into them, as `search` sees the graph.
    changed_from: Vec<S::Node>,
    changed_into: Vec<S::Node>,
    /// The last route that was traced through `search`.
    traced: Route<S::Node, S::Cost>,
    /// The route from the start, under a method that has no labels for it.
    held: Route<S::Node, S::Cost>,

    policy: RestartPolicy,
    heuristic: HeuristicStatus,
    is_heuristic_strict: bool,
    canonical: bool,
    weight: Option<Weight>,
    /// Other nodes than the start were asked about since the last reset.
    serves_many_starts: bool,
    are_labels_read: Flag,
    /// The size of the flood fill that found the start walled in, if the last one did.
    enclosure: usize,
    stats: Stats,
}

/// How the present search is made.
#[derive(Clone, PartialEq, Eq)]
enum Method<N> {
    /// D* Lite from the goals.
    Backward,
    /// D* Lite on the reversed graph, from this earlier start to a goal that moves.
    Forward(N),
    /// Weighted A* from the goals.
    Weighted(Weight),
    /// [`Graph::own_search`](crate::Graph::own_search).
    Own,
}

/// Can be set through a shared reference, and leaves the planner `Sync`.
#[derive(Default)]
struct Flag(AtomicBool);

impl Flag {
    #[inline]
    fn get(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    #[inline]
    fn set(&self) {
        if !self.get() {
            self.0.store(true, Ordering::Relaxed);
        }
    }
}

impl Clone for Flag {
    fn clone(&self) -> Self {
        Self(AtomicBool::new(self.get()))
    }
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
            are_goals_labelled: false,
            has_goal_moved: false,
            method: Method::Backward,
            memory: SearchMemory::default(),
            must_restart: true,
            seeded: None,
            changed_from: Vec::new(),
            changed_into: Vec::new(),
            traced: Route::new(),
            held: Route::new(),
            policy: RestartPolicy::default(),
            heuristic: HeuristicStatus::Trusted,
            is_heuristic_strict: false,
            canonical: false,
            weight: None,
            serves_many_starts: false,
            are_labels_read: Flag::default(),
            enclosure: 0,
            stats: Stats::default(),
        }
    }

    /// Turns to a new start and new goals, on any graph, keeping its memory and settings.
    pub fn reset(&mut self, start: S::Node, goals: impl IntoIterator<Item = S::Node>) {
        self.start = start;
        self.goals.clear();
        self.goals.extend(goals);
        (self.are_goals_labelled, self.has_goal_moved) = (false, false);
        self.heuristic = HeuristicStatus::Trusted;
        self.serves_many_starts = false;
        self.everything_changed();
    }

    /// Forces repairs or restarts, or leaves the choice to the planner.
    pub fn set_strategy(&mut self, strategy: Strategy) {
        self.policy.strategy = strategy;
    }

    /// Allows routes that cost up to `factor` times the least, which are often found much sooner.
    /// The default is 1.
    ///
    /// The search is then weighted A*, which begins afresh after any change that bears on it. It
    /// gives way to an exact search on a [`Grid`](crate::Grid), for canonical routes, and once
    /// [`cost_to_go`](Self::cost_to_go) or [`route_from`](Self::route_from) has been called. If
    /// the cost type cannot hold the weighted keys, the factor goes back to 1.
    ///
    /// ```
    /// use sectorflow_dstar::{CostGrid, Moves, PagedStore, Planner};
    ///
    /// let hills = CostGrid::from_fn([50, 50], Moves::Diagonal, |[x, y]| 1.5 + f64::from(x * y % 2))?;
    /// let mut exact = Planner::new(PagedStore::new(), hills.cell([0, 0])?, hills.cell([49, 49])?);
    /// let mut quick = exact.clone();
    /// quick.set_suboptimality(2.0)?;
    /// let least = exact.plan(&hills)?.cost().expect("no cell is blocked");
    /// assert!(quick.plan(&hills)?.cost().is_some_and(|cost| cost <= least * 2));
    /// assert!(quick.stats().expansions < exact.stats().expansions / 5);
    /// assert!(quick.set_suboptimality(0.9).is_err());
    /// # Ok::<(), sectorflow_dstar::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::OutOfRange`] unless `factor` is 1 or more.
    pub fn set_suboptimality(&mut self, factor: f64) -> Result<(), Error> {
        if factor >= 1.0 {
            self.weight = Weight::at_most(factor);
            Ok(())
        } else {
            Err(Error::OutOfRange {
                name: "the suboptimality",
                value: factor,
                expected: "a number of 1 or more",
            })
        }
    }

    /// Whether a query fails with [`Error::InconsistentHeuristic`] where it would otherwise
    /// [drop](HeuristicStatus::Dropped) the heuristic. Off by default.
    pub fn set_strict_heuristic(&mut self, is_strict: bool) {
        self.is_heuristic_strict = is_strict;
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

    /// Reports that an edge was added, was removed or changed its cost.
    #[inline]
    pub fn edge_changed(&mut self, from: S::Node, to: S::Node) {
        let (from, to) = if self.is_forward() {
            (to, from)
        } else {
            (from, to)
        };
        if self.rests_on(&to) && self.takes_report() {
            self.changed_from.push(from);
        }
    }

    /// Reports that any edges out of `node` were added, were removed or changed their cost.
    #[inline]
    pub fn edges_from_changed(&mut self, node: S::Node) {
        if self.is_forward() {
            // The ends of removed edges cannot be found any more, so there is no repairing this.
            if self.rests_on(&node) {
                self.everything_changed();
            }
        } else if self.takes_report() {
            self.changed_from.push(node);
        }
    }

    /// Reports that any edges into `node` were added or changed their cost.
    ///
    /// This cannot cover an edge that the graph no longer lists. Keep listing it
    /// at [`Cost::INFINITY`], or report it with [`edge_changed`](Self::edge_changed).
    #[inline]
    pub fn edges_into_changed(&mut self, node: S::Node) {
        if self.is_forward() {
            if self.takes_report() {
                self.changed_from.push(node);
            }
        } else if self.rests_on(&node) && self.takes_report() {
            self.changed_into.push(node);
        }
    }

    /// Reports that any edge, or the heuristic, may have changed. The next query searches afresh.
    pub fn everything_changed(&mut self) {
        (self.must_restart, self.seeded) = (true, None);
        self.changed_from.clear();
        self.changed_into.clear();
        self.held.clear();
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
    ///
    /// A graph's own search and the search for a moving goal label only their route. So a planner
    /// whose labels have been read uses neither from then on.
    #[inline]
    pub fn label(&self, node: S::Node) -> Label<S::Cost> {
        self.are_labels_read.set();
        match self.method {
            Method::Backward | Method::Weighted(_) => self.search.label(&node),
            Method::Forward(_) | Method::Own => {
                let cost = self.held.cost_from(&node).unwrap_or(Cost::INFINITY);
                Label { g: cost, rhs: cost }
            }
        }
    }

    /// How far the heuristic is relied on. Look here if searches are slower than they should be.
    pub fn heuristic_status(&self) -> HeuristicStatus {
        self.heuristic
    }

    /// The edge behind the last [`Error::ZeroCost`], [`Error::GraphMismatch`] or heuristic that was
    /// found inconsistent: the node that it leaves, and the one that it enters if that is known.
    ///
    /// ```
    /// use sectorflow_dstar::{Error, PagedStore, Planner, from_fn};
    ///
    /// let toll = |from: u8| u32::from(from != 6);
    /// let road = from_fn(|&at: &u8| [(at + 1, toll(at))], |&at| [(at - 1, toll(at - 1))]);
    /// let mut planner = Planner::new(PagedStore::new(), 1, 9);
    /// assert_eq!(planner.plan(&road), Err(Error::ZeroCost));
    /// assert_eq!(planner.bad_edge(), Some((&6, Some(&7))));
    /// ```
    pub fn bad_edge(&self) -> Option<(&S::Node, Option<&S::Node>)> {
        let (from, to) = self.search.bad_edge.as_ref()?;
        Some((from, to.as_ref()))
    }

    /// The work done so far.
    pub fn stats(&self) -> Stats {
        Stats {
            expansions: self
                .stats
                .expansions
                .saturating_add(self.search.work().expansions),
            ..self.stats
        }
    }

    #[inline]
    fn is_forward(&self) -> bool {
        matches!(self.method, Method::Forward(_))
    }

    /// Whether the edges into `node`, as the search sees the graph, can bear on its result.
    #[inline]
    fn rests_on(&self, node: &S::Node) -> bool {
        !self.must_restart
            && (self.method == Method::Own || self.search.label(node).g != Cost::INFINITY)
    }

    #[inline]
    fn reports(&self) -> usize {
        self.changed_from.len() + self.changed_into.len()
    }

    /// Whether one more report is worth keeping. If not, the search is given up.
    #[inline]
    fn takes_report(&mut self) -> bool {
        if self.must_restart {
            return false;
        }
        let is_too_many = match self.method {
            Method::Backward | Method::Forward(_) => self.policy.prefers_restart(self.reports()),
            Method::Weighted(_) => true,
            Method::Own => self.reports() >= MOST_OWN_REPORTS,
        };
        if is_too_many {
            self.policy.skip_reports(self.reports());
            self.everything_changed();
        }
        !is_too_many
    }
}

impl<S: Store<Node: fmt::Debug>> fmt::Debug for Planner<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Planner")
            .field("start", &self.start)
            .field("goals", &self.goals)
            .field("strategy", &self.policy.strategy)
            .field("heuristic", &self.heuristic)
            .field("stats", &self.stats())
            .finish_non_exhaustive()
    }
}
