mod csv;
#[cfg(feature = "grib")]
mod grib;
mod lattice;
mod series;
mod values;

use std::ops::RangeInclusive;

use jiff::Timestamp;
use sectorflow_graph::H3Airspace;
use sectorflow_weather::Frame;

pub use self::series::RadarSeries;
use super::account::Account;
use super::{Clock, DateOrder, Geography, bad_setting};
use crate::{Error, Text};

/// Reads radar, or a forecast of it, from CSV with the columns `time,lat,lon,value` in any row
/// order. [`RadarSeries`] also reads GRIB2, and joins files.
///
/// The values lie on a regular grid, whose offset is taken from the file, and unlisted points are
/// 0. A cell takes the greatest value among the points inside it, or the nearest point's if it
/// holds none, as a node of a network never does. Times with no offset are UTC. An empty value or
/// a fill value such as 9.999e20 counts as unlisted, and is reported in the account.
///
/// ```
/// use sectorflow_formats::Text;
/// use sectorflow_formats::globe::{Clock, RadarReader};
/// use sectorflow_graph::{Bounds, H3Airspace, LatLon};
///
/// let airspace = H3Airspace::new(Bounds::GLOBE, 1)?;
/// let text = Text::from("time,lat,lon,value\n2024-05-01T06:10Z,60.25,5.25,12");
/// let radar = RadarReader::new(0.5, 20.0).reduced_at(10.0).parse(&text, &airspace)?;
///
/// let bergen = airspace.cell_at(LatLon::new(60.25, 5.25)?).ok_or("outside")?;
/// let frames = radar.by_tick(Clock::new("2024-05-01T06:00Z".parse()?, 5.0)?);
/// assert_eq!((frames[0].0, frames[0].1.capacity(bergen)), (2, 0.5));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct RadarReader {
    spacing: Option<f64>,
    closed_at: f64,
    reduced_at: f64,
    date_order: Option<DateOrder>,
}

/// The frames of radar files.
#[derive(Clone, Debug, PartialEq)]
pub struct Radar {
    frames: Vec<(Timestamp, Frame)>,
    account: Account,
}

impl RadarReader {
    /// How far apart the points may be, in degrees.
    pub const SPACINGS: RangeInclusive<f64> = 1e-4..=90.0;

    /// A reader for a grid of `spacing` degrees, which closes a cell from the value `closed_at` up.
    pub fn new(spacing: f64, closed_at: f64) -> Self {
        Self {
            spacing: Some(spacing),
            ..Self::without_spacing(closed_at)
        }
    }

    /// A reader for GRIB2 alone, whose files describe their own grid.
    pub fn without_spacing(closed_at: f64) -> Self {
        Self {
            spacing: None,
            closed_at,
            reduced_at: closed_at,
            date_order: None,
        }
    }

    /// Halves a cell's capacity from this value up.
    pub fn reduced_at(self, reduced_at: f64) -> Self {
        Self { reduced_at, ..self }
    }

    /// Says how to read dates that the file leaves ambiguous.
    pub fn date_order(self, order: DateOrder) -> Self {
        Self {
            date_order: Some(order),
            ..self
        }
    }

    /// Reads the frames of one CSV file onto the airspace's cells.
    ///
    /// # Errors
    /// If a setting is out of range, a column is missing, a value is invalid, or a point is off the grid.
    pub fn parse(&self, text: &Text, airspace: &H3Airspace) -> Result<Radar, Error> {
        self.series(&airspace.into()).parse(text)?.finish()
    }

    /// Starts to gather the frames of any number of files.
    pub fn series(&self, geography: &Geography) -> RadarSeries {
        RadarSeries::new(*self, geography.clone())
    }

    fn check(&self) -> Result<(), Error> {
        if let Some(spacing) = self
            .spacing
            .filter(|spacing| !Self::SPACINGS.contains(spacing))
        {
            return Err(bad_setting("spacing", spacing, "degrees from 0.0001 to 90"));
        }
        // Unlisted points are 0, so a threshold of 0 would take in the whole sky.
        if self.closed_at.is_nan() || self.closed_at <= 0.0 {
            return Err(bad_setting("closed_at", self.closed_at, "a number above 0"));
        }
        if !(self.reduced_at > 0.0 && self.reduced_at <= self.closed_at) {
            return Err(bad_setting(
                "reduced_at",
                self.reduced_at,
                "a number above 0, and at most closed_at",
            ));
        }
        Ok(())
    }
}

impl Radar {
    /// Every frame, in order of time.
    pub fn frames(&self) -> &[(Timestamp, Frame)] {
        &self.frames
    }

    /// What was read and what was assumed, in sentences for a summary.
    pub fn account(&self) -> &[String] {
        &self.account.0
    }

    /// The frames that a run sees, each with the tick from which it holds.
    ///
    /// The clock starts at the radar time of tick 0. Each tick has the latest
    /// frame that is not after it, so of several between two ticks only the last is kept.
    pub fn by_tick(&self, clock: Clock) -> Vec<(u32, Frame)> {
        let mut frames = Vec::new();
        for (time, frame) in &self.frames {
            let Some(tick) = clock.tick_from(*time) else {
                break;
            };
            frames.pop_if(|(last, _)| *last == tick);
            frames.push((tick, frame.clone()));
        }
        frames
    }
}
