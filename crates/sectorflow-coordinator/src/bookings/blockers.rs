//! Finding who stands in the way of an itinerary that is not booked.

use super::{Bookings, FOREVER, Itinerary};
use crate::FlightId;

impl Bookings {
    /// The first tick at which a sector has no room for the itinerary, or it would swap. Gates are not heeded.
    pub(crate) fn first_blocked(&self, itinerary: &Itinerary) -> Option<u32> {
        itinerary.stays(&self.sectors).find_map(|(sector, stay)| {
            let parks = self.rules.parking && stay.end > itinerary.arrival();
            let room = self.window(sector, stay.start, self.sectors.capacity(sector), None);
            let room_ends = room
                .filter(|room| room.start == stay.start)
                .map_or(stay.start, |room| room.end);
            let swap = (stay.start..stay.end.min(room_ends)).find(|&tick| {
                let step = itinerary.before(tick).zip(itinerary.at(tick));
                step.is_some_and(|(from, to)| {
                    !self.rules.swaps
                        && from != to
                        && self.oncoming(from, to, tick).next().is_some()
                })
            });
            swap.or((room_ends < if parks { FOREVER } else { stay.end }).then_some(room_ends))
        })
    }

    /// Adds to `found` the holders of each full sector and gate that the itinerary needs from
    /// now on, and those it would swap with. A flight may be listed often, its own among them.
    pub(crate) fn blockers(&self, itinerary: &Itinerary, found: &mut Vec<FlightId>) {
        for (tick, from, to) in itinerary.steps(self.now) {
            let sector = self.sectors.of(to);
            let before = found.len();
            found.extend(self.holders(sector, tick));
            if found.len() - before < self.sectors.capacity(sector) as usize {
                found.truncate(before);
            }
            if let Some(from) = from.filter(|&from| from != to && !self.rules.swaps) {
                found.extend(self.oncoming(from, to, tick));
            }
        }
        for (gate, tick) in itinerary.gates_ahead(self.now) {
            let Some(timeline) = self.gate_timeline(gate) else {
                continue;
            };
            let room = gate.limit.flights().saturating_sub(1);
            if let Some(full) = timeline.first_above(room, gate.stay(tick)) {
                found.extend(timeline.holders(full));
            }
        }
        let parks_in = itinerary.cells.last().filter(|_| self.rules.parking);
        if let Some(timeline) = parks_in.and_then(|&goal| self.timeline(self.sectors.of(goal))) {
            found.extend(timeline.holders_after(itinerary.arrival()));
        }
    }
}
