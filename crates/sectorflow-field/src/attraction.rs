//! The pull of the goal: Equation 3.

use crate::Error;
use crate::error::check_gain;

/// The potential that draws a flight to its goal. Any `Fn(f64) -> f64` is one.
///
/// ```
/// use sectorflow_field::{Attraction, Quadratic, SquareRoot};
///
/// assert_eq!(SquareRoot::new(2.0)?.potential(9.0), 6.0);
/// assert_eq!(Quadratic::new(2.0)?.potential(9.0), 162.0);
/// assert_eq!((|distance: f64| distance / 2.0).potential(9.0), 4.5);
/// assert!(SquareRoot::new(-1.0).is_err());
/// # Ok::<(), sectorflow_field::Error>(())
/// ```
pub trait Attraction: Send + Sync {
    /// The potential at this straight distance from the goal. It must be the same
    /// each time it is asked. A negative value or NaN counts as 0.
    fn potential(&self, distance: f64) -> f64;
}

impl<F: Fn(f64) -> f64 + Send + Sync> Attraction for F {
    fn potential(&self, distance: f64) -> f64 {
        self(distance)
    }
}

/// `k_att · √r`: Equation 3 as printed, which pulls hardest near the goal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SquareRoot {
    k_att: f64,
}

impl SquareRoot {
    /// The potential with this gain. The default is 1.
    ///
    /// # Errors
    /// [`Error::Parameter`] unless `k_att` is from 0 to 10⁶.
    pub fn new(k_att: f64) -> Result<Self, Error> {
        check_gain("k_att", k_att).map(|k_att| Self { k_att })
    }

    /// The gain.
    pub fn k_att(self) -> f64 {
        self.k_att
    }
}

impl Default for SquareRoot {
    fn default() -> Self {
        Self { k_att: 1.0 }
    }
}

impl Attraction for SquareRoot {
    fn potential(&self, distance: f64) -> f64 {
        self.k_att * distance.sqrt()
    }
}

/// `k_att · r²`: what the paper's text calls Equation 3, which pulls hardest far from the goal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Quadratic {
    k_att: f64,
}

impl Quadratic {
    /// The potential with this gain. The default is 1.
    ///
    /// # Errors
    /// [`Error::Parameter`] unless `k_att` is from 0 to 10⁶.
    pub fn new(k_att: f64) -> Result<Self, Error> {
        check_gain("k_att", k_att).map(|k_att| Self { k_att })
    }

    /// The gain.
    pub fn k_att(self) -> f64 {
        self.k_att
    }
}

impl Default for Quadratic {
    fn default() -> Self {
        Self { k_att: 1.0 }
    }
}

impl Attraction for Quadratic {
    fn potential(&self, distance: f64) -> f64 {
        self.k_att * distance * distance
    }
}
