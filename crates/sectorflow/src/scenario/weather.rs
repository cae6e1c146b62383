//! The `[weather]` and `[forecast]` tables.

use sectorflow_coordinator::Reserve;
use sectorflow_graph::Network;
use sectorflow_weather::{Frame, Weather};

use super::airspace::Space;
use super::error::Error;
use super::table::Table;
use crate::simulation::Steady;

/// A scenario's weather, from which each run draws its own.
#[derive(Debug)]
pub(super) enum Sky {
    Steady(Frame),
}

impl Sky {
    pub(super) fn read(top: &Table<'_>, space: &Space) -> Result<Self, Error> {
        let table = top.table_or_empty("weather")?;
        match table.kind(&["clear", "static"], Some("clear"))? {
            "clear" => table.only_for("clear", &[])?,
            _ => table.only_for("static", &["blocked"])?,
        }
        let blocked = table
            .list("blocked", "a list of cells")?
            .map(|entry| Ok((space.cell(entry)?, 0.0)));
        let frame = Frame::new(blocked.collect::<Result<Vec<_>, Error>>()?);
        Ok(Self::Steady(
            frame.map_err(|error| table.fault("blocked", error))?,
        ))
    }

    pub(super) fn weather(
        &self,
        _: &Network,
        _seed: u64,
    ) -> Result<impl Weather + use<>, crate::Error> {
        let Self::Steady(frame) = self;
        Ok(Steady(frame.clone()))
    }

    pub(super) fn forecast_for(&self, reserve: Reserve) -> Reserve {
        reserve
    }
}
