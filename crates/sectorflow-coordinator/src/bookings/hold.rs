//! Making an airborne flight wait a tick, and keeping every other booking valid.
//!
//! This cannot fail. If every flight waited one tick, the plan would be as valid
//! as before, since flights would pass through each cell in the same order. So
//! wherever the wait causes a clash, some flight that has not yet waited is moving
//! in, and it can wait too. No flight waits twice, so the ripple ends.

use std::collections::BTreeMap;

use super::Bookings;
use crate::{FlightId, Rank};

/// Who was affected by a hold.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Ripple {
    /// Airborne flights that now arrive a tick later, the held one among them.
    pub(crate) delayed: Vec<FlightId>,
    /// Flights on the ground that lost their booking.
    pub(crate) released: Vec<FlightId>,
}

impl Bookings {
    /// Keeps an airborne flight in its cell at the tick being decided. Where there
    /// is a choice, the cost falls on the ground first and then on the lowest rank.
    pub(crate) fn hold(&mut self, flight: FlightId, rank: impl Fn(FlightId) -> Rank) -> Ripple {
        let mut waits = BTreeMap::new();
        let mut released = Vec::new();
        let mut unchecked = vec![flight];
        self.move_wait(flight, self.now, &mut waits);
        while let Some(&checked) = unchecked.last() {
            let Some(clash) = self.clash(checked) else {
                unchecked.pop();
                continue;
            };
            let grounded = |&holder: &FlightId| {
                self.itinerary(holder)
                    .is_some_and(|it| it.start >= self.now)
            };
            let yet_to_wait =
                |entrant: &FlightId| waits.get(entrant).is_none_or(|&tick| tick > clash.tick);
            if let Some(victim) = clash
                .holders
                .into_iter()
                .filter(grounded)
                .max_by_key(|&id| rank(id))
            {
                self.release(victim);
                released.push(victim);
            } else {
                let victim = clash
                    .entrants
                    .into_iter()
                    .filter(yet_to_wait)
                    .max_by_key(|&id| rank(id));
                let victim = victim.expect("the bookings were valid before the hold");
                self.move_wait(victim, clash.tick, &mut waits);
                unchecked.push(victim);
            }
        }
        Ripple {
            delayed: waits.into_keys().collect(),
            released,
        }
    }

    /// Puts the flight's one wait at `tick`, taking back a later one.
    fn move_wait(&mut self, flight: FlightId, tick: u32, waits: &mut BTreeMap<FlightId, u32>) {
        let Some(mut itinerary) = self.release(flight) else {
            return;
        };
        if let Some(later) = waits.insert(flight, tick) {
            itinerary.cells.remove((later - itinerary.start) as usize);
        }
        let place = (tick - itinerary.start) as usize;
        itinerary.cells.insert(place, itinerary.cells[place - 1]);
        self.book(flight, itinerary);
    }
}
