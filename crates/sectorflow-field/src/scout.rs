//! A* on a surface, for when a search will not be repaired.

use std::{fmt, iter};

use sectorflow_graph::{CellId, Length};

use crate::Surface;
use crate::bucket_queue::BucketQueue;
use crate::surface::CellTerms;

/// Finds cheapest routes on [`Surface`]s that change too much for a search to be worth repairing.
///
/// A D* Lite search that starts over is an A* search. This one also drops what
/// repairs would need: it uses [`Surface::heuristic_to_goal`], and stops once
/// nothing can beat a route already known. It keeps only its memory from one
/// search to the next.
///
/// A [`Planner`](sectorflow_dstar::Planner) on a surface turns to one by itself. The `churn`
/// benchmark measures the two together.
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
    /// For each cell, the [`complement`] of its least cost so far, and a lower bound on its total
    /// potential. Both are 0 until it is reached, so a new array is untouched zero pages.
    bounds: Vec<[u64; 2]>,
    /// Every search node that was generated. The start's is first.
    open: BucketQueue<SearchNode>,
    /// Room for the legs of one expansion.
    improved: Vec<(CellId, Length)>,
    expansions: u64,
}

/// A way to reach a cell.
#[derive(Clone, Copy)]
struct SearchNode {
    cell: CellId,
    /// The id of the node that this one extends.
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
    #[inline(never)]
    pub fn route(
        &mut self,
        surface: Surface<'_>,
        start: CellId,
        bound: Length,
    ) -> Option<Vec<CellId>> {
        self.route_with_heuristic(surface, start, bound, |_| Length::ZERO)
    }

    /// As [`route`](Self::route), also guided by a heuristic of your own. That need not be
    /// consistent, but must not exceed the cost to the goal from any cell of a cheapest route.
    pub fn route_with_heuristic(
        &mut self,
        surface: Surface<'_>,
        start: CellId,
        bound: Length,
        heuristic: impl Fn(CellId) -> Length,
    ) -> Option<Vec<CellId>> {
        let (network, goal) = (surface.network(), surface.goal());
        self.reset(network.cell_count());
        if !network.contains(start) {
            return None;
        }
        let top = surface.total(goal);
        let (bounds, open) = (&mut self.bounds[..], &mut self.open);
        let CellTerms { base, to_go, .. } = surface.terms(start, top);
        let to_go = to_go.max(heuristic(start));
        let first = SearchNode {
            cell: start,
            parent: 0,
            cost: Length::ZERO,
            base,
        };
        open.set_range(to_go, network.shortest_leg());
        open.push(to_go, 0, first);
        bounds[start.index()][0] = complement(Length::ZERO);

        loop {
            let (id, _, from) = open.pop().filter(|&(_, estimate, _)| estimate < bound)?;
            let (cell, cost, base) = (from.cell, from.cost, from.base);
            if bounds[cell.index()][0] != complement(cost) {
                continue;
            }
            if cell == goal {
                return Some(self.trace(id));
            }
            self.expansions += 1;

            let legs = network.successors(cell);
            if self.improved.len() < legs.len() {
                self.improved.resize(legs.len(), (cell, cost));
            }
            let count = list_improved(legs, bounds, cost, base, &mut self.improved);
            for &(cell, length) in &self.improved[..count] {
                let terms = surface.terms(cell, top);
                let cost = cost + surface.priced(length, base, terms.total);
                let known = &mut bounds[cell.index()];
                let to_go = terms.to_go.max(heuristic(cell));
                let estimate = cost + to_go;
                if complement(cost) > known[0] && estimate < bound {
                    // Under the ceiling, a climb to the floor needs no cap.
                    *known = [complement(cost), terms.total.min(surface.ceiling()).units()];
                    // Of equal estimates the nearest to the goal goes first, which follows one of many equal routes.
                    let nearness = (to_go.units() >> 16) as u32;
                    let node = SearchNode {
                        cell,
                        parent: id,
                        cost,
                        base: terms.base,
                    };
                    open.push(estimate, nearness, node);
                }
            }
        }
    }

    /// How many cells the last search expanded.
    pub fn expansions(&self) -> u64 {
        self.expansions
    }

    fn reset(&mut self, cells: usize) {
        let bounds = &mut self.bounds[..];
        self.open
            .drain()
            .for_each(|node| bounds[node.cell.index()] = [0; 2]);
        if self.bounds.len() != cells {
            self.bounds = vec![[0; 2]; cells];
        }
        self.expansions = 0;
    }

    fn trace(&self, end: u32) -> Vec<CellId> {
        let parent = |&id: &u32| (id != 0).then(|| self.open.item(id).parent);
        let ids = iter::successors(Some(end), parent);
        let mut route = Vec::with_capacity(ids.clone().count());
        route.extend(ids.map(|id| self.open.item(id).cell));
        route.reverse();
        route
    }
}

/// Lists the legs that may be the best way to their ends so far, and counts them.
///
/// Most are not, and a cell's bounds show that without a look at the field. A branch on it
/// would often be mispredicted, so every leg is written, and one that is no better is overwritten.
#[inline(always)]
fn list_improved(
    legs: impl Iterator<Item = (CellId, Length)>,
    bounds: &[[u64; 2]],
    cost: Length,
    base: Length,
    list: &mut [(CellId, Length)],
) -> usize {
    let mut count = 0;
    for (next, length) in legs {
        let [best, floor] = bounds[next.index()];
        let least_climb = floor - base.units().min(floor);
        // Wrapping only lists a leg in vain.
        let most = complement(cost)
            .wrapping_sub(length.units())
            .wrapping_sub(least_climb);
        list[count] = (next, length);
        count += usize::from(most > best);
    }
    count
}

/// Orders costs in reverse, so that zero stands for infinity.
#[inline(always)]
fn complement(cost: Length) -> u64 {
    u64::MAX - cost.units()
}

impl fmt::Debug for Scout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scout")
            .field("expansions", &self.expansions)
            .finish_non_exhaustive()
    }
}
