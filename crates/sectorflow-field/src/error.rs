use sectorflow_graph::CellId;

/// The greatest `k_att`, `k_rep` or `risk`. It leaves fixed-point costs room to be summed.
const MAX_GAIN: f64 = 1e6;

/// Why a parameter or a cell was refused, or a cost could not be found.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A parameter is out of range or not a number.
    #[error("{name} is {value:?}; expected {expected}")]
    Parameter {
        /// `k_att`, `k_rep`, `sigma`, `cutoff` or `risk`.
        name: &'static str,
        /// The value given.
        value: f64,
        /// The range that it must lie in.
        expected: &'static str,
    },
    /// A frame, a flight or a goal is in a cell that the network does not have.
    #[error("{cell} is not in the airspace, which has {cells} cells")]
    UnknownCell {
        /// The cell given.
        cell: CellId,
        /// How many cells there are.
        cells: usize,
    },
    /// The search of a surface failed.
    #[error(transparent)]
    Search(#[from] sectorflow_dstar::Error),
    /// A cost model from outside this crate failed.
    #[error(transparent)]
    Other(Box<dyn std::error::Error + Send + Sync>),
}

impl Error {
    /// Wraps the failure of a cost model of your own.
    pub fn other(cause: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Self {
        Self::Other(cause.into())
    }
}

/// Checks a parameter that scales a cost.
pub(crate) fn check_gain(name: &'static str, value: f64) -> Result<f64, Error> {
    if (0.0..=MAX_GAIN).contains(&value) {
        Ok(value)
    } else {
        Err(Error::Parameter {
            name,
            value,
            expected: "a number from 0 to 1000000",
        })
    }
}
