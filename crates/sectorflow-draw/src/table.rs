//! The flights as CSV.

use std::borrow::Cow;

use sectorflow_formats::run::{Cell, Flight, Run};

use crate::Error;

type Column = (&'static str, fn(&Run, &Flight) -> Option<String>);

const COLUMNS: [Column; 32] = [
    ("id", |_, flight| Some(inert(&flight.id).into())),
    ("origin", |run, flight| Some(name(run, flight.origin))),
    ("destination", |run, flight| {
        Some(name(run, flight.destination))
    }),
    ("origin_airport", |_, flight| {
        Some(inert(flight.origin_airport.as_ref()?).into())
    }),
    ("destination_airport", |_, flight| {
        Some(inert(flight.destination_airport.as_ref()?).into())
    }),
    ("status", |_, flight| Some(flight.status.to_string())),
    ("on_time", |_, flight| Some(flight.on_time.to_string())),
    ("priority", |_, flight| Some(flight.priority.to_string())),
    ("departure", |_, flight| Some(flight.departure.to_string())),
    ("takeoff", |_, flight| Some(flight.takeoff?.to_string())),
    ("arrival", |_, flight| Some(flight.arrival()?.to_string())),
    ("departure_time", |run, flight| {
        Some(run.time(flight.departure)?.to_string())
    }),
    ("takeoff_time", |run, flight| {
        Some(run.time(flight.takeoff?)?.to_string())
    }),
    ("arrival_time", |run, flight| {
        Some(run.time(flight.arrival()?)?.to_string())
    }),
    ("least", |_, flight| flight.least.map(decimal)),
    ("deadline", |_, flight| flight.deadline.map(decimal)),
    ("slack", |_, flight| flight.slack.map(decimal)),
    ("delay", |_, flight| Some(decimal(flight.delay?.total))),
    ("delay_minutes", |run, flight| {
        Some(decimal(flight.delay?.total * run.tick_minutes?))
    }),
    ("ground_wait", |_, flight| {
        Some(flight.delay?.ground_wait.to_string())
    }),
    ("air_wait", |_, flight| {
        Some(flight.delay?.air_wait.to_string())
    }),
    ("detour", |_, flight| Some(decimal(flight.delay?.detour))),
    ("reroutes", |_, flight| Some(flight.reroutes.to_string())),
    ("reason", |_, flight| {
        Some(inert(flight.reason.as_ref()?).into())
    }),
    ("speed", |_, flight| flight.speed.map(decimal)),
    ("cruise", |_, flight| flight.cruise.map(decimal)),
    ("max_air_delay", |_, flight| {
        flight.max_air_delay.map(decimal)
    }),
    ("overrun", |_, flight| Some(flight.overrun.to_string())),
    ("diverted_to", |run, flight| {
        Some(name(run, flight.diverted_to?))
    }),
    ("diverted_airport", |_, flight| {
        Some(inert(flight.diverted_airport.as_ref()?).into())
    }),
    ("landing", |_, flight| Some(flight.landing()?.to_string())),
    ("landing_time", |run, flight| {
        Some(run.time(flight.landing()?)?.to_string())
    }),
];

/// A header and one row for each flight, in input order. A value that does not apply is left empty.
///
/// A name that a spreadsheet would take for a formula gets a `'` in front.
///
/// # Errors
/// If the run fails its [check](Run::check).
pub fn to_csv(run: &Run) -> Result<String, Error> {
    run.check()?;
    let mut table = COLUMNS.map(|(name, _)| name).join(",") + "\n";
    for flight in &run.flights {
        table += &COLUMNS
            .map(|(_, value)| quote(value(run, flight).unwrap_or_default()))
            .join(",");
        table.push('\n');
    }
    Ok(table)
}

/// A node's id comes from input, like any other name.
fn name(run: &Run, cell: Cell) -> String {
    inert(&run.airspace.name(cell)).into()
}

fn decimal(value: f64) -> String {
    format!("{value:.6}")
        .trim_end_matches('0')
        .trim_end_matches('.')
        .to_owned()
}

/// Defuses a formula. Spreadsheets skip blanks and control characters before they look for a formula.
fn inert(name: &str) -> Cow<'_, str> {
    let visible = name
        .trim_start_matches(|character: char| character.is_whitespace() || character.is_control());
    if visible.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
        || name.starts_with(['\t', '\r'])
    {
        format!("'{name}").into()
    } else {
        name.into()
    }
}

/// Quotes by RFC 4180, and also around `;` and tabs: where those separate columns, they could start a formula.
fn quote(field: String) -> String {
    if field.contains([',', '"', '\n', '\r', ';', '\t']) {
        format!("\"{}\"", field.replace('"', "\"\""))
    } else {
        field
    }
}
