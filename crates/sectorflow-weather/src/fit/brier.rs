use sectorflow_graph::{CellId, Network};

use super::counts::{by_own_state, cell_steps};
use super::short_form::estimate;
use super::{require_frames, require_weather};
use crate::bitmap::Bitmap;
use crate::{Error, Frame, InfluenceModel};

/// How well three forecasts do one step ahead, on frames that they were not trained on.
///
/// A Brier score is the mean squared error of the chance that a cell is closed,
/// over the cells that flights may use. 0 is perfect.
///
/// ```
/// use sectorflow_graph::{CellId, Grid, Network};
/// use sectorflow_weather::{Brier, Frame};
///
/// // A storm that moves at each step, so persistence is wrong in two cells of twenty.
/// let network = Network::new(Grid::square(20, 1).build()?)?;
/// let frames: Vec<_> = (2..18).map(|x| Frame::closed([CellId::new(x)])).collect();
///
/// let brier = Brier::held_out(&network, &frames)?;
/// assert_eq!(brier.persistence(), 0.1);
/// assert!(brier.model() < 0.001);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Brier {
    model: f64,
    persistence: f64,
    markov: f64,
}

impl Brier {
    /// Trains on the first half of the frames, which includes a middle one, and
    /// forecasts each frame of the second half from the frame before it.
    ///
    /// # Errors
    /// If there are fewer than three frames, none has a closed cell, or one has an unknown cell.
    pub fn held_out(network: &Network, frames: &[Frame]) -> Result<Self, Error> {
        require_frames(network, frames, 3)?;
        require_weather(network, frames)?;
        let half = frames.len().div_ceil(2);
        let (training, trial) = (&frames[..half], &frames[half - 1..]);

        let [was_closed, was_open] = by_own_state(network, trial);
        let count = cell_steps(network, trial);
        let score = |closed, open| {
            (was_closed.squared_error(closed) + was_open.squared_error(open)) / count
        };
        // A state that is absent from the training frames is forecast to persist.
        let [closed, open] = by_own_state(network, training).map(|outcomes| outcomes.rate());
        let model = InfluenceModel::from_short_form(network, &estimate(network, training)?);
        Ok(Self {
            model: Self::of_model(&model, trial)?,
            persistence: score(1.0, 0.0),
            markov: score(closed.unwrap_or(1.0), open.unwrap_or(0.0)),
        })
    }

    /// The score of any model, forecasting each frame from the one before it.
    ///
    /// # Errors
    /// If there are fewer than two frames, or one has an unknown cell.
    pub fn of_model(model: &InfluenceModel, frames: &[Frame]) -> Result<f64, Error> {
        let network = model.network();
        require_frames(network, frames, 2)?;
        let (mut sum, mut buffer) = (0.0, Vec::new());
        for [now, next] in frames.array_windows() {
            let now = now.closed_bitmap(network.cell_count());
            let next = next.closed_cells().filter(|&cell| network.contains(cell));
            let next = Bitmap::new(network.cell_count(), next);
            model.step(&now, &mut buffer, |cells, chances| {
                let closed = cells.map(|cell| next.contains(CellId::new(cell as u32)));
                let errors = closed.zip(chances).map(|(x, chance)| f64::from(x) - chance);
                sum += errors.map(|error| error * error).sum::<f64>();
            });
        }
        Ok(sum / cell_steps(network, frames).max(1.0))
    }

    /// The score of the fitted short form.
    pub fn model(&self) -> f64 {
        self.model
    }

    /// The score of forecasting no change.
    pub fn persistence(&self) -> f64 {
        self.persistence
    }

    /// The score of one two-state Markov chain for all cells, each from its own state alone.
    pub fn markov(&self) -> f64 {
        self.markov
    }
}
