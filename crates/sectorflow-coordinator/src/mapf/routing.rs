//! Agents as flights: in the air from tick 0, one to a sector, and parked at the end.

use rand::RngExt;
use rand::seq::IteratorRandom;
use sectorflow_graph::{CellId, Length, Sectors};

use super::hops::Hops;
use super::problem::Problem;
use crate::FlightId;
use crate::bookings::{Bookings, Gates, Itinerary, Rules};
use crate::improve::{Random, Replanner};
use crate::search::{Conditions, Estimate, Found, Request, Search};

#[derive(Debug)]
pub(super) struct Routing<'a> {
    pub(super) problem: Problem<'a>,
    search: Search,
}

impl<'a> Routing<'a> {
    pub(super) fn new(problem: Problem<'a>) -> Self {
        Self {
            search: Search::new(problem.network.clone()),
            problem,
        }
    }

    pub(super) fn no_bookings(&self) -> Bookings {
        Bookings::new(
            Sectors::uniform(self.problem.network, 1),
            Rules {
                swaps: false,
                parking: true,
            },
        )
    }

    /// The earliest final arrival that fits the bookings, if it is by `ceiling`.
    pub(super) fn route(
        &mut self,
        bookings: &Bookings,
        flight: FlightId,
        ceiling: Length,
    ) -> Option<Found> {
        let agent = self.problem.agents[flight.index()];
        let request = Request {
            airborne: true,
            ceiling,
            ..Request::new(agent.start(), agent.goal(), 1)
        };
        let mut guide = Guide {
            hops: &mut self.problem.hops,
            agent: flight.index(),
        };
        self.search.find(bookings, &mut guide, &request).ok()
    }

    /// One of the shortest paths from being in `cell` at `tick`.
    pub(super) fn beeline(
        &mut self,
        flight: FlightId,
        cell: CellId,
        tick: u32,
        random: &mut Random,
    ) -> Itinerary {
        let Problem { network, hops, .. } = &mut self.problem;
        let next = |&here: &CellId| {
            let to_go = hops.to_goal(flight.index(), here);
            let cells = network.successors(here).map(|(cell, _)| cell);
            cells
                .filter(|&cell| hops.to_goal(flight.index(), cell) < to_go)
                .choose(random)
        };
        itinerary(tick, std::iter::successors(Some(cell), next).collect())
    }
}

pub(super) fn itinerary(start: u32, cells: Vec<CellId>) -> Itinerary {
    Itinerary {
        start,
        cells,
        gates: Gates::default(),
    }
}

impl Replanner for Routing<'_> {
    fn movable(&self) -> Vec<FlightId> {
        (0..self.problem.agents.len() as u32)
            .map(FlightId)
            .collect()
    }

    fn cost(&mut self, bookings: &Bookings, flight: FlightId) -> Length {
        Length::from_hops(bookings.itinerary(flight).map_or(0, Itinerary::arrival))
    }

    fn ideal(&mut self, flight: FlightId) -> Length {
        Length::from_hops(self.problem.solo[flight.index()])
    }

    fn wish(
        &mut self,
        flight: FlightId,
        held: &Itinerary,
        random: &mut Random,
    ) -> Option<Itinerary> {
        let hops = &mut self.problem.hops;
        // Time once lost is never made up, so the ticks from which it could still gain come first.
        let mut gains = |tick: u32| {
            tick + hops.to_goal(flight.index(), held.cells[tick as usize]) < held.arrival()
        };
        let last = (0..held.arrival()).rfind(|&tick| gains(tick)).unwrap_or(0);
        let tick = random.random_range(0..=last);
        Some(self.beeline(flight, held.at(tick)?, tick, random))
    }

    fn replan(
        &mut self,
        bookings: &Bookings,
        flight: FlightId,
        _held: &Itinerary,
        ceiling: Length,
    ) -> Option<Found> {
        self.route(bookings, flight, ceiling)
    }
}

struct Guide<'a> {
    hops: &'a mut Hops,
    agent: usize,
}

impl Conditions for Guide<'_> {
    #[inline]
    fn estimate(&mut self, cell: CellId) -> Estimate {
        let hops = self.hops.to_goal(self.agent, cell);
        Estimate {
            to_go: Length::from_hops(hops),
            order: hops,
        }
    }
}
