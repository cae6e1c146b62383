//! Lowering the total cost of what is booked, by large neighbourhood search.

use std::collections::{BTreeMap, BTreeSet};

use rand::RngExt;
use sectorflow_spacetime::{
    Cost, Distances, Itinerary, Lns, Plan, Random, Replanner, Request, ReservationTable, Time,
};

use super::router::{Effort, Query, Router};
use super::schedule::{Schedule, spare_time};
use super::weather::Assumption;
use crate::{FlightId, Situation};

/// A flight that may be moved.
struct Movable {
    request: Request<'static>,
    assumption: Assumption,
    held: Itinerary,
    cost: Cost,
    /// The cost at which it would be late, or later than it already is.
    dearest: Cost,
}

struct Movables<'a> {
    flights: BTreeMap<FlightId, Movable>,
    router: &'a mut Router,
    distances: &'a mut Distances,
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

fn movable(
    now: &Situation<'_>,
    schedule: &Schedule,
    router: &Router,
    flight: FlightId,
) -> Option<Movable> {
    let held = schedule
        .table
        .itinerary(flight)
        .filter(|_| !schedule.is_top(flight))?;
    let request = schedule.request(now, flight);
    let assumption = schedule.assumption(now, router.weather(), flight);
    let cost = router.price(
        &schedule.table,
        held,
        request.tick(),
        assumption,
        Some(&|_| true),
    )?;
    let spare = spare_time(now, flight, held).unwrap_or(Time::MAX);
    Some(Movable {
        request,
        assumption,
        held: held.clone(),
        cost,
        dearest: cost + spare.into(),
    })
}

impl Replanner for Movables<'_> {
    fn movable(&self) -> Vec<FlightId> {
        self.flights.keys().copied().collect()
    }

    fn cost(&mut self, _: &ReservationTable, flight: FlightId) -> Cost {
        self.flights[&flight].cost
    }

    fn ideal(&mut self, flight: FlightId) -> Cost {
        let request = self.flights[&flight].request;
        Time::at_unit_speed(self.distances.between(request.from(), request.goal())).into()
    }

    fn wish(
        &mut self,
        flight: FlightId,
        held: &Itinerary,
        random: &mut Random,
    ) -> Option<Itinerary> {
        let request = self.flights[&flight].request;
        let tick = request.tick();
        let start = if request.is_airborne() {
            tick - 1
        } else {
            random.random_range(tick..held.start().max(tick + 1))
        };
        let itinerary = Itinerary::new(start, self.distances.route(request.from(), request.goal()));
        Some(itinerary.ok()?.with_meters(request.meters()))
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
            assumption: movable.assumption,
            held: Some(held),
            effort: Effort::Optional,
        };
        self.router.cheapest(self.distances, query).plan
    }
}
