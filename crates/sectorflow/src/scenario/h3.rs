//! The keys of `kind = "h3"`, and places on the globe.

use sectorflow_graph::{self as graph, Bounds, CellId, H3Airspace, LatLon};

use super::error::Error;
use super::shape::{H3Index, Number, Whole};
use super::table::{Entry, Table};

pub(super) const KEYS: [&str; 2] = ["resolution", "bounds"];

pub(super) fn read(table: &Table<'_>) -> Result<H3Airspace, Error> {
    let resolution = table.required("resolution", Whole(0..=15))?;
    H3Airspace::new(read_bounds(table)?, resolution).map_err(|error| match error {
        graph::Error::TooFine { .. } => table.fault("resolution", error),
        _ => table.fault("bounds", error),
    })
}

/// The cell that an H3 index or a `{ lat, lon }` table names.
pub(super) fn cell(airspace: &H3Airspace, entry: Entry<'_>) -> Result<CellId, Error> {
    let Ok(table) = entry.table() else {
        return airspace
            .cell(entry.read(&H3Index)?)
            .map_err(|error| entry.fault(error));
    };
    table.only(&["lat", "lon"])?;
    let cell = airspace.cell_at(read_place(&table, "lat", "lon")?);
    cell.ok_or_else(|| entry.unexpected("a place whose cell is inside the bounds"))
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

pub(super) fn read_place(table: &Table<'_>, lat: &str, lon: &str) -> Result<LatLon, Error> {
    let (lat, lon) = (
        table.required(lat, Number(-90.0..=90.0))?,
        table.required(lon, Number(-180.0..=180.0))?,
    );
    LatLon::new(lat, lon).map_err(|error| table.refused(error))
}
