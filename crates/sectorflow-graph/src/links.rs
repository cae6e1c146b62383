//! Compact adjacency lists.

use crate::{CellId, Length};

/// Where a list of legs starts, in the shifts and in the lengths.
#[derive(Clone, Copy, Debug, Default)]
struct Pattern {
    shifts: usize,
    lengths: usize,
}

/// The legs out of (or into) every cell.
///
/// Neighbours are stored relative to the cell, and a run of cells with the same
/// pattern shares one list. A grid then costs 4 bytes a cell instead of about 130.
/// Patterns share their lengths too, which keeps an airspace of H3 cells in cache.
#[derive(Debug)]
pub(crate) struct Links {
    pattern_of: Vec<u32>,
    /// Each one's shifts end where those of the next start. The last only marks an end.
    patterns: Vec<Pattern>,
    /// The neighbour's number less the cell's, wrapping.
    shifts: Vec<u32>,
    lengths: Vec<Length>,
}

impl Links {
    pub(crate) fn with_capacity(cells: usize) -> Self {
        Self {
            pattern_of: Vec::with_capacity(cells),
            patterns: vec![Pattern::default(); 2],
            shifts: Vec::new(),
            lengths: Vec::new(),
        }
    }

    /// Adds the list of the next cell.
    pub(crate) fn push(&mut self, neighbors: &[(CellId, Length)]) {
        let (cell, end) = (self.pattern_of.len() as u32, self.patterns.len() - 1);
        let shifts = neighbors.iter().map(|(to, _)| to.0.wrapping_sub(cell));
        let lengths = neighbors.iter().map(|&(_, length)| length);
        let latest = self.patterns[end - 1];
        let known = self.lengths[latest.lengths..].iter().copied();
        let same_lengths = lengths.clone().eq(known.take(neighbors.len()));
        if !(same_lengths
            && shifts
                .clone()
                .eq(self.shifts[latest.shifts..].iter().copied()))
        {
            self.patterns[end].lengths = if same_lengths {
                latest.lengths
            } else {
                self.lengths.len()
            };
            self.lengths.extend(lengths.filter(|_| !same_lengths));
            self.shifts.extend(shifts);
            self.patterns.push(Pattern {
                shifts: self.shifts.len(),
                lengths: 0,
            });
        }
        self.pattern_of.push(self.patterns.len() as u32 - 2);
    }

    #[inline]
    pub(crate) fn of(
        &self,
        cell: CellId,
    ) -> impl ExactSizeIterator<Item = (CellId, Length)> + Clone {
        // The first pattern has no legs.
        let pattern = self
            .pattern_of
            .get(cell.index())
            .map_or(0, |&pattern| pattern as usize);
        let (end, first) = (self.patterns[pattern + 1].shifts, self.patterns[pattern]);
        let shifts = &self.shifts[first.shifts..end];
        let legs = shifts
            .iter()
            .zip(&self.lengths[first.lengths..][..shifts.len()]);
        legs.map(move |(&shift, &length)| (CellId(cell.0.wrapping_add(shift)), length))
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
