//! Random sequences of operations against Dijkstra.

use std::collections::BTreeSet;

use petgraph::algo::dijkstra;
use petgraph::graph::{DiGraph, NodeIndex};
use proptest::collection::vec;
use proptest::prelude::*;
use sectorflow_dstar::{
    DenseStore, Error, Fixed, Graph, Grid, GridCell, PagedStore, Planner, Store,
};

use crate::model::{NODES, Op, World, change, check};
use crate::support::{STRATEGIES, scattered, seeded};

fn worlds() -> impl Strategy<Value = World> {
    any::<[u8; 4]>().prop_map(World::decode)
}

fn ops() -> impl Strategy<Value = Vec<Op>> {
    vec(any::<[u8; 4]>().prop_map(Op::decode), 0..120)
}

const SIDE: u32 = 11;

/// Dijkstra on edges worked out from the open cells alone.
fn grid_cost(grid: &Grid, from: GridCell, to: GridCell) -> Option<Fixed> {
    let open = |x, y| grid.cell(x, y).is_ok_and(|cell| grid.is_open(cell));
    let mut edges = vec![(SIDE * SIDE, SIDE * SIDE, 0)];
    for (x, y) in (0..SIDE * SIDE).map(|index| (index % SIDE, index / SIDE)) {
        for (dx, dy) in (0..9).map(|step| (step % 3 - 1, step / 3 - 1)) {
            let (to_x, to_y) = (x.wrapping_add_signed(dx), y.wrapping_add_signed(dy));
            if open(x, y) && open(to_x, to_y) && open(x, to_y) && open(to_x, y) {
                let cost = if dx * dy == 0 {
                    Fixed::ONE
                } else {
                    Fixed::SQRT_2
                };
                edges.push((y * SIDE + x, to_y * SIDE + to_x, cost.to_bits()));
            }
        }
    }
    let node = |(x, y): (u32, u32)| NodeIndex::from(y * SIDE + x);
    let graph = DiGraph::<(), u64>::from_edges(edges);
    let costs = dijkstra(&graph, node(grid.coordinates(from)), None, |edge| {
        *edge.weight()
    });
    let cost = costs.get(&node(grid.coordinates(to)));
    cost.filter(|_| grid.is_open(from))
        .map(|&bits| Fixed::from_bits(bits))
}

/// Flips cells and moves along the route, checking each plan. Returns the hops taken.
fn cross_grid<S: Store<Node = GridCell, Cost = Fixed>>(
    store: S,
    salt: u32,
    flips: &[Vec<(u32, u32)>],
) -> Vec<GridCell> {
    let mut grid = Grid::from_fn(SIDE, SIDE, |x, y| scattered(x, y, salt, 10)).unwrap();
    let goal = grid.cell(SIDE - 1, SIDE - 4).unwrap();
    let mut planner = Planner::new(store, grid.cell(0, 1).unwrap(), goal);
    planner.set_strategy(STRATEGIES[salt as usize % 3]);
    let mut hops = Vec::new();
    for batch in flips {
        for &(x, y) in batch {
            let cell = grid.cell(x, y).unwrap();
            let changed = grid.set_blocked(cell, grid.is_open(cell)).unwrap();
            changed.for_each(|cell| planner.edges_from_changed(cell));
        }
        let expected = grid_cost(&grid, *planner.start(), goal);
        assert_eq!(planner.plan(&grid).unwrap().cost(), expected);
        let walked = planner.route(&grid).unwrap().map(|route| {
            let step = |hop: &[_]| {
                grid.neighbors(hop[0])
                    .find(|step| step.0 == hop[1])
                    .unwrap()
                    .1
            };
            route
                .windows(2)
                .map(step)
                .fold(Fixed::from(0), |sum, step| sum + step)
        });
        assert_eq!(walked, expected);
        if let Some(next) = planner.next_hop(&grid).unwrap() {
            planner.move_to(next);
            hops.push(next);
        }
    }
    assert_eq!(planner.stats().heuristic_faults, 0);
    hops
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_dense_store_agrees_with_dijkstra(world in worlds(), ops in ops()) {
        check(DenseStore::new(NODES.into()).unwrap(), world, &ops);
    }

    #[test]
    fn the_paged_store_agrees_with_dijkstra(world in worlds(), ops in ops()) {
        check(PagedStore::new(), world, &ops);
    }

    #[cfg(feature = "hashed")]
    #[test]
    fn the_hashed_store_agrees_with_dijkstra(world in worlds(), ops in ops()) {
        check(sectorflow_dstar::HashedStore::new(), world, &ops);
    }

    #[test]
    fn a_wild_heuristic_and_unreported_changes_cause_no_hang_and_no_loop(
        mut world in worlds(),
        ops in ops(),
        guesses in vec(prop_oneof![9 => 0..12_u64, 1 => Just(u64::MAX)], 31),
    ) {
        let mut planner = Planner::new(PagedStore::new(), 0, NODES - 1);
        let mut bystander = planner.clone();
        for (turn, op) in ops.into_iter().enumerate() {
            change(&mut world, if turn % 3 == 0 { &mut bystander } else { &mut planner }, op);
            let graph = (&world).with_heuristic(|&a, &b| guesses[usize::from(a * 5 + b) % 31]);
            let before = planner.stats().expansions;
            match planner.route(&graph) {
                Ok(route) => {
                    let route = route.unwrap_or(&[NODES - 1]);
                    prop_assert_eq!(route.last(), Some(&(NODES - 1)));
                    prop_assert_eq!(BTreeSet::from_iter(route).len(), route.len());
                }
                Err(error) => prop_assert_eq!(error, Error::GraphMismatch),
            }
            // A repair, a restart, and a restart without the heuristic.
            prop_assert!(planner.stats().expansions - before <= 4 * u64::from(NODES));
        }
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn every_store_agrees_with_dijkstra_on_grids_and_repeats_its_route(
        salt in 0..1000_u32,
        flips in vec(vec((0..SIDE, 0..SIDE), 0..6), 1..14),
    ) {
        let dense = || DenseStore::new((SIDE * SIDE) as usize).unwrap();
        let hops = cross_grid(dense(), salt, &flips);
        prop_assert_eq!(&cross_grid(PagedStore::new(), salt, &flips), &hops);
        #[cfg(feature = "hashed")]
        {
            use sectorflow_dstar::HashedStore;
            let random = HashedStore::with_hasher(std::hash::RandomState::new());
            let hops = cross_grid(HashedStore::new(), salt, &flips);
            prop_assert_eq!(cross_grid(random, salt, &flips), hops);
        }
    }
}
