//! Lowering the total cost of what is booked, by replanning a few flights at a time.
//!
//! This is large neighbourhood search (for path finding: Li, Chen, Harabor, Stuckey and
//! Koenig, 2021). A step releases a delayed flight and some that are in its way, books
//! them again one by one, and keeps the result if it is no dearer. The bookings are valid
//! between any two steps.

mod group;
mod roster;

use rand::SeedableRng;
use sectorflow_graph::Length;

use self::group::Groups;
use self::roster::Roster;
use crate::FlightId;
use crate::bookings::{Bookings, Itinerary};
use crate::search::Found;

/// A generator that gives the same numbers on every platform.
pub(crate) type Random = rand_xoshiro::Xoshiro256PlusPlus;

/// How flights are routed and priced. All of a flight's costs count from the same tick.
pub(crate) trait Replanner {
    /// The flights that may move, each once. All hold a booking.
    fn movable(&self) -> Vec<FlightId>;

    /// What the flight's booking costs.
    fn cost(&mut self, bookings: &Bookings, flight: FlightId) -> Length;

    /// What the flight would cost with no other traffic, or less.
    fn ideal(&mut self, flight: FlightId) -> Length;

    /// An itinerary, or its last part, that the flight would like better than the one it
    /// `held`, traffic aside. It is never booked: it only shows who is in the way.
    fn wish(
        &mut self,
        flight: FlightId,
        held: &Itinerary,
        random: &mut Random,
    ) -> Option<Itinerary>;

    /// The cheapest itinerary that fits the bookings and costs `ceiling` at most, for a
    /// flight that has just given up the one it `held`.
    fn replan(
        &mut self,
        bookings: &Bookings,
        flight: FlightId,
        held: &Itinerary,
        ceiling: Length,
    ) -> Option<Found>;
}

/// A run of improvement steps. Nothing else may change the bookings while it lasts.
#[derive(Debug)]
pub(crate) struct Improver {
    roster: Roster,
    groups: Groups,
    random: Random,
    /// The flights of the step in hand, in the order of replanning, with what they held.
    released: Vec<(FlightId, Itinerary)>,
    new_costs: Vec<Length>,
}

impl Improver {
    pub(crate) fn new(bookings: &Bookings, replanner: &mut impl Replanner, seed: u64) -> Self {
        Self {
            roster: Roster::new(bookings, replanner),
            groups: Groups::default(),
            random: Random::seed_from_u64(seed),
            released: Vec::new(),
            new_costs: Vec::new(),
        }
    }

    /// How far the total cost lies above the ideal. At zero no step can gain anything.
    pub(crate) fn delay(&self) -> Length {
        self.roster.total_delay()
    }

    /// Replans one group, and keeps the result unless it adds more than `tolerance` to the total cost.
    pub(crate) fn step(
        &mut self,
        bookings: &mut Bookings,
        replanner: &mut impl Replanner,
        tolerance: Length,
    ) {
        let group = self
            .groups
            .draw(&self.roster, bookings, replanner, &mut self.random);
        let mut spare = tolerance;
        for &flight in group {
            spare += self.roster.delay(flight);
            self.released
                .extend(bookings.release(flight).map(|held| (flight, held)));
        }

        self.new_costs.clear();
        for (flight, held) in &self.released {
            // Those still to come cost their ideal at least, so a hopeless step ends early.
            let ideal = self.roster.ideal(*flight);
            let Some(found) = replanner.replan(bookings, *flight, held, ideal + spare) else {
                return self.undo(bookings);
            };
            spare = (ideal + spare).saturating_sub(found.cost.max(ideal));
            self.new_costs.push(found.cost);
            bookings.book(*flight, found.itinerary);
        }
        for ((flight, held), &cost) in self.released.drain(..).zip(&self.new_costs) {
            self.roster.record(flight, held, cost);
        }
        self.roster.note_if_best();
    }

    fn undo(&mut self, bookings: &mut Bookings) {
        for (flight, _) in &self.released {
            bookings.release(*flight);
        }
        for (flight, held) in self.released.drain(..) {
            bookings.book(flight, held);
        }
    }

    /// Goes back to the first of the cheapest bookings of the run, so nobody has moved for nothing.
    pub(crate) fn finish(mut self, bookings: &mut Bookings) {
        self.released.extend(self.roster.take_best());
        self.undo(bookings);
    }
}
