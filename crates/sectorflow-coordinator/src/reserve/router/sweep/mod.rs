//! The cost to go through the next ticks of a forecast of chances, with no other traffic.
//!
//! Distance alone says nothing of tolls, so A* would try every route that might dodge them. This
//! works them in, by a backward sweep over the cells that the flight can reach. A cell's costs at
//! all those ticks lie in one vector, so a leg is relaxed at every tick by one addition and one minimum.

mod lanes;
mod places;
mod region;
mod tolls;

use rustc_hash::FxHashMap;
use sectorflow_graph::{CellId, Network};
use sectorflow_spacetime::{Cost, Estimate, Itinerary, Request, Time};

use self::region::{Extent, Region};
use self::tolls::Tolls;
use crate::reserve::tuning::{LEAST_SWEEP_MARGIN, SHARED_SWEEPS, SWEEP_MARGIN};
use crate::reserve::weather::{ExpectedWeather, WeatherView};

/// What the flights of one goal have swept at this tick.
#[derive(Debug, Default)]
struct Goal {
    nodes: usize,
    /// The region that they share, once that is the less work.
    shared: Option<usize>,
}

#[derive(Debug, Default)]
pub(super) struct Sweep {
    /// The tick of the first lane, and how many lanes have tolls.
    now: u32,
    horizon: usize,
    /// What it keeps of a sound booking's slack.
    share: f64,
    tolls: Tolls,
    goals: FxHashMap<CellId, Goal>,
    /// One flight's region, then those that are shared at this tick, and then spares.
    regions: Vec<Region>,
    shared: usize,
    current: usize,
}

impl Sweep {
    /// Forgets the tick before.
    pub(super) fn begin_tick(&mut self, now: u32, share: f64) {
        (self.now, self.share, self.shared) = (now, share, 0);
        self.tolls.expire();
        self.goals.clear();
    }

    /// Sweeps for the request, and returns whether the forecast and the flight are of a kind that it helps.
    pub(super) fn run(
        &mut self,
        network: &Network,
        weather: &ExpectedWeather,
        view: &WeatherView<'_>,
        request: &Request<'_>,
        mut estimate: impl FnMut(CellId) -> Estimate,
    ) -> bool {
        self.horizon = weather.lanes();
        let first = (request.tick() - self.now) as usize + usize::from(!request.is_airborne());
        if first >= self.horizon || !view.is_volatile() || request.pace().is_timed() {
            return false;
        }
        self.tolls.prepare(network, weather, request);
        let start = estimate(request.from());
        let least = request.air_cost(Time::at_unit_speed(start.to_go()))
            + view.least_tolls_from(self.now + first as u32)(start.ticks());
        let slack = request.ceiling().saturating_sub(least).to_f64();
        let margin =
            Cost::from_f64(request.air_cost(LEAST_SWEEP_MARGIN).to_f64() + self.share * slack)
                .min(request.air_cost(SWEEP_MARGIN));
        let ceiling = request.ceiling().min(least + margin);
        let goal = self.goals.entry(request.goal()).or_default();
        let may_share = ceiling <= self.tolls.range() && network.airspace().is_two_way();
        let (place, extent) = match goal.shared {
            Some(shared) if may_share => {
                self.current = shared;
                return true;
            }
            None if may_share
                && 2 * goal.nodes > network.cell_count()
                && self.shared < SHARED_SWEEPS =>
            {
                self.shared += 1;
                (
                    *goal.shared.insert(self.shared),
                    Extent::around(request.goal(), self.tolls.range()),
                )
            }
            _ => (0, Extent::ahead(request.from(), first, least, ceiling)),
        };
        if self.regions.len() <= place {
            self.regions.resize_with(place + 1, Region::default);
        }
        let region = &mut self.regions[place];
        region.sweep(
            network,
            (weather, view),
            (&mut self.tolls, self.now),
            request,
            extent,
            estimate,
        );
        (goal.nodes, self.current) = (goal.nodes + region.len(), place);
        true
    }

    #[inline]
    fn lane(&self, tick: u32) -> Option<usize> {
        Some((tick - self.now) as usize).filter(|&lane| lane < self.horizon)
    }

    /// The whole cost to go from `tick` on, for a flight that is `airborne` in the cell or will
    /// take off into it; `None` past the horizon.
    #[inline]
    pub(super) fn cost_to_go(&self, cell: CellId, tick: u32, airborne: bool) -> Option<Cost> {
        let (lane, region) = (self.lane(tick)?, &self.regions[self.current]);
        let scaled = if airborne {
            region.to_go(cell, lane)
        } else {
            let wait = self.tolls.scaled(Cost::TICK);
            let later = (0..).zip(&region.entering(cell)?.as_array()[lane..self.horizon]);
            later
                .map(|(ticks, cost)| cost.saturating_add(wait.saturating_mul(ticks)))
                .min()?
        };
        Some(self.tolls.unscaled(region.offset(), scaled.into()))
    }

    /// The cost of waiting on the ground from `tick` until the sweep knows nothing.
    pub(super) fn wait_out(&self, tick: u32) -> Cost {
        Cost::from_ticks((self.now + self.horizon as u32).saturating_sub(tick))
    }

    /// What a flight in the air loses by `held`, against the best moves, from the tick `from` to the horizon.
    pub(super) fn regret(&self, held: &Itinerary, from: u32) -> Cost {
        let region = &self.regions[self.current];
        let regrets = held
            .steps(from)
            .map_while(|(tick, from, to)| region.regret(from?, to, self.lane(tick)?));
        self.tolls.unscaled(Cost::ZERO, regrets.sum())
    }
}

#[cfg(test)]
mod tests {
    use sectorflow_field::Risk;
    use sectorflow_graph::{Grid, Length, Sectors};
    use sectorflow_spacetime::Progress;
    use sectorflow_weather::{Frame, InfluenceForecast, InfluenceModel, ShortForm, Transition};

    use super::*;
    use crate::reserve::weather::Assumption;

    #[test]
    fn a_shared_sweep_gives_each_flight_what_its_own_would() {
        let network = Network::new(Grid::hex(14, 14).build().unwrap()).unwrap();
        let (sectors, goal) = (Sectors::uniform(&network, 1), CellId::new(97));
        let matrix = Transition::new([[0.97, 0.03], [0.004, 0.996]]).unwrap();
        let model = InfluenceModel::from_short_form(
            &network,
            &ShortForm::new(0.3, [3.0, 0.0], matrix).unwrap(),
        );
        let forecast = Box::new(InfluenceForecast::builder(model).build().unwrap());
        let mut weather = ExpectedWeather::new(
            network.clone(),
            sectors.clone(),
            Some(forecast),
            Box::new(Risk::default()),
        );
        let frame = Frame::random(&network, 20, 1).unwrap();
        weather.observe(1, &frame).unwrap();
        weather.refresh(1, &frame).unwrap();

        let cost = |sweep: &mut Sweep, cell| {
            let request = Request::new(cell, goal, 1).airborne(Progress::new(
                0,
                Length::ZERO,
                sectors.of(cell),
            ));
            let view = WeatherView::new(&weather, &request, Assumption::Forecast);
            assert!(sweep.run(&network, &weather, &view, &request, |cell| {
                let to_go = network.lower_bound(cell, goal);
                Estimate::new(to_go).with_ticks(network.fewest_legs(to_go))
            }));
            sweep.cost_to_go(cell, 1, true).unwrap().to_f64()
        };
        let (mut shared, mut own) = (Sweep::default(), Sweep::default());
        shared.begin_tick(1, 1.0);
        for cell in network.cells() {
            own.begin_tick(1, 1.0);
            let (alone, together) = (cost(&mut own, cell), cost(&mut shared, cell));
            assert!(
                (alone - together).abs() < 0.02,
                "{cell}: {alone} against {together}"
            );
        }
        assert_eq!((own.shared, shared.shared), (0, 1));
    }
}
