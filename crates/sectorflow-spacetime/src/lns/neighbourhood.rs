//! Choosing the flights to replan together.

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use super::costs::Costs;
use super::{Random, Replanner};
use crate::{FlightId, ReservationTable};

/// Each size is half as likely as the one below: large neighbourhoods gain more at a time, but mostly fail.
const LARGEST: usize = 8;

#[derive(Debug, Default)]
pub(super) struct Neighbourhood {
    flights: Vec<FlightId>,
    blockers: Vec<FlightId>,
}

impl Neighbourhood {
    /// A delayed flight, then some that are in its way or in theirs. Empty if none is delayed.
    pub(super) fn draw(
        &mut self,
        costs: &Costs,
        table: &ReservationTable,
        replanner: &mut impl Replanner,
        random: &mut Random,
    ) -> &[FlightId] {
        self.flights.clear();
        self.flights.extend(costs.any_delayed(random));
        let mut size = 2;
        while size < LARGEST && random.random_bool(0.5) {
            size += 1;
        }
        for _ in 0..size {
            let Some(&flight) = self
                .flights
                .choose(random)
                .filter(|_| self.flights.len() < size)
            else {
                break;
            };
            let held = table.itinerary(flight);
            let Some(wish) = held.and_then(|held| replanner.wish(flight, held, random)) else {
                continue;
            };
            self.blockers.clear();
            table.blockers(&wish, &mut self.blockers);
            self.blockers.shuffle(random);
            for &blocker in &self.blockers {
                if self.flights.len() < size
                    && costs.contains(blocker)
                    && !self.flights.contains(&blocker)
                {
                    self.flights.push(blocker);
                }
            }
        }
        &self.flights
    }
}
