//! Trading bookings among small groups of flights, to lower the total cost.

use rand::RngExt;
use sectorflow_graph::Length;

use super::desk::Desk;
use super::routing::{Query, Routing};
use super::sky::Stance;
use crate::bookings::{Bookings, Itinerary};
use crate::distances::Distances;
use crate::improve::{Improver, Random, Replanner};
use crate::search::{Found, Request};
use crate::{FlightId, Situation};

/// A flight that may be moved.
struct Trader {
    flight: FlightId,
    request: Request<'static>,
    stance: Stance,
    cost: Length,
    /// The cost at which it would be late, or later than it already is.
    dearest: Length,
}

struct Market<'a> {
    /// Sorted by flight.
    traders: Vec<Trader>,
    routing: &'a mut Routing,
    distances: &'a mut Distances,
}

impl Desk {
    /// Takes `steps` improvement steps over `flights`, which are sorted.
    pub(super) fn improve(&mut self, now: &mut Situation<'_>, flights: &[FlightId], steps: u64) {
        let traders: Vec<_> = flights
            .iter()
            .filter_map(|&flight| self.trader(now, flight))
            .collect();
        let held: Vec<_> = traders
            .iter()
            .map(|trader| self.bookings.itinerary(trader.flight).cloned())
            .collect();
        let mut market = Market {
            traders,
            routing: &mut self.routing,
            distances: now.distances,
        };
        let mut improver = Improver::new(&self.bookings, &mut market, now.tick.into());
        for _ in 0..steps {
            if improver.delay() == Length::ZERO {
                break;
            }
            improver.step(&mut self.bookings, &mut market, Length::ZERO);
        }
        improver.finish(&mut self.bookings);
        for (trader, held) in market.traders.into_iter().zip(held) {
            if self.bookings.itinerary(trader.flight) != held.as_ref() {
                self.note_booking(now, trader.flight, trader.stance);
            }
        }
    }

    fn trader(&self, now: &Situation<'_>, flight: FlightId) -> Option<Trader> {
        let itinerary = self
            .bookings
            .itinerary(flight)
            .filter(|_| !self.is_top(flight))?;
        let (request, stance) = (self.request(now, flight), self.stance(now, flight));
        let cost = self.routing.price(
            &self.bookings,
            itinerary,
            request.tick,
            stance,
            Some(&|_| true),
        )?;
        let spare = self
            .spare_time(now, flight, itinerary)
            .unwrap_or(Length::MAX);
        Some(Trader {
            flight,
            request,
            stance,
            cost,
            dearest: cost + spare,
        })
    }
}

impl Market<'_> {
    fn trader(&self, flight: FlightId) -> &Trader {
        &self.traders[self
            .traders
            .partition_point(|trader| trader.flight < flight)]
    }
}

impl Replanner for Market<'_> {
    fn movable(&self) -> Vec<FlightId> {
        self.traders.iter().map(|trader| trader.flight).collect()
    }

    fn cost(&mut self, _: &Bookings, flight: FlightId) -> Length {
        self.trader(flight).cost
    }

    fn ideal(&mut self, flight: FlightId) -> Length {
        let Request { from, goal, .. } = self.trader(flight).request;
        self.distances.between(from, goal)
    }

    fn wish(
        &mut self,
        flight: FlightId,
        held: &Itinerary,
        random: &mut Random,
    ) -> Option<Itinerary> {
        let Request {
            from,
            goal,
            tick,
            airborne,
            gates,
            ..
        } = self.trader(flight).request;
        let start = if airborne {
            tick - 1
        } else {
            random.random_range(tick..held.start.max(tick + 1))
        };
        Some(Itinerary {
            start,
            cells: self.distances.route(from, goal),
            gates,
        })
    }

    fn replan(
        &mut self,
        bookings: &Bookings,
        flight: FlightId,
        held: &Itinerary,
        ceiling: Length,
    ) -> Option<Found> {
        let &Trader {
            request,
            stance,
            dearest,
            ..
        } = self.trader(flight);
        let request = Request {
            ceiling: ceiling.min(dearest),
            ..request
        };
        self.routing.cheapest(&mut Query {
            bookings,
            distances: self.distances,
            request,
            stance,
            held: Some(held),
            hasty: true,
            corridor: None,
        })
    }
}
