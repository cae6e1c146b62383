//! Small graphs that are quick to write down.

use std::collections::BTreeMap;

use proptest::test_runner::{Config, RngSeed};
use sectorflow_dstar::{DenseStore, Fixed, Graph, Grid, GridCell, Planner, Strategy};

pub(crate) const STRATEGIES: [Strategy; 3] = [Strategy::Auto, Strategy::Repair, Strategy::Restart];

pub(crate) fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(2002),
        failure_persistence: None,
        ..Config::default()
    }
}

/// One-way edges with their costs.
pub(crate) struct Edges(pub(crate) BTreeMap<(u8, u8), u64>);

impl Edges {
    pub(crate) fn new(edges: impl IntoIterator<Item = (u8, u8, u64)>) -> Self {
        Self(
            edges
                .into_iter()
                .map(|(from, to, cost)| ((from, to), cost))
                .collect(),
        )
    }
}

impl Graph for Edges {
    type Node = u8;
    type Cost = u64;

    fn for_each_successor(&self, node: &u8, mut visit: impl FnMut(u8, u64)) {
        let edges = self.0.iter().filter(|((from, _), _)| from == node);
        edges.for_each(|(&(_, to), &cost)| visit(to, cost));
    }

    fn for_each_predecessor(&self, node: &u8, mut visit: impl FnMut(u8, u64)) {
        let edges = self.0.iter().filter(|((_, to), _)| to == node);
        edges.for_each(|(&(from, _), &cost)| visit(from, cost));
    }
}

/// A grid without its own search, so that a planner uses D* Lite.
pub(crate) fn plain(grid: &Grid) -> impl Graph<Node = GridCell, Cost = Fixed> {
    grid.with_heuristic(|from, to| grid.heuristic(from, to))
}

/// A grid with one planner on it, which uses D* Lite.
#[derive(Clone)]
pub(crate) struct Walk {
    pub(crate) grid: Grid,
    pub(crate) planner: Planner<DenseStore<GridCell, Fixed>>,
}

impl Walk {
    pub(crate) fn new(grid: Grid, start: (u32, u32), goal: (u32, u32)) -> Self {
        let [start, goal] = [start, goal].map(|(x, y)| grid.cell(x, y).unwrap());
        let planner = Planner::new(DenseStore::new(grid.cell_count()).unwrap(), start, goal);
        Self { grid, planner }
    }

    pub(crate) fn set_blocked(&mut self, x: u32, y: u32, blocked: bool) {
        let cell = self.grid.cell(x, y).unwrap();
        for cell in self.grid.set_blocked(cell, blocked).unwrap() {
            self.planner.edges_from_changed(cell);
        }
    }

    /// The cost of the plan, having checked that the route has it.
    pub(crate) fn cost(&mut self) -> Option<Fixed> {
        let cost = self.planner.plan(&plain(&self.grid)).unwrap().cost();
        let ends = (*self.planner.start(), self.planner.goals()[0]);
        let walked = self
            .planner
            .route(&plain(&self.grid))
            .unwrap()
            .map(|route| {
                assert_eq!((route[0], route[route.len() - 1]), ends);
                route.windows(2).fold(Fixed::from(0), |sum, hop| {
                    let step = self.grid.neighbors(hop[0]).find(|step| step.0 == hop[1]);
                    sum + step.expect("each hop is an edge").1
                })
            });
        assert_eq!(walked, cost);
        cost
    }

    /// How many nodes the next plan expands.
    pub(crate) fn expansions(&mut self) -> u64 {
        let before = self.planner.stats().expansions;
        self.planner.plan(&plain(&self.grid)).unwrap();
        self.planner.stats().expansions - before
    }
}

/// Scatters about `percent` in a hundred cells, differently for each `salt`.
pub(crate) fn scattered(x: u32, y: u32, salt: u32, percent: u32) -> bool {
    let mixed = (x << 20 ^ y << 10 ^ salt).wrapping_mul(0x9e37_79b9);
    ((mixed ^ mixed >> 15).wrapping_mul(0x85eb_ca6b) >> 8) % 100 < percent
}

/// A square with a fifth of its cells blocked, to be crossed from corner to corner.
pub(crate) fn rocky_walk(side: u32) -> Walk {
    let inland = |x, y| (6..2 * side - 8).contains(&(x + y));
    let grid = Grid::from_fn(side, side, |x, y| inland(x, y) && scattered(x, y, 0, 20));
    Walk::new(grid.unwrap(), (0, 0), (side - 1, side - 1))
}
