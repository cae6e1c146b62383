//! What is booked, and what the policy remembers of each flight.

use std::collections::BTreeSet;

use sectorflow_spacetime::{Itinerary, Request, ReservationTable, Ripple, Time};

use super::weather::{Assumption, ExpectedWeather};
use crate::{Error, FlightId, Hindrance, Rank, Situation, Status};

/// The flight strip: what the policy remembers of one flight.
#[derive(Clone, Debug)]
pub(super) struct Strip {
    /// Its rank under its present booking.
    pub(super) rank: Rank,
    /// How its booking took the weather.
    pub(super) assumption: Assumption,
    pub(super) hindrance: Option<Hindrance>,
    /// The schedule's epoch when it was last looked at.
    epoch: u32,
    /// It has never had a booking, so it yields nothing to flights of lower rank.
    pub(super) fresh: bool,
    /// It is listed as changed at this tick.
    changed: bool,
    /// How often it has preempted others at this tick.
    pub(super) preemptions: u8,
    /// How often its move at this tick has been refused.
    pub(super) refusals: u8,
}

impl Strip {
    /// It may not move at this tick at all.
    pub(super) fn is_pinned(&self) -> bool {
        self.refusals > 1
    }
}

pub(super) struct Schedule {
    pub(super) table: ReservationTable,
    strips: Vec<Strip>,
    /// Flights that have come due and not ended.
    active: BTreeSet<FlightId>,
    /// Flights whose route or hindrance may have to be filed again.
    changed: Vec<FlightId>,
    /// Counts the changes of weather and the cancellations.
    epoch: u32,
    /// The flight that was ranked first, which nothing preempts.
    top: Option<Rank>,
    /// No flight of a lower rank than this has been booked.
    lowest_booked: Option<Rank>,
}

impl Schedule {
    pub(super) fn new(table: ReservationTable) -> Self {
        Self {
            table,
            strips: Vec::new(),
            active: BTreeSet::new(),
            changed: Vec::new(),
            epoch: 0,
            top: None,
            lowest_booked: None,
        }
    }

    /// Moves on to the tick being decided, and returns whether a flight was cancelled.
    pub(super) fn advance(&mut self, now: &Situation<'_>) -> bool {
        self.table.advance_to(now.tick());
        let records = &now.fleet.records;
        self.strips
            .extend(records[self.strips.len()..].iter().map(|record| Strip {
                rank: record.rank,
                assumption: Assumption::Forecast,
                hindrance: None,
                epoch: 0,
                fresh: true,
                changed: false,
                preemptions: 0,
                refusals: 0,
            }));
        for &flight in now.ended() {
            self.table.release(flight);
            self.active.remove(&flight);
        }
        self.active.extend(now.due());
        let is_cancelled = |&flight: &FlightId| now.record(flight).status == Status::Cancelled;
        if self.top.is_some_and(|top| is_cancelled(&top.flight())) {
            let unfinished = records
                .iter()
                .filter(|record| matches!(record.status, Status::Waiting | Status::Airborne));
            self.top = unfinished.map(|record| record.rank).min();
        }
        let added = now.added().iter().map(|&flight| now.record(flight).rank);
        self.top = added.chain(self.top).min();
        now.ended().iter().any(is_cancelled)
    }

    pub(super) fn strip(&self, flight: FlightId) -> &Strip {
        &self.strips[flight.index()]
    }

    /// The flight's strip, to change. The flight is filed again.
    pub(super) fn amend(&mut self, flight: FlightId) -> &mut Strip {
        let strip = &mut self.strips[flight.index()];
        if !std::mem::replace(&mut strip.changed, true) {
            self.changed.push(flight);
        }
        strip
    }

    pub(super) fn active(&self) -> &BTreeSet<FlightId> {
        &self.active
    }

    pub(super) fn changed(&self) -> &[FlightId] {
        &self.changed
    }

    pub(super) fn is_top(&self, flight: FlightId) -> bool {
        self.top.is_some_and(|top| top.flight() == flight)
    }

    pub(super) fn has_booked_below(&self, rank: Rank) -> bool {
        self.lowest_booked > Some(rank)
    }

    /// Makes every booking stale.
    pub(super) fn begin_epoch(&mut self) {
        self.epoch += 1;
    }

    /// Whether the flight lacks a booking that was made or checked in the present weather.
    pub(super) fn is_stale(&self, flight: FlightId) -> bool {
        let strip = self.strip(flight);
        strip.epoch != self.epoch
            || strip.assumption == Assumption::Ignore
            || self.table.itinerary(flight).is_none()
    }

    pub(super) fn mark_checked(&mut self, flight: FlightId) {
        self.strips[flight.index()].epoch = self.epoch;
    }

    /// Notes that the flight's booking holds under `assumption` too.
    pub(super) fn confirm(&mut self, flight: FlightId, assumption: Assumption) {
        self.strips[flight.index()].assumption = assumption;
    }

    pub(super) fn request(&self, now: &Situation<'_>, flight: FlightId) -> Request<'static> {
        let request = now.request_for(now.record(flight));
        let leaves_now = !request.is_airborne() && request.tick() == now.tick();
        request.postponed(u32::from(leaves_now && self.strip(flight).is_pinned()))
    }

    pub(super) fn assumption(
        &self,
        now: &Situation<'_>,
        weather: &ExpectedWeather,
        flight: FlightId,
    ) -> Assumption {
        let due = now.record(flight).flight.departure <= now.tick();
        // The top flight is promised no delay in clear weather, whatever is forecast.
        let exempt = weather.is_clear() && self.is_top(flight);
        if weather.persists() || (due && !exempt) {
            Assumption::Forecast
        } else {
            Assumption::Ignore
        }
    }

    pub(super) fn book(
        &mut self,
        now: &Situation<'_>,
        flight: FlightId,
        itinerary: Itinerary,
        assumption: Assumption,
    ) {
        self.table.book(flight, itinerary);
        self.note_booking(now, flight, assumption);
    }

    /// Brings the strip up to date with a booking that was made in the table.
    pub(super) fn note_booking(
        &mut self,
        now: &Situation<'_>,
        flight: FlightId,
        assumption: Assumption,
    ) {
        let itinerary = self
            .table
            .itinerary(flight)
            .filter(|_| now.rule.is_dynamic());
        let rank = itinerary.map_or(self.strip(flight).rank, |itinerary| {
            now.rank_spending(flight, time_spent(now, flight, itinerary))
        });
        self.lowest_booked = self.lowest_booked.max(Some(rank));
        let epoch = self.epoch;
        let strip = self.amend(flight);
        (strip.rank, strip.assumption, strip.epoch) = (rank, assumption, epoch);
        (strip.hindrance, strip.fresh) = (None, false);
    }

    /// Keeps an airborne flight where it is for a tick, and passes the wait on to those behind.
    pub(super) fn hold(&mut self, flight: FlightId) -> Ripple {
        let ripple = self
            .table
            .hold(flight, |other| self.strips[other.index()].rank);
        for &delayed in ripple.delayed() {
            self.amend(delayed);
        }
        ripple
    }

    /// Files the routes that changed, which ends the tick.
    pub(super) fn file(&mut self, now: &mut Situation<'_>) -> Result<(), Error> {
        let tick = now.tick();
        for flight in self.changed.drain(..) {
            let strip = &mut self.strips[flight.index()];
            (strip.changed, strip.preemptions, strip.refusals) = (false, 0, 0);
            now.set_hindrance(flight, strip.hindrance)?;
            match self.table.itinerary(flight) {
                Some(itinerary) => {
                    now.file_route(flight, itinerary.start().max(tick), itinerary.from(tick))?
                }
                None => now.file_route(flight, tick, &[])?,
            }
        }
        Ok(())
    }
}

/// How much more the flight could spend than by `itinerary` and be on time; `None` without a deadline.
pub(super) fn spare_time(
    now: &Situation<'_>,
    flight: FlightId,
    itinerary: &Itinerary,
) -> Option<Time> {
    let deadline = Time::from_f64(now.flight(flight).ok()?.deadline()?);
    Some(deadline.saturating_sub(time_spent(now, flight, itinerary)))
}

/// The time from departure to arrival, if the flight flies `itinerary`.
fn time_spent(now: &Situation<'_>, flight: FlightId, itinerary: &Itinerary) -> Time {
    let from = now.tick().max(now.record(flight).flight.departure);
    now.spent(flight) + itinerary.time_spent(now.network, from)
}

/// The time that the flight needs through the empty airspace.
pub(super) fn ideal(now: &mut Situation<'_>, request: &Request<'_>) -> Time {
    Time::at_unit_speed(now.distances.between(request.from(), request.goal()))
}
