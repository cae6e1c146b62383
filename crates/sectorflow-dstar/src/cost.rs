use crate::Fixed;

/// The exact cost of an edge or a route.
///
/// Floating-point numbers do not qualify: their sums depend on the order of the
/// terms, which splits ties that D* Lite has to see as ties. Use
/// [`Fixed`] for fractions, or [`Real`](crate::Real) for costs that come as `f64`.
///
/// An edge must cost more than [`ZERO`](Self::ZERO). Pairs are compared by their
/// first part and then their second, so where some edges are free, give every
/// edge the cost `(cost, 1)`: the cheapest route with the fewest hops wins.
///
/// ```
/// use sectorflow_dstar::Cost;
///
/// assert_eq!(2_u32.plus(3), 5);
/// assert_eq!((u32::MAX - 1).plus(7), u32::INFINITY);
/// assert!((0_u64, 1_u32) > Cost::ZERO);
/// ```
pub trait Cost: Copy + Ord {
    /// The cost of going nowhere, and the least of all costs.
    const ZERO: Self;
    /// The greatest of all costs. An edge or a route that costs this is no way through.
    const INFINITY: Self;

    /// The exact sum, or [`INFINITY`](Self::INFINITY) if it does not fit.
    #[must_use]
    fn plus(self, other: Self) -> Self;

    /// The product, rounded down, or [`INFINITY`](Self::INFINITY) if it does not fit.
    ///
    /// With the default, `None`, a planner cannot discount a heuristic that is off by rounding,
    /// and ignores [`set_suboptimality`](crate::Planner::set_suboptimality).
    fn times(self, _factor: Fixed) -> Option<Self> {
        None
    }
}

/// A cost that can be subtracted, as [`Landmarks`](crate::Landmarks) need.
pub trait Subtract: Cost {
    /// The exact difference of two finite costs, or [`ZERO`](Cost::ZERO) if `other` is greater.
    #[must_use]
    fn minus(self, other: Self) -> Self;
}

macro_rules! unsigned_costs {
    ($($integer:ty),*) => {$(
        impl Cost for $integer {
            const ZERO: Self = 0;
            const INFINITY: Self = Self::MAX;

            #[inline]
            fn plus(self, other: Self) -> Self {
                self.saturating_add(other)
            }

            #[inline]
            fn times(self, factor: Fixed) -> Option<Self> {
                let (wide, factor) = (self as u128, u128::from(factor.to_bits()));
                let low = ((wide & u128::from(u64::MAX)) * factor) >> 32;
                let product = ((wide >> 64) * factor).saturating_mul(1 << 32).saturating_add(low);
                Some(Self::try_from(product).unwrap_or(Self::MAX))
            }
        }

        impl Subtract for $integer {
            #[inline]
            fn minus(self, other: Self) -> Self {
                self.saturating_sub(other)
            }
        }
    )*};
}

unsigned_costs!(u8, u16, u32, u64, u128, usize);

impl<A: Cost, B: Cost> Cost for (A, B) {
    const ZERO: Self = (A::ZERO, B::ZERO);
    const INFINITY: Self = (A::INFINITY, B::INFINITY);

    #[inline]
    fn plus(self, other: Self) -> Self {
        let sum = (self.0.plus(other.0), self.1.plus(other.1));
        if sum.0 == A::INFINITY || sum.1 == B::INFINITY {
            Self::INFINITY
        } else {
            sum
        }
    }

    #[inline]
    fn times(self, factor: Fixed) -> Option<Self> {
        // The sum makes the pair infinite if either part is.
        Some((self.0.times(factor)?, self.1.times(factor)?).plus(Self::ZERO))
    }
}
