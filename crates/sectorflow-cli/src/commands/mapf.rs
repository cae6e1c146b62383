use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;

use sectorflow::formats::Text;
use sectorflow::formats::movingai::{Map, Pair};
use sectorflow::mapf::{self, Agent, Budget, Solution, Solver};
use sectorflow::{Grid, Network};

use crate::failure::Failure;
use crate::output::Targets;
use crate::terminal;

/// Solve a Moving AI multi-agent scenario
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  sectorflow mapf den520d.map den520d-random-1.scen --agents 500
  sectorflow mapf den520d.map den520d-random-1.scen --agents 50 --iterations 5000 --json paths.json")]
pub(crate) struct Args {
    /// A Moving AI map
    map: PathBuf,
    /// A Moving AI scenario for that map
    #[arg(value_name = "SCEN")]
    scenario: PathBuf,
    /// How many of the scenario's pairs to take, from the top
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    agents: u32,
    /// How long to search, unless it reaches the lower bound first
    #[arg(long, value_name = "S", default_value = "10", value_parser = seconds, allow_negative_numbers = true)]
    seconds: Duration,
    /// Search for this many iterations instead, for a result that repeats exactly
    #[arg(long, value_name = "N", conflicts_with = "seconds", value_parser = clap::value_parser!(u64).range(1..))]
    iterations: Option<u64>,
    /// The seed of the search's random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Save the paths and their sum of costs as JSON
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
}

impl Args {
    pub(crate) fn execute(self) -> Result<(), Failure> {
        let mut targets = Targets::default();
        let json = targets.open(self.json.as_deref())?;
        targets.spare(&[&self.map, &self.scenario])?;
        let map = Map::parse(&Text::read(&self.map)?)?;
        let pairs = map.parse_pairs(&Text::read(&self.scenario)?)?;
        let pairs = pairs.get(..self.agents as usize).ok_or_else(|| {
            Failure::bad_input(format_args!(
                "--agents is {}; expected at most {}, the number of pairs in {}",
                self.agents,
                pairs.len(),
                self.scenario.display()
            ))
        })?;
        let (grid, network, agents) = pose(&map, pairs).map_err(Failure::bad_input)?;

        let budget = self
            .iterations
            .map_or(Budget::Time(self.seconds), Budget::Iterations);
        let solver = Solver::new().budget(budget).seed(self.seed);
        let solution = solver
            .solve(&network, &agents)
            .map_err(|error| self.explain(&error, pairs))?;

        if let Some(json) = json {
            json.write(|out| write_json(out, &grid, &solution))?;
        }
        terminal::print(|out| print(out, &solution))
    }

    /// Adds the lines of the agents at fault, or what to try.
    fn explain(&self, error: &mapf::Error, pairs: &[Pair]) -> Failure {
        let (file, line) = (self.scenario.display(), |agent: usize| pairs[agent].line());
        Failure::other(match *error {
            mapf::Error::SharedStart { first, second }
            | mapf::Error::SharedGoal { first, second } => {
                format!(
                    "{file}, lines {} and {}: {error}",
                    line(first),
                    line(second)
                )
            }
            mapf::Error::Unreachable { agent } => format!("{file}, line {}: {error}", line(agent)),
            mapf::Error::BudgetSpent => {
                format!("{error}; try more --seconds or --iterations, or fewer --agents")
            }
            mapf::Error::TooManyAgents => return Failure::bad_input(error),
            _ => error.to_string(),
        })
    }
}

fn seconds(word: &str) -> Result<Duration, &'static str> {
    let time = word
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero())
        .ok_or("expected a number of seconds above 0")
}

fn pose(
    map: &Map,
    pairs: &[Pair],
) -> Result<(Grid, Network, Vec<Agent>), sectorflow::graph::Error> {
    let grid = map.to_grid().neighbors(4).build()?;
    // A map has at most 2²⁴ cells, so its coordinates fit.
    let signed = |cell: [u32; 2]| cell.map(u32::cast_signed);
    let agents = pairs
        .iter()
        .map(|pair| {
            Ok(Agent::new(
                grid.cell(signed(pair.start()))?,
                grid.cell(signed(pair.goal()))?,
            ))
        })
        .collect::<Result<_, sectorflow::graph::Error>>()?;
    Ok((grid.clone(), Network::new(grid)?, agents))
}

/// One path to a line. Times are left out, so that a repeated search gives the same bytes.
fn write_json(out: &mut dyn Write, grid: &Grid, solution: &Solution) -> io::Result<()> {
    let comma = |place| if place == 0 { "" } else { "," };
    write!(
        out,
        r#"{{"sum_of_costs":{},"lower_bound":{},"makespan":{},"paths":["#,
        solution.sum_of_costs(),
        solution.lower_bound(),
        solution.makespan()
    )?;
    for (agent, path) in solution.paths().iter().enumerate() {
        write!(out, "{}\n[", comma(agent))?;
        for (tick, &cell) in path.iter().enumerate() {
            let [x, y] = grid.coordinates(cell);
            write!(out, "{}[{x},{y}]", comma(tick))?;
        }
        write!(out, "]")?;
    }
    writeln!(out, "\n]}}")
}

fn print(out: &mut dyn Write, solution: &Solution) -> io::Result<()> {
    let (cost, bound) = (solution.sum_of_costs(), solution.lower_bound());
    writeln!(out, "Agents          {}", solution.paths().len())?;
    if cost == bound {
        writeln!(out, "Sum of costs    {cost}, the lower bound")?;
    } else {
        let ratio = cost as f64 / bound as f64;
        writeln!(
            out,
            "Sum of costs    {cost}, {ratio:.3} times the lower bound of {bound}"
        )?;
    }
    writeln!(out, "Makespan        {}", solution.makespan())?;
    writeln!(
        out,
        "First solution  {}, after {:.3} s",
        solution.first_sum_of_costs(),
        solution.time_to_first().as_secs_f64()
    )?;
    writeln!(out, "Iterations      {}", solution.iterations())
}
