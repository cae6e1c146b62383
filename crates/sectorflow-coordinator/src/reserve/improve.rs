//! Lowering the total cost of what is booked, by large neighbourhood search.

use std::collections::{BTreeMap, BTreeSet};

use rand::RngExt;
use rand::seq::IndexedRandom;
use sectorflow_spacetime::{
    Cost, Distances, Itinerary, Lns, Plan, Random, Replanner, Request, ReservationTable, Time,
};

use super::router::{Effort, Query, Router, Ties};
use super::schedule::{Schedule, spare_time};
use super::tuning::{ANNEALING_BUDGET, FEW_FLIGHTS, OPTIONAL_BUDGET};
use super::weather::Assumption;
use crate::environment::Environment;
use crate::relaxation::Column;
use crate::{FlightId, Situation};

/// A flight that may be moved.
pub(super) struct Movable<'a> {
    pub(super) request: Request<'a>,
    assumption: Assumption,
    held: Itinerary,
    pub(super) cost: Cost,
    pub(super) ideal: Cost,
    /// The most that it may be made to cost.
    dearest: Cost,
    /// Routes that are known to be good for all, if any are.
    pub(super) columns: Vec<Column>,
    /// It pays a price, or has been moved by one.
    pub(super) priced: bool,
}

/// The flights that may be moved. One that holds, diverts or is short of fuel keeps what it has.
pub(super) struct Movables<'a>(pub(super) BTreeMap<FlightId, Movable<'a>>);

/// Those flights, with the means to replan them.
pub(super) struct Replanning<'a, 'b> {
    pub(super) flights: &'b Movables<'a>,
    pub(super) environment: &'a Environment,
    pub(super) router: &'b mut Router,
    pub(super) distances: &'b mut Distances,
    /// What ties are broken by, if not by the direct line.
    pub(super) random: Option<Random>,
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
    let flights = Movables::new(now, schedule, router, flights);
    let mut replanning = Replanning {
        flights: &flights,
        environment: now.environment,
        router,
        distances: now.distances,
        random: None,
    };
    let mut lns = Lns::new(&schedule.table, &mut replanning, now.tick.into());
    for _ in 0..steps {
        if lns.delay() == Cost::ZERO {
            break;
        }
        lns.step(&mut schedule.table, &mut replanning, Cost::ZERO);
    }
    lns.finish(&mut schedule.table);
    flights.note_bookings(now, schedule);
}

impl<'a> Movables<'a> {
    pub(super) fn new(
        now: &mut Situation<'a>,
        schedule: &Schedule,
        router: &Router,
        flights: impl IntoIterator<Item = FlightId>,
    ) -> Self {
        Self(
            flights
                .into_iter()
                .filter_map(|flight| Some((flight, movable(now, schedule, router, flight)?)))
                .collect(),
        )
    }

    /// Tells the schedule of the flights that were moved.
    pub(super) fn note_bookings(self, now: &Situation<'_>, schedule: &mut Schedule) {
        for (flight, movable) in self.0 {
            if schedule.table.itinerary(flight) == Some(&movable.held) {
                schedule.confirm(flight, movable.assumption);
            } else {
                schedule.note_booking(now, flight, movable.assumption);
            }
        }
    }
}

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
    let cost = router.price(now.distances, &query, |other, _| other == flight)?;
    let request = schedule.request(now, flight, query.destination);
    // By rank, no flight is made late or later. Otherwise only the air comes first.
    let spare = match schedule.by_rank {
        true => spare_time(now, flight, held).unwrap_or(Time::MAX),
        false if request.is_airborne() => Time::ZERO,
        false => Time::MAX,
    };
    Some(Movable {
        request,
        assumption: query.assumption,
        held: held.clone(),
        cost,
        ideal: request.air_cost(now.flying_time(&request)),
        dearest: cost + spare.into(),
        columns: Vec::new(),
        priced: false,
    })
}

impl Movables<'_> {
    pub(super) fn query<'q>(
        &'q self,
        table: &'q ReservationTable,
        flight: FlightId,
        effort: Effort,
    ) -> Query<'q> {
        let Movable {
            request,
            assumption,
            ..
        } = self.0[&flight];
        Query {
            table,
            request,
            destination: request.goal(),
            assumption,
            held: table.itinerary(flight),
            effort,
            ties: Ties::Direct,
        }
    }
}

impl Replanner for Replanning<'_, '_> {
    fn movable(&self) -> Vec<FlightId> {
        self.flights.0.keys().copied().collect()
    }

    fn cost(&mut self, _: &ReservationTable, flight: FlightId) -> Cost {
        self.flights.0[&flight].cost
    }

    fn ideal(&mut self, flight: FlightId) -> Cost {
        self.flights.0[&flight].ideal
    }

    fn wish(
        &mut self,
        flight: FlightId,
        held: &Itinerary,
        random: &mut Random,
    ) -> Option<Itinerary> {
        let Movable {
            request, columns, ..
        } = &self.flights.0[&flight];
        let Environment {
            network, sectors, ..
        } = self.environment;
        let tick = request.tick();
        let mut takeoff = if request.is_airborne() {
            tick
        } else {
            random.random_range(tick..held.start().max(tick + 1))
        };
        let route = match columns.choose(random).filter(|_| random.random_ratio(3, 4)) {
            Some(column) => {
                takeoff = if random.random() {
                    column.takeoff
                } else {
                    takeoff
                };
                &column.cells
            }
            None => &self.distances.route(request),
        };
        request
            .postponed(takeoff - tick)
            .fly(network, sectors, route)
            .ok()
    }

    fn replan(
        &mut self,
        table: &ReservationTable,
        flight: FlightId,
        _: &Itinerary,
        ceiling: Cost,
    ) -> Option<Plan> {
        let budget = if self.random.is_some() {
            ANNEALING_BUDGET
        } else {
            OPTIONAL_BUDGET
        };
        let mut query = self.flights.query(table, flight, Effort::Optional(budget));
        if let Some(random) = &mut self.random
            && random.random_ratio(3, 4)
        {
            let ties = if self.flights.0.len() > FEW_FLIGHTS {
                Ties::Spare
            } else {
                Ties::Random
            };
            query.ties = ties(random.random());
        }
        query.request = query
            .request
            .with_ceiling(ceiling.min(self.flights.0[&flight].dearest));
        self.router.cheapest(self.distances, query).plan
    }
}
