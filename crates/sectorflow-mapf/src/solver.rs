use rand::SeedableRng;
use sectorflow_graph::{CellId, Network};

use super::budget::Usage;
use super::joint_plan::JointPlan;
use super::lacam::{Lacam, Limit};
use super::problem::Problem;
use super::routing::Routing;
use super::solution::sum_of_costs;
use super::{Agent, Budget, Error, Solution, anneal, prioritised, sequential};
use sectorflow_spacetime::{FlightId, Itinerary, Random, ReservationTable};

/// The share of the remaining budget that dense traffic spends on further joint searches.
const RESAMPLING_SHARE: f64 = 0.1;

/// The share of the remaining budget in which a joint search may still beat a rule-based solution.
const RETRY_SHARE: f64 = 0.5;

/// The cells that LaCAM may always look at before the rule-based planner is tried: about 0.1 s.
const LEAST_JOINT_WORK: u64 = 4_000_000;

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
        let first = first_solution(&mut problem, &mut lacam, &mut usage, &mut random)?;
        let (first_sum_of_costs, time_to_first) = (first.sum_of_costs(), usage.elapsed());
        let paths = if first_sum_of_costs == lower_bound || usage.spent() >= 1.0 {
            first.into_paths()
        } else {
            let mut routing = Routing::new(problem, Random::from_rng(&mut random));
            match starting_point(first, lacam, &mut routing, &mut usage, &mut random) {
                Start::Booked(mut table) => {
                    anneal::improve(&mut table, &mut routing, &mut usage, &mut random);
                    booked_paths(&table)
                }
                Start::OutOfTime(paths) => paths,
            }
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

/// A first solution, in the form of the method that found it.
enum First {
    Joint(JointPlan),
    Sequential(Vec<Vec<CellId>>),
}

impl First {
    fn sum_of_costs(&self) -> u64 {
        match self {
            Self::Joint(plan) => plan.sum_of_costs(),
            Self::Sequential(paths) => sum_of_costs(paths),
        }
    }

    fn into_paths(self) -> Vec<Vec<CellId>> {
        match self {
            Self::Joint(plan) => plan.into_paths(),
            Self::Sequential(paths) => paths,
        }
    }
}

/// LaCAM, or the rule-based planner where that takes too long, or LaCAM again where that fails too.
fn first_solution(
    problem: &mut Problem<'_>,
    lacam: &mut Lacam,
    usage: &mut Usage,
    random: &mut Random,
) -> Result<First, Error> {
    // LaCAM gets as much work as the other would take, so either way at most half is wasted.
    let work = sequential::expected_work(problem).max(LEAST_JOINT_WORK);
    match lacam.solve(problem, usage, Limit { work, spent: 1.0 }, random) {
        Err(Error::BudgetSpent) if usage.spent() < 1.0 => {}
        outcome => return outcome.map(First::Joint),
    }
    match sequential::plan(problem, usage) {
        Some(paths) => Ok(First::Sequential(paths)),
        None => lacam
            .solve(problem, usage, Limit::WHOLE_BUDGET, random)
            .map(First::Joint),
    }
}

enum Start {
    Booked(Box<ReservationTable>),
    OutOfTime(Vec<Vec<CellId>>),
}

/// The solution to improve on. Where prioritised planning succeeds it is mostly far better
/// than the `first`. Where it does not the traffic is dense, and more joint searches pay.
fn starting_point(
    mut first: First,
    mut lacam: Lacam,
    routing: &mut Routing<'_>,
    usage: &mut Usage,
    random: &mut Random,
) -> Start {
    let planned = prioritised::plan(routing, usage);
    if let Some(planned) =
        planned.filter(|planned| sum_of_costs(&booked_paths(planned)) <= first.sum_of_costs())
    {
        return Start::Booked(planned.into());
    }
    let problem = &mut routing.problem;
    let retry = Limit {
        spent: usage.after(RETRY_SHARE),
        ..Limit::WHOLE_BUDGET
    };
    if let First::Sequential(paths) = &first
        && let Ok(plan) = lacam.solve(problem, usage, retry, random)
        && plan.sum_of_costs() < sum_of_costs(paths)
    {
        first = First::Joint(plan);
    }
    if let First::Joint(plan) = &mut first {
        lacam.resample(problem, plan, usage, usage.after(RESAMPLING_SHARE), random);
    }
    book(first.into_paths(), routing, usage)
}

/// Books the paths under the clock, since those of a jammed maze take seconds.
fn book(paths: Vec<Vec<CellId>>, routing: &Routing<'_>, usage: &Usage) -> Start {
    let mut table = routing.empty_table();
    for (flight, path) in FlightId::all().zip(&paths) {
        match Itinerary::new(0, path.clone()) {
            Ok(itinerary) if usage.spent() < 1.0 => table.book(flight, itinerary),
            _ => return Start::OutOfTime(paths),
        };
    }
    Start::Booked(table.into())
}

fn booked_paths(table: &ReservationTable) -> Vec<Vec<CellId>> {
    FlightId::all()
        .map_while(|flight| Some(table.itinerary(flight)?.cells().to_vec()))
        .collect()
}
