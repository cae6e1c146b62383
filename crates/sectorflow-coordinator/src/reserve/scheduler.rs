//! One tick of the policy.

use sectorflow_spacetime::ReservationTable;

use super::optimizer::{Optimizer, Pricings};
use super::queue::{Cause, FollowUp, ReplanQueue, Timer, Turn};
use super::review::{postpone_if_free, review};
use super::router::Router;
use super::schedule::Schedule;
use super::weather::Change;
use super::{divert, enforce, improve};
use crate::{Dispatcher, Error, FlightId, Price, Situation};

pub(super) struct Scheduler {
    router: Router,
    schedule: Schedule,
    queue: ReplanQueue,
    improvement: Improvement,
}

/// What is done about the total cost, once each flight has a booking.
pub(crate) enum Improvement {
    /// So many neighbourhood steps for each booking made.
    Steps(u32),
    Optimize(Optimizer),
}

impl Dispatcher for Scheduler {
    fn plan(&mut self, now: &mut Situation<'_>) -> Result<(), Error> {
        self.router.observe(now)?;
        let room_changed = self.schedule.advance(now);
        now.ended()
            .iter()
            .chain(now.amended())
            .for_each(|&flight| self.queue.forget(flight));
        let idle = self.schedule.active().is_empty()
            && now.added().is_empty()
            && !self.queue.has_backlog();
        if idle && !room_changed {
            return Ok(());
        }
        let change = self.router.refresh(now)?;
        self.enqueue(now, &change, room_changed);
        self.serve(now, &change);
        self.improve(now, room_changed || !matches!(change, Change::None));
        self.postpone(now);
        let diverted = divert::divert_in_time(now, &mut self.schedule, &mut self.router);
        self.follow_up(diverted);
        self.serve(now, &change);
        while let Some(refused) = enforce::refuse_moves(now, &mut self.schedule, &mut self.router) {
            self.follow_up(refused);
            self.serve(now, &change);
        }
        now.fleet.awaits_forecast = self.router.weather().has_frames_ahead(now.tick());
        self.schedule.file(now)
    }

    fn reservations(&self) -> Option<&ReservationTable> {
        Some(&self.schedule.table)
    }

    fn prices(&self) -> Vec<Price> {
        self.pricings()
            .map_or(Vec::new(), |pricings| pricings.prices.clone())
    }

    #[cfg(feature = "serde")]
    fn save(&self) -> Option<String> {
        Some(crate::snapshot::encode(&(
            &self.schedule,
            &self.queue,
            self.router.save(),
            self.pricings(),
        )))
    }

    #[cfg(feature = "serde")]
    fn restore(&mut self, saved: &str, now: &Situation<'_>) -> Result<bool, Error> {
        let (schedule, queue, router, pricings): (Schedule, ReplanQueue, _, _) =
            crate::snapshot::decode(saved)?;
        schedule.check(&self.schedule, now)?;
        now.check_flights(queue.flights())?;
        self.router.restore(router, now)?;
        (self.schedule, self.queue) = (schedule, queue);
        if let (Improvement::Optimize(optimizer), Some(pricings)) =
            (&mut self.improvement, pricings)
        {
            optimizer.pricings = pricings;
        }
        Ok(true)
    }
}

impl Scheduler {
    pub(super) fn new(router: Router, schedule: Schedule, improvement: Improvement) -> Self {
        Self {
            router,
            schedule,
            queue: ReplanQueue::default(),
            improvement,
        }
    }

    fn pricings(&self) -> Option<&Pricings> {
        match &self.improvement {
            Improvement::Steps(_) => None,
            Improvement::Optimize(optimizer) => Some(&optimizer.pricings),
        }
    }

    /// Queues the flights that may need a new booking. One that is not yet due is
    /// left until it is, since the weather will have changed again by then.
    fn enqueue(&mut self, now: &Situation<'_>, change: &Change, room_changed: bool) {
        let Self {
            schedule,
            queue,
            router,
            ..
        } = self;
        if room_changed || !matches!(change, Change::None) {
            schedule.begin_epoch();
            let cause = if room_changed {
                Cause::Unknown
            } else {
                Cause::Weather
            };
            let by_cell = cause == Cause::Weather
                && router.weather().changes_every_tick()
                && router.care().by_cell;
            for flight in Vec::from_iter(queue.awake().iter().copied()) {
                let turn = schedule.turn(flight);
                let next = schedule
                    .table
                    .itinerary(flight)
                    .filter(|_| by_cell)
                    .and_then(|booked| booked.at(now.tick()));
                match (turn, next) {
                    (Turn::Airborne(rank), Some(cell)) if !now.weather().is_closed(cell) => {
                        queue.push(Turn::Cruising(cell, rank), cause)
                    }
                    _ => queue.push(turn, cause),
                }
            }
        }
        for flight in queue.take_batch(
            now.added().iter().map(|&flight| now.record(flight).rank),
            !schedule.by_rank,
        ) {
            if schedule.strip(flight).fresh && now.record(flight).is_unfinished() {
                queue.push(schedule.turn(flight), Cause::Unknown);
            }
        }
        for &flight in now.amended() {
            // Those that a report has put it in the way of are replanned too.
            for other in schedule
                .in_conflict_with(flight)
                .into_iter()
                .chain([flight])
            {
                queue.push(schedule.turn(other), Cause::Unknown);
            }
            if schedule.is_airborne(flight) {
                queue.wake(flight);
            }
        }
        let timers = Vec::from_iter(std::iter::from_fn(|| queue.pop_timer(now.tick())));
        let due = now.due().iter().map(|&flight| (flight, Timer::Wake));
        for (flight, timer) in due
            .chain(timers)
            .filter(|(flight, _)| schedule.active().contains(flight))
        {
            queue.wake(flight);
            match schedule.turn(flight) {
                // Holds are renewed from the back, so that each flight may stay where it is.
                Turn::Holding(arrival, rank) => {
                    queue.push(Turn::Holding(u32::MAX - arrival, rank), Cause::Unknown)
                }
                turn if timer == Timer::Review
                    || schedule.is_stale(flight)
                    || schedule.strip(flight).bumped =>
                {
                    queue.push(turn, Cause::Unknown)
                }
                _ => {}
            }
        }
    }

    fn serve(&mut self, now: &mut Situation<'_>, change: &Change) {
        while let Some((flight, cause)) = self.queue.pop() {
            let change = (cause == Cause::Weather).then_some(change);
            let follow_ups = review(now, &mut self.schedule, &mut self.router, flight, change);
            self.follow_up(follow_ups);
            self.rest(now, flight);
        }
    }

    fn improve(&mut self, now: &mut Situation<'_>, changed: bool) {
        let Self {
            schedule, router, ..
        } = self;
        match &mut self.improvement {
            Improvement::Steps(steps) => improve::improve(now, schedule, router, *steps),
            Improvement::Optimize(optimizer) => optimizer.optimize(now, schedule, router, changed),
        }
        // A flight that now leaves sooner must not sleep through its take-off.
        for flight in self.schedule.changed().to_vec() {
            self.rest(now, flight);
        }
    }

    /// Moves delay from the air to the ground, for the flights that take off at this tick. Under
    /// weather they have been looked at as it changed, and so thorough a search would be slow.
    fn postpone(&mut self, now: &mut Situation<'_>) {
        if self.router.weather().matters() {
            return;
        }
        let schedule = &self.schedule;
        let takes_off = |&flight: &FlightId| {
            !schedule.is_airborne(flight)
                && (schedule.table.itinerary(flight))
                    .is_some_and(|booked| booked.start() == now.tick())
        };
        let leaving = Vec::from_iter(self.queue.awake().iter().copied().filter(takes_off));
        for flight in leaving {
            postpone_if_free(now, &mut self.schedule, &mut self.router, flight);
        }
    }

    /// Lets a flight that is far down a queue sleep through the next changes of weather.
    fn rest(&mut self, now: &Situation<'_>, flight: FlightId) {
        if self.schedule.is_airborne(flight) {
            return;
        }
        let wait = self
            .schedule
            .table
            .itinerary(flight)
            .map_or(0, |itinerary| itinerary.start().saturating_sub(now.tick()));
        let care = self.router.care();
        let ticks = wait.saturating_sub(care.awake_ticks) / care.sleep_divisor;
        if ticks > 0 {
            self.queue.sleep(flight, now.tick() + 1 + ticks);
        } else if self.schedule.active().contains(&flight) {
            self.queue.wake(flight);
        }
    }

    fn follow_up(&mut self, follow_ups: Vec<FollowUp>) {
        for follow_up in follow_ups {
            match follow_up {
                FollowUp::Booked(flight) => self.queue.reorder(self.schedule.turn(flight)),
                FollowUp::Replan(flight) => {
                    self.queue.push(self.schedule.turn(flight), Cause::Unknown)
                }
                FollowUp::Review(tick, flight) => self.queue.review_at(tick, flight),
            }
        }
    }
}
