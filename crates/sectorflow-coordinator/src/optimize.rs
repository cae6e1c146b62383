use std::fmt;

use sectorflow_field::CostModel;
use sectorflow_graph::{Network, Sectors};
use sectorflow_weather::Forecast;

use crate::error::EFFORT;
use crate::reserve::{Improvement, Optimizer};
use crate::{Dispatcher, Error, Policy, Progress, Reserve};

/// The policy that books for the least total cost, and not by rank.
///
/// It prices each sector at each tick by Lagrangian relaxation, books the flights by those
/// prices, and then anneals over small neighbourhoods. It does so again as the weather changes.
/// It keeps the promises of [`Reserve`], except that no flight is the top one and ties may go either way.
///
/// ```
/// use sectorflow_coordinator::{Coordinator, Flight, Optimize};
/// use sectorflow_graph::{CellId, Grid, Network};
/// use sectorflow_weather::Steady;
///
/// let corridor = Network::new(Grid::square(6, 1).build()?)?;
/// let mut coordinator = Coordinator::builder(corridor).policy(Optimize::new().swaps(false)).build()?;
/// let [west, middle, east] = [0, 2, 5].map(CellId::new);
/// coordinator.add_flight(Flight::new("first in rank", west, east).deadline(5.0))?;
/// for tick in 0..3 {
///     coordinator.add_flight(Flight::new(tick.to_string(), east, middle).departing(tick))?;
/// }
/// coordinator.run(&mut Steady::clear(), 100)?;
///
/// // One flight waits, so that three need not.
/// assert_eq!(coordinator.summary().mean_delay() * 4.0, 4.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use]
pub struct Optimize {
    reserve: Reserve,
    effort: f64,
    report: Box<dyn FnMut(Progress) + Send>,
}

impl Optimize {
    /// The policy with the settings of [`Reserve::new`], and an effort of 1.
    pub fn new() -> Self {
        Self {
            reserve: Reserve::new(),
            effort: 1.0,
            report: Box::new(|_| {}),
        }
    }

    /// Sets what routes cost beyond their length.
    pub fn cost(self, cost: impl CostModel + 'static) -> Self {
        Self {
            reserve: self.reserve.cost(cost),
            ..self
        }
    }

    /// Sets the forecast that flights plan on.
    pub fn forecast(self, forecast: impl Forecast + 'static) -> Self {
        Self {
            reserve: self.reserve.forecast(forecast),
            ..self
        }
    }

    /// Sets whether two flights may exchange cells in one tick.
    pub fn swaps(self, swaps: bool) -> Self {
        Self {
            reserve: self.reserve.swaps(swaps),
            ..self
        }
    }

    /// Scales its work, from 0 to 10⁶. Work is counted in steps and never in time, so a run can be repeated.
    pub fn effort(self, effort: f64) -> Self {
        Self { effort, ..self }
    }

    /// Sets what is told how far each optimisation has got. The first tick's takes the longest by far.
    pub fn on_progress(self, report: impl FnMut(Progress) + Send + 'static) -> Self {
        Self {
            report: Box::new(report),
            ..self
        }
    }
}

impl Default for Optimize {
    fn default() -> Self {
        Self::new()
    }
}

impl Policy for Optimize {
    fn name(&self) -> &str {
        "optimize"
    }

    fn start(
        self: Box<Self>,
        network: &Network,
        sectors: &Sectors,
    ) -> Result<Box<dyn Dispatcher>, Error> {
        let optimizer = Optimizer::new(EFFORT.check(self.effort)?, self.report);
        Ok(self
            .reserve
            .dispatcher(network, sectors, Improvement::Optimize(optimizer)))
    }
}

impl fmt::Debug for Optimize {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Optimize")
            .field("effort", &self.effort)
            .finish_non_exhaustive()
    }
}
