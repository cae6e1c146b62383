//! Agents as flights: in the air from tick 0, one to a sector, and parked at the end.

use std::ops::RangeInclusive;

use rand::RngExt;
use rand::seq::IteratorRandom;
use sectorflow_graph::{CellId, Length, Sectors};

use super::hops::Hops;
use super::problem::Problem;
use crate::FlightId;
use crate::bookings::{Bookings, Gates, Itinerary, Rules};
use crate::improve::{Random, Replanner};
use crate::search::{Conditions, Estimate, Found, Request, Search};

/// Bounds one search, and so how far the time limit can be overrun.
const LABELS_PER_HOP: usize = 200;
/// The most that giving way may cost an agent. More rarely pays, and takes a wide search to rule out.
const MOST_LOSS: Length = Length::from_hops(10);
/// How many ticks before the trouble a path is mostly replanned from.
const RUN_UP: RangeInclusive<u32> = 2..=10;

#[derive(Debug)]
pub(super) struct Routing<'a> {
    pub(super) problem: Problem<'a>,
    search: Search,
    random: Random,
    /// For each agent, the tick at which its latest wish leaves its path.
    wished_at: Vec<u32>,
}

impl<'a> Routing<'a> {
    pub(super) fn new(problem: Problem<'a>, random: Random) -> Self {
        Self {
            search: Search::new(problem.network.clone()),
            wished_at: vec![0; problem.agents.len()],
            problem,
            random,
        }
    }

    /// Books a path for each of the first agents.
    pub(super) fn book(&self, paths: Vec<Vec<CellId>>) -> Bookings {
        let rules = Rules {
            swaps: false,
            parking: true,
        };
        let mut bookings = Bookings::new(Sectors::uniform(self.problem.network, 1), rules);
        for (flight, path) in (0..).map(FlightId).zip(paths) {
            bookings.book(flight, itinerary(0, path));
        }
        bookings
    }

    /// A path that begins with the cells `kept`, fits the bookings and costs `ceiling` at most.
    pub(super) fn route(
        &mut self,
        bookings: &Bookings,
        flight: FlightId,
        kept: &[CellId],
        ceiling: Length,
    ) -> Option<Itinerary> {
        let (agent, (&from, before)) = (flight.index(), kept.split_last()?);
        let goal = self.problem.agents[agent].goal();
        let request = Request {
            airborne: true,
            ceiling: ceiling.saturating_sub(Length::from_hops(before.len() as u32)),
            budget: LABELS_PER_HOP * (self.problem.solo[agent] as usize + 50),
            ..Request::new(from, goal, kept.len() as u32)
        };
        let mut guide = Guide {
            hops: &mut self.problem.hops,
            agent,
            salt: self.random.random(),
            hurries: ceiling == Length::MAX,
        };
        let rest = self.search.find(bookings, &mut guide, &request).ok()?;
        let mut path = [before, &rest.itinerary.cells].concat();
        // The cells kept may end with a wait at the goal, which now turns out to be for good.
        while path.ends_with(&[goal, goal]) {
            path.pop();
        }
        Some(itinerary(0, path)).filter(|path| Length::from_hops(path.arrival()) <= ceiling)
    }

    /// Any of the shortest paths from being in `cell` at `tick`, traffic aside.
    pub(super) fn beeline(&mut self, flight: FlightId, cell: CellId, tick: u32) -> Itinerary {
        let Problem { network, hops, .. } = &mut self.problem;
        let next = |&here: &CellId| {
            let to_go = hops.left(flight.index(), here);
            let cells = network.successors(here).map(|(cell, _)| cell);
            cells
                .filter(|&cell| hops.left(flight.index(), cell) < to_go)
                .choose(&mut self.random)
        };
        itinerary(tick, std::iter::successors(Some(cell), next).collect())
    }
}

fn itinerary(start: u32, cells: Vec<CellId>) -> Itinerary {
    Itinerary {
        start,
        cells,
        gates: Gates::default(),
    }
}

fn priced(itinerary: Itinerary) -> Found {
    Found {
        cost: Length::from_hops(itinerary.arrival()),
        itinerary,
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
        let last_chance = held.cells.iter().enumerate().rposition(|(tick, &cell)| {
            tick as u32 + hops.left(flight.index(), cell) < held.arrival()
        });
        let tick = random.random_range(0..=last_chance.unwrap_or(0) as u32);
        self.wished_at[flight.index()] = tick;
        Some(self.beeline(flight, held.at(tick)?, tick))
    }

    /// Keeps the path up to shortly before it is blocked or could be better. That
    /// makes for a smaller search, and for fewer others whose way it crosses anew.
    fn replan(
        &mut self,
        bookings: &Bookings,
        flight: FlightId,
        held: &Itinerary,
        ceiling: Length,
    ) -> Option<Found> {
        let cost = Length::from_hops(held.arrival());
        let (tick, dearest) = match bookings.first_blocked(held) {
            Some(tick) => (tick, cost + MOST_LOSS),
            None if cost == self.ideal(flight) => return Some(priced(held.clone())),
            None => (self.wished_at[flight.index()], cost),
        };
        let mut run_up = self.random.random_range(RUN_UP);
        // The way round a long corridor branches off much earlier.
        if self.random.random_ratio(1, 4) {
            run_up += self.random.random_range(0..=tick);
        }
        let kept = &held.cells[..=tick.min(held.arrival()).saturating_sub(run_up) as usize];
        self.route(bookings, flight, kept, ceiling.min(dearest))
            .map(priced)
    }
}

struct Guide<'a> {
    hops: &'a mut Hops,
    agent: usize,
    /// Breaks ties another way in each search, so that equally good paths all get their turn.
    salt: u32,
    /// A search with no ceiling would look at everything within its delay of the shortest paths.
    hurries: bool,
}

impl Conditions for Guide<'_> {
    #[inline]
    fn estimate(&mut self, cell: CellId) -> Estimate {
        let hops = self.hops.left(self.agent, cell);
        Estimate {
            to_go: Length::from_hops(hops),
            order: hops << 8 | (cell.index() as u32).wrapping_mul(self.salt) >> 24,
        }
    }

    #[inline]
    fn haste(&self, to_go: Length) -> Length {
        Length::from_units(if self.hurries { to_go.units() / 8 } else { 0 })
    }
}
