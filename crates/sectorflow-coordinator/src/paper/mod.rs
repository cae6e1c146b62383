//! Procedure 1 of Vaidhun, Guo, Bian, Xiong and Das, "Priority-based Multi-Flight
//! Path Planning with Uncertain Sector Capacities".

mod dstar_lite;
mod journal;
mod procedure;
mod route_planner;
#[cfg(feature = "serde")]
mod transcript;

use std::fmt;

use sectorflow_field::{Field, Potentials};
use sectorflow_graph::{Network, Sectors};

pub use self::dstar_lite::DStarLite;
use self::procedure::Procedure;
pub use self::route_planner::{RoutePlanner, RouteRequest};
use crate::{Dispatcher, Error, Policy};

/// The paper's policy: every flight leaves on time and moves every tick, along a
/// route that is cheapest by Equation 6.
///
/// Weather repels a flight, and so does each flight of higher priority, from the
/// cell where that one stands at the tick being decided. Obstacles are costly but
/// passable, so nothing is promised about capacity, and rate limits are ignored.
///
/// ```
/// use sectorflow_coordinator::{Coordinator, Flight, Paper};
/// use sectorflow_graph::{Grid, Network};
/// use sectorflow_weather::Frame;
///
/// let grid = Grid::square(9, 9).build()?;
/// let (west, storm, east) = (grid.cell([0, 4])?, grid.cell([4, 4])?, grid.cell([8, 4])?);
/// let mut coordinator = Coordinator::builder(Network::new(grid)?).policy(Paper::new()).build()?;
/// let id = coordinator.add_flight(Flight::new("AB12", west, east))?;
///
/// while !coordinator.is_finished() {
///     coordinator.step(Frame::new([(storm, 0.0)])?)?;
/// }
/// assert_eq!(coordinator.flight(id)?.track().last(), Some(&east));
/// assert_eq!(coordinator.summary().exposure(), 0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use]
pub struct Paper {
    potentials: Potentials,
    planner: Box<dyn RoutePlanner>,
}

impl Paper {
    /// The policy with the default potentials and [`DStarLite`].
    pub fn new() -> Self {
        Self {
            potentials: Potentials::default(),
            planner: Box::new(DStarLite::new()),
        }
    }

    /// Swaps the potentials.
    pub fn potentials(self, potentials: Potentials) -> Self {
        Self { potentials, ..self }
    }

    /// Swaps the route planner.
    pub fn planner(self, planner: impl RoutePlanner + 'static) -> Self {
        Self {
            planner: Box::new(planner),
            ..self
        }
    }
}

impl Default for Paper {
    fn default() -> Self {
        Self::new()
    }
}

impl Policy for Paper {
    fn name(&self) -> &str {
        "paper"
    }

    fn start(
        self: Box<Self>,
        network: &Network,
        _: &Sectors,
    ) -> Result<Box<dyn Dispatcher>, Error> {
        Ok(Box::new(Procedure::new(
            Field::new(network.clone(), self.potentials),
            self.planner,
        )))
    }
}

impl fmt::Debug for Paper {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Paper").finish_non_exhaustive()
    }
}
