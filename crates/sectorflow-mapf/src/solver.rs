use rand::SeedableRng;
use sectorflow_graph::{CellId, Network};

use super::budget::Usage;
use super::joint_plan::JointPlan;
use super::lacam::Lacam;
use super::problem::Problem;
use super::routing::Routing;
use super::solution::sum_of_costs;
use super::{Agent, Budget, Error, Solution, anneal, prioritised};
use sectorflow_spacetime::{FlightId, Random, ReservationTable};

/// The share of the remaining budget that dense traffic spends on further joint searches.
const RESAMPLING_SHARE: f64 = 0.1;

/// Finds paths for many agents, and improves them until its budget is spent or they reach the lower bound.
///
/// ```
/// use sectorflow_mapf::{Agent, Budget, Error, Solver, validate};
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
        let mut usage = Usage::start(self.budget);
        let mut random = Random::seed_from_u64(self.seed);
        let mut problem = Problem::new(network, agents, &usage)?;
        let lower_bound = problem.lower_bound();
        let mut lacam = Lacam::new(&problem);
        let first = lacam.solve(&mut problem, &mut usage, &mut random)?;
        let (first_sum_of_costs, time_to_first) = (first.sum_of_costs(), usage.elapsed());
        let paths = if first_sum_of_costs == lower_bound || usage.spent() >= 1.0 {
            first.into_paths()
        } else {
            let mut routing = Routing::new(problem, Random::from_rng(&mut random));
            let mut table = starting_point(first, lacam, &mut routing, &mut usage, &mut random);
            anneal::improve(&mut table, &mut routing, &mut usage, &mut random);
            booked_paths(&table)
        };
        Ok(Solution {
            paths,
            lower_bound,
            first_sum_of_costs,
            time_to_first,
            iterations: usage.iterations(),
        })
    }
}

/// The solution to improve on. Where prioritised planning succeeds it is mostly far better
/// than the `first`. Where it does not the traffic is dense, and more joint searches pay.
fn starting_point(
    mut first: JointPlan,
    mut lacam: Lacam,
    routing: &mut Routing<'_>,
    usage: &mut Usage,
    random: &mut Random,
) -> ReservationTable {
    let planned = prioritised::plan(routing, usage);
    if let Some(planned) =
        planned.filter(|planned| sum_of_costs(&booked_paths(planned)) <= first.sum_of_costs())
    {
        return planned;
    }
    let spent = usage.spent();
    lacam.resample(
        &mut routing.problem,
        &mut first,
        usage,
        spent + RESAMPLING_SHARE * (1.0 - spent),
        random,
    );
    routing.book(first.into_paths())
}

fn booked_paths(table: &ReservationTable) -> Vec<Vec<CellId>> {
    FlightId::all()
        .map_while(|flight| Some(table.itinerary(flight)?.cells().to_vec()))
        .collect()
}
