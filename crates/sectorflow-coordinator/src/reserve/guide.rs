//! What the policy tells the search over time.

use std::cell::Cell;

use rustc_hash::FxHashSet;
use sectorflow_graph::{Airspace, CellId, Length, Network, SectorId, Sectors};

use super::sky::Sky;
use crate::bookings::{Bookings, FOREVER};
use crate::distances::ToGoal;
use crate::search::{Conditions, Estimate, Request};

pub(super) struct Guide<'a> {
    pub(super) request: &'a Request<'a>,
    pub(super) bookings: &'a Bookings,
    pub(super) sky: Sky<'a>,
    pub(super) airspace: &'a dyn Airspace,
    pub(super) to_goal: ToGoal<'a>,
    /// Distances weighted by pressure, for breaking ties.
    pub(super) pressured: Option<ToGoal<'a>>,
    /// The only cells that it may use, sorted.
    pub(super) only: Option<&'a [CellId]>,
    /// The goal's [`approach`].
    pub(super) approach: u32,
    /// The flight is in a closed cell, from where it may enter whatever the weather.
    pub(super) escaping: bool,
    /// A good route will do. Forecast tolls are not in the estimate, so the best is slow to prove.
    pub(super) hurried: bool,
    /// Set if the flight has to queue for the goal's sector.
    pub(super) queued: Cell<bool>,
}

impl Conditions for Guide<'_> {
    #[inline]
    fn estimate(&mut self, cell: CellId) -> Estimate {
        if self
            .only
            .is_some_and(|only| only.binary_search(&cell).is_err())
        {
            return Estimate {
                to_go: Length::MAX,
                order: 0,
            };
        }
        let to_go = self.to_goal.from(cell);
        let weighted = self
            .pressured
            .as_mut()
            .map_or(to_go, |pressured| pressured.from(cell));
        // Of equal routes, the one that heads straight for the goal keeps the most choices open.
        let order = weighted.to_f64() + self.airspace.distance(cell, self.request.goal) / 1024.0;
        Estimate {
            to_go,
            order: (order as f32).to_bits(),
        }
    }

    #[inline]
    fn stage_end(&self, tick: u32) -> u32 {
        self.sky.stage_end(tick)
    }

    #[inline]
    fn toll(&self, from: Option<CellId>, to: CellId, tick: u32) -> Length {
        self.sky.toll(from, to, tick)
    }

    #[inline]
    fn tolls_to_go(&self, to_go: Length, tick: u32) -> Length {
        self.sky.tolls_to_go(to_go, tick)
    }

    #[inline]
    fn limit(&self, from: Option<CellId>, sector: SectorId, tick: u32, capacity: u32) -> u32 {
        self.sky.limit(from, sector, tick, capacity)
    }

    #[inline]
    fn haste(&self, to_go: Length) -> Length {
        Length::from_units(if self.hurried { to_go.units() / 4 } else { 0 })
    }

    /// A busy sector has many gaps, but few that are long enough to fly in to the goal.
    fn goal_opens(&self, tick: u32) -> u32 {
        if self.escaping {
            return tick;
        }
        let tick = self.sky.goal_opens(tick);
        let sectors = self.bookings.sectors();
        let sector = sectors.of(self.request.goal);
        if tick == FOREVER || sector == sectors.of(self.request.from) {
            return tick;
        }
        let limit = self
            .sky
            .limit(None, sector, FOREVER, sectors.capacity(sector));
        let mut entry = (tick + 1).saturating_sub(self.approach);
        while let Some(window) = self
            .bookings
            .window(sector, entry, limit, self.request.yields)
        {
            if window.end - window.start >= self.approach {
                let opens = window.start + self.approach - 1;
                self.queued.set(opens > tick);
                return opens;
            }
            entry = window.end;
        }
        FOREVER
    }
}

/// The fewest ticks that a flight from outside spends in the goal's sector, its arrival included.
pub(super) fn approach(network: &Network, sectors: &Sectors, goal: CellId) -> u32 {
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
