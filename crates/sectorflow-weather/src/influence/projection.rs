//! The chances that follow from one frame, worked out when they are first asked for.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use sectorflow_graph::CellId;

use super::InfluenceModel;
use super::mean::MeanChance;
use super::tiling::{Layout, Tiling};
use crate::Frame;
use crate::bitmap::Bitmap;

/// The mean is offered up to this many steps ahead, since each step keeps weights of its own.
const MOST_MEAN_STEPS: u32 = 64;

pub(super) struct Projection {
    shared: Arc<Shared>,
    closed: Bitmap,
    /// Copies from `shared`, one pointer nearer to the planner's inner loop.
    layout: Layout,
    horizon: usize,
    /// One for each tile. Empty before the first frame.
    tables: Vec<Table>,
    scratch: Mutex<Scratch>,
}

#[derive(Clone)]
struct Table {
    width: usize,
    /// The steps of a cell lie together, since a planner reads them together.
    chances: OnceLock<Vec<f64>>,
}

/// What does not depend on the frame, and so serves all the runs of an ensemble.
struct Shared {
    model: InfluenceModel,
    horizon: u32,
    tiling: OnceLock<Tiling>,
    means: Box<[OnceLock<MeanChance>]>,
    upper_bounds: OnceLock<Vec<f64>>,
}

impl Shared {
    fn tiling(&self) -> &Tiling {
        (self.tiling).get_or_init(|| Tiling::new(&self.model, self.horizon))
    }
}

#[derive(Default)]
struct Scratch {
    buffers: [Vec<f64>; 2],
    /// The tables of earlier frames, kept for their memory.
    spare_tables: Vec<Vec<f64>>,
}

impl Projection {
    pub(super) fn new(model: InfluenceModel, horizon: u32) -> Self {
        let means = (0..=horizon.min(MOST_MEAN_STEPS)).map(|_| OnceLock::new());
        let shared = Shared {
            model,
            horizon,
            tiling: OnceLock::new(),
            means: means.collect(),
            upper_bounds: OnceLock::new(),
        };
        Self {
            shared: Arc::new(shared),
            closed: Bitmap::default(),
            layout: Layout::default(),
            horizon: horizon as usize,
            tables: Vec::new(),
            scratch: Mutex::default(),
        }
    }

    pub(super) fn model(&self) -> &InfluenceModel {
        &self.shared.model
    }

    /// Starts again from a frame that fits the model.
    pub(super) fn restart(&mut self, frame: &Frame) {
        self.closed = frame.closed_bitmap(self.model().cell_count());
        if self.tables.is_empty() {
            let Tiling { layout, tiles } = self.shared.tiling();
            self.layout = *layout;
            self.tables.extend(tiles.iter().map(|tile| Table {
                width: tile.width,
                chances: OnceLock::new(),
            }));
        }
        let scratch = self.scratch.get_mut();
        let spare = &mut scratch.unwrap_or_else(PoisonError::into_inner).spare_tables;
        spare.extend((self.tables.iter_mut()).filter_map(|table| table.chances.take()));
    }

    /// The chance of a cell now: 0 or 1.
    #[inline]
    pub(super) fn present(&self, cell: CellId) -> f64 {
        f64::from(self.closed.contains(cell))
    }

    /// The chances of a cell of the model at each step from 1 to the horizon,
    /// which rounding can leave just outside 0 to 1. Empty before the first frame.
    #[inline]
    pub(super) fn ahead(&self, cell: CellId) -> &[f64] {
        let (tile, [x, y]) = self.layout.locate(cell);
        let Some(table) = self.tables.get(tile) else {
            return &[];
        };
        let chances = table.chances.get_or_init(|| self.project(tile));
        &chances[(y * table.width + x) * self.horizon..][..self.horizon]
    }

    #[cold]
    fn project(&self, tile: usize) -> Vec<f64> {
        let Shared { model, horizon, .. } = &*self.shared;
        let mut scratch = self.scratch.lock().unwrap_or_else(PoisonError::into_inner);
        let mut table = scratch.spare_tables.pop().unwrap_or_default();
        let (tile, buffers) = (&self.shared.tiling().tiles[tile], &mut scratch.buffers);
        tile.project(model.map(), &self.closed, *horizon, buffers, &mut table);
        table
    }

    pub(super) fn mean_chance(&self, step: u32) -> Option<f64> {
        let mean = self.shared.means.get(step as usize)?;
        let mean = mean.get_or_init(|| MeanChance::new(self.model(), step));
        Some(mean.after(&self.closed))
    }

    /// A chance that no cell exceeds at a step up to the horizon, whatever the frame.
    pub(super) fn upper_bound(&self, step: u32) -> f64 {
        let bounds = self.shared.upper_bounds.get_or_init(|| {
            let next = |&bounds: &_| Some(self.model().map().next_bounds(bounds));
            let steps = std::iter::successors(Some([0.0, 1.0]), next);
            let upper = steps.map(|[_, most]| most.clamp(0.0, 1.0));
            upper.take(self.shared.horizon as usize + 1).collect()
        });
        bounds[step as usize]
    }
}

impl Clone for Projection {
    fn clone(&self) -> Self {
        Self {
            shared: self.shared.clone(),
            closed: self.closed.clone(),
            layout: self.layout,
            horizon: self.horizon,
            tables: self.tables.clone(),
            scratch: Mutex::default(),
        }
    }
}
