use std::fmt;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul};

use crate::Error;

/// A distance, a time spent or a cost, in exact fixed point.
///
/// Floating-point sums depend on their order, which splits ties that a search
/// needs to see as ties. Arithmetic saturates at [`Length::MAX`], which stands
/// for "no way through".
///
/// ```
/// use sectorflow_graph::Length;
///
/// let knight = Length::ONE + Length::DIAGONAL;
/// assert!((knight.to_f64() - (1.0 + 2f64.sqrt())).abs() < 1e-14);
/// assert_eq!(Length::from_f64(0.5)? * 4, Length::from_hops(2));
/// assert!(Length::from_f64(f64::NAN).is_err());
/// # Ok::<(), sectorflow_graph::Error>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(transparent)
)]
pub struct Length(u64);

impl Length {
    /// No length at all.
    pub const ZERO: Self = Self(0);
    /// One straight hop, or one tick of waiting.
    // 22619537 / 15994428 is a convergent of √2, so square grids are exact to 1e-15.
    pub const ONE: Self = Self(15_994_428);
    /// √2, the diagonal of a square cell.
    pub const DIAGONAL: Self = Self(22_619_537);
    /// Longer than any route.
    pub const MAX: Self = Self(u64::MAX);

    /// The length nearest to `value`.
    ///
    /// # Errors
    /// [`Error::Length`] unless `value` is from 0 to 10¹².
    pub fn from_f64(value: f64) -> Result<Self, Error> {
        if (0.0..=1e12).contains(&value) {
            Ok(Self::saturating_from_f64(value))
        } else {
            Err(Error::Length { value })
        }
    }

    /// The length nearest to `value`: zero for NaN and below zero, [`Length::MAX`] if too large.
    #[inline]
    pub fn saturating_from_f64(value: f64) -> Self {
        Self((value * Self::ONE.0 as f64 + 0.5) as u64)
    }

    /// That many straight hops, or ticks of waiting.
    #[inline]
    pub const fn from_hops(hops: u32) -> Self {
        Self(Self::ONE.0 * hops as u64)
    }

    /// A length from its fixed-point [`units`](Self::units).
    #[inline]
    pub const fn from_units(units: u64) -> Self {
        Self(units)
    }

    /// The fixed-point integer; divide by that of [`Length::ONE`] for hops.
    #[inline]
    pub const fn units(self) -> u64 {
        self.0
    }

    /// The length in hops; infinite for [`Length::MAX`].
    #[inline]
    pub fn to_f64(self) -> f64 {
        if self == Self::MAX {
            f64::INFINITY
        } else {
            self.0 as f64 / Self::ONE.0 as f64
        }
    }

    /// The difference, or zero if `other` is longer.
    #[inline]
    #[must_use]
    pub const fn saturating_sub(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }
}

impl Add for Length {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl AddAssign for Length {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Mul<u32> for Length {
    type Output = Self;

    #[inline]
    fn mul(self, times: u32) -> Self {
        Self(self.0.saturating_mul(u64::from(times)))
    }
}

impl TryFrom<f64> for Length {
    type Error = Error;

    fn try_from(value: f64) -> Result<Self, Error> {
        Self::from_f64(value)
    }
}

impl Sum for Length {
    fn sum<I: Iterator<Item = Self>>(lengths: I) -> Self {
        lengths.fold(Self::ZERO, Add::add)
    }
}

impl fmt::Debug for Length {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Length").field(&self.to_f64()).finish()
    }
}

impl fmt::Display for Length {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.to_f64(), f)
    }
}
