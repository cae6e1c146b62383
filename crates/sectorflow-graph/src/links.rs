//! Compact adjacency lists.

use crate::{CellId, Length};

#[derive(Clone, Copy, Debug, PartialEq)]
struct Leg {
    /// The neighbour's number less the cell's, wrapping.
    shift: u32,
    length: Length,
}

/// The legs out of (or into) every cell.
///
/// Neighbours are stored relative to the cell, and a run of cells with the same
/// pattern shares one list. A grid then costs 4 bytes a cell instead of about 130.
#[derive(Debug)]
pub(crate) struct Links {
    pattern_of: Vec<u32>,
    /// Pattern `p` is `legs[starts[p]..starts[p + 1]]`.
    starts: Vec<usize>,
    legs: Vec<Leg>,
}

impl Links {
    pub(crate) fn with_capacity(cells: usize) -> Self {
        Self {
            pattern_of: Vec::with_capacity(cells),
            starts: vec![0, 0],
            legs: Vec::new(),
        }
    }

    /// Adds the list of the next cell.
    pub(crate) fn push(&mut self, neighbors: &[(CellId, Length)]) {
        let cell = self.pattern_of.len() as u32;
        let legs = neighbors.iter().map(|&(to, length)| Leg {
            shift: to.0.wrapping_sub(cell),
            length,
        });
        let latest = &self.legs[self.starts[self.starts.len() - 2]..];
        if !legs.clone().eq(latest.iter().copied()) {
            self.legs.extend(legs);
            self.starts.push(self.legs.len());
        }
        self.pattern_of.push(self.starts.len() as u32 - 2);
    }

    #[inline]
    pub(crate) fn of(
        &self,
        cell: CellId,
    ) -> impl ExactSizeIterator<Item = (CellId, Length)> + Clone {
        let legs = self
            .pattern_of
            .get(cell.index())
            .map_or(&[][..], |&pattern| {
                &self.legs[self.starts[pattern as usize]..self.starts[pattern as usize + 1]]
            });
        legs.iter()
            .map(move |link| (CellId(cell.0.wrapping_add(link.shift)), link.length))
    }

    pub(crate) fn reversed(&self) -> Self {
        let cells = self.pattern_of.len();
        let mut into = vec![Vec::new(); cells];
        for from in (0..cells as u32).map(CellId) {
            for (to, length) in self.of(from) {
                into[to.index()].push((from, length));
            }
        }
        let mut reversed = Self::with_capacity(cells);
        for list in into {
            reversed.push(&list);
        }
        reversed
    }
}
