//! The keys of `kind = "square"` and `kind = "hex"`.

use sectorflow_graph::{self as graph, CellId, Grid, GridBuilder};

use super::error::Error;
use super::shape::{COORDINATES, COUNT, Whole};
use super::table::{Entry, Table};

pub(super) const KEYS: [&str; 4] = ["width", "height", "min", "no_fly"];

pub(super) fn read(table: &Table<'_>, start: fn(u32, u32) -> GridBuilder) -> Result<Grid, Error> {
    let side = |key| table.required(key, Whole(1..=graph::MAX_CELLS as u32));
    let mut builder = start(side("width")?, side("height")?);
    if let Some(neighbors) = table.optional("neighbors", COUNT)? {
        builder = builder.neighbors(neighbors);
    }
    if let Some(min) = table.optional("min", COORDINATES)? {
        builder = builder.min(min);
    }

    // Built once without its no-fly cells, so that a stray one is blamed by its line.
    let open = builder.clone().build().map_err(|error| match error {
        graph::Error::Neighbors { .. } => table.fault("neighbors", error),
        graph::Error::CoordinateOverflow { .. } => table.fault("min", error),
        _ => table.fault("width", error),
    })?;
    let no_fly = table
        .list("no_fly", "a list of cells")?
        .map(|entry| Ok(open.coordinates(cell(&open, entry)?)))
        .collect::<Result<Vec<_>, Error>>()?;
    builder
        .no_fly(no_fly)
        .build()
        .map_err(|error| table.refused(error))
}

/// The cell that an `[x, y]` names.
pub(super) fn cell(grid: &Grid, entry: Entry<'_>) -> Result<CellId, Error> {
    grid.cell(entry.read(&COORDINATES)?)
        .map_err(|error| entry.fault(error))
}
