//! Finding where a booking breaks capacity, a rate limit or the ban on swaps.

use super::Bookings;
use crate::FlightId;

/// Flights that cannot all keep their booking at one tick.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Clash {
    pub(crate) tick: u32,
    /// Everyone whose release would ease it.
    pub(crate) holders: Vec<FlightId>,
    /// Those of them for whom waiting at `tick` would ease it too.
    pub(crate) entrants: Vec<FlightId>,
}

impl Bookings {
    /// A clash that the flight's booking is part of, now or later.
    pub(crate) fn clash(&self, flight: FlightId) -> Option<Clash> {
        self.overload(flight)
            .or_else(|| self.gate_overrun(flight))
            .or_else(|| self.swap(flight))
    }

    fn overload(&self, flight: FlightId) -> Option<Clash> {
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
            Some(Clash {
                tick,
                entrants: holders.iter().copied().filter(enters).collect(),
                holders,
            })
        })
    }

    fn gate_overrun(&self, flight: FlightId) -> Option<Clash> {
        self.itinerary(flight)?
            .gates_ahead(self.now)
            .find_map(|(gate, passes)| {
                let timeline = self.gate_timeline(gate)?;
                let tick = timeline.first_above(gate.limit.flights(), gate.stay(passes))?;
                let passing = |holder| self.gate_tick(holder, gate);
                let holders: Vec<_> = timeline
                    .holders(tick)
                    .filter(|&holder| passing(holder).is_some())
                    .collect();
                let entrants = holders
                    .iter()
                    .copied()
                    .filter(|&holder| passing(holder) == Some(tick))
                    .collect();
                Some(Clash {
                    tick,
                    holders,
                    entrants,
                })
            })
    }

    fn swap(&self, flight: FlightId) -> Option<Clash> {
        let itinerary = self.itinerary(flight).filter(|_| !self.rules.swaps)?;
        itinerary.steps(self.now).find_map(|(tick, from, to)| {
            let other = self
                .oncoming(from.filter(|&from| from != to)?, to, tick)
                .next()?;
            Some(Clash {
                tick,
                holders: vec![flight, other],
                entrants: vec![flight, other],
            })
        })
    }
}
