//! The flights that may move, and what they cost.

use std::collections::BTreeMap;

use rand::seq::IndexedRandom;
use sectorflow_graph::Length;

use super::{Random, Replanner};
use crate::FlightId;
use crate::bookings::{Bookings, Itinerary};

#[derive(Clone, Copy, Debug)]
struct Member {
    ideal: Length,
    delay: Length,
    /// Its place in the list of the delayed, if it is there.
    place: usize,
}

#[derive(Debug, Default)]
pub(super) struct Roster {
    /// By flight; `None` for those that stay as they are.
    members: Vec<Option<Member>>,
    delayed: Vec<FlightId>,
    total_delay: Length,
    least_delay: Length,
    /// What the flights that have moved since held when the delay was least.
    best: BTreeMap<FlightId, Itinerary>,
}

impl Roster {
    pub(super) fn new(bookings: &Bookings, replanner: &mut impl Replanner) -> Self {
        let flights = replanner.movable();
        let bound = flights.iter().max().map_or(0, |last| last.index() + 1);
        let mut roster = Self {
            members: vec![None; bound],
            ..Self::default()
        };
        for flight in flights {
            let ideal = replanner.ideal(flight);
            roster.members[flight.index()] = Some(Member {
                ideal,
                delay: Length::ZERO,
                place: 0,
            });
            roster.set_cost(flight, replanner.cost(bookings, flight));
        }
        roster.least_delay = roster.total_delay;
        roster
    }

    fn member(&self, flight: FlightId) -> Option<Member> {
        *self.members.get(flight.index())?
    }

    pub(super) fn contains(&self, flight: FlightId) -> bool {
        self.member(flight).is_some()
    }

    pub(super) fn ideal(&self, flight: FlightId) -> Length {
        self.member(flight)
            .map_or(Length::ZERO, |member| member.ideal)
    }

    pub(super) fn delay(&self, flight: FlightId) -> Length {
        self.member(flight)
            .map_or(Length::ZERO, |member| member.delay)
    }

    pub(super) fn total_delay(&self) -> Length {
        self.total_delay
    }

    /// Any flight that costs more than its ideal.
    pub(super) fn any_delayed(&self, random: &mut Random) -> Option<FlightId> {
        self.delayed.choose(random).copied()
    }

    /// Notes that the flight has given up what it `held` for an itinerary of this `cost`.
    pub(super) fn record(&mut self, flight: FlightId, held: Itinerary, cost: Length) {
        self.best.entry(flight).or_insert(held);
        self.set_cost(flight, cost);
    }

    fn set_cost(&mut self, flight: FlightId, cost: Length) {
        let Some(mut member) = self.member(flight) else {
            return;
        };
        let delay = cost.saturating_sub(member.ideal);
        match (member.delay > Length::ZERO, delay > Length::ZERO) {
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
