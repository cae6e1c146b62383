use std::fmt;

use sectorflow_graph::CellId;

use super::InfluenceModel;
use super::projection::Projection;
use crate::error::{require_at_most, require_positive};
use crate::{Error, Forecast, Frame};

/// About the length of a flight, in steps.
const DEFAULT_HORIZON: u32 = 12;

/// A horizon beyond the default may need at most this many chances, the present ones included: 256 MiB.
const MOST_CHANCES: usize = 2 * sectorflow_graph::MAX_CELLS;

/// The exact forecast of an [`InfluenceModel`], with no sampling.
///
/// A cell counts as closed when its share is 0. Chances are worked out up to
/// the horizon and hold from there on. They are worked out when first asked for, a
/// tile of about a thousand cells at a time, so time and memory follow the area
/// that is asked about. The [mean](Forecast::mean_closed_chance) is exact, is known
/// up to 64 steps ahead, and needs no tile.
///
/// Steps are counted from the last tick at which the frame changed, so the
/// forecast keeps in time with a source that does not start on a step.
///
/// ```
/// use sectorflow_graph::{CellId, Grid, Network};
/// use sectorflow_weather::{Forecast, Frame, InfluenceForecast, InfluenceModel, ShortForm, Transition};
///
/// let network = Network::new(Grid::square(3, 3).build()?)?;
/// let fading = ShortForm::new(1.0, [0.0, 0.0], Transition::new([[0.5, 0.5], [0.0, 1.0]])?)?;
/// let model = InfluenceModel::from_short_form(&network, &fading);
/// let mut forecast = InfluenceForecast::builder(model).every(10).build()?;
///
/// let storm = CellId::new(4);
/// forecast.observe(0, &Frame::closed([storm]))?;
/// assert_eq!([9, 10, 20].map(|tick| forecast.closed_chance(storm, tick)), [1.0, 0.5, 0.25]);
/// assert_eq!(forecast.next_change(3), Some(10));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct InfluenceForecast {
    projection: Projection,
    cells: usize,
    every: u32,
    horizon: u32,
    frame: Option<Frame>,
    /// The tick at which the present step began.
    step_start: u32,
}

/// The settings of an [`InfluenceForecast`], checked together by [`build`](Self::build).
#[derive(Clone, Debug)]
#[must_use]
pub struct InfluenceForecastBuilder {
    model: InfluenceModel,
    every: u32,
    horizon: Option<u32>,
}

impl InfluenceForecastBuilder {
    /// Sets the ticks to a step of the model. The default is 1.
    pub fn every(self, every: u32) -> Self {
        Self { every, ..self }
    }

    /// Sets how many steps ahead chances are worked out. The default is 12.
    pub fn horizon(self, steps: u32) -> Self {
        Self {
            horizon: Some(steps),
            ..self
        }
    }

    /// Makes the forecast. It expects a clear sky until it has observed a frame.
    ///
    /// # Errors
    /// If `every` or the horizon is 0, or the horizon is above 12 and
    /// could need more than 256 MiB, at 8 bytes to a cell and step.
    pub fn build(self) -> Result<InfluenceForecast, Error> {
        let cells = self.model.cell_count();
        let longest = DEFAULT_HORIZON.max((MOST_CHANCES / cells - 1) as u32);
        let horizon = self.horizon.unwrap_or(DEFAULT_HORIZON);
        require_positive("every", self.every)?;
        require_positive("horizon", horizon)?;
        require_at_most("horizon", horizon.into(), longest.into())?;
        Ok(InfluenceForecast {
            projection: Projection::new(self.model, horizon),
            cells,
            every: self.every,
            horizon,
            frame: None,
            step_start: 0,
        })
    }
}

impl InfluenceForecast {
    /// Starts on the settings for the forecast of `model`.
    pub fn builder(model: InfluenceModel) -> InfluenceForecastBuilder {
        InfluenceForecastBuilder {
            model,
            every: 1,
            horizon: None,
        }
    }

    #[inline]
    fn steps_until(&self, tick: u32) -> u32 {
        let ticks = tick.saturating_sub(self.step_start);
        // The usual case is spared a division, in the planner's inner loop.
        let steps = if self.every > 1 {
            ticks / self.every
        } else {
            ticks
        };
        steps.min(self.horizon)
    }

    /// The cell's chances from step 1 on; empty outside the airspace.
    #[inline]
    fn ahead(&self, cell: CellId) -> &[f64] {
        if cell.index() >= self.cells {
            return &[];
        }
        self.projection.ahead(cell)
    }
}

#[inline]
fn chance_at(ahead: &[f64], step: u32) -> f64 {
    let chance = ahead.get(step as usize - 1);
    chance.map_or(0.0, |chance| chance.clamp(0.0, 1.0))
}

impl Forecast for InfluenceForecast {
    fn observe(&mut self, tick: u32, frame: &Frame) -> Result<(), Error> {
        if self.frame.as_ref() != Some(frame) {
            frame.require_within(self.cells)?;
            self.projection.restart(frame);
            if self.frame.is_some() {
                self.step_start = tick;
            }
        }
        self.frame = Some(frame.clone());
        self.step_start = tick - tick.saturating_sub(self.step_start) % self.every;
        Ok(())
    }

    #[inline]
    fn closed_chance(&self, cell: CellId, tick: u32) -> f64 {
        match self.steps_until(tick) {
            0 => self.projection.present(cell),
            step => chance_at(self.ahead(cell), step),
        }
    }

    fn closed_chances(&self, cell: CellId, ticks: &[u32], chances: &mut [f64]) {
        let (present, ahead) = (self.projection.present(cell), self.ahead(cell));
        // A planner mostly asks for one step after another, which lie side by side.
        let first = ticks
            .first()
            .filter(|_| self.every == 1)
            .and_then(|&first| {
                let in_a_row = (ticks.iter().zip(0..)).fold(true, |so_far, (&tick, k)| {
                    so_far & (tick.wrapping_sub(first) == k)
                });
                first
                    .checked_sub(self.step_start)?
                    .checked_sub(1)
                    .filter(|_| in_a_row)
            });
        if let Some(steps) = first.and_then(|first| ahead.get(first as usize..)?.get(..ticks.len()))
        {
            for (chance, step) in chances.iter_mut().zip(steps) {
                *chance = step.clamp(0.0, 1.0);
            }
            return;
        }
        for (chance, &tick) in chances.iter_mut().zip(ticks) {
            *chance = match self.steps_until(tick) {
                0 => present,
                step => chance_at(ahead, step),
            };
        }
    }

    fn mean_closed_chance(&self, tick: u32) -> Option<f64> {
        match self.frame {
            Some(_) => self.projection.mean_chance(self.steps_until(tick)),
            None => Some(0.0),
        }
    }

    fn closed_chance_bound(&self, tick: u32) -> f64 {
        self.projection.upper_bound(self.steps_until(tick))
    }

    fn next_change(&self, tick: u32) -> Option<u32> {
        let next = self.steps_until(tick) + 1;
        if next > self.horizon {
            return None;
        }
        self.step_start.checked_add(next.checked_mul(self.every)?)
    }
}

impl fmt::Debug for InfluenceForecast {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("InfluenceForecast")
            .field("model", self.projection.model())
            .field("every", &self.every)
            .field("horizon", &self.horizon)
            .finish_non_exhaustive()
    }
}
