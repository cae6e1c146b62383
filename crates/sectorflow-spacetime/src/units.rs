//! Time and cost, in the fixed point of [`Length`], so that sums do not depend on their order.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul};

use sectorflow_graph::Length;

/// The end of a run of ticks that has none.
pub const FOREVER: u32 = u32::MAX;

/// No itinerary goes on after this tick, which keeps sums of ticks from overflowing.
pub const LAST_TICK: u32 = 1 << 29;

const ONE: u64 = Length::ONE.units();

/// A span of time, in ticks and parts of one. Arithmetic saturates at [`Time::MAX`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(transparent)
)]
pub struct Time(u64);

/// What a planner minimises, in ticks of waiting on the ground. Arithmetic saturates at
/// [`Cost::MAX`], which bars whatever costs it.
///
/// ```
/// use sectorflow_spacetime::{Cost, Time};
///
/// let cost = Cost::from(Time::from_ticks(2)) + Cost::from_f64(0.5);
/// assert_eq!((cost.to_f64(), cost.whole_ticks()), (2.5, 2));
/// assert_eq!(cost + Cost::MAX, Cost::MAX);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(transparent)
)]
pub struct Cost(u64);

macro_rules! fixed_point {
    ($unit:ident) => {
        impl $unit {
            /// None at all.
            pub const ZERO: Self = Self(0);
            /// One tick.
            pub const TICK: Self = Self(ONE);
            /// More than any itinerary takes.
            pub const MAX: Self = Self(u64::MAX);

            /// That many ticks.
            #[inline]
            pub const fn from_ticks(ticks: u32) -> Self {
                Self(ONE * ticks as u64)
            }

            /// The value nearest to `ticks`: zero for NaN and below zero, `MAX` if too large.
            #[inline]
            pub const fn from_f64(ticks: f64) -> Self {
                Self((ticks * ONE as f64 + 0.5) as u64)
            }

            /// A value from its fixed-point [`units`](Self::units).
            #[inline]
            pub const fn from_units(units: u64) -> Self {
                Self(units)
            }

            /// The fixed-point integer.
            #[inline]
            pub const fn units(self) -> u64 {
                self.0
            }

            /// The value in ticks; infinite for `MAX`.
            #[inline]
            pub fn to_f64(self) -> f64 {
                Length::from_units(self.0).to_f64()
            }

            /// The value in ticks, rounded down, and [`LAST_TICK`] at most.
            #[inline]
            pub fn whole_ticks(self) -> u32 {
                (self.0 / ONE).min(LAST_TICK.into()) as u32
            }

            /// The difference, or zero if `other` is greater.
            #[inline]
            #[must_use]
            pub const fn saturating_sub(self, other: Self) -> Self {
                Self(self.0.saturating_sub(other.0))
            }
        }

        impl Add for $unit {
            type Output = Self;

            #[inline]
            fn add(self, other: Self) -> Self {
                Self(self.0.saturating_add(other.0))
            }
        }

        impl AddAssign for $unit {
            #[inline]
            fn add_assign(&mut self, other: Self) {
                *self = *self + other;
            }
        }

        impl Mul<u32> for $unit {
            type Output = Self;

            #[inline]
            fn mul(self, times: u32) -> Self {
                Self(self.0.saturating_mul(times.into()))
            }
        }

        impl Sum for $unit {
            fn sum<I: Iterator<Item = Self>>(values: I) -> Self {
                values.fold(Self::ZERO, Add::add)
            }
        }
    };
}

fixed_point!(Time);
fixed_point!(Cost);

impl Time {
    /// The time that `distance` takes at a speed of 1.
    #[inline]
    pub const fn at_unit_speed(distance: Length) -> Self {
        Self(distance.units())
    }
}

/// The cost of spending that time on the ground.
impl From<Time> for Cost {
    #[inline]
    fn from(time: Time) -> Self {
        Self(time.0)
    }
}
