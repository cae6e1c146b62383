use sectorflow_coordinator::Progress;
use sectorflow_formats::run::{Price, Run, Status};

use crate::scenario::{PolicyKind, Scenario};
use crate::{Error, record};

/// A total delay that no plan for a scenario can beat, even with its seed's weather known ahead.
///
/// ```
/// use sectorflow::study::LowerBound;
///
/// let scenario = r#"
///     airspace = { kind = "square", width = 3, height = 1 }
///     flight = [
///         { id = "A", origin = [0, 0], destination = [2, 0] },
///         { id = "B", origin = [0, 0], destination = [2, 0] },
///     ]
/// "#.parse()?;
/// assert_eq!(LowerBound::of(&scenario, |_| {})?.total_delay(), Some(1.0));
/// # Ok::<(), sectorflow::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct LowerBound {
    total_delay: Option<f64>,
    prices: Vec<Price>,
}

impl LowerBound {
    /// [Proves](crate::Coordinator::bound) the bound at the scenario's effort, and tells `report` how far it has got.
    ///
    /// # Errors
    /// If the scenario cannot be set up, or its weather fails.
    pub fn of(scenario: &Scenario, report: impl FnMut(Progress)) -> Result<Self, Error> {
        // No policy has a part in the bound, and this one costs nothing to set up.
        let builder = scenario.clone().with_policy(PolicyKind::Direct).builder()?;
        let bound = builder.bound(scenario.effort(), report)?;
        Ok(Self {
            total_delay: bound.total_delay(),
            prices: record::prices(scenario.network(), scenario.sectors(), bound.prices()),
        })
    }

    /// The bound; `None` if it is proved that no plan lands every flight that has a route.
    pub fn total_delay(&self) -> Option<f64> {
        self.total_delay
    }

    /// Up to 100 sectors and periods where capacity is worth the most, the dearest first.
    pub fn prices(&self) -> &[Price] {
        &self.prices
    }

    /// Adds the bound and its prices to a run of the same scenario and seed. It adds the gap too,
    /// if the run's policy keeps the rules that the bound assumes and every flight with a route arrived.
    pub fn add_to(&self, run: &mut Run) {
        let books = [PolicyKind::Reserve, PolicyKind::Optimize]
            .map(PolicyKind::name)
            .contains(&&*run.policy);
        let mut statuses = run.flights.iter().map(|flight| flight.status);
        let applies =
            books && statuses.all(|status| matches!(status, Status::Arrived | Status::Unreachable));
        let total = run.summary.mean_delay * run.summary.arrived as f64;
        // A mean times a count can miss the sum by its last bit.
        let gap = |bound: f64| {
            if (total - bound).abs() <= 1e-9 * total {
                0.0
            } else {
                1.0 - bound / total
            }
        };
        run.summary.lower_bound = Some(self.total_delay);
        run.summary.gap = self
            .total_delay
            .filter(|_| applies)
            .map(gap)
            .filter(|gap| gap.is_finite());
        run.prices.clone_from(&self.prices);
    }
}
