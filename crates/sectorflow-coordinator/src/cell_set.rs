use sectorflow_graph::CellId;

/// A set of cells, at one bit for each cell of the network.
#[derive(Clone, Debug)]
pub(crate) struct CellSet(Vec<u64>);

impl CellSet {
    pub(crate) fn new(cell_count: usize) -> Self {
        Self(vec![0; cell_count.div_ceil(64)])
    }

    #[inline]
    pub(crate) fn contains(&self, cell: CellId) -> bool {
        self.0[cell.index() / 64] >> (cell.index() % 64) & 1 == 1
    }

    pub(crate) fn set(&mut self, cell: CellId, member: bool) {
        let (word, bit) = (&mut self.0[cell.index() / 64], cell.index() % 64);
        *word = *word & !(1 << bit) | u64::from(member) << bit;
    }
}
