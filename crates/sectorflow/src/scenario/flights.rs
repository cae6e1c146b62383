//! The `[[flight]]` tables.

use std::collections::HashMap;
use std::ops::Range;

use sectorflow_coordinator::{Flight, MAX_TICKS};

use super::airspace::Airspace;
use super::error::{Error, Problem};
use super::shape::{Number, Text, Whole};
use super::source::Source;
use super::table::Table;

/// Reads the flights: the `tables` that were split off the source, or else a list under `top`.
pub(super) fn read(
    source: &Source<'_>,
    tables: Vec<Range<usize>>,
    top: &Table<'_>,
    airspace: &Airspace,
) -> Result<Vec<Flight>, Error> {
    if let Some(list) = top.get("flight").filter(|_| !tables.is_empty()) {
        return Err(
            list.unexpected("every flight as a [[flight]] table, or all of them in one list")
        );
    }
    let mut flights = Vec::with_capacity(tables.len());
    let mut offsets = HashMap::with_capacity(tables.len());
    let mut read_list = |top: &Table<'_>| {
        for entry in top.list("flight", "[[flight]] tables")? {
            let flight = read_flight(&entry.table()?, airspace)?;
            if let Some(first) = offsets.insert(Box::<str>::from(flight.id()), entry.offset()) {
                let id = flight.id().to_owned();
                return Err(entry.error(Problem::RepeatedId {
                    id,
                    first_line: source.line(first),
                }));
            }
            flights.push(flight);
        }
        Ok(())
    };
    read_list(top)?;
    for table in tables {
        let part = source.part(table);
        read_list(&Table::top(&part, &part.parse()?))?;
    }
    Ok(flights)
}

fn read_flight(table: &Table<'_>, airspace: &Airspace) -> Result<Flight, Error> {
    table.only(&["id", "origin", "destination", "departure", "deadline"])?;
    let cell = |key| airspace.required_cell(table, key);
    let flight = Flight::new(
        table.required("id", Text)?,
        cell("origin")?,
        cell("destination")?,
    );
    Ok(flight
        .departing(
            table
                .optional("departure", Whole(0..=MAX_TICKS))?
                .unwrap_or(0),
        )
        .deadline(
            table
                .optional("deadline", Number(0.0..=f64::INFINITY))?
                .unwrap_or(f64::INFINITY),
        ))
}
