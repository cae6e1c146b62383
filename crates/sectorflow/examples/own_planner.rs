//! A route planner of your own for the paper's policy: Dijkstra's search, from scratch at each tick.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::iter::successors;

use sectorflow::coordinator::{self, RoutePlanner, RouteRequest};
use sectorflow::graph::Length;
use sectorflow::weather::Steady;
use sectorflow::{CellId, Error, Flight, Frame, Grid, Paper, Simulation};

struct Dijkstra;

impl RoutePlanner for Dijkstra {
    fn route(
        &mut self,
        request: &RouteRequest<'_>,
    ) -> Result<Option<Vec<CellId>>, coordinator::Error> {
        let surface = request.surface();
        let mut came_from = BTreeMap::new();
        let mut frontier = BinaryHeap::from([Reverse((Length::ZERO, request.start(), None))]);
        while let Some(Reverse((cost, cell, before))) = frontier.pop() {
            if came_from.contains_key(&cell) {
                continue;
            }
            came_from.insert(cell, before);
            if cell == surface.goal() {
                let mut route: Vec<_> = successors(Some(cell), |cell| came_from[cell]).collect();
                route.reverse();
                return Ok(Some(route));
            }
            frontier.extend(
                surface
                    .successors(cell)
                    .map(|(next, leg)| Reverse((cost + leg, next, Some(cell)))),
            );
        }
        Ok(None)
    }
}

fn delay(policy: Paper) -> Result<f64, Error> {
    let grid = Grid::square(11, 11).build()?;
    let storms = Frame::new([(grid.cell([5, 5])?, 0.0), (grid.cell([5, 6])?, 0.0)])?;
    let flight = Flight::new("AB12", grid.cell([0, 5])?, grid.cell([10, 5])?);
    let builder = Simulation::builder(grid)
        .weather(Steady::new(storms))
        .policy(policy);
    Ok(builder.flight(flight).build()?.run()?.mean_delay())
}

fn main() -> Result<(), Error> {
    let (built_in, own) = (delay(Paper::new())?, delay(Paper::new().planner(Dijkstra))?);
    println!("detour: {built_in:.3} by D* Lite, {own:.3} by Dijkstra");
    assert!(own > 0.0, "the storms are in the way");
    assert_eq!(own, built_in, "both find the cheapest route");
    Ok(())
}
