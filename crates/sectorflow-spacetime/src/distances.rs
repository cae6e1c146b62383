//! Distance to go: one D* Lite search for each destination, shared by all its flights.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use sectorflow_dstar::{Graph, PagedStore, Planner};
use sectorflow_graph::{CellId, Length, Network};

use crate::{Conditions, Estimate, Pace, Request};

/// Expansions, or logged changes, after which every search is dropped to bound memory.
/// Answers are exact, so dropping a search changes no result.
const MOST_KEPT: u64 = 20_000_000;

/// The network, less the legs into barred cells. A flight already among them may fly on.
#[derive(Debug)]
struct Passable {
    network: Network,
    barred: FixedBitSet,
    any_barred: bool,
    /// What leaving each cell adds to the leg; may be empty.
    weights: Vec<Length>,
    /// What short legs are stretched to, for the search in hand.
    floor: Length,
}

impl Passable {
    #[inline]
    fn length(&self, from: CellId, to: CellId, length: Length) -> Length {
        let barred = self.any_barred
            && self.barred.contains(to.index())
            && !self.barred.contains(from.index());
        if barred {
            Length::MAX
        } else {
            length.max(self.floor) + self.weights.get(from.index()).copied().unwrap_or_default()
        }
    }
}

impl Graph for Passable {
    type Node = CellId;
    type Cost = Length;

    #[inline]
    fn for_each_successor(&self, &from: &CellId, mut visit: impl FnMut(CellId, Length)) {
        self.network
            .successors(from)
            .for_each(|(to, length)| visit(to, self.length(from, to, length)));
    }

    #[inline]
    fn for_each_predecessor(&self, &to: &CellId, mut visit: impl FnMut(CellId, Length)) {
        self.network
            .predecessors(to)
            .for_each(|(from, length)| visit(from, self.length(from, to, length)));
    }

    #[inline]
    fn heuristic(&self, &from: &CellId, &to: &CellId) -> Length {
        self.network.lower_bound(from, to)
    }
}

type Search = Planner<PagedStore<CellId, Length>>;

#[derive(Debug)]
struct Tree {
    planner: Search,
    /// How much of the change log it has been told.
    told: usize,
}

/// Distances to go: one D* Lite search for each goal, shared by all its flights.
///
/// Searches are made when first asked for, and grow and are repaired only as far as they are asked.
#[derive(Debug)]
pub struct Distances {
    graph: Passable,
    /// Sorted.
    barred: Vec<CellId>,
    /// Each cell that has been barred or freed, in order.
    log: Vec<CellId>,
    /// By goal, or `None` for the alternates, and by the floor of a pace.
    trees: FxHashMap<(Option<CellId>, Length), Tree>,
    alternates: Vec<CellId>,
    expansions: u64,
}

impl Distances {
    /// Distances through the empty airspace.
    pub fn new(network: Network) -> Self {
        let graph = Passable {
            barred: FixedBitSet::with_capacity(network.cell_count()),
            any_barred: false,
            weights: Vec::new(),
            floor: Length::ZERO,
            network,
        };
        Self {
            graph,
            barred: Vec::new(),
            log: Vec::new(),
            trees: FxHashMap::default(),
            alternates: Vec::new(),
            expansions: 0,
        }
    }

    /// Distances in which each tick in a cell counts for its weight more.
    pub fn weighted(network: Network, weights: Vec<Length>) -> Self {
        let mut distances = Self::new(network);
        distances.graph.weights = weights;
        distances
    }

    /// Whether any cell is barred.
    pub fn any_barred(&self) -> bool {
        self.graph.any_barred
    }

    /// Makes `cells` the ones that cannot be entered, except from one another.
    pub fn bar(&mut self, mut cells: Vec<CellId>) {
        cells.retain(|cell| cell.index() < self.graph.barred.len());
        cells.sort_unstable();
        if self.trees.is_empty() || self.log.len() as u64 > MOST_KEPT {
            self.forget();
        }
        let freed = self
            .barred
            .iter()
            .filter(|cell| cells.binary_search(cell).is_err())
            .map(|&cell| (cell, false));
        let shut = cells
            .iter()
            .filter(|cell| self.barred.binary_search(cell).is_err())
            .map(|&cell| (cell, true));
        for (cell, barred) in freed.chain(shut) {
            self.graph.barred.set(cell.index(), barred);
            self.log.push(cell);
        }
        self.graph.any_barred = !cells.is_empty();
        self.barred = cells;
    }

    fn forget(&mut self) {
        self.trees.clear();
        self.log.clear();
        self.expansions = 0;
    }

    /// The search toward `goal`, or toward the alternates, brought up to date.
    fn tree(&mut self, start: CellId, goal: Option<CellId>) -> (&Passable, &mut Search, &mut u64) {
        if self.expansions > MOST_KEPT {
            self.forget();
        }
        let Self {
            graph,
            log,
            trees,
            alternates,
            expansions,
            ..
        } = self;
        let tree = trees.entry((goal, graph.floor)).or_insert_with(|| {
            let goals = if goal.is_some() {
                goal.as_slice()
            } else {
                alternates
            };
            Tree {
                planner: Planner::with_goals(PagedStore::new(), start, goals.iter().copied()),
                told: log.len(),
            }
        });
        for &cell in &log[std::mem::replace(&mut tree.told, log.len())..] {
            if tree.planner.will_restart() {
                break;
            }
            tree.planner.edges_from_changed(cell);
            tree.planner.edges_into_changed(cell);
        }
        if tree.planner.will_restart() {
            tree.planner.move_to(start);
        }
        (graph, &mut tree.planner, expansions)
    }

    /// The [stretched](Pace) distances to the request's goal.
    pub fn toward(&mut self, request: &Request<'_>) -> ToGoal<'_> {
        let (start, goal) = (request.from, request.goal);
        self.graph.floor = request.pace.floor();
        let Passable {
            any_barred,
            weights,
            floor,
            network,
            ..
        } = &self.graph;
        // On an open grid the bound is the distance, and a search would only confirm it.
        let exact = !any_barred
            && weights.is_empty()
            && *floor == Length::ZERO
            && network.airspace().bound_is_exact();
        if exact {
            return ToGoal {
                graph: &self.graph,
                start,
                goal,
                planner: None,
                before: 0,
                expansions: &mut self.expansions,
            };
        }
        let (graph, planner, expansions) = self.tree(start, Some(goal));
        ToGoal {
            graph,
            start,
            goal,
            before: planner.stats().expansions,
            planner: Some(planner),
            expansions,
        }
    }

    /// The distance from the request's first cell to its goal; [`Length::MAX`] if there is no route.
    pub fn between(&mut self, request: &Request<'_>) -> Length {
        self.toward(request).from(request.from)
    }

    /// Sets the cells that [`nearest_alternate`](Self::nearest_alternate) chooses among.
    pub fn set_alternates(&mut self, mut cells: Vec<CellId>) {
        cells.retain(|&cell| self.graph.network.contains(cell));
        if cells != self.alternates {
            self.alternates = cells;
            self.trees.retain(|(goal, _), _| goal.is_some());
        }
    }

    /// The alternate that is the least time from `start`, of those not `excluded`.
    pub fn nearest_alternate(
        &mut self,
        start: CellId,
        pace: Pace,
        excluded: &[CellId],
    ) -> Option<CellId> {
        self.graph.floor = pace.floor();
        let excluded: Vec<_> = excluded
            .iter()
            .copied()
            .filter(|cell| self.alternates.contains(cell))
            .collect();
        let (graph, planner, _) = self.tree(start, None);
        excluded.iter().for_each(|&cell| planner.remove_goal(cell));
        planner.move_to(start);
        let nearest = planner
            .route(graph)
            .ok()
            .flatten()
            .and_then(|route| route.last().copied());
        excluded.iter().for_each(|&cell| planner.add_goal(cell));
        nearest
    }

    /// A shortest route for the request, both ends included, that keeps close to the direct line.
    pub fn route(&mut self, request: &Request<'_>) -> Vec<CellId> {
        let mut to_goal = self.toward(request);
        let graph = to_goal.graph;
        let off_line = |cell| {
            graph
                .network
                .airspace()
                .cross_track(request.from, request.goal, cell)
        };
        let next = |&here: &CellId| {
            let to_go = Some(to_goal.from(here)).filter(|&to_go| to_go != Length::MAX)?;
            let onward = graph
                .network
                .successors(here)
                .filter(|&(cell, leg)| graph.length(here, cell, leg) + to_goal.from(cell) == to_go);
            onward
                .map(|(cell, _)| (off_line(cell), cell))
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .map(|(_, cell)| cell)
        };
        std::iter::successors(Some(request.from), next).collect()
    }
}

/// The distances to one goal. As [`Conditions`], they are a clear sky.
#[derive(Debug)]
pub struct ToGoal<'a> {
    graph: &'a Passable,
    start: CellId,
    goal: CellId,
    planner: Option<&'a mut Search>,
    before: u64,
    expansions: &'a mut u64,
}

impl ToGoal<'_> {
    /// The distance from `cell`; [`Length::MAX`] if there is no route.
    #[inline]
    pub fn from(&mut self, cell: CellId) -> Length {
        match &mut self.planner {
            // The engine refuses only free edges and unreported changes, and a network has neither.
            Some(planner) => planner
                .cost_to_go(self.graph, cell)
                .ok()
                .flatten()
                .unwrap_or(Length::MAX),
            None => self.graph.network.lower_bound(cell, self.goal),
        }
    }
}

impl Conditions for ToGoal<'_> {
    #[inline]
    fn estimate(&mut self, cell: CellId) -> Estimate {
        let to_go = self.from(cell);
        let off_line = self
            .graph
            .network
            .airspace()
            .cross_track(self.start, self.goal, cell);
        Estimate::new(to_go, ((to_go.to_f64() + off_line / 2.0) as f32).to_bits())
    }
}

impl Drop for ToGoal<'_> {
    fn drop(&mut self) {
        if let Some(planner) = &self.planner {
            *self.expansions += planner.stats().expansions - self.before;
        }
    }
}
