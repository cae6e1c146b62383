//! What the policy tells the search over time.

use sectorflow_graph::{CellId, Length, Network, SectorId, Sectors};
use sectorflow_spacetime::{Conditions, Cost, Estimate, Limit, Request, ToGoal};

use crate::reserve::tuning::{FREE_CROSS_TRACK, INFLATION_DIVISOR};
use crate::reserve::weather::WeatherView;

/// Where one search may go.
#[derive(Clone, Copy, Default)]
pub(super) struct Bounds<'a> {
    /// The only cells that it may use, sorted.
    pub(super) only: Option<&'a [CellId]>,
    /// Sectors that it keeps out of.
    pub(super) avoided: &'a [SectorId],
    /// The destination of a flight that diverts, which would end the flight there.
    pub(super) closed: Option<CellId>,
}

pub(super) struct FlightConditions<'a> {
    pub(super) network: &'a Network,
    pub(super) sectors: &'a Sectors,
    pub(super) request: &'a Request<'a>,
    pub(super) view: WeatherView<'a>,
    pub(super) to_goal: ToGoal<'a>,
    /// Distances weighted by demand, for breaking ties.
    pub(super) by_demand: Option<ToGoal<'a>>,
    pub(super) bounds: Bounds<'a>,
    /// Whether the search is weighted A*.
    pub(super) inflated: bool,
}

impl FlightConditions<'_> {
    /// The fewest ticks from a cell that is `to_go` from the goal.
    #[inline]
    fn ticks(&self, cell: CellId, to_go: Length) -> u32 {
        let (pace, network) = (self.request.pace(), self.network);
        if pace.is_timed() {
            pace.time(Length::ZERO, to_go).whole_ticks()
        } else {
            network
                .fewest_legs(to_go)
                .max(network.airspace().fewest_legs(cell, self.request.goal()))
        }
    }

    /// Of equal routes, the one that is nearest the direct line and, within a band along it,
    /// that keeps out of the sectors in most demand.
    #[inline]
    fn order(&mut self, cell: CellId, to_go: Length) -> u32 {
        let off_line =
            self.network
                .airspace()
                .cross_track(self.request.from(), self.request.goal(), cell);
        let (weighted, off_line) = match &mut self.by_demand {
            Some(by_demand) => (
                by_demand.from(cell),
                (off_line - FREE_CROSS_TRACK).max(0.0) + off_line / 256.0,
            ),
            None => (to_go, off_line),
        };
        // At half weight the order still falls with each leg, so the search follows one route.
        ((weighted.to_f64() + off_line / 2.0) as f32).to_bits()
    }
}

impl Conditions for FlightConditions<'_> {
    #[inline]
    fn estimate(&mut self, cell: CellId) -> Estimate {
        let Bounds {
            only,
            avoided,
            closed,
        } = self.bounds;
        if closed == Some(cell)
            || only.is_some_and(|only| only.binary_search(&cell).is_err())
            || (!avoided.is_empty()
                && avoided.contains(&self.request.sector(self.network, self.sectors, cell)))
        {
            return Estimate::BARRED;
        }
        let to_go = self.to_goal.from(cell);
        let estimate = Estimate::new(to_go, self.order(cell, to_go));
        if self.view.is_volatile() {
            estimate.with_ticks(self.ticks(cell, to_go))
        } else {
            estimate
        }
    }

    #[inline]
    fn stage_end(&self, cell: CellId, tick: u32) -> u32 {
        self.view.stage_end(cell, tick)
    }

    fn horizon(&self) -> u32 {
        self.view.horizon()
    }

    #[inline]
    fn toll(&mut self, from: Option<CellId>, to: CellId, tick: u32) -> Cost {
        let view = self.view;
        view.toll(from, to, tick, || {
            let to_go = self.to_goal.from(to);
            self.ticks(to, to_go)
        })
    }

    #[inline]
    fn tolls_to_go(&self, estimate: Estimate, tick: u32, airborne: bool) -> Cost {
        self.view.tolls_to_go(estimate.ticks(), tick, airborne)
    }

    #[inline]
    fn inflation(&self, to_go: Cost) -> Cost {
        Cost::from_units(if self.inflated {
            to_go.units() / INFLATION_DIVISOR
        } else {
            0
        })
    }

    #[inline]
    fn limit(&self, sector: SectorId, tick: u32, restricted: Limit) -> Limit {
        self.view.limit(sector, tick, restricted)
    }

    #[inline]
    fn is_exempt(&self, from: CellId, tick: u32) -> bool {
        self.view.is_exempt(from, tick)
    }
}
