//! What was worked out lately about cells and goals, and no weather changes.

use std::cell::Cell;

use sectorflow_graph::{CellId, Length};

/// The most entries, 24 MB of them.
const MAX_ENTRIES: usize = 1 << 20;

/// How many goals' worth of entries a small airspace gets.
const GOALS: usize = 256;

/// How a cell stands to a goal.
#[derive(Clone, Copy, Default)]
pub(crate) struct Bearing {
    pub(crate) attraction: Length,
    /// The network's lower bound.
    pub(crate) least: Length,
}

/// A cache of bounded size that all goals share, where a table for each goal
/// would grow with cells × flights. An entry is simply overwritten by a rival.
#[derive(Clone)]
pub(crate) struct Memo {
    /// A key, which is 0 while the entry is empty, and its value.
    entries: Vec<Cell<(u64, Bearing)>>,
    cells: usize,
}

/// The entries of one goal. Neighbouring cells have neighbouring entries.
#[derive(Clone, Copy)]
pub(crate) struct Page<'a> {
    entries: &'a [Cell<(u64, Bearing)>],
    first: usize,
    goal_key: u64,
}

impl Memo {
    pub(crate) fn new(cells: usize) -> Self {
        let len = (cells * cells.min(GOALS))
            .next_power_of_two()
            .min(MAX_ENTRIES);
        Self {
            entries: vec![Cell::default(); len],
            cells,
        }
    }

    #[inline]
    pub(crate) fn page(&self, goal: CellId) -> Page<'_> {
        Page {
            entries: &self.entries,
            // An odd stride spreads the goals over the whole table.
            first: goal.index().wrapping_mul(self.cells | 1),
            goal_key: (goal.index() as u64 + 1) << 32,
        }
    }
}

impl Page<'_> {
    #[inline(always)]
    pub(crate) fn get_or(self, cell: CellId, work_out: impl FnOnce() -> Bearing) -> Bearing {
        let entry = &self.entries[self.first.wrapping_add(cell.index()) & (self.entries.len() - 1)];
        let key = self.goal_key + cell.index() as u64;
        if entry.get().0 != key {
            fill(entry, key, work_out);
        }
        entry.get().1
    }
}

#[cold]
#[inline(never)]
fn fill(entry: &Cell<(u64, Bearing)>, key: u64, work_out: impl FnOnce() -> Bearing) {
    entry.set((key, work_out()));
}
