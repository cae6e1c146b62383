use fixedbitset::FixedBitSet;
use sectorflow_dstar::Graph;
use sectorflow_graph::{CellId, Length, Network};

use crate::Request;

/// The network, less the legs into barred cells. A flight already among them may fly on.
#[derive(Debug)]
pub(super) struct Passable {
    pub(super) network: Network,
    pub(super) barred: FixedBitSet,
    pub(super) any_barred: bool,
    /// What leaving each cell adds to the leg; may be empty.
    pub(super) weights: Vec<Length>,
    /// What short legs are stretched to, for the search in hand.
    pub(super) floor: Length,
}

impl Passable {
    /// Follows `to_go` down from the request's first cell, as near the direct line as it can, for as long as it is exact.
    pub(super) fn walk(
        &self,
        request: &Request<'_>,
        mut to_go: impl FnMut(CellId) -> Length,
    ) -> impl Iterator<Item = CellId> {
        let (start, goal) = (request.from, request.goal);
        std::iter::successors(Some(start), move |&here| {
            let left = Some(to_go(here)).filter(|&left| left != Length::MAX)?;
            let onward = self
                .network
                .successors(here)
                .filter(|&(cell, leg)| self.length(here, cell, leg) + to_go(cell) == left);
            let onward = onward
                .map(|(cell, _)| (self.network.airspace().cross_track(start, goal, cell), cell));
            onward
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .map(|(_, cell)| cell)
        })
    }

    #[inline]
    pub(super) fn is_barred(&self, cell: CellId) -> bool {
        self.any_barred && self.barred.contains(cell.index())
    }

    #[inline]
    pub(super) fn length(&self, from: CellId, to: CellId, length: Length) -> Length {
        if self.is_barred(to) && !self.is_barred(from) {
            Length::MAX
        } else {
            length.max(self.floor) + self.weights.get(from.index()).copied().unwrap_or_default()
        }
    }
}

impl Graph for Passable {
    type Node = CellId;
    type Cost = Length;

    #[inline]
    fn for_each_successor(&self, &from: &CellId, mut visit: impl FnMut(CellId, Length)) {
        self.network
            .successors(from)
            .for_each(|(to, length)| visit(to, self.length(from, to, length)));
    }

    #[inline]
    fn for_each_predecessor(&self, &to: &CellId, mut visit: impl FnMut(CellId, Length)) {
        self.network
            .predecessors(to)
            .for_each(|(from, length)| visit(from, self.length(from, to, length)));
    }

    #[inline]
    fn heuristic(&self, &from: &CellId, &to: &CellId) -> Length {
        self.network.lower_bound(from, to)
    }
}
