//! What is booked, and what the policy remembers of each flight.

use std::collections::{BTreeMap, BTreeSet};

use fixedbitset::FixedBitSet;
use sectorflow_graph::CellId;
use sectorflow_spacetime::{Itinerary, Request, ReservationTable, Ripple, Time};

use super::queue::Turn;
use super::router::{Answer, Effort, Query, Ties};
use super::tuning::BOXED_IN_TICKS;
use super::weather::{Assumption, ExpectedWeather};
use crate::record::Record;
use crate::{Error, FlightId, Hindrance, Rank, Situation, Status};

/// The flight strip: what the policy remembers of one flight.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Strip {
    /// Its rank under its present booking.
    pub(super) rank: Rank,
    /// The delay in the air that it has, or has booked.
    pub(super) air_delay: Time,
    /// How its booking took the weather.
    pub(super) assumption: Assumption,
    pub(super) hindrance: Option<Hindrance>,
    /// The schedule's epoch when it was last looked at.
    epoch: u32,
    /// It has never had a booking, so it yields nothing to flights of lower rank.
    pub(super) fresh: bool,
    /// It lost a booking, and has yet to use its rank to get a better one than it has.
    pub(super) bumped: bool,
    /// The tick since which it has been without an open route.
    pub(super) holding_since: Option<u32>,
    /// How many searches for a better booking were given up in a row, and the tick until which the next can wait.
    pub(super) given_up: u8,
    pub(super) boxed_in_until: u32,
    pub(super) this_tick: ThisTick,
}

/// What has happened to a flight while one tick is being decided.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct ThisTick {
    /// It is listed as changed.
    changed: bool,
    /// How often it has preempted others.
    pub(super) preemptions: u8,
    /// How many preemptions led to its own.
    pub(super) chain: u8,
    /// How often its move has been refused.
    pub(super) refusals: u8,
}

impl Strip {
    fn new(record: &Record) -> Self {
        Self {
            rank: record.rank,
            air_delay: Time::ZERO,
            assumption: Assumption::Forecast,
            hindrance: None,
            epoch: 0,
            fresh: true,
            bumped: false,
            holding_since: None,
            given_up: 0,
            boxed_in_until: 0,
            this_tick: ThisTick::default(),
        }
    }

    /// It may not move at this tick at all.
    pub(super) fn is_pinned(&self) -> bool {
        self.this_tick.refusals > 1
    }

    pub(super) fn is_holding(&self) -> bool {
        matches!(self.assumption, Assumption::ReopensAt(_))
    }
}

/// Where a flight that is short of fuel would divert to.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Fallback {
    pub(super) alternate: Option<CellId>,
    /// The tick until which it is known to be able to.
    pub(super) safe_until: u32,
}

#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Schedule {
    pub(super) table: ReservationTable,
    strips: Vec<Strip>,
    /// The flights in the air. A search asks about thousands, and their strips are not in cache.
    #[cfg_attr(feature = "serde", serde(skip))]
    airborne: FixedBitSet,
    /// Flights that have come due and not ended.
    active: BTreeSet<FlightId>,
    /// Flights in the air that are not booked to arrive within their fuel.
    pub(super) short_of_fuel: BTreeMap<FlightId, Fallback>,
    /// Flights whose route or hindrance may have to be filed again.
    changed: Vec<FlightId>,
    /// Counts the changes of weather and of restrictions, and the cancellations.
    epoch: u32,
    /// A flight has been put somewhere that no search chose, so bookings may conflict.
    pub(super) may_conflict: bool,
    /// Whether rank is a ground for preempting.
    pub(super) by_rank: bool,
    /// The flight that was ranked first, which no flight on the ground preempts.
    top: Option<Rank>,
    /// No flight of a lower rank than this has been booked.
    lowest_booked: Option<Rank>,
}

impl Schedule {
    pub(super) fn new(table: ReservationTable, by_rank: bool) -> Self {
        Self {
            by_rank,
            may_conflict: false,
            table,
            strips: Vec::new(),
            airborne: FixedBitSet::new(),
            active: BTreeSet::new(),
            short_of_fuel: BTreeMap::new(),
            changed: Vec::new(),
            epoch: 0,
            top: None,
            lowest_booked: None,
        }
    }

    /// Checks a schedule that has been read, and is to take the place of `fresh`.
    #[cfg(feature = "serde")]
    pub(super) fn check(&self, fresh: &Self, now: &Situation<'_>) -> Result<(), Error> {
        now.check_table(&self.table, &fresh.table)?;
        let booked = self.table.itineraries().map(|(flight, _)| flight);
        let listed = self
            .active
            .iter()
            .chain(self.short_of_fuel.keys())
            .chain(&self.changed)
            .copied();
        let ranked = self
            .strips
            .iter()
            .map(|strip| strip.rank)
            .chain(self.top)
            .map(Rank::flight);
        let agree = self.strips.len() <= now.fleet.records.len()
            && booked
                .chain(listed)
                .chain(ranked)
                .all(|flight| flight.index() < self.strips.len());
        crate::snapshot::require(agree, "its bookings name an unknown flight")
    }

    /// Moves on to the tick being decided, and returns whether room has come or gone: a flight
    /// was cancelled, or a restriction added or lifted.
    pub(super) fn advance(&mut self, now: &Situation<'_>) -> bool {
        now.update_table(&mut self.table);
        let records = &now.fleet.records;
        self.strips
            .extend(records[self.strips.len()..].iter().map(Strip::new));
        for &flight in now.added().iter().chain(now.amended()) {
            let record = now.record(flight);
            self.strips[flight.index()] = Strip::new(record);
            self.short_of_fuel.remove(&flight);
            self.active.remove(&flight);
            self.active.extend(record.position.map(|_| flight));
            self.may_conflict |= record.position.is_some();
        }
        for flight in now.ended() {
            self.active.remove(flight);
            self.short_of_fuel.remove(flight);
        }
        self.active.extend(now.due());
        self.airborne.clear();
        self.airborne
            .extend(now.airborne().iter().map(|flight| flight.index()));
        let is_cancelled = |&flight: &FlightId| now.record(flight).status == Status::Cancelled;
        if self
            .top
            .is_some_and(|top| is_cancelled(&top.flight()) || now.record(top.flight()).rank != top)
            || !now.amended().is_empty()
        {
            self.top = records
                .iter()
                .filter(|record| record.is_unfinished())
                .map(|record| record.rank)
                .min();
        }
        let added = now.added().iter().map(|&flight| now.record(flight).rank);
        self.top = added.chain(self.top).min();
        now.ended().iter().any(is_cancelled)
            || !now.news.restrictions.is_empty()
            || now
                .amended()
                .iter()
                .any(|&flight| !self.is_airborne(flight))
    }

    pub(super) fn strip(&self, flight: FlightId) -> &Strip {
        &self.strips[flight.index()]
    }

    #[inline]
    pub(super) fn is_airborne(&self, flight: FlightId) -> bool {
        self.airborne.contains(flight.index())
    }

    /// The flight's strip, to change. The flight is filed again.
    pub(super) fn amend(&mut self, flight: FlightId) -> &mut Strip {
        let strip = &mut self.strips[flight.index()];
        if !std::mem::replace(&mut strip.this_tick.changed, true) {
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
        self.by_rank && self.top.is_some_and(|top| top.flight() == flight)
    }

    pub(super) fn has_booked_below(&self, rank: Rank) -> bool {
        self.by_rank && self.lowest_booked > Some(rank)
    }

    /// Holding flights go in the order in which they are booked to land, so that each finds those ahead gone.
    pub(super) fn turn(&self, flight: FlightId) -> Turn {
        let strip = self.strip(flight);
        match self.table.itinerary(flight) {
            _ if !self.is_airborne(flight) => Turn::Ground(strip.rank),
            Some(itinerary) if strip.is_holding() => Turn::Holding(itinerary.arrival(), strip.rank),
            _ => Turn::Airborne(strip.rank),
        }
    }

    /// Makes every booking stale.
    pub(super) fn begin_epoch(&mut self) {
        self.epoch = self.epoch.wrapping_add(1);
        self.short_of_fuel
            .values_mut()
            .for_each(|fallback| fallback.safe_until = 0);
    }

    /// The flights whose bookings conflict with this one's, over capacity or the like.
    pub(super) fn in_conflict_with(&self, flight: FlightId) -> Vec<FlightId> {
        let conflicts =
            self.table
                .conflicts(flight, |sector, _| self.table.nominal(sector), |_| true);
        conflicts
            .flat_map(|conflict| conflict.holders().to_vec())
            .collect()
    }

    /// Whether the flight lacks a booking that was made or checked in the present weather.
    pub(super) fn is_stale(&self, flight: FlightId) -> bool {
        let strip = self.strip(flight);
        strip.epoch != self.epoch
            || strip.assumption == Assumption::Ignore
            || self.table.itinerary(flight).is_none()
    }

    /// Notes that the flight has been looked at, and that its booking holds under `assumption`.
    pub(super) fn confirm(&mut self, flight: FlightId, assumption: Assumption) {
        let strip = &mut self.strips[flight.index()];
        (strip.assumption, strip.epoch) = (assumption, self.epoch);
    }

    /// Notes how a search to replace `held` went. If it was given up, the flight need not try again at once.
    pub(super) fn note_search(
        &mut self,
        now: &Situation<'_>,
        flight: FlightId,
        held: Option<&Itinerary>,
        answer: &Answer,
    ) {
        let strip = &mut self.strips[flight.index()];
        let Some(held) = held.filter(|_| answer.spent && answer.plan.is_none()) else {
            strip.given_up = 0;
            return;
        };
        let wait = BOXED_IN_TICKS.max(held.start().saturating_sub(now.tick()) / 2);
        (strip.given_up, strip.boxed_in_until) =
            (strip.given_up.saturating_add(1), now.tick() + 1 + wait);
    }

    /// Where the flight's booking ends, or its destination if it has none.
    pub(super) fn goal(&self, now: &Situation<'_>, flight: FlightId) -> CellId {
        let booked = self
            .table
            .itinerary(flight)
            .and_then(|itinerary| itinerary.cells().last());
        booked
            .copied()
            .unwrap_or(now.record(flight).flight.destination)
    }

    pub(super) fn request<'a>(
        &self,
        now: &Situation<'a>,
        flight: FlightId,
        goal: CellId,
    ) -> Request<'a> {
        let request = now.request_to(flight, goal);
        let leaves_now = !request.is_airborne() && request.tick() == now.tick();
        request.postponed(u32::from(leaves_now && self.strip(flight).is_pinned()))
    }

    /// The query that would replace the flight's booking.
    pub(super) fn query<'a>(
        &'a self,
        now: &Situation<'a>,
        weather: &ExpectedWeather,
        flight: FlightId,
    ) -> Query<'a> {
        Query {
            table: &self.table,
            request: self.request(now, flight, self.goal(now, flight)),
            destination: now.record(flight).flight.destination,
            assumption: self.assumption(now, weather, flight),
            held: self.table.itinerary(flight),
            effort: Effort::Narrow,
            ties: Ties::Direct,
        }
    }

    pub(super) fn assumption(
        &self,
        now: &Situation<'_>,
        weather: &ExpectedWeather,
        flight: FlightId,
    ) -> Assumption {
        let due = now.record(flight).flight.departure <= now.tick();
        // The top flight is promised no delay in clear weather, whatever the chances.
        let exempt = weather.is_uncertain() && weather.is_clear() && self.is_top(flight);
        if exempt || (weather.is_volatile() && !due) {
            Assumption::Ignore
        } else {
            Assumption::Forecast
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
            .filter(|_| now.environment.priority.is_dynamic());
        let rank = itinerary.map_or(self.strip(flight).rank, |itinerary| {
            now.rank_spending(flight, time_spent(now, flight, itinerary))
        });
        self.lowest_booked = self.lowest_booked.max(Some(rank));
        self.confirm(flight, assumption);
        let strip = self.amend(flight);
        (strip.rank, strip.hindrance, strip.fresh) = (rank, None, false);
        strip.holding_since = strip
            .is_holding()
            .then(|| strip.holding_since.unwrap_or(now.tick()));
        self.check_fuel(now, flight);
    }

    /// Whether the flight is booked to reach its goal, and within its fuel.
    pub(super) fn lands_in_time(&self, now: &Situation<'_>, flight: FlightId) -> bool {
        let request = now.request_to(flight, self.goal(now, flight));
        let within = |itinerary| {
            request.endurance() == Time::MAX
                || request.time_aloft(&now.environment.network, itinerary) <= request.endurance()
        };
        !self.strip(flight).is_holding() && self.table.itinerary(flight).is_some_and(within)
    }

    fn check_fuel(&mut self, now: &Situation<'_>, flight: FlightId) {
        let (record, itinerary) = (now.record(flight), self.table.itinerary(flight));
        let Some((position, itinerary)) = record.position.zip(itinerary) else {
            return;
        };
        let request = now.request_to(flight, record.flight.destination);
        let aloft = position.aloft + request.time_aloft(&now.environment.network, itinerary);
        let may_divert = record.fuel() != Time::MAX && self.goal(now, flight) == request.goal();
        let strip = &mut self.strips[flight.index()];
        strip.air_delay = aloft.saturating_sub(record.timing.least.unwrap_or_default());
        if may_divert && (strip.is_holding() || aloft > record.fuel()) {
            self.short_of_fuel.entry(flight).or_default().safe_until = 0;
        } else {
            self.short_of_fuel.remove(&flight);
        }
    }

    /// Keeps an airborne flight where it is for a tick, and passes the wait on to those behind.
    pub(super) fn hold(&mut self, now: &Situation<'_>, flight: FlightId) -> Ripple {
        let ripple = self
            .table
            .hold(flight, |other| self.strips[other.index()].rank);
        for &delayed in ripple.delayed() {
            self.amend(delayed);
            self.check_fuel(now, delayed);
        }
        ripple
    }

    /// Files the routes that changed, which ends the tick.
    pub(super) fn file(&mut self, now: &mut Situation<'_>) -> Result<(), Error> {
        let tick = now.tick();
        for flight in std::mem::take(&mut self.changed) {
            let diverts = self.goal(now, flight) != now.record(flight).flight.destination;
            let strip = &mut self.strips[flight.index()];
            strip.this_tick = ThisTick::default();
            now.set_hindrance(flight, strip.hindrance)?;
            match self.table.itinerary(flight) {
                Some(itinerary) if diverts => now.file_diversion(flight, itinerary.from(tick))?,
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
    let request = now.request_to(flight, now.record(flight).flight.destination);
    let on_ground = Time::from_ticks(itinerary.start().saturating_sub(request.tick()));
    now.spent(flight) + on_ground + request.time_aloft(&now.environment.network, itinerary)
}
