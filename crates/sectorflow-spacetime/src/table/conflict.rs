//! Finding where a booking breaks capacity, a rate limit or the ban on swaps.

use super::ReservationTable;
use crate::FlightId;

/// Flights that cannot all keep their booking at one tick.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict {
    pub(crate) tick: u32,
    pub(crate) holders: Vec<FlightId>,
    /// The holders for whom waiting at `tick` would ease it too.
    pub(crate) entrants: Vec<FlightId>,
}

impl Conflict {
    /// The tick at which it arises.
    pub fn tick(&self) -> u32 {
        self.tick
    }

    /// Every flight whose release would ease it.
    pub fn holders(&self) -> &[FlightId] {
        &self.holders
    }
}

impl ReservationTable {
    /// A conflict that the flight's booking is part of, now or later.
    pub fn conflict(&self, flight: FlightId) -> Option<Conflict> {
        self.overload(flight)
            .or_else(|| self.meter_overrun(flight))
            .or_else(|| self.swap(flight))
    }

    fn overload(&self, flight: FlightId) -> Option<Conflict> {
        let mut stays = self
            .itinerary(flight)?
            .stays(&self.sectors)
            .filter(|(_, stay)| stay.end > self.now);
        stays.find_map(|(sector, stay)| {
            let ahead = stay.start.max(self.now)..stay.end;
            let tick = self
                .timeline(sector)?
                .first_above(self.sectors.capacity(sector), ahead)?;
            let holders: Vec<_> = self.holders(sector, tick).collect();
            let enters = |&holder: &FlightId| {
                let before = self
                    .itinerary(holder)
                    .and_then(|itinerary| itinerary.before(tick));
                before.is_none_or(|cell| self.sectors.of(cell) != sector)
            };
            Some(Conflict {
                tick,
                entrants: holders.iter().copied().filter(enters).collect(),
                holders,
            })
        })
    }

    fn meter_overrun(&self, flight: FlightId) -> Option<Conflict> {
        self.itinerary(flight)?
            .meters_ahead(self.now)
            .find_map(|(meter, passes)| {
                let timeline = self.meter_timeline(meter)?;
                let tick = timeline.first_above(meter.limit.flights(), meter.slot(passes))?;
                let passing = |holder| self.meter_tick(holder, meter);
                let holders: Vec<_> = timeline
                    .holders(tick)
                    .filter(|&holder| passing(holder).is_some())
                    .collect();
                let entrants = holders
                    .iter()
                    .copied()
                    .filter(|&holder| passing(holder) == Some(tick))
                    .collect();
                Some(Conflict {
                    tick,
                    holders,
                    entrants,
                })
            })
    }

    fn swap(&self, flight: FlightId) -> Option<Conflict> {
        let itinerary = self.itinerary(flight).filter(|_| !self.rules.swaps)?;
        itinerary.steps(self.now).find_map(|(tick, from, to)| {
            let other = self
                .oncoming(from.filter(|&from| from != to)?, to, tick)
                .next()?;
            Some(Conflict {
                tick,
                holders: vec![flight, other],
                entrants: vec![flight, other],
            })
        })
    }
}
