//! What each cell adds to the cells round it when it is blocked, worked out once.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use sectorflow_graph::{CellId, Length, Network};

use crate::Repulsion;

/// The most terms kept, 64 MB of them. Further kernels are worked out at each use.
const MAX_TERMS: usize = 1 << 22;

/// The most distances whose potential is kept. On the globe no two are alike.
const MAX_DISTANCES: usize = 256;

/// What a blocked cell adds to one cell in its reach.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Term {
    /// That cell's number less the source's, wrapping. Nearly all the cells of a
    /// grid then have the same terms, and share one kernel.
    shift: u32,
    pub(crate) potential: Length,
}

impl Term {
    #[inline]
    pub(crate) fn cell(self, source: CellId) -> CellId {
        CellId::new((source.index() as u32).wrapping_add(self.shift))
    }
}

#[derive(Clone)]
pub(crate) struct Kernels {
    network: Network,
    repulsion: Arc<dyn Repulsion>,
    ceiling: Length,
    /// Each cell's place in `kept`, counted from 1; 0 if it has none. Zeroed
    /// memory costs nothing until it is touched.
    place_of: Vec<u32>,
    kept: Vec<Arc<[Term]>>,
    places: FxHashMap<Arc<[Term]>, u32>,
    /// How many more terms may be kept.
    room: usize,
    latest: Vec<Term>,
    /// The potential at each of the first distances met, by its bits. A grid has only a few.
    by_distance: FxHashMap<u64, Length>,
}

impl Kernels {
    pub(crate) fn new(network: Network, repulsion: Arc<dyn Repulsion>, ceiling: Length) -> Self {
        Self {
            place_of: vec![0; network.cell_count()],
            network,
            repulsion,
            ceiling,
            kept: Vec::new(),
            places: FxHashMap::default(),
            room: MAX_TERMS,
            latest: Vec::new(),
            by_distance: FxHashMap::default(),
        }
    }

    /// The terms that are not zero.
    #[inline]
    pub(crate) fn of(&mut self, source: CellId) -> &[Term] {
        match self.place_of[source.index()] {
            0 => {
                self.work_out(source);
                self.keep_latest(source);
                &self.latest
            }
            place => &self.kept[place as usize - 1],
        }
    }

    fn work_out(&mut self, source: CellId) {
        self.latest.clear();
        let reach = self.repulsion.reach(source);
        self.network
            .airspace()
            .within(source, reach, &mut |cell, distance| {
                let known = self.by_distance.get(&distance.to_bits()).copied();
                let potential = known.unwrap_or_else(|| {
                    let potential = self.repulsion.potential(source, distance);
                    let potential = Length::saturating_from_f64(potential).min(self.ceiling);
                    if self.by_distance.len() < MAX_DISTANCES && self.repulsion.is_uniform() {
                        self.by_distance.insert(distance.to_bits(), potential);
                    }
                    potential
                });
                if potential != Length::ZERO && cell.index() < self.place_of.len() {
                    let shift = cell.index().wrapping_sub(source.index()) as u32;
                    self.latest.push(Term { shift, potential });
                }
            });
    }

    fn keep_latest(&mut self, source: CellId) {
        if let Some(&place) = self.places.get(&self.latest[..]) {
            self.place_of[source.index()] = place;
        } else if let Some(room) = self.room.checked_sub(self.latest.len()) {
            self.room = room;
            let kernel: Arc<[Term]> = self.latest[..].into();
            self.kept.push(Arc::clone(&kernel));
            self.places.insert(kernel, self.kept.len() as u32);
            self.place_of[source.index()] = self.kept.len() as u32;
        }
    }
}

#[cfg(test)]
mod tests {
    use sectorflow_graph::Grid;

    use super::*;
    use crate::Gaussian;

    fn along_a_line() -> Kernels {
        let network = Network::new(Grid::square(50, 1).build().unwrap()).unwrap();
        Kernels::new(network, Arc::new(Gaussian::default()), Length::MAX)
    }

    #[test]
    fn cells_away_from_the_edge_share_a_kernel() {
        let mut kernels = along_a_line();
        for cell in (0..50).map(CellId::new) {
            kernels.of(cell);
        }
        assert_eq!(kernels.kept.len(), 3 + 1 + 3);
        assert!(!kernels.place_of.contains(&0));
    }

    #[test]
    fn kernels_that_do_not_fit_are_the_same() {
        let (mut roomy, mut cramped) = (along_a_line(), along_a_line());
        cramped.room = 10;
        for cell in (0..50).chain(0..50).map(CellId::new) {
            assert_eq!(cramped.of(cell), roomy.of(cell));
        }
        assert_eq!(cramped.kept.len(), 2);
    }
}
