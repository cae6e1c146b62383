//! A search of a surface that is about to change.

use std::{fmt, iter};

use sectorflow_graph::{CellId, Length};

use crate::Surface;
use crate::frontier::Frontier;
use crate::surface::Survey;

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
    /// For each cell, how far its best offer is below [`Length::MAX`], and a floor under
    /// its total potential. Both are 0 until it has an offer, so the pages start untouched.
    marks: Vec<[u64; 2]>,
    /// Each offer that was its cell's best when made. The start's is first.
    open: Frontier<Offer>,
    /// Room for the legs of one expansion.
    shortlist: Vec<(CellId, Length)>,
    expansions: u64,
}

/// A way to reach a cell.
#[derive(Clone, Copy)]
struct Offer {
    cell: CellId,
    /// The ticket of the offer that this one extends.
    parent: u32,
    cost: Length,
    /// Kept, to spare its expansion a second look at the field.
    base: Length,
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
        let (marks, open) = (&mut self.marks[..], &mut self.open);
        let Survey { base, to_go, .. } = surface.survey(start, top);
        let first = Offer {
            cell: start,
            parent: 0,
            cost: Length::ZERO,
            base,
        };
        open.aim(to_go, network.shortest_leg());
        open.push(to_go, 0, first);
        marks[start.index()][0] = saving(Length::ZERO);

        loop {
            let (ticket, _, from) = open.pop().filter(|&(_, estimate, _)| estimate < bound)?;
            let (cell, cost, base) = (from.cell, from.cost, from.base);
            if marks[cell.index()][0] != saving(cost) {
                continue;
            }
            if cell == goal {
                return Some(self.trace(ticket));
            }
            self.expansions += 1;

            let legs = network.successors(cell);
            if self.shortlist.len() < legs.len() {
                self.shortlist.resize(legs.len(), (cell, cost));
            }
            let count = shortlist(legs, marks, cost, base, &mut self.shortlist);
            for &(cell, length) in &self.shortlist[..count] {
                let survey = surface.survey(cell, top);
                let cost = cost + surface.priced(length, base, survey.total);
                let mark = &mut marks[cell.index()];
                let estimate = cost + survey.to_go;
                if saving(cost) > mark[0] && estimate < bound {
                    // Under the ceiling, a climb to the floor needs no cap.
                    *mark = [saving(cost), survey.total.min(surface.ceiling()).units()];
                    // Of equal estimates the nearest to the goal goes first, which follows one of many equal routes.
                    let nearness = (survey.to_go.units() >> 16) as u32;
                    let offer = Offer {
                        cell,
                        parent: ticket,
                        cost,
                        base: survey.base,
                    };
                    open.push(estimate, nearness, offer);
                }
            }
        }
    }

    /// How many cells the last search expanded.
    pub fn expansions(&self) -> u64 {
        self.expansions
    }

    fn reset(&mut self, cells: usize) {
        let marks = &mut self.marks[..];
        self.open
            .drain()
            .for_each(|offer| marks[offer.cell.index()] = [0; 2]);
        if self.marks.len() != cells {
            self.marks = vec![[0; 2]; cells];
        }
        self.expansions = 0;
    }

    fn trace(&self, end: u32) -> Vec<CellId> {
        let parent = |&ticket: &u32| (ticket != 0).then(|| self.open.item(ticket).parent);
        let tickets = iter::successors(Some(end), parent);
        let mut route = Vec::with_capacity(tickets.clone().count());
        route.extend(tickets.map(|ticket| self.open.item(ticket).cell));
        route.reverse();
        route
    }
}

/// Lists the legs that may be the best way to their ends so far, and counts them.
///
/// Most are not, and a cell's mark shows that without a look at the field. No processor
/// can predict which, so every leg is written, and one that is no better is overwritten.
#[inline(always)]
fn shortlist(
    legs: impl Iterator<Item = (CellId, Length)>,
    marks: &[[u64; 2]],
    cost: Length,
    base: Length,
    list: &mut [(CellId, Length)],
) -> usize {
    let mut count = 0;
    for (next, length) in legs {
        let [best, floor] = marks[next.index()];
        let least_climb = floor - base.units().min(floor);
        // Wrapping only lists a leg in vain.
        let most = saving(cost)
            .wrapping_sub(length.units())
            .wrapping_sub(least_climb);
        list[count] = (next, length);
        count += usize::from(most > best);
    }
    count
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
