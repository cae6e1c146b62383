//! The stored forms of the types that have rules to keep. Each is read through its constructor.

use sectorflow_graph::{CellId, SectorId};
use serde::{Deserialize, Serialize};

use crate::rate_limit::MeterId;
use crate::{
    Error, FlightId, Itinerary, MAX_FLIGHTS, Meter, Meters, Profile, RateLimit, RateLimitId,
};

#[derive(Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Number(u32);

impl From<FlightId> for Number {
    fn from(flight: FlightId) -> Self {
        Self(flight.0)
    }
}

impl TryFrom<Number> for FlightId {
    type Error = String;

    fn try_from(Number(number): Number) -> Result<Self, String> {
        Self::new(number as usize).ok_or_else(|| {
            format!("the flight number is {number}; expected one below {MAX_FLIGHTS}")
        })
    }
}

/// The meters of a take-off and a landing.
#[derive(Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Ends([Option<(RateLimitId, RateLimit)>; 2]);

impl From<Meters> for Ends {
    fn from(meters: Meters) -> Self {
        Self(
            [meters.departure, meters.arrival].map(|meter| match meter? {
                Meter {
                    id: MeterId::Airport(id),
                    limit,
                    ..
                } => Some((id, limit)),
                _ => None,
            }),
        )
    }
}

impl From<Ends> for Meters {
    fn from(Ends(ends): Ends) -> Self {
        let [departure, arrival] = ends.map(|end| end.map(|(id, limit)| Meter::new(id, limit)));
        Self::new(departure, arrival)
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ProfileParts {
    cruise: f64,
    climb: f64,
    descent: f64,
}

impl TryFrom<ProfileParts> for Profile {
    type Error = Error;

    fn try_from(parts: ProfileParts) -> Result<Self, Error> {
        Self::new(parts.cruise, parts.climb, parts.descent)
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ItineraryParts {
    start: u32,
    cells: Vec<CellId>,
    #[serde(default)]
    sectors: Vec<SectorId>,
    #[serde(default)]
    meters: Meters,
}

impl TryFrom<ItineraryParts> for Itinerary {
    type Error = String;

    fn try_from(parts: ItineraryParts) -> Result<Self, String> {
        let ItineraryParts {
            start,
            cells,
            sectors,
            meters,
        } = parts;
        if !sectors.is_empty() && sectors.len() != cells.len() {
            return Err("an itinerary needs a sector for each cell, or none".to_owned());
        }
        let plain = Self::new(start, cells).map_err(|error| error.to_string())?;
        Ok(Self {
            sectors,
            meters,
            ..plain
        })
    }
}
