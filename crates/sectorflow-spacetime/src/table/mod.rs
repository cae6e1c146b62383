//! Which flight holds which sector at which tick.

mod blockers;
mod conflict;
mod hold;
mod meters;
mod restrictions;
mod slot;
#[cfg(feature = "serde")]
mod stored;
#[cfg(test)]
mod tests;
mod timeline;

use std::ops::Range;

use rustc_hash::FxHashMap;
use sectorflow_graph::{CellId, SectorId, Sectors};

pub use self::conflict::Conflict;
pub use self::hold::Ripple;
pub use self::slot::Slot;
pub(crate) use self::timeline::LEAST_CUT;
use self::timeline::Timeline;
use crate::rate_limit::MeterId;
use crate::{FOREVER, FlightId, Itinerary, LAST_TICK, Limit, Restriction, RestrictionId};

/// Which holders a query may disregard, because they would give way.
pub type Yields<'a> = Option<&'a dyn Fn(FlightId) -> bool>;

/// What flights may do, besides keeping to capacity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Rules {
    pub(crate) swaps: bool,
    pub(crate) parking: bool,
}

/// Every booked itinerary, indexed by sector and tick.
///
/// Booking never refuses: search for room first, or settle each [`conflict`](Self::conflict) afterwards.
#[derive(Clone, Debug)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(into = "stored::Table", try_from = "stored::Table")
)]
pub struct ReservationTable {
    sectors: Sectors,
    rules: Rules,
    /// Each sector's place in `timelines`, or 0 while it has never been booked.
    places: Vec<u32>,
    timelines: Vec<Timeline>,
    meters: FxHashMap<MeterId, Timeline>,
    restrictions: FxHashMap<SectorId, Vec<(RestrictionId, Restriction)>>,
    itineraries: Vec<Option<Itinerary>>,
    /// The tick being decided. Slots taken before it stay spent.
    now: u32,
    horizon: u32,
    /// Some itinerary has had its sectors from a rule.
    ruled: bool,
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
            restrictions: FxHashMap::default(),
            itineraries: Vec::new(),
            now: 0,
            horizon: 0,
            ruled: false,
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

    /// Whether two flights may exchange cells in one tick.
    pub fn allows_swaps(&self) -> bool {
        self.rules.swaps
    }

    pub(crate) fn rules(&self) -> Rules {
        self.rules
    }

    /// Makes `now` the tick being decided. Time never runs backwards.
    pub fn advance_to(&mut self, now: u32) {
        self.now = now.clamp(self.now, LAST_TICK);
    }

    /// A tick from which no booking or restriction starts or ends.
    pub(crate) fn horizon(&self) -> u32 {
        self.horizon
    }

    /// What the flight has booked.
    #[inline]
    pub fn itinerary(&self, flight: FlightId) -> Option<&Itinerary> {
        self.itineraries.get(flight.index())?.as_ref()
    }

    /// Every booking, in the order of the flights' ids.
    pub fn itineraries(&self) -> impl Iterator<Item = (FlightId, &Itinerary)> {
        let all = FlightId::all().zip(&self.itineraries);
        all.filter_map(|(flight, itinerary)| Some((flight, itinerary.as_ref()?)))
    }

    /// Books `itinerary` for the flight, in place of any that it holds.
    pub fn book(&mut self, flight: FlightId, itinerary: Itinerary) {
        // A new booking often ends as the one before did, and those stays can remain.
        let held = self
            .itineraries
            .get_mut(flight.index())
            .and_then(Option::take);
        let shared = held
            .as_ref()
            .filter(|_| !self.rules.parking)
            .map_or(FOREVER, |held| held.rejoined_by(&itinerary, &self.sectors));
        if let Some(held) = held {
            self.vacate(flight, &held, shared);
        }
        self.ruled |= !itinerary.sectors.is_empty();
        for (sector, stay) in itinerary
            .stays(&self.sectors)
            .take_while(|(_, stay)| stay.start < shared)
        {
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
            timeline.forget_before(self.now.saturating_sub(1));
        }
        self.take_slots(flight, &itinerary);
        *grown_to(&mut self.itineraries, flight.index()) = Some(itinerary);
    }

    /// Takes back the flight's booking, if it has one.
    pub fn release(&mut self, flight: FlightId) -> Option<Itinerary> {
        let itinerary = self.itineraries.get_mut(flight.index())?.take()?;
        self.vacate(flight, &itinerary, FOREVER);
        Some(itinerary)
    }

    /// Gives back the itinerary's slots, and its stays that start `before` a tick.
    fn vacate(&mut self, flight: FlightId, itinerary: &Itinerary, before: u32) {
        for (sector, stay) in itinerary
            .stays(&self.sectors)
            .take_while(|(_, stay)| stay.start < before)
        {
            let timeline = &mut self.timelines[self.places[sector.index()] as usize];
            timeline.parked.take_if(|(holder, _)| *holder == flight);
            timeline.remove(flight, stay);
        }
        self.return_slots(flight, itinerary);
    }

    /// Takes back what is still to come of the flight's booking, and forgets the flight. If it has
    /// landed that costs nothing, since the past is dropped a page at a time.
    pub fn retire(&mut self, flight: FlightId) {
        match self.itinerary(flight) {
            Some(itinerary) if itinerary.arrival() < self.now && !self.rules.parking => {
                self.itineraries[flight.index()] = None
            }
            _ => drop(self.release(flight)),
        }
    }

    #[inline]
    fn timeline(&self, sector: SectorId) -> Option<&Timeline> {
        let place = *self.places.get(sector.index())?;
        (place != 0).then(|| &self.timelines[place as usize])
    }

    /// The first run of ticks, from `from` on, in which one more flight keeps the sector within
    /// what `limit` gives for each tick. [`limit`](Self::limit) gives capacity and restrictions.
    ///
    /// If holders may give way, a long run may come in several parts.
    #[inline]
    pub fn safe_interval(
        &self,
        sector: SectorId,
        mut from: u32,
        limit: impl Fn(u32) -> Limit,
        yields: Yields<'_>,
    ) -> Option<Range<u32>> {
        let capacity = self.sectors.capacity(sector);
        let gap = |from: u32| {
            let Limit { flights, last } = limit(from);
            let flights = Some(flights.min(capacity)).filter(|&flights| flights > 0);
            let gap = flights.and_then(|flights| match self.timeline(sector) {
                Some(timeline) => timeline.near_gap(from, flights, yields),
                None => Some(from..FOREVER),
            });
            (
                gap,
                if last >= LAST_TICK {
                    FOREVER
                } else {
                    last.max(from)
                },
            )
        };
        let (mut interval, mut last) = loop {
            match gap(Some(from).filter(|&from| from <= LAST_TICK)?) {
                (Some(interval), last) if interval.start <= last => break (interval, last),
                (_, last) => from = last.saturating_add(1),
            }
        };
        while interval.end > last {
            let (next, next_last) = gap(last + 1);
            interval.end = next
                .filter(|next| next.start == last + 1)
                .map_or(last + 1, |next| next.end);
            last = next_last;
        }
        Some(interval)
    }

    /// The tick from which the sector is never full again.
    pub(crate) fn free_from(&self, sector: SectorId) -> u32 {
        self.timeline(sector).map_or(0, Timeline::free_from)
    }

    /// The flights booked in the sector at `tick`.
    #[inline]
    pub fn holders(&self, sector: SectorId, tick: u32) -> impl Iterator<Item = FlightId> {
        self.timeline(sector)
            .into_iter()
            .flat_map(move |timeline| timeline.holders(tick))
    }

    /// The flights that a move at `tick` between two cells, each with its sector, would swap with.
    pub(crate) fn oncoming(
        &self,
        from: (CellId, SectorId),
        to: (CellId, SectorId),
        tick: u32,
    ) -> impl Iterator<Item = FlightId> {
        // At another height, the other flight may count in any sector over the cell.
        let stacked = self.ruled.then(|| {
            self.sectors
                .stack(from.0)
                .filter(move |&sector| sector != from.1)
        });
        // Most often nobody is there to come, and that is told without a look at the holders.
        let before = tick.checked_sub(1).zip(self.timeline(to.1));
        let possible =
            self.ruled || before.is_some_and(|(before, timeline)| timeline.may_hold(before));
        let sectors = possible
            .then_some(from.1)
            .into_iter()
            .chain(stacked.into_iter().flatten());
        sectors
            .flat_map(move |sector| self.holders(sector, tick))
            .filter(move |&holder| {
                self.itinerary(holder).is_some_and(|other| {
                    other.at(tick) == Some(from.0) && other.before(tick) == Some(to.0)
                })
            })
    }

    /// The flights that the itinerary's move at `tick` swaps with, if that is not allowed.
    fn swapping_with(&self, itinerary: &Itinerary, tick: u32) -> impl Iterator<Item = FlightId> {
        let place = |tick| {
            itinerary
                .at(tick)
                .zip(itinerary.sector_at(&self.sectors, tick))
        };
        let step = tick
            .checked_sub(1)
            .filter(|_| !self.rules.swaps)
            .and_then(place)
            .zip(place(tick));
        let step = step.filter(|(from, to)| from.0 != to.0);
        step.into_iter()
            .flat_map(move |(from, to)| self.oncoming(from, to, tick))
    }

    /// Whether two flights in one cell are sure to count in one sector.
    pub(crate) fn sectors_follow_cells(&self) -> bool {
        !self.ruled
    }
}

fn grown_to<T: Default>(table: &mut Vec<T>, index: usize) -> &mut T {
    if table.len() <= index {
        table.resize_with(index + 1, T::default);
    }
    &mut table[index]
}
