//! The push of one obstacle: a term of Equation 4.

use std::collections::BTreeMap;

use sectorflow_graph::CellId;

use crate::Error;
use crate::error::check_gain;

/// The potential round a blocked cell. A cell that keeps the share `x` of its
/// capacity has `1 − x` times as much.
///
/// Each method must give the same answer each time it is asked.
///
/// ```
/// use sectorflow_field::{Field, Potentials, Repulsion};
/// use sectorflow_graph::{CellId, Grid, Network};
///
/// struct Cone;
///
/// impl Repulsion for Cone {
///     fn reach(&self, _: CellId) -> f64 {
///         4.0
///     }
///     fn potential(&self, _: CellId, distance: f64) -> f64 {
///         8.0 - 2.0 * distance
///     }
/// }
///
/// let network = Network::new(Grid::square(9, 1).build()?)?;
/// let mut field = Field::new(network, Potentials::default().with_repulsion(Cone));
/// field.occupy(CellId::new(0))?;
/// assert_eq!(field.repulsion(CellId::new(3)).to_f64(), 2.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Repulsion: Send + Sync {
    /// The greatest distance at which `source` is felt, which may be infinite.
    fn reach(&self, source: CellId) -> f64;

    /// The potential at this straight distance from `source`. A negative value or NaN counts as 0.
    fn potential(&self, source: CellId, distance: f64) -> f64;

    /// Whether the potential is the same round every source, so that a field
    /// may reuse it. The default of `false` is always right.
    fn is_uniform(&self) -> bool {
        false
    }
}

/// `k_rep · exp(−r² / 2σ²)` out to `cutoff · σ`, inclusive.
///
/// ```
/// use sectorflow_field::{Gaussian, Repulsion};
/// use sectorflow_graph::CellId;
///
/// let (hub, elsewhere) = (CellId::new(7), CellId::new(8));
/// let gaussian = Gaussian::new(10.0, 1.0, 3.0)?.with_sector([hub], 40.0, 2.0)?;
/// assert_eq!(gaussian.potential(elsewhere, 0.0), 10.0);
/// assert_eq!(gaussian.potential(hub, 0.0), 40.0);
/// assert!(Gaussian::new(10.0, 0.0, 3.0).is_err());
/// # Ok::<(), sectorflow_field::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Gaussian {
    usual: Shape,
    special: BTreeMap<CellId, Shape>,
    cutoff: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Shape {
    k_rep: f64,
    sigma: f64,
}

/// Beyond this many σ even the greatest `k_rep` rounds to no length at all, so
/// an infinite cutoff gives the full sum without visiting every cell.
const VANISHES_AT: f64 = 8.0;

/// Keeps a cell at exactly `cutoff · σ` inside, however the product rounds.
const INCLUSIVE: f64 = 1e-9;

impl Shape {
    fn new(k_rep: f64, sigma: f64) -> Result<Self, Error> {
        let k_rep = check_gain("k_rep", k_rep)?;
        if sigma > 0.0 && sigma.is_finite() {
            Ok(Self { k_rep, sigma })
        } else {
            Err(Error::Parameter {
                name: "sigma",
                value: sigma,
                expected: "a finite number above 0",
            })
        }
    }
}

impl Gaussian {
    /// The same bell round every cell. The defaults are 10, 1 and 3.
    ///
    /// # Errors
    /// [`Error::Parameter`] unless `k_rep` is from 0 to 10⁶, `sigma` is finite and
    /// above 0, and `cutoff` is 0 or more. An infinite `cutoff` gives the full sum.
    pub fn new(k_rep: f64, sigma: f64, cutoff: f64) -> Result<Self, Error> {
        let usual = Shape::new(k_rep, sigma)?;
        if cutoff >= 0.0 {
            Ok(Self {
                usual,
                special: BTreeMap::new(),
                cutoff,
            })
        } else {
            Err(Error::Parameter {
                name: "cutoff",
                value: cutoff,
                expected: "a number of 0 or more, or inf",
            })
        }
    }

    /// Gives the cells of one sector a `k_rep` and a `sigma` of their own.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn with_sector(
        mut self,
        cells: impl IntoIterator<Item = CellId>,
        k_rep: f64,
        sigma: f64,
    ) -> Result<Self, Error> {
        let shape = Shape::new(k_rep, sigma)?;
        self.special
            .extend(cells.into_iter().map(|cell| (cell, shape)));
        Ok(self)
    }

    /// The height of the bell, where a sector has none of its own.
    pub fn k_rep(&self) -> f64 {
        self.usual.k_rep
    }

    /// The width of the bell, where a sector has none of its own.
    pub fn sigma(&self) -> f64 {
        self.usual.sigma
    }

    /// How many σ the bell reaches.
    pub fn cutoff(&self) -> f64 {
        self.cutoff
    }

    fn shape(&self, source: CellId) -> Shape {
        self.special.get(&source).copied().unwrap_or(self.usual)
    }
}

impl Default for Gaussian {
    fn default() -> Self {
        Self {
            usual: Shape {
                k_rep: 10.0,
                sigma: 1.0,
            },
            special: BTreeMap::new(),
            cutoff: 3.0,
        }
    }
}

impl Repulsion for Gaussian {
    fn reach(&self, source: CellId) -> f64 {
        self.cutoff.min(VANISHES_AT) * self.shape(source).sigma + INCLUSIVE
    }

    fn potential(&self, source: CellId, distance: f64) -> f64 {
        let Shape { k_rep, sigma } = self.shape(source);
        // Dividing first keeps a tiny σ from squaring to 0.
        let sigmas = distance / sigma;
        k_rep * libm::exp(-0.5 * sigmas * sigmas)
    }

    fn is_uniform(&self) -> bool {
        self.special.is_empty()
    }
}
