//! The known weather, the forecast and the cost model, taken together.
//!
//! Definite weather, which is a forecast of frames or the present frame lasting, is walls and
//! limits by [`Periods`]. A forecast of chances is tolls by [`Stages`].

mod issued;
mod stages;
mod view;

use sectorflow_field::CostModel;
use sectorflow_graph::{CellId, Network, Sectors};
use sectorflow_spacetime::{Cost, FOREVER};
use sectorflow_weather::{Forecast, Frame};

pub(super) use self::issued::Issued;
use self::stages::Stages;
pub(super) use self::view::{Assumption, WeatherView};
use super::tuning::{DEAREST_TOLL, FEW_CHANGES, SAMPLE_SIZE};
use crate::Error;
use crate::closures::Closures;
use crate::periods::Periods;

/// The ticks whose costs lie side by side in one vector.
pub(super) const LANES: usize = 16;

/// How the expected weather differs from that of the tick before.
#[derive(Debug)]
pub(super) enum Change {
    None,
    /// The observed frame differs in these few cells, and the forecast only follows it.
    Near(Vec<CellId>),
    Anywhere,
}

pub(super) struct ExpectedWeather {
    network: Network,
    sectors: Sectors,
    forecast: Option<Box<dyn Forecast>>,
    cost: Box<dyn CostModel>,
    sample: Vec<CellId>,
    observed: Option<u32>,
    known: Closures,
    issued: Issued,
    /// Clear while there are stages.
    periods: Periods,
    stages: Option<Stages>,
    /// The forecast gives chances, and not frames.
    uncertain: bool,
}

impl ExpectedWeather {
    pub(super) fn new(
        network: Network,
        sectors: Sectors,
        forecast: Option<Box<dyn Forecast>>,
        cost: Box<dyn CostModel>,
    ) -> Self {
        // A prime stride larger than any airspace visits every cell before it repeats, in no pattern of rows.
        let cells = network.cell_count() as u64;
        let spread = (0..cells).map(|i| CellId::new((i * 2_654_435_761 % cells) as u32));
        Self {
            sample: spread
                .filter(|&cell| network.contains(cell))
                .take(SAMPLE_SIZE)
                .collect(),
            known: Closures::new(sectors.clone()),
            network,
            sectors,
            forecast,
            cost,
            observed: None,
            issued: Issued::default(),
            periods: Periods::default(),
            stages: None,
            uncertain: false,
        }
    }

    /// Shows the forecast and the cost model the frame known when `now` is decided. They need every one.
    pub(super) fn observe(&mut self, now: u32, frame: &Frame) -> Result<(), Error> {
        let known = now.saturating_sub(1);
        if let Some(forecast) = self
            .forecast
            .as_mut()
            .filter(|_| self.observed != Some(known))
        {
            forecast.observe(known, frame)?;
            self.observed = Some(known);
        }
        Ok(self.cost.observe(&self.network, frame)?)
    }

    /// Works out what to expect from that frame, which only a tick with flights to plan needs.
    pub(super) fn refresh(&mut self, now: u32, frame: &Frame) -> Result<Change, Error> {
        let (known, forecast) = (now.saturating_sub(1), self.forecast.as_deref());
        let before = self.known.update(frame);
        self.uncertain = forecast.is_some_and(|forecast| forecast.expected_frame(known).is_none());
        let (chances, frames) = (
            forecast.filter(|_| self.uncertain),
            forecast.filter(|_| !self.uncertain),
        );
        self.stages =
            chances.and_then(|forecast| Stages::new(now, forecast, &*self.cost, &self.sample));
        if self.stages.is_some() {
            (self.issued, self.periods) = Default::default();
        } else if self.issued.update(known, frame, frames)? {
            self.periods = Periods::new(&self.sectors, self.issued.expected.iter().cloned());
            if frames.is_some() || before.is_none() {
                return Ok(Change::Anywhere);
            }
        } else {
            return Ok(Change::None);
        }
        let changed = before.map(|before| frame.changes_since(&before).map(|change| change.cell()));
        Ok(
            match changed.map(|cells| Vec::from_iter(cells.take(FEW_CHANGES + 1))) {
                None => Change::None,
                Some(cells) if cells.len() <= FEW_CHANGES => Change::Near(cells),
                Some(_) => Change::Anywhere,
            },
        )
    }

    /// What the last refresh went by.
    #[cfg(feature = "serde")]
    pub(super) fn save(&self) -> (Frame, Issued) {
        (self.known.frame().clone(), self.issued.clone())
    }

    #[cfg(feature = "serde")]
    pub(super) fn restore(
        &mut self,
        (known, issued): (Frame, Issued),
        now: &crate::Situation<'_>,
    ) -> Result<(), Error> {
        now.check_frames(
            issued
                .expected
                .iter()
                .map(|(_, frame)| frame)
                .chain([&known]),
        )?;
        self.known.update(&known);
        self.periods = Periods::new(&self.sectors, issued.expected.iter().cloned());
        self.issued = issued;
        now.past_weather()
            .try_for_each(|(tick, frame)| self.observe(tick + 1, frame))
    }

    /// The last frame observed.
    pub(super) fn known(&self) -> &Closures {
        &self.known
    }

    pub(super) fn periods(&self) -> &Periods {
        &self.periods
    }

    /// Whether the forecast is of chances that change.
    pub(super) fn is_volatile(&self) -> bool {
        self.stages.is_some()
    }

    /// Whether the forecast is of chances at all.
    pub(super) fn is_uncertain(&self) -> bool {
        self.uncertain
    }

    /// How many stages last a single tick.
    pub(super) fn brief_stages(&self) -> usize {
        self.stages.as_ref().map_or(0, Stages::brief_count)
    }

    /// For how many ticks from now on [`blended_chances`](Self::blended_chances) tells cells apart: none,
    /// unless the chances change at least every few ticks.
    pub(super) fn lanes(&self) -> usize {
        self.stages
            .as_ref()
            .map_or(0, |stages| stages.lane_ticks.len())
    }

    /// How many of those ticks are judged by the frame known now.
    pub(super) fn firm_lanes(&self) -> usize {
        self.stages.as_ref().map_or(0, |stages| {
            stages
                .lane_ticks
                .partition_point(|&tick| tick <= stages.firm_until)
        })
    }

    /// Whether the forecast is of chances that will have changed by the next tick.
    pub(super) fn changes_every_tick(&self) -> bool {
        self.firm_lanes() == 1
    }

    /// At most what a tick with this chance of closure is charged.
    pub(super) fn least_toll(&self, chance: f64) -> Cost {
        Cost::from_units(self.cost.least_surcharge(chance).units()).min(DEAREST_TOLL)
    }

    /// The chance that entering the cell is priced by, at each tick from now on.
    #[inline]
    pub(super) fn blended_chances(&self, cell: CellId) -> [f64; LANES] {
        let mut chances = [0.0; LANES];
        if let Some((stages, forecast)) = self.stages.as_ref().zip(self.forecast.as_ref()) {
            forecast.closed_chances(cell, &stages.lane_ticks, &mut chances);
            let [trust, background] = &stages.lane_blends;
            for lane in 0..LANES {
                chances[lane] = trust[lane] * chances[lane] + background[lane];
            }
        }
        chances
    }

    /// Whether the forecast has frames to come after the tick being decided.
    pub(super) fn has_frames_ahead(&self, now: u32) -> bool {
        self.issued.changes_after(now.saturating_sub(1))
    }

    /// Whether there is no weather now, none is definitely to come, and there is nothing else to charge for.
    pub(super) fn is_clear(&self) -> bool {
        self.known.frame().is_clear() && self.periods.is_clear() && self.cost.prices_weather_only()
    }

    /// Whether anything may be barred, limited or charged for.
    pub(super) fn matters(&self) -> bool {
        !self.is_clear() || self.uncertain
    }

    /// The cells that are expected to admit no flight, now and for good.
    pub(super) fn barred_for_good(&self) -> Vec<CellId> {
        let Some(stages) = &self.stages else {
            return self.periods.barred().to_vec();
        };
        let closed = stages
            .at(FOREVER)
            .wall_chance
            .map(|_| self.known.frame().closed_cells());
        closed
            .into_iter()
            .flatten()
            .filter(|&cell| self.is_likely_closed(stages, cell, FOREVER))
            .collect()
    }

    /// Whether the cell is closed now, and must be taken to be closed still for a move at `tick`.
    #[inline]
    fn is_likely_closed(&self, stages: &Stages, cell: CellId, tick: u32) -> bool {
        if tick <= stages.firm_until {
            return self.known.is_closed(cell);
        }
        let enough = stages
            .at(tick)
            .wall_chance
            .filter(|_| self.known.is_closed(cell));
        enough.is_some_and(|enough| self.chance(cell, tick.min(stages.tail)) >= enough)
    }

    #[inline]
    fn chance(&self, cell: CellId, tick: u32) -> f64 {
        self.forecast
            .as_ref()
            .map_or(0.0, |forecast| forecast.closed_chance(cell, tick))
    }
}
