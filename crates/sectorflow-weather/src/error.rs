use sectorflow_graph::CellId;

/// Why weather could not be made, forecast or fitted.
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
    /// A setting is out of range.
    #[error("{name} is {value:?}; expected {expected}")]
    Parameter {
        /// The setting, named as in a scenario file where it has a key.
        name: &'static str,
        /// The value given.
        value: f64,
        /// The values allowed.
        expected: &'static str,
    },
    /// A count is larger than the airspace allows.
    #[error("{name} is {value}; expected at most {limit} on this airspace")]
    Limit {
        /// The setting, named as in a scenario file where it has a key.
        name: &'static str,
        /// The value given.
        value: u64,
        /// The largest value allowed.
        limit: u64,
    },
    /// A row of a transition matrix is no probability distribution.
    #[error("the matrix has the row {row:?}; expected two chances that sum to 1")]
    Matrix {
        /// The row given.
        row: [f64; 2],
    },
    /// The chances with which a cell picks its influencers do not sum to 1.
    #[error("the influences on {cell} have chances that sum to {sum}; expected 1")]
    InfluenceSum {
        /// The influenced cell.
        cell: CellId,
        /// The sum of its chances.
        sum: f64,
    },
    /// A frame or an influence names a cell outside the airspace, or an influence a no-fly cell.
    #[error("{cell} is not in the airspace")]
    UnknownCell {
        /// The cell.
        cell: CellId,
    },
    /// Two recorded frames have the same tick.
    #[error("tick {tick} has two frames; expected one")]
    RepeatedTick {
        /// The tick.
        tick: u32,
    },
    /// There are too few frames to fit or score a model.
    #[error("too few frames of weather: found {found}; expected at least {needed}")]
    TooFewFrames {
        /// How many were given.
        found: usize,
        /// How many it takes.
        needed: usize,
    },
    /// No frame has a closed cell to learn from.
    #[error("no cell is closed in any frame, so there is nothing to fit")]
    NothingClosed,
    /// A [`Weather`](crate::Weather) or [`Forecast`](crate::Forecast) of the caller's own failed.
    #[error(transparent)]
    Other(Box<dyn std::error::Error + Send + Sync>),
}

impl Error {
    /// Wraps the failure of a weather source or forecast of your own.
    pub fn other(cause: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Self {
        Self::Other(cause.into())
    }
}

pub(crate) fn require(
    holds: bool,
    name: &'static str,
    value: f64,
    expected: &'static str,
) -> Result<(), Error> {
    if holds {
        return Ok(());
    }
    Err(Error::Parameter {
        name,
        value,
        expected,
    })
}

pub(crate) fn require_chance(name: &'static str, value: f64) -> Result<(), Error> {
    require(
        (0.0..=1.0).contains(&value),
        name,
        value,
        "a number from 0 to 1",
    )
}

pub(crate) fn require_positive(name: &'static str, value: u32) -> Result<(), Error> {
    require(value > 0, name, value.into(), "1 or more")
}

pub(crate) fn require_at_most(name: &'static str, value: u64, limit: u64) -> Result<(), Error> {
    if value <= limit {
        return Ok(());
    }
    Err(Error::Limit { name, value, limit })
}
