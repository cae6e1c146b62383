//! The rules that make a run safe to draw. Whether it was well flown is not among them.

use std::collections::HashSet;

use super::{Airspace, Cell, Flight, Region, Run, Status};

const MAX_FLIGHTS: usize = 2_000_000;
/// Tick 0 and the 1,000,000 after it.
const MAX_FRAMES: usize = 1_000_001;

/// Why a run cannot be read or used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RunError {
    /// The text is not JSON, or not the JSON of a run.
    #[error("column {column}: {cause}")]
    Json {
        /// The place of the fault in its line, from 1.
        column: usize,
        /// What was found and what was expected.
        cause: String,
    },
    /// The run is in a format that this version does not know.
    #[error("format: found {0}, expected {known}; a newer format needs a newer sectorflow", known = Run::FORMAT)]
    Format(u64),
    /// A list is longer than any run can make it.
    #[error("{key}: found {count} entries, expected at most {limit}")]
    TooLarge {
        /// The list.
        key: &'static str,
        /// Its length.
        count: usize,
        /// The greatest length allowed.
        limit: usize,
    },
    /// A value is out of range, or contradicts another.
    #[error("{key}: {cause}")]
    Invalid {
        /// The path to the value, such as `flights[3].track`.
        key: String,
        /// What was found and what was expected.
        cause: String,
    },
}

/// A key below some part of the run, and what is wrong with its value.
type Fault = (&'static str, String);

fn require(holds: bool, key: &'static str, cause: impl FnOnce() -> String) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err((key, cause())) }
}

fn finite(key: &'static str, numbers: impl IntoIterator<Item = f64>) -> Result<(), Fault> {
    numbers.into_iter().try_for_each(|number| {
        require(number.is_finite(), key, || {
            format!("found {number}, expected a finite number")
        })
    })
}

fn each<'a, T>(
    list: &str,
    items: &'a [T],
    mut check: impl FnMut(&'a T) -> Result<(), Fault>,
) -> Result<(), RunError> {
    items.iter().enumerate().try_for_each(|(index, item)| {
        check(item).map_err(|(key, cause)| RunError::Invalid {
            key: format!("{list}[{index}]{key}"),
            cause,
        })
    })
}

pub(super) fn check_size(flights: usize, frames: usize) -> Result<(), RunError> {
    for (key, count, limit) in [
        ("flights", flights, MAX_FLIGHTS),
        ("weather", frames, MAX_FRAMES),
    ] {
        if count > limit {
            return Err(RunError::TooLarge { key, count, limit });
        }
    }
    Ok(())
}

impl Run {
    /// Checks that the parts of the run agree: numbers are in range, cells are
    /// of the airspace, and each track fits its flight and the ticks played.
    ///
    /// # Errors
    /// [`RunError::TooLarge`], or [`RunError::Invalid`] for the first value at fault.
    pub fn check(&self) -> Result<(), RunError> {
        check_size(self.flights.len(), self.weather.len())?;
        self.check_settings()
            .map_err(|(key, cause)| RunError::Invalid {
                key: key.to_owned(),
                cause,
            })?;

        let mut ids = HashSet::with_capacity(self.flights.len());
        each("flights", &self.flights, |flight| {
            require(ids.insert(&flight.id), ".id", || {
                format!("found {:?} again, expected each id once", flight.id)
            })?;
            self.check_flight(flight)
        })?;

        let mut before = None;
        each("weather", &self.weather, |frame| {
            if before.replace(frame) == Some(frame) {
                return Ok(());
            }
            let mut listed = HashSet::with_capacity(frame.cells().len());
            frame.cells().iter().try_for_each(|&(cell, share)| {
                self.check_new_cell("", cell, &mut listed)?;
                require((0.0..=1.0).contains(&share), "", || {
                    format!("found {share} for {cell}, expected a share from 0 to 1")
                })
            })
        })?;

        let mut grouped = HashSet::new();
        each("sectors", &self.sectors, |sector| {
            sector
                .cells
                .iter()
                .try_for_each(|&cell| self.check_new_cell(".cells", cell, &mut grouped))
        })
    }

    fn check_settings(&self) -> Result<(), Fault> {
        let Self { summary, field, .. } = self;
        finite(
            "summary",
            [summary.mean_delay, summary.p95_delay, summary.worst_delay],
        )?;
        finite(
            "field",
            [field.k_att, field.k_rep, field.sigma]
                .into_iter()
                .chain(field.cutoff),
        )?;
        if let Some(minutes) = self.tick_minutes {
            require(minutes > 0.0 && minutes.is_finite(), "tick_minutes", || {
                format!("found {minutes}, expected a finite number above 0")
            })?;
        }
        if let Airspace::H3(Region {
            resolution,
            west,
            south,
            east,
            north,
        }) = self.airspace
        {
            require(resolution <= 15, "airspace.resolution", || {
                format!("found {resolution}, expected 0 to 15")
            })?;
            let on_earth =
                west.abs() <= 180.0 && east.abs() <= 180.0 && -90.0 <= south && north <= 90.0;
            require(on_earth && south <= north, "airspace.bounds", || {
                "expected longitudes within ±180, latitudes within ±90, and south below north"
                    .to_owned()
            })?;
        }
        Ok(())
    }

    fn check_flight(&self, flight: &Flight) -> Result<(), Fault> {
        let Flight {
            origin,
            destination,
            departure,
            status,
            track,
            ..
        } = flight;
        self.check_cell(".origin", *origin)?;
        self.check_cell(".destination", *destination)?;
        track
            .iter()
            .try_for_each(|&cell| self.check_cell(".track", cell))?;
        finite(".deadline", flight.deadline)?;
        finite(".least", flight.least)?;
        finite(".slack", flight.slack)?;
        finite(
            ".delay",
            flight
                .delay
                .iter()
                .flat_map(|delay| [delay.total, delay.detour]),
        )?;

        let fits_status = match status {
            Status::Arrived => track.last() == Some(destination),
            Status::Airborne => track.last().is_some_and(|last| last != destination),
            Status::Waiting | Status::Unreachable => track.is_empty(),
            Status::Cancelled => true,
        };
        require(fits_status, ".status", || {
            format!("found \"{status}\", which its track contradicts")
        })?;
        require(
            flight.takeoff.is_some() != track.is_empty(),
            ".takeoff",
            || "expected a tick if there is a track, and null if not".to_owned(),
        )?;
        let Some(takeoff) = flight.takeoff else {
            return Ok(());
        };
        require(takeoff >= *departure, ".takeoff", || {
            format!("found {takeoff}, expected {departure} or later")
        })?;
        require(track[0] == *origin, ".track", || {
            format!("starts at {}, expected {origin}", track[0])
        })?;
        let (end, frames) = (
            u64::from(takeoff) + track.len() as u64,
            self.weather.len() as u64,
        );
        require(end <= frames, ".track", || {
            format!(
                "reaches tick {}, but the weather has {frames} frames",
                end - 1
            )
        })
    }

    fn check_cell(&self, key: &'static str, cell: Cell) -> Result<(), Fault> {
        let inside = match (&self.airspace, cell) {
            (Airspace::Grid(grid), Cell::Grid(coordinates)) => grid.cell(coordinates).is_ok(),
            // Bits 52 to 55 of an index hold its resolution.
            (Airspace::H3(region), Cell::H3(index)) => {
                index >> 52 & 0xf == u64::from(region.resolution)
            }
            _ => false,
        };
        require(inside, key, || {
            format!("found {cell}, expected a cell of the airspace")
        })
    }

    fn check_new_cell(
        &self,
        key: &'static str,
        cell: Cell,
        seen: &mut HashSet<Cell>,
    ) -> Result<(), Fault> {
        self.check_cell(key, cell)?;
        require(seen.insert(cell), key, || {
            format!("found {cell} again, expected each cell once")
        })
    }
}
