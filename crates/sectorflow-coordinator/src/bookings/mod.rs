//! Which flight holds which sector at which tick.

mod blockers;
mod clash;
mod hold;
mod itinerary;
#[cfg(test)]
mod tests;
mod timeline;

use std::ops::Range;

use sectorflow_graph::{CellId, SectorId, Sectors};

pub(crate) use self::itinerary::{Gate, Gates, Itinerary};
use self::timeline::Timeline;
use crate::FlightId;

/// The end of a run of ticks that has none.
pub(crate) const FOREVER: u32 = u32::MAX;

/// Which holders a query may disregard, because they would give way.
pub(crate) type Yields<'a> = Option<&'a dyn Fn(FlightId) -> bool>;

/// What flights may do, besides keeping to capacity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rules {
    /// Two flights may exchange cells in one tick.
    pub(crate) swaps: bool,
    /// A flight stays at its goal for good, and fills that sector, instead of vanishing.
    pub(crate) parking: bool,
}

/// Every booked itinerary, indexed by sector and tick.
///
/// Booking never refuses: callers search for room first, or settle clashes afterwards.
#[derive(Clone, Debug)]
pub(crate) struct Bookings {
    sectors: Sectors,
    rules: Rules,
    /// Each sector's place in `timelines`, or 0 while it has never been booked.
    places: Vec<u32>,
    timelines: Vec<Timeline>,
    gates: Vec<Option<Timeline>>,
    itineraries: Vec<Option<Itinerary>>,
    /// The tick being decided. Gates passed before it stay spent.
    now: u32,
    horizon: u32,
}

impl Bookings {
    pub(crate) fn new(sectors: Sectors, rules: Rules) -> Self {
        Self {
            places: vec![0; sectors.id_bound()],
            timelines: vec![Timeline::new(0)],
            sectors,
            rules,
            gates: Vec::new(),
            itineraries: Vec::new(),
            now: 0,
            horizon: 0,
        }
    }

    pub(crate) fn sectors(&self) -> &Sectors {
        &self.sectors
    }

    pub(crate) fn rules(&self) -> Rules {
        self.rules
    }

    pub(crate) fn advance_to(&mut self, now: u32) {
        self.now = now;
    }

    /// A tick from which no booking starts or ends.
    pub(crate) fn horizon(&self) -> u32 {
        self.horizon
    }

    #[inline]
    pub(crate) fn itinerary(&self, flight: FlightId) -> Option<&Itinerary> {
        self.itineraries.get(flight.index())?.as_ref()
    }

    /// Books `itinerary` for a flight that holds none.
    pub(crate) fn book(&mut self, flight: FlightId, itinerary: Itinerary) {
        debug_assert!(self.itinerary(flight).is_none(), "{flight} is booked twice");
        for (sector, stay) in itinerary.stays(&self.sectors) {
            let place = &mut self.places[sector.index()];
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
        for (gate, tick) in itinerary.gates_ahead(self.now) {
            let timeline = grown_to(&mut self.gates, gate.id.0 as usize);
            timeline
                .get_or_insert_with(|| Timeline::new(gate.limit.flights()))
                .add(flight, gate.stay(tick));
            self.horizon = self.horizon.max(gate.stay(tick).end);
        }
        *grown_to(&mut self.itineraries, flight.index()) = Some(itinerary);
    }

    /// Takes back the flight's booking, if it has one.
    pub(crate) fn release(&mut self, flight: FlightId) -> Option<Itinerary> {
        let itinerary = self.itineraries.get_mut(flight.index())?.take()?;
        for (sector, stay) in itinerary.stays(&self.sectors) {
            let timeline = &mut self.timelines[self.places[sector.index()] as usize];
            timeline.parked.take_if(|(holder, _)| *holder == flight);
            timeline.remove(flight, stay);
        }
        for (gate, tick) in itinerary.gates_ahead(self.now) {
            if let Some(timeline) = &mut self.gates[gate.id.0 as usize] {
                timeline.remove(flight, gate.stay(tick));
            }
        }
        Some(itinerary)
    }

    #[inline]
    fn timeline(&self, sector: SectorId) -> Option<&Timeline> {
        let place = self.places[sector.index()];
        (place != 0).then(|| &self.timelines[place as usize])
    }

    fn gate_timeline(&self, gate: Gate) -> Option<&Timeline> {
        self.gates.get(gate.id.0 as usize)?.as_ref()
    }

    /// The first run of ticks, from `from` on, in which one more flight keeps the sector within `limit`.
    /// If holders may give way, a long run may come in several parts.
    #[inline]
    pub(crate) fn window(
        &self,
        sector: SectorId,
        from: u32,
        limit: u32,
        yields: Yields<'_>,
    ) -> Option<Range<u32>> {
        if limit == 0 {
            return None;
        }
        self.timeline(sector)
            .map_or(Some(from..FOREVER), |timeline| {
                timeline.near_window(from, limit, yields)
            })
    }

    /// The tick from which the sector is never full again.
    pub(crate) fn free_from(&self, sector: SectorId) -> u32 {
        self.timeline(sector).map_or(0, Timeline::free_from)
    }

    /// The first tick, from `from` on, at which one more flight may pass the gate.
    pub(crate) fn gate_opens(&self, gate: Gate, mut from: u32, yields: Yields<'_>) -> Option<u32> {
        let limit = Some(gate.limit.flights()).filter(|&flights| flights > 0)?;
        let Some(timeline) = self.gate_timeline(gate) else {
            return Some(from);
        };
        let can_yield = |holder| {
            yields.is_some_and(|yields| yields(holder)) && self.gate_tick(holder, gate).is_some()
        };
        loop {
            let window = timeline.window(from, limit, yields.and(Some(&can_yield)))?;
            if gate.stay(window.start).end <= window.end {
                return Some(window.start);
            }
            from = window.end;
        }
    }

    /// When the flight is booked to pass the gate, unless it already has.
    fn gate_tick(&self, flight: FlightId, gate: Gate) -> Option<u32> {
        self.itinerary(flight)?
            .gates_ahead(self.now)
            .find(|&(ahead, _)| ahead == gate)
            .map(|(_, tick)| tick)
    }

    /// The flights booked in the sector at `tick`.
    #[inline]
    pub(crate) fn holders(&self, sector: SectorId, tick: u32) -> impl Iterator<Item = FlightId> {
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

fn grown_to<T>(table: &mut Vec<Option<T>>, index: usize) -> &mut Option<T> {
    if table.len() <= index {
        table.resize_with(index + 1, || None);
    }
    &mut table[index]
}
