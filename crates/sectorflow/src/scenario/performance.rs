//! How flights fly unless they say otherwise: the airspace's speed, and the `[profile]` table.

use sectorflow_coordinator::{Flight, Profile};
use sectorflow_formats::globe::ScheduledFlight;

use super::airspace::Airspace;
use super::error::Error;
use super::shape::{Number, Positive};
use super::speed::Speed;
use super::table::Table;
use crate::SimulationBuilder;
use crate::cell_names::CellNames;

const LEVEL: Number = Number(0.0..=f64::MAX);

/// The speed, climb, cruise and descent that flights have by default.
#[derive(Debug)]
pub(super) struct Performance {
    speed: Option<Speed>,
    profile: Option<Profile>,
    /// The cruising levels, dealt out in turn. There are some if there is a profile.
    levels: Vec<f64>,
}

impl Performance {
    pub(super) fn read(top: &Table<'_>, airspace: &Airspace) -> Result<Self, Error> {
        let speed = Speed::read(&top.table_or_empty("airspace")?, airspace)?;
        let Some(table) = top.table("profile")? else {
            return Ok(Self {
                speed,
                profile: None,
                levels: Vec::new(),
            });
        };
        table.only(&["cruise", "climb", "descent"])?;
        if airspace.globe().is_none() {
            return Err(top.needs("profile", "an airspace on the globe"));
        }
        let levels = table.one_or_more("cruise", "a flight level, or a list of them")?;
        let levels = levels
            .iter()
            .map(|entry| entry.read(&LEVEL))
            .collect::<Result<Vec<_>, _>>()?;
        let (climb, descent) = (
            table.required("climb", Positive)?,
            table.required("descent", Positive)?,
        );
        let profile = Profile::new(levels[0], climb, descent)
            .map_err(|error| table.refused(sectorflow_coordinator::Error::from(error)))?;
        Ok(Self {
            speed,
            profile: Some(profile),
            levels,
        })
    }

    /// Refuses a `key` of `table` that gives speeds in km/h, if the other flights would have none.
    pub(super) fn require_speed(&self, table: &Table<'_>, key: &str) -> Result<(), Error> {
        match (table.get(key), self.speed) {
            (Some(_), None) => Err(table.needs(
                key,
                "airspace.speed_kmh, for the flights that have no speed",
            )),
            _ => Ok(()),
        }
    }

    /// Gives a flight the speed and the cruising level of its own table.
    pub(super) fn read_own(
        &self,
        mut flight: Flight,
        table: &Table<'_>,
        airspace: &Airspace,
    ) -> Result<Flight, Error> {
        if let Some(speed) = Speed::read(table, airspace)? {
            self.require_speed(table, "speed_kmh")?;
            flight = speed.give(flight, airspace);
        }
        match table.optional("cruise", LEVEL)? {
            Some(_) if self.profile.is_none() => Err(table.needs("cruise", "a [profile] table")),
            Some(level) => Ok(flight.cruise(level)),
            None => Ok(flight),
        }
    }

    /// Gives the flight at this place in the list whatever it has not got of its own.
    pub(super) fn equip(&self, mut flight: Flight, index: usize, airspace: &Airspace) -> Flight {
        if let Some(speed) = self.speed.filter(|_| !flight.has_speed()) {
            flight = speed.give(flight, airspace);
        }
        if flight.cruise_level().is_none() && !self.levels.is_empty() {
            flight = flight.cruise(self.levels[index % self.levels.len()]);
        }
        flight
    }

    pub(super) fn configure(
        &self,
        mut builder: SimulationBuilder,
        airspace: &Airspace,
    ) -> SimulationBuilder {
        // A network is timed even if it gives no speed.
        let unit = matches!(airspace.names, CellNames::Network(_)).then_some(Speed::Length(1.0));
        if let Some(speed) = self.speed.or(unit) {
            builder = builder.speed(speed.per_tick(airspace));
        }
        match self.profile {
            Some(profile) => builder.sector_rule(profile),
            None => builder,
        }
    }
}

/// Gives a flight the speed and the cruising level of its row in a schedule.
pub(super) fn of_row(mut flight: Flight, row: &ScheduledFlight, airspace: &Airspace) -> Flight {
    if let Some(tick_minutes) = airspace.timing.tick_minutes {
        if let Some(kmh) = row.speed_kmh() {
            flight = Speed::from_kmh(kmh, tick_minutes).give(flight, airspace);
        }
        if let Some(minutes) = row.air_minutes() {
            flight = flight.flying_time(minutes / tick_minutes);
        }
    }
    match row.cruise() {
        Some(level) => flight.cruise(level),
        None => flight,
    }
}
