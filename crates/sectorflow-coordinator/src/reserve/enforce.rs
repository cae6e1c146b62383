//! The last word on the moves of this tick: none may break the rules of the known weather.
//!
//! Searches respect those rules too, but each sees only its own flight. One that
//! stays on in a sector can still take it past its limit for another that is entering.

use sectorflow_spacetime::ReservationTable;

use super::queue::FollowUp;
use super::rebook::rebook;
use super::router::Router;
use super::schedule::Schedule;
use crate::closures::Closures;
use crate::{FlightId, Situation, Status};

/// Refuses the moves that the weather forbids, lowest rank first; `None` if there were none.
///
/// A flight is replanned at its first refusal and kept in place at its second, so repeating this ends.
pub(super) fn refuse_moves(
    now: &mut Situation<'_>,
    schedule: &mut Schedule,
    router: &mut Router,
) -> Option<Vec<FollowUp>> {
    if now.weather().is_clear() {
        return None;
    }
    let tick = now.tick();
    let refused = |schedule: &Schedule, router: &Router, flight| {
        is_refused(&schedule.table, &router.weather().closures, flight, tick)
    };
    let offenders = schedule
        .active()
        .iter()
        .filter(|&&flight| refused(schedule, router, flight));
    let mut offenders: Vec<_> = offenders
        .map(|&flight| schedule.strip(flight).rank)
        .collect();
    offenders.sort_unstable();
    let mut follow_ups = Vec::new();
    for flight in offenders.iter().rev().map(|rank| rank.flight()) {
        if !refused(schedule, router, flight) {
            continue;
        }
        let strip = schedule.amend(flight);
        strip.refusals += 1;
        if strip.is_pinned() && now.record(flight).status == Status::Airborne {
            let ripple = schedule.hold(flight);
            follow_ups.extend(
                ripple
                    .delayed()
                    .iter()
                    .map(|&delayed| FollowUp::Review(tick + 1, delayed)),
            );
            follow_ups.extend(ripple.released().iter().copied().map(FollowUp::Released));
        } else {
            follow_ups.extend(rebook(now, schedule, router, flight, None));
        }
    }
    (!offenders.is_empty()).then_some(follow_ups)
}

fn is_refused(table: &ReservationTable, closures: &Closures, flight: FlightId, tick: u32) -> bool {
    let sectors = table.sectors();
    // The move of a flight that is not escaping from a closed cell.
    let counted = |flight| {
        let itinerary = table.itinerary(flight)?;
        let (from, to) = (itinerary.before(tick), itinerary.at(tick)?);
        from.is_none_or(|from| from == to || !closures.is_closed(from))
            .then_some((from, to))
    };
    let Some((from, to)) = counted(flight).filter(|&(from, to)| from != Some(to)) else {
        return false;
    };
    let sector = sectors.of(to);
    let crowds = || {
        table.holders(sector, tick).filter_map(counted).count() > closures.limit(sector) as usize
    };
    closures.is_closed(to)
        || (closures.is_reduced(sector)
            && from.is_none_or(|from| sectors.of(from) != sector)
            && crowds())
}
