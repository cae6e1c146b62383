//! The files that describe real airspace, read onto an [`H3Airspace`](sectorflow_graph::H3Airspace).
//!
//! | Reader | File | Gives |
//! |---|---|---|
//! | [`SectorReader`] | GeoJSON outlines | [`NamedSectors`] |
//! | [`RadarReader`] | CSV `time,lat,lon,value` | [`Radar`] |
//! | [`Airports::parse`] | CSV `iata,lat,lon,tz` | [`Airports`] |
//! | [`ScheduleReader`] | CSV of flights | [`Schedule`] |
//!
//! A [`Clock`] turns their times into ticks.

mod airports;
mod calendar;
mod clock;
mod outlines;
mod place;
mod radar;
mod schedule;

pub use airports::{Airport, Airports};
pub use calendar::DateOrder;
pub use clock::Clock;
/// An instant in time, from the jiff crate.
pub use jiff::Timestamp;
pub use outlines::{NamedSectors, SectorReader};
pub use radar::{Radar, RadarReader};
pub use schedule::{Schedule, ScheduleColumn, ScheduleReader, ScheduledFlight};

use crate::{Error, Problem};

/// Refuses a reader's setting.
fn bad_setting(key: &str, value: f64, expected: &str) -> Error {
    Error::new(None, Problem::value(&value.to_string(), expected)).at_key(key)
}
