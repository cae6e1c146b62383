//! A search of a surface that is about to change.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::{fmt, iter};

use sectorflow_graph::{CellId, Length};

use crate::Surface;

/// Finds cheapest routes on [`Surface`]s that change too much for a search to be worth repairing.
///
/// A D* Lite search that starts over is an A* search. This one also drops what
/// repairs would need: it uses [`Surface::heuristic_to_goal`], reads the field once
/// for each cell, and leaves out whatever cannot beat a route already known. It
/// keeps only its memory from one search to the next.
///
/// ```
/// use sectorflow_field::{Field, Potentials, Scout};
/// use sectorflow_graph::{CellId, Grid, Length, Network};
///
/// let field = Field::new(Network::new(Grid::square(3, 1).build()?)?, Potentials::default());
/// let cells = [0, 1, 2].map(CellId::new);
/// let (surface, mut scout) = (field.surface(cells[2])?, Scout::new());
/// assert_eq!(scout.route(surface, cells[0], Length::MAX), Some(cells.to_vec()));
/// assert_eq!(scout.route(surface, cells[0], Length::from_hops(2)), None);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Default)]
pub struct Scout {
    /// Each cell's place in `visits`, counted from 1; 0 if it has none.
    place_of: Vec<u32>,
    /// The cells reached, beginning with the start.
    visits: Vec<Visit>,
    /// An estimate, a tie-break and a place, packed to compare in one step.
    open: BinaryHeap<Reverse<u128>>,
    expansions: u64,
}

#[derive(Clone, Copy)]
struct Visit {
    cell: CellId,
    parent: u32,
    /// From the start; zero once the cell is expanded, which no offer beats.
    cost: Length,
    total: Length,
    to_go: Length,
}

impl Scout {
    /// A scout that has no memory yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The cheapest route from `start` to the goal, both included, if it costs less than `bound`.
    pub fn route(
        &mut self,
        surface: Surface<'_>,
        start: CellId,
        bound: Length,
    ) -> Option<Vec<CellId>> {
        let (network, goal) = (surface.network(), surface.goal());
        self.reset(network.cell_count());
        if !network.contains(start) || bound == Length::ZERO {
            return None;
        }
        let top = surface.total(goal);
        let first_visit = |cell| {
            let total = surface.total(cell);
            let to_go = surface.estimate(cell, total, top);
            Visit {
                cell,
                parent: 0,
                cost: Length::MAX,
                total,
                to_go,
            }
        };
        let Self {
            place_of,
            visits,
            open,
            expansions,
        } = self;
        let place_of = &mut place_of[..];
        visits.push(Visit {
            cost: Length::ZERO,
            ..first_visit(start)
        });
        place_of[start.index()] = 1;

        let (mut place, mut cost) = (0, Length::ZERO);
        while visits[place].cell != goal {
            *expansions += 1;
            let base = surface.base(visits[place].cell);
            for (next, length) in network.successors(visits[place].cell) {
                let next_place = &mut place_of[next.index()];
                if *next_place == 0 {
                    visits.push(first_visit(next));
                    *next_place = visits.len() as u32;
                }
                let next_place = *next_place as usize - 1;
                let visit = &mut visits[next_place];
                let offer = cost + surface.priced(length, base, visit.total);
                if offer < visit.cost {
                    (visit.cost, visit.parent) = (offer, place as u32);
                    if offer + visit.to_go < bound {
                        open.push(Reverse(visit.entry(next_place)));
                    }
                }
            }
            let mut places =
                iter::from_fn(|| open.pop()).map(|Reverse(entry)| entry as u32 as usize);
            place = places.find(|&place| visits[place].cost != Length::ZERO)?;
            cost = std::mem::take(&mut visits[place].cost);
        }
        Some(self.trace(place))
    }

    /// How many cells the last search expanded.
    pub fn expansions(&self) -> u64 {
        self.expansions
    }

    fn reset(&mut self, cells: usize) {
        for visit in self.visits.drain(..) {
            self.place_of[visit.cell.index()] = 0;
        }
        if self.place_of.len() != cells {
            self.place_of = vec![0; cells];
        }
        self.open.clear();
        self.expansions = 0;
    }

    fn trace(&self, end: usize) -> Vec<CellId> {
        let parent = |&place: &usize| (place != 0).then(|| self.visits[place].parent as usize);
        let places = iter::successors(Some(end), parent);
        let mut route = Vec::with_capacity(places.clone().count());
        route.extend(places.map(|place| self.visits[place].cell));
        route.reverse();
        route
    }
}

impl Visit {
    /// Of equal estimates the nearest to the goal goes first, which follows one of many equal routes.
    #[inline]
    fn entry(&self, place: usize) -> u128 {
        let nearness = (self.to_go.units() >> 16) as u32;
        u128::from((self.cost + self.to_go).units()) << 64
            | u128::from(nearness) << 32
            | place as u128
    }
}

impl fmt::Debug for Scout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scout")
            .field("expansions", &self.expansions)
            .finish_non_exhaustive()
    }
}
