//! Lowering the total cost of what is booked, by replanning a few flights at a time.
//!
//! This is large neighbourhood search (for path finding: Li, Chen, Harabor, Stuckey and
//! Koenig, 2021). A step releases a delayed flight and some that are in its way, books
//! them again one by one, and keeps the result if it is no dearer. The bookings are valid
//! between any two steps.

mod costs;
mod neighbourhood;

use rand::SeedableRng;

use self::costs::Costs;
use self::neighbourhood::Neighbourhood;
use crate::{Cost, FlightId, Itinerary, Plan, ReservationTable};

/// A generator that gives the same numbers on every platform.
pub type Random = rand_xoshiro::Xoshiro256PlusPlus;

/// How flights are routed and priced. All of a flight's costs count from the same tick.
pub trait Replanner {
    /// The flights that may move, each once. All hold a booking.
    fn movable(&self) -> Vec<FlightId>;

    /// What the flight's booking costs.
    fn cost(&mut self, table: &ReservationTable, flight: FlightId) -> Cost;

    /// What the flight would cost with no other traffic, or less.
    fn ideal(&mut self, flight: FlightId) -> Cost;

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
        table: &ReservationTable,
        flight: FlightId,
        held: &Itinerary,
        ceiling: Cost,
    ) -> Option<Plan>;
}

/// Large neighbourhood search: a run of steps that each replan a few flights.
/// Nothing else may change the bookings while it lasts.
#[derive(Debug)]
pub struct Lns {
    costs: Costs,
    neighbourhood: Neighbourhood,
    random: Random,
    /// The flights of the step in hand, in the order of replanning, with what they held.
    released: Vec<(FlightId, Itinerary)>,
    new_costs: Vec<Cost>,
}

impl Lns {
    /// Starts a run over the flights that `replanner` may move.
    pub fn new(table: &ReservationTable, replanner: &mut impl Replanner, seed: u64) -> Self {
        Self {
            costs: Costs::new(table, replanner),
            neighbourhood: Neighbourhood::default(),
            random: Random::seed_from_u64(seed),
            released: Vec::new(),
            new_costs: Vec::new(),
        }
    }

    /// How far the total cost lies above the ideal. At zero no step can gain anything.
    pub fn delay(&self) -> Cost {
        self.costs.total_delay()
    }

    /// Replans one neighbourhood, and keeps the result unless it adds more than `tolerance` to the total cost.
    pub fn step(
        &mut self,
        table: &mut ReservationTable,
        replanner: &mut impl Replanner,
        tolerance: Cost,
    ) {
        let flights = self
            .neighbourhood
            .draw(&self.costs, table, replanner, &mut self.random);
        let mut spare = tolerance;
        for &flight in flights {
            spare += self.costs.delay(flight);
            self.released
                .extend(table.release(flight).map(|held| (flight, held)));
        }

        self.new_costs.clear();
        for (flight, held) in &self.released {
            // Those still to come cost their ideal at least, so a hopeless step ends early.
            let ideal = self.costs.ideal(*flight);
            let Some(found) = replanner.replan(table, *flight, held, ideal + spare) else {
                return self.undo(table);
            };
            spare = (ideal + spare).saturating_sub(found.cost.max(ideal));
            self.new_costs.push(found.cost);
            table.book(*flight, found.itinerary);
        }
        for ((flight, held), &cost) in self.released.drain(..).zip(&self.new_costs) {
            self.costs.record(flight, held, cost);
        }
        self.costs.note_if_best();
    }

    fn undo(&mut self, table: &mut ReservationTable) {
        for (flight, _) in &self.released {
            table.release(*flight);
        }
        for (flight, held) in self.released.drain(..) {
            table.book(flight, held);
        }
    }

    /// Goes back to the first of the cheapest bookings of the run, so nobody has moved for nothing.
    pub fn finish(mut self, table: &mut ReservationTable) {
        self.released.extend(self.costs.take_best());
        self.undo(table);
    }
}
