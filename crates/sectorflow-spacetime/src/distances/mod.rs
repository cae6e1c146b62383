//! Distance to go, shared by all the flights of one goal.

mod passable;
mod table;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use sectorflow_dstar::{PagedStore, Planner};
use sectorflow_graph::{CellId, Length, Network};

use self::passable::Passable;
use self::table::Table;
use crate::{Conditions, Estimate, Pace, Request};

/// Expansions and cells of tables after which every search is dropped, to bound memory.
const MOST_KEPT: u64 = 12_000_000;

/// A goal gets a table once its search has expanded this share of the cells, as a divisor. An
/// expansion costs about as much as that many cells of a table.
const TABLE_DIVISOR: u64 = 16;

/// Up to this many cells, a goal gets a table at once while there is ample room. Its first search would cost as much.
const FEW_CELLS: usize = 1 << 14;

/// Changes logged for each cell, after which every search is dropped, since a repair would save nothing.
const LOG_PER_CELL: usize = 4;

type Search = Planner<PagedStore<CellId, Length>>;

#[derive(Debug)]
enum Tree {
    /// With how much of the change log it has been told.
    Search(Box<Search>, usize),
    /// With how long the log was when it was made.
    Table(Table, usize),
}

/// Distances to go, shared by all the flights of one goal.
///
/// A goal starts with a D* Lite search, which grows and is repaired only as far as it is asked.
/// One that is asked about much of a small airspace gets a whole table instead.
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
    kept: u64,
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
            kept: 0,
        }
    }

    /// Distances in which each tick in a cell counts for its weight more.
    pub fn weighted(network: Network, weights: Vec<Length>) -> Self {
        let mut distances = Self::new(network);
        distances.graph.weights = weights;
        distances
    }

    /// The cells that are barred, in order.
    pub fn barred(&self) -> &[CellId] {
        &self.barred
    }

    /// Makes `cells` the ones that cannot be entered, except from one another.
    pub fn bar(&mut self, mut cells: Vec<CellId>) {
        cells.retain(|cell| cell.index() < self.graph.barred.len());
        cells.sort_unstable();
        if self.trees.is_empty() || self.log.len() > LOG_PER_CELL * self.graph.barred.len() {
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
        self.kept = 0;
    }

    /// The search or table toward `goal`, or toward the alternates, brought up to date.
    fn tree(&mut self, start: CellId, goal: Option<CellId>) -> (&Passable, &mut Tree, &mut u64) {
        if self.kept > MOST_KEPT {
            self.forget();
        }
        let Self {
            graph,
            log,
            trees,
            alternates,
            kept,
            ..
        } = self;
        let tree = trees.entry((goal, graph.floor)).or_insert_with(|| {
            let goals = if goal.is_some() {
                goal.as_slice()
            } else {
                alternates
            };
            Tree::Search(
                Box::new(Planner::with_goals(
                    PagedStore::new(),
                    start,
                    goals.iter().copied(),
                )),
                log.len(),
            )
        });
        let cells = graph.network.cell_count();
        let wants_table = match tree {
            Tree::Search(search, _) => {
                let is_large = search.stats().expansions > cells as u64 / TABLE_DIVISOR;
                (cells <= table::MOST_CELLS && is_large)
                    || (cells <= FEW_CELLS && *kept < MOST_KEPT / 2)
            }
            Tree::Table(_, made) => *made != log.len(),
        };
        if let Some(goal) = goal.filter(|&goal| wants_table && graph.network.contains(goal)) {
            *kept += if matches!(tree, Tree::Search(..)) {
                cells as u64
            } else {
                0
            };
            *tree = Tree::Table(Table::new(graph, goal), log.len());
        } else if let Tree::Search(search, told) = tree {
            for &cell in &log[std::mem::replace(told, log.len())..] {
                if search.will_restart() {
                    break;
                }
                search.edges_from_changed(cell);
                search.edges_into_changed(cell);
            }
            if search.will_restart() {
                search.move_to(start);
            }
        }
        (graph, tree, kept)
    }

    /// The [stretched](Pace) distances to the request's goal. That from its first cell is exact,
    /// and the others are at most the true ones.
    pub fn toward(&mut self, request: &Request<'_>) -> ToGoal<'_> {
        let (start, goal) = (request.from, request.goal);
        self.graph.floor = request.pace.floor();
        if self.bound_is_exact(request) {
            return ToGoal {
                graph: &self.graph,
                start,
                goal,
                tree: None,
                before: 0,
                kept: &mut self.kept,
            };
        }
        let (graph, tree, kept) = self.tree(start, Some(goal));
        ToGoal {
            graph,
            start,
            goal,
            before: tree.expansions(),
            tree: Some(tree),
            kept,
        }
    }

    /// Whether the airspace's own bound is the distance for the request, so that a search would only confirm it.
    fn bound_is_exact(&self, request: &Request<'_>) -> bool {
        let Passable {
            any_barred,
            weights,
            floor,
            network,
            ..
        } = &self.graph;
        if !weights.is_empty() || *floor != Length::ZERO {
            return false;
        }
        // On a large grid with few obstacles, the search would expand the whole parallelogram of equal routes.
        let is_large = network.cell_count() > table::MOST_CELLS;
        let walks = || {
            self.graph
                .walk(request, |cell| network.lower_bound(cell, request.goal))
                .last()
                == Some(request.goal)
        };
        (!any_barred && network.airspace().bound_is_exact()) || (is_large && walks())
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
        let (graph, Tree::Search(planner, _), _) = self.tree(start, None) else {
            return None;
        };
        excluded.iter().for_each(|&cell| planner.remove_goal(cell));
        planner.move_to(start);
        // The planner's own route would settle a tie by what it had been asked before.
        let mut to_go = |cell| {
            planner
                .cost_to_go(graph, cell)
                .ok()
                .flatten()
                .unwrap_or(Length::MAX)
        };
        let nearest = graph
            .walk(&Request::new(start, start, 0), &mut to_go)
            .last();
        let nearest = nearest.filter(|&cell| to_go(cell) == Length::ZERO);
        excluded.iter().for_each(|&cell| planner.add_goal(cell));
        nearest
    }

    /// A shortest route for the request, both ends included, that keeps close to the direct line.
    pub fn route(&mut self, request: &Request<'_>) -> Vec<CellId> {
        let mut to_goal = self.toward(request);
        to_goal
            .graph
            .walk(request, |cell| to_goal.from(cell))
            .collect()
    }
}

impl Tree {
    fn expansions(&self) -> u64 {
        match self {
            Self::Search(search, _) => search.stats().expansions,
            Self::Table(..) => 0,
        }
    }
}

/// The distances to one goal. As [`Conditions`], they are a clear sky.
#[derive(Debug)]
pub struct ToGoal<'a> {
    graph: &'a Passable,
    start: CellId,
    goal: CellId,
    /// `None` if the airspace's bound serves.
    tree: Option<&'a mut Tree>,
    before: u64,
    kept: &'a mut u64,
}

impl ToGoal<'_> {
    /// The distance from `cell`; [`Length::MAX`] if there is no route.
    #[inline]
    pub fn from(&mut self, cell: CellId) -> Length {
        match &mut self.tree {
            Some(Tree::Table(table, _)) => table.from(self.graph, cell),
            // The engine refuses only free edges and unreported changes, and a network has neither.
            Some(Tree::Search(search, _)) => search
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
        Estimate::new(self.from(cell))
    }

    #[inline]
    fn order(&mut self, cell: CellId, estimate: Estimate) -> u32 {
        let off_line = self
            .graph
            .network
            .airspace()
            .cross_track(self.start, self.goal, cell);
        ((estimate.to_go().to_f64() + off_line / 2.0) as f32).to_bits()
    }
}

impl Drop for ToGoal<'_> {
    fn drop(&mut self) {
        *self.kept += self
            .tree
            .as_ref()
            .map_or(0, |tree| tree.expansions() - self.before);
    }
}
