//! One tick of the policy.

use sectorflow_graph::CellId;
use sectorflow_spacetime::{Cost, Request, Time};

use super::queue::{FollowUp, ReplanQueue};
use super::rebook::rebook;
use super::router::Router;
use super::schedule::{Schedule, ideal};
use super::tuning::{FEW_CHANGES, HOLDING_TICKS, NEAR_ENOUGH, WEATHER_REACH};
use super::weather::Assumption;
use super::{enforce, improve};
use crate::{Dispatcher, Error, FlightId, Situation};

pub(super) struct Scheduler {
    router: Router,
    schedule: Schedule,
    queue: ReplanQueue,
    /// Improvement steps for each booking made.
    effort: u32,
}

impl Dispatcher for Scheduler {
    fn plan(&mut self, now: &mut Situation<'_>) -> Result<(), Error> {
        let changed = self.router.observe(now.tick(), now.weather())?;
        self.router.weigh(&now.fleet.records);
        let cancelled = self.schedule.advance(now);
        self.enqueue(now, !changed.is_empty(), cancelled);
        self.serve(now, &changed);
        improve::improve(now, &mut self.schedule, &mut self.router, self.effort);
        while let Some(follow_ups) =
            enforce::refuse_moves(now, &mut self.schedule, &mut self.router)
        {
            self.follow_up(follow_ups);
            self.serve(now, &changed);
        }
        self.schedule.file(now)
    }
}

impl Scheduler {
    pub(super) fn new(router: Router, schedule: Schedule, effort: u32) -> Self {
        Self {
            router,
            schedule,
            queue: ReplanQueue::default(),
            effort,
        }
    }

    /// Queues the flights that may need a new booking. One that is not yet due is
    /// left until it is, since the weather will have changed again by then.
    fn enqueue(&mut self, now: &Situation<'_>, weather_changed: bool, cancelled: bool) {
        let Self {
            schedule, queue, ..
        } = self;
        if cancelled || weather_changed {
            schedule.begin_epoch();
            for &flight in schedule.active() {
                queue.push(schedule.strip(flight).rank, cancelled);
            }
        }
        let stale = now
            .due()
            .iter()
            .filter(|&&flight| schedule.is_stale(flight));
        for &flight in now.added().iter().chain(stale) {
            queue.push(schedule.strip(flight).rank, true);
        }
        while let Some(flight) = queue.pop_review(now.tick()) {
            let strip = schedule.strip(flight);
            let renewed = matches!(strip.assumption, Assumption::ReopensAt(tick) if tick > now.tick() + HOLDING_TICKS / 2);
            if schedule.active().contains(&flight) && !renewed {
                queue.push(strip.rank, true);
            }
        }
    }

    fn serve(&mut self, now: &mut Situation<'_>, changed: &[CellId]) {
        while let Some((flight, forced)) = self.queue.pop() {
            let follow_ups = self.review(now, flight, (!forced).then_some(changed));
            self.follow_up(follow_ups);
        }
    }

    fn follow_up(&mut self, follow_ups: Vec<FollowUp>) {
        for follow_up in follow_ups {
            match follow_up {
                FollowUp::Booked(flight) => self.queue.rerank(self.schedule.strip(flight).rank),
                FollowUp::Released(flight) => {
                    self.queue.push(self.schedule.strip(flight).rank, true)
                }
                FollowUp::Review(tick, flight) => self.queue.review_at(tick, flight),
            }
        }
    }

    /// Replans the flight if it has no booking, a broken one, or one that a change may have bettered.
    /// If only some cells have `changed`, one of them must be near.
    fn review(
        &mut self,
        now: &mut Situation<'_>,
        flight: FlightId,
        changed: Option<&[CellId]>,
    ) -> Vec<FollowUp> {
        let Self {
            schedule, router, ..
        } = self;
        schedule.mark_checked(flight);
        let (request, strip) = (schedule.request(now, flight), schedule.strip(flight));
        if request.is_airborne() && strip.is_pinned() {
            return Vec::new();
        }
        let assumption = schedule.assumption(now, router.weather(), flight);
        let gives_way = |other: FlightId| schedule.strip(other).rank >= strip.rank;
        let price = schedule.table.itinerary(flight).and_then(|held| {
            router.price(
                &schedule.table,
                held,
                request.tick(),
                assumption,
                Some(&gives_way),
            )
        });
        if let Some(price) = price {
            let wanted = if router.weather().is_priced() {
                NEAR_ENOUGH
            } else {
                Cost::ZERO
            };
            let good = price <= Cost::from(ideal(now, &request)) + wanted;
            let holding = matches!(strip.assumption, Assumption::ReopensAt(_));
            if !holding
                && (good
                    || changed.is_some_and(|cells| !is_near(now, schedule, &request, price, cells)))
            {
                schedule.confirm(flight, assumption);
                return Vec::new();
            }
        }
        rebook(now, schedule, router, flight, price)
    }
}

/// Whether one of `cells` lies near any route that costs no more than `price`.
fn is_near(
    now: &Situation<'_>,
    schedule: &Schedule,
    request: &Request<'_>,
    price: Cost,
    cells: &[CellId],
) -> bool {
    let (network, sectors) = (now.network, schedule.table.sectors());
    let near = |cell| {
        let via =
            network.lower_bound(request.from(), cell) + network.lower_bound(cell, request.goal());
        Cost::from(Time::at_unit_speed(via)) <= price + WEATHER_REACH
    };
    cells.len() > FEW_CHANGES
        || cells
            .iter()
            .any(|&cell| sectors.cells(sectors.of(cell)).any(near))
}
