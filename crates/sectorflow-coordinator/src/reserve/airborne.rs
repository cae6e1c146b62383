//! Giving a flight in the air the best booking it can have. Flights on the ground give way to it.

use sectorflow_spacetime::{Cost, Itinerary, Plan, Time};

use super::divert;
use super::preempt::{Claim, Yielding};
use super::queue::FollowUp;
use super::router::{Answer, Effort, Router};
use super::schedule::{Schedule, spare_time};
use super::tuning::{
    EXPOSURE_TOLL, HOLDING_DOUBLINGS, HOLDING_PERIOD, LONG_AIR_DELAY, MOST_PREEMPTIONS,
    OPTIONAL_BUDGET, PREEMPTION_GAIN,
};
use super::weather::Assumption;
use crate::{FlightId, MAX_TICKS, Situation};

/// Replaces the flight's booking. `price` is what that costs, unless it is broken or outlasts the fuel.
pub(super) fn rebook(
    now: &mut Situation<'_>,
    schedule: &mut Schedule,
    router: &mut Router,
    flight: FlightId,
    price: Option<Cost>,
) -> Vec<FollowUp> {
    let destination = now.record(flight).flight.destination;
    let diverts = schedule.goal(now, flight) != destination;
    let assumption = schedule.assumption(now, router.weather(), flight);
    let request = schedule.request(now, flight, destination);
    // A sound booking is mostly kept, so it stays in the table while a better one is looked for.
    let held = if price.is_some() {
        schedule.table.itinerary(flight).cloned()
    } else {
        schedule.table.release(flight)
    };
    let Some(held) = held else {
        return Vec::new();
    };
    let claim = Claim {
        on_ground: Yielding::Everybody,
        ..Claim::new(flight, request, assumption, Some(&held))
    };
    let booked = if diverts {
        // It turns back only with fuel in hand, or the next change would turn it away again.
        let endurance = request
            .endurance()
            .saturating_sub(divert::margin(now.record(flight)));
        let back = Claim {
            request: request.with_endurance(endurance),
            held: None,
            ..claim
        };
        back.pursue(now, schedule, router).or_else(|| {
            price.map_or_else(
                || divert::divert_again(now, schedule, router, flight),
                |_| None,
            )
        })
    } else if price.is_some() {
        // Chances drift at every tick, and such small gains are not worth a take-off slot.
        let on_ground = if router.weather().is_volatile() {
            Yielding::Nobody
        } else {
            Yielding::Everybody
        };
        let better = Claim {
            on_ground,
            request: request.with_ceiling(router.ceiling(price)),
            effort: Effort::Revise,
            ..claim
        };
        let answer = better.search(now, schedule, router);
        schedule.note_search(now, flight, Some(&held), &answer);
        let plan = answer.plan;
        let escaped = escape(
            now,
            schedule,
            router,
            flight,
            plan.as_ref().map(Plan::cost).or(price),
        );
        escaped.or_else(|| better.book(now, schedule, router, plan?))
    } else {
        replace(now, schedule, router, claim)
    };
    match (booked, price) {
        (Some(follow_ups), _) => follow_ups,
        (None, Some(_)) => {
            schedule.confirm(flight, assumption);
            Vec::new()
        }
        (None, None) => hold(now, schedule, router, flight, &held),
    }
}

/// Books a route to the destination: within the flight's fuel and the restrictions if it can, and late if not.
fn replace(
    now: &mut Situation<'_>,
    schedule: &mut Schedule,
    router: &mut Router,
    claim: Claim<'_>,
) -> Option<Vec<FollowUp>> {
    let (flight, request) = (claim.flight, claim.request);
    let Answer {
        mut plan,
        met_traffic,
        ..
    } = claim.search(now, schedule, router);
    if met_traffic
        && let Some(follow_ups) = preempt_lower(now, schedule, router, claim, plan.as_ref())
    {
        return Some(follow_ups);
    }
    let overstaying = request.overstaying();
    let relaxed = [
        schedule.table.has_restrictions().then_some(overstaying),
        (request.endurance() != Time::MAX).then(|| overstaying.with_endurance(Time::MAX)),
    ];
    for request in relaxed.into_iter().flatten() {
        plan = plan.or_else(|| {
            Claim {
                flight,
                request,
                ..claim
            }
            .search(now, schedule, router)
            .plan
        });
    }
    let plan = plan?;
    escape(now, schedule, router, flight, Some(plan.cost()))
        .or_else(|| claim.book(now, schedule, router, plan))
}

/// Books the flight at the expense of others in the air, if it would otherwise run out of fuel, hold for long, or be late.
fn preempt_lower(
    now: &mut Situation<'_>,
    schedule: &mut Schedule,
    router: &mut Router,
    claim: Claim<'_>,
    fitting: Option<&Plan>,
) -> Option<Vec<FollowUp>> {
    let (flight, request) = (claim.flight, claim.request);
    let (strip, is_top) = (schedule.strip(flight), schedule.is_top(flight));
    let flying = now.flying_time(&request);
    let ceiling = fitting.map_or(Cost::MAX, |plan| {
        plan.cost().saturating_sub(PREEMPTION_GAIN)
    });
    if strip.this_tick.preemptions >= MOST_PREEMPTIONS || request.air_cost(flying) > ceiling {
        return None;
    }
    let (record, network) = (now.record(flight), &now.environment.network);
    let lost = (record.position?.aloft + flying).saturating_sub(record.timing.least?);
    let holds = fitting.map(|plan| {
        request
            .time_aloft(network, plan.itinerary())
            .saturating_sub(flying)
    });
    let rank = now.rank_spending(flight, now.spent(flight) + flying);
    let on_time = |plan: &Plan| spare_time(now, flight, plan.itinerary()) > Some(Time::ZERO);
    let in_air = if is_top || (fitting.is_none() && request.endurance() != Time::MAX) {
        Yielding::Everybody
    } else if lost + holds.unwrap_or_default() > LONG_AIR_DELAY {
        Yielding::DelayedLess(Time::from_units(
            (lost + holds.unwrap_or_default()).units() / 2,
        ))
    } else if schedule.has_booked_below(rank) && !fitting.is_some_and(on_time) {
        Yielding::Below(rank)
    } else {
        return None;
    };
    Claim {
        in_air,
        request: request.with_ceiling(ceiling),
        effort: Effort::Optional(OPTIONAL_BUDGET),
        ..claim
    }
    .pursue(now, schedule, router)
}

/// Books a flight that is in a storm to leave it and hold, if that is quicker than to fly on at `cost`.
fn escape(
    now: &mut Situation<'_>,
    schedule: &mut Schedule,
    router: &mut Router,
    flight: FlightId,
    cost: Option<Cost>,
) -> Option<Vec<FollowUp>> {
    let cost = cost.filter(|&cost| cost >= EXPOSURE_TOLL && is_in_storm(now, flight))?;
    let holding = holding_claim(now, schedule, flight, None);
    let ceiling = cost.saturating_sub(Cost::from_units(EXPOSURE_TOLL.units() / 2));
    book_hold(
        now,
        schedule,
        router,
        Claim {
            request: holding.request.with_ceiling(ceiling),
            ..holding
        },
    )
}

fn is_in_storm(now: &Situation<'_>, flight: FlightId) -> bool {
    now.record(flight)
        .position
        .is_some_and(|position| now.weather().is_closed(position.cell))
}

/// Books a flight that has no open route, as if the weather were to lift later.
/// It then closes in and holds where there is room, and others plan round it.
fn hold(
    now: &mut Situation<'_>,
    schedule: &mut Schedule,
    router: &mut Router,
    flight: FlightId,
    held: &Itinerary,
) -> Vec<FollowUp> {
    let claim = holding_claim(now, schedule, flight, Some(held));
    // It need not find the best place to hold, only one near its route and out of the storm.
    let near = !is_in_storm(now, flight) && held.cells().last() == Some(&claim.request.goal());
    let near = near
        .then(|| {
            book_hold(
                now,
                schedule,
                router,
                Claim {
                    effort: Effort::NearHeld,
                    ..claim
                },
            )
        })
        .flatten();
    near.or_else(|| book_hold(now, schedule, router, claim))
        .unwrap_or_else(|| {
            // Its old itinerary still fits, and each move of it that the weather forbids becomes a hold.
            schedule.book(now, flight, held.clone(), Assumption::ReopensAt(now.tick()));
            note_hindrance(now, schedule, router, flight);
            vec![
                FollowUp::Booked(flight),
                FollowUp::Review(now.tick() + 1, flight),
            ]
        })
}

fn holding_claim<'a: 'b, 'b>(
    now: &mut Situation<'a>,
    schedule: &Schedule,
    flight: FlightId,
    held: Option<&'b Itinerary>,
) -> Claim<'b> {
    let request = schedule.request(now, flight, now.record(flight).flight.destination);
    let period = holding_period(now.tick(), schedule.strip(flight).holding_since);
    // The storm must not be supposed to lift while the flight is still in it, or any way out would do.
    let leaving = if is_in_storm(now, flight) {
        now.flying_time(&request).whole_ticks().min(MAX_TICKS)
    } else {
        0
    };
    // Flights renew at the same ticks, so that none is booked through a place where another still holds.
    let reopens = (now.tick() + 1 + leaving).next_multiple_of(period) + period;
    let claim = Claim::new(
        flight,
        request.overstaying().with_endurance(Time::MAX),
        Assumption::ReopensAt(reopens),
        held,
    );
    Claim {
        on_ground: Yielding::Everybody,
        ..claim
    }
}

fn book_hold(
    now: &mut Situation<'_>,
    schedule: &mut Schedule,
    router: &mut Router,
    claim: Claim<'_>,
) -> Option<Vec<FollowUp>> {
    let mut follow_ups = claim.pursue(now, schedule, router)?;
    note_hindrance(now, schedule, router, claim.flight);
    if let Assumption::ReopensAt(reopens) = claim.assumption {
        let renews = renewal(reopens);
        follow_ups.push(FollowUp::Review(renews.max(now.tick() + 1), claim.flight));
    }
    Some(follow_ups)
}

fn note_hindrance(
    now: &mut Situation<'_>,
    schedule: &mut Schedule,
    router: &mut Router,
    flight: FlightId,
) {
    let mut query = schedule.query(now, router.weather(), flight);
    query.request = query.request.overstaying().with_endurance(Time::MAX);
    let on_course = query.request.goal() == query.destination;
    schedule.amend(flight).hindrance = on_course
        .then(|| router.hindrance(now.distances, query))
        .flatten();
}

fn holding_period(now: u32, since: Option<u32>) -> u32 {
    let periods = since.map_or(0, |since| (now - since) / (2 * HOLDING_PERIOD));
    HOLDING_PERIOD
        << periods
            .checked_ilog2()
            .map_or(0, |log| log + 1)
            .min(HOLDING_DOUBLINGS)
}

/// The tick at which a hold that supposes the weather to lift at `reopens` is renewed.
pub(super) fn renewal(reopens: u32) -> u32 {
    reopens.saturating_sub(HOLDING_PERIOD)
}
