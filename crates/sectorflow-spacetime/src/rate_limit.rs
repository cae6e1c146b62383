use std::num::NonZeroU16;
use std::ops::Range;

use crate::{FOREVER, Restriction, RestrictionId};

/// A cap on take-offs, landings or entries in any run of ticks, such as an airport's hourly rate.
///
/// ```
/// use sectorflow_spacetime::RateLimit;
///
/// let runway = RateLimit::new(2, 5.try_into()?);
/// assert_eq!((runway.flights(), runway.window()), (2, 5));
/// # Ok::<(), std::num::TryFromIntError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields)
)]
pub struct RateLimit {
    flights: u32,
    window: NonZeroU16,
}

impl RateLimit {
    /// At most `flights` in any `window` consecutive ticks.
    pub fn new(flights: u32, window: NonZeroU16) -> Self {
        Self { flights, window }
    }

    /// How many flights fit in one window.
    pub fn flights(self) -> u32 {
        self.flights
    }

    /// The window's length in ticks.
    pub fn window(self) -> u32 {
        self.window.get().into()
    }
}

/// Tells one [`RateLimit`] from another. Flights that name the same id count against each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(transparent)
)]
pub struct RateLimitId(u32);

impl RateLimitId {
    /// The id with this number.
    pub const fn new(index: u32) -> Self {
        Self(index)
    }

    /// The id's number, for indexing a table.
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
pub(crate) enum MeterId {
    Airport(RateLimitId),
    Entries(RestrictionId),
}

/// A rate limit in force. Each flight that passes it holds one of its slots for a window.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Meter {
    pub(crate) id: MeterId,
    pub(crate) limit: RateLimit,
    /// It counts the flights that pass from this tick, and before `until`.
    pub(crate) from: u32,
    pub(crate) until: u32,
}

impl Meter {
    /// The meter that enforces `limit` among the flights that name `id`.
    pub fn new(id: RateLimitId, limit: RateLimit) -> Self {
        Self {
            id: MeterId::Airport(id),
            limit,
            from: 0,
            until: FOREVER,
        }
    }

    pub(crate) fn of_entries(id: RestrictionId, restriction: &Restriction) -> Option<Self> {
        let Range {
            start: from,
            end: until,
        } = restriction.period();
        Some(Self {
            id: MeterId::Entries(id),
            limit: restriction.entry_limit()?,
            from,
            until,
        })
    }

    pub(crate) fn counts(self, tick: u32) -> bool {
        (self.from..self.until).contains(&tick)
    }

    /// The ticks for which a flight that passes at `tick` holds its slot.
    pub(crate) fn slot(self, tick: u32) -> Range<u32> {
        tick..tick.saturating_add(self.limit.window()).min(self.until)
    }
}

/// The meters that count a flight's take-off and its landing. The default is none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(
        into = "crate::serialization::Ends",
        from = "crate::serialization::Ends"
    )
)]
pub struct Meters {
    pub(crate) departure: Option<Meter>,
    pub(crate) arrival: Option<Meter>,
}

impl Meters {
    /// The meters of the two ends.
    pub fn new(departure: Option<Meter>, arrival: Option<Meter>) -> Self {
        Self { departure, arrival }
    }
}
