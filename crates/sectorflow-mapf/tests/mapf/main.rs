//! The multi-agent solver and its validator.

mod generated;
mod solver;
mod validator;

use sectorflow_graph::{CellId, Grid, Network};
use sectorflow_mapf::{Agent, Budget, Error, Solution, Solver, validate};

#[derive(Debug)]
struct Instance {
    grid: Grid,
    network: Network,
    agents: Vec<Agent>,
}

impl Instance {
    /// A map drawn with `#` for walls, and each agent's start and goal.
    fn drawn(rows: &[&str], agents: &[[[i32; 2]; 2]]) -> Self {
        let walls = (0..)
            .zip(rows)
            .flat_map(|(y, row)| row.match_indices('#').map(move |(x, _)| [x as i32, y]));
        let grid = Grid::square(rows[0].len() as u32, rows.len() as u32)
            .neighbors(4)
            .no_fly(walls)
            .build()
            .unwrap();
        let cell = |at| grid.cell(at).unwrap();
        Self {
            agents: agents
                .iter()
                .map(|&[start, goal]| Agent::new(cell(start), cell(goal)))
                .collect(),
            network: Network::new(grid.clone()).unwrap(),
            grid,
        }
    }

    fn cells(&self, path: &[[i32; 2]]) -> Vec<CellId> {
        path.iter().map(|&at| self.grid.cell(at).unwrap()).collect()
    }

    /// Solves it, and has the validator confirm any solution and its cost.
    #[track_caller]
    fn solve_with(&self, solver: Solver) -> Result<Solution, Error> {
        let solution = solver.solve(&self.network, &self.agents)?;
        assert_eq!(
            validate(&self.network, &self.agents, solution.paths()),
            Ok(solution.sum_of_costs())
        );
        assert!(
            (solution.lower_bound()..=solution.first_sum_of_costs())
                .contains(&solution.sum_of_costs())
        );
        Ok(solution)
    }

    #[track_caller]
    fn solve(&self, iterations: u64) -> Result<Solution, Error> {
        self.solve_with(Solver::new().budget(Budget::Iterations(iterations)))
    }
}
