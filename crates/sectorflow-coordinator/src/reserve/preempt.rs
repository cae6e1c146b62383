//! Booking a flight into room that others must then give up.

use sectorflow_spacetime::{Itinerary, Plan, Request};

use super::queue::FollowUp;
use super::router::{Answer, Effort, Query, Router};
use super::schedule::Schedule;
use super::weather::{Assumption, WeatherView};
use crate::fleet::Fleet;
use crate::{FlightId, Rank, Situation, Status};

/// Which flights of one kind give way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Yielding {
    Nobody,
    /// Those of a lower rank than this, but not the top flight.
    Below(Rank),
    Everybody,
}

/// A flight's search, and what it asks of others.
#[derive(Clone, Copy)]
pub(super) struct Claim<'a> {
    pub(super) flight: FlightId,
    pub(super) on_ground: Yielding,
    pub(super) in_air: Yielding,
    pub(super) request: Request<'a>,
    pub(super) assumption: Assumption,
    pub(super) held: Option<&'a Itinerary>,
    pub(super) effort: Effort,
}

impl<'a> Claim<'a> {
    /// A search that asks nothing of others.
    pub(super) fn new(
        flight: FlightId,
        request: Request<'a>,
        assumption: Assumption,
        held: Option<&'a Itinerary>,
    ) -> Self {
        Self {
            flight,
            on_ground: Yielding::Nobody,
            in_air: Yielding::Nobody,
            request,
            assumption,
            held,
            effort: Effort::Narrow,
        }
    }

    fn prevails(&self, fleet: &Fleet, schedule: &Schedule, other: FlightId) -> bool {
        let (strip, waiting) = (
            schedule.strip(other),
            fleet.records[other.index()].status == Status::Waiting,
        );
        match if waiting { self.on_ground } else { self.in_air } {
            Yielding::Nobody => false,
            _ if !waiting && strip.is_pinned() => false,
            Yielding::Below(rank) => rank < strip.rank && !schedule.is_top(other),
            Yielding::Everybody => true,
        }
    }

    /// The cheapest plan, as if the flight's own booking and those that give way were not there.
    pub(super) fn search(
        &self,
        now: &mut Situation<'_>,
        schedule: &Schedule,
        router: &mut Router,
    ) -> Answer {
        let fleet = &*now.fleet;
        let yields = |other| other == self.flight || self.prevails(fleet, schedule, other);
        let asks = (self.on_ground, self.in_air) != (Yielding::Nobody, Yielding::Nobody)
            || schedule.table.itinerary(self.flight).is_some();
        let query = Query {
            table: &schedule.table,
            request: self.request.with_yields(asks.then_some(&yields)),
            destination: fleet.records[self.flight.index()].flight.destination,
            assumption: self.assumption,
            held: self.held,
            effort: self.effort,
        };
        router.cheapest(now.distances, query)
    }

    /// Searches, and books what is found.
    pub(super) fn pursue(
        &self,
        now: &mut Situation<'_>,
        schedule: &mut Schedule,
        router: &mut Router,
    ) -> Option<Vec<FollowUp>> {
        let plan = self.search(now, schedule, router).plan?;
        self.book(now, schedule, router, plan)
    }

    /// Books a plan of this claim, and preempts the flights that are in its way.
    ///
    /// One on the ground loses its booking. One in the air must find another itinerary
    /// at once. If it cannot, everything is put back and this returns `None`.
    pub(super) fn book(
        &self,
        now: &mut Situation<'_>,
        schedule: &mut Schedule,
        router: &mut Router,
        plan: Plan,
    ) -> Option<Vec<FollowUp>> {
        let own = schedule.table.release(self.flight);
        schedule.table.book(self.flight, plan.into_itinerary());
        let mut preempted = Vec::new();
        while let Some(victim) = self.next_victim(now, schedule, router) {
            preempted.extend(schedule.table.release(victim).map(|held| (victim, held)));
        }
        let fits = preempted.is_empty() && self.in_air == Yielding::Nobody
            || schedule.table.conflict(self.flight).is_none();
        if !(fits && reroute_airborne(now, schedule, router, &preempted)) {
            schedule.table.release(self.flight);
            for (flight, itinerary) in preempted
                .into_iter()
                .chain(own.map(|own| (self.flight, own)))
            {
                schedule.table.book(flight, itinerary);
            }
            return None;
        }
        schedule.note_booking(now, self.flight, self.assumption);
        let this_tick = &mut schedule.amend(self.flight).this_tick;
        this_tick.preemptions = this_tick
            .preemptions
            .saturating_add((!preempted.is_empty()).into());
        let chain = this_tick.chain.saturating_add(1);
        let mut follow_ups = vec![FollowUp::Booked(self.flight)];
        for (victim, _) in preempted {
            if schedule.table.itinerary(victim).is_some() {
                schedule.note_booking(now, victim, schedule.strip(victim).assumption);
                follow_ups.push(FollowUp::Booked(victim));
            } else {
                schedule.amend(victim).this_tick.chain = chain;
                follow_ups.push(FollowUp::Released(victim));
            }
        }
        Some(follow_ups)
    }

    /// Of the flights that conflict with the booking and give way, one on the ground if there is any, and of those the lowest.
    fn next_victim(
        &self,
        now: &Situation<'_>,
        schedule: &Schedule,
        router: &Router,
    ) -> Option<FlightId> {
        if (self.on_ground, self.in_air) == (Yielding::Nobody, Yielding::Nobody) {
            return None;
        }
        let (table, view) = (
            &schedule.table,
            WeatherView::new(router.weather(), &self.request, self.assumption),
        );
        let limit = |sector, tick| {
            view.limit(sector, tick, table.limit(sector, tick))
                .and(table.nominal(sector))
        };
        table.conflicts(self.flight, &limit).find_map(|conflict| {
            let others = conflict
                .holders()
                .iter()
                .copied()
                .filter(|&other| other != self.flight);
            others
                .filter(|&other| self.prevails(now.fleet, schedule, other))
                .max_by_key(|&other| {
                    (
                        now.record(other).status == Status::Waiting,
                        schedule.strip(other).rank,
                    )
                })
        })
    }
}

/// Books each of the preempted flights that is in the air, unless one finds no room within its fuel.
fn reroute_airborne(
    now: &mut Situation<'_>,
    schedule: &mut Schedule,
    router: &mut Router,
    preempted: &[(FlightId, Itinerary)],
) -> bool {
    preempted.iter().all(|(victim, held)| {
        let goal = held.cells()[held.cells().len() - 1];
        let (request, assumption) = (
            schedule.request(now, *victim, goal),
            schedule.strip(*victim).assumption,
        );
        if !request.is_airborne() {
            return true;
        }
        let plan = Claim::new(*victim, request, assumption, Some(held))
            .search(now, schedule, router)
            .plan;
        plan.map(|plan| schedule.table.book(*victim, plan.into_itinerary()))
            .is_some()
    })
}
