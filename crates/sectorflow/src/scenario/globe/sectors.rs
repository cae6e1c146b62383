//! The `sectors` key of `[airspace]`.

use sectorflow_formats::globe::{Outlines, SectorReader};
use sectorflow_graph::{Network, Sectors};
use toml::de::DeValue;

use super::Globe;
use crate::scenario::error::Error;
use crate::scenario::inputs::Input;
use crate::scenario::shape::{AnyNumber, Shape, Switch, Text};
use crate::scenario::table::Table;

/// A floor or a ceiling.
struct LevelOrProperty;

enum Level {
    Fixed(f64),
    Property(String),
}

/// The sectors that outlines make, and the names of those that got no cell.
pub(in crate::scenario) fn read(
    airspace: &Table<'_>,
    globe: Option<Globe>,
    network: &Network,
    capacity: u32,
) -> Result<(Sectors, Vec<String>), Error> {
    let globe = Globe::needed_by(airspace, "sectors", globe)?;
    let mut outlines = Outlines::default();
    for entry in airspace.one_or_more("sectors", "a table with a file, or a list of them")? {
        let table = entry.table()?;
        let reader = reader(&table)?;
        outlines = table.file("file", |text| outlines.read(&reader, text))?;
    }
    let named = outlines.sectors(&globe.geography);
    airspace
        .source()
        .add_input(Input::new("Sectors", named.account(), None));
    let sectors = named.to_sectors(network, capacity);
    Ok((
        sectors.map_err(|error| airspace.fault("sectors", error))?,
        named.empty_names().to_vec(),
    ))
}

fn reader(table: &Table<'_>) -> Result<SectorReader, Error> {
    table.only(&[
        "file",
        "name",
        "capacity",
        "floor",
        "ceiling",
        "cut_at_antimeridian",
    ])?;
    let mut reader = SectorReader::new(table.optional("name", Text)?.as_deref().unwrap_or("name"))
        .cut_at_antimeridian(
            table
                .optional("cut_at_antimeridian", Switch)?
                .unwrap_or(false),
        );
    if let Some(property) = table.optional("capacity", Text)? {
        reader = reader.capacity(property);
    }
    let (floor, ceiling) = (
        table.optional("floor", LevelOrProperty)?,
        table.optional("ceiling", LevelOrProperty)?,
    );
    if let (Some(Level::Fixed(floor)), Some(Level::Fixed(ceiling)), Some(entry)) =
        (&floor, &ceiling, table.get("floor"))
        && floor >= ceiling
    {
        return Err(entry.unexpected(format!("a floor below the ceiling, which is {ceiling}")));
    }
    reader = match floor {
        Some(Level::Fixed(level)) => reader.floor(level),
        Some(Level::Property(name)) => reader.floor_property(name),
        None => reader,
    };
    Ok(match ceiling {
        Some(Level::Fixed(level)) => reader.ceiling(level),
        Some(Level::Property(name)) => reader.ceiling_property(name),
        None => reader,
    })
}

impl Shape for LevelOrProperty {
    type Value = Level;

    fn expected(&self) -> String {
        "a flight level, 0 or more, or the name of a property in quotes".to_owned()
    }

    fn read(&self, value: &DeValue<'_>) -> Option<Level> {
        let fixed = || AnyNumber.read(value).filter(|&level| level >= 0.0);
        Text.read(value)
            .map(Level::Property)
            .or_else(|| fixed().map(Level::Fixed))
    }
}
