//! The keys of `kind = "network"`.

use sectorflow_formats::network::NetworkReader;
use sectorflow_formats::{self as formats, Text as FileText};
use sectorflow_graph::{CellId, Location, Network, Sectors, Waypoints};

use super::error::Error;
use super::h3::read_place;
use super::shape::{COUNT, Name, Number, Switch};
use super::table::{Entry, Table};

pub(super) const KEYS: [&str; 2] = ["nodes", "edges"];

pub(super) fn read(
    table: &Table<'_>,
    capacity: u32,
) -> Result<(Waypoints, Network, Sectors), Error> {
    let mut reader = NetworkReader::new();
    read_rows(
        table,
        "nodes",
        &mut reader,
        NetworkReader::read_nodes,
        read_node,
    )?;
    read_rows(
        table,
        "edges",
        &mut reader,
        NetworkReader::read_edges,
        read_edge,
    )?;
    reader
        .finish(capacity)
        .map_err(|error| table.fault("nodes", error))
}

/// The node that an id names or, on the globe, the one nearest to a `{ lat, lon }`.
pub(super) fn cell(waypoints: &Waypoints, entry: Entry<'_>) -> Result<CellId, Error> {
    if let Ok(table) = entry.table() {
        table.only(&["lat", "lon"])?;
        let nearest = waypoints.nearest(read_place(&table, "lat", "lon")?);
        return nearest
            .ok_or_else(|| entry.unexpected("a node's id, as the nodes have no lat and lon"));
    }
    waypoints
        .cell(&entry.read(&Name)?)
        .map_err(|error| entry.fault(error))
}

/// Reads a key that names a file, or lists the rows itself.
fn read_rows(
    table: &Table<'_>,
    key: &str,
    reader: &mut NetworkReader,
    read_file: fn(&mut NetworkReader, &FileText) -> Result<(), formats::Error>,
    read_row: fn(&mut NetworkReader, &Table<'_>) -> Result<(), Error>,
) -> Result<(), Error> {
    const EXPECTED: &str = "a file's name in quotes, or a list of tables";
    if table
        .get(key)
        .ok_or_else(|| table.missing(key, EXPECTED))?
        .is_text()
    {
        return table.file(key, |text| read_file(reader, text));
    }
    table
        .list(key, EXPECTED)?
        .try_for_each(|row| read_row(reader, &row.table()?))
}

fn read_node(reader: &mut NetworkReader, row: &Table<'_>) -> Result<(), Error> {
    let location = if row.get("lat").or(row.get("lon")).is_some() {
        row.only(&["id", "lat", "lon", "sector", "capacity"])?;
        Location::Globe(read_place(row, "lat", "lon")?)
    } else {
        row.only(&["id", "x", "y", "z", "lat", "lon", "sector", "capacity"])?;
        let range = || Number(Waypoints::COORDINATES);
        let z = row.optional("z", range())?.unwrap_or(0.0);
        Location::Point([row.required("x", range())?, row.required("y", range())?, z])
    };
    let (sector, capacity) = (
        row.optional("sector", Name)?,
        row.optional("capacity", COUNT)?,
    );
    reader
        .add_node(
            &row.required("id", Name)?,
            location,
            sector.as_deref(),
            capacity,
        )
        .map_err(|problem| row.refused(formats::Error::new(None, problem)))
}

fn read_edge(reader: &mut NetworkReader, row: &Table<'_>) -> Result<(), Error> {
    row.only(&["from", "to", "length", "one_way"])?;
    let (from, to) = (row.required("from", Name)?, row.required("to", Name)?);
    let length = row.optional("length", Number(Waypoints::LENGTHS))?;
    reader
        .add_edge(
            &from,
            &to,
            length,
            row.optional("one_way", Switch)?.unwrap_or(false),
        )
        .map_err(|problem| row.refused(formats::Error::new(None, problem)))
}
