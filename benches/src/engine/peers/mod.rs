//! The searches that the engine is measured against. Each keeps its memory between queries, resets
//! it by generation, and returns every node of its route.

mod astar;
mod float_astar;
mod jps;

pub(super) use astar::{ArrayAStar, Mpaa};
pub(super) use float_astar::FloatAStar;
pub(super) use jps::Jps;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A binary heap of keys that compare in one step: by estimate, then nearest to the goal.
#[derive(Default)]
struct OpenList(BinaryHeap<Reverse<u128>>);

impl OpenList {
    #[inline(always)]
    fn push(&mut self, cost: u64, to_go: u64, item: u32) {
        let nearness = u128::from((to_go >> 20) as u32);
        self.0.push(Reverse(
            u128::from(cost + to_go) << 64 | nearness << 32 | u128::from(item),
        ));
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<u32> {
        self.0.pop().map(|Reverse(key)| key as u32)
    }

    fn clear(&mut self) {
        self.0.clear();
    }
}
