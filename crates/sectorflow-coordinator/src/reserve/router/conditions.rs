//! What the policy tells the search over time.

use sectorflow_graph::{CellId, Length, Network, SectorId, Sectors};
use sectorflow_spacetime::{Conditions, Cost, Distances, Estimate, Limit, Request, Time, ToGoal};

use super::Ties;
use super::congestion::{Congestion, approach_toll};
use super::sweep::Sweep;
use crate::reserve::tuning::{FREE_CROSS_TRACK, HEAVIEST_DEMAND, INFLATION_DIVISOR};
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
    pub(super) sweep: Option<&'a Sweep>,
    pub(super) congestion: &'a Congestion,
    /// What a tick in the goal's sector is charged, and the distances that count that in.
    pub(super) approach_toll: Length,
    pub(super) approach: Option<ToGoal<'a>>,
    pub(super) bounds: Bounds<'a>,
    pub(super) ties: Ties,
    /// Whether the search is weighted A*.
    pub(super) inflated: bool,
}

impl<'a> FlightConditions<'a> {
    /// The conditions of a plain search that may go anywhere.
    pub(super) fn new(
        network: &'a Network,
        sectors: &'a Sectors,
        request: &'a Request<'a>,
        view: WeatherView<'a>,
        congestion: &'a Congestion,
        distances: &'a mut Distances,
    ) -> Self {
        let to_goal = distances.toward(request);
        Self {
            network,
            sectors,
            request,
            view,
            to_goal,
            by_demand: None,
            sweep: None,
            congestion,
            approach_toll: approach_toll(congestion.approach_level(network, sectors, request)),
            approach: None,
            bounds: Bounds::default(),
            ties: Ties::Direct,
            inflated: false,
        }
    }

    #[inline]
    fn flying(&self, length: Length) -> Cost {
        self.request.air_cost(Time::at_unit_speed(length))
    }

    #[inline]
    fn is_on_approach(&self, cell: CellId) -> bool {
        self.approach_toll != Length::ZERO
            && self.sectors.of(cell) == self.sectors.of(self.request.goal())
    }

    #[inline]
    fn ticks(&self, cell: CellId, to_go: Length) -> u32 {
        fewest_ticks(self.network, self.request, cell, to_go)
    }
}

/// The fewest ticks from a cell that is `to_go` from the goal.
#[inline]
pub(super) fn fewest_ticks(
    network: &Network,
    request: &Request<'_>,
    cell: CellId,
    to_go: Length,
) -> u32 {
    if request.pace().is_timed() {
        request.pace().time(Length::ZERO, to_go).whole_ticks()
    } else if network.shortest_leg() == network.longest_leg() {
        network.fewest_legs(to_go)
    } else {
        network
            .fewest_legs(to_go)
            .max(network.airspace().fewest_legs(cell, request.goal()))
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
        let estimate = Estimate::new(to_go);
        if let Some(weighted) = self.approach.as_mut().map(|approach| approach.from(cell)) {
            // The distances charge for each cell that is left, and a search for each that is entered.
            let goal = if self.is_on_approach(cell) {
                Length::ZERO
            } else {
                self.approach_toll
            };
            return estimate.with_tolls(self.flying((weighted + goal).saturating_sub(to_go)));
        }
        if self.view.is_volatile() {
            estimate.with_ticks(self.ticks(cell, to_go))
        } else {
            estimate
        }
    }

    /// Of equal routes, the one that is nearest the direct line and, within a band along it,
    /// that keeps out of the sectors in most demand. While any has a queue, the band has no bounds.
    #[inline]
    fn order(&mut self, cell: CellId, estimate: Estimate) -> u32 {
        if let Ties::Random(salt) | Ties::Spare(salt) = self.ties {
            let noise = (cell.index() as u32 ^ salt)
                .wrapping_mul(0x9E37_79B9)
                .rotate_left(13)
                .wrapping_mul(salt | 1)
                >> 8;
            let (weighted, spread) = match self
                .by_demand
                .as_mut()
                .filter(|_| matches!(self.ties, Ties::Spare(_)))
            {
                Some(by_demand) => (by_demand.from(cell), HEAVIEST_DEMAND / 2.0),
                None => (estimate.to_go(), 1.0),
            };
            return ((weighted.to_f64() + spread * f64::from(noise) / f64::from(1 << 24)) as f32)
                .to_bits();
        }
        let off_line =
            self.network
                .airspace()
                .cross_track(self.request.from(), self.request.goal(), cell);
        let band = if self.congestion.any() {
            f64::INFINITY
        } else {
            FREE_CROSS_TRACK
        };
        let (weighted, off_line) = match &mut self.by_demand {
            Some(by_demand) => (
                by_demand.from(cell),
                (off_line - band).max(0.0) + off_line / 256.0,
            ),
            None => (estimate.to_go(), off_line),
        };
        // At half weight the order still falls with each leg, so the search follows one route.
        ((weighted.to_f64() + off_line / 2.0) as f32).to_bits()
    }

    #[inline]
    fn stage_end(&self, cell: CellId, tick: u32) -> u32 {
        if self.congestion.is_timed() && tick < self.congestion.end() {
            tick
        } else {
            self.view.stage_end(cell, tick)
        }
    }

    fn horizon(&self) -> u32 {
        self.view.horizon().max(if self.congestion.is_timed() {
            self.congestion.end()
        } else {
            0
        })
    }

    #[inline]
    fn toll(&mut self, from: Option<CellId>, to: CellId, tick: u32) -> Cost {
        let view = self.view;
        let weather = view.toll(from, to, tick, || {
            let to_go = self.to_goal.from(to);
            self.ticks(to, to_go)
        });
        if self.is_on_approach(to) {
            return weather + self.flying(self.approach_toll);
        } else if !self.congestion.may_toll(to, tick) {
            return weather;
        }
        let sector = |cell| self.request.sector(self.network, self.sectors, cell);
        let own = sector(to);
        if self.congestion.is_timed() || own != sector(self.request.goal()) {
            weather + self.congestion.toll(own, tick)
        } else {
            weather
        }
    }

    #[inline]
    fn tolls_to_go(&self, cell: CellId, estimate: Estimate, tick: u32, airborne: bool) -> Cost {
        let plain =
            |tick| estimate.tolls() + self.view.tolls_to_go(estimate.ticks(), tick, airborne);
        let swept = self
            .sweep
            .and_then(|sweep| Some((sweep, sweep.cost_to_go(cell, tick, airborne)?)));
        let Some((sweep, whole)) = swept else {
            return plain(tick);
        };
        let tolls = whole.saturating_sub(self.flying(estimate.to_go()));
        if airborne {
            tolls
        } else {
            // Its take-off may be past the horizon too.
            tolls.min(sweep.wait_out(tick) + plain(tick))
        }
    }

    fn holding_toll(&self) -> Cost {
        self.view.holding_toll()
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
