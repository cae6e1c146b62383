use std::fmt;

/// The most cells an airspace may have.
pub const MAX_CELLS: usize = 1 << 24;

/// A cell of an airspace, numbered from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(transparent)
)]
pub struct CellId(pub(crate) u32);

impl CellId {
    /// The cell with this number.
    #[inline]
    pub const fn new(index: u32) -> Self {
        Self(index)
    }

    /// The cell's number, for indexing a table.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

impl fmt::Display for CellId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cell {}", self.0)
    }
}

/// A sector: one cell, or a named group of cells, with one capacity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(transparent)
)]
pub struct SectorId(pub(crate) u32);

impl SectorId {
    /// A number below [`Sectors::id_bound`](crate::Sectors::id_bound), for indexing a table.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

impl fmt::Display for SectorId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "sector {}", self.0)
    }
}
