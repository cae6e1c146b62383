//! The keys of real airspace: `kind = "h3"`, radar weather and the `[schedule]` table.

pub(super) mod radar;
pub(super) mod schedule;
mod shapes;

use sectorflow_formats::globe::{Clock, SectorReader, Timestamp};
use sectorflow_formats::run::Run;
use sectorflow_graph::{self as graph, Bounds, CellId, H3Airspace, LatLon, Network, Sectors};

use self::shapes::{H3Index, Instant};
use super::airspace::{Layout, Space};
use super::error::Error;
use super::shape::{COUNT, Number, Text, Whole};
use super::table::{Entry, Table};
use crate::cell_names::CellNames;

/// An airspace on the globe.
#[derive(Debug)]
pub(super) struct Globe {
    airspace: H3Airspace,
    start: Option<Timestamp>,
    tick_minutes: Option<f64>,
    empty_sectors: Vec<String>,
}

pub(super) fn read(table: &Table<'_>) -> Result<Space, Error> {
    table.only_for(
        "h3",
        &[
            "resolution",
            "bounds",
            "start",
            "tick_minutes",
            "capacity",
            "sectors",
        ],
    )?;
    let resolution = table.required("resolution", Whole(0..=15))?;
    let bounds = read_bounds(table)?;
    let start = table.optional("start", Instant)?;
    let tick_minutes = table.optional("tick_minutes", Number(Clock::TICK_MINUTES))?;
    let capacity = table.optional("capacity", COUNT)?.unwrap_or(1);

    let airspace = H3Airspace::new(bounds, resolution).map_err(|error| match error {
        graph::Error::TooFine { .. } => table.fault("resolution", error),
        _ => table.fault("bounds", error),
    })?;
    let network = Network::new(airspace.clone()).map_err(|error| table.refused(error))?;
    let (sectors, empty_sectors) = match table.table("sectors")? {
        None => (Sectors::uniform(&network, capacity), Vec::new()),
        Some(table) => {
            let reader = sector_reader(&table)?;
            let named = table.file("file", |text| reader.parse(text, &airspace))?;
            let sectors = named.to_sectors(&network, capacity);
            (
                sectors.map_err(|error| table.refused(error))?,
                named.empty_names().to_vec(),
            )
        }
    };
    let names = CellNames::H3(airspace.clone());
    let layout = Layout::Globe(Globe {
        airspace,
        start,
        tick_minutes,
        empty_sectors,
    });
    Ok(Space {
        layout,
        names,
        network,
        sectors,
    })
}

fn read_bounds(airspace: &Table<'_>) -> Result<Bounds, Error> {
    let table = airspace.table("bounds")?;
    let table = table.ok_or_else(|| {
        airspace.missing(
            "bounds",
            "a table of south, north, west and east, in degrees",
        )
    })?;
    table.only(&["south", "north", "west", "east"])?;
    let (south_west, north_east) = (
        read_place(&table, "south", "west")?,
        read_place(&table, "north", "east")?,
    );
    Bounds::new(south_west, north_east).map_err(|error| table.refused(error))
}

fn read_place(table: &Table<'_>, lat: &str, lon: &str) -> Result<LatLon, Error> {
    let (lat, lon) = (
        table.required(lat, Number(-90.0..=90.0))?,
        table.required(lon, Number(-180.0..=180.0))?,
    );
    LatLon::new(lat, lon).map_err(|error| table.refused(error))
}

fn sector_reader(table: &Table<'_>) -> Result<SectorReader, Error> {
    table.only(&["file", "name", "capacity"])?;
    let reader = SectorReader::new(table.optional("name", Text)?.as_deref().unwrap_or("name"));
    Ok(match table.optional("capacity", Text)? {
        Some(property) => reader.capacity(property),
        None => reader,
    })
}

impl Globe {
    /// The scenario's globe, for a `key` of `table` that needs one.
    fn needed_by<'a>(table: &Table<'_>, key: &str, space: &'a Space) -> Result<&'a Self, Error> {
        match &space.layout {
            Layout::Globe(globe) => Ok(globe),
            Layout::Grid(_) => Err(table.needs(key, "an airspace of kind = \"h3\"")),
        }
    }

    /// A clock with the airspace's ticks, for a `key` of `table` that needs one.
    fn clock(&self, table: &Table<'_>, key: &str, start: Timestamp) -> Result<Clock, Error> {
        let minutes = self
            .tick_minutes
            .ok_or_else(|| table.needs(key, "airspace.tick_minutes"))?;
        Clock::new(start, minutes).map_err(|error| table.refused(error))
    }

    /// The cell that an H3 index or a `{ lat, lon }` table names.
    pub(super) fn cell(&self, entry: Entry<'_>) -> Result<CellId, Error> {
        let Ok(table) = entry.table() else {
            return self
                .airspace
                .cell(entry.read(&H3Index)?)
                .map_err(|error| entry.fault(error));
        };
        table.only(&["lat", "lon"])?;
        let cell = self.airspace.cell_at(read_place(&table, "lat", "lon")?);
        cell.ok_or_else(|| entry.unexpected("a place whose cell is inside the bounds"))
    }

    /// Adds what only a run on the globe has.
    pub(super) fn annotate(&self, run: &mut Run) {
        run.start = self.start;
        run.tick_minutes = self.tick_minutes;
        run.empty_sectors.clone_from(&self.empty_sectors);
    }
}
