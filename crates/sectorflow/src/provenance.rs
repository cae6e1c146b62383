use std::any::Any;

use sectorflow_coordinator::{Coordinator, Flight};
use sectorflow_formats::run::Run;

use crate::Error;

/// The scenario that a simulation came from. As a trait, it keeps simulations from depending on scenarios.
pub(crate) trait Provenance: Any + Send + Sync {
    /// Declares what only a finished coordinator takes, and gives back the flights, ready to add.
    fn prepare(
        &self,
        coordinator: &mut Coordinator,
        flights: Vec<Flight>,
    ) -> Result<Vec<Flight>, Error>;

    /// Adds what a coordinator does not know, such as the seed and the clock.
    fn annotate(&self, run: Run) -> Run;
}
