//! The flights that may move, and what they cost.

use std::collections::BTreeMap;

use rand::seq::IndexedRandom;

use super::{Random, Replanner};
use crate::{Cost, FlightId, Itinerary, ReservationTable};

#[derive(Clone, Copy, Debug)]
struct Member {
    ideal: Cost,
    delay: Cost,
    /// Its place in the list of the delayed, if it is there.
    place: usize,
}

#[derive(Debug, Default)]
pub(super) struct Costs {
    /// By flight; `None` for those that stay as they are.
    members: Vec<Option<Member>>,
    delayed: Vec<FlightId>,
    total_delay: Cost,
    least_delay: Cost,
    /// What the flights that have moved since held when the delay was least.
    best: BTreeMap<FlightId, Itinerary>,
}

impl Costs {
    pub(super) fn new(table: &ReservationTable, replanner: &mut impl Replanner) -> Self {
        let flights = replanner.movable();
        let bound = flights.iter().max().map_or(0, |last| last.index() + 1);
        let mut costs = Self {
            members: vec![None; bound],
            ..Self::default()
        };
        for flight in flights {
            let ideal = replanner.ideal(flight);
            costs.members[flight.index()] = Some(Member {
                ideal,
                delay: Cost::ZERO,
                place: 0,
            });
            costs.set_cost(flight, replanner.cost(table, flight));
        }
        costs.least_delay = costs.total_delay;
        costs
    }

    fn member(&self, flight: FlightId) -> Option<Member> {
        *self.members.get(flight.index())?
    }

    pub(super) fn contains(&self, flight: FlightId) -> bool {
        self.member(flight).is_some()
    }

    pub(super) fn ideal(&self, flight: FlightId) -> Cost {
        self.member(flight)
            .map_or(Cost::ZERO, |member| member.ideal)
    }

    pub(super) fn delay(&self, flight: FlightId) -> Cost {
        self.member(flight)
            .map_or(Cost::ZERO, |member| member.delay)
    }

    pub(super) fn total_delay(&self) -> Cost {
        self.total_delay
    }

    /// Any flight that costs more than its ideal.
    pub(super) fn any_delayed(&self, random: &mut Random) -> Option<FlightId> {
        self.delayed.choose(random).copied()
    }

    /// Notes that the flight has given up what it `held` for an itinerary of this `cost`.
    pub(super) fn record(&mut self, flight: FlightId, held: Itinerary, cost: Cost) {
        self.best.entry(flight).or_insert(held);
        self.set_cost(flight, cost);
    }

    fn set_cost(&mut self, flight: FlightId, cost: Cost) {
        let Some(mut member) = self.member(flight) else {
            return;
        };
        let delay = cost.saturating_sub(member.ideal);
        match (member.delay > Cost::ZERO, delay > Cost::ZERO) {
            (false, true) => {
                member.place = self.delayed.len();
                self.delayed.push(flight);
            }
            (true, false) => {
                self.delayed.swap_remove(member.place);
                let moved = self.delayed.get(member.place);
                if let Some(moved) = moved.and_then(|moved| self.members[moved.index()].as_mut()) {
                    moved.place = member.place;
                }
            }
            _ => {}
        }
        self.total_delay = self.total_delay.saturating_sub(member.delay) + delay;
        self.members[flight.index()] = Some(Member { delay, ..member });
    }

    pub(super) fn note_if_best(&mut self) {
        if self.total_delay < self.least_delay {
            self.least_delay = self.total_delay;
            self.best.clear();
        }
    }

    /// The itineraries that lead back to the least delay.
    pub(super) fn take_best(&mut self) -> impl Iterator<Item = (FlightId, Itinerary)> {
        std::mem::take(&mut self.best).into_iter()
    }
}
