//! What a router remembers from tick to tick. The rest of it is caches, which bear on no result.

use std::collections::BTreeMap;

use sectorflow_graph::{CellId, Length, SectorId};
use sectorflow_spacetime::{Cost, ReservationTable};
use sectorflow_weather::Frame;
use serde::{Deserialize, Serialize};

use super::{Congestion, Router, demand};
use crate::reserve::weather::Issued;
use crate::snapshot::require;
use crate::{Error, Situation};

#[derive(Serialize, Deserialize)]
pub(crate) struct SavedRouter {
    weather: (Frame, Issued),
    barred: Vec<CellId>,
    demand: Vec<Length>,
    weighed: usize,
    tolls: BTreeMap<SectorId, Vec<Cost>>,
    tolled_from: u32,
    jammed: bool,
    no_traffic: ReservationTable,
}

impl Router {
    pub(in crate::reserve) fn save(&self) -> SavedRouter {
        SavedRouter {
            weather: self.weather.save(),
            barred: self.detours.barred().to_vec(),
            demand: self.demand.clone(),
            weighed: self.weighed,
            tolls: self.congestion.tolls.clone().into_iter().collect(),
            tolled_from: self.congestion.first,
            jammed: self.jammed,
            no_traffic: self.no_traffic.clone(),
        }
    }

    pub(in crate::reserve) fn restore(
        &mut self,
        saved: SavedRouter,
        now: &Situation<'_>,
    ) -> Result<(), Error> {
        let sectors = &now.environment.sectors;
        now.check_table(&saved.no_traffic, &self.no_traffic)?;
        let is_known = |sector: &SectorId| sector.index() < sectors.id_bound();
        require(
            saved.tolls.keys().all(is_known) && saved.tolled_from <= now.tick(),
            "its tolls are out of range",
        )?;
        self.detours.bar(saved.barred);
        self.by_demand = demand::distances(&self.network, sectors, &saved.demand);
        self.congestion = Congestion::new(
            sectors,
            saved.tolled_from,
            saved.tolls.into_iter().collect(),
            false,
        );
        (self.demand, self.weighed, self.jammed, self.no_traffic) =
            (saved.demand, saved.weighed, saved.jammed, saved.no_traffic);
        self.weather.restore(saved.weather, now)
    }
}
