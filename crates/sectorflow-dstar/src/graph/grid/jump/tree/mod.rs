//! D* Lite over jump points, from fixed roots to a target that may move.
//!
//! The edges are the jumps that expansions have made. Between calls, each point's `rhs` comes from
//! its parent's `g` by a jump that is open, and no jump from a point that is not open would lower
//! any `rhs`. Each point whose `g` is below its `rhs` waits in `raises`.

mod repair;

use alloc::vec::Vec;
use core::mem;

use super::NONE;
use super::areas::AreaIndex;
use super::cell_map::CellMap;
use crate::graph::grid::stops::{self, NO_DIRECTION};
use crate::graph::grid::{STEPS, octile};
use crate::store::OpenList;
use crate::{Fixed, Grid, GridCell};

const STRAIGHT: u64 = Fixed::ONE.to_bits();
const DIAGONAL: u64 = Fixed::SQRT_2.to_bits();
const UNREACHED: u64 = u64::MAX;

/// The most steps in a diagonal jump. Ending one early lets the heuristic put off the rest, and
/// keeps down what a repair has to jump again.
const LONGEST_DIAGONAL: u32 = 12;
/// How many diagonal steps take as long as an expansion.
const STEPS_PER_EXPANSION: u64 = 4;

#[derive(Clone, Default)]
pub(super) struct Tree {
    points: Vec<Point>,
    numbers: CellMap,
    jumps: Vec<Jump>,
    open: OpenList<u32, u64>,
    raises: OpenList<u32, u64>,
    target: Target,
    /// How far the target has moved, by the heuristic, as in D* Lite.
    key_modifier: u64,
    /// The length of the straight jumps of first expansions, which read most cells twice.
    cells_read: u64,
    areas: AreaIndex,
    /// The points whose areas have grown since they were last added to `areas`.
    unindexed: Vec<u32>,
    /// Room for the points that a repair visits.
    touched: Vec<u32>,
}

#[derive(Clone, Copy, Default)]
struct Target {
    point: u32,
    cell: u32,
    at: (u32, u32),
    /// Its place in the order of each straight direction.
    places: [u32; 4],
}

#[derive(Clone, Copy)]
struct Point {
    /// The cost from the nearest root as of its last expansion, and by way of `parent`.
    g: u64,
    rhs: u64,
    cell: u32,
    parent: u32,
    /// The heads of its lists in `jumps`.
    first_in: u32,
    first_out: u32,
    /// What all its expansions have read.
    extent: Extent,
    /// The direction of the last step from its parent, now and at its last expansion.
    arrival: u8,
    expanded_arrival: u8,
    /// It has to be expanded.
    is_open: bool,
    /// It is listed in `touched`.
    is_touched: bool,
}

/// How far jumps went from a point in each straight direction.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Extent {
    straight: [u32; 4],
    /// By diagonal steps alone.
    diagonal: [u8; 4],
}

/// Diagonal steps and then straight ones, between two points. It is kept whether or not it was the
/// cheapest way there, since it may become so.
#[derive(Clone, Copy)]
struct Jump {
    from: u32,
    to: u32,
    next_in: u32,
    next_out: u32,
    /// The direction of its last step; `NO_DIRECTION` while it is blocked.
    arrival: u8,
}

/// A cell on a jump.
#[derive(Clone, Copy)]
struct Position {
    cell: u32,
    at: (u32, u32),
    cost: u64,
}

/// The point that is being expanded.
#[derive(Clone, Copy)]
struct Origin {
    point: u32,
    /// It has jumps from an earlier expansion.
    is_repeat: bool,
}

impl Tree {
    /// Begins afresh. All the cells must be on the grid.
    pub(super) fn restart(
        &mut self,
        grid: &Grid,
        roots: impl Iterator<Item = GridCell>,
        target: GridCell,
    ) {
        self.points.clear();
        self.numbers.clear();
        self.jumps.clear();
        self.open.clear();
        self.raises.clear();
        self.areas.clear(grid.width, grid.height);
        self.unindexed.clear();
        (self.key_modifier, self.cells_read) = (0, 0);
        self.set_target(grid, target);
        for root in roots {
            let point = self.point_in(root.0);
            self.set_rhs(grid, point, 0, NONE, NO_DIRECTION);
        }
    }

    /// Expands points until the target's cost is known, and says whether it is. It pauses after
    /// about the time of `budget` expansions of single cells.
    pub(super) fn search(&mut self, grid: &Grid, budget: u64, expansions: &mut u64) -> bool {
        let mut work = budget.saturating_mul(STEPS_PER_EXPANSION);
        loop {
            let bound = self.points[self.target.point as usize]
                .rhs
                .saturating_add(self.key_modifier);
            let (least, least_raise) = (self.open.least(), self.raises.least());
            if least >= bound && (least_raise > bound || least_raise == UNREACHED) {
                return true;
            }
            if work == 0 {
                return false;
            }
            // At equal keys expansions go first. They often find an equal way to a point that has
            // lost its own, which saves all of its descendants.
            if least_raise < least {
                *expansions += u64::from(self.raise_next(grid));
                work = work.saturating_sub(STEPS_PER_EXPANSION);
                continue;
            }
            let Some((key, number)) = self.open.pop() else {
                return true;
            };
            let point = &self.points[number as usize];
            if !point.is_open || point.rhs == UNREACHED {
                continue;
            }
            let from = Position {
                cell: point.cell,
                at: grid.coordinates(GridCell(point.cell)),
                cost: point.rhs,
            };
            let current = self.key(from.cost, from.at);
            if current > key {
                self.open.push(current, number);
                continue;
            }
            *expansions += 1;
            let steps = self.expand(grid, number, from);
            work = work.saturating_sub(STEPS_PER_EXPANSION + u64::from(steps));
        }
    }

    /// Lists the cells at which the route from the target to a root turns, and both its ends;
    /// none if there is no route.
    pub(super) fn trace(&self, grid: &Grid, turns: &mut Vec<(u32, u32)>) {
        turns.clear();
        let mut point = &self.points[self.target.point as usize];
        if point.rhs == UNREACHED {
            return;
        }
        let mut at = self.target.at;
        turns.push(at);
        while let Some(parent) = self.points.get(point.parent as usize) {
            let from = grid.coordinates(GridCell(parent.cell));
            let bend = bend(from, at);
            if bend != at && bend != from {
                turns.push(bend);
            }
            turns.push(from);
            (point, at) = (parent, from);
        }
    }

    /// About how many cells a search of single cells would have expanded.
    pub(super) fn cells_covered(&self) -> u64 {
        self.cells_read / 2
    }

    fn set_target(&mut self, grid: &Grid, cell: GridCell) {
        let at = grid.coordinates(cell);
        self.target = Target {
            point: self.point_in(cell.0),
            cell: cell.0,
            at,
            places: [0, 1, 2, 3].map(|direction| grid.stops.place(direction, at)),
        };
    }

    #[inline(always)]
    fn key(&self, cost: u64, at: (u32, u32)) -> u64 {
        cost.saturating_add(octile(at, self.target.at) + self.key_modifier)
    }

    #[inline(always)]
    fn point_in(&mut self, cell: u32) -> u32 {
        let number = self.numbers.number(cell);
        if number as usize == self.points.len() {
            self.points.push(Point {
                g: UNREACHED,
                rhs: UNREACHED,
                cell,
                parent: NONE,
                first_in: NONE,
                first_out: NONE,
                extent: Extent::default(),
                arrival: NO_DIRECTION,
                expanded_arrival: NO_DIRECTION,
                is_open: false,
                is_touched: false,
            });
        }
        number
    }

    /// Makes every jump from a point, and returns how many diagonal steps that took.
    #[inline(always)]
    fn expand(&mut self, grid: &Grid, number: u32, from: Position) -> u32 {
        let point = &mut self.points[number as usize];
        (point.g, point.expanded_arrival, point.is_open) = (point.rhs, point.arrival, false);
        let origin = Origin {
            point: number,
            is_repeat: point.first_out != NONE,
        };
        let (before, mut extent) = (point.extent, point.extent);
        let onward = stops::onward(point.arrival, grid.exits[from.cell as usize]);
        let (mut straight, mut diagonal, mut steps) = (onward & 0x0f, onward >> 4, 0);
        while diagonal != 0 {
            let direction = diagonal.trailing_zeros() as usize % 4;
            diagonal &= diagonal - 1;
            steps += self.jump_diagonally(grid, origin, from, direction, &mut extent);
        }
        while straight != 0 {
            let direction = straight.trailing_zeros() as usize % 4;
            straight &= straight - 1;
            let reach = self.jump_straight(grid, origin, from, direction);
            extent.straight[direction] = extent.straight[direction].max(reach);
        }
        // A dead end has no extent, but its own cell may change.
        if extent != before || before == Extent::default() {
            self.points[number as usize].extent = extent;
            self.unindexed.push(number);
        }
        steps
    }

    /// Steps between the straight directions `first` and the next, and jumps in both from each
    /// cell. Returns the number of steps.
    #[inline(always)]
    fn jump_diagonally(
        &mut self,
        grid: &Grid,
        origin: Origin,
        mut from: Position,
        first: usize,
        extent: &mut Extent,
    ) -> u32 {
        let (direction, sides) = (4 + first, [first, (first + 1) % 4]);
        let ((dx, dy), stride) = (STEPS[direction], grid.strides[direction]);
        let (mut steps, mut reach) = (0, [0; 2]);
        loop {
            steps += 1;
            from = Position {
                cell: from.cell.wrapping_add(stride),
                at: (
                    from.at.0.wrapping_add_signed(dx),
                    from.at.1.wrapping_add_signed(dy),
                ),
                cost: from.cost + DIAGONAL,
            };
            if from.cell == self.target.cell || steps == LONGEST_DIAGONAL {
                self.land(grid, origin, from.cell, from.cost, direction);
                break;
            }
            let exits = grid.exits[from.cell as usize];
            for (side, reach) in sides.into_iter().zip(&mut reach) {
                if exits & (1 << side) != 0 {
                    *reach = (steps + self.jump_straight(grid, origin, from, side)).max(*reach);
                }
            }
            if exits & (1 << direction) == 0 {
                break;
            }
        }
        for (side, reach) in sides.into_iter().zip(reach) {
            extent.straight[side] = extent.straight[side].max(reach).max(steps);
            extent.diagonal[side] = extent.diagonal[side].max(steps as u8);
        }
        steps
    }

    /// Jumps from a cell that has this exit, and returns how far.
    #[inline(always)]
    fn jump_straight(
        &mut self,
        grid: &Grid,
        origin: Origin,
        from: Position,
        direction: usize,
    ) -> u32 {
        let place = grid.stops.place(direction, from.at);
        let mut steps = grid.stops.distance(direction, place);
        let before_target = self.target.places[direction].wrapping_sub(place + 1);
        let meets_target = before_target < steps;
        if meets_target {
            steps = before_target + 1;
        }
        let cell = from
            .cell
            .wrapping_add(steps.wrapping_mul(grid.strides[direction]));
        self.cells_read += if origin.is_repeat { 0 } else { steps.into() };
        if meets_target | stops::is_jump_point(direction, grid.exits[cell as usize]) {
            self.land(
                grid,
                origin,
                cell,
                from.cost + u64::from(steps) * STRAIGHT,
                direction,
            );
        }
        steps
    }

    /// Records a jump to `cell`, and relaxes it.
    #[inline(never)]
    fn land(&mut self, grid: &Grid, origin: Origin, cell: u32, cost: u64, direction: usize) {
        let (from, to, arrival) = (origin.point, self.point_in(cell), direction as u8);
        if origin.is_repeat
            && let Some(jump) = self.find_jump(from, to)
        {
            jump.arrival = arrival;
        } else {
            let jump = self.jumps.len() as u32;
            let next_in = mem::replace(&mut self.points[to as usize].first_in, jump);
            let next_out = mem::replace(&mut self.points[from as usize].first_out, jump);
            self.jumps.push(Jump {
                from,
                to,
                next_in,
                next_out,
                arrival,
            });
        }
        if cost < self.points[to as usize].rhs {
            self.set_rhs(grid, to, cost, from, arrival);
        }
    }

    /// Gives a point a parent, and queues it if need be.
    #[inline(always)]
    fn set_rhs(&mut self, grid: &Grid, number: u32, rhs: u64, parent: u32, arrival: u8) {
        let point = &mut self.points[number as usize];
        let old = mem::replace(&mut point.rhs, rhs);
        (point.parent, point.arrival) = (parent, arrival);
        let (g, at) = (point.g, grid.coordinates(GridCell(point.cell)));
        if rhs > g {
            if old <= g {
                self.raises.push(self.key(g, at), number);
            }
            return;
        }
        let was_open = point.is_open;
        point.is_open |= rhs < g || (rhs != UNREACHED && arrival != point.expanded_arrival);
        // An existing entry whose key is too low suffices: `search` queues it again.
        if point.is_open && (rhs < old || !was_open) {
            self.open.push(self.key(rhs, at), number);
        }
    }

    fn find_jump(&mut self, from: u32, to: u32) -> Option<&mut Jump> {
        let mut next = self.points[to as usize].first_in as usize;
        while self.jumps.get(next)?.from != from {
            next = self.jumps[next].next_in as usize;
        }
        self.jumps.get_mut(next)
    }
}

/// Where a jump between two cells turns from diagonal to straight.
#[inline]
fn bend(from: (u32, u32), to: (u32, u32)) -> (u32, u32) {
    let steps = from.0.abs_diff(to.0).min(from.1.abs_diff(to.1));
    let towards = |from: u32, to: u32| {
        if to < from {
            from - steps
        } else {
            from + steps
        }
    };
    (towards(from.0, to.0), towards(from.1, to.1))
}
