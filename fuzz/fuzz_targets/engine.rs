//! Sequences of changes, moves and queries, each answer checked against Dijkstra.

#![no_main]

#[path = "../../crates/sectorflow-dstar/tests/engine/grid_model.rs"]
mod grid_model;
#[path = "../../crates/sectorflow-dstar/tests/engine/model.rs"]
mod model;

use grid_model::{MOST_CELLS, check_grid};
use libfuzzer_sys::fuzz_target;
use model::{NODES, Op, World, check};
use sectorflow_dstar::{DenseStore, HashedStore, PagedStore};

fuzz_target!(|bytes: &[u8]| {
    let ([world, ops @ ..], rest) = bytes.as_chunks() else {
        return;
    };
    if rest.len() == 3 {
        check_grid(DenseStore::new(MOST_CELLS).unwrap(), *world, ops);
        return;
    }
    let world = World::decode(*world);
    let ops: Vec<_> = ops.iter().copied().map(Op::decode).collect();
    match rest.len() {
        0 => check(PagedStore::new(), world, &ops),
        1 => check(HashedStore::new(), world, &ops),
        _ => check(DenseStore::new(NODES.into()).unwrap(), world, &ops),
    }
});
