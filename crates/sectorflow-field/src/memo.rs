//! What was worked out lately about cells and goals, and no weather changes.

use std::cell::{Cell, OnceCell};

use sectorflow_graph::{CellId, Length, Network};

/// The most entries, 24 MB of them.
const MAX_ENTRIES: usize = 1 << 20;

/// How a cell stands to a goal.
#[derive(Clone, Copy, Default)]
pub(crate) struct Bearing {
    pub(crate) attraction: Length,
    /// The network's lower bound.
    pub(crate) least: Length,
}

/// A key, which is 0 while the entry is empty, and its value.
type Entry = Cell<(u64, Bearing)>;

/// A cache of bounded size that all goals share, where a table for each goal
/// would grow with cells × flights. An entry is simply overwritten by a rival.
///
/// On a lattice a bearing depends only on the step from the goal to the cell, so
/// that is the key, and every goal finds what the others have worked out.
#[derive(Clone)]
pub(crate) struct Memo {
    /// Each is made when a goal first needs it, so that a short run sets up little.
    pages: Vec<OnceCell<Box<[Entry]>>>,
    /// A power of two.
    page_len: usize,
    rows: Option<Rows>,
}

/// Numbers the cells of a lattice with a gap after each row, so that no two steps
/// between cells are the same difference of numbers. The default leaves no gaps.
#[derive(Clone, Copy, Default)]
struct Rows {
    /// ⌈2⁶³ / length⌉, which is exact for any cell of a network.
    reciprocal: u64,
    gap: u64,
}

/// The entries of one goal. Neighbouring cells have neighbouring entries.
#[derive(Clone, Copy)]
pub(crate) struct Page<'a> {
    entries: &'a [Entry],
    rows: Rows,
    /// What turns a cell's number into its key.
    offset: u64,
}

impl Memo {
    pub(crate) fn new(network: &Network) -> Self {
        let cells = network.cell_count();
        let rows = network.airspace().row_length().map(|length| {
            let length = u64::from(length.get()).min(cells as u64);
            Rows {
                reciprocal: (1_u64 << 63).div_ceil(length),
                gap: length - 1,
            }
        });
        let (pages, page_len) = if rows.is_some() {
            (2, (4 * cells).next_power_of_two().min(MAX_ENTRIES / 2))
        } else {
            let page_len = cells.next_power_of_two().min(MAX_ENTRIES);
            (cells.min(MAX_ENTRIES / page_len), page_len)
        };
        Self {
            pages: vec![OnceCell::new(); pages],
            page_len,
            rows,
        }
    }

    #[inline]
    pub(crate) fn page(&self, goal: CellId) -> Page<'_> {
        let (page, offset) = match self.rows {
            // Odd rows of hexagons sit apart from even ones.
            Some(rows) => (rows.row(goal) as usize % 2, (1 << 32) - rows.number(goal)),
            None => (
                goal.index() % self.pages.len(),
                (goal.index() as u64 + 1) << 32,
            ),
        };
        Page {
            entries: self.pages[page].get_or_init(|| vec![Entry::default(); self.page_len].into()),
            rows: self.rows.unwrap_or_default(),
            offset,
        }
    }
}

impl Rows {
    #[inline(always)]
    fn row(self, cell: CellId) -> u64 {
        // Doubled, so that the row is the product's upper word and needs no shift.
        ((u128::from(self.reciprocal) * u128::from(2 * cell.index() as u64)) >> 64) as u64
    }

    #[inline(always)]
    fn number(self, cell: CellId) -> u64 {
        cell.index() as u64 + self.row(cell) * self.gap
    }
}

impl Page<'_> {
    /// The cell must be one of the network's.
    #[inline(always)]
    pub(crate) fn get_or(self, cell: CellId, work_out: impl FnOnce() -> Bearing) -> Bearing {
        let key = self.rows.number(cell) + self.offset;
        let entry = &self.entries[key as usize & (self.entries.len() - 1)];
        if entry.get().0 != key {
            fill(entry, key, work_out);
        }
        entry.get().1
    }
}

#[cold]
#[inline(never)]
fn fill(entry: &Entry, key: u64, work_out: impl FnOnce() -> Bearing) {
    entry.set((key, work_out()));
}
