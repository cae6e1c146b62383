//! A set of cells that keeps the order in which they came.

use sectorflow_graph::CellId;

const WORD: usize = u64::BITS as usize;

#[derive(Clone)]
pub(crate) struct CellList {
    cells: Vec<CellId>,
    /// A bit for each cell that is listed, so that a run which is listed already costs a word or two.
    bits: Vec<u64>,
}

impl CellList {
    /// An empty list for cells below `bound`.
    pub(crate) fn new(bound: usize) -> Self {
        Self {
            cells: Vec::new(),
            bits: vec![0; bound.div_ceil(WORD)],
        }
    }

    #[inline]
    pub(crate) fn cells(&self) -> &[CellId] {
        &self.cells
    }

    #[inline]
    pub(crate) fn contains(&self, cell: CellId) -> bool {
        self.bits[cell.index() / WORD] >> (cell.index() % WORD) & 1 != 0
    }

    /// Appends those of `len` consecutive cells that are not yet listed.
    #[inline]
    pub(crate) fn insert_run(&mut self, mut first: usize, mut len: usize) {
        while len > 0 {
            let (word, bit) = (first / WORD, first % WORD);
            let count = len.min(WORD - bit);
            let mut new = u64::MAX >> (WORD - count) << bit & !self.bits[word];
            self.bits[word] |= new;
            while new != 0 {
                self.cells
                    .push(CellId::new((word * WORD) as u32 + new.trailing_zeros()));
                new &= new - 1;
            }
            (first, len) = (first + count, len - count);
        }
    }

    pub(crate) fn clear(&mut self) {
        for cell in self.cells.drain(..) {
            self.bits[cell.index() / WORD] = 0;
        }
    }
}
