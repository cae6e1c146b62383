//! The `[airspace]` table.

use sectorflow_graph::{CellId, Grid, Network, Sectors};

use super::clock::{self, Timing};
use super::error::Error;
use super::globe::{self, Globe};
use super::shape::COUNT;
use super::table::{Entry, Table};
use super::{grid, h3};
use crate::cell_names::CellNames;

/// A scenario's airspace, compiled, with the names that files give its cells.
#[derive(Debug)]
pub(super) struct Airspace {
    pub(super) names: CellNames,
    pub(super) network: Network,
    pub(super) sectors: Sectors,
    /// The names of the outlines that got no cell.
    pub(super) empty_sectors: Vec<String>,
    pub(super) timing: Timing,
}

impl Airspace {
    pub(super) fn read(table: &Table<'_>) -> Result<Self, Error> {
        let kind = table.kind(&["square", "hex", "h3"], None)?;
        let only = |keys: &[&[&'static str]]| {
            table.only_for(kind, &[&keys.concat()[..], &["capacity"]].concat())
        };
        let names = match kind {
            "h3" => {
                only(&[&h3::KEYS, &clock::KEYS, &["sectors"]])?;
                CellNames::H3(h3::read(table)?)
            }
            "square" => {
                only(&[&grid::KEYS, &["neighbors"]])?;
                CellNames::Grid(grid::read(table, Grid::square)?)
            }
            _ => {
                only(&[&grid::KEYS])?;
                CellNames::Grid(grid::read(table, Grid::hex)?)
            }
        };
        let timing = Timing::read(table)?;
        let capacity = table.optional("capacity", COUNT)?.unwrap_or(1);
        let network = names.compile().map_err(|error| table.refused(error))?;
        let mut airspace = Self {
            sectors: Sectors::uniform(&network, capacity),
            empty_sectors: Vec::new(),
            names,
            network,
            timing,
        };
        if table.get("sectors").is_some() {
            (airspace.sectors, airspace.empty_sectors) =
                globe::sectors::read(table, airspace.globe(), &airspace.network, capacity)?;
        }
        Ok(airspace)
    }

    /// The airspace as the readers of real data take it, if it lies on the globe.
    pub(super) fn globe(&self) -> Option<Globe<'_>> {
        let timing = self.timing;
        match &self.names {
            CellNames::Grid(_) => None,
            CellNames::H3(airspace) => Some(Globe { airspace, timing }),
        }
    }

    /// The cell that a value names.
    pub(super) fn cell(&self, entry: Entry<'_>) -> Result<CellId, Error> {
        match &self.names {
            CellNames::Grid(grid) => grid::cell(grid, entry),
            CellNames::H3(airspace) => h3::cell(airspace, entry),
        }
    }
}
