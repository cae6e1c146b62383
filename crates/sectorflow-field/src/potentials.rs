use std::fmt;
use std::sync::Arc;

use crate::{Attraction, Gaussian, Repulsion, SquareRoot};

/// The two halves of Equation 2. Clones share them.
///
/// The default is the paper's: a [`SquareRoot`] and a [`Gaussian`], each with its defaults.
///
/// ```
/// use sectorflow_field::{Field, Gaussian, Potentials, Quadratic};
/// use sectorflow_graph::{CellId, Grid, Network};
///
/// let potentials = Potentials::default()
///     .with_attraction(Quadratic::new(0.5)?)
///     .with_repulsion(Gaussian::new(20.0, 1.5, f64::INFINITY)?);
/// let mut field = Field::new(Network::new(Grid::square(5, 1).build()?)?, potentials);
/// field.occupy(CellId::new(4))?;
/// assert_eq!(field.surface(CellId::new(0))?.total(CellId::new(4)).to_f64(), 8.0 + 20.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Potentials {
    pub(crate) attraction: Arc<dyn Attraction>,
    pub(crate) repulsion: Arc<dyn Repulsion>,
}

impl Potentials {
    /// Swaps the attractive potential.
    pub fn with_attraction(self, attraction: impl Attraction + 'static) -> Self {
        Self {
            attraction: Arc::new(attraction),
            ..self
        }
    }

    /// Swaps the repulsive potential.
    pub fn with_repulsion(self, repulsion: impl Repulsion + 'static) -> Self {
        Self {
            repulsion: Arc::new(repulsion),
            ..self
        }
    }
}

impl Default for Potentials {
    fn default() -> Self {
        Self {
            attraction: Arc::new(SquareRoot::default()),
            repulsion: Arc::new(Gaussian::default()),
        }
    }
}

impl fmt::Debug for Potentials {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Potentials").finish_non_exhaustive()
    }
}
