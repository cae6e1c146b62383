//! A* from scratch at each tick, on our incremental field.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::iter::successors;

use sectorflow_coordinator::{RoutePlanner, RouteRequest};
use sectorflow_field::Surface;
use sectorflow_graph::CellId;

use super::script::Answer;

/// The distance to the goal plus the climb to it. Equation 6 charges at least both.
fn heuristic(surface: Surface<'_>) -> impl Fn(CellId) -> u64 {
    let top = surface.total(surface.goal());
    move |cell| {
        (surface.network().lower_bound(cell, surface.goal())
            + top.saturating_sub(surface.total(cell)))
        .units()
    }
}

/// The `astar` of the `pathfinding` crate.
pub(super) struct PathfindingAStar;

impl RoutePlanner for PathfindingAStar {
    fn route(&mut self, request: &RouteRequest<'_>) -> Answer {
        let surface = request.surface();
        let estimate = heuristic(surface);
        let found = pathfinding::directed::astar::astar(
            &request.start(),
            |&cell| {
                surface
                    .successors(cell)
                    .map(|(next, cost)| (next, cost.units()))
            },
            |&cell| estimate(cell),
            |&cell| cell == surface.goal(),
        );
        Ok(found.map(|(route, _)| route))
    }
}

/// A* on arrays that it keeps between searches and resets by generation.
#[derive(Default)]
pub(super) struct ArrayAStar {
    visits: Vec<Visit>,
    generation: u32,
    /// By least estimate, and then by greatest cost so far.
    open: BinaryHeap<(Reverse<u64>, u64, CellId)>,
}

#[derive(Clone, Copy)]
struct Visit {
    cost: u64,
    parent: CellId,
    generation: u32,
}

impl RoutePlanner for ArrayAStar {
    fn route(&mut self, request: &RouteRequest<'_>) -> Answer {
        let (start, surface) = (request.start(), request.surface());
        let estimate = heuristic(surface);
        let Self {
            visits,
            generation,
            open,
        } = self;
        visits.resize(
            surface.network().cell_count(),
            Visit {
                cost: 0,
                parent: start,
                generation: 0,
            },
        );
        *generation += 1;
        let generation = *generation;
        visits[start.index()] = Visit {
            cost: 0,
            parent: start,
            generation,
        };
        open.clear();
        open.push((Reverse(estimate(start)), 0, start));

        while let Some((_, cost, cell)) = open.pop() {
            if cell == surface.goal() {
                let parent = |&cell: &CellId| (cell != start).then(|| visits[cell.index()].parent);
                let mut route: Vec<_> = successors(Some(cell), parent).collect();
                route.reverse();
                return Ok(Some(route));
            }
            if cost > visits[cell.index()].cost {
                continue;
            }
            for (next, leg) in surface.successors(cell) {
                let (visit, cost) = (&mut visits[next.index()], cost + leg.units());
                if visit.generation != generation || cost < visit.cost {
                    *visit = Visit {
                        cost,
                        parent: cell,
                        generation,
                    };
                    open.push((Reverse(cost + estimate(next)), cost, next));
                }
            }
        }
        Ok(None)
    }
}
