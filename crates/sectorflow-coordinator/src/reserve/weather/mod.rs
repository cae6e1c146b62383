//! The known weather, the forecast and the cost model, taken together.

mod stages;
mod view;

use sectorflow_field::{CostModel, Leg};
use sectorflow_graph::{CellId, Network, Sectors};
use sectorflow_spacetime::{Cost, FOREVER};
use sectorflow_weather::{Forecast, Frame, Persistence};

use self::stages::Stages;
pub(super) use self::view::{Assumption, WeatherView};
use super::tuning::{CERTAIN, DEAREST_TOLL, LIKELY, SAMPLE_SIZE, WAIT_SHARE};
use crate::Error;
use crate::closures::Closures;

pub(crate) struct ExpectedWeather {
    pub(crate) network: Network,
    pub(crate) closures: Closures,
    pub(crate) stages: Stages,
    forecast: Box<dyn Forecast>,
    cost: Box<dyn CostModel>,
    /// Only closed cells cost anything, so most legs need not be priced at all.
    open_is_free: bool,
    sample: Vec<CellId>,
    observed: Option<u32>,
    clear: bool,
}

impl ExpectedWeather {
    pub(crate) fn new(
        network: Network,
        sectors: Sectors,
        forecast: Option<Box<dyn Forecast>>,
        cost: Box<dyn CostModel>,
    ) -> Self {
        // A prime stride larger than any airspace visits every cell before it repeats, in no pattern of rows.
        let cells = network.cell_count() as u64;
        let spread = (0..cells).map(|i| CellId::new((i * 2_654_435_761 % cells) as u32));
        let sample = spread
            .filter(|&cell| network.contains(cell))
            .take(SAMPLE_SIZE)
            .collect();
        let closures = Closures::new(sectors);
        Self {
            network,
            closures,
            stages: Stages::lasting(0),
            open_is_free: forecast.is_none() && cost.prices_chance_only(),
            forecast: forecast.unwrap_or_else(|| Box::new(Persistence::default())),
            cost,
            sample,
            observed: None,
            clear: true,
        }
    }

    /// Takes in the frame known when `now` is decided, and returns the cells that changed.
    pub(crate) fn observe(&mut self, now: u32, frame: &Frame) -> Result<Vec<CellId>, Error> {
        let known = now.saturating_sub(1);
        if self.observed != Some(known) {
            self.forecast.observe(known, frame)?;
            self.observed = Some(known);
        }
        self.cost.observe(&self.network, frame)?;
        self.stages = Stages::new(now, &*self.forecast, &*self.cost, &self.sample);
        self.clear = frame.is_clear() && self.cost.prices_weather_only();
        Ok(self.closures.update(frame))
    }

    /// Whether the present frame is expected to last.
    #[inline]
    pub(crate) fn persists(&self) -> bool {
        self.stages.firm_until == FOREVER
    }

    /// Whether there is no weather now, and nothing else to charge for.
    pub(crate) fn is_clear(&self) -> bool {
        self.clear
    }

    /// Whether legs may cost anything beyond their length.
    pub(crate) fn is_priced(&self) -> bool {
        !(self.clear && self.persists())
    }

    /// The cells that are expected to admit no flight for good, sorted.
    pub(crate) fn barred_for_good(&self) -> Vec<CellId> {
        if self.persists() {
            return self.closures.barred();
        }
        let weathered = self.closures.frame().iter().map(|(cell, _)| cell);
        weathered
            .filter(|&cell| self.is_wall(cell, FOREVER))
            .collect()
    }

    #[inline]
    fn closed_chance(&self, cell: CellId, tick: u32) -> f64 {
        self.forecast
            .closed_chance(cell, tick.min(self.stages.tail))
    }

    /// Whether the cell is closed now, and must be taken to be closed still for a move at `tick`.
    #[inline]
    pub(crate) fn is_wall(&self, cell: CellId, tick: u32) -> bool {
        let enough = if tick < self.stages.tail {
            LIKELY
        } else {
            CERTAIN
        };
        self.closures.is_closed(cell)
            && (tick <= self.stages.firm_until || self.closed_chance(cell, tick) >= enough)
    }

    #[inline]
    pub(crate) fn is_free(&self, cell: CellId) -> bool {
        self.open_is_free && !self.closures.is_closed(cell)
    }

    /// What the cost model charges for being in `to` at `tick`, after being in `from` or on the ground.
    #[inline]
    pub(crate) fn toll(&self, from: Option<CellId>, to: CellId, goal: CellId, tick: u32) -> Cost {
        let mut chance = self.stages.at(tick).blend(self.closed_chance(to, tick));
        if from == Some(to) && tick > self.stages.firm_until {
            chance *= WAIT_SHARE;
        }
        let surcharge = self
            .cost
            .surcharge(&Leg::new(from.unwrap_or(to), to, goal, chance));
        Cost::from_units(surcharge.units()).min(DEAREST_TOLL)
    }
}
