//! Small problems whose answers are known.

use std::time::Duration;

use sectorflow_graph::{CellId, Grid, Network};
use sectorflow_mapf::{Agent, Budget, Error, Solution, Solver};

use super::Instance;

fn arrivals(solution: &Solution) -> Vec<usize> {
    solution.paths().iter().map(|path| path.len() - 1).collect()
}

fn square_swap() -> Instance {
    Instance::drawn(&["..", ".."], &[[[0, 0], [1, 0]], [[1, 0], [0, 0]]])
}

#[test]
fn c1_two_agents_do_not_swap_and_the_later_one_goes_round() {
    let instance = square_swap();
    let solution = instance.solve(200).unwrap();
    assert_eq!(solution.paths()[0], instance.cells(&[[0, 0], [1, 0]]));
    assert_eq!(
        solution.paths()[1],
        instance.cells(&[[1, 0], [1, 1], [0, 1], [0, 0]])
    );
    assert_eq!(
        (
            solution.sum_of_costs(),
            solution.makespan(),
            solution.lower_bound()
        ),
        (4, 3, 2)
    );
}

#[test]
fn c2_an_agent_parks_only_once_the_other_has_passed_in_either_order() {
    let (through, parking) = ([[0, 0], [4, 0]], [[3, 1], [3, 0]]);
    for agents in [[through, parking], [parking, through]] {
        let solution = Instance::drawn(&[".....", "###.#"], &agents)
            .solve(200)
            .unwrap();
        assert_eq!(arrivals(&solution), [4, 4]);
    }
}

#[test]
fn c3_what_has_no_solution_fails_without_using_up_the_budget() {
    let failure = |other| {
        Instance::drawn(&["..."], &[[[0, 0], [2, 0]], other])
            .solve(100)
            .unwrap_err()
    };
    assert_eq!(failure([[2, 0], [0, 0]]), Error::Unsolvable);
    assert_eq!(
        failure([[1, 0], [2, 0]]),
        Error::SharedGoal {
            first: 0,
            second: 1
        }
    );
    assert_eq!(
        failure([[0, 0], [1, 0]]),
        Error::SharedStart {
            first: 0,
            second: 1
        }
    );
}

#[test]
fn a_goal_behind_a_wall_is_unreachable() {
    let instance = Instance::drawn(&["..#."], &[[[0, 0], [1, 0]], [[1, 0], [3, 0]]]);
    assert_eq!(
        instance.solve(0).unwrap_err(),
        Error::Unreachable { agent: 1 }
    );
}

#[test]
fn an_end_on_a_wall_or_off_the_map_is_refused() {
    let mut instance = Instance::drawn(&["..#"], &[]);
    for cell in [2, 3, u32::MAX].map(CellId::new) {
        for agent in [
            Agent::new(cell, CellId::new(0)),
            Agent::new(CellId::new(0), cell),
        ] {
            instance.agents = vec![agent];
            assert_eq!(
                instance.solve(10).unwrap_err(),
                Error::Blocked { agent: 0, cell }
            );
        }
    }
}

#[test]
fn diagonal_ways_are_refused() {
    let network = Network::new(Grid::square(2, 2).build().unwrap()).unwrap();
    let (from, to) = (CellId::new(0), CellId::new(3));
    assert_eq!(
        Solver::new().solve(&network, &[]).unwrap_err(),
        Error::UnsuitableWay { from, to }
    );
}

#[test]
fn on_a_hex_grid_two_agents_pass_by_a_triangle() {
    let grid = Grid::hex(2, 2).build().unwrap();
    let network = Network::new(grid.clone()).unwrap();
    let instance = Instance {
        grid,
        network,
        ..square_swap()
    };
    assert_eq!(instance.solve(200).unwrap().sum_of_costs(), 3);
}

#[test]
fn agents_with_nowhere_to_go_cost_nothing() {
    for agents in [&[][..], &[[[0, 0], [0, 0]], [[1, 0], [1, 0]]]] {
        let solution = Instance::drawn(&[".."], agents).solve(0).unwrap();
        assert_eq!((solution.sum_of_costs(), solution.makespan()), (0, 0));
    }
}

#[test]
fn an_agent_at_home_steps_aside_and_pays_until_it_is_back() {
    let instance = Instance::drawn(&[".....", "##.##"], &[[[2, 0], [2, 0]], [[0, 0], [4, 0]]]);
    assert_eq!(arrivals(&instance.solve(200).unwrap()), [3, 4]);
}

#[test]
fn two_agents_back_out_of_a_long_corridor_to_pass_with_no_backtracking() {
    let rows = [
        ".#####################",
        "......................",
        ".#####################",
    ];
    let instance = Instance::drawn(&rows, &[[[20, 1], [21, 1]], [[21, 1], [20, 1]]]);
    // Each goes about twenty cells out and twenty back.
    assert!(instance.solve(50).unwrap().makespan() > 40);
}

#[test]
fn a_full_ring_turns_as_one() {
    let ring = [[0, 0], [1, 0], [1, 1], [0, 1]];
    let agents: Vec<_> = (0..4)
        .map(|place| [ring[place], ring[(place + 1) % 4]])
        .collect();
    assert_eq!(
        Instance::drawn(&["..", ".."], &agents)
            .solve(100)
            .unwrap()
            .sum_of_costs(),
        4
    );
}

#[test]
fn a_push_passes_down_a_queue_of_any_length() {
    // Of equally long trips the first agent chooses first, and it is at the back.
    let agents: Vec<_> = (0..20_000).map(|x| [[x, 0], [x + 1, 0]]).collect();
    let instance = Instance::drawn(&[&".".repeat(20_001)], &agents);
    assert_eq!(instance.solve(1).unwrap().sum_of_costs(), 20_000);
}

#[test]
fn the_search_stops_at_the_lower_bound() {
    let instance = Instance::drawn(
        &["...", "...", "..."],
        &[[[0, 0], [2, 2]], [[2, 0], [0, 2]]],
    );
    let solution = instance.solve(100_000).unwrap();
    assert_eq!((solution.sum_of_costs(), solution.lower_bound()), (8, 8));
    assert!(solution.iterations() < 100);
}

#[test]
fn a_budget_is_used_in_full_and_one_too_small_is_an_error() {
    let instance = square_swap();
    assert_eq!(instance.solve(77).unwrap().iterations(), 77);
    assert_eq!(instance.solve(2).unwrap_err(), Error::BudgetSpent);
    let no_time = Solver::new().budget(Budget::Time(Duration::ZERO));
    assert_eq!(
        instance.solve_with(no_time).unwrap_err(),
        Error::BudgetSpent
    );
}

#[test]
fn a_time_limit_ends_a_search_that_cannot_reach_the_lower_bound() {
    let solver = Solver::new().budget(Budget::Time(Duration::from_millis(100)));
    // On a busy machine the time may be up before there is any solution.
    let cost = square_swap()
        .solve_with(solver)
        .map(|solution| solution.sum_of_costs());
    assert!(
        matches!(cost, Ok(4..) | Err(Error::BudgetSpent)),
        "{cost:?}"
    );
}
