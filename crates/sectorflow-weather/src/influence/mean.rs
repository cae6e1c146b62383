//! The mean chance of closure some steps ahead, without the chance of any cell.
//!
//! The mean is an affine function of the present frame. Its coefficients come from
//! running the model's transpose backwards (the adjoint method), once for all frames.

use super::InfluenceModel;
use crate::bitmap::Bitmap;

pub(super) struct MeanChance {
    /// The mean after a clear sky.
    constant: f64,
    /// What each cell adds if it is closed now, in runs: the end of the run, and its weight.
    weights: Vec<(u32, f64)>,
}

impl MeanChance {
    pub(super) fn new(model: &InfluenceModel, steps: u32) -> Self {
        let network = model.network();
        let share = 1.0 / network.cells().count().max(1) as f64;
        let [mut later, mut earlier] = [(); 2].map(|()| vec![0.0; model.cell_count()]);
        network.cells().for_each(|cell| later[cell.index()] = share);
        let mut constant = 0.0;
        for _ in 0..steps {
            constant += model.map().apply_transposed(&later, &mut earlier);
            std::mem::swap(&mut later, &mut earlier);
        }
        let mut end = 0;
        let weights = later.chunk_by(|a, b| a == b).map(|run| {
            end += run.len() as u32;
            (end, run[0])
        });
        Self {
            constant,
            weights: weights.collect(),
        }
    }

    pub(super) fn after(&self, closed: &Bitmap) -> f64 {
        let (mut start, mut mean) = (0, self.constant);
        for &(end, weight) in &self.weights {
            mean += weight * f64::from(closed.count_in(start..end as usize));
            start = end as usize;
        }
        mean.clamp(0.0, 1.0)
    }
}
