//! Giving one flight the best booking it can have.

use sectorflow_graph::Length;

use super::desk::Desk;
use super::displace::Claim;
use super::routing::Query;
use super::sky::Stance;
use crate::bookings::Itinerary;
use crate::search::{Found, Request};
use crate::{FlightId, Hindrance, Situation};

/// What a new booking must save, at least, to replace a sound one.
const LEAST_GAIN: Length = Length::from_units(1);

/// The same where weather is priced. Chances drift at every tick, and
/// following each flicker would only unsettle other flights.
const PRICED_GAIN: Length = Length::from_units(Length::ONE.units() / 10);

/// What a flight that has had a booking before must save, to displace others.
const PATIENCE: Length = Length::from_hops(2);

/// How often one flight may displace others while one tick is decided. It makes that end under any rule.
const MOST_DISPLACEMENTS: u8 = 16;

/// The ticks between the take-offs that a flight tries as its dynamic rank rises.
const CLIMBING_STEP: u32 = 8;

/// How far ahead a flight with no open route books its wait. It renews that halfway through.
pub(super) const HOLDING_TICKS: u32 = 24;

impl Desk {
    pub(super) fn request(&self, now: &Situation<'_>, flight: FlightId) -> Request<'static> {
        let record = &now.fleet.records[flight.index()];
        let asked = &record.flight;
        let pinned = self.entries[flight.index()].today.is_pinned();
        let takeoff = asked.departure.max(now.tick() + u32::from(pinned));
        let request = Request {
            gates: now.gates(flight),
            ..Request::new(asked.origin, asked.destination, takeoff)
        };
        match record.track().last() {
            Some(&from) => Request {
                from,
                airborne: true,
                tick: now.tick(),
                ..request
            },
            None => request,
        }
    }

    pub(super) fn stance(&self, now: &Situation<'_>, flight: FlightId) -> Stance {
        let due = now.fleet.records[flight.index()].flight.departure <= now.tick();
        let outlook = &self.routing.outlook;
        // The top flight is promised no delay in clear weather, whatever is forecast.
        let exempt = outlook.is_clear() && self.is_top(flight);
        if outlook.persists() || (due && !exempt) {
            Stance::Forecast
        } else {
            Stance::Ignore
        }
    }

    /// Searches for a flight that holds no booking.
    pub(super) fn cheapest(
        &mut self,
        now: &mut Situation<'_>,
        request: Request<'_>,
        stance: Stance,
        held: Option<&Itinerary>,
    ) -> Option<Found> {
        // A holding flight need not find the best place to wait, only one near its route.
        let holding = held.filter(|_| matches!(stance, Stance::ReopensAt(_)));
        let corridor = holding.map(|held| self.routing.corridor(held.from(request.tick - 1)));
        self.routing.cheapest(&mut Query {
            bookings: &self.bookings,
            distances: now.distances,
            request,
            stance,
            held,
            hasty: false,
            corridor,
        })
    }

    /// Replaces the flight's booking. `price` is what that costs, unless the weather has broken it.
    pub(super) fn rebook(
        &mut self,
        now: &mut Situation<'_>,
        flight: FlightId,
        price: Option<Length>,
    ) {
        let held = self.bookings.release(flight);
        let (request, stance) = (self.request(now, flight), self.stance(now, flight));

        let gain = if self.routing.outlook.is_priced() {
            PRICED_GAIN
        } else {
            LEAST_GAIN
        };
        let ceiling = price.map_or(Length::MAX, |price| price.saturating_sub(gain));
        let polite = self.cheapest(now, Request { ceiling, ..request }, stance, held.as_ref());
        let polite = polite.or_else(|| {
            Some(Found {
                cost: price?,
                itinerary: held.clone()?,
            })
        });
        // A sound booking is no ground for displacing others, or flights would trade places at every change.
        let entitled = price.is_none() || self.is_top(flight);
        if self.routing.met_traffic
            && entitled
            && self.pull_rank(now, flight, polite.as_ref(), held.as_ref())
        {
            return;
        }
        match (polite, held) {
            (Some(found), _) => self.book(now, flight, found.itinerary, stance),
            (None, Some(held)) if request.airborne => self.book_holding(now, flight, held),
            (None, _) => {
                // Until it is due, the weather may yet change without the flight being looked at.
                let due = self.active.contains(&flight);
                self.touch(flight).hindrance = due.then(|| self.ground_hindrance(request));
            }
        }
    }

    /// Books the flight at the expense of lower ranks, if that is clearly better than `polite`.
    fn pull_rank(
        &mut self,
        now: &mut Situation<'_>,
        flight: FlightId,
        polite: Option<&Found>,
        held: Option<&Itinerary>,
    ) -> bool {
        let (request, stance) = (self.request(now, flight), self.stance(now, flight));
        let (entry, is_top) = (&self.entries[flight.index()], self.is_top(flight));
        if entry.today.displacements >= MOST_DISPLACEMENTS {
            return false;
        }
        let urgent = entry.fresh || is_top;
        if !urgent
            && polite.is_some_and(|found| {
                self.spare_time(now, flight, &found.itinerary)
                    .is_some_and(|spare| spare > Length::ZERO)
            })
        {
            return false;
        }
        let patience = if urgent { LEAST_GAIN } else { PATIENCE };
        let ceiling = polite.map_or(Length::MAX, |found| found.cost.saturating_sub(patience));
        let request = Request { ceiling, ..request };
        if is_top {
            self.displace(now, flight, request, stance, held, Claim::Top)
        } else if now.rule.is_dynamic() && !request.airborne && polite.is_some() {
            self.climb(now, flight, request, held)
        } else {
            let ideal = now.distances.between(request.from, request.goal);
            ideal <= ceiling && self.claim(now, flight, request, held, ideal)
        }
    }

    /// Under a dynamic rule a flight earns a higher rank by waiting, so it tries
    /// again for each later take-off, with the rank it would have by then.
    fn climb(
        &mut self,
        now: &mut Situation<'_>,
        flight: FlightId,
        request: Request<'_>,
        held: Option<&Itinerary>,
    ) -> bool {
        let ideal = now.distances.between(request.from, request.goal);
        let mut wait = 0;
        while ideal + Length::from_hops(wait) <= request.ceiling {
            let step = CLIMBING_STEP.max(wait / 4);
            let mut later = request.put_off(wait);
            later.ceiling = later
                .ceiling
                .min(ideal + Length::from_hops(step + wait / 4));
            if self.claim(now, flight, later, held, ideal + Length::from_hops(wait)) {
                return true;
            }
            wait += step;
        }
        false
    }

    /// Displaces flights below the rank that this one has if it spends `to_go` from now on.
    fn claim(
        &mut self,
        now: &mut Situation<'_>,
        flight: FlightId,
        request: Request<'_>,
        held: Option<&Itinerary>,
        to_go: Length,
    ) -> bool {
        let rank = now.rank_spending(flight, now.spent(flight) + to_go);
        let stance = self.stance(now, flight);
        self.lowest_booked > Some(rank)
            && self.displace(now, flight, request, stance, held, Claim::Rank(rank))
    }

    /// Books an airborne flight that has no open route, as if the weather were to lift later.
    /// It then closes in and waits where there is room, and others plan round it.
    fn book_holding(&mut self, now: &mut Situation<'_>, flight: FlightId, held: Itinerary) {
        let request = self.request(now, flight);
        let stance = Stance::ReopensAt(now.tick() + HOLDING_TICKS);
        match self.cheapest(now, request, stance, Some(&held)) {
            Some(found) => self.book(now, flight, found.itinerary, stance),
            None if self.displace(now, flight, request, stance, None, Claim::Airborne) => {}
            None => self.book(now, flight, held, Stance::ReopensAt(now.tick())),
        }
        self.reminders
            .insert((now.tick() + HOLDING_TICKS / 2, flight));
        if self.routing.detours.cuts_off(request.from, request.goal) {
            let end = self.routing.outlook.closures.barred_end(None, request.goal);
            self.touch(flight).hindrance = end.or(Some(Hindrance::RouteClosed));
        }
    }

    /// Why a flight on the ground has no itinerary. Traffic is never the cause, as it can wait that out.
    fn ground_hindrance(&mut self, request: Request<'_>) -> Hindrance {
        let Request { from, goal, .. } = request;
        let detours = &mut self.routing.detours;
        self.routing
            .outlook
            .closures
            .barred_end(Some(from), goal)
            .unwrap_or_else(|| {
                if detours.cuts_off(from, goal) {
                    Hindrance::RouteClosed
                } else {
                    Hindrance::NoCapacity
                }
            })
    }

    pub(super) fn book(
        &mut self,
        now: &Situation<'_>,
        flight: FlightId,
        itinerary: Itinerary,
        stance: Stance,
    ) {
        self.bookings.book(flight, itinerary);
        self.note_booking(now, flight, stance);
    }

    pub(super) fn note_booking(&mut self, now: &Situation<'_>, flight: FlightId, stance: Stance) {
        let held = self.entries[flight.index()].rank;
        let itinerary = self
            .bookings
            .itinerary(flight)
            .filter(|_| now.rule.is_dynamic());
        let rank = itinerary.map_or(held, |itinerary| {
            now.rank_spending(flight, self.time_spent(now, flight, itinerary))
        });
        if rank != held && self.queue.remove(&held) {
            self.queue.insert(rank);
        }
        self.lowest_booked = self.lowest_booked.max(Some(rank));
        let epoch = self.epoch;
        let entry = self.touch(flight);
        (entry.rank, entry.stance, entry.epoch) = (rank, stance, epoch);
        (entry.hindrance, entry.fresh) = (None, false);
    }

    /// How much more the flight could spend than by `itinerary` and be on time; `None` without a deadline.
    pub(super) fn spare_time(
        &self,
        now: &Situation<'_>,
        flight: FlightId,
        itinerary: &Itinerary,
    ) -> Option<Length> {
        let deadline = Length::saturating_from_f64(now.flight(flight).ok()?.deadline()?);
        Some(deadline.saturating_sub(self.time_spent(now, flight, itinerary)))
    }

    /// The time from departure to arrival, if the flight flies `itinerary`.
    fn time_spent(&self, now: &Situation<'_>, flight: FlightId, itinerary: &Itinerary) -> Length {
        let from = now
            .tick()
            .max(now.fleet.records[flight.index()].flight.departure);
        now.spent(flight) + itinerary.time_spent(now.network, from)
    }

    pub(super) fn is_top(&self, flight: FlightId) -> bool {
        self.top.is_some_and(|top| top.flight() == flight)
    }
}
