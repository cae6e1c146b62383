use std::fmt;

/// The most flights that one table, or one coordinator, takes.
pub const MAX_FLIGHTS: usize = 2_000_000;

/// A flight, numbered from 0. A coordinator numbers its flights in the order of adding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(
        into = "crate::serialization::Number",
        try_from = "crate::serialization::Number"
    )
)]
pub struct FlightId(pub(crate) u32);

impl FlightId {
    /// The flight with this number; `None` from [`MAX_FLIGHTS`] on.
    #[inline]
    pub fn new(index: usize) -> Option<Self> {
        (index < MAX_FLIGHTS).then_some(Self(index as u32))
    }

    /// Every id, in order.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..MAX_FLIGHTS as u32).map(Self)
    }

    /// The flight's number, for indexing a table.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

impl fmt::Display for FlightId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "flight {}", self.0)
    }
}
