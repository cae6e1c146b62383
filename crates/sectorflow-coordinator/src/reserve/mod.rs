//! The policy that books sectors ahead, and so guarantees capacity.
//!
//! One invariant carries it: every airborne flight holds an itinerary all the way to a
//! landing, and together the itineraries keep to nominal capacity and the airport limits.
//! Weather and restrictions can spoil their timing but never that, because an itinerary is
//! only ever replaced by another that fits, or held up in a way that cannot fail.

mod airborne;
mod departure;
mod divert;
mod enforce;
mod improve;
mod optimizer;
mod preempt;
mod queue;
mod review;
mod router;
mod schedule;
mod scheduler;
mod tuning;
mod weather;

use std::fmt;

use sectorflow_field::{CostModel, Risk};
use sectorflow_graph::{Network, Sectors};
use sectorflow_spacetime::ReservationTable;
use sectorflow_weather::Forecast;

pub(crate) use self::optimizer::Optimizer;
use self::router::Router;
use self::schedule::Schedule;
pub(crate) use self::scheduler::Improvement;
use self::scheduler::Scheduler;
use self::weather::ExpectedWeather;
use crate::{Dispatcher, Error, Policy};

/// The policy for real use: flights book sectors over time in priority order,
/// and wait on the ground, wait in the air or go round.
///
/// 1. No sector ever holds more than its nominal capacity, and no rate limit is exceeded.
/// 2. No flight enters a cell known to be closed, or takes a sector past the
///    capacity that the known weather or a restriction leaves it. A flight leaving a closed cell is exempt.
/// 3. With [`swaps`](Self::swaps) off, no two flights exchange cells in one tick.
/// 4. In clear weather the top flight has no delay that a restriction does not force. If the weather
///    clears for good, every flight lands that has a route which the restrictions and its fuel allow.
/// 5. At equal cost, waiting on the ground beats waiting in the air, and the
///    route already held beats a new one.
/// 6. When weather breaks bookings, flights in the air are served before flights on the ground.
/// 7. No flight takes off on a plan that outlasts its fuel.
///
/// ```
/// use sectorflow_coordinator::{Coordinator, Flight, Reserve};
/// use sectorflow_graph::{CellId, Grid, Network};
/// use sectorflow_weather::Frame;
///
/// let corridor = Network::new(Grid::square(4, 1).build()?)?;
/// let mut coordinator = Coordinator::builder(corridor).policy(Reserve::new().swaps(false)).build()?;
/// let (west, east) = (CellId::new(0), CellId::new(3));
/// coordinator.add_flight(Flight::new("eastbound", west, east))?;
/// let second = coordinator.add_flight(Flight::new("westbound", east, west))?;
/// while !coordinator.is_finished() {
///     coordinator.step(Frame::clear())?;
/// }
/// assert_eq!(coordinator.flight(second)?.takeoff(), Some(4));
/// assert_eq!(coordinator.summary().overloads(), 0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use]
pub struct Reserve {
    cost: Box<dyn CostModel>,
    forecast: Option<Box<dyn Forecast>>,
    swaps: bool,
    improve: u32,
}

impl Reserve {
    /// The policy with the [`Risk`] cost and swaps allowed, expecting the present weather to last.
    pub fn new() -> Self {
        Self {
            cost: Box::new(Risk::default()),
            forecast: None,
            swaps: true,
            improve: 0,
        }
    }

    /// Sets what routes cost beyond their length.
    pub fn cost(self, cost: impl CostModel + 'static) -> Self {
        Self {
            cost: Box::new(cost),
            ..self
        }
    }

    /// Sets the forecast that flights plan on.
    pub fn forecast(self, forecast: impl Forecast + 'static) -> Self {
        Self {
            forecast: Some(Box::new(forecast)),
            ..self
        }
    }

    /// Sets whether two flights may exchange cells in one tick.
    pub fn swaps(self, swaps: bool) -> Self {
        Self { swaps, ..self }
    }

    /// Spends `effort` steps, for each booking made, on replanning small groups of flights
    /// together to lower their total cost. The default is 0.
    ///
    /// A flight may then give way to one of lower rank, though not so far as to miss its
    /// deadline, or to miss it by more. The top flight is never moved.
    pub fn improve(self, effort: u32) -> Self {
        Self {
            improve: effort,
            ..self
        }
    }

    pub(crate) fn dispatcher(
        self,
        network: &Network,
        sectors: &Sectors,
        improvement: Improvement,
    ) -> Box<dyn Dispatcher> {
        let weather =
            ExpectedWeather::new(network.clone(), sectors.clone(), self.forecast, self.cost);
        let table = ReservationTable::new(sectors.clone()).with_swaps(self.swaps);
        let router = Router::new(network, weather, table.clone());
        let schedule = Schedule::new(table, matches!(improvement, Improvement::Steps(_)));
        Box::new(Scheduler::new(router, schedule, improvement))
    }
}

impl Default for Reserve {
    fn default() -> Self {
        Self::new()
    }
}

impl Policy for Reserve {
    fn name(&self) -> &str {
        "reserve"
    }

    fn start(
        self: Box<Self>,
        network: &Network,
        sectors: &Sectors,
    ) -> Result<Box<dyn Dispatcher>, Error> {
        let improvement = Improvement::Steps(self.improve);
        Ok(self.dispatcher(network, sectors, improvement))
    }
}

impl fmt::Debug for Reserve {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reserve")
            .field("swaps", &self.swaps)
            .field("improve", &self.improve)
            .finish_non_exhaustive()
    }
}
