//! Sequences of changes, moves and queries, each answer checked against Dijkstra.

#![no_main]

#[path = "../../crates/sectorflow-dstar/tests/engine/model.rs"]
mod model;

use libfuzzer_sys::fuzz_target;
use model::{NODES, Op, World, check};
use sectorflow_dstar::{DenseStore, HashedStore, PagedStore};

fuzz_target!(|bytes: &[u8]| {
    let ([world, ops @ ..], rest) = bytes.as_chunks() else {
        return;
    };
    let world = World::decode(*world);
    let ops: Vec<_> = ops.iter().copied().map(Op::decode).collect();
    match rest.len() {
        0 => check(PagedStore::new(), world, &ops),
        1 => check(HashedStore::new(), world, &ops),
        _ => check(DenseStore::new(NODES.into()).unwrap(), world, &ops),
    }
});
