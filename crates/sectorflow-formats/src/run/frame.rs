use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Cell;

/// The weather of one tick: the cells below full capacity, each with the share it has left.
///
/// Clones share their cells, so weather that holds for many ticks is stored once.
#[derive(Clone, Debug, Default)]
pub struct Frame(Arc<[(Cell, f64)]>);

impl Frame {
    /// The cells and their shares, from 0 (closed) to 1.
    pub fn cells(&self) -> &[(Cell, f64)] {
        &self.0
    }
}

/// A frame and its clone compare in constant time.
impl PartialEq for Frame {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0 == other.0
    }
}

impl FromIterator<(Cell, f64)> for Frame {
    fn from_iter<I: IntoIterator<Item = (Cell, f64)>>(cells: I) -> Self {
        Self(cells.into_iter().collect())
    }
}

impl Serialize for Frame {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.cells().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Frame {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Vec::deserialize(deserializer).map(|cells| Self(cells.into()))
    }
}
