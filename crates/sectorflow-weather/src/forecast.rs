use sectorflow_graph::CellId;

use crate::{Error, Frame};

/// The chance that each cell is closed at ticks to come.
///
/// ```
/// use sectorflow_graph::CellId;
/// use sectorflow_weather::{Error, Forecast, Frame};
///
/// /// Expects whatever is closed to reopen in five ticks.
/// #[derive(Default)]
/// struct Showers {
///     frame: Frame,
///     over: u32,
/// }
///
/// impl Forecast for Showers {
///     fn observe(&mut self, tick: u32, frame: &Frame) -> Result<(), Error> {
///         (self.frame, self.over) = (frame.clone(), tick + 5);
///         Ok(())
///     }
///     fn closed_chance(&self, cell: CellId, tick: u32) -> f64 {
///         f64::from(tick < self.over && self.frame.is_closed(cell))
///     }
///     fn next_change(&self, tick: u32) -> Option<u32> {
///         (tick < self.over).then_some(self.over)
///     }
/// }
///
/// let (mut forecast, cell) = (Showers::default(), CellId::new(2));
/// forecast.observe(10, &Frame::closed([cell]))?;
/// assert_eq!([14, 15].map(|tick| forecast.closed_chance(cell, tick)), [1.0, 0.0]);
/// # Ok::<(), Error>(())
/// ```
pub trait Forecast: Send {
    /// Takes in the frame of `tick`. It is called for every tick, in order.
    ///
    /// # Errors
    /// If the frame does not fit the forecast.
    fn observe(&mut self, tick: u32, frame: &Frame) -> Result<(), Error>;

    /// The chance that the cell is closed at `tick`, which is not before the one
    /// observed. A planner asks in its inner loop, so keep it to a look-up.
    fn closed_chance(&self, cell: CellId, tick: u32) -> f64;

    /// The first tick after `tick` at which chances differ; `None` if they hold from there on.
    fn next_change(&self, tick: u32) -> Option<u32>;
}

impl<F: Forecast + ?Sized> Forecast for Box<F> {
    fn observe(&mut self, tick: u32, frame: &Frame) -> Result<(), Error> {
        (**self).observe(tick, frame)
    }
    fn closed_chance(&self, cell: CellId, tick: u32) -> f64 {
        (**self).closed_chance(cell, tick)
    }
    fn next_change(&self, tick: u32) -> Option<u32> {
        (**self).next_change(tick)
    }
}

/// The forecast that the present frame lasts.
///
/// ```
/// use sectorflow_graph::CellId;
/// use sectorflow_weather::{Forecast, Frame, Persistence};
///
/// let mut forecast = Persistence::new();
/// forecast.observe(0, &Frame::closed([CellId::new(2)]))?;
/// assert_eq!(forecast.closed_chance(CellId::new(2), 500), 1.0);
/// assert_eq!(forecast.next_change(0), None);
/// # Ok::<(), sectorflow_weather::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Persistence {
    frame: Frame,
    /// The frame's closed cells as a table, which spares the planner a binary search.
    closed: Vec<bool>,
}

impl Persistence {
    /// The forecast, under a clear sky until it observes a frame.
    pub fn new() -> Self {
        Self::default()
    }
}

impl Forecast for Persistence {
    fn observe(&mut self, _: u32, frame: &Frame) -> Result<(), Error> {
        frame.require_within(sectorflow_graph::MAX_CELLS)?;
        for change in frame.changes_since(&self.frame) {
            let index = change.cell().index();
            if index >= self.closed.len() {
                self.closed.resize(index + 1, false);
            }
            self.closed[index] = change.after() == 0.0;
        }
        self.frame = frame.clone();
        Ok(())
    }

    #[inline]
    fn closed_chance(&self, cell: CellId, _: u32) -> f64 {
        f64::from(self.closed.get(cell.index()) == Some(&true))
    }

    fn next_change(&self, _: u32) -> Option<u32> {
        None
    }
}
