//! Questions that no single run answers about a [`Scenario`](crate::scenario::Scenario).
//!
//! | Study | Asks |
//! |---|---|
//! | [`Ensemble`] | How do policies compare over many draws of the weather? |
//! | [`Peak`] | How little capacity keeps the flights on time? |
//! | [`LowerBound`] | How little delay could any plan have? |
//! | [`Fit`] | Which influence model explains the recorded weather? |
//!
//! With the `parallel` feature, runs share rayon's thread pool. The results are
//! the same on any number of threads.

mod batch;
mod bound;
mod ensemble;
mod error;
mod estimate;
mod fit;
mod json;
mod measure;
mod peak;

pub use bound::LowerBound;
pub use ensemble::{Ensemble, EnsembleReport, EnsembleRun};
pub use error::Error;
pub use estimate::Estimate;
pub use fit::Fit;
pub use measure::Measure;
pub use peak::{Peak, PeakReport, PeakRun};
