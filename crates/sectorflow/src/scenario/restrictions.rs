//! The `[[restriction]]` tables.

use std::num::NonZeroU16;
use std::ops::Range;

use sectorflow_coordinator::{MAX_TICKS, RateLimit, Restriction};
use sectorflow_formats::globe::Timestamp;
use sectorflow_graph::{CellId, SectorId, Sectors};

use super::airspace::Airspace;
use super::error::{Error, Problem};
use super::shape::{COUNT, Instant, Name, Whole};
use super::table::{Entry, Table};

/// One table, which becomes a restriction on each of its sectors.
#[derive(Debug)]
pub(super) struct Regulation {
    target: Target,
    period: Range<u32>,
    capacity: Option<u32>,
    entries: Option<RateLimit>,
}

/// Kept by name or by cell, because a scenario's builder may be given other sectors.
#[derive(Debug)]
enum Target {
    Sector(String),
    Cells(Vec<CellId>),
}

/// The first tick that is not before a moment, and the moment if it was given as a time.
type Moment = (u32, Option<Timestamp>);

pub(super) fn read(top: &Table<'_>, airspace: &Airspace) -> Result<Vec<Regulation>, Error> {
    let tables = top.list("restriction", "[[restriction]] tables")?;
    tables
        .map(|entry| Regulation::read(&entry.table()?, airspace))
        .collect()
}

impl Regulation {
    fn read(table: &Table<'_>, airspace: &Airspace) -> Result<Self, Error> {
        table.only(&[
            "sector",
            "cells",
            "from",
            "until",
            "capacity",
            "entries",
            "per",
            "entries_per_hour",
        ])?;
        let regulation = Self {
            target: read_target(table, airspace)?,
            period: read_period(table, airspace)?,
            capacity: table.optional("capacity", COUNT)?,
            entries: read_entries(table, airspace)?,
        };
        if regulation.capacity.is_none() && regulation.entries.is_none() {
            return Err(table.missing(
                "capacity",
                "a limit: capacity, entries with per, or entries_per_hour",
            ));
        }
        Ok(regulation)
    }

    /// A restriction for each sector that is affected.
    pub(super) fn restrictions(&self, sectors: &Sectors) -> Result<Vec<Restriction>, Error> {
        let mut targets: Vec<SectorId> = match &self.target {
            Target::Cells(cells) => cells.iter().flat_map(|&cell| sectors.stack(cell)).collect(),
            Target::Sector(name) => vec![sectors.find(name).ok_or_else(|| {
                let (found, expected) = (format!("{name:?}"), "the name of a sector".to_owned());
                Error::new(None, Problem::Value { found, expected }).at_key("restriction.sector")
            })?],
        };
        targets.sort_unstable();
        targets.dedup();
        let restriction = |sector| {
            let restriction = Restriction::new(sector)
                .from(self.period.start)
                .until(self.period.end);
            let restriction = self
                .capacity
                .map_or(restriction, |flights| restriction.capacity(flights));
            self.entries
                .map_or(restriction, |limit| restriction.entries(limit))
        };
        Ok(targets
            .into_iter()
            .filter(|_| !self.period.is_empty())
            .map(restriction)
            .collect())
    }
}

fn read_target(table: &Table<'_>, airspace: &Airspace) -> Result<Target, Error> {
    table.either("sector", "cells")?;
    let Some(entry) = table.get("sector") else {
        let cells = table
            .list("cells", "a list of cells")?
            .map(|entry| airspace.cell(entry));
        return match cells.collect::<Result<Vec<_>, _>>()? {
            cells if cells.is_empty() => {
                Err(table.missing("cells", "one cell or more, or else a sector"))
            }
            cells => Ok(Target::Cells(cells)),
        };
    };
    let sectors = &airspace.sectors;
    let name = entry.read(&Name).ok();
    if let Some(name) = name.clone().filter(|name| sectors.find(name).is_some()) {
        return Ok(Target::Sector(name));
    }
    // A cell in no named sector is a sector too, and a summary calls it by the cell's name.
    let is_lone = |&cell: &CellId| {
        sectors
            .stack(cell)
            .all(|sector| sectors.name(sector).is_none())
    };
    match airspace.cell(entry).ok().filter(is_lone) {
        Some(cell) => Ok(Target::Cells(vec![cell])),
        None if name.is_some_and(|name| airspace.empty_sectors.contains(&name)) => {
            Err(entry.unexpected("a sector that has a cell; this outline got none"))
        }
        None => Err(entry.unexpected("the name of one of the airspace's sectors")),
    }
}

fn read_period(table: &Table<'_>, airspace: &Airspace) -> Result<Range<u32>, Error> {
    let moment = |key| {
        table
            .get(key)
            .map(|entry| read_moment(table, key, entry, airspace))
            .transpose()
    };
    let (from, since) = moment("from")?.unwrap_or((0, None));
    let (until, end) = moment("until")?.unwrap_or((u32::MAX, None));
    // Times are compared too, since two that differ can fall on one tick.
    let is_reversed = until < from || since.zip(end).is_some_and(|(since, end)| end < since);
    match table.get("until") {
        Some(entry) if is_reversed => {
            Err(entry.unexpected("an end that is not before the start, from"))
        }
        _ => Ok(from..until),
    }
}

fn read_moment(
    table: &Table<'_>,
    key: &str,
    entry: Entry<'_>,
    airspace: &Airspace,
) -> Result<Moment, Error> {
    if let Ok(time) = entry.read(&Instant) {
        let tick = airspace.timing.clock(table, key)?.tick_from(time);
        return Ok((tick.unwrap_or(MAX_TICKS).min(MAX_TICKS), Some(time)));
    }
    let tick = entry.read(&Whole(0..=MAX_TICKS)).map_err(|_| {
        entry.unexpected(format!(
            "a tick from 0 to {MAX_TICKS}, or a time with Z or an offset"
        ))
    })?;
    Ok((tick, None))
}

fn read_entries(table: &Table<'_>, airspace: &Airspace) -> Result<Option<RateLimit>, Error> {
    table.either("entries", "entries_per_hour")?;
    table.either("per", "entries_per_hour")?;
    if let Some(flights) = table.optional("entries_per_hour", COUNT)? {
        return Ok(Some(RateLimit::new(
            flights,
            airspace.timing.hour(table, "entries_per_hour")?,
        )));
    }
    let window = table
        .optional("per", Whole(1..=u16::MAX))?
        .and_then(NonZeroU16::new);
    match (table.optional("entries", COUNT)?, window) {
        (Some(flights), Some(window)) => Ok(Some(RateLimit::new(flights, window))),
        (Some(_), None) => Err(table.needs("entries", "per, the ticks that they are counted over")),
        (None, Some(_)) => Err(table.needs("per", "entries")),
        (None, None) => Ok(None),
    }
}
