use core::fmt;
use core::iter::Sum;
use core::ops::{Add, AddAssign, Mul};

use crate::{Cost, Error, Subtract};

/// A fractional cost below 2³², exact to 2⁻³². Arithmetic saturates at infinity.
///
/// ```
/// use sectorflow_dstar::{Cost, Fixed};
///
/// assert_eq!(Fixed::from_f64(0.25)? * 8, Fixed::from(2));
/// assert_eq!(Fixed::from_f64(f64::INFINITY)?, Fixed::INFINITY);
/// assert!(Fixed::from_f64(-1.0).is_err());
/// assert!(Fixed::from_f64(f64::NAN).is_err());
/// # Ok::<(), sectorflow_dstar::Error>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Fixed(u64);

const SCALE: f64 = Fixed::ONE.0 as f64;

impl Fixed {
    /// One.
    pub const ONE: Self = Self(1 << 32);
    /// √2, too high by 1.2 × 10⁻¹¹.
    pub const SQRT_2: Self = Self(6_074_001_000);

    /// The least cost that is not below `value`.
    ///
    /// Rounding up keeps a positive cost positive, and keeps the triangle
    /// inequality, so a heuristic stays consistent when it is converted too.
    ///
    /// # Errors
    /// [`Error::InvalidCost`] if `value` is NaN, negative, or finite and 2³² or more.
    #[inline]
    pub fn from_f64(value: f64) -> Result<Self, Error> {
        if (0.0..SCALE / 2.0).contains(&value) {
            // Signed conversions are one instruction each, and heuristics convert at every node.
            let scaled = value * SCALE;
            let floor = scaled as i64;
            Ok(Self(floor as u64 + u64::from((floor as f64) < scaled)))
        } else if (0.0..SCALE).contains(&value) {
            Ok(Self((value * SCALE) as u64))
        } else if value == f64::INFINITY {
            Ok(Self::INFINITY)
        } else {
            Err(Error::InvalidCost { value })
        }
    }

    /// The nearest floating-point number; infinite for [`Cost::INFINITY`].
    #[inline]
    pub fn to_f64(self) -> f64 {
        if self == Self::INFINITY {
            f64::INFINITY
        } else {
            self.0 as f64 / SCALE
        }
    }

    /// The cost that is `bits` × 2⁻³².
    #[inline]
    pub const fn from_bits(bits: u64) -> Self {
        Self(bits)
    }

    /// The cost in units of 2⁻³².
    #[inline]
    pub const fn to_bits(self) -> u64 {
        self.0
    }
}

impl Cost for Fixed {
    const ZERO: Self = Self(0);
    const INFINITY: Self = Self(u64::MAX);

    #[inline]
    fn plus(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }

    #[inline]
    fn times(self, factor: Fixed) -> Option<Self> {
        self.0.times(factor).map(Self)
    }
}

impl Subtract for Fixed {
    #[inline]
    fn minus(self, other: Self) -> Self {
        Self(self.0.minus(other.0))
    }
}

impl Add for Fixed {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        self.plus(other)
    }
}

impl AddAssign for Fixed {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sum for Fixed {
    fn sum<I: Iterator<Item = Self>>(costs: I) -> Self {
        costs.fold(Self::ZERO, Add::add)
    }
}

impl Mul<u32> for Fixed {
    type Output = Self;

    #[inline]
    fn mul(self, times: u32) -> Self {
        Self(self.0.saturating_mul(u64::from(times)))
    }
}

impl From<u32> for Fixed {
    #[inline]
    fn from(whole: u32) -> Self {
        Self::ONE * whole
    }
}

impl TryFrom<f64> for Fixed {
    type Error = Error;

    fn try_from(value: f64) -> Result<Self, Error> {
        Self::from_f64(value)
    }
}

impl fmt::Debug for Fixed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Fixed").field(&self.to_f64()).finish()
    }
}

impl fmt::Display for Fixed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.to_f64(), f)
    }
}
