use std::fmt;

use serde::de::{self, Deserializer, IgnoredAny, SeqAccess, Visitor};
use serde::{Deserialize, Serialize, Serializer};

/// A cell by the name that files give it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Cell {
    /// The `[x, y]` of a square or hex grid.
    Grid([i32; 2]),
    /// An H3 index, written as a hex string.
    H3(u64),
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Grid([x, y]) => write!(f, "[{x}, {y}]"),
            Self::H3(index) => write!(f, "{index:x}"),
        }
    }
}

impl Serialize for Cell {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Grid(coordinates) => coordinates.serialize(serializer),
            Self::H3(_) => serializer.collect_str(self),
        }
    }
}

impl<'de> Deserialize<'de> for Cell {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(CellVisitor)
    }
}

struct CellVisitor;

impl<'de> Visitor<'de> for CellVisitor {
    type Value = Cell;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a cell: [x, y], or an H3 index as a hex string")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Cell, E> {
        u64::from_str_radix(text, 16)
            .map(Cell::H3)
            .map_err(|_| E::invalid_value(de::Unexpected::Str(text), &self))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Cell, A::Error> {
        match (
            items.next_element()?,
            items.next_element()?,
            items.next_element::<IgnoredAny>()?,
        ) {
            (Some(x), Some(y), None) => Ok(Cell::Grid([x, y])),
            _ => Err(de::Error::invalid_value(
                de::Unexpected::Other("a list that is not a pair"),
                &self,
            )),
        }
    }
}
