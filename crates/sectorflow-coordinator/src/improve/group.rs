//! Choosing the flights to replan together.

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use super::roster::Roster;
use super::{Random, Replanner};
use crate::FlightId;
use crate::bookings::Bookings;

/// Each size is half as likely as the one below: large groups gain more at a time, but mostly fail.
const LARGEST: usize = 8;

#[derive(Debug, Default)]
pub(super) struct Groups {
    group: Vec<FlightId>,
    blockers: Vec<FlightId>,
}

impl Groups {
    /// A delayed flight, then some that are in its way or in theirs. Empty if none is delayed.
    pub(super) fn draw(
        &mut self,
        roster: &Roster,
        bookings: &Bookings,
        replanner: &mut impl Replanner,
        random: &mut Random,
    ) -> &[FlightId] {
        self.group.clear();
        self.group.extend(roster.any_delayed(random));
        let mut size = 2;
        while size < LARGEST && random.random_bool(0.5) {
            size += 1;
        }
        for _ in 0..size {
            let Some(&flight) = self
                .group
                .choose(random)
                .filter(|_| self.group.len() < size)
            else {
                break;
            };
            let held = bookings.itinerary(flight);
            let Some(wish) = held.and_then(|held| replanner.wish(flight, held, random)) else {
                continue;
            };
            self.blockers.clear();
            bookings.blockers(&wish, &mut self.blockers);
            self.blockers.shuffle(random);
            for &blocker in &self.blockers {
                if self.group.len() < size
                    && roster.contains(blocker)
                    && !self.group.contains(&blocker)
                {
                    self.group.push(blocker);
                }
            }
        }
        &self.group
    }
}
