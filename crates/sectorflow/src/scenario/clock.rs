//! The keys of `[airspace]` that tie ticks to real time.

use std::num::NonZeroU16;

use sectorflow_formats::globe::{Clock, Timestamp};

use super::error::Error;
use super::shape::{Instant, Number};
use super::table::Table;

pub(super) const KEYS: [&str; 2] = ["start", "tick_minutes"];

/// As much of a clock as a scenario gives.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Timing {
    pub(super) start: Option<Timestamp>,
    pub(super) tick_minutes: Option<f64>,
}

impl Timing {
    pub(super) fn read(airspace: &Table<'_>) -> Result<Self, Error> {
        Ok(Self {
            start: airspace.optional("start", Instant)?,
            tick_minutes: airspace.optional("tick_minutes", Number(Clock::TICK_MINUTES))?,
        })
    }

    /// The length of a tick in minutes, for a `key` of `table` that needs it.
    pub(super) fn minutes(self, table: &Table<'_>, key: &str) -> Result<f64, Error> {
        self.tick_minutes
            .ok_or_else(|| table.needs(key, "airspace.tick_minutes"))
    }

    /// The window of an hourly limit, for a `key` of `table` that needs it.
    pub(super) fn hour(self, table: &Table<'_>, key: &str) -> Result<NonZeroU16, Error> {
        // Rounded up, so that no hour holds more ticks than the window does.
        let ticks = (60.0 / self.minutes(table, key)?).ceil() as u16;
        Ok(NonZeroU16::new(ticks).unwrap_or(NonZeroU16::MIN))
    }

    /// The airspace's clock, for a `key` of `table` that needs it.
    pub(super) fn clock(self, table: &Table<'_>, key: &str) -> Result<Clock, Error> {
        let start = self
            .start
            .ok_or_else(|| table.needs(key, "airspace.start"))?;
        self.clock_from(start, table, key)
    }

    /// A clock with the airspace's ticks and another start.
    pub(super) fn clock_from(
        self,
        start: Timestamp,
        table: &Table<'_>,
        key: &str,
    ) -> Result<Clock, Error> {
        Clock::new(start, self.minutes(table, key)?).map_err(|error| table.refused(error))
    }
}
