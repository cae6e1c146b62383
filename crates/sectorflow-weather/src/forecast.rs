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

    /// The first tick after `tick` at which the forecast differs; `None` if it holds from there on.
    fn next_change(&self, tick: u32) -> Option<u32>;

    /// The share of its capacity that the cell is expected to have at `tick`.
    ///
    /// By default it is the cell's share in the [expected frame](Self::expected_frame),
    /// and without one the chance that the cell is open.
    fn expected_capacity(&self, cell: CellId, tick: u32) -> f64 {
        match self.expected_frame(tick) {
            Some(frame) => frame.capacity(cell),
            None => 1.0 - self.closed_chance(cell, tick),
        }
    }

    /// The weather at `tick`, if the forecast is one definite frame. It holds until
    /// [`next_change`](Self::next_change), so a planner can book against its capacities.
    fn expected_frame(&self, _tick: u32) -> Option<&Frame> {
        None
    }

    /// Writes the cell's [chance](Self::closed_chance) at each of `ticks` to
    /// `chances`, as far as the shorter of the two reaches.
    fn closed_chances(&self, cell: CellId, ticks: &[u32], chances: &mut [f64]) {
        for (chance, &tick) in chances.iter_mut().zip(ticks) {
            *chance = self.closed_chance(cell, tick);
        }
    }

    /// The mean chance at `tick` over the cells that flights may use, if the
    /// forecast knows it more cheaply than by asking for each cell.
    fn mean_closed_chance(&self, _tick: u32) -> Option<f64> {
        None
    }

    /// A chance that no cell's exceeds at `tick`; 1 by default. It spares a
    /// planner that looks for near-certain closures from asking for each cell.
    fn closed_chance_bound(&self, _tick: u32) -> f64 {
        1.0
    }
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
    fn expected_capacity(&self, cell: CellId, tick: u32) -> f64 {
        (**self).expected_capacity(cell, tick)
    }
    fn expected_frame(&self, tick: u32) -> Option<&Frame> {
        (**self).expected_frame(tick)
    }
    fn closed_chances(&self, cell: CellId, ticks: &[u32], chances: &mut [f64]) {
        (**self).closed_chances(cell, ticks, chances);
    }
    fn mean_closed_chance(&self, tick: u32) -> Option<f64> {
        (**self).mean_closed_chance(tick)
    }
    fn closed_chance_bound(&self, tick: u32) -> f64 {
        (**self).closed_chance_bound(tick)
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

    fn expected_frame(&self, _: u32) -> Option<&Frame> {
        Some(&self.frame)
    }
}
