//! The `sectors` key of `[airspace]`.

use sectorflow_formats::globe::SectorReader;
use sectorflow_graph::{Network, Sectors};

use super::Globe;
use crate::scenario::error::Error;
use crate::scenario::shape::Text;
use crate::scenario::table::Table;

/// The sectors that outlines make, and the names of those that got no cell.
pub(in crate::scenario) fn read(
    airspace: &Table<'_>,
    globe: Option<Globe<'_>>,
    network: &Network,
    capacity: u32,
) -> Result<(Sectors, Vec<String>), Error> {
    let globe = Globe::needed_by(airspace, "sectors", globe)?;
    let table = airspace.table_or_empty("sectors")?;
    let reader = sector_reader(&table)?;
    let named = table.file("file", |text| reader.parse(text, globe.airspace))?;
    let sectors = named.to_sectors(network, capacity);
    Ok((
        sectors.map_err(|error| table.refused(error))?,
        named.empty_names().to_vec(),
    ))
}

fn sector_reader(table: &Table<'_>) -> Result<SectorReader, Error> {
    table.only(&["file", "name", "capacity"])?;
    let reader = SectorReader::new(table.optional("name", Text)?.as_deref().unwrap_or("name"));
    Ok(match table.optional("capacity", Text)? {
        Some(property) => reader.capacity(property),
        None => reader,
    })
}
