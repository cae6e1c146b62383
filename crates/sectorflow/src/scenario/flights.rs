//! The flights of a scenario: its `[[flight]]` tables, or its schedule.

use std::collections::HashMap;
use std::ops::Range;

use sectorflow_coordinator::{Flight, MAX_TICKS};

use super::airspace::Airspace;
use super::error::{Error, Problem};
use super::fuel;
use super::globe::schedule::{self, Timetable};
use super::performance::{self, Performance};
use super::shape::{Number, Text, Whole};
use super::source::Source;
use super::table::Table;

/// Reads the flights, ready to fly. `tables` are the `[[flight]]` tables that were split off the source.
pub(super) fn read(
    source: &Source<'_>,
    tables: Vec<Range<usize>>,
    top: &Table<'_>,
    airspace: &Airspace,
    performance: &Performance,
) -> Result<(Vec<Flight>, Timetable), Error> {
    let listed = read_listed(source, tables, top, airspace, performance)?;
    let (flights, timetable) = match top.table("schedule")? {
        None => (listed, Timetable::default()),
        Some(table) if listed.is_empty() => {
            let (flights, timetable) = schedule::read(top, &table, airspace.globe())?;
            performance.require_speed(&table, "speed_from")?;
            let rows = flights.into_iter().zip(timetable.rows());
            (
                rows.map(|(flight, row)| performance::of_row(flight, row, airspace))
                    .collect(),
                timetable,
            )
        }
        Some(_) => return Err(top.needs("schedule", "a scenario without [[flight]] tables")),
    };
    let equip = |(index, flight)| performance.equip(flight, index, airspace);
    Ok((
        flights.into_iter().enumerate().map(equip).collect(),
        timetable,
    ))
}

/// Reads the `tables`, or else a list under `top`.
fn read_listed(
    source: &Source<'_>,
    tables: Vec<Range<usize>>,
    top: &Table<'_>,
    airspace: &Airspace,
    performance: &Performance,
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
            let flight = read_flight(&entry.table()?, airspace, performance)?;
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

fn read_flight(
    table: &Table<'_>,
    airspace: &Airspace,
    performance: &Performance,
) -> Result<Flight, Error> {
    table.only(&[
        "id",
        "origin",
        "destination",
        "departure",
        "deadline",
        "speed",
        "speed_kmh",
        "cruise",
        "max_air_delay",
        "max_air_delay_minutes",
    ])?;
    let cell = |key| airspace.required_cell(table, key);
    let mut flight = Flight::new(
        table.required("id", Text)?,
        cell("origin")?,
        cell("destination")?,
    );
    if let Some(tick) = table.optional("departure", Whole(0..=MAX_TICKS))? {
        flight = flight.departing(tick);
    }
    if let Some(time) = table.optional("deadline", Number(0.0..=f64::INFINITY))? {
        flight = flight.deadline(time);
    }
    if let Some(time) = fuel::read_limit(table, airspace)? {
        flight = flight.max_air_delay(time);
    }
    performance.read_own(flight, table, airspace)
}
