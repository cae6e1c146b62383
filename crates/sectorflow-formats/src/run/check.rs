//! The rules that make a run safe to draw. Whether it was well flown is not among them.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use sectorflow_graph::Airspace as _;

use super::{Airspace, Cell, Flight, Region, Restriction, Run, Sector, Status, Volume};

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
    #[error("format: found {0}, expected 1 to {newest}; a newer format needs a newer sectorflow", newest = Run::NEWEST_FORMAT)]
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
pub(super) type Fault = (&'static str, String);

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

fn positive(key: &'static str, number: Option<f64>) -> Result<(), Fault> {
    number.into_iter().try_for_each(|number| {
        require(number > 0.0 && number.is_finite(), key, || {
            format!("found {number}, expected a finite number above 0")
        })
    })
}

/// Maps the items of a list, and blames a fault on its place there.
pub(super) fn each<T, U>(
    list: &str,
    items: impl IntoIterator<Item = T>,
    mut map: impl FnMut(T) -> Result<U, Fault>,
) -> Result<Vec<U>, RunError> {
    let mapped = items.into_iter().enumerate().map(|(index, item)| {
        map(item).map_err(|(key, cause)| RunError::Invalid {
            key: format!("{list}[{index}]{key}"),
            cause,
        })
    });
    mapped.collect()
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
            if frame.is_from_planner() {
                return frame
                    .iter()
                    .take(1)
                    .try_for_each(|(cell, _)| self.check_cell("", cell));
            }
            let mut listed = HashSet::with_capacity(frame.cells().len());
            frame.cells().iter().try_for_each(|&(cell, share)| {
                self.check_new_cell("", cell, &mut listed)?;
                require((0.0..=1.0).contains(&share), "", || {
                    format!(
                        "found {share} for {}, expected a share from 0 to 1",
                        self.airspace.name(cell)
                    )
                })
            })
        })?;

        let mut taken = HashMap::new();
        each("sectors", &self.sectors, |sector| {
            self.check_sector(sector, &mut taken)
        })?;

        let names: HashSet<_> = self.sectors.iter().map(|sector| &sector.name).collect();
        each("restrictions", &self.restrictions, |restriction| {
            self.check_restriction(restriction, &names)
        })?;
        Ok(())
    }

    /// `taken` has the levels at which each cell is in a sector so far.
    fn check_sector(
        &self,
        sector: &Sector,
        taken: &mut HashMap<Cell, Vec<Range<f64>>>,
    ) -> Result<(), Fault> {
        let mut listed = HashSet::with_capacity(sector.cells.len());
        for &cell in &sector.cells {
            self.check_new_cell(".cells", cell, &mut listed)?;
        }
        let mut take = |key, cell, levels: Range<f64>| {
            // Kept in order, so only one range can be the first to overlap.
            let stack = taken.entry(cell).or_default();
            let place = stack.partition_point(|below| below.end <= levels.start);
            require(
                stack
                    .get(place)
                    .is_none_or(|above| levels.end <= above.start),
                key,
                || {
                    format!(
                        "found {} again, expected each cell once at each level",
                        self.airspace.name(cell)
                    )
                },
            )?;
            stack.insert(place, levels);
            Ok(())
        };
        if sector.volumes.is_empty() {
            let column = f64::NEG_INFINITY..f64::INFINITY;
            return sector
                .cells
                .iter()
                .try_for_each(|&cell| take(".cells", cell, column.clone()));
        }
        let mut covered = HashSet::with_capacity(listed.len());
        for Volume {
            floor,
            ceiling,
            cells,
        } in &sector.volumes
        {
            finite(".volumes", ceiling.iter().chain([floor]).copied())?;
            let levels = *floor..ceiling.unwrap_or(f64::INFINITY);
            require(!levels.is_empty(), ".volumes", || {
                format!(
                    "found the floor {floor} and the ceiling {}, expected the floor below",
                    levels.end
                )
            })?;
            cells
                .iter()
                .try_for_each(|&cell| take(".volumes", cell, levels.clone()))?;
            covered.extend(cells.iter().copied());
        }
        require(covered == listed, ".cells", || {
            "expected the cells of its volumes".to_owned()
        })
    }

    fn check_restriction(
        &self,
        restriction: &Restriction,
        sectors: &HashSet<&String>,
    ) -> Result<(), Fault> {
        for name in &restriction.sectors {
            require(sectors.contains(name), ".sectors", || {
                format!("found {name:?}, expected the name of a sector")
            })?;
        }
        for &cell in &restriction.cells {
            self.check_cell(".cells", cell)?;
        }
        let Restriction {
            from,
            until,
            entries,
            per,
            ..
        } = *restriction;
        require(until.is_none_or(|until| from <= until), ".until", || {
            format!("expected {from} or later")
        })?;
        require(
            entries.is_some() == per.is_some() && per != Some(0),
            ".per",
            || "expected 1 or more if there are entries, and null if not".to_owned(),
        )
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
        positive("summary.unslowed_tick", summary.unslowed_tick)?;
        finite("summary.lower_bound", summary.lower_bound.flatten())?;
        finite("summary.gap", summary.gap)?;
        finite("prices", self.prices.iter().map(|price| price.saving))?;
        positive("tick_minutes", self.tick_minutes)?;
        positive("profile.climb", self.profile.map(|profile| profile.climb))?;
        positive(
            "profile.descent",
            self.profile.map(|profile| profile.descent),
        )?;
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
        flight
            .goals
            .iter()
            .try_for_each(|&(_, goal)| self.check_cell(".goals", goal))?;
        require(
            flight.goals.is_sorted_by_key(|goal| goal.0),
            ".goals",
            || "expected them in order of time".to_owned(),
        )?;
        require(
            flight.diverted_to.is_some() == (*status == Status::Diverted),
            ".diverted_to",
            || "expected a cell if the flight diverted, and none if not".to_owned(),
        )?;
        positive(".speed", flight.speed)?;
        finite(".cruise", flight.cruise)?;
        finite(".max_air_delay", flight.max_air_delay)?;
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
            Status::Diverted => track.last() == flight.diverted_to.as_ref(),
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
            let [first, origin] = [track[0], *origin].map(|cell| self.airspace.name(cell));
            format!("starts at {first}, expected {origin}")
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
            (Airspace::Network(waypoints), Cell::Node(index)) => {
                (index as usize) < waypoints.cell_count()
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
            format!(
                "found {} again, expected each cell once",
                self.airspace.name(cell)
            )
        })
    }
}
