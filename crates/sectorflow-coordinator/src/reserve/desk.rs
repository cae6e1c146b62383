//! One tick of the policy: which flights need attention, and in what order.

use std::collections::BTreeSet;

use sectorflow_graph::{CellId, Length, Network};

use super::outlook::Outlook;
use super::pressure::pressure;
use super::rebook::HOLDING_TICKS;
use super::routing::Routing;
use super::sky::Stance;
use crate::bookings::Bookings;
use crate::distances::Distances;
use crate::{Dispatcher, Error, FlightId, Hindrance, Rank, Situation, Status};

/// With more changed cells than this, testing which are near a flight costs more than replanning it.
const FEW_CHANGES: usize = 64;

/// Where weather is priced, a booking this close to the ideal is not worth a search.
const NEAR_ENOUGH: Length = Length::from_units(Length::ONE.units() * 3 / 10);

/// What the policy remembers of one flight.
#[derive(Clone, Debug)]
pub(super) struct Entry {
    /// Its rank under its present booking.
    pub(super) rank: Rank,
    /// How its booking took the weather.
    pub(super) stance: Stance,
    pub(super) hindrance: Option<Hindrance>,
    /// The value of [`Desk::epoch`] when it was last looked at.
    pub(super) epoch: u32,
    /// It has never had a booking, so it yields nothing to flights of lower rank.
    pub(super) fresh: bool,
    /// Replan it if it has anything to gain, wherever the weather changed.
    pub(super) unsettled: bool,
    pub(super) today: Today,
}

/// What has happened to a flight while one tick is being decided.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Today {
    /// Its entry is listed in [`Desk::touched`].
    touched: bool,
    pub(super) displacements: u8,
    /// How often its move at this tick has been refused.
    pub(super) refusals: u8,
}

impl Today {
    /// It may not move at this tick at all.
    pub(super) fn is_pinned(self) -> bool {
        self.refusals > 1
    }
}

pub(super) struct Desk {
    pub(super) bookings: Bookings,
    pub(super) routing: Routing,
    pub(super) entries: Vec<Entry>,
    /// Flights that have come due and not ended.
    pub(super) active: BTreeSet<FlightId>,
    pub(super) queue: BTreeSet<Rank>,
    /// Flights whose route or hindrance may have to be filed again.
    touched: Vec<FlightId>,
    /// Airborne flights to look at again, with the tick to do so.
    pub(super) reminders: BTreeSet<(u32, FlightId)>,
    /// Improvement steps for each booking made.
    effort: u32,
    /// How many flights there were when the pressure on sectors was last worked out.
    weighed: usize,
    /// Counts the changes of weather and the cancellations.
    pub(super) epoch: u32,
    changed_cells: Vec<CellId>,
    /// The flight that was ranked first, which nothing displaces.
    pub(super) top: Option<Rank>,
    /// No flight of a lower rank than this has been booked.
    pub(super) lowest_booked: Option<Rank>,
}

impl Dispatcher for Desk {
    fn plan(&mut self, now: &mut Situation<'_>) -> Result<(), Error> {
        self.changed_cells = self.routing.outlook.observe(now.tick(), now.weather())?;
        self.bookings.advance_to(now.tick());
        let cancelled = self.take_news(now);
        if !self.changed_cells.is_empty() {
            self.routing
                .detours
                .bar(self.routing.outlook.barred_for_good());
        }
        self.call_up(now, cancelled);
        self.serve_queue(now);
        if self.effort > 0 && !self.touched.is_empty() {
            let flights: BTreeSet<_> = self.active.iter().chain(&self.touched).copied().collect();
            self.improve(
                now,
                &Vec::from_iter(flights),
                u64::from(self.effort) * self.touched.len() as u64,
            );
        }
        while !self.enforce(now) {
            self.serve_queue(now);
        }
        self.file(now)
    }
}

impl Desk {
    pub(super) fn new(
        network: &Network,
        outlook: Outlook,
        bookings: Bookings,
        effort: u32,
    ) -> Self {
        Self {
            effort,
            routing: Routing::new(network, outlook, bookings.clone()),
            bookings,
            entries: Vec::new(),
            active: BTreeSet::new(),
            queue: BTreeSet::new(),
            touched: Vec::new(),
            reminders: BTreeSet::new(),
            weighed: 0,
            epoch: 0,
            changed_cells: Vec::new(),
            top: None,
            lowest_booked: None,
        }
    }

    /// Notes the flights that came and went, and returns whether any was cancelled.
    fn take_news(&mut self, now: &Situation<'_>) -> bool {
        let records = &now.fleet.records;
        self.entries
            .extend(records[self.entries.len()..].iter().map(|record| Entry {
                rank: record.rank,
                stance: Stance::Forecast,
                hindrance: None,
                epoch: 0,
                fresh: true,
                unsettled: false,
                today: Today::default(),
            }));
        // Worked out again whenever the schedule has doubled, so a live run pays for it rarely.
        let sectors = self.bookings.sectors();
        if sectors.named().len() > 0 && records.len() > 2 * self.weighed {
            self.weighed = records.len();
            let weights = pressure(sectors, records.iter().map(|record| &record.flight));
            self.routing.pressured = Some(Distances::weighted(now.network.clone(), weights));
        }
        let mut cancelled = false;
        for &flight in now.ended() {
            self.bookings.release(flight);
            self.active.remove(&flight);
            cancelled |= records[flight.index()].status == Status::Cancelled;
        }
        if self
            .top
            .is_some_and(|top| records[top.flight().index()].status == Status::Cancelled)
        {
            let unfinished = records
                .iter()
                .filter(|record| matches!(record.status, Status::Waiting | Status::Airborne));
            self.top = unfinished.map(|record| record.rank).min();
        }
        self.top = now
            .added()
            .iter()
            .map(|flight| records[flight.index()].rank)
            .chain(self.top)
            .min();
        cancelled
    }

    /// Queues the flights that may need a new booking. One that is not yet due is
    /// left until it is, since the weather will have changed again by then.
    fn call_up(&mut self, now: &Situation<'_>, cancelled: bool) {
        if cancelled || !self.changed_cells.is_empty() {
            self.epoch += 1;
            for &flight in &self.active {
                let entry = &mut self.entries[flight.index()];
                entry.unsettled |= cancelled;
                self.queue.insert(entry.rank);
            }
        }
        for &flight in now.added() {
            self.enqueue(flight);
        }
        for &flight in now.due() {
            self.active.insert(flight);
            let entry = &self.entries[flight.index()];
            if entry.epoch != self.epoch
                || entry.stance == Stance::Ignore
                || self.bookings.itinerary(flight).is_none()
            {
                self.enqueue(flight);
            }
        }
        while let Some(&(_, flight)) = self
            .reminders
            .first()
            .filter(|(tick, _)| *tick <= now.tick())
        {
            self.reminders.pop_first();
            let renewed = matches!(self.entries[flight.index()].stance, Stance::ReopensAt(tick) if tick > now.tick() + HOLDING_TICKS / 2);
            if self.active.contains(&flight) && !renewed {
                self.enqueue(flight);
            }
        }
    }

    pub(super) fn enqueue(&mut self, flight: FlightId) {
        let entry = &mut self.entries[flight.index()];
        entry.unsettled = true;
        self.queue.insert(entry.rank);
    }

    pub(super) fn touch(&mut self, flight: FlightId) -> &mut Entry {
        let entry = &mut self.entries[flight.index()];
        if !std::mem::replace(&mut entry.today.touched, true) {
            self.touched.push(flight);
        }
        entry
    }

    fn serve_queue(&mut self, now: &mut Situation<'_>) {
        while let Some(rank) = self.queue.pop_first() {
            self.attend(now, rank.flight());
        }
    }

    /// Replans the flight if it has no booking, a broken one, or one that a change may have bettered.
    fn attend(&mut self, now: &mut Situation<'_>, flight: FlightId) {
        let request = self.request(now, flight);
        let entry = &mut self.entries[flight.index()];
        entry.epoch = self.epoch;
        let unsettled = std::mem::take(&mut entry.unsettled);
        if request.airborne && entry.today.is_pinned() {
            return;
        }
        let rank = entry.rank;
        let stance = self.stance(now, flight);
        let gives_way = |other: FlightId| self.entries[other.index()].rank >= rank;
        let held = self.bookings.itinerary(flight);
        let price = held.and_then(|held| {
            self.routing
                .price(&self.bookings, held, request.tick, stance, Some(&gives_way))
        });
        if let Some(price) = price {
            let ideal = now.distances.between(request.from, request.goal);
            let wanted = if self.routing.outlook.is_priced() {
                NEAR_ENOUGH
            } else {
                Length::ZERO
            };
            let holding = matches!(self.entries[flight.index()].stance, Stance::ReopensAt(_));
            let touched = || unsettled || self.change_within(request.from, request.goal, price);
            if !holding && (price <= ideal + wanted || !touched()) {
                self.entries[flight.index()].stance = stance;
                return;
            }
        }
        self.rebook(now, flight, price);
    }

    /// Whether a changed cell lies near any route between the cells that is no longer than `reach`.
    fn change_within(&self, from: CellId, goal: CellId, reach: Length) -> bool {
        // Forecast risk and repulsion spread a few cells from the weather that causes them.
        let reach = reach + Length::from_hops(6);
        let (network, sectors) = (&self.routing.outlook.network, self.bookings.sectors());
        let near =
            |cell| network.lower_bound(from, cell) + network.lower_bound(cell, goal) <= reach;
        self.changed_cells.len() > FEW_CHANGES
            || self
                .changed_cells
                .iter()
                .any(|&changed| sectors.cells(sectors.of(changed)).any(near))
    }

    fn file(&mut self, now: &mut Situation<'_>) -> Result<(), Error> {
        let tick = now.tick();
        for flight in self.touched.drain(..) {
            let entry = &mut self.entries[flight.index()];
            entry.today = Today::default();
            now.set_hindrance(flight, entry.hindrance)?;
            match self.bookings.itinerary(flight) {
                Some(itinerary) => {
                    now.file_route(flight, itinerary.start.max(tick), itinerary.from(tick))?
                }
                None => now.file_route(flight, tick, &[])?,
            }
        }
        Ok(())
    }
}
