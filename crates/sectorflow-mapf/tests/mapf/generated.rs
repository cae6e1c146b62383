//! Random problems, against plain breadth-first searches.

use std::collections::{BTreeSet, HashSet, VecDeque};
use std::hash::Hash;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use sectorflow_graph::{CellId, Grid, Network};
use sectorflow_mapf::{Agent, Budget, Error, Solver};

use super::Instance;

/// Random walls, and up to `agents` agents in the part of the map that holds its first cell.
fn scattered([width, height]: [u32; 2], wall_chance: f64, agents: usize, seed: u64) -> Instance {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let cells = (0..height as i32).flat_map(|y| (0..width as i32).map(move |x| [x, y]));
    let walls = cells.skip(1).filter(|_| random.random_bool(wall_chance));
    let grid = Grid::square(width, height).neighbors(4).no_fly(walls);
    populated(grid.build().unwrap(), agents, &mut random)
}

/// A maze with corridors one cell wide and no loops, dug depth first.
fn maze(side: i32, agents: usize, seed: u64) -> Instance {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let cells = (0..side).flat_map(|y| (0..side).map(move |x| [x, y]));
    let mut walls: BTreeSet<_> = cells.skip(1).collect();
    let mut trail = vec![[0, 0]];
    while let Some(&[x, y]) = trail.last() {
        let mut ways = [[x + 2, y], [x - 2, y], [x, y + 2], [x, y - 2]];
        ways.shuffle(&mut random);
        match ways.into_iter().find(|next| walls.remove(next)) {
            Some([u, v]) => {
                walls.remove(&[(x + u) / 2, (y + v) / 2]);
                trail.push([u, v]);
            }
            None => drop(trail.pop()),
        }
    }
    let grid = Grid::square(side as u32, side as u32)
        .neighbors(4)
        .no_fly(walls);
    populated(grid.build().unwrap(), agents, &mut random)
}

fn populated(grid: Grid, agents: usize, random: &mut Xoshiro256PlusPlus) -> Instance {
    let network = Network::new(grid.clone()).unwrap();
    let open = breadth_first(CellId::new(0), |&cell| moves(&network, cell));
    let mut starts: Vec<_> = open.map(|(cell, _)| cell).collect();
    let mut goals = starts.clone();
    starts.shuffle(random);
    goals.shuffle(random);
    let agents = starts
        .into_iter()
        .zip(goals)
        .take(agents)
        .map(|(start, goal)| Agent::new(start, goal))
        .collect();
    Instance {
        grid,
        network,
        agents,
    }
}

/// Every state that can be reached, with the fewest steps to it.
fn breadth_first<T: Clone + Eq + Hash>(
    start: T,
    next: impl Fn(&T) -> Vec<T>,
) -> impl Iterator<Item = (T, u64)> {
    let mut seen = HashSet::from([start.clone()]);
    let mut queue = VecDeque::from([(start, 0)]);
    std::iter::from_fn(move || {
        let (state, steps) = queue.pop_front()?;
        let fresh = next(&state)
            .into_iter()
            .filter(|state| seen.insert(state.clone()));
        queue.extend(fresh.map(|state| (state, steps + 1)));
        Some((state, steps))
    })
}

fn moves(network: &Network, cell: CellId) -> Vec<CellId> {
    network
        .successors(cell)
        .map(|(to, _)| to)
        .chain([cell])
        .collect()
}

fn joint_moves(network: &Network, from: &[CellId]) -> Vec<Vec<CellId>> {
    from.iter().fold(vec![Vec::new()], |so_far, &here| {
        let mut longer = Vec::new();
        for taken in so_far {
            for to in moves(network, here) {
                if taken
                    .iter()
                    .zip(from)
                    .all(|(&other, &left)| other != to && (left, other) != (to, here))
                {
                    longer.push([&taken[..], &[to]].concat());
                }
            }
        }
        longer
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 32, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn a_small_problem_is_solved_exactly_if_it_has_a_solution(
        size in [2_u32..5, 2_u32..4], agents in 2_usize..4, seed: u64,
    ) {
        let instance = scattered(size, 0.25, agents, seed);
        let (starts, goals): (Vec<_>, Vec<_>) = instance.agents.iter().map(|agent| (agent.start(), agent.goal())).unzip();
        let solvable = breadth_first(starts, |from| joint_moves(&instance.network, from)).any(|(cells, _)| cells == goals);
        let outcome = [200, 200_000].into_iter().map(|budget| instance.solve(budget).err()).find(|error| *error != Some(Error::BudgetSpent));
        prop_assert_eq!(outcome, Some((!solvable).then_some(Error::Unsolvable)));
    }

    #[test]
    fn the_lower_bound_is_the_sum_of_the_solo_distances(size in [20_u32..50, 20_u32..50], seed: u64) {
        let instance = scattered(size, 0.25, 3, seed);
        prop_assume!(!instance.agents.is_empty() && instance.agents.iter().any(|agent| agent.start().index() > 200));
        let solo = |agent: &Agent| {
            let mut reached = breadth_first(agent.start(), |&cell| moves(&instance.network, cell));
            reached.find(|&(cell, _)| cell == agent.goal()).unwrap().1
        };
        prop_assert_eq!(instance.solve(150).unwrap().lower_bound(), instance.agents.iter().map(solo).sum::<u64>());
    }

    #[test]
    fn a_solution_is_valid_wherever_the_budget_ends(agents in 1_usize..30, iterations in 0_u64..200, seed: u64) {
        let outcome = scattered([8, 8], 0.0, agents, seed).solve(iterations);
        prop_assert!(outcome.is_ok() || iterations < 50, "{outcome:?}");
    }
}

#[test]
fn a_crowded_map_is_much_improved_and_the_same_on_every_run() {
    let instance = scattered([12, 12], 0.1, 60, 3);
    let solve = |seed| {
        instance
            .solve_with(Solver::new().seed(seed).budget(Budget::Iterations(1200)))
            .unwrap()
    };
    let solution = solve(1);
    let delay = |cost| cost - solution.lower_bound();
    assert!(
        delay(solution.sum_of_costs()) * 3 < delay(solution.first_sum_of_costs()) * 2,
        "{solution:?}"
    );
    assert_eq!(solution.paths(), solve(1).paths());
    assert_ne!(solution.paths(), solve(2).paths());
}

#[test]
fn a_maze_that_jams_the_joint_search_is_solved() {
    let solution = maze(63, 400, 1).solve(1000).unwrap();
    // The joint search takes an iteration for each tick, so this solution is not its own.
    assert!(solution.makespan() > solution.iterations());
}

#[test]
fn a_path_may_be_longer_than_sixteen_bits_count() {
    let instance = Instance::drawn(&[&".".repeat(70_000)], &[[[0, 0], [69_999, 0]]]);
    assert_eq!(instance.solve(70_000).unwrap().lower_bound(), 69_999);
}
