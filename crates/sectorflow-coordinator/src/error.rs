use sectorflow_graph::{CellId, SectorId};

use crate::{FlightId, MAX_FLIGHTS, MAX_TICKS, RestrictionId};

/// Why a setting, a flight, a frame or a route was refused.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A flight with this id was added before.
    #[error("the flight id {id:?} is used twice")]
    RepeatedFlight {
        /// The id.
        id: String,
    },
    /// The coordinator already has [`MAX_FLIGHTS`] flights.
    #[error("too many flights; the limit is {MAX_FLIGHTS}")]
    TooManyFlights,
    /// A tick lies beyond [`MAX_TICKS`].
    #[error("tick {tick} is too late; the limit is {MAX_TICKS}")]
    TooLate {
        /// The tick given.
        tick: u32,
    },
    /// A deadline is negative or not a number.
    #[error("flight {id:?} has the deadline {deadline}; expected a number of 0 or more")]
    Deadline {
        /// The flight's id.
        id: String,
        /// The deadline, or the part of it at fault.
        deadline: f64,
    },
    /// A setting of the run is out of range.
    #[error("{name} is {value}; expected {expected}")]
    Setting {
        /// What the number is for.
        name: &'static str,
        /// The number given.
        value: f64,
        /// Its range.
        expected: &'static str,
    },
    /// A setting of a flight is out of range.
    #[error("flight {id:?} has the {name} {value}; expected {expected}")]
    FlightSetting {
        /// The flight's id.
        id: String,
        /// What the number is for.
        name: &'static str,
        /// The number given.
        value: f64,
        /// Its range.
        expected: &'static str,
    },
    /// A report or an amendment does not fit the flight.
    #[error("flight {id:?} {fault}")]
    Amendment {
        /// The flight's id.
        id: String,
        /// What is wrong.
        fault: &'static str,
    },
    /// An alternate is a no-fly cell, or names a rate limit of another coordinator.
    #[error("the alternate at {cell} {fault}")]
    Alternate {
        /// The cell given.
        cell: CellId,
        /// What is wrong with it.
        fault: &'static str,
    },
    /// A restriction cannot be put in force.
    #[error("the restriction of {sector} {fault}")]
    Restriction {
        /// Its sector.
        sector: SectorId,
        /// What is wrong with it.
        fault: &'static str,
    },
    /// The restriction has been lifted, or belongs to another coordinator.
    #[error("restriction {} is not in force", restriction.index())]
    UnknownRestriction {
        /// The restriction given.
        restriction: RestrictionId,
    },
    /// A flight or a frame names a cell that the network does not have.
    #[error("{cell} is not in the airspace, which has {cells} cells")]
    UnknownCell {
        /// The cell given.
        cell: CellId,
        /// How many cells there are.
        cells: usize,
    },
    /// The flight belongs to another coordinator.
    #[error("{flight} is not known to this coordinator")]
    UnknownFlight {
        /// The flight given.
        flight: FlightId,
    },
    /// The flight has landed, been cancelled or never had a route.
    #[error("flight {id:?} is no longer waiting or in the air")]
    FlightOver {
        /// The flight's id.
        id: String,
    },
    /// A flight names a rate limit of another coordinator.
    #[error("flight {id:?} names a rate limit that this coordinator does not have")]
    UnknownRateLimit {
        /// The flight's id.
        id: String,
    },
    /// A flight names one rate limit for both its take-off and its landing.
    #[error("flight {id:?} counts its take-off and its landing against the same rate limit")]
    SameRateLimit {
        /// The flight's id.
        id: String,
    },
    /// The sectors were made for a network of another size.
    #[error("the sectors cover {sectors} cells but the network has {network}")]
    SectorsMismatch {
        /// The cells that the sectors cover.
        sectors: usize,
        /// The cells of the network.
        network: usize,
    },
    /// A name is not that of a built-in priority rule.
    #[error("unknown priority rule {name:?}; expected slack, dynamic, departure or order")]
    UnknownPriority {
        /// The name given.
        name: String,
    },
    /// A policy filed a route that cannot be flown.
    #[error("the route filed for flight {id:?} {fault}")]
    Route {
        /// The flight's id.
        id: String,
        /// What is wrong with it.
        fault: &'static str,
    },
    /// A snapshot was refused.
    #[cfg(feature = "serde")]
    #[error(transparent)]
    Snapshot(#[from] crate::SnapshotError),
    /// The weather or the forecast failed.
    #[error(transparent)]
    Weather(#[from] sectorflow_weather::Error),
    /// A potential or a cost model was refused or failed.
    #[error(transparent)]
    Field(#[from] sectorflow_field::Error),
    /// The search for a route failed.
    #[error(transparent)]
    Search(#[from] sectorflow_dstar::Error),
    /// An itinerary or a profile was refused, or no itinerary was found.
    #[error(transparent)]
    Spacetime(#[from] sectorflow_spacetime::Error),
    /// A policy or planner from outside this crate failed.
    #[error(transparent)]
    Other(Box<dyn std::error::Error + Send + Sync>),
}

impl Error {
    /// Wraps the failure of a policy or route planner of your own.
    pub fn other(cause: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Self {
        Self::Other(cause.into())
    }
}

/// The values that a setting may have. NaN is in no range.
#[derive(Clone, Copy)]
pub(crate) struct Range {
    name: &'static str,
    least: f64,
    most: f64,
    expected: &'static str,
}

pub(crate) const SPEED: Range = Range::new("speed", 1e-6, 1e9, "a number from 1e-6 to 1e9");
pub(crate) const EFFORT: Range = Range::new("effort", 0.0, 1e6, "a number from 0 to 1e6");
pub(crate) const AIR_COST: Range = Range::new("air_cost", 1e-3, 1e3, "a number from 0.001 to 1000");
pub(crate) const MAX_AIR_DELAY: Range =
    Range::new("max_air_delay", 0.0, f64::INFINITY, "a number of 0 or more");

impl Range {
    pub(crate) const fn new(
        name: &'static str,
        least: f64,
        most: f64,
        expected: &'static str,
    ) -> Self {
        Self {
            name,
            least,
            most,
            expected,
        }
    }

    pub(crate) fn check(self, value: f64) -> Result<f64, Error> {
        let Self {
            name,
            least,
            most,
            expected,
        } = self;
        if (least..=most).contains(&value) {
            Ok(value)
        } else {
            Err(Error::Setting {
                name,
                value,
                expected,
            })
        }
    }

    pub(crate) fn check_for(self, flight: &str, value: f64) -> Result<(), Error> {
        let Self { name, expected, .. } = self;
        let refused = |_| Error::FlightSetting {
            id: flight.to_owned(),
            name,
            value,
            expected,
        };
        self.check(value).map(drop).map_err(refused)
    }
}
