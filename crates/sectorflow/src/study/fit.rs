use std::fmt;

use sectorflow_weather::{Brier, Frame, ShortForm, fit_short_form};

use super::Error;
use crate::coordinator::MAX_TICKS;
use crate::scenario::Scenario;

/// Simulated weather starts as scattered cells, and takes about this many steps to gather into storms.
const WARMUP: u32 = 10;

/// The influence model that best explains a scenario's recorded or radar weather.
///
/// One step of the model is one frame of the source, and every frame counts,
/// also those outside the period of the run. It displays as a `[weather]` table,
/// whose keys serve under `[forecast]` as well.
///
/// ```
/// use sectorflow::scenario::Scenario;
/// use sectorflow::study::Fit;
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("storm.toml");
/// # let rows = (1..9).map(|x| format!("{},{x},0,0\n", 5 * x)).collect::<String>();
/// # std::fs::write(folder.path().join("storm.csv"), format!("tick,x,y,capacity\n{rows}"))?;
/// # std::fs::write(&path, r#"airspace = { kind = "square", width = 12, height = 1 }
/// #     weather = { kind = "recorded", file = "storm.csv" }"#)?;
/// // The scenario records a storm that moves east every five ticks.
/// let fit = Fit::of(&Scenario::load(path)?)?;
/// assert!(fit.model().wind()[0] > 0.0 && fit.every() == 5);
/// assert!(fit.brier().model() < fit.brier().persistence());
/// assert!(fit.to_string().starts_with("[weather]"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fit {
    model: ShortForm,
    initial: f64,
    every: u32,
    frames: usize,
    frame_ticks: [f64; 2],
    brier: Brier,
}

impl Fit {
    /// Fits the model to all the frames, and scores a second fit to their first half.
    ///
    /// # Errors
    /// If the weather is not read from a file, has fewer than three frames or closes no cell.
    pub fn of(scenario: &Scenario) -> Result<Self, crate::Error> {
        let network = scenario.network();
        let observed = scenario.observations().ok_or(Error::NoObservations)?;
        let (ticks, frames): (Vec<f64>, Vec<Frame>) = observed.into_iter().unzip();
        let brier = Brier::held_out(network, &frames)?;

        let mut gaps: Vec<_> = ticks
            .array_windows()
            .map(|[before, after]| after - before)
            .collect();
        gaps.sort_by(f64::total_cmp);
        // The median is not misled by frames that are missing from the record.
        let usual_gap = gaps[(gaps.len() - 1) / 2];
        let closed = frames.iter().flat_map(Frame::closed_cells);
        let closed = closed.filter(|&cell| network.contains(cell)).count();
        Ok(Self {
            model: fit_short_form(network, &frames)?,
            initial: closed as f64 / frames.len() as f64 / network.cells().count() as f64,
            every: (usual_gap.round() as u32).clamp(1, MAX_TICKS),
            frames: frames.len(),
            frame_ticks: [gaps[0], gaps[gaps.len() - 1]],
            brier,
        })
    }

    /// The fitted model.
    pub fn model(&self) -> ShortForm {
        self.model
    }

    /// The share of the cells that was closed, over all frames.
    pub fn initial(&self) -> f64 {
        self.initial
    }

    /// How many steps simulated weather should run before tick 0.
    pub fn warmup(&self) -> u32 {
        WARMUP
    }

    /// The ticks to a step of the model: the median time between frames, rounded, and at least 1.
    pub fn every(&self) -> u32 {
        self.every
    }

    /// How many frames there were.
    pub fn frame_count(&self) -> usize {
        self.frames
    }

    /// The least and the greatest time between frames, in ticks. Where these are
    /// far from [`every`](Self::every), the model runs at another pace than the source.
    pub fn frame_ticks(&self) -> [f64; 2] {
        self.frame_ticks
    }

    /// The scores on the second half of the frames.
    pub fn brier(&self) -> Brier {
        self.brier
    }
}

impl fmt::Display for Fit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [x, y] = self.model.wind();
        // Each row is rounded as a whole, so that it still sums to 1. On a large
        // airspace the chance of a new storm is tiny, and needs these many digits.
        let [closed, open] = self.model.matrix().rows().map(|[closing, _]| {
            let closing = (closing * 1e8).round() / 1e8;
            format!("[{closing:.8}, {:.8}]", 1.0 - closing)
        });
        writeln!(f, "[weather]\nkind = \"influence\"")?;
        writeln!(f, "stay = {:.6}", self.model.stay())?;
        writeln!(f, "wind = [{x:.4}, {y:.4}]")?;
        writeln!(f, "matrix = [{closed}, {open}]")?;
        writeln!(f, "initial = {:.8}", self.initial)?;
        writeln!(f, "warmup = {}", self.warmup())?;
        writeln!(f, "every = {}", self.every)
    }
}
