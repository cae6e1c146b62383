use sectorflow_graph::CellId;

/// Why weather was refused.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A cell's share of its capacity is out of range.
    #[error("{cell} has the capacity {value}; expected a number from 0 to 1")]
    Capacity {
        /// The cell.
        cell: CellId,
        /// The share given.
        value: f64,
    },
}
