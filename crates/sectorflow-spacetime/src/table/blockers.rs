//! Finding who stands in the way of an itinerary that is not booked.

use super::ReservationTable;
use crate::{FOREVER, FlightId, Itinerary};

impl ReservationTable {
    /// The first tick at which a sector has no room for the itinerary, or it would swap. Meters are not heeded.
    pub fn first_blocked(&self, itinerary: &Itinerary) -> Option<u32> {
        itinerary.stays(&self.sectors).find_map(|(sector, stay)| {
            let parks = self.rules.parking && stay.end > itinerary.arrival();
            let room = self.safe_interval(sector, stay.start, self.sectors.capacity(sector), None);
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

    /// Adds to `found` the holders of each full sector and meter that the itinerary needs from
    /// now on, and those it would swap with. A flight may be listed often, its own among them.
    pub fn blockers(&self, itinerary: &Itinerary, found: &mut Vec<FlightId>) {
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
        for (meter, tick) in itinerary.meters_ahead(self.now) {
            let Some(timeline) = self.meter_timeline(meter) else {
                continue;
            };
            let room = meter.limit.flights().saturating_sub(1);
            if let Some(full) = timeline.first_above(room, meter.slot(tick)) {
                found.extend(timeline.holders(full));
            }
        }
        let parks_in = itinerary.cells.last().filter(|_| self.rules.parking);
        if let Some(timeline) = parks_in.and_then(|&goal| self.timeline(self.sectors.of(goal))) {
            found.extend(timeline.holders_after(itinerary.arrival()));
        }
    }
}
