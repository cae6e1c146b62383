//! A search of a surface that is about to change.

use std::hint::select_unpredictable;
use std::{fmt, iter};

use sectorflow_graph::{CellId, Length};

use crate::Surface;
use crate::frontier::Frontier;

/// Finds cheapest routes on [`Surface`]s that change too much for a search to be worth repairing.
///
/// A D* Lite search that starts over is an A* search. This one also drops what
/// repairs would need: it uses [`Surface::heuristic_to_goal`], and stops once
/// nothing can beat a route already known. It keeps only its memory from one
/// search to the next.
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
    /// How far each cell's best offer is below [`Length::MAX`]. A cell without one
    /// then has 0, and zeroed memory costs nothing until it is touched.
    savings: Vec<u64>,
    /// Each offer that was its cell's best when made, by its ticket in `open`. The start is first.
    offers: Vec<Offer>,
    /// Room for the offers of one expansion.
    drafts: Vec<(CellId, Length)>,
    open: Frontier,
    expansions: u64,
}

/// A way to reach a cell.
#[derive(Clone, Copy)]
struct Offer {
    cell: CellId,
    /// The ticket of the offer that this one extends.
    parent: u32,
    cost: Length,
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
        if !network.contains(start) {
            return None;
        }
        let top = surface.total(goal);
        let least = surface.estimate(start, top);
        self.open.reset(least, network.shortest_leg());
        self.open.push(least, 0);
        self.offers.push(Offer {
            cell: start,
            parent: 0,
            cost: Length::ZERO,
        });
        self.savings[start.index()] = saving(Length::ZERO);

        loop {
            let (ticket, _) = self.open.pop().filter(|&(_, estimate)| estimate < bound)?;
            let Offer { cell, cost, .. } = self.offers[ticket];
            if self.savings[cell.index()] != saving(cost) {
                continue;
            }
            if cell == goal {
                return Some(self.trace(ticket));
            }
            self.expansions += 1;
            let count = self.relax(surface, cell, cost);
            for &(cell, cost) in &self.drafts[..count] {
                let to_go = surface.estimate(cell, top);
                // Of equal estimates the nearest to the goal goes first, which follows one of many equal routes.
                self.open.push(cost + to_go, (to_go.units() >> 16) as u32);
                self.offers.push(Offer {
                    cell,
                    parent: ticket as u32,
                    cost,
                });
            }
        }
    }

    /// How many cells the last search expanded.
    pub fn expansions(&self) -> u64 {
        self.expansions
    }

    fn reset(&mut self, cells: usize) {
        for offer in self.offers.drain(..) {
            self.savings[offer.cell.index()] = 0;
        }
        if self.savings.len() != cells {
            self.savings = vec![0; cells];
        }
        self.expansions = 0;
    }

    /// Drafts an offer for each successor that `cell` is the best way to so far, and counts them.
    ///
    /// No processor can predict which those are. So every draft is written, and
    /// one that is no better is overwritten by the next.
    #[inline(always)]
    fn relax(&mut self, surface: Surface<'_>, cell: CellId, cost: Length) -> usize {
        let legs = surface.successors(cell);
        if self.drafts.len() < legs.len() {
            self.drafts.resize(legs.len(), (cell, cost));
        }
        let (savings, drafts) = (&mut self.savings[..], &mut self.drafts[..]);
        let mut count = 0;
        for (next, leg) in legs {
            let (best, cost) = (&mut savings[next.index()], cost + leg);
            let is_better = saving(cost) > *best;
            *best = select_unpredictable(is_better, saving(cost), *best);
            drafts[count] = (next, cost);
            count += usize::from(is_better);
        }
        count
    }

    fn trace(&self, end: usize) -> Vec<CellId> {
        let parent = |&ticket: &usize| (ticket != 0).then(|| self.offers[ticket].parent as usize);
        let tickets = iter::successors(Some(end), parent);
        let mut route = Vec::with_capacity(tickets.clone().count());
        route.extend(tickets.map(|ticket| self.offers[ticket].cell));
        route.reverse();
        route
    }
}

#[inline(always)]
fn saving(cost: Length) -> u64 {
    u64::MAX - cost.units()
}

impl fmt::Debug for Scout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scout")
            .field("expansions", &self.expansions)
            .finish_non_exhaustive()
    }
}
