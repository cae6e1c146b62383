//! The stored form of a flight. Like any other, one that is read is checked when it is added.

use sectorflow_graph::CellId;
use serde::{Deserialize, Serialize};

use crate::flight::Speed;
use crate::{Flight, RateLimitId};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct FlightParts {
    id: String,
    origin: CellId,
    destination: CellId,
    #[serde(default)]
    departure: u32,
    deadline: Option<Deadline>,
    departure_limit: Option<RateLimitId>,
    arrival_limit: Option<RateLimitId>,
    speed: Option<Speed>,
    cruise: Option<f64>,
    max_air_delay: Option<f64>,
}

/// `factor` times the least time, plus `extra`.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Deadline {
    #[serde(default)]
    factor: f64,
    #[serde(default)]
    extra: f64,
}

/// JSON has no infinity, so the greatest number stands for it.
fn written(limit: f64) -> f64 {
    if limit == f64::INFINITY {
        f64::MAX
    } else {
        limit
    }
}

fn read(limit: f64) -> f64 {
    if limit == f64::MAX {
        f64::INFINITY
    } else {
        limit
    }
}

impl From<Flight> for FlightParts {
    fn from(flight: Flight) -> Self {
        let has_deadline = (flight.factor, flight.extra) != (0.0, f64::INFINITY);
        Self {
            id: flight.id,
            origin: flight.origin,
            destination: flight.destination,
            departure: flight.departure,
            deadline: has_deadline.then_some(Deadline {
                factor: written(flight.factor),
                extra: written(flight.extra),
            }),
            departure_limit: flight.departure_limit,
            arrival_limit: flight.arrival_limit,
            speed: flight.speed,
            cruise: flight.cruise,
            max_air_delay: flight.max_air_delay.map(written),
        }
    }
}

impl From<FlightParts> for Flight {
    fn from(parts: FlightParts) -> Self {
        let flight = Self {
            departure: parts.departure,
            departure_limit: parts.departure_limit,
            arrival_limit: parts.arrival_limit,
            speed: parts.speed,
            cruise: parts.cruise,
            max_air_delay: parts.max_air_delay.map(read),
            ..Self::new(parts.id, parts.origin, parts.destination)
        };
        match parts.deadline {
            Some(Deadline { factor, extra }) => {
                flight.deadline_from_least(read(factor), read(extra))
            }
            None => flight,
        }
    }
}
