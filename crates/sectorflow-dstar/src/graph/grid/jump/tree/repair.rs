//! Brings a tree up to date: reopens the points whose jumps may now end elsewhere, and withdraws
//! the costs that rested on jumps that are blocked.

use core::mem;

use super::{Jump, Point, Tree, UNREACHED, bend};
use crate::graph::grid::jump::areas::Area;
use crate::graph::grid::jump::{NONE, Segment};
use crate::graph::grid::octile;
use crate::graph::grid::stops::NO_DIRECTION;
use crate::{Grid, GridCell};

/// A tree is allowed as much as if it had this many more points, however small it is.
const NEGLIGIBLE: usize = 16;
/// The tree is replaced once it holds this many keys, jumps or areas for each point, as most of
/// them are then stale.
const MOST_KEYS: usize = 8;
const MOST_JUMPS: usize = 32;
const MOST_AREAS: usize = 256;

impl Tree {
    /// Takes in changes to the exits of cells in `changed`, and a move of the target.
    ///
    /// Returns false where a restart is cheaper, and the tree must then have one.
    pub(in super::super) fn repair(
        &mut self,
        grid: &Grid,
        changed: &[Area],
        target: GridCell,
    ) -> bool {
        let moved = target.0 != self.target.cell;
        if changed.is_empty() && !moved {
            return true;
        }
        let size = self.points.len() + NEGLIGIBLE;
        let most = |per_point: usize| size.saturating_mul(per_point).min(NONE as usize / 2);
        if changed.len() > size / 2
            || self.open.len() + self.raises.len() > most(MOST_KEYS)
            || self.jumps.len() > most(MOST_JUMPS)
            || self.areas.len() > most(MOST_AREAS)
            || self.key_modifier > u64::MAX / 4
        {
            return false;
        }
        self.index_areas(grid);
        self.touched.clear();
        self.touch(changed);
        if self.touched.len() > size / 2 {
            return false;
        }
        let near_changes = self.touched.len();
        if moved {
            let at = grid.coordinates(target);
            self.key_modifier += octile(self.target.at, at);
            self.set_target(grid, target);
            self.touch(&[Area::spanning(at, at)]);
        }
        let all = changed.iter().copied().reduce(Area::union);
        for place in 0..self.touched.len() {
            let number = self.touched[place];
            if let Some(all) = all.filter(|_| place < near_changes) {
                self.drop_blocked_jumps(grid, number, all);
            }
            let point = &mut self.points[number as usize];
            point.is_touched = false;
            if !mem::replace(&mut point.is_open, true) && point.rhs <= point.g {
                self.queue(grid, number);
            }
        }
        true
    }

    /// Withdraws the `g` of the first point in `raises` from its children, and says whether that
    /// was still to do.
    #[inline(never)]
    pub(super) fn raise_next(&mut self, grid: &Grid) -> bool {
        let Some((key, number)) = self.raises.pop() else {
            return false;
        };
        let Point {
            g,
            rhs,
            cell,
            first_out,
            ..
        } = self.points[number as usize];
        if rhs <= g {
            return false;
        }
        let current = self.key(g, grid.coordinates(GridCell(cell)));
        if current > key {
            self.raises.push(current, number);
            return false;
        }
        let point = &mut self.points[number as usize];
        (point.g, point.is_open) = (UNREACHED, true);
        self.queue(grid, number);
        let mut next = first_out;
        while let Some(&jump) = self.jumps.get(next as usize) {
            self.disown(grid, jump);
            next = jump.next_out;
        }
        true
    }

    #[inline]
    fn queue(&mut self, grid: &Grid, number: u32) {
        let Point { rhs, cell, .. } = self.points[number as usize];
        if rhs != UNREACHED {
            self.open
                .push(self.key(rhs, grid.coordinates(GridCell(cell))), number);
        }
    }

    fn index_areas(&mut self, grid: &Grid) {
        for number in self.unindexed.drain(..) {
            let point = &self.points[number as usize];
            let at = grid.coordinates(GridCell(point.cell));
            let (far, near) = (point.extent.straight, point.extent.diagonal.map(u32::from));
            // Jumps along rows and along columns form a cross, far smaller than its bounding box.
            let rows = Area::around(at, [far[0], near[1], far[2], near[3]]);
            let columns = Area::around(at, [near[0], far[1], near[2], far[3]]);
            let both = rows.union(columns);
            if both.longer_side() <= 16 {
                self.areas.insert(both, number);
            } else {
                self.areas.insert(rows, number);
                self.areas.insert(columns, number);
            }
        }
    }

    /// Lists the points whose jumps may have read a cell of `areas`.
    fn touch(&mut self, areas: &[Area]) {
        self.areas.for_each_overlap(areas, |number| {
            if !mem::replace(&mut self.points[number as usize].is_touched, true) {
                self.touched.push(number);
            }
        });
    }

    /// Marks the jumps from a point that are blocked somewhere in `area`.
    fn drop_blocked_jumps(&mut self, grid: &Grid, number: u32, area: Area) {
        let Point {
            cell, first_out, ..
        } = self.points[number as usize];
        let (from, mut next) = (grid.coordinates(GridCell(cell)), first_out);
        while let Some(&jump) = self.jumps.get(next as usize) {
            let to = grid.coordinates(GridCell(self.points[jump.to as usize].cell));
            let is_open = |from, to| {
                Segment::new(grid, from, to)
                    .without(area.steps_from(from), area.steps_from(to).saturating_sub(1))
                    .is_open(grid)
            };
            if jump.arrival != NO_DIRECTION
                && area.overlaps(Area::spanning(from, to))
                && !(is_open(from, bend(from, to)) && is_open(bend(from, to), to))
            {
                self.jumps[next as usize].arrival = NO_DIRECTION;
                self.disown(grid, jump);
            }
            next = jump.next_out;
        }
    }

    /// If a point's `rhs` rested on this jump, works it out anew from all the jumps to it.
    #[inline]
    fn disown(&mut self, grid: &Grid, lost: Jump) {
        let child = &self.points[lost.to as usize];
        if child.parent != lost.from {
            return;
        }
        let (at, mut next) = (grid.coordinates(GridCell(child.cell)), child.first_in);
        let mut best = (UNREACHED, NONE, NO_DIRECTION);
        while let Some(jump) = self.jumps.get(next as usize) {
            let source = &self.points[jump.from as usize];
            let rhs = source
                .g
                .saturating_add(octile(grid.coordinates(GridCell(source.cell)), at));
            if rhs < best.0 && jump.arrival != NO_DIRECTION {
                best = (rhs, jump.from, jump.arrival);
            }
            next = jump.next_in;
        }
        self.set_rhs(grid, lost.to, best.0, best.1, best.2);
    }
}
