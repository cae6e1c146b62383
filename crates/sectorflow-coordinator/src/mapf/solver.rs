use rand::{RngExt, SeedableRng};
use sectorflow_graph::{CellId, Length, Network};

use super::budget::Meter;
use super::lacam::Lacam;
use super::problem::Problem;
use super::routing::{Routing, itinerary};
use super::solution::sum_of_costs;
use super::{Agent, Budget, Error, Solution, prioritised};
use crate::FlightId;
use crate::bookings::Bookings;
use crate::improve::{Improver, Random};

/// Finds paths for many agents, and improves them until its budget is spent or they reach the lower bound.
///
/// ```
/// use sectorflow_coordinator::mapf::{Agent, Budget, Error, Solver, validate};
/// use sectorflow_graph::{Grid, Network};
///
/// let grid = Grid::square(2, 2).neighbors(4).build()?;
/// let (left, right) = (grid.cell([0, 0])?, grid.cell([1, 0])?);
/// let network = Network::new(grid)?;
/// let solver = Solver::new().budget(Budget::Iterations(100));
///
/// // They may not swap, so one goes round.
/// let agents = [Agent::new(left, right), Agent::new(right, left)];
/// let solution = solver.solve(&network, &agents)?;
/// assert_eq!(solution.sum_of_costs(), 4);
/// assert_eq!(validate(&network, &agents, solution.paths())?, 4);
///
/// let rivals = [Agent::new(left, right), Agent::new(right, right)];
/// assert!(matches!(solver.solve(&network, &rivals), Err(Error::SharedGoal { .. })));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Solver {
    budget: Budget,
    seed: u64,
}

impl Solver {
    /// A solver with 10 seconds and seed 0.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets how long it may search.
    #[must_use]
    pub fn budget(mut self, budget: Budget) -> Self {
        self.budget = budget;
        self
    }

    /// Sets the seed of its random choices.
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Finds paths on a network whose ways are all two-way and of length 1.
    ///
    /// # Errors
    /// If the network or an agent is unsuitable, if there is no solution, or if none
    /// was found within the budget. [`Error`] tells these apart.
    pub fn solve(&self, network: &Network, agents: &[Agent]) -> Result<Solution, Error> {
        let mut meter = Meter::start(self.budget);
        let mut random = Random::seed_from_u64(self.seed);
        let mut problem = Problem::new(network, agents, &meter)?;
        let mut lacam = Lacam::new(&problem);
        let paths = lacam.solve(&mut problem, &mut meter, &mut random)?;
        let mut solution = Solution {
            lower_bound: problem.lower_bound(),
            first_sum_of_costs: sum_of_costs(&paths),
            time_to_first: meter.elapsed(),
            iterations: 0,
            paths,
        };
        if solution.sum_of_costs() > solution.lower_bound {
            let mut routing = Routing::new(problem);
            let planned = prioritised::plan(&mut routing, &mut meter, &mut random);
            let mut bookings = planned
                .filter(|bookings| sum_of_costs(&booked_paths(bookings)) <= solution.sum_of_costs())
                .unwrap_or_else(|| {
                    let mut bookings = routing.no_bookings();
                    for (flight, path) in (0..).map(FlightId).zip(solution.paths.drain(..)) {
                        bookings.book(flight, itinerary(0, path));
                    }
                    bookings
                });
            let mut improver = Improver::new(&bookings, &mut routing, random.random());
            while improver.delay() > Length::ZERO && meter.iterate().is_ok() {
                improver.step(&mut bookings, &mut routing, Length::ZERO);
            }
            improver.finish(&mut bookings);
            solution.paths = booked_paths(&bookings);
        }
        solution.iterations = meter.iterations();
        Ok(solution)
    }
}

fn booked_paths(bookings: &Bookings) -> Vec<Vec<CellId>> {
    (0..)
        .map_while(|flight| Some(bookings.itinerary(FlightId(flight))?.cells.clone()))
        .collect()
}
