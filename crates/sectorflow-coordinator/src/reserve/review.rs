//! Deciding whether a flight's booking needs replacing.

use sectorflow_graph::{CellId, SectorId};
use sectorflow_spacetime::{Cost, Request, Time};

use super::preempt::Claim;
use super::queue::FollowUp;
use super::router::{Effort, Query, Router};
use super::schedule::Schedule;
use super::tuning::{CALM_PERIOD, EXPOSURE_TOLL, NEAR_ENOUGH, TAKEOFF_BUDGET, WEATHER_REACH};
use super::weather::{Assumption, Change};
use super::{airborne, departure};
use crate::{FlightId, Situation, Status};

/// Replans the flight if it has no booking, a broken one, or one that may have been bettered.
/// `change` is given if the weather is the only reason to look.
pub(super) fn review(
    now: &mut Situation<'_>,
    schedule: &mut Schedule,
    router: &mut Router,
    flight: FlightId,
    change: Option<&Change>,
) -> Vec<FollowUp> {
    let (query, strip) = (
        schedule.query(now, router.weather(), flight),
        schedule.strip(flight),
    );
    let (request, assumption) = (query.request, query.assumption);
    if request.is_airborne() && strip.is_pinned() {
        return Vec::new();
    }
    if let Assumption::ReopensAt(reopens) = strip.assumption {
        let holding = Query {
            request: request.overstaying(),
            assumption: strip.assumption,
            ..query
        };
        let renews = airborne::renewal(reopens) <= now.tick();
        let sound = !renews
            && price(now, schedule, router, flight, &holding)
                .is_some_and(|price| price < EXPOSURE_TOLL);
        if sound && router.cuts_off(&request) {
            return Vec::new();
        }
        // The flights behind it are still booked to hold, perhaps in its way, so it looks again after them.
        let mut follow_ups = rebook(now, schedule, router, flight, None);
        follow_ups
            .extend((!schedule.strip(flight).is_holding()).then_some(FollowUp::Replan(flight)));
        return follow_ups;
    }
    if change.is_some() && can_wait(now, schedule, router, flight, &query) {
        schedule.confirm(flight, assumption);
        return Vec::new();
    }
    let price = price(now, schedule, router, flight, &query).filter(|_| {
        schedule.lands_in_time(now, flight)
            && !(schedule.may_conflict && schedule.table.conflict(flight).is_some())
    });
    if let Some(price) = price.filter(|_| !strip.bumped && request.goal() == query.destination) {
        let wanted = if router.weather().matters() {
            NEAR_ENOUGH
        } else {
            Cost::ZERO
        };
        let good = price <= request.air_cost(now.flying_time(&request)) + wanted;
        if good
            || matches!(change, Some(Change::Near(cells)) if !is_near(now, &request, price, cells))
        {
            schedule.confirm(flight, assumption);
            return Vec::new();
        }
    }
    rebook(now, schedule, router, flight, price)
}

/// Whether the flight can sit out one of the changes of a forecast that changes at every tick: a
/// search has just been given up, or it has no delay to win back. No storm may be close ahead.
fn can_wait(
    now: &mut Situation<'_>,
    schedule: &Schedule,
    router: &Router,
    flight: FlightId,
    query: &Query<'_>,
) -> bool {
    let (request, strip) = (query.request, schedule.strip(flight));
    let may_wait = router.weather().changes_every_tick() && request.goal() == query.destination;
    let Some(held) = query
        .held
        .filter(|_| may_wait && strip.assumption == query.assumption && !strip.bumped)
    else {
        return false;
    };
    let boxed_in = now.tick() < strip.boxed_in_until;
    if !request.is_airborne() {
        return boxed_in;
    }
    // Flights take turns, which evens out the work of the ticks.
    let has_turn = (now.tick() + flight.index() as u32).is_multiple_of(CALM_PERIOD);
    let mut is_undelayed = || {
        request.time_aloft(&now.environment.network, held) < now.flying_time(&request) + Time::TICK
    };
    (boxed_in || (!has_turn && is_undelayed())) && router.is_calm(query)
}

/// Postpones a flight that is about to take off into a hold or a detour, if that costs nothing.
/// Its booking may come from a narrowed search, or from before others moved.
pub(super) fn postpone_if_free(
    now: &mut Situation<'_>,
    schedule: &mut Schedule,
    router: &mut Router,
    flight: FlightId,
) {
    let query = schedule.query(now, router.weather(), flight);
    let (request, assumption) = (query.request, query.assumption);
    let least = now.flying_time(&request);
    let is_delayed = |held| request.time_aloft(&now.environment.network, held) > least;
    if !query.held.is_some_and(is_delayed) {
        return;
    }
    let Some(price) = price(now, schedule, router, flight, &query) else {
        return;
    };
    let later = Claim {
        effort: Effort::Optional(TAKEOFF_BUDGET),
        ..Claim::new(
            flight,
            request.with_ceiling(price).postponed(1),
            assumption,
            None,
        )
    };
    if let Some(plan) = later.search(now, schedule, router).plan {
        schedule.table.release(flight);
        schedule.book(now, flight, plan.into_itinerary(), assumption);
    }
}

/// Replaces the flight's booking. `price` is what that costs, unless it is broken.
pub(super) fn rebook(
    now: &mut Situation<'_>,
    schedule: &mut Schedule,
    router: &mut Router,
    flight: FlightId,
    price: Option<Cost>,
) -> Vec<FollowUp> {
    if now.record(flight).status == Status::Airborne {
        airborne::rebook(now, schedule, router, flight, price)
    } else {
        departure::rebook(now, schedule, router, flight, price)
    }
}

/// What the flight's booking costs, if it keeps its room against those that have yet to be looked at.
fn price(
    now: &mut Situation<'_>,
    schedule: &Schedule,
    router: &Router,
    flight: FlightId,
    query: &Query<'_>,
) -> Option<Cost> {
    let (tick, table) = (now.tick(), &schedule.table);
    let turn = |flight| (!schedule.is_airborne(flight), schedule.strip(flight).rank);
    let is_inside = |other, sector: SectorId| {
        let before = table.itinerary(other).zip(tick.checked_sub(1));
        before.is_some_and(|(itinerary, tick)| {
            itinerary.sector_at(table.sectors(), tick) == Some(sector)
        })
    };
    let yields = |other, sector| {
        other == flight
            || (turn(other) > turn(flight) && schedule.is_stale(other) && !is_inside(other, sector))
    };
    router.price(now.distances, query, yields)
}

/// Whether one of `cells` lies near any route that costs no more than `price`.
fn is_near(now: &Situation<'_>, request: &Request<'_>, price: Cost, cells: &[CellId]) -> bool {
    let (network, sectors) = (&now.environment.network, &now.environment.sectors);
    let near = |cell| {
        let via =
            network.lower_bound(request.from(), cell) + network.lower_bound(cell, request.goal());
        request.air_cost(request.flying_time(network, via.saturating_sub(WEATHER_REACH))) <= price
    };
    cells
        .iter()
        .flat_map(|&cell| sectors.stack(cell))
        .any(|sector| sectors.cells(sector).any(near))
}
