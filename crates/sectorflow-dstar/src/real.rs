use core::fmt;

use crate::{Cost, Fixed, Subtract};

/// A cost that is given as an `f64`, and summed without rounding.
///
/// It holds every `f64` from 2⁻¹² to below 2⁶⁴ exactly, and rounds smaller ones up to a multiple of
/// 2⁻⁶⁴. Greater ones are infinite. A negative number or NaN becomes zero, so a search that meets
/// such an edge fails with [`Error::ZeroCost`](crate::Error::ZeroCost).
///
/// [`Fixed`] is half the size and faster, where its range will do.
///
/// ```
/// use sectorflow_dstar::{Cost, PagedStore, Planner, Real, from_fn};
///
/// let [a, b, c] = [0.1, 0.2, 0.3].map(Real::from);
/// assert_eq!(a.plus(b).plus(c), a.plus(b.plus(c)));
///
/// let step = |to: Option<u32>| to.map(|to| (to, Real::from(0.1)));
/// let line = from_fn(|at: &u32| step(at.checked_add(1)), |at| step(at.checked_sub(1)));
/// let cost = Planner::new(PagedStore::new(), 0, 10).plan(&line)?.cost();
/// assert_eq!(cost.map(Real::to_f64), Some(1.0));
/// # Ok::<(), sectorflow_dstar::Error>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Real(u128);

const SCALE: f64 = (1_u128 << 64) as f64;
const MANTISSA_BITS: u32 = f64::MANTISSA_DIGITS - 1;
/// The biased exponent at which the last bit of a mantissa is worth 2⁻⁶⁴.
const UNIT_EXPONENT: u32 = 1023 + MANTISSA_BITS - 64;

impl Real {
    /// The nearest floating-point number; infinite for [`Cost::INFINITY`].
    pub fn to_f64(self) -> f64 {
        if self == Self::INFINITY {
            f64::INFINITY
        } else {
            self.0 as f64 / SCALE
        }
    }
}

impl From<f64> for Real {
    // By shifting the mantissa: a cast to `u128` is a library call, and rounds down.
    #[inline]
    fn from(value: f64) -> Self {
        if value >= SCALE {
            Self::INFINITY
        } else if value > 0.0 {
            let exponent = (value.to_bits() >> MANTISSA_BITS) as u32;
            let mantissa = (value.to_bits() % (1 << MANTISSA_BITS)) | (1 << MANTISSA_BITS);
            Self(match exponent.checked_sub(UNIT_EXPONENT) {
                Some(shift) => u128::from(mantissa) << shift,
                None => mantissa
                    .div_ceil(1 << (UNIT_EXPONENT - exponent).min(63))
                    .into(),
            })
        } else {
            Self::ZERO
        }
    }
}

impl Cost for Real {
    const ZERO: Self = Self(0);
    const INFINITY: Self = Self(u128::MAX);

    #[inline]
    fn plus(self, other: Self) -> Self {
        Self(self.0.plus(other.0))
    }

    #[inline]
    fn times(self, factor: Fixed) -> Option<Self> {
        self.0.times(factor).map(Self)
    }
}

impl Subtract for Real {
    #[inline]
    fn minus(self, other: Self) -> Self {
        Self(self.0.minus(other.0))
    }
}

impl fmt::Debug for Real {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Real").field(&self.to_f64()).finish()
    }
}

impl fmt::Display for Real {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.to_f64(), f)
    }
}
