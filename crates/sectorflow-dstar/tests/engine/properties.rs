//! Random sequences of operations against Dijkstra.

use std::collections::BTreeSet;

use proptest::collection::vec;
use proptest::prelude::*;
use sectorflow_dstar::{DenseStore, Error, Graph, PagedStore, Planner};

use crate::grid_model::{MOST_CELLS, check_grid};
use crate::model::{NODES, Op, World, change, check};
use crate::support::seeded;

fn worlds() -> impl Strategy<Value = World> {
    any::<[u8; 4]>().prop_map(World::decode)
}

fn ops() -> impl Strategy<Value = Vec<Op>> {
    vec(any::<[u8; 4]>().prop_map(Op::decode), 0..120)
}

fn grid_ops() -> impl Strategy<Value = Vec<[u8; 4]>> {
    vec(any::<[u8; 4]>(), 0..100)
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
    #![proptest_config(seeded(60))]

    #[test]
    fn every_store_agrees_with_dijkstra_on_grids_and_repeats_its_route(
        layout in any::<[u8; 4]>(),
        ops in grid_ops(),
    ) {
        let hops = check_grid(DenseStore::new(MOST_CELLS).unwrap(), layout, &ops);
        prop_assert_eq!(&check_grid(PagedStore::new(), layout, &ops), &hops);
        #[cfg(feature = "hashed")]
        {
            use sectorflow_dstar::HashedStore;
            let random = HashedStore::with_hasher(std::hash::RandomState::new());
            let hops = check_grid(HashedStore::new(), layout, &ops);
            prop_assert_eq!(check_grid(random, layout, &ops), hops);
        }
    }
}
