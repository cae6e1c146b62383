//! Numbering the few cells that are in use, of the many in an airspace.

use sectorflow_graph::CellId;

/// Gives cells places, counting from 0. It stores them with a base that rises at each
/// clearing, so a stale place is told by being below it.
#[derive(Debug, Default)]
pub(super) struct Places {
    marks: Vec<u32>,
    base: u32,
    count: u32,
}

impl Places {
    /// Forgets every place, and makes room for an airspace of `cells`.
    pub(super) fn clear(&mut self, cells: usize) {
        (self.base, self.count) = (self.base + self.count, 0);
        if self.marks.len() != cells || self.base > u32::MAX / 2 {
            (self.marks, self.base) = (vec![0; cells], 1);
        }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.count as usize
    }

    #[inline]
    pub(super) fn get(&self, cell: CellId) -> Option<usize> {
        let place = self.marks.get(cell.index())?.wrapping_sub(self.base);
        (place < self.count).then_some(place as usize)
    }

    /// The cell's place, which is the next if it had none.
    #[inline]
    pub(super) fn insert(&mut self, cell: CellId) -> usize {
        self.numbering().insert(cell)
    }

    #[inline]
    pub(super) fn numbering(&mut self) -> Numbering<'_> {
        Numbering {
            marks: &mut self.marks,
            base: self.base,
            count: self.count,
            total: &mut self.count,
        }
    }
}

/// Inserts many cells in a row, with the count in a register.
pub(super) struct Numbering<'a> {
    marks: &'a mut [u32],
    base: u32,
    count: u32,
    total: &'a mut u32,
}

impl Numbering<'_> {
    /// Whether the cell is new would be mispredicted, so nothing branches on it.
    #[inline]
    pub(super) fn insert(&mut self, cell: CellId) -> usize {
        let mark = &mut self.marks[cell.index()];
        let known = mark.wrapping_sub(self.base);
        let place = known.min(self.count);
        self.count += u32::from(*mark < self.base);
        (*mark, *self.total) = (self.base + place, self.count);
        place as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clearing_forgets_every_place_even_when_the_base_runs_out() {
        let (mut places, [a, b]) = (Places::default(), [7, 2].map(CellId::new));
        for base in [None, None, Some(u32::MAX / 2)] {
            places.base = base.unwrap_or(places.base);
            places.clear(9);
            assert_eq!([a, b].map(|cell| places.get(cell)), [None; 2]);
            assert_eq!([a, b, a].map(|cell| places.insert(cell)), [0, 1, 0]);
            assert_eq!((places.len(), places.get(b)), (2, Some(1)));
        }
    }
}
