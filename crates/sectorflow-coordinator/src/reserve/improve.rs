//! Lowering the total cost of what is booked, by large neighbourhood search.

use std::collections::{BTreeMap, BTreeSet};

use rand::RngExt;
use sectorflow_spacetime::{
    Cost, Distances, Itinerary, Lns, Plan, Random, Replanner, Request, ReservationTable, Time,
};

use super::router::{Effort, Query, Router};
use super::schedule::{Schedule, spare_time};
use super::weather::Assumption;
use crate::environment::Environment;
use crate::{FlightId, Situation};

/// A flight that may be moved.
struct Movable<'a> {
    request: Request<'a>,
    assumption: Assumption,
    held: Itinerary,
    cost: Cost,
    ideal: Cost,
    /// The cost at which it would be late, or later than it already is.
    dearest: Cost,
}

struct Movables<'a, 'b> {
    flights: BTreeMap<FlightId, Movable<'a>>,
    environment: &'a Environment,
    router: &'b mut Router,
    distances: &'b mut Distances,
}

/// Takes `effort` steps for each booking made at this tick.
pub(super) fn improve(
    now: &mut Situation<'_>,
    schedule: &mut Schedule,
    router: &mut Router,
    effort: u32,
) {
    let steps = u64::from(effort) * schedule.changed().len() as u64;
    if steps == 0 {
        return;
    }
    let flights: BTreeSet<_> = schedule
        .active()
        .iter()
        .chain(schedule.changed())
        .copied()
        .collect();
    let flights = flights
        .into_iter()
        .filter_map(|flight| Some((flight, movable(now, schedule, router, flight)?)));
    let mut movables = Movables {
        flights: flights.collect(),
        environment: now.environment,
        router,
        distances: now.distances,
    };
    let mut lns = Lns::new(&schedule.table, &mut movables, now.tick.into());
    for _ in 0..steps {
        if lns.delay() == Cost::ZERO {
            break;
        }
        lns.step(&mut schedule.table, &mut movables, Cost::ZERO);
    }
    lns.finish(&mut schedule.table);
    for (flight, movable) in movables.flights {
        if schedule.table.itinerary(flight) != Some(&movable.held) {
            schedule.note_booking(now, flight, movable.assumption);
        }
    }
}

/// A flight that holds, diverts or is short of fuel keeps what it has.
fn movable<'a>(
    now: &mut Situation<'a>,
    schedule: &Schedule,
    router: &Router,
    flight: FlightId,
) -> Option<Movable<'a>> {
    let query = schedule.query(now, router.weather(), flight);
    let free = !schedule.is_top(flight)
        && query.request.goal() == query.destination
        && schedule.lands_in_time(now, flight);
    let held = query.held.filter(|_| free)?;
    let cost = router.price(now.distances, &query, |_, _| true)?;
    let request = schedule.request(now, flight, query.destination);
    let spare = spare_time(now, flight, held).unwrap_or(Time::MAX);
    Some(Movable {
        request,
        assumption: query.assumption,
        held: held.clone(),
        cost,
        ideal: request.air_cost(now.flying_time(&request)),
        dearest: cost + spare.into(),
    })
}

impl Replanner for Movables<'_, '_> {
    fn movable(&self) -> Vec<FlightId> {
        self.flights.keys().copied().collect()
    }

    fn cost(&mut self, _: &ReservationTable, flight: FlightId) -> Cost {
        self.flights[&flight].cost
    }

    fn ideal(&mut self, flight: FlightId) -> Cost {
        self.flights[&flight].ideal
    }

    fn wish(
        &mut self,
        flight: FlightId,
        held: &Itinerary,
        random: &mut Random,
    ) -> Option<Itinerary> {
        let request = self.flights[&flight].request;
        let tick = request.tick();
        let wait = if request.is_airborne() {
            0
        } else {
            random.random_range(tick..held.start().max(tick + 1)) - tick
        };
        let Environment {
            network, sectors, ..
        } = self.environment;
        request
            .postponed(wait)
            .fly(network, sectors, &self.distances.route(&request))
            .ok()
    }

    fn replan(
        &mut self,
        table: &ReservationTable,
        flight: FlightId,
        held: &Itinerary,
        ceiling: Cost,
    ) -> Option<Plan> {
        let movable = &self.flights[&flight];
        let query = Query {
            table,
            request: movable.request.with_ceiling(ceiling.min(movable.dearest)),
            destination: movable.request.goal(),
            assumption: movable.assumption,
            held: Some(held),
            effort: Effort::Optional,
        };
        self.router.cheapest(self.distances, query).plan
    }
}
