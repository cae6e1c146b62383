//! A set of cells at one bit each.
//!
//! `fixedbitset` would not save much here: frames need an iterator that can be cloned and
//! that does not borrow, and the influence model reads and writes whole words.

use std::ops::Range;

use sectorflow_graph::CellId;

pub(crate) const WORD: usize = u64::BITS as usize;

/// Cell `i` is bit `i % 64` of word `i / 64`. Cells past the last word are absent.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Bitmap(Box<[u64]>);

impl Bitmap {
    /// The set of these cells, all of which are below `cell_count`.
    pub(crate) fn new(cell_count: usize, cells: impl IntoIterator<Item = CellId>) -> Self {
        let mut words = vec![0; cell_count.div_ceil(WORD)];
        for cell in cells {
            words[cell.index() / WORD] |= 1 << (cell.index() % WORD);
        }
        Self(words.into())
    }

    /// A copy with room for `cell_count` cells, less any words beyond those.
    pub(crate) fn resized(&self, cell_count: usize) -> Self {
        let mut words = vec![0; cell_count.div_ceil(WORD)];
        let kept = words.len().min(self.0.len());
        words[..kept].copy_from_slice(&self.0[..kept]);
        Self(words.into())
    }

    pub(crate) fn words_mut(&mut self) -> &mut [u64] {
        &mut self.0
    }

    #[inline]
    fn word(&self, place: usize) -> u64 {
        self.0.get(place).copied().unwrap_or(0)
    }

    #[inline]
    pub(crate) fn contains(&self, cell: CellId) -> bool {
        self.word(cell.index() / WORD) >> (cell.index() % WORD) & 1 == 1
    }

    pub(crate) fn last(&self) -> Option<CellId> {
        let place = self.0.iter().rposition(|&word| word != 0)?;
        Some(CellId::new((place * WORD) as u32 + self.0[place].ilog2()))
    }

    pub(crate) fn count(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub(crate) fn count_in(&self, cells: Range<usize>) -> u32 {
        let before = |cell: usize| (self.word(cell / WORD) & !(!0 << (cell % WORD))).count_ones();
        let words = cells.start / WORD..cells.end / WORD;
        let whole: u32 = words.map(|place| self.word(place).count_ones()).sum();
        whole + before(cells.end) - before(cells.start)
    }

    pub(crate) fn symmetric_difference(&self, other: &Self) -> Self {
        let places = 0..self.0.len().max(other.0.len());
        Self(places.map(|at| self.word(at) ^ other.word(at)).collect())
    }

    /// Writes 1 for each cell in the set and 0 for each other, from cell `first` on.
    pub(crate) fn unpack(&self, first: usize, values: &mut [f64]) {
        const NIBBLES: [[f64; 4]; 16] = {
            let (mut table, mut at) = ([[0.0; 4]; 16], 0);
            while at < 64 {
                table[at / 4][at % 4] = ((at / 4) >> (at % 4) & 1) as f64;
                at += 1;
            }
            table
        };
        for (place, values) in (first / WORD..).zip(values.chunks_mut(WORD)) {
            let pair = u128::from(self.word(place + 1)) << WORD | u128::from(self.word(place));
            let mut bits = (pair >> (first % WORD)) as u64;
            let (fours, rest) = values.as_chunks_mut();
            for four in fours {
                *four = NIBBLES[bits as usize % 16];
                bits >>= 4;
            }
            for (value, bit) in rest.iter_mut().zip(NIBBLES[bits as usize % 16]) {
                *value = bit;
            }
        }
    }
}

/// A position in a [`Bitmap`] that does not borrow it.
#[derive(Clone, Default)]
pub(crate) struct BitCursor {
    words_read: usize,
    /// The bits of the last word read that have not been given yet.
    bits: u64,
}

impl BitCursor {
    #[inline]
    pub(crate) fn next(&mut self, bitmap: &Bitmap) -> Option<CellId> {
        while self.bits == 0 {
            self.bits = *bitmap.0.get(self.words_read)?;
            self.words_read += 1;
        }
        let cell = ((self.words_read - 1) * WORD) as u32 + self.bits.trailing_zeros();
        self.bits &= self.bits - 1;
        Some(CellId::new(cell))
    }
}
