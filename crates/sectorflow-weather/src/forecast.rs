use sectorflow_graph::CellId;

use crate::{Error, Frame};

/// The chance that each cell is closed at ticks to come.
pub trait Forecast: Send {
    /// Takes in the frame of `tick`. It is called for every tick, in order.
    ///
    /// # Errors
    /// If the frame does not fit the forecast.
    fn observe(&mut self, tick: u32, frame: &Frame) -> Result<(), Error>;

    /// The chance that the cell is closed at `tick`, which is not before the one observed.
    fn closed_chance(&self, cell: CellId, tick: u32) -> f64;

    /// The first tick after `tick` at which chances differ; `None` if they hold from there on.
    fn next_change(&self, tick: u32) -> Option<u32>;
}

/// The forecast that the present frame lasts.
#[derive(Clone, Debug, Default)]
pub struct Persistence(Frame);

impl Forecast for Persistence {
    fn observe(&mut self, _: u32, frame: &Frame) -> Result<(), Error> {
        self.0 = frame.clone();
        Ok(())
    }

    fn closed_chance(&self, cell: CellId, _: u32) -> f64 {
        f64::from(self.0.capacity(cell) == 0.0)
    }

    fn next_change(&self, _: u32) -> Option<u32> {
        None
    }
}
