//! Fitting the influence model to observed frames, by maximum likelihood.
//!
//! Frames are one step of the model apart, and a cell counts as closed when its
//! share is 0. Given one frame, the cells of the next are independent, so the
//! likelihood is a product of one Bernoulli term for each cell and step.

mod brier;
mod counts;
mod edges;
mod short_form;

use sectorflow_graph::Network;

pub use brier::Brier;
pub use edges::fit_edges;
pub use short_form::fit_short_form;

use crate::{Error, Frame};

fn require_frames(network: &Network, frames: &[Frame], needed: usize) -> Result<(), Error> {
    let found = frames.len();
    if found < needed {
        return Err(Error::TooFewFrames { found, needed });
    }
    let cells = network.cell_count();
    frames
        .iter()
        .try_for_each(|frame| frame.require_within(cells))
}

fn require_weather(network: &Network, frames: &[Frame]) -> Result<(), Error> {
    let mut closed = frames.iter().flat_map(Frame::closed_cells);
    if closed.any(|cell| network.contains(cell)) {
        return Ok(());
    }
    Err(Error::NothingClosed)
}
