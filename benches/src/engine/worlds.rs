//! Grids and road networks that change.

use rand::RngExt;
use rand_xoshiro::Xoshiro256PlusPlus;
use sectorflow_dstar::{CostGrid, Fixed, Graph, Grid, GridCell, Landmarks};

use super::script::World;
use crate::Result;

impl World for Grid {
    /// A cell, and whether it is blocked.
    type Change = (GridCell, bool);

    fn node_count(&self) -> usize {
        self.cell_count()
    }

    #[inline]
    fn apply(
        &mut self,
        (cell, blocked): Self::Change,
        mut report: impl FnMut(GridCell, Option<GridCell>),
    ) {
        let changed = self
            .set_blocked(cell, blocked)
            .expect("the cell is this grid's");
        changed.for_each(|cell| report(cell, None));
    }
}

impl<const D: usize> World for CostGrid<D> {
    type Change = (GridCell, f64);

    fn node_count(&self) -> usize {
        self.cell_count()
    }

    fn apply(
        &mut self,
        (cell, cost): Self::Change,
        mut report: impl FnMut(GridCell, Option<GridCell>),
    ) {
        let changed = self
            .set_cost(cell, cost)
            .expect("the cell and the cost are in range");
        changed.for_each(|cell| report(cell, None));
    }
}

/// One road in this many is a main road.
const MAIN_ROAD_EVERY: u32 = 12;
/// Its speed, where other roads have 1.
const MAIN_ROAD_SPEED: f64 = 1.5;

/// A made-up network of two-way roads: a jittered lattice with a quarter of its minor roads
/// missing. A road costs its travel time, and the heuristic is the straight line at top speed.
#[derive(Clone)]
pub(super) struct Roads {
    places: Vec<[f64; 2]>,
    /// Where each junction's roads begin in `roads` and `free_flow`.
    firsts: Vec<u32>,
    roads: Vec<(u32, Fixed)>,
    free_flow: Vec<(u32, f64)>,
}

impl Roads {
    pub(super) fn new(side: u32, rng: &mut Xoshiro256PlusPlus) -> Result<Self> {
        let place = |node: u32| {
            [node % side, node / side].map(|at| f64::from(at) + rng.random_range(-0.3..0.3))
        };
        let places: Vec<_> = (0..side * side).map(place).collect();
        let mut lists = vec![Vec::new(); places.len()];
        for from in 0..side * side {
            let (x, y) = (from % side, from / side);
            for (to, along, line) in [(from + 1, x, y), (from + side, y, x)] {
                let is_main = line % MAIN_ROAD_EVERY == 0;
                if along + 1 < side && (is_main || rng.random_bool(0.75)) {
                    let length = distance(places[from as usize], places[to as usize])
                        * rng.random_range(1.01..1.1);
                    let time = length / if is_main { MAIN_ROAD_SPEED } else { 1.0 };
                    // Rounded to what both cost types hold exactly, so that their sums are equal.
                    let time = (time * 65_536.0).ceil() / 65_536.0;
                    lists[from as usize].push((to, time));
                    lists[to as usize].push((from, time));
                }
            }
        }
        let mut firsts = vec![0];
        firsts.extend(lists.iter().scan(0, |end, list| {
            *end += list.len() as u32;
            Some(*end)
        }));
        let free_flow = lists.concat();
        let exact = |&(to, time): &(u32, f64)| Ok((to, Fixed::from_f64(time)?));
        let roads = free_flow.iter().map(exact).collect::<Result<_>>()?;
        Ok(Self {
            places,
            firsts,
            roads,
            free_flow,
        })
    }

    /// The roads from a junction, with their times when there is no traffic.
    #[inline]
    pub(super) fn free_flow(&self, node: u32) -> &[(u32, f64)] {
        &self.free_flow[self.span(node)]
    }

    #[inline]
    pub(super) fn least_time(&self, from: u32, to: u32) -> f64 {
        distance(self.places[from as usize], self.places[to as usize]) * (1.0 / MAIN_ROAD_SPEED)
    }

    #[inline]
    fn span(&self, node: u32) -> std::ops::Range<usize> {
        self.firsts[node as usize] as usize..self.firsts[node as usize + 1] as usize
    }
}

#[inline]
fn distance(a: [f64; 2], b: [f64; 2]) -> f64 {
    ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt()
}

impl Graph for Roads {
    type Node = u32;
    type Cost = Fixed;

    #[inline]
    fn for_each_successor(&self, node: &u32, mut visit: impl FnMut(u32, Fixed)) {
        for &(to, time) in &self.roads[self.span(*node)] {
            visit(to, time);
        }
    }

    #[inline]
    fn for_each_predecessor(&self, node: &u32, visit: impl FnMut(u32, Fixed)) {
        self.for_each_successor(node, visit);
    }

    #[inline]
    fn heuristic(&self, from: &u32, to: &u32) -> Fixed {
        Fixed::from_f64(self.least_time(*from, *to)).unwrap_or_default()
    }
}

impl World for Roads {
    /// The ends of a road, and its time both ways.
    type Change = (u32, u32, Fixed);

    fn node_count(&self) -> usize {
        self.places.len()
    }

    fn apply(&mut self, (a, b, time): Self::Change, mut report: impl FnMut(u32, Option<u32>)) {
        for (from, to) in [(a, b), (b, a)] {
            let span = self.span(from);
            self.roads[span]
                .iter_mut()
                .filter(|road| road.0 == to)
                .for_each(|road| road.1 = time);
            report(from, Some(to));
        }
    }
}

/// Roads with landmarks in place of the straight line.
#[derive(Clone)]
pub(super) struct MarkedRoads(Roads, Landmarks<Fixed>);

impl MarkedRoads {
    pub(super) fn new(roads: &Roads, count: usize) -> Result<Self> {
        let junctions = 0..roads.places.len() as u32;
        Ok(Self(
            roads.clone(),
            Landmarks::new(roads, junctions, count)?,
        ))
    }
}

impl Graph for MarkedRoads {
    type Node = u32;
    type Cost = Fixed;

    #[inline]
    fn for_each_successor(&self, node: &u32, visit: impl FnMut(u32, Fixed)) {
        self.0.for_each_successor(node, visit);
    }

    #[inline]
    fn for_each_predecessor(&self, node: &u32, visit: impl FnMut(u32, Fixed)) {
        self.0.for_each_predecessor(node, visit);
    }

    #[inline]
    fn heuristic(&self, from: &u32, to: &u32) -> Fixed {
        self.1.lower_bound(*from, *to)
    }
}

impl World for MarkedRoads {
    type Change = <Roads as World>::Change;

    fn node_count(&self) -> usize {
        self.0.node_count()
    }

    fn apply(&mut self, change: Self::Change, report: impl FnMut(u32, Option<u32>)) {
        self.0.apply(change, report);
    }
}
