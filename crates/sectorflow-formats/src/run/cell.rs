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
    /// A node of a network, by its place in the list of nodes.
    ///
    /// A run's file has the node's id instead, which [`Airspace::name`](super::Airspace::name) gives.
    Node(u32),
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Grid([x, y]) => write!(f, "[{x}, {y}]"),
            Self::H3(index) => write!(f, "{index:x}"),
            Self::Node(index) => write!(f, "node {index}"),
        }
    }
}

impl Serialize for Cell {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Grid(coordinates) => coordinates.serialize(serializer),
            Self::H3(_) => serializer.collect_str(self),
            Self::Node(index) => index.serialize(serializer),
        }
    }
}

impl<'de> Deserialize<'de> for Cell {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match Written::deserialize(deserializer)? {
            Written::Cell(cell) => Ok(cell),
            Written::Text(text) => u64::from_str_radix(&text, 16).map(Self::H3).map_err(|_| {
                de::Error::invalid_value(de::Unexpected::Str(&text), &"an H3 index as a hex string")
            }),
        }
    }
}

/// A cell as a file has it. What a string means depends on the airspace, which may come later in the file.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Written {
    /// Strings that look just as H3 indices do are kept as numbers, which saves allocating millions.
    Cell(Cell),
    Text(Box<str>),
}

impl<'de> Deserialize<'de> for Written {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(CellVisitor)
    }
}

struct CellVisitor;

impl<'de> Visitor<'de> for CellVisitor {
    type Value = Written;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a cell: [x, y], an H3 index as a hex string, or a node's id")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Written, E> {
        let is_canonical =
            text.starts_with('8') && !text.bytes().any(|byte| byte.is_ascii_uppercase());
        Ok(match u64::from_str_radix(text, 16) {
            Ok(index) if is_canonical => Written::Cell(Cell::H3(index)),
            _ => Written::Text(text.into()),
        })
    }

    fn visit_u64<E: de::Error>(self, index: u64) -> Result<Written, E> {
        let index = index
            .try_into()
            .map_err(|_| E::invalid_value(de::Unexpected::Unsigned(index), &self))?;
        Ok(Written::Cell(Cell::Node(index)))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Written, A::Error> {
        match (
            items.next_element()?,
            items.next_element()?,
            items.next_element::<IgnoredAny>()?,
        ) {
            (Some(x), Some(y), None) => Ok(Written::Cell(Cell::Grid([x, y]))),
            _ => Err(de::Error::invalid_value(
                de::Unexpected::Other("a list that is not a pair"),
                &self,
            )),
        }
    }
}
