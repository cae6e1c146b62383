//! Booking a flight into room that others must then give up.

use sectorflow_spacetime::{Conflict, Itinerary, Plan, Request, Time};

use super::queue::FollowUp;
use super::router::{Answer, Effort, Query, Router, Ties};
use super::schedule::Schedule;
use super::weather::{Assumption, WeatherView};
use crate::{FlightId, Rank, Situation};

/// Which flights of one kind give way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Yielding {
    Nobody,
    /// Those of a lower rank than this, but not the top flight.
    Below(Rank),
    /// Those with less delay in the air than this.
    DelayedLess(Time),
    AllBut(FlightId),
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

    fn asks(&self) -> bool {
        (self.on_ground, self.in_air) != (Yielding::Nobody, Yielding::Nobody)
    }

    #[inline]
    fn prevails(&self, schedule: &Schedule, other: FlightId) -> bool {
        let (airborne, strip) = (schedule.is_airborne(other), schedule.strip(other));
        match if airborne {
            self.in_air
        } else {
            self.on_ground
        } {
            Yielding::Nobody => false,
            _ if airborne && strip.is_pinned() => false,
            Yielding::Below(rank) => rank < strip.rank && !schedule.is_top(other),
            Yielding::DelayedLess(delay) => strip.air_delay < delay,
            Yielding::AllBut(flight) => other != flight,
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
        let asks = self.asks();
        let yields = |other| other == self.flight || (asks && self.prevails(schedule, other));
        let any_yields = asks || schedule.table.itinerary(self.flight).is_some();
        let query = Query {
            table: &schedule.table,
            request: self.request.with_yields(any_yields.then_some(&yields)),
            destination: fleet.records[self.flight.index()].flight.destination,
            assumption: self.assumption,
            held: self.held,
            effort: self.effort,
            ties: Ties::Direct,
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
        let own = (self.in_air != Yielding::Nobody)
            .then(|| schedule.table.itinerary(self.flight).cloned())
            .flatten();
        schedule.table.book(self.flight, plan.into_itinerary());
        let preempted = self.clear_the_way(now, schedule, router);
        let fits =
            self.in_air == Yielding::Nobody || schedule.table.conflict(self.flight).is_none();
        let Some(rerouted) = fits
            .then(|| reroute_airborne(now, schedule, router, self.flight, &preempted))
            .flatten()
        else {
            schedule.table.release(self.flight);
            for (flight, itinerary) in preempted
                .into_iter()
                .chain(own.map(|own| (self.flight, own)))
            {
                schedule.table.book(flight, itinerary);
            }
            return None;
        };
        let this_tick = &mut schedule.amend(self.flight).this_tick;
        this_tick.preemptions = this_tick
            .preemptions
            .saturating_add((!preempted.is_empty()).into());
        let chain = this_tick.chain.saturating_add(1);
        let (mut follow_ups, mut released) = (Vec::new(), preempted);
        for claim in &rerouted {
            released.extend(claim.clear_the_way(now, schedule, router));
        }
        for claim in rerouted.iter().chain([self]) {
            schedule.note_booking(now, claim.flight, claim.assumption);
            follow_ups.push(FollowUp::Booked(claim.flight));
        }
        for (victim, _) in released {
            if schedule.table.itinerary(victim).is_none() {
                schedule.amend(victim).this_tick.chain = chain;
                follow_ups.push(FollowUp::Replan(victim));
            }
        }
        Some(follow_ups)
    }

    /// Releases the flights that conflict with the booking and give way: those on the ground first, and of those the lowest.
    fn clear_the_way(
        &self,
        now: &Situation<'_>,
        schedule: &mut Schedule,
        router: &Router,
    ) -> Vec<(FlightId, Itinerary)> {
        let mut released = Vec::new();
        if !self.asks() {
            return released;
        }
        loop {
            let table = &schedule.table;
            let view = WeatherView::new(router.weather(), &self.request, self.assumption);
            let victim = |conflict: Conflict, counts: &dyn Fn(FlightId) -> bool| {
                let others = conflict
                    .holders()
                    .iter()
                    .copied()
                    .filter(|&other| other != self.flight && self.prevails(schedule, other));
                others
                    .filter(|&other| counts(other))
                    .max_by_key(|&other| schedule.turn(other))
            };
            let restricted = table
                .conflicts(
                    self.flight,
                    |sector, tick| table.limit(sector, tick),
                    |_| true,
                )
                .find_map(|conflict| victim(conflict, &|_| true));
            // A flight that is not yet due keeps a booking that only the weather breaks. It is
            // checked when it is due, and the weather may have lifted by then.
            let is_due = |other| now.record(other).flight.departure <= now.tick();
            let limit = |sector, tick| view.limit(sector, tick, table.nominal(sector));
            let victim = restricted.or_else(|| {
                table
                    .conflicts(self.flight, limit, is_due)
                    .find_map(|conflict| victim(conflict, &is_due))
            });
            let Some(victim) = victim else {
                break;
            };
            released.extend(schedule.table.release(victim).map(|held| (victim, held)));
        }
        released
    }
}

/// Books each of the preempted flights that is in the air, and returns the claims that it
/// has on those on the ground; `None` if one finds no room within its fuel.
fn reroute_airborne<'a>(
    now: &mut Situation<'a>,
    schedule: &mut Schedule,
    router: &mut Router,
    claimant: FlightId,
    preempted: &[(FlightId, Itinerary)],
) -> Option<Vec<Claim<'a>>> {
    let mut claims = Vec::new();
    for (victim, held) in preempted {
        let request = schedule.request(now, *victim, held.cells()[held.cells().len() - 1]);
        if request.is_airborne() {
            // Only the flight that preempted it keeps its room on the ground.
            let on_ground = Yielding::AllBut(claimant);
            let claim = Claim {
                on_ground,
                ..Claim::new(*victim, request, schedule.strip(*victim).assumption, None)
            };
            let plan = Claim {
                held: Some(held),
                ..claim
            }
            .search(now, schedule, router)
            .plan?;
            schedule.table.book(*victim, plan.into_itinerary());
            claims.push(claim);
        }
    }
    Some(claims)
}
