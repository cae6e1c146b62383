//! Breadth-first search for the nearest cell of some kind.

use sectorflow_graph::{CellId, Network};

/// Keeps its memory between searches, so that a short one costs only the cells that it reaches.
#[derive(Debug)]
pub(super) struct BreadthFirst {
    network: Network,
    /// The cell from which each was reached; the source's is itself.
    parents: Vec<Option<CellId>>,
    reached: Vec<CellId>,
}

impl BreadthFirst {
    pub(super) fn new(network: &Network) -> Self {
        Self {
            network: network.clone(),
            parents: vec![None; network.cell_count()],
            reached: Vec::new(),
        }
    }

    /// A shortest route from `source`, through cells that are open, to one that is wanted.
    pub(super) fn route(
        &mut self,
        source: CellId,
        is_open: impl Fn(CellId) -> bool,
        is_wanted: impl Fn(CellId) -> bool,
    ) -> Option<Vec<CellId>> {
        for cell in self.reached.drain(..) {
            self.parents[cell.index()] = None;
        }
        self.parents[source.index()] = Some(source);
        self.reached.push(source);
        let mut done = 0;
        while !is_wanted(*self.reached.get(done)?) {
            let cell = self.reached[done];
            for (next, _) in self.network.successors(cell) {
                if self.parents[next.index()].is_none() && is_open(next) {
                    self.parents[next.index()] = Some(cell);
                    self.reached.push(next);
                }
            }
            done += 1;
        }
        let back = |cell: &CellId| self.parents[cell.index()].filter(|parent| parent != cell);
        let mut route: Vec<_> = std::iter::successors(Some(self.reached[done]), back).collect();
        route.reverse();
        Some(route)
    }
}
