//! A* on `f64`, as a user with a road network would write it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::iter::successors;

use sectorflow_dstar::Fixed;

use crate::engine::script::{Answer, Solver, World};
use crate::engine::worlds::Roads;

#[derive(Clone, Copy, Default)]
struct Visit {
    time: f64,
    parent: u32,
    /// The search's generation while the node is open, and one more once it is closed.
    stamp: u32,
}

/// Knows only the times without traffic, and the straight line.
pub(crate) struct FloatAStar {
    roads: Roads,
    visits: Vec<Visit>,
    generation: u32,
    /// The bits of an estimate, which are in order as it is not negative, above a junction.
    open: BinaryHeap<Reverse<u128>>,
    route: Vec<u32>,
}

impl FloatAStar {
    pub(crate) fn new(roads: &Roads) -> Self {
        Self {
            roads: roads.clone(),
            visits: vec![Visit::default(); roads.node_count()],
            generation: 0,
            open: BinaryHeap::new(),
            route: Vec::new(),
        }
    }
}

impl Solver<Roads> for FloatAStar {
    fn load(&mut self, _: &Roads) {}

    fn begin_trip(&mut self, _: u32, _: u32) {}

    fn change(&mut self, _: <Roads as World>::Change) {}

    fn solve(&mut self, start: u32, goal: u32) -> Answer<'_, u32> {
        self.generation += 2;
        let (visits, stamp) = (&mut self.visits[..], self.generation);
        visits[start as usize] = Visit {
            time: 0.0,
            parent: start,
            stamp,
        };
        self.open.clear();
        self.open.push(Reverse(start.into()));
        while let Some(Reverse(key)) = self.open.pop() {
            let node = key as u32;
            let visit = &mut visits[node as usize];
            if visit.stamp != stamp {
                continue;
            }
            visit.stamp += 1;
            let so_far = visit.time;
            if node == goal {
                let parent = |&node: &u32| (node != start).then(|| visits[node as usize].parent);
                self.route.clear();
                self.route.extend(successors(Some(node), parent));
                self.route.reverse();
                return Ok(Some((Fixed::from_f64(so_far)?, &self.route)));
            }
            for &(next, road) in self.roads.free_flow(node) {
                let (visit, time) = (&mut visits[next as usize], so_far + road);
                if visit.stamp < stamp || time < visit.time {
                    *visit = Visit {
                        time,
                        parent: node,
                        stamp,
                    };
                    let estimate = time + self.roads.least_time(next, goal);
                    self.open.push(Reverse(
                        u128::from(estimate.to_bits()) << 64 | u128::from(next),
                    ));
                }
            }
        }
        Ok(None)
    }
}
