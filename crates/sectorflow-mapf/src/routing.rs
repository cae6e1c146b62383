//! Agents as flights: in the air from tick 0, one to a sector, and parked at the end.

use std::ops::RangeInclusive;

use rand::RngExt;
use rand::seq::IteratorRandom;
use sectorflow_graph::{CellId, Sectors};

use super::problem::Problem;
use super::unit_sipp::{Query, UnitSipp};
use sectorflow_spacetime::{Cost, FlightId, Itinerary, Plan, Random, Replanner, ReservationTable};

/// Bounds one search, and so how far the time limit can be overrun.
const LABELS_PER_HOP: usize = 200;
/// The most that giving way may cost an agent. More rarely pays, and takes a wide search to rule out.
const MOST_LOSS: Cost = Cost::from_ticks(10);
/// How many ticks before its first conflict a path is mostly replanned from.
const LEAD_TICKS: RangeInclusive<u32> = 2..=10;

#[derive(Debug)]
pub(super) struct Routing<'a> {
    pub(super) problem: Problem<'a>,
    search: UnitSipp,
    random: Random,
    /// For each agent, the tick at which its latest wish leaves its path.
    wished_at: Vec<u32>,
}

impl<'a> Routing<'a> {
    pub(super) fn new(problem: Problem<'a>, random: Random) -> Self {
        Self {
            search: UnitSipp::new(problem.network.cell_count()),
            wished_at: vec![0; problem.agents.len()],
            problem,
            random,
        }
    }

    /// A table without bookings, under the rules of the problem.
    pub(super) fn empty_table(&self) -> ReservationTable {
        ReservationTable::new(Sectors::uniform(self.problem.network, 1))
            .with_swaps(false)
            .with_parking(true)
    }

    /// A path that begins with the cells `kept`, fits the bookings and costs `ceiling` at most.
    pub(super) fn route(
        &mut self,
        table: &ReservationTable,
        flight: FlightId,
        kept: &[CellId],
        ceiling: Cost,
    ) -> Option<Itinerary> {
        let (agent, (&from, before)) = (flight.index(), kept.split_last()?);
        let goal = self.problem.agents[agent].goal();
        let ticks = ceiling.units() / Cost::from_ticks(1).units();
        let query = Query {
            from,
            tick: before.len() as u32,
            goal,
            deadline: u32::try_from(ticks).ok(),
            most_expansions: LABELS_PER_HOP * (self.problem.solo[agent] as usize + 50),
            salt: self.random.random(),
        };
        let Problem { network, hops, .. } = &mut self.problem;
        let rest = self
            .search
            .find(network, table, &query, |cell| hops.left(agent, cell))?;
        let mut path = [before, &rest].concat();
        // The cells kept may end with a wait at the goal, which now turns out to be for good.
        while path.ends_with(&[goal, goal]) {
            path.pop();
        }
        Itinerary::new(0, path)
            .ok()
            .filter(|path| Cost::from_ticks(path.arrival()) <= ceiling)
    }

    /// Any of the shortest paths from being in `cell` at `tick`, traffic aside.
    pub(super) fn solo_path(
        &mut self,
        flight: FlightId,
        cell: CellId,
        tick: u32,
    ) -> Option<Itinerary> {
        let Problem { network, hops, .. } = &mut self.problem;
        let next = |&here: &CellId| {
            let to_go = hops.left(flight.index(), here);
            let cells = network.successors(here).map(|(cell, _)| cell);
            cells
                .filter(|&cell| hops.left(flight.index(), cell) < to_go)
                .choose(&mut self.random)
        };
        Itinerary::new(tick, std::iter::successors(Some(cell), next).collect()).ok()
    }
}

fn priced(itinerary: Itinerary) -> Plan {
    let cost = Cost::from_ticks(itinerary.arrival());
    Plan::new(itinerary, cost)
}

impl Replanner for Routing<'_> {
    fn movable(&self) -> Vec<FlightId> {
        FlightId::all().take(self.problem.agents.len()).collect()
    }

    fn cost(&mut self, table: &ReservationTable, flight: FlightId) -> Cost {
        Cost::from_ticks(table.itinerary(flight).map_or(0, Itinerary::arrival))
    }

    fn ideal(&mut self, flight: FlightId) -> Cost {
        Cost::from_ticks(self.problem.solo[flight.index()])
    }

    fn wish(
        &mut self,
        flight: FlightId,
        held: &Itinerary,
        random: &mut Random,
    ) -> Option<Itinerary> {
        let hops = &mut self.problem.hops;
        let last_gain = held.cells().iter().enumerate().rposition(|(tick, &cell)| {
            tick as u32 + hops.left(flight.index(), cell) < held.arrival()
        });
        let tick = random.random_range(0..=last_gain.unwrap_or(0) as u32);
        self.wished_at[flight.index()] = tick;
        self.solo_path(flight, held.at(tick)?, tick)
    }

    /// Keeps the path up to shortly before it is blocked or could be better. That
    /// makes for a smaller search, and for fewer others whose way it crosses anew.
    fn replan(
        &mut self,
        table: &ReservationTable,
        flight: FlightId,
        held: &Itinerary,
        ceiling: Cost,
    ) -> Option<Plan> {
        let cost = Cost::from_ticks(held.arrival());
        let (tick, most_cost) = match table.first_blocked(held) {
            Some(tick) => (tick, cost + MOST_LOSS),
            None if cost == self.ideal(flight) => return Some(priced(held.clone())),
            None => (self.wished_at[flight.index()], cost),
        };
        let mut lead_ticks = self.random.random_range(LEAD_TICKS);
        // The way round a long corridor branches off much earlier.
        if self.random.random_ratio(1, 4) {
            lead_ticks += self.random.random_range(0..=tick);
        }
        let kept = &held.cells()[..=tick.min(held.arrival()).saturating_sub(lead_ticks) as usize];
        self.route(table, flight, kept, ceiling.min(most_cost))
            .map(priced)
    }
}
