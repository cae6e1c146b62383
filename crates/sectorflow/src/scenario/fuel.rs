//! The keys of `[coordinator]` that say how long flights can stay up, and where else they may land.

use std::collections::BTreeSet;

use sectorflow_coordinator::Flight;
use sectorflow_graph::{CellId, Network};

use super::airspace::Airspace;
use super::error::Error;
use super::shape::{Number, OneOf};
use super::table::Table;
use crate::SimulationBuilder;

/// What time in the air costs, how much of it a flight can afford, and where else it may land.
#[derive(Debug)]
pub(super) struct Fuel {
    air_cost: Option<f64>,
    max_air_delay: Option<f64>,
    alternates: Alternates,
}

#[derive(Debug)]
enum Alternates {
    Cells(BTreeSet<CellId>),
    /// Every origin and destination.
    Airports,
}

/// The limit on delay in the air that a table gives, in ticks.
pub(super) fn read_limit(table: &Table<'_>, airspace: &Airspace) -> Result<Option<f64>, Error> {
    let (ticks, minutes) = ("max_air_delay", "max_air_delay_minutes");
    table.either(ticks, minutes)?;
    let read = |key| table.optional(key, Number(0.0..=f64::INFINITY));
    match read(minutes)? {
        Some(limit) => Ok(Some(limit / airspace.timing.minutes(table, minutes)?)),
        None => read(ticks),
    }
}

impl Fuel {
    pub(super) fn read(table: &Table<'_>, airspace: &Airspace) -> Result<Self, Error> {
        Ok(Self {
            air_cost: table.optional("air_cost", Number(0.001..=1000.0))?,
            max_air_delay: read_limit(table, airspace)?,
            alternates: read_alternates(table, airspace)?,
        })
    }

    pub(super) fn configure(&self, mut builder: SimulationBuilder) -> SimulationBuilder {
        if let Some(cost) = self.air_cost {
            builder = builder.air_cost(cost);
        }
        if let Some(time) = self.max_air_delay {
            builder = builder.max_air_delay(time);
        }
        builder
    }

    /// The cells where these flights may land instead.
    pub(super) fn alternates(&self, flights: &[Flight], network: &Network) -> BTreeSet<CellId> {
        match &self.alternates {
            Alternates::Cells(cells) => cells.clone(),
            Alternates::Airports => {
                let ends = flights
                    .iter()
                    .flat_map(|flight| [flight.origin(), flight.destination()]);
                ends.filter(|&cell| network.contains(cell)).collect()
            }
        }
    }
}

fn read_alternates(table: &Table<'_>, airspace: &Airspace) -> Result<Alternates, Error> {
    if let Ok(Some(_)) = table.optional("alternates", OneOf(&["airports"])) {
        return Ok(Alternates::Airports);
    }
    let cells = table
        .list("alternates", "a list of cells, or \"airports\"")?
        .map(|entry| {
            let cell = Some(airspace.cell(entry)?).filter(|&cell| airspace.network.contains(cell));
            cell.ok_or_else(|| entry.unexpected("a cell that flights may use"))
        });
    cells.collect::<Result<_, _>>().map(Alternates::Cells)
}
