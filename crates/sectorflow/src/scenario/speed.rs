//! The keys `speed` and `speed_kmh`, of the airspace and of a flight.

use std::ops::RangeInclusive;

use sectorflow_coordinator::Flight;
use sectorflow_graph::Airspace as _;

use super::airspace::Airspace;
use super::error::Error;
use super::shape::{Number, Positive};
use super::table::Table;
use crate::cell_names::CellNames;

/// What the planner takes, in length per tick.
const PER_TICK: RangeInclusive<f64> = 1e-6..=1e9;

/// The length of a degree of a great circle.
const KM_A_DEGREE: f64 = 111.2;

/// How fast a flight is.
#[derive(Clone, Copy, Debug)]
pub(super) enum Speed {
    /// Length per tick.
    Length(f64),
    /// Kilometres per tick.
    Km(f64),
}

impl Speed {
    /// The speed that a table gives, if any.
    pub(super) fn read(table: &Table<'_>, airspace: &Airspace) -> Result<Option<Self>, Error> {
        let Some(entry) = table.get("speed_kmh") else {
            return Ok(table.optional("speed", Number(PER_TICK))?.map(Self::Length));
        };
        table.either("speed", "speed_kmh")?;
        let kmh = entry.read(&Positive)?;
        // H3's cells differ in size, so its speeds keep a margin from the planner's limits.
        let margin = match &airspace.names {
            CellNames::H3(_) => 10.0,
            CellNames::Network(nodes) if nodes.is_on_globe() => 1.0,
            _ => {
                return Err(table.needs(
                    "speed_kmh",
                    "an airspace on the globe; elsewhere, give speed",
                ));
            }
        };
        let speed = Self::from_kmh(kmh, airspace.timing.minutes(table, "speed_kmh")?);
        if ![margin, 1.0 / margin]
            .iter()
            .all(|factor| PER_TICK.contains(&(speed.per_tick(airspace) * factor)))
        {
            return Err(entry.unexpected("a speed that comes to 1e-5 to 1e8 legs or km in a tick"));
        }
        Ok(Some(speed))
    }

    pub(super) fn from_kmh(kmh: f64, tick_minutes: f64) -> Self {
        Self::Km(kmh * tick_minutes / 60.0)
    }

    /// The speed in length per tick. On H3 that is for hops of the mean length.
    pub(super) fn per_tick(self, airspace: &Airspace) -> f64 {
        match (self, &airspace.names) {
            (Self::Km(km), CellNames::H3(globe)) => km / (globe.spacing() * KM_A_DEGREE),
            (Self::Length(speed) | Self::Km(speed), _) => speed,
        }
    }

    /// Gives a flight this speed.
    pub(super) fn give(self, flight: Flight, airspace: &Airspace) -> Flight {
        match (self, &airspace.names) {
            // Timed by the great circle, so that how the lattice lies makes no difference.
            (Self::Km(km), CellNames::H3(globe)) => {
                let ticks = globe.ground_distance(flight.origin(), flight.destination()) / km;
                flight.flying_time(ticks)
            }
            _ => flight.speed(self.per_tick(airspace)),
        }
    }
}
