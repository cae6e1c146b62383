//! Which flight holds which sector at which tick.

mod blockers;
mod conflict;
mod hold;
#[cfg(test)]
mod tests;
mod timeline;

use std::ops::Range;

use rustc_hash::FxHashMap;
use sectorflow_graph::{CellId, SectorId, Sectors};

pub use self::conflict::Conflict;
pub use self::hold::Ripple;
use self::timeline::Timeline;
use crate::{FOREVER, FlightId, Itinerary, LAST_TICK, Meter, RateLimitId};

/// Which holders a query may disregard, because they would give way.
pub type Yields<'a> = Option<&'a dyn Fn(FlightId) -> bool>;

/// What flights may do, besides keeping to capacity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rules {
    pub(crate) swaps: bool,
    pub(crate) parking: bool,
}

/// Every booked itinerary, indexed by sector and tick.
///
/// Booking never refuses: search for room first, or settle each [`conflict`](Self::conflict) afterwards.
#[derive(Clone, Debug)]
pub struct ReservationTable {
    sectors: Sectors,
    rules: Rules,
    /// Each sector's place in `timelines`, or 0 while it has never been booked.
    places: Vec<u32>,
    timelines: Vec<Timeline>,
    meters: FxHashMap<RateLimitId, Timeline>,
    itineraries: Vec<Option<Itinerary>>,
    /// The tick being decided. Slots taken before it stay spent.
    now: u32,
    horizon: u32,
}

impl ReservationTable {
    /// An empty table at tick 0, in which flights may swap cells and vanish on arrival.
    pub fn new(sectors: Sectors) -> Self {
        Self {
            places: vec![0; sectors.id_bound()],
            timelines: vec![Timeline::new(0)],
            sectors,
            rules: Rules {
                swaps: true,
                parking: false,
            },
            meters: FxHashMap::default(),
            itineraries: Vec::new(),
            now: 0,
            horizon: 0,
        }
    }

    /// Sets whether two flights may exchange cells in one tick.
    #[must_use]
    pub fn with_swaps(mut self, swaps: bool) -> Self {
        self.rules.swaps = swaps;
        self
    }

    /// Sets whether a flight booked from now on stays at its goal for good, and fills that sector.
    #[must_use]
    pub fn with_parking(mut self, parking: bool) -> Self {
        self.rules.parking = parking;
        self
    }

    /// The sectors.
    pub fn sectors(&self) -> &Sectors {
        &self.sectors
    }

    pub(crate) fn rules(&self) -> Rules {
        self.rules
    }

    /// Makes `now` the tick being decided. Time never runs backwards.
    pub fn advance_to(&mut self, now: u32) {
        self.now = now.clamp(self.now, LAST_TICK);
    }

    /// A tick from which no booking starts or ends.
    pub(crate) fn horizon(&self) -> u32 {
        self.horizon
    }

    /// What the flight has booked.
    #[inline]
    pub fn itinerary(&self, flight: FlightId) -> Option<&Itinerary> {
        self.itineraries.get(flight.index())?.as_ref()
    }

    /// Books `itinerary` for the flight, in place of any that it holds.
    pub fn book(&mut self, flight: FlightId, itinerary: Itinerary) {
        self.release(flight);
        for (sector, stay) in itinerary.stays(&self.sectors) {
            let place = grown_to(&mut self.places, sector.index());
            if *place == 0 {
                *place = self.timelines.len() as u32;
                self.timelines
                    .push(Timeline::new(self.sectors.capacity(sector)));
            }
            let timeline = &mut self.timelines[*place as usize];
            if self.rules.parking && stay.end > itinerary.arrival() {
                timeline.parked = Some((flight, stay.end));
            }
            self.horizon = self.horizon.max(stay.end);
            timeline.add(flight, stay);
        }
        for (meter, tick) in itinerary.meters_ahead(self.now) {
            self.meters
                .entry(meter.id)
                .or_insert_with(|| Timeline::new(meter.limit.flights()))
                .add(flight, meter.slot(tick));
            self.horizon = self.horizon.max(meter.slot(tick).end);
        }
        *grown_to(&mut self.itineraries, flight.index()) = Some(itinerary);
    }

    /// Takes back the flight's booking, if it has one.
    pub fn release(&mut self, flight: FlightId) -> Option<Itinerary> {
        let itinerary = self.itineraries.get_mut(flight.index())?.take()?;
        for (sector, stay) in itinerary.stays(&self.sectors) {
            let timeline = &mut self.timelines[self.places[sector.index()] as usize];
            timeline.parked.take_if(|(holder, _)| *holder == flight);
            timeline.remove(flight, stay);
        }
        for (meter, tick) in itinerary.meters_ahead(self.now) {
            if let Some(timeline) = self.meters.get_mut(&meter.id) {
                timeline.remove(flight, meter.slot(tick));
            }
        }
        Some(itinerary)
    }

    #[inline]
    fn timeline(&self, sector: SectorId) -> Option<&Timeline> {
        let place = *self.places.get(sector.index())?;
        (place != 0).then(|| &self.timelines[place as usize])
    }

    fn meter_timeline(&self, meter: Meter) -> Option<&Timeline> {
        self.meters.get(&meter.id)
    }

    /// The first run of ticks, from `from` on, in which one more flight keeps the sector within `limit`.
    /// If holders may give way, a long run may come in several parts.
    #[inline]
    pub fn safe_interval(
        &self,
        sector: SectorId,
        from: u32,
        limit: u32,
        yields: Yields<'_>,
    ) -> Option<Range<u32>> {
        if limit == 0 || from > LAST_TICK {
            return None;
        }
        self.timeline(sector)
            .map_or(Some(from..FOREVER), |timeline| {
                timeline.near_gap(from, limit, yields)
            })
    }

    /// The tick from which the sector is never full again.
    pub(crate) fn free_from(&self, sector: SectorId) -> u32 {
        self.timeline(sector).map_or(0, Timeline::free_from)
    }

    /// The first tick, from `from` on, at which one more flight may pass the meter.
    pub fn meter_opens(&self, meter: Meter, mut from: u32, yields: Yields<'_>) -> Option<u32> {
        let limit =
            Some(meter.limit.flights()).filter(|&flights| flights > 0 && from <= LAST_TICK)?;
        let Some(timeline) = self.meter_timeline(meter) else {
            return Some(from);
        };
        let can_yield = |holder| {
            yields.is_some_and(|yields| yields(holder)) && self.meter_tick(holder, meter).is_some()
        };
        loop {
            let gap = timeline.gap(from, limit, yields.and(Some(&can_yield)))?;
            if meter.slot(gap.start).end <= gap.end {
                return Some(gap.start);
            }
            from = gap.end;
        }
    }

    /// When the flight is booked to pass the meter, unless it already has.
    fn meter_tick(&self, flight: FlightId, meter: Meter) -> Option<u32> {
        self.itinerary(flight)?
            .meters_ahead(self.now)
            .find(|&(ahead, _)| ahead == meter)
            .map(|(_, tick)| tick)
    }

    /// The flights booked in the sector at `tick`.
    #[inline]
    pub fn holders(&self, sector: SectorId, tick: u32) -> impl Iterator<Item = FlightId> {
        self.timeline(sector)
            .into_iter()
            .flat_map(move |timeline| timeline.holders(tick))
    }

    /// The flights that a move between two different cells at `tick` would swap with.
    pub(crate) fn oncoming(
        &self,
        from: CellId,
        to: CellId,
        tick: u32,
    ) -> impl Iterator<Item = FlightId> {
        // Most often nobody is there to come, and that is told without a look at the holders.
        let before = tick.checked_sub(1).zip(self.timeline(self.sectors.of(to)));
        let possible = before.is_some_and(|(before, timeline)| timeline.may_hold(before));
        let timeline = self.timeline(self.sectors.of(from)).filter(|_| possible);
        timeline
            .into_iter()
            .flat_map(move |timeline| timeline.holders(tick))
            .filter(move |&holder| {
                self.itinerary(holder).is_some_and(|other| {
                    other.at(tick) == Some(from) && other.before(tick) == Some(to)
                })
            })
    }
}

fn grown_to<T: Default>(table: &mut Vec<T>, index: usize) -> &mut T {
    if table.len() <= index {
        table.resize_with(index + 1, T::default);
    }
    &mut table[index]
}
