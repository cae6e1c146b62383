//! Finding who stands in the way of an itinerary that is not booked.

use super::ReservationTable;
use crate::{FOREVER, FlightId, Itinerary};

impl ReservationTable {
    /// The first tick at which a sector has no room for the itinerary, or it would swap. Meters are not heeded.
    pub fn first_blocked(&self, itinerary: &Itinerary) -> Option<u32> {
        itinerary.stays(&self.sectors).find_map(|(sector, stay)| {
            let parks = self.rules.parking && stay.end > itinerary.arrival();
            let room =
                self.safe_interval(sector, stay.start, |tick| self.limit(sector, tick), None);
            let room_ends = room
                .filter(|room| room.start == stay.start)
                .map_or(stay.start, |room| room.end);
            let swap = (stay.start..stay.end.min(room_ends))
                .find(|&tick| self.swapping_with(itinerary, tick).next().is_some());
            swap.or((room_ends < if parks { FOREVER } else { stay.end }).then_some(room_ends))
        })
    }

    /// Adds to `found` the holders of each full sector and meter that the itinerary needs from
    /// now on, and those it would swap with. A flight may be listed often, its own among them.
    pub fn blockers(&self, itinerary: &Itinerary, found: &mut Vec<FlightId>) {
        for (sector, stay) in itinerary.stays(&self.sectors) {
            for tick in stay.start.max(self.now)..stay.end {
                let before = found.len();
                found.extend(self.holders(sector, tick));
                if found.len() - before < self.limit(sector, tick).flights as usize {
                    found.truncate(before);
                }
                found.extend(self.swapping_with(itinerary, tick));
            }
        }
        for (meter, tick) in self.passages(itinerary) {
            let Some(timeline) = self.meters.get(&meter.id) else {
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
