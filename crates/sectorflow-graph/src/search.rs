//! Cells, lengths and networks as the engine's nodes, costs and graphs.

use sectorflow_dstar::{Cost, Fixed, Graph, NodeIndex, Subtract};

use crate::{CellId, Length, Network};

impl NodeIndex for CellId {
    #[inline]
    fn index(self) -> usize {
        CellId::index(self)
    }
}

impl Cost for Length {
    const ZERO: Self = Length::ZERO;
    const INFINITY: Self = Length::MAX;

    #[inline]
    fn plus(self, other: Self) -> Self {
        self + other
    }

    #[inline]
    fn times(self, factor: Fixed) -> Option<Self> {
        self.units().times(factor).map(Length::from_units)
    }
}

impl Subtract for Length {
    #[inline]
    fn minus(self, other: Self) -> Self {
        self.saturating_sub(other)
    }
}

impl Graph for Network {
    type Node = CellId;
    type Cost = Length;

    #[inline]
    fn for_each_successor(&self, cell: &CellId, mut visit: impl FnMut(CellId, Length)) {
        for (next, length) in self.successors(*cell) {
            visit(next, length);
        }
    }

    #[inline]
    fn for_each_predecessor(&self, cell: &CellId, mut visit: impl FnMut(CellId, Length)) {
        for (previous, length) in self.predecessors(*cell) {
            visit(previous, length);
        }
    }

    #[inline]
    fn heuristic(&self, from: &CellId, to: &CellId) -> Length {
        self.lower_bound(*from, *to)
    }

    fn contains(&self, cell: &CellId) -> bool {
        Network::contains(self, *cell)
    }
}
