//! Making an airborne flight wait a tick, and keeping every other booking valid.
//!
//! This cannot fail. If every flight waited one tick, the plan would be as valid
//! as before, since flights would pass through each cell in the same order. So
//! wherever the wait causes a conflict, some flight that has not yet waited is moving
//! in, and it can wait too. No flight waits twice, so the ripple ends.
//!
//! That covers nominal capacity, airport limits and swaps, which are the same at every tick.
//! A restriction is not, so a shifted entry may fall into one. The ripple leaves that alone:
//! a restriction binds only an entry, and an entry can always be put off by another hold.

use std::collections::BTreeMap;

use super::ReservationTable;
use crate::{FlightId, Itinerary};

/// Who was affected by a hold.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Ripple {
    delayed: Vec<FlightId>,
    released: Vec<FlightId>,
}

impl Ripple {
    /// The flights in the air that now arrive later, the held one among them.
    pub fn delayed(&self) -> &[FlightId] {
        &self.delayed
    }

    /// The flights on the ground that lost their booking.
    pub fn released(&self) -> &[FlightId] {
        &self.released
    }
}

impl ReservationTable {
    /// Keeps an airborne flight in its cell at the tick being decided. Where there
    /// is a choice, the cost falls on the ground first and then on the lowest rank.
    ///
    /// A flight that is not in the air is left as it is. A conflict that was there before may remain.
    pub fn hold<R: Ord>(&mut self, flight: FlightId, rank: impl Fn(FlightId) -> R) -> Ripple {
        let aloft = |booked: &Itinerary| booked.start < self.now && self.now <= booked.arrival();
        if !self.itinerary(flight).is_some_and(aloft) {
            return Ripple::default();
        }
        let mut waits = BTreeMap::new();
        let mut released = Vec::new();
        let mut unchecked = vec![flight];
        self.move_wait(flight, self.now, &mut waits);
        while let Some(&checked) = unchecked.last() {
            let Some(conflict) = self.conflict(checked) else {
                unchecked.pop();
                continue;
            };
            let grounded = |&holder: &FlightId| {
                self.itinerary(holder)
                    .is_some_and(|it| it.start >= self.now)
            };
            let yet_to_wait =
                |entrant: &FlightId| waits.get(entrant).is_none_or(|&tick| tick > conflict.tick);
            if let Some(victim) = conflict
                .holders
                .into_iter()
                .filter(grounded)
                .max_by_key(|&id| rank(id))
            {
                self.release(victim);
                released.push(victim);
            } else {
                let victim = conflict
                    .entrants
                    .into_iter()
                    .filter(yet_to_wait)
                    .max_by_key(|&id| rank(id));
                let Some(victim) = victim else {
                    unchecked.pop();
                    continue;
                };
                self.move_wait(victim, conflict.tick, &mut waits);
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
            itinerary.remove_hold(later);
        }
        itinerary.insert_hold(tick);
        self.book(flight, itinerary);
    }
}
