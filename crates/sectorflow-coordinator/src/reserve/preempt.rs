//! Booking a flight into room that others must then give up.

use sectorflow_spacetime::{Itinerary, Request};

use super::queue::FollowUp;
use super::router::{Effort, Query, Router};
use super::schedule::Schedule;
use super::weather::Assumption;
use crate::{FlightId, Rank, Situation, Status};

/// The ground on which a flight asks others to give way.
#[derive(Clone, Copy, Debug)]
pub(super) enum Precedence {
    /// It was ranked first.
    Top,
    /// It has this rank, and lower ranks give way.
    Rank(Rank),
    /// It is in the air with nowhere to go, and flights on the ground give way.
    Airborne,
}

/// A flight that holds no booking, and what it asks of others.
pub(super) struct Claim<'a> {
    pub(super) flight: FlightId,
    pub(super) precedence: Precedence,
    pub(super) request: Request<'a>,
    pub(super) assumption: Assumption,
    pub(super) held: Option<&'a Itinerary>,
}

impl Claim<'_> {
    fn prevails(&self, schedule: &Schedule, other: FlightId, status: Status) -> bool {
        let strip = schedule.strip(other);
        other != self.flight
            && !strip.is_pinned()
            && match self.precedence {
                Precedence::Top => true,
                Precedence::Rank(rank) => rank < strip.rank && !schedule.is_top(other),
                Precedence::Airborne => status == Status::Waiting,
            }
    }
}

/// Tries to book a flight as if those that give way to its claim were not there.
///
/// A preempted flight on the ground loses its booking. One in the air must find another
/// itinerary at once. If it cannot, everything is put back and this returns `None`.
pub(super) fn preempt(
    now: &mut Situation<'_>,
    schedule: &mut Schedule,
    router: &mut Router,
    claim: &Claim<'_>,
) -> Option<Vec<FollowUp>> {
    let (flight, records) = (claim.flight, &now.fleet.records);
    let status = |other: FlightId| records[other.index()].status;
    let yields = |other| claim.prevails(schedule, other, status(other));
    let query = Query {
        table: &schedule.table,
        request: claim.request.with_yields(Some(&yields)),
        assumption: claim.assumption,
        held: claim.held,
        effort: if matches!(claim.precedence, Precedence::Rank(_)) {
            Effort::Optional
        } else {
            Effort::Narrow
        },
    };
    let plan = router.cheapest(now.distances, query).plan?;
    schedule.table.book(flight, plan.into_itinerary());

    let mut preempted = Vec::new();
    let mut cleared = true;
    while cleared && let Some(conflict) = schedule.table.conflict(flight) {
        let holders = conflict.holders().iter().copied();
        let victim = holders
            .filter(|&other| claim.prevails(schedule, other, status(other)))
            .max_by_key(|&other| (status(other) == Status::Waiting, schedule.strip(other).rank));
        preempted.extend(victim.and_then(|victim| Some((victim, schedule.table.release(victim)?))));
        cleared = victim.is_some();
    }
    if !(cleared && reroute_airborne(now, schedule, router, &preempted)) {
        schedule.table.release(flight);
        for &(victim, _) in &preempted {
            schedule.table.release(victim);
        }
        for (victim, itinerary) in preempted {
            schedule.table.book(victim, itinerary);
        }
        return None;
    }
    schedule.note_booking(now, flight, claim.assumption);
    schedule.amend(flight).preemptions += 1;
    let mut follow_ups = vec![FollowUp::Booked(flight)];
    for (victim, _) in preempted {
        if schedule.table.itinerary(victim).is_some() {
            schedule.note_booking(now, victim, Assumption::Forecast);
            follow_ups.push(FollowUp::Booked(victim));
        } else {
            follow_ups.push(FollowUp::Released(victim));
        }
    }
    Some(follow_ups)
}

/// Books each of the preempted flights that is in the air, unless one finds no room.
fn reroute_airborne(
    now: &mut Situation<'_>,
    schedule: &mut Schedule,
    router: &mut Router,
    preempted: &[(FlightId, Itinerary)],
) -> bool {
    preempted.iter().all(|(victim, held)| {
        let request = schedule.request(now, *victim);
        if !request.is_airborne() {
            return true;
        }
        let query = Query {
            table: &schedule.table,
            request,
            assumption: Assumption::Forecast,
            held: Some(held),
            effort: Effort::Narrow,
        };
        let plan = router.cheapest(now.distances, query).plan;
        plan.map(|plan| schedule.table.book(*victim, plan.into_itinerary()))
            .is_some()
    })
}
