//! What each cell adds to the cells round it when it is blocked, worked out once.
//!
//! A kernel is kept as runs of consecutive cells, so that adding one to a field takes vector
//! instructions and no look-ups.

mod stencil;
mod vantage_tree;

use std::sync::Arc;

use rustc_hash::FxHashMap;
use sectorflow_graph::{CellId, Length, Network};

use self::stencil::Stencil;
use self::vantage_tree::VantageTree;
use crate::Repulsion;

/// The most words of kernels that are kept, 64 MB of them. Then all are dropped to make room.
const MAX_WORDS: usize = 1 << 23;

/// The most distances whose potential is kept. On the globe no two are alike.
const MAX_DISTANCES: usize = 256;

/// How often the airspace is asked for the cells in reach before they get an index of their own.
/// By default it looks at every cell, and the index takes about this many such looks to build.
const SCANS_BEFORE_INDEX: u32 = 32;

/// A kernel with more than one cell in this many is found as quickly by looking at them all.
const WIDE: usize = 8;

#[derive(Clone)]
pub(crate) struct Kernels {
    terms: Terms,
    /// The kernel of every cell in an even row and in an odd one, where they are all alike.
    stencils: Option<[Option<Stencil>; 2]>,
    /// Otherwise, each cell's place in `kept`, counted from 1; 0 if it has none. Zeroed
    /// memory costs nothing until it is touched.
    place_of: Vec<u32>,
    kept: Vec<Arc<Kernel>>,
    /// Cells with equal kernels share one.
    places: FxHashMap<Arc<Kernel>, u32>,
    /// How many words are kept, and how many may be.
    words: usize,
    most_words: usize,
}

/// The terms of one source that are not zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Kernel {
    /// The number of each run's first cell less the source's, wrapping, and the run's length.
    runs: Vec<(u32, u32)>,
    potentials: Vec<u64>,
}

/// Works out the terms of Equation 4.
#[derive(Clone)]
struct Terms {
    network: Network,
    repulsion: Arc<dyn Repulsion>,
    ceiling: Length,
    /// The potential at each of the first distances met, by its bits. A grid has only a few.
    by_distance: FxHashMap<u64, u64>,
    scans: u32,
    index: Option<VantageTree>,
    is_wide: bool,
    latest: Vec<(CellId, u64)>,
}

impl Kernels {
    pub(crate) fn new(network: Network, repulsion: Arc<dyn Repulsion>, ceiling: Length) -> Self {
        Self {
            stencils: repulsion.is_uniform().then_some([None, None]),
            place_of: vec![0; network.cell_count()],
            terms: Terms {
                network,
                repulsion,
                ceiling,
                by_distance: FxHashMap::default(),
                scans: 0,
                index: None,
                is_wide: false,
                latest: Vec::new(),
            },
            kept: Vec::new(),
            places: FxHashMap::default(),
            words: 0,
            most_words: MAX_WORDS,
        }
    }

    /// Visits each run of cells that `source` repels: the first cell's number, and the potentials.
    #[inline]
    pub(crate) fn for_each_run(&mut self, source: CellId, mut visit: impl FnMut(usize, &[u64])) {
        if let Some(stencil) = self.stencil_of(source) {
            return stencil.for_each_run(source, visit);
        }
        if self.place_of[source.index()] == 0 {
            self.work_out(source);
        }
        let kernel = &self.kept[self.place_of[source.index()] as usize - 1];
        let mut rest = &kernel.potentials[..];
        for &(shift, len) in &kernel.runs {
            let run;
            (run, rest) = rest.split_at(len as usize);
            visit((source.index() as u32).wrapping_add(shift) as usize, run);
        }
    }

    #[inline]
    fn stencil_of(&mut self, source: CellId) -> Option<&Stencil> {
        let [even, odd] = self.stencils.as_mut()?;
        let columns = match even.as_ref().or(odd.as_ref()) {
            Some(stencil) => Some(stencil.columns()),
            None => self.terms.network.airspace().row_length().map(Into::into),
        };
        let parity = columns.map_or(0, |columns| source.index() as u32 / columns % 2);
        let stencil = if parity == 0 { even } else { odd };
        if stencil.is_none() {
            *stencil = columns.and_then(|columns| Stencil::new(&mut self.terms, columns, parity));
            if stencil.is_none() {
                self.stencils = None;
            }
        }
        self.stencils.as_ref()?[parity as usize].as_ref()
    }

    #[cold]
    fn work_out(&mut self, source: CellId) {
        let mut kernel = Kernel::default();
        for &(cell, potential) in self.terms.of(source) {
            let shift = cell.index().wrapping_sub(source.index()) as u32;
            match kernel.runs.last_mut() {
                Some((first, len)) if first.wrapping_add(*len) == shift => *len += 1,
                _ => kernel.runs.push((shift, 1)),
            }
            kernel.potentials.push(potential);
        }
        self.place_of[source.index()] = match self.places.get(&kernel) {
            Some(&place) => place,
            None => self.keep(kernel),
        };
    }

    fn keep(&mut self, mut kernel: Kernel) -> u32 {
        /// What the lists and the table take for a kernel, beyond its terms.
        const OVERHEAD: usize = 16;

        let words = kernel.runs.len() + kernel.potentials.len() + OVERHEAD;
        // Flights and storms move on, so the newest kernels are the likeliest to be needed again.
        if self.words + words > self.most_words {
            self.place_of = vec![0; self.place_of.len()];
            self.kept.clear();
            self.places.clear();
            self.words = 0;
        }
        self.words += words;
        kernel.runs.shrink_to_fit();
        kernel.potentials.shrink_to_fit();
        let kernel = Arc::new(kernel);
        self.kept.push(Arc::clone(&kernel));
        self.places.insert(kernel, self.kept.len() as u32);
        self.kept.len() as u32
    }
}

impl Terms {
    /// The cells that `source` repels, in order, with their potentials.
    fn of(&mut self, source: CellId) -> &[(CellId, u64)] {
        let (airspace, cells) = (self.network.airspace(), self.network.cell_count());
        let (reach, is_uniform) = (self.repulsion.reach(source), self.repulsion.is_uniform());
        self.latest.clear();
        let mut add = |cell: CellId, distance: f64| {
            let known = self.by_distance.get(&distance.to_bits()).copied();
            let potential = known.unwrap_or_else(|| {
                let potential = self.repulsion.potential(source, distance);
                let potential = Length::saturating_from_f64(potential)
                    .min(self.ceiling)
                    .units();
                if is_uniform && self.by_distance.len() < MAX_DISTANCES {
                    self.by_distance.insert(distance.to_bits(), potential);
                }
                potential
            });
            if potential != 0 && cell.index() < cells {
                self.latest.push((cell, potential));
            }
        };
        // A lattice is taken to know its own neighbourhoods.
        if self.is_wide || self.scans < SCANS_BEFORE_INDEX || airspace.row_length().is_some() {
            self.scans = self.scans.saturating_add(u32::from(!self.is_wide));
            airspace.within(source, reach, &mut add);
        } else {
            let index = self
                .index
                .get_or_insert_with(|| VantageTree::new(airspace, cells));
            index.within(airspace, source, reach, &mut add);
        }
        self.is_wide = self.latest.len() > cells / WIDE;
        self.latest.sort_unstable();
        self.latest.dedup_by_key(|term| term.0);
        &self.latest
    }
}

#[cfg(test)]
mod tests {
    use sectorflow_graph::Grid;

    use super::*;
    use crate::Gaussian;

    fn kernels(grid: &Grid, sigma: f64) -> Kernels {
        let gaussian = Gaussian::new(10.0, sigma, 3.0).unwrap();
        Kernels::new(
            Network::new(grid.clone()).unwrap(),
            Arc::new(gaussian),
            Length::MAX,
        )
    }

    fn terms(kernels: &mut Kernels, source: u32) -> Vec<(usize, u64)> {
        let mut terms = Vec::new();
        kernels.for_each_run(CellId::new(source), |first, run| {
            terms.extend((first..).zip(run.iter().copied()))
        });
        terms
    }

    #[test]
    fn stencils_kept_kernels_and_dropped_ones_are_the_same() {
        for (width, height) in [(1, 1), (1, 7), (9, 1), (7, 2), (11, 12), (12, 11)] {
            let grids = [
                Grid::square(width, height),
                Grid::hex(width, height).min([0, -1]),
            ];
            for grid in grids.map(|grid| grid.build().unwrap()) {
                for sigma in [0.1, 1.0, 2.5, 40.0] {
                    let [mut stencils, mut roomy, mut cramped] =
                        [(); 3].map(|()| kernels(&grid, sigma));
                    (roomy.stencils, cramped.stencils, cramped.most_words) = (None, None, 60);
                    for source in (0..width * height).rev().chain(0..width * height) {
                        let expected = terms(&mut roomy, source);
                        assert_eq!(terms(&mut stencils, source), expected);
                        assert_eq!(terms(&mut cramped, source), expected);
                    }
                    assert!(stencils.kept.is_empty() && cramped.kept.len() <= 3);
                }
            }
        }
    }

    #[test]
    fn cells_away_from_the_edge_share_a_kernel() {
        let mut kernels = kernels(&Grid::square(50, 1).build().unwrap(), 1.0);
        kernels.stencils = None;
        (0..50).for_each(|source| _ = terms(&mut kernels, source));
        assert_eq!(kernels.kept.len(), 3 + 1 + 3);
    }
}
