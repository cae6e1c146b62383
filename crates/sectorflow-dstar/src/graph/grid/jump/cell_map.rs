//! Finds the jump point in a cell.

use alloc::vec::Vec;

/// Few enough for a short search to stay in the nearest cache.
const LEAST_SLOTS: usize = 256;

/// A hash table with linear probing that numbers cells in order of arrival.
///
/// It is emptied in constant time, by raising the least number that counts as present, and shrinks
/// as it is. hashbrown takes time for its capacity, which would outweigh a short search that
/// follows a long one.
#[derive(Clone, Default)]
pub(super) struct CellMap {
    /// A cell, and `base` plus its number.
    slots: Vec<(u32, u32)>,
    /// How many slots are in use: a power of two.
    size: usize,
    base: u32,
    /// By number.
    cells: Vec<u32>,
}

impl CellMap {
    pub(super) fn clear(&mut self) {
        self.empty_into(LEAST_SLOTS);
        self.cells.clear();
    }

    /// The number of a cell. A new cell gets the next one.
    #[inline(always)]
    pub(super) fn number(&mut self, cell: u32) -> u32 {
        let slot = self.slot_of(cell);
        if let Some(number) = self.slots[slot].1.checked_sub(self.base) {
            return number;
        }
        let number = self.cells.len() as u32;
        self.slots[slot] = (cell, self.base + number);
        self.cells.push(cell);
        if self.cells.len() > self.size / 4 {
            self.grow();
        }
        number
    }

    #[inline(always)]
    fn slot_of(&self, cell: u32) -> usize {
        // Neighbours in a row get neighbouring slots, and so share a line of the cache.
        let hash = u64::from(cell / 8).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
        let mut slot = (hash as usize).wrapping_add(cell as usize % 8);
        loop {
            slot &= self.size - 1;
            let (occupant, number) = self.slots[slot];
            if (number < self.base) | (occupant == cell) {
                return slot;
            }
            slot += 1;
        }
    }

    #[cold]
    fn grow(&mut self) {
        self.empty_into(4 * self.size);
        for (number, &cell) in (self.base..).zip(&self.cells) {
            let slot = self.slot_of(cell);
            self.slots[slot] = (cell, number);
        }
    }

    fn empty_into(&mut self, size: usize) {
        // A grid has at most 2³¹ cells, so numbers fit above any base below that.
        let base = u64::from(self.base) + self.cells.len() as u64 + 1;
        self.base = if base < 1 << 31 {
            base as u32
        } else {
            self.slots.clear();
            1
        };
        self.size = size;
        self.slots.resize(size.max(self.slots.len()), (0, 0));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_keep_their_numbers_through_growth_and_lose_them_at_each_clear() {
        let mut map = CellMap {
            base: (1 << 31) - 3000,
            ..CellMap::default()
        };
        for round in 0..4 {
            map.clear();
            for number in (0..1000).chain(0..1000) {
                assert_eq!(map.number((number + round) * 512), number);
            }
        }
        assert!(map.base < 1 << 30);
    }
}
