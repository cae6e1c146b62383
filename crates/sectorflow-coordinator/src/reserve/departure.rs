//! Giving a flight on the ground the best booking it can have.

use sectorflow_spacetime::{Cost, Plan, Time};

use super::preempt::{Claim, Yielding};
use super::queue::FollowUp;
use super::router::{Effort, Router};
use super::schedule::{Schedule, spare_time};
use super::tuning::{
    AGEING_STEP, LEAST_GAIN, LONGEST_CHAIN, MOST_PREEMPTIONS, OPTIONAL_BUDGET, PREEMPTION_GAIN,
};
use crate::{FlightId, Hindrance, Situation};

/// Replaces the flight's booking. `price` is what that costs, unless it is broken.
pub(super) fn rebook(
    now: &mut Situation<'_>,
    schedule: &mut Schedule,
    router: &mut Router,
    flight: FlightId,
    price: Option<Cost>,
) -> Vec<FollowUp> {
    let held = schedule.table.release(flight);
    let request = schedule.request(now, flight, now.record(flight).flight.destination);
    let assumption = schedule.assumption(now, router.weather(), flight);
    let claim = Claim::new(flight, request, assumption, held.as_ref());
    // After two searches in vain, a third is worth making only if its own route could land sooner.
    let is_stuck = price.is_some()
        && schedule.strip(flight).given_up > 1
        && router.weather().changes_every_tick();
    let answer = Claim {
        effort: if is_stuck {
            Effort::IfSooner
        } else {
            Effort::Narrow
        },
        request: request.with_ceiling(router.ceiling(price)),
        ..claim
    }
    .search(now, schedule, router);
    schedule.note_search(now, flight, held.as_ref(), &answer);
    let fitting = answer
        .plan
        .or_else(|| Some(Plan::new(held.clone()?, price?)));

    // A sound booking is no ground for preempting, or flights would trade places at every change.
    let strip = schedule.strip(flight);
    let entitled = answer.met_traffic
        && schedule.by_rank
        && (price.is_none() || strip.bumped || schedule.is_top(flight));
    let deferred = entitled && strip.this_tick.chain >= LONGEST_CHAIN && router.weather().matters();
    schedule.amend(flight).bumped = deferred;
    if entitled
        && !deferred
        && let Some(follow_ups) = preempt_lower(now, schedule, router, claim, fitting.as_ref())
    {
        return follow_ups;
    }
    if let Some(plan) = fitting {
        schedule.book(now, flight, plan.into_itinerary(), assumption);
        return vec![FollowUp::Booked(flight)];
    }
    // Until it is due, the weather may yet change without the flight being looked at.
    if schedule.active().contains(&flight) {
        let query = schedule.query(now, router.weather(), flight);
        // If it could fly alone, then the flights ahead use up all the time before a restriction begins.
        schedule.amend(flight).hindrance = router
            .hindrance(now.distances, query)
            .or(Some(Hindrance::Restricted));
    }
    Vec::new()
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
    if strip.this_tick.preemptions >= MOST_PREEMPTIONS || (!urgent && fitting.is_some_and(on_time))
    {
        return None;
    }
    let gain = if urgent { LEAST_GAIN } else { PREEMPTION_GAIN };
    let request = claim
        .request
        .with_ceiling(fitting.map_or(Cost::MAX, |plan| plan.cost().saturating_sub(gain)));
    claim.request = request;
    if is_top {
        // The air comes first, except that a top flight that is added under a clear sky is promised no delay.
        let first = router.weather().is_clear() && now.added().contains(&flight);
        let in_air = if first {
            Yielding::Everybody
        } else {
            Yielding::Nobody
        };
        return Claim {
            on_ground: Yielding::Everybody,
            in_air,
            ..claim
        }
        .pursue(now, schedule, router);
    }
    // Under a dynamic rule a flight earns a higher rank by waiting, so it tries
    // again for later take-offs, with the rank that it would have by then.
    let ages = now.environment.priority.is_dynamic() && fitting.is_some();
    let (flying, mut wait) = (now.flying_time(&request), 0);
    let ideal = request.air_cost(flying);
    while ideal + Cost::from_ticks(wait) <= request.ceiling() && (ages || wait == 0) {
        let step = AGEING_STEP.max(wait / 4);
        let rank = now.rank_spending(flight, now.spent(flight) + flying + Time::from_ticks(wait));
        (claim.on_ground, claim.effort) =
            (Yielding::Below(rank), Effort::Optional(OPTIONAL_BUDGET));
        if ages {
            let later = request.postponed(wait);
            claim.request = later.with_ceiling(
                later
                    .ceiling()
                    .min(ideal + Cost::from_ticks(step + wait / 4)),
            );
        }
        if schedule.has_booked_below(rank)
            && let Some(follow_ups) = claim.pursue(now, schedule, router)
        {
            return Some(follow_ups);
        }
        wait += step;
    }
    None
}
