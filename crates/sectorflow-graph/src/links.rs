//! Compact adjacency lists.

use crate::{CellId, Length};

#[derive(Clone, Copy, Debug, PartialEq)]
struct Link {
    /// The neighbour's number less the cell's, wrapping.
    shift: u32,
    length: Length,
}

/// The ways out of (or into) every cell.
///
/// Neighbours are stored relative to the cell, and a run of cells with the same
/// pattern shares one list. A grid then costs 4 bytes a cell instead of about 130.
#[derive(Debug)]
pub(crate) struct Links {
    pattern_of: Vec<u32>,
    /// Pattern `p` is `links[starts[p]..starts[p + 1]]`.
    starts: Vec<usize>,
    links: Vec<Link>,
}

impl Links {
    pub(crate) fn with_capacity(cells: usize) -> Self {
        Self {
            pattern_of: Vec::with_capacity(cells),
            starts: vec![0, 0],
            links: Vec::new(),
        }
    }

    /// Adds the list of the next cell.
    pub(crate) fn push(&mut self, neighbors: &[(CellId, Length)]) {
        let cell = self.pattern_of.len() as u32;
        let links = neighbors.iter().map(|&(to, length)| Link {
            shift: to.0.wrapping_sub(cell),
            length,
        });
        let latest = &self.links[self.starts[self.starts.len() - 2]..];
        if !links.clone().eq(latest.iter().copied()) {
            self.links.extend(links);
            self.starts.push(self.links.len());
        }
        self.pattern_of.push(self.starts.len() as u32 - 2);
    }

    #[inline]
    pub(crate) fn of(
        &self,
        cell: CellId,
    ) -> impl ExactSizeIterator<Item = (CellId, Length)> + Clone {
        let links = self
            .pattern_of
            .get(cell.index())
            .map_or(&[][..], |&pattern| {
                &self.links[self.starts[pattern as usize]..self.starts[pattern as usize + 1]]
            });
        links
            .iter()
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
