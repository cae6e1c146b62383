use std::ops::Range;

use sectorflow_graph::SectorId;

use crate::{FOREVER, RateLimit};

/// A cut in a sector's capacity that is known ahead: a flow regulation, or with a
/// capacity of 0 a temporary no-fly zone.
///
/// ```
/// use sectorflow_graph::{CellId, Grid, Network, Sectors};
/// use sectorflow_spacetime::{RateLimit, Restriction};
///
/// let sectors = Sectors::uniform(&Network::new(Grid::hex(4, 4).build()?)?, 9);
/// let regulation = Restriction::new(sectors.of(CellId::new(5)))
///     .from(40)
///     .until(80)
///     .entries(RateLimit::new(12, 20.try_into()?));
/// assert_eq!((regulation.period(), regulation.capacity_limit()), (40..80, None));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[must_use]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields)
)]
pub struct Restriction {
    sector: SectorId,
    from: u32,
    until: u32,
    capacity: Option<u32>,
    entries: Option<RateLimit>,
}

impl Restriction {
    /// A restriction of the sector from tick 0 and for good, which as yet limits nothing.
    pub fn new(sector: SectorId) -> Self {
        Self {
            sector,
            from: 0,
            until: FOREVER,
            capacity: None,
            entries: None,
        }
    }

    /// Sets its first tick.
    pub fn from(self, from: u32) -> Self {
        Self { from, ..self }
    }

    /// Sets the first tick at which it is over.
    pub fn until(self, until: u32) -> Self {
        Self { until, ..self }
    }

    /// Limits the flights in the sector at once.
    pub fn capacity(self, flights: u32) -> Self {
        Self {
            capacity: Some(flights),
            ..self
        }
    }

    /// Limits the take-offs in the sector and the entries into it, within the period.
    pub fn entries(self, limit: RateLimit) -> Self {
        Self {
            entries: Some(limit),
            ..self
        }
    }

    /// The sector.
    pub fn sector(&self) -> SectorId {
        self.sector
    }

    /// The ticks at which it holds. It may end at [`FOREVER`].
    pub fn period(&self) -> Range<u32> {
        self.from..self.until
    }

    /// Its limit on flights at once.
    pub fn capacity_limit(&self) -> Option<u32> {
        self.capacity
    }

    /// Its limit on entries.
    pub fn entry_limit(&self) -> Option<RateLimit> {
        self.entries
    }
}

/// Tells one [`Restriction`] from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(transparent)
)]
pub struct RestrictionId(u32);

impl RestrictionId {
    /// The id with this number.
    pub const fn new(index: u32) -> Self {
        Self(index)
    }

    /// The id's number.
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

/// How many flights a sector may hold, from the tick that was asked about up to a last one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Limit {
    pub(crate) flights: u32,
    pub(crate) last: u32,
}

impl Limit {
    /// At most `flights`, up to and including the tick `last`, which may be [`FOREVER`].
    #[inline]
    pub fn new(flights: u32, last: u32) -> Self {
        Self { flights, last }
    }

    /// How many flights.
    #[inline]
    pub fn flights(self) -> u32 {
        self.flights
    }

    /// The lower of two limits, for as long as both hold.
    #[inline]
    #[must_use]
    pub fn and(self, other: Self) -> Self {
        Self::new(self.flights.min(other.flights), self.last.min(other.last))
    }
}
