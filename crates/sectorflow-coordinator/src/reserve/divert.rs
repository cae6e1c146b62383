//! Sending a flight to an alternate, at the last tick at which it can still get there with fuel in hand.

use sectorflow_graph::{CellId, Length};
use sectorflow_spacetime::{Plan, Time};

use super::preempt::{Claim, Yielding};
use super::queue::FollowUp;
use super::router::Router;
use super::schedule::{Fallback, Schedule};
use super::tuning::{ALTERNATES_TRIED, LEAST_MARGIN, MARGIN_SHARE};
use super::weather::Assumption;
use crate::record::{Position, Record};
use crate::{FlightId, Situation};

/// The fuel that the flight keeps in hand.
pub(super) fn margin(record: &Record) -> Time {
    LEAST_MARGIN + Time::from_f64(record.allowance.to_f64() * MARGIN_SHARE)
}

/// Diverts each flight that is short of fuel and could not do so a tick later.
pub(super) fn divert_in_time(
    now: &mut Situation<'_>,
    schedule: &mut Schedule,
    router: &mut Router,
) -> Vec<FollowUp> {
    let due = schedule
        .short_of_fuel
        .iter()
        .filter(|(_, fallback)| fallback.safe_until <= now.tick());
    let due = due.map(|(&flight, _)| {
        (
            now.record(flight).endurance(now.record(flight).position),
            flight,
        )
    });
    let mut due: Vec<_> = due
        .filter(|&(left, _)| left > Time::ZERO && !now.environment.alternates.is_empty())
        .collect();
    due.sort_unstable();
    let mut follow_ups = Vec::new();
    for (endurance, flight) in due {
        if let Some(fallback) = fallback(now, schedule, router, flight) {
            schedule.short_of_fuel.insert(flight, fallback);
            continue;
        }
        // One that counted on an alternate and has lost its place there still goes, if it has no route.
        let counted = schedule
            .short_of_fuel
            .get(&flight)
            .is_some_and(|fallback| fallback.alternate.is_some());
        let stranded = counted && schedule.strip(flight).is_holding();
        let diverted = divert(now, schedule, router, flight, endurance)
            .or_else(|| stranded.then(|| divert(now, schedule, router, flight, Time::MAX))?);
        follow_ups.extend(diverted.into_iter().flatten());
    }
    follow_ups
}

/// Finds another alternate for a flight whose diversion is broken: in time if it can, and late if not.
pub(super) fn divert_again(
    now: &mut Situation<'_>,
    schedule: &mut Schedule,
    router: &mut Router,
    flight: FlightId,
) -> Option<Vec<FollowUp>> {
    let record = now.record(flight);
    let endurance = record.endurance(record.position);
    divert(now, schedule, router, flight, endurance).or_else(|| {
        let request = schedule.request(now, flight, now.record(flight).flight.destination);
        let back = Claim {
            on_ground: Yielding::Everybody,
            ..Claim::new(flight, request, Assumption::Forecast, None)
        };
        back.pursue(now, schedule, router)
            .or_else(|| divert(now, schedule, router, flight, Time::MAX))
    })
}

fn divert(
    now: &mut Situation<'_>,
    schedule: &mut Schedule,
    router: &mut Router,
    flight: FlightId,
    endurance: Time,
) -> Option<Vec<FollowUp>> {
    let position = now.record(flight).position?;
    let (claim, plan) = diversion(
        now,
        schedule,
        router,
        flight,
        (position, now.tick()),
        endurance,
    )?;
    claim.book(now, schedule, router, plan)
}

/// The flight's fallback, if it can fly this tick as booked and still divert with fuel in hand.
fn fallback(
    now: &mut Situation<'_>,
    schedule: &Schedule,
    router: &mut Router,
    flight: FlightId,
) -> Option<Fallback> {
    let (record, network, tick) = (now.record(flight), &now.environment.network, now.tick());
    let (booked, pace) = (schedule.table.itinerary(flight)?, record.timing.pace);
    // A flight that lands at this tick has no better place to go.
    if booked.arrival() == tick {
        return Some(Fallback::default());
    }
    let sector = booked.sector_at(schedule.table.sectors(), tick)?;
    let next = record
        .position?
        .then(network, pace, tick, booked.at(tick)?, || sector)?;
    let endurance = record.endurance(Some(next)).saturating_sub(margin(record));
    let (claim, plan) = diversion(now, schedule, router, flight, (next, tick + 1), endurance)?;
    let alternate = claim.request.goal();
    let needed = claim.request.time_aloft(network, plan.itinerary())
        + queue_at(now, schedule, flight, alternate);
    let spare = Some(endurance.saturating_sub(needed)).filter(|_| needed <= endurance)?;
    // Where every leg has a way back, a tick flown away costs two at most, and a third is allowed for traffic.
    let leg = pace
        .time(Length::ZERO, network.longest_leg())
        .max(Time::TICK);
    let tick_costs = if pace.is_timed() { Time::TICK } else { leg } * 3;
    let ticks = spare.saturating_sub(leg * 2).units() / tick_costs.units();
    let ticks = if network.airspace().is_two_way() {
        ticks.min(u16::MAX.into()) as u32
    } else {
        0
    };
    Some(Fallback {
        alternate: Some(alternate),
        safe_until: tick + 1 + ticks,
    })
}

/// The time that an alternate needs to land the other flights that count on it, which have no booking there yet.
fn queue_at(now: &Situation<'_>, schedule: &Schedule, flight: FlightId, alternate: CellId) -> Time {
    let environment = now.environment;
    let others = schedule
        .short_of_fuel
        .iter()
        .filter(|&(&other, fallback)| other != flight && fallback.alternate == Some(alternate));
    let others = others.count() as u32;
    let limit = environment
        .alternates
        .get(&alternate)
        .copied()
        .flatten()
        .and_then(|limit| environment.rate_limit(limit));
    let by_rate = limit.map_or(0, |limit| others / limit.flights().max(1) * limit.window());
    let capacity = environment
        .sectors
        .capacity(environment.sectors.of(alternate));
    Time::from_ticks(by_rate.max(others / capacity.max(1)))
}

/// A plan to the nearest alternate that the flight can reach within `endurance`, if it is at a position when a tick is decided.
fn diversion<'a>(
    now: &mut Situation<'a>,
    schedule: &Schedule,
    router: &mut Router,
    flight: FlightId,
    (position, tick): (Position, u32),
    endurance: Time,
) -> Option<(Claim<'a>, Plan)> {
    let (environment, destination) = (now.environment, now.record(flight).flight.destination);
    let request_to = |now: &Situation<'_>, goal| {
        environment
            .request(now.record(flight), Some(position), goal, tick)
            .overstaying()
            .with_endurance(endurance)
    };
    let home = request_to(now, destination);
    router.set_alternates(environment.alternates.keys().copied(), &home);
    let mut tried = vec![destination];
    while tried.len() <= ALTERNATES_TRIED {
        let alternate = router.nearest_alternate(&home, &tried)?;
        let request = request_to(now, alternate);
        let claim = Claim {
            on_ground: Yielding::Everybody,
            ..Claim::new(flight, request, Assumption::Forecast, None)
        };
        if now.flying_time(&request) > endurance {
            return None;
        } else if let Some(plan) = claim.search(now, schedule, router).plan {
            return Some((claim, plan));
        }
        tried.push(alternate);
    }
    None
}
