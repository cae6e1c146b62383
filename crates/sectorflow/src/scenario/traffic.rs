//! The `[traffic]` table.

use sectorflow_coordinator::{Flight, MAX_FLIGHTS};
use sectorflow_graph::CellId;

use super::airspace::Airspace;
use super::error::{Error, Problem};
use super::shape::{AnyNumber, Pair, Positive, Whole};
use super::table::{Entry, Table};
use crate::{Traffic, TrafficError};

/// Reads the traffic that joins the `listed` flights.
pub(super) fn read(
    table: &Table<'_>,
    airspace: &Airspace,
    listed: &[Flight],
) -> Result<Traffic, Error> {
    table.only(&["flights", "per_tick", "hubs", "deadline_factor", "slack"])?;
    let count = table.required("flights", Whole(0..=MAX_FLIGHTS))?;
    if count + listed.len() > MAX_FLIGHTS {
        return Err(table.error("flights", Problem::TooManyFlights));
    }
    if listed.iter().any(|flight| is_drawn_id(flight.id(), count)) {
        return Err(table.needs(
            "flights",
            "the ids T1, T2 and so on, and another flight has one of them",
        ));
    }
    let mut traffic = Traffic::builder(count);
    if let Some(rate) = table.optional("per_tick", AnyNumber)? {
        traffic = traffic.per_tick(rate);
    }
    if table.get("hubs").is_some() {
        let hubs = table.list("hubs", "a list of cells, or of { cell, weight }")?;
        let hubs = hubs.map(|entry| read_hub(entry, airspace));
        traffic = traffic.hubs(hubs.collect::<Result<Vec<_>, _>>()?);
    }
    if let Some(factor) = table.optional("deadline_factor", AnyNumber)? {
        traffic = traffic.deadline_factor(factor);
    }
    if let Some(entry) = table.get("slack") {
        let range = Pair(AnyNumber, "a number, or the least and the most as [a, b]");
        let [least, most] = entry
            .read(&AnyNumber)
            .map(|slack| [slack; 2])
            .or_else(|_| entry.read(&range))?;
        traffic = traffic.slack(least..=most);
    }
    traffic
        .build(&airspace.network)
        .map_err(|error @ TrafficError { setting, expected }| {
            table
                .get(setting)
                .map_or_else(|| table.refused(error), |entry| entry.unexpected(expected))
        })
}

fn is_drawn_id(id: &str, count: usize) -> bool {
    let number = id.strip_prefix('T').and_then(|digits| digits.parse().ok());
    number.is_some_and(|number: usize| (1..=count).contains(&number) && id == format!("T{number}"))
}

fn read_hub(entry: Entry<'_>, airspace: &Airspace) -> Result<(CellId, f64), Error> {
    match entry.table() {
        Ok(table) if table.get("lat").is_none() => {
            table.only(&["cell", "weight"])?;
            let weight = table.optional("weight", Positive)?.unwrap_or(1.0);
            Ok((airspace.required_cell(&table, "cell")?, weight))
        }
        _ => Ok((airspace.cell(entry)?, 1.0)),
    }
}
