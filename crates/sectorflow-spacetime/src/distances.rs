//! Distance to go: one D* Lite search for each destination, shared by all its flights.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use sectorflow_dstar::{Graph, PagedStore, Planner};
use sectorflow_graph::{CellId, Length, Network};

use crate::{Conditions, Estimate};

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
            length + self.weights.get(from.index()).copied().unwrap_or_default()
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

#[derive(Debug)]
struct Tree {
    planner: Planner<PagedStore<CellId, Length>>,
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
    trees: FxHashMap<CellId, Tree>,
    expansions: u64,
}

impl Distances {
    /// Distances through the empty airspace.
    pub fn new(network: Network) -> Self {
        let graph = Passable {
            barred: FixedBitSet::with_capacity(network.cell_count()),
            any_barred: false,
            weights: Vec::new(),
            network,
        };
        Self {
            graph,
            barred: Vec::new(),
            log: Vec::new(),
            trees: FxHashMap::default(),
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

    /// Distances to `goal`, for a flight that is at or near `start`.
    pub fn toward(&mut self, start: CellId, goal: CellId) -> ToGoal<'_> {
        if self.expansions > MOST_KEPT {
            self.forget();
        }
        let Self {
            graph,
            log,
            trees,
            expansions,
            ..
        } = self;
        // On an open grid the bound is the distance, and a search would only confirm it.
        let planner = (graph.any_barred
            || !graph.weights.is_empty()
            || !graph.network.airspace().bound_is_exact())
        .then(|| {
            let tree = trees.entry(goal).or_insert_with(|| Tree {
                planner: Planner::new(PagedStore::new(), start, goal),
                told: log.len(),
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
            &mut tree.planner
        });
        let before = planner
            .as_ref()
            .map_or(0, |planner| planner.stats().expansions);
        ToGoal {
            graph,
            goal,
            planner,
            before,
            expansions,
        }
    }

    /// The distance from `start` to `goal`; [`Length::MAX`] if there is no route.
    pub fn between(&mut self, start: CellId, goal: CellId) -> Length {
        self.toward(start, goal).from(start)
    }

    /// Whether barred cells leave no route between two cells that the empty airspace joins.
    pub fn cuts_off(&mut self, start: CellId, goal: CellId) -> bool {
        self.any_barred() && self.between(start, goal) == Length::MAX
    }

    /// A shortest route, both ends included, that keeps close to the straight line.
    pub fn route(&mut self, origin: CellId, goal: CellId) -> Vec<CellId> {
        let network = self.graph.network.clone();
        let airspace = network.airspace();
        let swerve = |cell| airspace.distance(origin, cell) + airspace.distance(cell, goal);
        let mut to_goal = self.toward(origin, goal);
        let next = |&here: &CellId| {
            let to_go = to_goal.from(here);
            let onward = network
                .successors(here)
                .filter(|&(cell, leg)| leg + to_goal.from(cell) == to_go);
            let onward = onward
                .filter(|_| to_go != Length::MAX)
                .map(|(cell, _)| (swerve(cell), cell));
            onward
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .map(|(_, cell)| cell)
        };
        std::iter::successors(Some(origin), next).collect()
    }
}

/// The distances to one goal. As [`Conditions`], they are a clear sky.
#[derive(Debug)]
pub struct ToGoal<'a> {
    graph: &'a Passable,
    goal: CellId,
    planner: Option<&'a mut Planner<PagedStore<CellId, Length>>>,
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
        Estimate::new(to_go, (to_go.to_f64() as f32).to_bits())
    }
}

impl Drop for ToGoal<'_> {
    fn drop(&mut self) {
        if let Some(planner) = &self.planner {
            *self.expansions += planner.stats().expansions - self.before;
        }
    }
}
