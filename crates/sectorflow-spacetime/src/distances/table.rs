//! Every cell's distance to one goal.
//!
//! This is plain Dijkstra beside the engine's D* Lite, because a goal that most of the map is
//! asked about needs no heuristic and no repair. Where legs are alike it is breadth-first
//! search over 16-bit counts, which stay in cache.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use sectorflow_graph::{CellId, Length};

use super::passable::Passable;

/// The most cells that a table is made for. Counts of legs then fit 16 bits.
pub(super) const MOST_CELLS: usize = u16::MAX as usize;

#[derive(Debug)]
pub(super) enum Table {
    /// Counts of legs of one length; `u16::MAX` where there is no route.
    Legs(Vec<u16>, Length),
    Lengths(Vec<Length>),
}

impl Table {
    pub(super) fn new(graph: &Passable, goal: CellId) -> Self {
        let network = &graph.network;
        let leg = network.shortest_leg().max(graph.floor);
        if graph.weights.is_empty() && leg >= network.longest_leg() {
            let (mut legs, mut queue, mut done) =
                (vec![u16::MAX; network.cell_count()], vec![goal], 0);
            legs[goal.index()] = 0;
            while let Some(&to) = queue.get(done) {
                for (from, _) in network.predecessors(to) {
                    if legs[from.index()] == u16::MAX && graph.length(from, to, leg) != Length::MAX
                    {
                        legs[from.index()] = legs[to.index()] + 1;
                        queue.push(from);
                    }
                }
                done += 1;
            }
            return Self::Legs(legs, leg);
        }
        let mut lengths = vec![Length::MAX; network.cell_count()];
        let mut open = BinaryHeap::from([Reverse((Length::ZERO, goal))]);
        lengths[goal.index()] = Length::ZERO;
        while let Some(Reverse((to_go, to))) = open.pop() {
            if to_go > lengths[to.index()] {
                continue;
            }
            for (from, leg) in network.predecessors(to) {
                let via = to_go + graph.length(from, to, leg);
                if via < lengths[from.index()] {
                    lengths[from.index()] = via;
                    open.push(Reverse((via, from)));
                }
            }
        }
        Self::Lengths(lengths)
    }

    #[inline]
    pub(super) fn from(&self, cell: CellId) -> Length {
        let found = match self {
            Self::Legs(legs, leg) => legs
                .get(cell.index())
                .filter(|&&legs| legs != u16::MAX)
                .map(|&legs| *leg * legs.into()),
            Self::Lengths(lengths) => lengths.get(cell.index()).copied(),
        };
        found.unwrap_or(Length::MAX)
    }
}
