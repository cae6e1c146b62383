//! The `[airspace]` table.

use sectorflow_graph::{self as graph, CellId, Grid, GridBuilder, Network, Sectors};

use super::error::Error;
use super::globe::{self, Globe};
use super::shape::{COORDINATES, COUNT, Whole};
use super::table::{Entry, Table};
use crate::cell_names::CellNames;

/// A scenario's airspace, compiled, with the names that files give its cells.
#[derive(Debug)]
pub(super) struct Space {
    pub(super) layout: Layout,
    pub(super) names: CellNames,
    pub(super) network: Network,
    pub(super) sectors: Sectors,
}

/// How the cells are laid out.
#[derive(Debug)]
pub(super) enum Layout {
    Grid(Grid),
    Globe(Globe),
}

impl Space {
    pub(super) fn read(table: &Table<'_>) -> Result<Self, Error> {
        const GRID_KEYS: [&str; 5] = ["width", "height", "min", "capacity", "no_fly"];
        match table.kind(&["square", "hex", "h3"], None)? {
            "h3" => globe::read(table),
            "square" => {
                table.only_for("square", &[&GRID_KEYS[..], &["neighbors"]].concat())?;
                Self::read_grid(table, Grid::square)
            }
            _ => {
                table.only_for("hex", &GRID_KEYS)?;
                Self::read_grid(table, Grid::hex)
            }
        }
    }

    fn read_grid(table: &Table<'_>, start: fn(u32, u32) -> GridBuilder) -> Result<Self, Error> {
        let side = |key| table.required(key, Whole(1..=graph::MAX_CELLS as u32));
        let mut builder = start(side("width")?, side("height")?);
        if let Some(neighbors) = table.optional("neighbors", COUNT)? {
            builder = builder.neighbors(neighbors);
        }
        if let Some(min) = table.optional("min", COORDINATES)? {
            builder = builder.min(min);
        }
        let capacity = table.optional("capacity", COUNT)?.unwrap_or(1);

        // Built once without its no-fly cells, so that a stray one is blamed by its line.
        let open = builder.clone().build().map_err(|error| match error {
            graph::Error::Neighbors { .. } => table.fault("neighbors", error),
            graph::Error::CoordinateOverflow { .. } => table.fault("min", error),
            _ => table.fault("width", error),
        })?;
        let no_fly = table
            .list("no_fly", "a list of cells")?
            .map(|entry| Ok(open.coordinates(grid_cell(&open, entry)?)))
            .collect::<Result<Vec<_>, Error>>()?;
        let grid = builder
            .no_fly(no_fly)
            .build()
            .map_err(|error| table.refused(error))?;
        let network = Network::new(grid.clone()).map_err(|error| table.refused(error))?;
        let sectors = Sectors::uniform(&network, capacity);
        Ok(Self {
            names: CellNames::Grid(grid.clone()),
            layout: Layout::Grid(grid),
            network,
            sectors,
        })
    }

    /// The cell that a value names.
    pub(super) fn cell(&self, entry: Entry<'_>) -> Result<CellId, Error> {
        match &self.layout {
            Layout::Grid(grid) => grid_cell(grid, entry),
            Layout::Globe(globe) => globe.cell(entry),
        }
    }
}

fn grid_cell(grid: &Grid, entry: Entry<'_>) -> Result<CellId, Error> {
    grid.cell(entry.read(&COORDINATES)?)
        .map_err(|error| entry.fault(error))
}
