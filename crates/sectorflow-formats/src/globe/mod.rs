//! The files that describe real airspace, read onto a [`Geography`]: H3 cells, or the nodes of a network.
//!
//! | Reader | File | Gives |
//! |---|---|---|
//! | [`SectorReader`], [`Outlines`] | GeoJSON outlines | [`NamedSectors`] |
//! | [`RadarReader`], [`RadarSeries`] | CSV `time,lat,lon,value`, or GRIB2 | [`Radar`] |
//! | [`Airports::parse`] | CSV `iata,lat,lon,tz` | [`Airports`] |
//! | [`ScheduleReader`] | CSV of flights | [`Schedule`] |
//!
//! A [`Clock`] turns their times into ticks. Each result has an `account` of what was read and assumed.

mod account;
mod airports;
mod calendar;
mod clock;
mod date_column;
mod geography;
mod level;
mod outlines;
mod radar;
mod schedule;
mod zone;

pub use airports::{Airport, Airports};
pub use clock::Clock;
pub use date_column::DateOrder;
pub use geography::Geography;
/// An instant in time, from the jiff crate.
pub use jiff::Timestamp;
pub use outlines::{NamedSectors, Outlines, SectorReader};
pub use radar::{Radar, RadarReader, RadarSeries};
pub use schedule::{Schedule, ScheduleColumn, ScheduleReader, ScheduledFlight, SpeedFrom};
pub use zone::Zone;

use crate::table::place;
use crate::{Error, Problem};

/// Refuses a reader's setting.
fn bad_setting(key: &str, value: f64, expected: &str) -> Error {
    Error::new(None, Problem::value(&value.to_string(), expected)).at_key(key)
}
