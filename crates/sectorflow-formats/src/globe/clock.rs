use std::ops::RangeInclusive;

use jiff::Timestamp;

use super::bad_setting;
use crate::Error;

const NANOSECONDS_A_MINUTE: f64 = 60e9;

/// When tick 0 is, and how long a tick lasts.
///
/// ```
/// use sectorflow_formats::globe::Clock;
///
/// let clock = Clock::new("2024-05-01T06:00Z".parse()?, 3.0)?;
/// assert_eq!(clock.tick_from("2024-05-01T06:03Z".parse()?), Some(1));
/// assert_eq!(clock.tick_from("2024-05-01T06:04Z".parse()?), Some(2));
/// assert!(Clock::new(clock.start(), 0.0).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Clock {
    start: Timestamp,
    /// In nanoseconds, so that a time on a tick is never rounded up to the next.
    tick: u64,
}

impl Clock {
    /// How long a tick may last, in minutes.
    pub const TICK_MINUTES: RangeInclusive<f64> = 0.001..=1440.0;

    /// A clock whose tick 0 is at `start`.
    ///
    /// # Errors
    /// Unless a tick lasts from 0.001 minutes to a day.
    pub fn new(start: Timestamp, tick_minutes: f64) -> Result<Self, Error> {
        if !Self::TICK_MINUTES.contains(&tick_minutes) {
            return Err(bad_setting(
                "tick_minutes",
                tick_minutes,
                "a number from 0.001 to 1440",
            ));
        }
        let tick = (tick_minutes * NANOSECONDS_A_MINUTE).round() as u64;
        Ok(Self { start, tick })
    }

    /// The time of tick 0.
    pub fn start(self) -> Timestamp {
        self.start
    }

    /// How long a tick lasts.
    pub fn tick_minutes(self) -> f64 {
        self.tick as f64 / NANOSECONDS_A_MINUTE
    }

    /// The first tick that is not before a time; `None` if that does not fit 32 bits.
    pub fn tick_from(self, time: Timestamp) -> Option<u32> {
        let elapsed = (time.as_nanosecond() - self.start.as_nanosecond()).max(0);
        elapsed
            .unsigned_abs()
            .div_ceil(self.tick.into())
            .try_into()
            .ok()
    }
}
