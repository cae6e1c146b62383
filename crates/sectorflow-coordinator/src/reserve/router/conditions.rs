//! What the policy tells the search over time.

use rustc_hash::FxHashSet;
use sectorflow_graph::{Airspace, CellId, Length, Network, SectorId, Sectors};
use sectorflow_spacetime::{
    Conditions, Cost, Estimate, FOREVER, Request, ReservationTable, ToGoal,
};

use crate::reserve::tuning::INFLATION_DIVISOR;
use crate::reserve::weather::WeatherView;

pub(crate) struct FlightConditions<'a> {
    pub(crate) request: &'a Request<'a>,
    pub(crate) table: &'a ReservationTable,
    pub(crate) view: WeatherView<'a>,
    pub(crate) airspace: &'a dyn Airspace,
    pub(crate) to_goal: ToGoal<'a>,
    /// Distances weighted by demand, for breaking ties.
    pub(crate) by_demand: Option<ToGoal<'a>>,
    /// The only cells that it may use, sorted.
    pub(crate) only: Option<&'a [CellId]>,
    /// The goal's [`approach`].
    pub(crate) approach: u32,
    /// The flight is in a closed cell, from where it may enter whatever the weather.
    pub(crate) escaping: bool,
    /// A good route will do. Forecast tolls are not in the estimate, so the best is slow to prove.
    pub(crate) weighted_search: bool,
    /// Set if the flight has to queue for the goal's sector.
    pub(crate) queued: bool,
}

impl Conditions for FlightConditions<'_> {
    #[inline]
    fn estimate(&mut self, cell: CellId) -> Estimate {
        if self
            .only
            .is_some_and(|only| only.binary_search(&cell).is_err())
        {
            return Estimate::new(Length::MAX, 0);
        }
        let to_go = self.to_goal.from(cell);
        let weighted = self
            .by_demand
            .as_mut()
            .map_or(to_go, |by_demand| by_demand.from(cell));
        // Of equal routes, the one that heads straight for the goal keeps the most choices open.
        let order = weighted.to_f64() + self.airspace.distance(cell, self.request.goal()) / 1024.0;
        Estimate::new(to_go, (order as f32).to_bits())
    }

    #[inline]
    fn stage_end(&self, tick: u32) -> u32 {
        self.view.stage_end(tick)
    }

    #[inline]
    fn toll(&self, from: Option<CellId>, to: CellId, tick: u32) -> Cost {
        self.view.toll(from, to, tick)
    }

    #[inline]
    fn tolls_to_go(&self, to_go: Length, tick: u32) -> Cost {
        self.view.tolls_to_go(to_go, tick)
    }

    #[inline]
    fn limit(&self, from: Option<CellId>, sector: SectorId, tick: u32, capacity: u32) -> u32 {
        self.view.limit(from, sector, tick, capacity)
    }

    #[inline]
    fn inflation(&self, to_go: Length) -> Cost {
        Cost::from_units(if self.weighted_search {
            to_go.units() / INFLATION_DIVISOR
        } else {
            0
        })
    }

    /// A busy sector has many gaps, but few that are long enough to fly in to the goal.
    fn goal_opens(&mut self, tick: u32) -> u32 {
        if self.escaping {
            return tick;
        }
        let tick = self.view.goal_opens(tick);
        let sectors = self.table.sectors();
        let sector = sectors.of(self.request.goal());
        if tick == FOREVER || sector == sectors.of(self.request.from()) {
            return tick;
        }
        let limit = self
            .view
            .limit(None, sector, FOREVER, sectors.capacity(sector));
        let mut entry = (tick + 1).saturating_sub(self.approach);
        while let Some(window) =
            self.table
                .safe_interval(sector, entry, limit, self.request.yields())
        {
            if window.end - window.start >= self.approach {
                let opens = window.start + self.approach - 1;
                self.queued = opens > tick;
                return opens;
            }
            entry = window.end;
        }
        FOREVER
    }
}

/// The fewest ticks that a flight from outside spends in the goal's sector, its arrival included.
pub(crate) fn approach(network: &Network, sectors: &Sectors, goal: CellId) -> u32 {
    let mut seen = FxHashSet::from_iter([goal]);
    let (mut ring, mut ticks) = (vec![goal], 1);
    loop {
        let before = ring
            .iter()
            .flat_map(|&cell| network.predecessors(cell))
            .map(|(cell, _)| cell);
        ring = before.filter(|&cell| seen.insert(cell)).collect();
        if ring.is_empty()
            || ring
                .iter()
                .any(|&cell| sectors.of(cell) != sectors.of(goal))
        {
            return ticks;
        }
        ticks += 1;
    }
}
