use std::fmt;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use sectorflow_graph::CellId;

use super::InfluenceModel;
use crate::error::{require_at_most, require_chance, require_positive};
use crate::{Error, Frame, Weather};

/// A warm-up shows no progress, so it is held to seconds: by steps, and by steps times cells.
const MOST_WARMUP_STEPS: u64 = 1_000_000;
const MOST_WARMUP_DRAWS: u64 = 1 << 32;

/// Weather drawn from an [`InfluenceModel`]. It depends on the seed alone.
///
/// ```
/// use sectorflow_graph::{CellId, Grid, Network};
/// use sectorflow_weather::{Frame, InfluenceModel, InfluenceWeather, ShortForm, Transition, Weather};
///
/// let network = Network::new(Grid::square(5, 1).build()?)?;
/// let gale = ShortForm::new(0.0, [1000.0, 0.0], Transition::IDENTITY)?;
/// let mut weather = InfluenceWeather::builder(InfluenceModel::from_short_form(&network, &gale))
///     .starting_from(Frame::closed([CellId::new(2)]))
///     .build()?;
/// assert_eq!(weather.next_frame()?, Frame::closed([CellId::new(2)]));
/// assert_eq!(weather.next_frame()?, Frame::closed([CellId::new(3)]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct InfluenceWeather {
    model: InfluenceModel,
    rng: Xoshiro256PlusPlus,
    every: u32,
    /// How many more ticks the present frame holds.
    ticks_left: u32,
    closed: Vec<bool>,
    /// Where the next step is drawn, as all cells update at once.
    spare: Vec<bool>,
    frame: Frame,
    settled: bool,
}

/// The settings of an [`InfluenceWeather`], checked together by [`build`](Self::build).
#[derive(Clone, Debug)]
#[must_use]
pub struct InfluenceWeatherBuilder {
    model: InfluenceModel,
    start: Frame,
    initial: f64,
    warmup: u32,
    every: u32,
    seed: u64,
}

impl InfluenceWeatherBuilder {
    /// Sets the chance that each cell starts closed. The default is 0.
    pub fn initial(self, initial: f64) -> Self {
        Self { initial, ..self }
    }

    /// Has the closed cells of this frame start closed, whatever [`initial`](Self::initial) draws.
    pub fn starting_from(self, start: Frame) -> Self {
        Self { start, ..self }
    }

    /// Sets how many steps run before tick 0. The default is 0.
    pub fn warmup(self, warmup: u32) -> Self {
        Self { warmup, ..self }
    }

    /// Sets the ticks to a step of the model. The default is 1.
    pub fn every(self, every: u32) -> Self {
        Self { every, ..self }
    }

    /// Sets the seed. The default is 0.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Checks the settings without running the warm-up.
    ///
    /// # Errors
    /// If `initial` is no chance, `every` is 0, the starting frame has an unknown
    /// cell, or `warmup` exceeds 10⁶ or, times the cell count, 2³².
    pub fn check(&self) -> Result<(), Error> {
        let cells = self.model.cell_count();
        require_chance("initial", self.initial)?;
        require_positive("every", self.every)?;
        let most_steps = MOST_WARMUP_STEPS.min(MOST_WARMUP_DRAWS / cells as u64);
        require_at_most("warmup", self.warmup.into(), most_steps)?;
        self.start.require_within(cells)
    }

    /// Draws the first states and runs the warm-up.
    ///
    /// # Errors
    /// As for [`check`](Self::check).
    pub fn build(self) -> Result<InfluenceWeather, Error> {
        self.check()?;
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(self.seed);
        let mut closed = vec![false; self.model.cell_count()];
        for cell in self.model.network().cells() {
            closed[cell.index()] = rng.random::<f64>() < self.initial || self.start.is_closed(cell);
        }
        let mut weather = InfluenceWeather {
            model: self.model,
            rng,
            every: self.every,
            ticks_left: self.every,
            spare: closed.clone(),
            closed,
            frame: Frame::clear(),
            settled: false,
        };
        (0..self.warmup).for_each(|_| weather.step());
        weather.frame = weather.snapshot();
        Ok(weather)
    }
}

impl InfluenceWeather {
    /// Starts on the settings for weather drawn from `model`.
    pub fn builder(model: InfluenceModel) -> InfluenceWeatherBuilder {
        InfluenceWeatherBuilder {
            model,
            start: Frame::clear(),
            initial: 0.0,
            warmup: 0,
            every: 1,
            seed: 0,
        }
    }

    fn step(&mut self) {
        let mut settled = true;
        self.model.step(&self.closed, |cells, chances| {
            let mut before = self.closed[cells.clone()].iter().zip(chances);
            settled = settled && before.all(|(&closed, &chance)| chance == f64::from(closed));
            for (closed, &chance) in self.spare[cells].iter_mut().zip(chances) {
                *closed = self.rng.random::<f64>() < chance;
            }
        });
        std::mem::swap(&mut self.closed, &mut self.spare);
        self.settled = settled;
    }

    fn snapshot(&self) -> Frame {
        let closed = (0..).zip(&self.closed).filter(|&(_, &closed)| closed);
        Frame::closed(closed.map(|(index, _)| CellId::new(index)))
    }
}

impl Weather for InfluenceWeather {
    fn next_frame(&mut self) -> Result<Frame, Error> {
        if self.ticks_left == 0 {
            self.ticks_left = self.every;
            if !self.settled {
                self.step();
                self.frame = self.snapshot();
            }
        }
        self.ticks_left -= 1;
        Ok(self.frame.clone())
    }

    /// True once a step has found every cell certain to keep its state.
    fn is_settled(&self) -> bool {
        self.settled
    }
}

impl fmt::Debug for InfluenceWeather {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("InfluenceWeather")
            .field("model", &self.model)
            .field("every", &self.every)
            .finish_non_exhaustive()
    }
}
