//! Memory, as a counting allocator sees it.

use allocation_counter::measure;
use sectorflow_dstar::{Fixed, Grid, GridCell, PagedStore, Planner, Store, Strategy};

use crate::support::{STRATEGIES, Walk, plain, rocky_walk};

/// Crosses the grid, dropping a rock on the route and lifting it again at each step.
fn cross(walk: &mut Walk, jumps: bool) {
    let ahead = |walk: &mut Walk| {
        let route = if jumps {
            walk.planner.route(&walk.grid)
        } else {
            walk.planner.route(&plain(&walk.grid))
        };
        route.unwrap()?.first_chunk::<4>().copied()
    };
    let goal = walk.planner.goals()[0];
    walk.planner.reset(walk.grid.cell(0, 0).unwrap(), [goal]);
    while let Some([_, next, _, rock]) = ahead(walk) {
        let (x, y) = walk.grid.coordinates(rock);
        walk.planner.move_to(next);
        for blocked in [true, false] {
            walk.set_blocked(x, y, blocked);
            ahead(walk);
        }
    }
}

#[test]
fn replanning_and_resetting_allocate_nothing_once_warm() {
    let searches = STRATEGIES.map(|strategy| (strategy, false));
    for (strategy, jumps) in searches.into_iter().chain([(Strategy::Auto, true)]) {
        let mut walk = rocky_walk(32);
        walk.planner.set_strategy(strategy);
        (0..2).for_each(|_| cross(&mut walk, jumps));
        let before = walk.planner.stats().expansions;
        assert_eq!(measure(|| cross(&mut walk, jumps)).count_total, 0);
        assert!(walk.planner.stats().expansions > before + 100);
    }
}

#[test]
fn stale_queue_entries_do_not_pile_up() {
    let mut walk = rocky_walk(24);
    walk.planner.set_strategy(Strategy::Repair);
    let cost = walk.cost();
    // Changes that are undone before any node is expanded leave only stale entries.
    let mut flicker = |times| {
        for blocked in [true, false].repeat(times) {
            walk.set_blocked(21, 21, blocked);
            walk.planner.plan_within(&walk.grid, 0).unwrap();
        }
    };
    let memory = measure(|| flicker(5000));
    assert!(memory.bytes_max < 50_000, "{memory:?}");
    assert_eq!(walk.cost(), cost);
}

#[test]
fn the_dense_store_stays_within_32_bytes_a_node_when_all_are_explored() {
    let side = 200;
    let memory = measure(|| {
        let walled_in = Grid::from_fn(side, side, |x, y| x + y == 1).unwrap();
        let mut walk = Walk::new(walled_in, (0, 0), (side / 2, side / 2));
        walk.planner.set_strategy(Strategy::Repair);
        assert_eq!(walk.expansions(), u64::from(side * side - 3));
    });
    assert!(
        memory.bytes_max <= u64::from(32 * side * side),
        "{memory:?}"
    );
}

fn bytes_for_a_short_hop(side: u32, store: impl Store<Node = GridCell, Cost = Fixed>) -> u64 {
    let grid = Grid::new(side, side).unwrap();
    let [start, goal] = [10, 1].map(|back| grid.cell(side - back, side - back).unwrap());
    let hop = || _ = Planner::new(store, start, goal).plan(&grid).unwrap();
    measure(hop).bytes_max
}

#[test]
fn the_sparse_stores_grow_only_with_what_was_explored() {
    let mut sizes = vec![bytes_for_a_short_hop(200, PagedStore::new())];
    #[cfg(feature = "hashed")]
    sizes.push(bytes_for_a_short_hop(
        500,
        sectorflow_dstar::HashedStore::new(),
    ));
    sizes.push(bytes_for_a_short_hop(20, PagedStore::new()));
    assert!(
        sizes.iter().all(|bytes| (1..20_000).contains(bytes)),
        "{sizes:?}"
    );
}
