//! Booking for the least total cost: price the sectors, book by the prices, and anneal.

use std::collections::BTreeSet;

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use sectorflow_spacetime::{Cost, Itinerary, Lns, Random};

use super::improve::{Movables, Replanning};
use super::router::{Congestion, Effort, Router};
use super::schedule::Schedule;
use super::tuning::{
    ANNEALING_BUDGET, FEW_FLIGHTS, FEWEST_ROUNDS, LATER_SHARE, LATER_WINDOW, MOST_STEPS,
    MOST_TRIALS, PRICE_SHARES, PRICES_KEPT, PRICING_INTERVAL, PRICING_SHARE, STEPS_PER_FLIGHT,
    STEPS_PER_FLIGHT_OF_FEW, TEMPERATURE, TRIAL_BOOKINGS,
};
use crate::bound::{budget, has_whole_delays};
use crate::relaxation::{Relaxation, Rules, Strictness, Tariff};
use crate::{FlightId, Price, Progress, Situation};

pub(crate) struct Optimizer {
    effort: f64,
    report: Box<dyn FnMut(Progress) + Send>,
    pub(super) pricings: Pricings,
}

/// What the pricings so far have come to.
#[derive(Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Pricings {
    /// The tick of the last.
    last: Option<u32>,
    /// What each found for the ticks up to the next.
    pub(super) prices: Vec<Price>,
}

/// One optimisation.
struct Round<'a, 'b> {
    flights: Movables<'a>,
    /// The scale of its work.
    effort: f64,
    random: Random,
    /// A cost above the ideal at which there is nothing left to gain.
    enough: Cost,
    bound: f64,
    report: &'b mut dyn FnMut(Progress),
}

impl Optimizer {
    pub(crate) fn new(effort: f64, report: Box<dyn FnMut(Progress) + Send>) -> Self {
        Self {
            effort,
            report,
            pricings: Pricings::default(),
        }
    }

    /// Optimises, if flights have been added or the weather or the restrictions have `changed`.
    pub(super) fn optimize(
        &mut self,
        now: &mut Situation<'_>,
        schedule: &mut Schedule,
        router: &mut Router,
        changed: bool,
    ) {
        if self.effort == 0.0 || (!changed && now.added().is_empty()) {
            return;
        }
        // The tolls on queues stand for the flights that a later optimisation leaves out. The first has all in view.
        let queues = self
            .pricings
            .last
            .is_none()
            .then(|| router.set_congestion(Congestion::default()));
        let (tick, volatile) = (now.tick(), router.weather().is_volatile());
        let prices = self
            .pricings
            .last
            .is_none_or(|last| tick >= last + PRICING_INTERVAL);
        let effort = self.effort
            * match self.pricings.last {
                None if !volatile => 1.0,
                _ if prices => LATER_SHARE,
                _ => LATER_SHARE / f64::from(PRICING_INTERVAL),
            };
        let soon = now
            .fleet
            .leaving_at(tick + if prices { LATER_WINDOW } else { 0 });
        let flights: BTreeSet<_> = schedule
            .active()
            .iter()
            .chain(schedule.changed())
            .copied()
            .chain(soon)
            .collect();
        let mut round = Round {
            flights: Movables::new(now, schedule, router, flights),
            effort,
            random: Random::seed_from_u64(tick.into()),
            enough: Cost::ZERO,
            bound: 0.0,
            report: &mut self.report,
        };
        if prices && round.delay() > Cost::ZERO {
            let tariff = round.price(now, schedule, router);
            round.book_by_prices(now, schedule, router, &tariff);
            self.pricings
                .prices
                .retain(|price| price.period().start < tick);
            self.pricings.prices.extend(Price::list(&tariff));
            self.pricings
                .prices
                .sort_by(|a, b| b.saving().total_cmp(&a.saving()));
            self.pricings.prices.truncate(PRICES_KEPT);
            self.pricings.last = Some(tick);
        }
        self.pricings.last = self
            .pricings
            .last
            .or(Some(tick).filter(|_| !now.added().is_empty()));
        round.anneal(now, schedule, router);
        round.flights.note_bookings(now, schedule);
        if let Some(queues) = queues {
            router.set_congestion(queues);
        }
    }
}

impl Round<'_, '_> {
    fn delay(&self) -> Cost {
        self.flights
            .0
            .values()
            .map(|flight| flight.cost.saturating_sub(flight.ideal))
            .sum()
    }

    fn report(&mut self, share: f64, delay: Cost) {
        (self.report)(Progress {
            share,
            plan: Some(delay.to_f64()),
            bound: self.bound,
        });
    }

    /// Prices the sectors for the flights on the ground, and notes the routes that the prices draw each to.
    fn price(&mut self, now: &Situation<'_>, schedule: &Schedule, router: &Router) -> Tariff {
        let on_ground = self
            .flights
            .0
            .iter()
            .filter(|(_, flight)| !flight.request.is_airborne());
        let ideal: i128 = on_ground
            .clone()
            .map(|(_, flight)| i128::from(flight.ideal.units()))
            .sum();
        let records: Vec<_> = on_ground.map(|(&flight, _)| now.record(flight)).collect();
        let rules = Rules::new(
            now.environment,
            router.weather().periods(),
            Strictness::Occupancy,
        );
        let mut budget = budget(records.len(), self.effort * PRICING_SHARE);
        budget.rounds = budget.rounds.max(FEWEST_ROUNDS);
        let mut relaxation =
            Relaxation::new(rules, records.iter().copied(), now.tick(), true, budget);
        for (flight, itinerary) in now
            .airborne()
            .iter()
            .filter_map(|&flight| Some((flight, schedule.table.itinerary(flight)?)))
        {
            relaxation.fix(now.record(flight), itinerary);
        }
        let delay = self.delay();
        let is_whole =
            now.environment.air_cost.fract() == 0.0 && has_whole_delays(now.environment, &records);
        while delay > self.enough && relaxation.round() {
            let bound =
                Cost::from_units((relaxation.bound() - ideal).clamp(0, u64::MAX.into()) as u64);
            self.bound = bound.to_f64();
            // With flights in the air it is no bound, and must not end the search.
            if now.airborne().is_empty() {
                self.enough = if is_whole {
                    Cost::from_f64(self.bound.ceil())
                } else {
                    bound
                };
            }
            self.report(relaxation.progress() / 2.0, delay);
        }
        let tariff = relaxation.tariff().clone();
        for (flight, columns, priced) in relaxation.into_columns() {
            self.flights
                .0
                .entry(flight)
                .and_modify(|movable| (movable.columns, movable.priced) = (columns, priced));
        }
        tariff
    }

    /// Books the flights on the ground again, each by its cheapest itinerary with the prices as tolls, and keeps
    /// the best of several tries. In every other try, a flight whose route of the relaxed problem fits takes that.
    fn book_by_prices(
        &mut self,
        now: &mut Situation<'_>,
        schedule: &mut Schedule,
        router: &mut Router,
        tariff: &Tariff,
    ) {
        let concerned = self
            .flights
            .0
            .iter()
            .filter(|(_, flight)| !flight.request.is_airborne());
        let mut order: Vec<_> = concerned.map(|(&flight, _)| flight).collect();
        let trials = (TRIAL_BOOKINGS / order.len() as f64).clamp(2.0, MOST_TRIALS) * self.effort;
        for (trial, share) in PRICE_SHARES
            .into_iter()
            .cycle()
            .take(trials.ceil() as usize)
            .enumerate()
        {
            if self.delay() <= self.enough {
                break;
            }
            let tolls = tariff.sectors().map(|(sector, first, prices)| {
                let before = (now.tick()..first).map(|_| Cost::ZERO);
                let prices = prices.skip(now.tick().saturating_sub(first) as usize);
                (
                    sector,
                    before
                        .chain(prices.map(|price| Cost::from_f64(price.to_f64() * share)))
                        .collect(),
                )
            });
            let congestion =
                Congestion::new(schedule.table.sectors(), now.tick(), tolls.collect(), true);
            // In the order in which the relaxed problem has them leave, or in none.
            order.shuffle(&mut self.random);
            if trial % 3 != 2 {
                order.sort_by_key(|flight| {
                    let flight = &self.flights.0[flight];
                    flight
                        .columns
                        .first()
                        .map_or(flight.request.tick(), |column| column.takeoff)
                });
            }
            self.try_order(now, schedule, router, &order, congestion, trial % 2 == 0);
            self.report(0.5 + 0.1 * (trial + 1) as f64 / trials.ceil(), self.delay());
        }
    }

    fn try_order(
        &mut self,
        now: &mut Situation<'_>,
        schedule: &mut Schedule,
        router: &mut Router,
        order: &[FlightId],
        tolls: Congestion,
        by_columns: bool,
    ) {
        let table = &mut schedule.table;
        let held: Vec<(FlightId, Itinerary)> = order
            .iter()
            .filter_map(|&flight| Some((flight, table.release(flight)?)))
            .collect();
        let mut rest = order.to_vec();
        rest.retain(|&flight| {
            let (query, column) = (
                self.flights.query(table, flight, Effort::Narrow),
                self.flights.0[&flight].columns.first(),
            );
            let itinerary = column.filter(|_| by_columns).and_then(|column| {
                let request = query
                    .request
                    .postponed(column.takeoff.checked_sub(query.request.tick())?);
                request
                    .fly(&now.environment.network, table.sectors(), &column.cells)
                    .ok()
            });
            let fitting =
                itinerary.filter(|itinerary| router.fits(now.distances, query, itinerary));
            fitting
                .map(|itinerary| table.book(flight, itinerary))
                .is_none()
        });
        let before = router.set_congestion(tolls);
        let booked = rest.iter().all(|&flight| {
            let plan = router
                .cheapest(
                    now.distances,
                    self.flights.query(table, flight, Effort::Narrow),
                )
                .plan;
            plan.map(|plan| table.book(flight, plan.into_itinerary()))
                .is_some()
        });
        router.set_congestion(before);
        // Each then takes up any room that the prices kept it from and nobody used.
        let settle = |&flight: &FlightId| {
            let cost = router.price(
                now.distances,
                &self
                    .flights
                    .query(table, flight, Effort::Optional(ANNEALING_BUDGET)),
                |_, _| true,
            )?;
            let Some(own) = (cost > self.flights.0[&flight].ideal)
                .then(|| table.release(flight))
                .flatten()
            else {
                return Some(cost);
            };
            let mut query = self
                .flights
                .query(table, flight, Effort::Optional(ANNEALING_BUDGET));
            query.request = query.request.with_ceiling(router.ceiling(Some(cost)));
            let (cost, itinerary) = router
                .cheapest(now.distances, query)
                .plan
                .map_or((cost, own), |plan| (plan.cost(), plan.into_itinerary()));
            table.book(flight, itinerary);
            Some(cost)
        };
        let costs: Option<Vec<_>> = booked.then(|| order.iter().map(settle).collect()).flatten();
        let before: Cost = order.iter().map(|flight| self.flights.0[flight].cost).sum();
        match costs.filter(|costs| costs.iter().copied().sum::<Cost>() < before) {
            Some(costs) => order.iter().zip(costs).for_each(|(&flight, cost)| {
                _ = self
                    .flights
                    .0
                    .entry(flight)
                    .and_modify(|flight| flight.cost = cost)
            }),
            None => held
                .into_iter()
                .for_each(|(flight, itinerary)| table.book(flight, itinerary)),
        }
    }

    fn anneal(&mut self, now: &mut Situation<'_>, schedule: &mut Schedule, router: &mut Router) {
        let concerned = self
            .flights
            .0
            .values()
            .filter(|flight| flight.priced || flight.cost > flight.ideal)
            .count() as f64;
        let each = if now.fleet.records.len() > FEW_FLIGHTS {
            STEPS_PER_FLIGHT
        } else {
            STEPS_PER_FLIGHT_OF_FEW
        };
        let steps = ((each * concerned).min(MOST_STEPS) * self.effort).ceil();
        // A loss pays only if there is time to win it back.
        let heat = TEMPERATURE * (steps / concerned / 100.0).min(1.0);
        let mut replanning = Replanning {
            flights: &self.flights,
            environment: now.environment,
            router,
            distances: now.distances,
            random: Some(Random::from_rng(&mut self.random)),
        };
        let mut lns = Lns::new(&schedule.table, &mut replanning, self.random.random());
        let mut best = lns.delay();
        for step in (0..steps as u64).take_while(|_| concerned > 0.0) {
            best = best.min(lns.delay());
            if best <= self.enough {
                break;
            }
            let share = step as f64 / steps;
            let tolerance = -heat * (1.0 - share) * libm::log(1.0 - self.random.random::<f64>());
            lns.step(
                &mut schedule.table,
                &mut replanning,
                Cost::from_f64(tolerance),
            );
            if step % 256 == 0 {
                (self.report)(Progress {
                    share: 0.6 + 0.4 * share,
                    plan: Some(best.to_f64()),
                    bound: self.bound,
                });
            }
        }
        best = best.min(lns.delay());
        lns.finish(&mut schedule.table);
        self.report(1.0, best);
    }
}
