//! The validator finds each kind of fault.

use sectorflow_mapf::{Violation, validate};

use super::Instance;

const MAP: [&str; 2] = ["....", "..#."];

/// Validates paths for agents that go between those paths' ends.
fn check(paths: &[&[[i32; 2]]]) -> Result<u64, Violation> {
    let agents: Vec<_> = paths
        .iter()
        .map(|path| [path[0], path[path.len() - 1]])
        .collect();
    let instance = Instance::drawn(&MAP, &agents);
    let paths: Vec<_> = paths.iter().map(|path| instance.cells(path)).collect();
    validate(&instance.network, &instance.agents, &paths)
}

#[test]
fn following_is_allowed_and_only_the_final_arrival_counts() {
    assert_eq!(check(&[&[[0, 0], [1, 0]], &[[1, 0], [2, 0]]]), Ok(2));
    assert_eq!(
        check(&[&[[0, 0], [1, 0], [0, 0], [0, 0], [1, 0], [1, 0]]]),
        Ok(4)
    );
}

#[test]
fn sharing_a_cell_is_found_at_the_start_on_the_way_and_after_parking() {
    let collision = |tick| {
        Err(Violation::Collision {
            first: 0,
            second: 1,
            tick,
        })
    };
    assert_eq!(check(&[&[[0, 0], [1, 0]], &[[0, 0], [0, 1]]]), collision(0));
    assert_eq!(
        check(&[&[[0, 0], [1, 0], [1, 1]], &[[2, 0], [1, 0], [0, 0]]]),
        collision(1)
    );
    assert_eq!(
        check(&[&[[3, 0], [2, 0], [1, 0], [0, 0]], &[[1, 0]]]),
        collision(2)
    );
}

#[test]
fn a_swap_is_found() {
    let swap = Violation::Swap {
        first: 0,
        second: 1,
        tick: 2,
    };
    assert_eq!(
        check(&[&[[0, 0], [1, 0], [2, 0]], &[[3, 0], [2, 0], [1, 0]]]),
        Err(swap)
    );
}

#[test]
fn a_jump_a_diagonal_and_a_wall_are_found() {
    for to in [[3, 1], [0, 0], [2, 1]] {
        assert_eq!(
            check(&[&[[1, 1], to]]),
            Err(Violation::Move { agent: 0, tick: 1 })
        );
    }
    assert_eq!(
        check(&[&[[2, 1]]]),
        Err(Violation::Move { agent: 0, tick: 0 })
    );
}

#[test]
fn a_missing_empty_or_misdirected_path_is_found() {
    let instance = Instance::drawn(&MAP, &[[[0, 0], [1, 0]]]);
    let check = |paths: &[Vec<_>]| validate(&instance.network, &instance.agents, paths);
    assert_eq!(
        check(&[]),
        Err(Violation::Count {
            paths: 0,
            agents: 1
        })
    );
    for path in [&[][..], &[[0, 0]], &[[1, 0]]] {
        assert_eq!(
            check(&[instance.cells(path)]),
            Err(Violation::Ends { agent: 0 })
        );
    }
}
