use std::sync::Arc;

use sectorflow_graph::CellId;

use crate::{Error, Forecast, Frame, Recorded};

/// A forecast of definite frames, issued ahead. The weather itself may differ.
///
/// Every tick after the one observed is expected to be as [`Recorded`] plays it.
/// Once the tick of the last frame has been observed, the forecast has run out,
/// and what is observed is expected to persist. Clones share their frames.
///
/// ```
/// use sectorflow_graph::CellId;
/// use sectorflow_weather::{Forecast, Frame, Recorded, RecordedForecast};
///
/// let cell = CellId::new(5);
/// let issued = Recorded::new([(10, Frame::new([(cell, 0.5)])?), (20, Frame::clear())])?;
/// let mut forecast = RecordedForecast::new(&issued);
///
/// forecast.observe(0, &Frame::clear())?;
/// assert_eq!([9, 10, 20].map(|tick| forecast.expected_capacity(cell, tick)), [1.0, 0.5, 1.0]);
/// assert_eq!(forecast.next_change(0), Some(10));
///
/// forecast.observe(20, &Frame::closed([cell]))?;
/// assert_eq!(forecast.closed_chance(cell, 500), 1.0);
/// # Ok::<(), sectorflow_weather::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct RecordedForecast {
    /// Each frame that differs from the one before, with its tick. The first is at tick 0.
    changes: Arc<[(u32, Frame)]>,
    /// The tick of the last frame issued.
    last_tick: u32,
    observed: Option<(u32, Frame)>,
}

impl RecordedForecast {
    /// The forecast that these frames will come true, however far `issued` has been played.
    pub fn new(issued: &Recorded) -> Self {
        let frames = issued.frames();
        let mut changes = frames.to_vec();
        if frames.first().is_none_or(|&(tick, _)| tick > 0) {
            changes.insert(0, (0, Frame::clear()));
        }
        changes.dedup_by(|later, earlier| later.1 == earlier.1);
        Self {
            changes: changes.into(),
            last_tick: frames.last().map_or(0, |&(tick, _)| tick),
            observed: None,
        }
    }

    /// How many changes have begun by `tick`: at least one.
    fn begun_by(&self, tick: u32) -> usize {
        self.changes.partition_point(|&(start, _)| start <= tick)
    }

    fn frame_at(&self, tick: u32) -> &Frame {
        match &self.observed {
            Some((now, frame)) if tick <= *now || self.last_tick <= *now => frame,
            _ => &self.changes[self.begun_by(tick) - 1].1,
        }
    }
}

impl Forecast for RecordedForecast {
    fn observe(&mut self, tick: u32, frame: &Frame) -> Result<(), Error> {
        self.observed = Some((tick, frame.clone()));
        Ok(())
    }

    fn closed_chance(&self, cell: CellId, tick: u32) -> f64 {
        f64::from(self.frame_at(tick).is_closed(cell))
    }

    fn next_change(&self, tick: u32) -> Option<u32> {
        let after = match &self.observed {
            Some((now, _)) if self.last_tick <= *now => return None,
            // The issued frames take over from the observed one at the next tick.
            Some((now, frame)) if tick <= *now => {
                if self.frame_at(now + 1) != frame {
                    return Some(now + 1);
                }
                now + 1
            }
            _ => tick,
        };
        let next = self.changes.get(self.begun_by(after));
        next.map(|&(start, _)| start)
    }

    fn expected_frame(&self, tick: u32) -> Option<&Frame> {
        Some(self.frame_at(tick))
    }
}
