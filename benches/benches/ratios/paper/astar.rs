//! A* from scratch at each tick, on our incremental field and under our tightest heuristic.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::iter::successors;

use sectorflow_coordinator::{RoutePlanner, RouteRequest};
use sectorflow_graph::CellId;

use super::script::Answer;

/// The `astar` of the `pathfinding` crate.
pub(super) struct PathfindingAStar {
    /// Whether the heuristic counts the climb to the goal as well as the distance.
    pub(super) counts_climb: bool,
}

impl RoutePlanner for PathfindingAStar {
    fn route(&mut self, request: &RouteRequest<'_>) -> Answer {
        let surface = request.surface();
        let estimate = surface.heuristic_to_goal();
        let found = pathfinding::directed::astar::astar(
            &request.start(),
            |&cell| {
                surface
                    .successors(cell)
                    .map(|(next, cost)| (next, cost.units()))
            },
            |&cell| {
                if self.counts_climb {
                    estimate(cell)
                } else {
                    surface.network().lower_bound(cell, surface.goal())
                }
                .units()
            },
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
        let estimate = surface.heuristic_to_goal();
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
        open.push((Reverse(estimate(start).units()), 0, start));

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
                    open.push((Reverse(cost + estimate(next).units()), cost, next));
                }
            }
        }
        Ok(None)
    }
}
