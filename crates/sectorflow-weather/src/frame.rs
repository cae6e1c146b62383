use std::sync::Arc;

use sectorflow_graph::CellId;

use crate::Error;

/// The weather of one tick: each cell's share of its capacity. Clones share their data.
#[derive(Clone, Debug, Default)]
pub struct Frame(Arc<[(CellId, f64)]>);

/// A cell whose share differs between two frames.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Change(CellId, f64, f64);

impl Change {
    /// The cell.
    pub fn cell(&self) -> CellId {
        self.0
    }

    /// Its share in the older frame.
    pub fn before(&self) -> f64 {
        self.1
    }

    /// Its share in the newer frame.
    pub fn after(&self) -> f64 {
        self.2
    }
}

impl Frame {
    /// The frame in which every cell has its whole capacity.
    pub fn clear() -> Self {
        Self::default()
    }

    /// A frame with these shares, and 1 elsewhere. A repeated cell keeps its least.
    ///
    /// # Errors
    /// [`Error::Capacity`] unless each share is from 0 to 1.
    pub fn new(cells: impl IntoIterator<Item = (CellId, f64)>) -> Result<Self, Error> {
        let mut cells: Vec<_> = cells.into_iter().filter(|&(_, x)| x != 1.0).collect();
        if let Some(&(cell, value)) = cells.iter().find(|(_, x)| !(0.0..1.0).contains(x)) {
            return Err(Error::Capacity { cell, value });
        }
        cells.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        cells.dedup_by_key(|&mut (cell, _)| cell);
        Ok(Self(cells.into()))
    }

    /// The cell's share of its capacity.
    pub fn capacity(&self, cell: CellId) -> f64 {
        let found = self.0.binary_search_by_key(&cell, |&(cell, _)| cell);
        found.map_or(1.0, |place| self.0[place].1)
    }

    /// Whether every cell has its whole capacity.
    pub fn is_clear(&self) -> bool {
        self.0.is_empty()
    }

    /// The cells with a share below 1, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (CellId, f64)> + Clone {
        self.0.iter().copied()
    }

    /// The cells whose share differs from that in `older`, in order.
    pub fn changes_since(&self, older: &Self) -> impl Iterator<Item = Change> + use<> {
        let mut changes = Vec::new();
        if self != older {
            let cells = self.iter().chain(older.iter());
            changes.extend(
                cells.map(|(cell, _)| Change(cell, older.capacity(cell), self.capacity(cell))),
            );
            changes.retain(|change| change.1 != change.2);
            changes.sort_by_key(Change::cell);
            changes.dedup();
        }
        changes.into_iter()
    }
}

impl PartialEq for Frame {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0 == other.0
    }
}
