//! One kernel for all the cells of a lattice, clipped at its edges.

use sectorflow_graph::CellId;

use super::Terms;

/// The most terms of a quarter of a stencil. Two stencils then take 128 MB.
const MAX_QUARTER: usize = 1 << 21;

/// The kernel of the cells in even rows, or of those in odd rows.
#[derive(Clone)]
pub(super) struct Stencil {
    columns: u32,
    rows: u32,
    runs: Vec<Run>,
    potentials: Vec<u64>,
}

/// Consecutive cells of one row, placed from the source.
#[derive(Clone, Copy)]
struct Run {
    down: i32,
    across: i32,
    len: i32,
    /// Where its potentials begin.
    first: u32,
}

impl Stencil {
    /// The stencil for rows of this parity, of which there must be one. `None` if the last row is
    /// not whole, or the stencil is too large.
    #[cold]
    pub(super) fn new(terms: &mut Terms, columns: u32, parity: u32) -> Option<Self> {
        let cells = terms.network.cell_count() as u32;
        let rows = cells.is_multiple_of(columns).then_some(cells / columns)?;
        let last_row = rows - 1 - (rows - 1 - parity) % 2;
        // No cell sees further in any direction than the corner opposite.
        let mut offsets = Vec::new();
        for (row, looks_up) in [(parity, false), (last_row, true)] {
            for (column, looks_left) in [(0, false), (columns - 1, true)] {
                let seen = terms.of(CellId::new(row * columns + column));
                if seen.len() > MAX_QUARTER {
                    return None;
                }
                for &(cell, potential) in seen {
                    let cell = cell.index() as u32;
                    let (down, across) = (
                        (cell / columns) as i32 - row as i32,
                        (cell % columns) as i32 - column as i32,
                    );
                    if (down < 0) == looks_up && (across < 0) == looks_left {
                        offsets.push((down, across, potential));
                    }
                }
            }
        }
        offsets.sort_unstable();
        let mut runs = Vec::<Run>::new();
        for (first, &(down, across, _)) in (0..).zip(&offsets) {
            match runs.last_mut() {
                Some(run) if (run.down, run.across + run.len) == (down, across) => run.len += 1,
                _ => runs.push(Run {
                    down,
                    across,
                    len: 1,
                    first,
                }),
            }
        }
        let potentials = offsets.iter().map(|offset| offset.2).collect();
        Some(Self {
            columns,
            rows,
            runs,
            potentials,
        })
    }

    #[inline]
    pub(super) fn columns(&self) -> u32 {
        self.columns
    }

    #[inline]
    pub(super) fn for_each_run(&self, source: CellId, mut visit: impl FnMut(usize, &[u64])) {
        let source = source.index() as u32;
        let (x, y) = (
            (source % self.columns) as i32,
            (source / self.columns) as i32,
        );
        for run in &self.runs {
            let (row, begins) = ((y + run.down) as u32, x + run.across);
            let (left, right) = (begins.max(0), (begins + run.len).min(self.columns as i32));
            if row < self.rows && left < right {
                let first = run.first as usize + (left - begins) as usize;
                let potentials = &self.potentials[first..first + (right - left) as usize];
                visit((row * self.columns) as usize + left as usize, potentials);
            }
        }
    }
}
