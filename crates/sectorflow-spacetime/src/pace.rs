use std::hint::cold_path;

use sectorflow_graph::{Length, Network};

use crate::error::check;
use crate::{Error, LAST_TICK, Time};

/// Ticks by which flying time may pass a whole tick and still count as it, so that
/// 3 × (1 / 0.3) is 10 however it was rounded.
const TOLERANCE: f64 = 1e-4;

/// How long legs take.
///
/// At a speed, a leg takes `max(1, length / speed)` ticks, and the fractions add up along
/// the route. What adds up is the *stretched* length, in which no leg is shorter than a tick's flying.
///
/// ```
/// use sectorflow_graph::{Grid, Length, Network};
/// use sectorflow_spacetime::{Pace, Time};
///
/// let network = Network::new(Grid::hex(9, 9).build()?)?;
/// let pace = Pace::new(&network, 0.4)?;
/// let legs = [0, 1, 2].map(|flown| pace.leg_ticks(Length::from_hops(flown), Length::ONE));
/// assert_eq!(legs, [3, 2, 3]);
/// assert_eq!(pace.time(Length::ZERO, Length::from_hops(3)), Time::from_ticks(8));
/// assert!(Pace::new(&network, 0.0).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pace {
    /// Zero if untimed.
    ticks_per_unit: f64,
    /// What short legs are stretched to; zero if the network has none.
    floor: Length,
}

impl Pace {
    /// Every leg takes one tick, and counts for its length as time spent.
    pub const UNTIMED: Self = Self {
        ticks_per_unit: 0.0,
        floor: Length::ZERO,
    };

    /// The pace of a flight that covers `speed` length in a tick.
    ///
    /// # Errors
    /// [`Error::Setting`] unless the speed is from 10⁻⁶ to 10⁹.
    pub fn new(network: &Network, speed: f64) -> Result<Self, Error> {
        let speed = check("speed", speed, 1e-6..=1e9, "a number from 1e-6 to 1e9")?;
        // All speeds that cover the longest leg in a tick are alike, and so share their distances.
        let units =
            (speed * Length::ONE.units() as f64).min(network.longest_leg().units().max(1) as f64);
        let floor = Length::from_units(units.ceil() as u64);
        Ok(Self {
            ticks_per_unit: 1.0 / units,
            floor: if floor > network.shortest_leg() {
                floor
            } else {
                Length::ZERO
            },
        })
    }

    /// Whether it comes from a speed.
    #[inline]
    pub fn is_timed(self) -> bool {
        self.ticks_per_unit != 0.0
    }

    /// The stretched length of a leg.
    #[inline]
    pub fn stretch(self, leg: Length) -> Length {
        leg.max(self.floor)
    }

    /// The ticks from entering a cell to entering the next by `leg`, after a stretched length of `flown`.
    #[inline]
    pub fn leg_ticks(self, flown: Length, leg: Length) -> u32 {
        if self.is_timed() {
            (self.ticks(flown + self.stretch(leg)) - self.ticks(flown)).max(1)
        } else {
            1
        }
    }

    /// The time spent on a stretched length of `further`, after one of `flown`.
    #[inline]
    pub fn time(self, flown: Length, further: Length) -> Time {
        if self.is_timed() && further != Length::MAX {
            Time::from_ticks(self.ticks(flown + further) - self.ticks(flown))
        } else {
            Time::at_unit_speed(further)
        }
    }

    /// The flying time of a stretched length, rounded up.
    #[inline]
    fn ticks(self, flown: Length) -> u32 {
        (self.rounded_up(flown) as u32).min(LAST_TICK)
    }

    #[inline]
    fn rounded_up(self, flown: Length) -> f64 {
        // Without the hint, untimed flights work this out too and then drop it.
        cold_path();
        flown.units().min(i64::MAX as u64) as i64 as f64 * self.ticks_per_unit + (1.0 - TOLERANCE)
    }

    /// How much of its tick of entry a flight needed, from 0 to `u16::MAX`. The rest counts toward its next leg.
    #[inline]
    pub(crate) fn phase(self, flown: Length) -> u16 {
        if self.is_timed() {
            (self.rounded_up(flown) * 65_536.0) as i64 as u16
        } else {
            0
        }
    }

    pub(crate) fn floor(self) -> Length {
        self.floor
    }
}
