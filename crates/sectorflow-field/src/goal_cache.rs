//! A cache of the attraction and the distance bound between cells and goals, which no weather changes.

use std::cell::{Cell, OnceCell};

use sectorflow_graph::{CellId, Length, Network};

/// The most slots, 24 MB of them.
const MAX_SLOTS: usize = 1 << 20;

/// The terms that depend on a cell and a goal alone.
#[derive(Clone, Copy, Default)]
pub(crate) struct GoalTerms {
    pub(crate) attraction: Length,
    /// The network's lower bound.
    pub(crate) least: Length,
}

/// A key, which is 0 while the slot is empty, and its value.
type Slot = Cell<(u64, GoalTerms)>;

/// A cache of bounded size that all goals share, where a table for each goal
/// would grow with cells × flights. It is direct-mapped: a collision overwrites.
///
/// On a lattice the terms depend only on the step from the goal to the cell, so
/// that is the key, and every goal finds what the others have worked out.
#[derive(Clone)]
pub(crate) struct GoalCache {
    /// Each is made when a goal first needs it, so that a short run sets up little.
    tables: Vec<OnceCell<Box<[Slot]>>>,
    /// A power of two.
    table_len: usize,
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

/// The slots of one goal. Neighbouring cells have neighbouring slots.
#[derive(Clone, Copy)]
pub(crate) struct GoalTable<'a> {
    slots: &'a [Slot],
    rows: Rows,
    /// What turns a cell's number into its key.
    offset: u64,
}

impl GoalCache {
    pub(crate) fn new(network: &Network) -> Self {
        let cells = network.cell_count();
        let rows = network.airspace().row_length().map(|length| {
            let length = u64::from(length.get()).min(cells as u64);
            Rows {
                reciprocal: (1_u64 << 63).div_ceil(length),
                gap: length - 1,
            }
        });
        let (tables, table_len) = if rows.is_some() {
            (2, (4 * cells).next_power_of_two().min(MAX_SLOTS / 2))
        } else {
            let table_len = cells.next_power_of_two().min(MAX_SLOTS);
            (cells.min(MAX_SLOTS / table_len), table_len)
        };
        Self {
            tables: vec![OnceCell::new(); tables],
            table_len,
            rows,
        }
    }

    #[inline]
    pub(crate) fn table(&self, goal: CellId) -> GoalTable<'_> {
        let (table, offset) = match self.rows {
            // Odd rows of hexagons sit apart from even ones.
            Some(rows) => (rows.row(goal) as usize % 2, (1 << 32) - rows.number(goal)),
            None => (
                goal.index() % self.tables.len(),
                (goal.index() as u64 + 1) << 32,
            ),
        };
        GoalTable {
            slots: self.tables[table].get_or_init(|| vec![Slot::default(); self.table_len].into()),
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

impl GoalTable<'_> {
    /// The cell must be one of the network's.
    #[inline(always)]
    pub(crate) fn get_or(self, cell: CellId, work_out: impl FnOnce() -> GoalTerms) -> GoalTerms {
        let key = self.rows.number(cell) + self.offset;
        let slot = &self.slots[key as usize & (self.slots.len() - 1)];
        if slot.get().0 != key {
            fill(slot, key, work_out);
        }
        slot.get().1
    }
}

#[cold]
#[inline(never)]
fn fill(slot: &Slot, key: u64, work_out: impl FnOnce() -> GoalTerms) {
    slot.set((key, work_out()));
}
