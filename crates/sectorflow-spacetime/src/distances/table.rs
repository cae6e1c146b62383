//! Every cell's distance to one goal, worked out from the goal as far as it is asked.
//!
//! This is a plain search beside the engine's D* Lite, because a goal that much of the map is
//! asked about needs no heuristic and no repair.

use sectorflow_graph::{CellId, Length};

use super::passable::Passable;

/// The most cells that a table is made for. Counts of legs then fit 16 bits.
pub(super) const MOST_CELLS: usize = u16::MAX as usize;

const BUCKETS: usize = 64;

#[derive(Debug)]
pub(super) enum Table {
    Legs(Legs),
    Lengths(Lengths),
}

impl Table {
    pub(super) fn new(graph: &Passable, goal: CellId) -> Self {
        let leg = graph.network.shortest_leg().max(graph.floor);
        if graph.weights.is_empty() && leg >= graph.network.longest_leg() {
            Self::Legs(Legs::new(graph, goal, leg))
        } else {
            Self::Lengths(Lengths::new(graph, goal, leg))
        }
    }

    /// `graph` must be as it was when the table was made.
    #[inline]
    pub(super) fn from(&mut self, graph: &Passable, cell: CellId) -> Length {
        let found = match self {
            Self::Legs(legs) => legs.from(graph, cell),
            Self::Lengths(lengths) => lengths.from(graph, cell),
        };
        found.unwrap_or(Length::MAX)
    }
}

/// Breadth-first search where legs are alike, over 16-bit counts, which stay in cache.
#[derive(Debug)]
pub(super) struct Legs {
    leg: Length,
    /// `u16::MAX` where the search has not been.
    counts: Vec<u16>,
    frontier: Vec<CellId>,
}

impl Legs {
    fn new(graph: &Passable, goal: CellId, leg: Length) -> Self {
        let mut counts = vec![u16::MAX; graph.network.cell_count()];
        counts[goal.index()] = 0;
        Self {
            leg,
            counts,
            frontier: vec![goal],
        }
    }

    #[inline]
    fn from(&mut self, graph: &Passable, cell: CellId) -> Option<Length> {
        loop {
            match *self.counts.get(cell.index())? {
                u16::MAX if self.frontier.is_empty() => return None,
                u16::MAX => self.widen(graph),
                count => return Some(self.leg * count.into()),
            }
        }
    }

    /// Adds a ring. Whether a cell is new would be mispredicted, so nothing branches on it.
    #[cold]
    fn widen(&mut self, graph: &Passable) {
        let (mut ring, mut found) = (Vec::new(), 0);
        for &to in &self.frontier {
            let (count, is_barred) = (self.counts[to.index()] + 1, graph.is_barred(to));
            let legs = graph.network.predecessors(to);
            if ring.len() < found + legs.len() {
                ring.resize(2 * (self.frontier.len() + found + legs.len()), to);
            }
            for (from, _) in legs.filter(|&(from, _)| !is_barred || graph.is_barred(from)) {
                let known = &mut self.counts[from.index()];
                ring[found] = from;
                found += usize::from(*known == u16::MAX);
                *known = count.min(*known);
            }
        }
        ring.truncate(found);
        self.frontier = ring;
    }
}

/// Δ-stepping (Meyer and Sanders, 2003). While a bucket is no wider than the shortest
/// leg, it expands each cell once as Dijkstra does, with no heap.
#[derive(Debug)]
pub(super) struct Lengths {
    lengths: Vec<Length>,
    /// Lengths up to this one are final.
    settled: Length,
    /// A ring of buckets, each 2 to this power wide, and the number of the next.
    buckets: Vec<Vec<(Length, CellId)>>,
    shift: u32,
    next: u64,
}

impl Lengths {
    fn new(graph: &Passable, goal: CellId, shortest: Length) -> Self {
        let heaviest = graph.weights.iter().copied().max().unwrap_or_default();
        let longest = shortest.max(graph.network.longest_leg()) + heaviest;
        let mut lengths = vec![Length::MAX; graph.network.cell_count()];
        let mut buckets = vec![Vec::new(); BUCKETS];
        lengths[goal.index()] = Length::ZERO;
        buckets[0].push((Length::ZERO, goal));
        Self {
            lengths,
            settled: Length::ZERO,
            buckets,
            // No leg then reaches half way round the ring.
            shift: shortest
                .units()
                .max(longest.units() / (BUCKETS as u64 / 4))
                .max(1)
                .ilog2(),
            next: 0,
        }
    }

    #[inline]
    fn from(&mut self, graph: &Passable, cell: CellId) -> Option<Length> {
        while *self.lengths.get(cell.index())? > self.settled {
            self.widen(graph);
        }
        Some(self.lengths[cell.index()])
    }

    /// Empties the next bucket.
    #[cold]
    fn widen(&mut self, graph: &Passable) {
        let Self {
            lengths,
            buckets,
            shift,
            ..
        } = self;
        let (current, mut done) = (self.next as usize % BUCKETS, 0);
        while let Some(&(to_go, to)) = buckets[current].get(done) {
            done += 1;
            if to_go > lengths[to.index()] {
                continue;
            }
            for (from, leg) in graph.network.predecessors(to) {
                let via = to_go + graph.length(from, to, leg);
                if via < lengths[from.index()] {
                    lengths[from.index()] = via;
                    buckets[(via.units() >> *shift) as usize % BUCKETS].push((via, from));
                }
            }
        }
        buckets[current] = Vec::new();
        self.next += 1;
        self.settled = if buckets.iter().all(Vec::is_empty) {
            Length::MAX
        } else {
            Length::from_units(self.next << self.shift)
        };
    }
}

#[cfg(test)]
mod tests {
    use rand::seq::SliceRandom;
    use rand::{RngExt, SeedableRng};
    use sectorflow_dstar::{PagedStore, Planner};
    use sectorflow_graph::{Grid, Network};

    use super::*;
    use crate::{Distances, Random};

    #[test]
    fn asked_in_any_order_it_agrees_with_the_engine() {
        let mut random = Random::seed_from_u64(1);
        for case in 0..60 {
            let grid = if case % 2 == 0 {
                Grid::hex(9, 8)
            } else {
                Grid::square(9, 8)
            };
            let network = Network::new(grid.build().unwrap()).unwrap();
            let mut cells: Vec<_> = network.cells().collect();
            // The heaviest make buckets wider than a leg.
            let heaviest = [0.0, 0.1, 3.0, 500.0][case / 2 % 4];
            let weight = |_| Length::saturating_from_f64(heaviest * random.random::<f64>().powi(4));
            let weights = cells
                .iter()
                .filter(|_| heaviest > 0.0)
                .map(weight)
                .collect();
            let mut distances = Distances::weighted(network, weights);
            cells.shuffle(&mut random);
            distances.bar(cells[..case / 2].to_vec());
            cells.shuffle(&mut random);
            let (graph, goal) = (&distances.graph, cells[9]);
            let (mut table, mut engine) = (
                Table::new(graph, goal),
                Planner::new(PagedStore::new(), goal, goal),
            );
            for &cell in &cells {
                let expected = engine
                    .cost_to_go(graph, cell)
                    .unwrap()
                    .unwrap_or(Length::MAX);
                assert_eq!(table.from(graph, cell), expected, "case {case}");
            }
        }
    }
}
