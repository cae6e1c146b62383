//! Straight lines across a grid, and routes pulled tight along them.

use alloc::vec::Vec;
use core::cmp::Ordering;

use super::{Grid, GridCell};

impl Grid {
    /// Whether the straight line between two cells' centres touches no blocked cell, even at a corner.
    pub fn has_line_of_sight(&self, from: GridCell, to: GridCell) -> bool {
        if !self.is_open(from) || !self.is_open(to) {
            return false;
        }
        let ((x, y), (to_x, to_y)) = (self.coordinates(from), self.coordinates(to));
        let (columns, rows) = (i64::from(x.abs_diff(to_x)), i64::from(y.abs_diff(to_y)));
        let (along_x, along_y) = (if to_x < x { 2 } else { 0 }, if to_y < y { 3 } else { 1 });
        let diagonal = match (along_x, along_y) {
            (0, 1) => 4,
            (2, 1) => 5,
            (2, _) => 6,
            _ => 7,
        };
        // Positive where the line leaves the cell for the next column, and zero at its corner.
        let (mut cell, mut lead) = (from, columns - rows);
        while cell != to {
            let (step, change) = match lead.cmp(&0) {
                Ordering::Greater => (along_x, -rows),
                Ordering::Less => (along_y, columns),
                Ordering::Equal => (diagonal, columns - rows),
            };
            if self.exits_of(cell) & (1 << step) == 0 {
                return false;
            }
            (cell, lead) = (self.edge(cell, step).0, lead + 2 * change);
        }
        true
    }

    /// The cells of a route at which it still turns once it is pulled tight, and both its ends.
    ///
    /// Each has a [line of sight](Self::has_line_of_sight) to the next, and those lines are together
    /// no longer than the route. They need not be the shortest route at any angle.
    ///
    /// ```
    /// use sectorflow_dstar::{Grid, PagedStore, Planner};
    ///
    /// let grid = Grid::new(9, 4)?;
    /// let (start, goal) = (grid.cell(0, 0)?, grid.cell(8, 3)?);
    /// let mut planner = Planner::new(PagedStore::new(), start, goal);
    /// let route = planner.route(&grid)?.expect("the grid is open");
    /// assert_eq!(grid.smooth(route), [start, goal]);
    /// # Ok::<(), sectorflow_dstar::Error>(())
    /// ```
    pub fn smooth(&self, route: &[GridCell]) -> Vec<GridCell> {
        let mut turns = Vec::from_iter(route.first().copied());
        let mut at = 0;
        while at + 1 < route.len() {
            // Galloping search for a far cell in sight. Trying each in turn would be quadratic.
            let sees = |to: usize| {
                route
                    .get(to)
                    .is_some_and(|&to| self.has_line_of_sight(route[at], to))
            };
            let (mut seen, mut stride) = (at + 1, 1);
            while sees(seen + stride) {
                (seen, stride) = (seen + stride, 2 * stride);
            }
            while stride > 1 {
                stride /= 2;
                seen += if sees(seen + stride) { stride } else { 0 };
            }
            while let [.., before, _] = turns[..]
                && self.has_line_of_sight(before, route[seen])
            {
                turns.pop();
            }
            turns.push(route[seen]);
            at = seen;
        }
        turns
    }
}
