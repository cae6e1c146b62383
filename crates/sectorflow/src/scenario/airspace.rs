//! The `[airspace]` table.

use sectorflow_formats::globe::Geography;
use sectorflow_graph::{CellId, Grid, Network, Sectors};

use super::clock::{self, Timing};
use super::error::Error;
use super::globe::{self, Globe};
use super::shape::COUNT;
use super::table::{Entry, Table};
use super::{grid, h3, network};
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
        let kind = table.kind(&["square", "hex", "h3", "network"], None)?;
        let keys: &[&[_]] = match kind {
            "square" => &[&grid::KEYS, &["neighbors"]],
            "hex" => &[&grid::KEYS],
            "h3" => &[&h3::KEYS, &clock::KEYS, &["sectors"]],
            _ => &[&network::KEYS, &clock::KEYS, &["sectors"]],
        };
        table.only_for(
            kind,
            &[&keys.concat()[..], &["capacity", "speed", "speed_kmh"]].concat(),
        )?;
        let timing = Timing::read(table)?;
        let capacity = table.optional("capacity", COUNT)?.unwrap_or(1);
        let uniform = |names: CellNames| {
            let network = names.compile().map_err(|error| table.refused(error))?;
            let sectors = Sectors::uniform(&network, capacity);
            Ok::<_, Error>((names, network, sectors))
        };
        let (names, network, sectors) = match kind {
            "square" => uniform(CellNames::Grid(grid::read(table, Grid::square)?))?,
            "hex" => uniform(CellNames::Grid(grid::read(table, Grid::hex)?))?,
            "h3" => uniform(CellNames::H3(h3::read(table)?))?,
            _ => {
                let (waypoints, network, sectors) = network::read(table, capacity)?;
                (CellNames::Network(waypoints), network, sectors)
            }
        };
        let mut airspace = Self {
            names,
            network,
            sectors,
            empty_sectors: Vec::new(),
            timing,
        };
        if table.get("sectors").is_some() {
            if airspace.sectors.named().len() > 0 {
                return Err(table.needs("sectors", "nodes with no sector or capacity of their own"));
            }
            (airspace.sectors, airspace.empty_sectors) =
                globe::sectors::read(table, airspace.globe(), &airspace.network, capacity)?;
        }
        Ok(airspace)
    }

    /// The airspace as the readers of real data take it, if it lies on the globe.
    pub(super) fn globe(&self) -> Option<Globe> {
        let timing = self.timing;
        let geography = match &self.names {
            CellNames::Grid(_) => return None,
            CellNames::H3(airspace) => airspace.into(),
            CellNames::Network(waypoints) => Geography::of_waypoints(waypoints)?,
        };
        Some(Globe { geography, timing })
    }

    /// The cell under a key that must be given.
    pub(super) fn required_cell(&self, table: &Table<'_>, key: &str) -> Result<CellId, Error> {
        self.cell(table.get(key).ok_or_else(|| table.missing(key, "a cell"))?)
    }

    /// The cell that a value names.
    pub(super) fn cell(&self, entry: Entry<'_>) -> Result<CellId, Error> {
        match &self.names {
            CellNames::Grid(grid) => grid::cell(grid, entry),
            CellNames::H3(airspace) => h3::cell(airspace, entry),
            CellNames::Network(waypoints) => network::cell(waypoints, entry),
        }
    }
}
