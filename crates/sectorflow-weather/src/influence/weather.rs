use std::fmt;

use multiversion::multiversion;
use rand::{Rng, RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use sectorflow_graph::CellId;

use super::InfluenceModel;
use crate::bitmap::{Bitmap, WORD};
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
    closed: Bitmap,
    /// Where the next step is drawn, as all cells update at once.
    spare: Bitmap,
    buffer: Vec<f64>,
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
        let starts_closed =
            |&cell: &CellId| rng.random::<f64>() < self.initial || self.start.is_closed(cell);
        let closed = self.model.network().cells().filter(starts_closed);
        let closed = Bitmap::new(self.model.cell_count(), closed);
        let mut weather = InfluenceWeather {
            model: self.model,
            rng,
            every: self.every,
            ticks_left: self.every,
            spare: closed.clone(),
            closed,
            buffer: Vec::new(),
            frame: Frame::clear(),
            settled: false,
        };
        (0..self.warmup).for_each(|_| weather.step());
        weather.frame = Frame::from_bitmap(&weather.closed);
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

    /// Every cell takes one draw, in order, no-fly ones too: a seed's weather depends on that.
    fn step(&mut self) {
        let (before, after) = (&self.closed, self.spare.words_mut());
        let mut settled = true;
        self.model.step(before, &mut self.buffer, |cells, chances| {
            let is_certain_to_last = |(cell, &chance): (usize, &f64)| {
                chance == f64::from(before.contains(CellId::new(cell as u32)))
            };
            settled = settled && cells.clone().zip(chances).all(is_certain_to_last);
            draw(&mut self.rng, chances, &mut after[cells.start / WORD..]);
        });
        std::mem::swap(&mut self.closed, &mut self.spare);
        self.settled = settled;
    }
}

/// Sets one bit for each chance, with that chance. A word's draws are made first, since
/// the generator is serial, and are then converted and compared on vector instructions.
#[multiversion(targets("x86_64+avx2+bmi2"))]
fn draw(rng: &mut Xoshiro256PlusPlus, chances: &[f64], words: &mut [u64]) {
    // A draw's top 53 bits make a number from 0 to 1, as in `rand`. They are masked,
    // not shifted down, because only then does the compiler vectorise the conversion.
    const TOP_BITS: u64 = !0 << 11;
    const UNIT: f64 = 1.0 / (1_u128 << 64) as f64;
    let mut draws = [0; WORD];
    for (word, chances) in words.iter_mut().zip(chances.chunks(WORD)) {
        for draw in &mut draws[..chances.len()] {
            *draw = rng.next_u64();
        }
        let mut bits = 0;
        for (bit, (&draw, &chance)) in draws.iter().zip(chances).enumerate() {
            bits |= u64::from((draw & TOP_BITS) as f64 * UNIT < chance) << bit;
        }
        *word = bits;
    }
}

impl Weather for InfluenceWeather {
    fn next_frame(&mut self) -> Result<Frame, Error> {
        if self.ticks_left == 0 {
            self.ticks_left = self.every;
            if !self.settled {
                self.step();
                self.frame = Frame::from_bitmap(&self.closed);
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
