//! Giving one flight the best booking it can have.

use sectorflow_spacetime::{Cost, Itinerary, Plan, Request, Time};

use super::preempt::{Claim, Precedence, preempt};
use super::queue::FollowUp;
use super::router::{Effort, Query, Router};
use super::schedule::{Schedule, ideal, spare_time};
use super::tuning::{
    AGEING_STEP, HOLDING_TICKS, LEAST_GAIN, MOST_PREEMPTIONS, PREEMPTION_GAIN, PRICED_GAIN,
};
use super::weather::Assumption;
use crate::{FlightId, Hindrance, Situation};

/// Replaces the flight's booking. `price` is what that costs, unless the weather has broken it.
pub(super) fn rebook(
    now: &mut Situation<'_>,
    schedule: &mut Schedule,
    router: &mut Router,
    flight: FlightId,
    price: Option<Cost>,
) -> Vec<FollowUp> {
    let held = schedule.table.release(flight);
    let request = schedule.request(now, flight);
    let assumption = schedule.assumption(now, router.weather(), flight);
    let gain = if router.weather().is_priced() {
        PRICED_GAIN
    } else {
        LEAST_GAIN
    };
    let query = Query {
        table: &schedule.table,
        request: request.with_ceiling(price.map_or(Cost::MAX, |price| price.saturating_sub(gain))),
        assumption,
        held: held.as_ref(),
        effort: Effort::Narrow,
    };
    let answer = router.cheapest(now.distances, query);
    let fitting = answer
        .plan
        .or_else(|| Some(Plan::new(held.clone()?, price?)));
    // A sound booking is no ground for preempting, or flights would trade places at every change.
    if answer.met_traffic && (price.is_none() || schedule.is_top(flight)) {
        let claim = Claim {
            flight,
            precedence: Precedence::Top,
            request,
            assumption,
            held: held.as_ref(),
        };
        if let Some(follow_ups) = preempt_lower(now, schedule, router, claim, fitting.as_ref()) {
            return follow_ups;
        }
    }
    match (fitting, held) {
        (Some(plan), _) => {
            schedule.book(now, flight, plan.into_itinerary(), assumption);
            vec![FollowUp::Booked(flight)]
        }
        (None, Some(held)) if request.is_airborne() => {
            book_holding(now, schedule, router, flight, held)
        }
        (None, _) => {
            // Until it is due, the weather may yet change without the flight being looked at.
            let due = schedule.active().contains(&flight);
            schedule.amend(flight).hindrance = due.then(|| ground_hindrance(router, &request));
            Vec::new()
        }
    }
}

/// Books the flight at the expense of lower ranks, if that is clearly better than the plan that fits.
fn preempt_lower(
    now: &mut Situation<'_>,
    schedule: &mut Schedule,
    router: &mut Router,
    mut claim: Claim<'_>,
    fitting: Option<&Plan>,
) -> Option<Vec<FollowUp>> {
    let flight = claim.flight;
    let (strip, is_top) = (schedule.strip(flight), schedule.is_top(flight));
    let urgent = strip.fresh || is_top;
    let on_time = |plan: &Plan| spare_time(now, flight, plan.itinerary()) > Some(Time::ZERO);
    if strip.preemptions >= MOST_PREEMPTIONS || (!urgent && fitting.is_some_and(on_time)) {
        return None;
    }
    let gain = if urgent { LEAST_GAIN } else { PREEMPTION_GAIN };
    let request = claim
        .request
        .with_ceiling(fitting.map_or(Cost::MAX, |plan| plan.cost().saturating_sub(gain)));
    claim.request = request;
    if is_top {
        return preempt(now, schedule, router, &claim);
    }
    // Under a dynamic rule a flight earns a higher rank by waiting, so it tries
    // again for later take-offs, with the rank that it would have by then.
    let ages = now.rule.is_dynamic() && !request.is_airborne() && fitting.is_some();
    let (ideal, mut wait) = (ideal(now, &request), 0);
    while Cost::from(ideal + Time::from_ticks(wait)) <= request.ceiling() && (ages || wait == 0) {
        let step = AGEING_STEP.max(wait / 4);
        let rank = now.rank_spending(flight, now.spent(flight) + ideal + Time::from_ticks(wait));
        claim.precedence = Precedence::Rank(rank);
        if ages {
            let later = request.postponed(wait);
            claim.request = later.with_ceiling(
                later
                    .ceiling()
                    .min((ideal + Time::from_ticks(step + wait / 4)).into()),
            );
        }
        if schedule.has_booked_below(rank)
            && let Some(follow_ups) = preempt(now, schedule, router, &claim)
        {
            return Some(follow_ups);
        }
        wait += step;
    }
    None
}

/// Books an airborne flight that has no open route, as if the weather were to lift later.
/// It then closes in and holds where there is room, and others plan round it.
fn book_holding(
    now: &mut Situation<'_>,
    schedule: &mut Schedule,
    router: &mut Router,
    flight: FlightId,
    held: Itinerary,
) -> Vec<FollowUp> {
    let request = schedule.request(now, flight);
    let assumption = Assumption::ReopensAt(now.tick() + HOLDING_TICKS);
    // It need not find the best place to hold, only one near its route.
    let query = Query {
        table: &schedule.table,
        request,
        assumption,
        held: Some(&held),
        effort: Effort::NearHeld,
    };
    let claim = Claim {
        flight,
        precedence: Precedence::Airborne,
        request,
        assumption,
        held: None,
    };
    let mut follow_ups = vec![
        FollowUp::Booked(flight),
        FollowUp::Review(now.tick() + HOLDING_TICKS / 2, flight),
    ];
    if let Some(plan) = router.cheapest(now.distances, query).plan {
        schedule.book(now, flight, plan.into_itinerary(), assumption);
    } else if let Some(more) = preempt(now, schedule, router, &claim) {
        follow_ups.extend(more);
    } else {
        schedule.book(now, flight, held, Assumption::ReopensAt(now.tick()));
    }
    if router.cuts_off(&request) {
        let end = router.weather().closures.barred_end(None, request.goal());
        schedule.amend(flight).hindrance = end.or(Some(Hindrance::RouteClosed));
    }
    follow_ups
}

/// Why a flight on the ground has no itinerary. Traffic is never the cause, as it can wait that out.
fn ground_hindrance(router: &mut Router, request: &Request<'_>) -> Hindrance {
    let end = router
        .weather()
        .closures
        .barred_end(Some(request.from()), request.goal());
    end.unwrap_or_else(|| {
        if router.cuts_off(request) {
            Hindrance::RouteClosed
        } else {
            Hindrance::NoCapacity
        }
    })
}
