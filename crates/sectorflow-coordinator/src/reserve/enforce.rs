//! The last word on the moves of this tick: none may break the known weather or a restriction.
//!
//! Searches respect both too, but each sees only its own flight. One that stays on in a sector
//! can still take it past its limit for another that is entering, and a hold that is passed on
//! can shift an entry into a restriction. Both rules bind only entries, and a flight can always
//! be kept from an entry: on the ground by waiting, and in the air by a hold, which cannot fail.
//!
//! After a report even nominal capacity may be overbooked. The same refusals then keep any entry from adding to that.

use sectorflow_graph::CellId;
use sectorflow_spacetime::{FOREVER, Itinerary, Limit, ReservationTable};

use super::queue::FollowUp;
use super::review::rebook;
use super::router::Router;
use super::schedule::Schedule;
use crate::closures::Closures;
use crate::{FlightId, Situation, Status};

/// Refuses the moves that are forbidden, take-offs first and then by rising rank; `None` if there were none.
///
/// A flight is replanned at its first refusal and kept in place at its second, so repeating this ends.
pub(super) fn refuse_moves(
    now: &mut Situation<'_>,
    schedule: &mut Schedule,
    router: &mut Router,
) -> Option<Vec<FollowUp>> {
    if now.weather().is_clear() && !schedule.table.has_restrictions() && !schedule.may_conflict {
        return None;
    }
    let tick = now.tick();
    let refused = |schedule: &Schedule, router: &Router, flight| {
        is_refused(&schedule.table, router.weather().known(), flight, tick)
            || (schedule.may_conflict && schedule.table.moves_into_conflict(flight))
    };
    let moving = now
        .airborne()
        .iter()
        .chain(schedule.changed())
        .copied()
        .chain(now.fleet.leaving_at(tick));
    // Gathered in a loop of its own, so that its misses of the cache overlap.
    let step = |flight| {
        let itinerary = schedule.table.itinerary(flight)?;
        Some((flight, itinerary.before(tick), itinerary.at(tick)?))
    };
    let known = router.weather().known();
    let may_be_refused = |&(_, from, to): &(_, Option<CellId>, CellId)| {
        let sectors = schedule.table.sectors();
        from != Some(to)
            && (schedule.may_conflict
                || schedule.table.has_restrictions()
                || known.is_closed(to)
                || sectors
                    .stack(to)
                    .any(|sector| known.limit(sector) < sectors.capacity(sector)))
    };
    let steps: Vec<_> = moving.filter_map(step).collect();
    let suspects = steps
        .into_iter()
        .filter(may_be_refused)
        .map(|(flight, ..)| flight);
    let offenders = suspects.filter(|&flight| refused(schedule, router, flight));
    let mut offenders: Vec<_> = offenders
        .map(|flight| (schedule.turn(flight), flight))
        .collect();
    offenders.sort_unstable();
    offenders.dedup();
    let mut follow_ups = Vec::new();
    for &(_, flight) in offenders.iter().rev() {
        if !refused(schedule, router, flight) {
            continue;
        }
        let strip = schedule.amend(flight);
        strip.this_tick.refusals = strip.this_tick.refusals.saturating_add(1);
        if strip.is_pinned() && now.record(flight).status == Status::Airborne {
            let ripple = schedule.hold(now, flight);
            follow_ups.extend(
                ripple
                    .delayed()
                    .iter()
                    .map(|&delayed| FollowUp::Review(tick + 1, delayed)),
            );
            follow_ups.extend(ripple.released().iter().copied().map(FollowUp::Replan));
        } else {
            follow_ups.extend(rebook(now, schedule, router, flight, None));
        }
    }
    (!offenders.is_empty()).then_some(follow_ups)
}

fn is_refused(table: &ReservationTable, known: &Closures, flight: FlightId, tick: u32) -> bool {
    let sectors = table.sectors();
    // Whether a flight in the air at the tick is not leaving a closed cell.
    let counts = |&flight: &FlightId| {
        let from = |itinerary: &Itinerary| {
            itinerary
                .before(tick)
                .filter(|&from| itinerary.at(tick) != Some(from))
        };
        table
            .itinerary(flight)
            .is_some_and(|itinerary| from(itinerary).is_none_or(|from| !known.is_closed(from)))
    };
    let Some(itinerary) = table.itinerary(flight) else {
        return false;
    };
    let Some(to) = itinerary
        .at(tick)
        .filter(|&to| itinerary.before(tick) != Some(to))
    else {
        return false;
    };
    let left = tick
        .checked_sub(1)
        .and_then(|before| itinerary.sector_at(sectors, before));
    let entered = itinerary
        .sector_at(sectors, tick)
        .filter(|&sector| left != Some(sector));
    let is_forbidden = known.is_closed(to)
        || entered.is_some_and(|sector| {
            let limit = table
                .limit(sector, tick)
                .and(Limit::new(known.limit(sector), FOREVER))
                .flights();
            let crowds = || {
                let holders = || table.holders(sector, tick);
                holders().count() > limit as usize
                    && holders().filter(counts).count() > limit as usize
            };
            (limit < sectors.capacity(sector) && crowds()) || table.is_over_entries(sector, tick)
        });
    is_forbidden && counts(&flight)
}
