//! The constants that `Reserve` is tuned by, each with its unit and its reason.

use sectorflow_spacetime::Cost;

// When to replan.

/// Cells. With more changed than this, testing which are near a flight costs more than replanning it.
pub(super) const FEW_CHANGES: usize = 64;

/// Cost. Forecast risk and repulsion spread about this far from the weather that causes them.
pub(super) const WEATHER_REACH: Cost = Cost::from_ticks(6);

/// Cost. Where weather is priced, a booking this close to the ideal is not worth a search.
pub(super) const NEAR_ENOUGH: Cost = Cost::from_units(Cost::TICK.units() * 3 / 10);

/// Cost. What a new booking must save to replace a sound one: anything, so that ties keep the old.
pub(super) const LEAST_GAIN: Cost = Cost::from_units(1);

/// Cost. The same where weather is priced. Chances drift at every tick, and following
/// each drift would only unsettle other flights.
pub(super) const PRICED_GAIN: Cost = Cost::from_units(Cost::TICK.units() / 10);

/// Ticks. How far ahead a flight with no open route books its hold. It renews that halfway through.
pub(super) const HOLDING_TICKS: u32 = 24;

// Preemption.

/// Cost. What a flight that has had a booking must save to preempt others, who each need a new search.
pub(super) const PREEMPTION_GAIN: Cost = Cost::from_ticks(2);

/// Preemptions by one flight at one tick. The cap makes a tick end under any priority rule.
pub(super) const MOST_PREEMPTIONS: u8 = 16;

/// Ticks between the take-offs that a flight tries as it ages under a dynamic rule. Each is a search.
pub(super) const AGEING_STEP: u32 = 8;

// The search.

/// Expansions, beyond two for each leg, after which a search is narrowed to a corridor.
pub(super) const BUDGET: usize = 150;

/// Expansions. The same for an optional search, which is given up instead.
pub(super) const OPTIONAL_BUDGET: usize = 50;

/// Expansions added for each stage of one tick, since every cell then has a label for that tick.
pub(super) const BUDGET_PER_BRIEF_STAGE: usize = 150;

/// A divisor of the distance left: weighted A* adds that share to its heuristic. Forecast
/// tolls are not in the heuristic, so under a slow forecast the best route is slow to prove.
pub(super) const INFLATION_DIVISOR: u64 = 4;

/// Length. What a tick in the sector of most demand adds to a route, for breaking ties only.
pub(super) const HEAVIEST_DEMAND: f64 = 1.0 / 16.0;

// The forecast.

/// Chance. A closed cell is a wall for as long as it is this likely to be closed still.
/// A mere price could have flights wait at its edge for ever, always about to cross.
pub(super) const LIKELY: f64 = 0.9;

/// Chance. A closed cell is a wall for good if the end of the forecast is this sure of it.
pub(super) const CERTAIN: f64 = 0.999;

/// The share of its cell's chance that a later wait is priced by. A flight that is
/// only holding can step aside from a storm at no cost.
pub(super) const WAIT_SHARE: f64 = 0.25;

/// Cells. Enough to know the mean chance of closure to within a few per cent.
pub(super) const SAMPLE_SIZE: usize = 1024;

/// Steps of the forecast after which all cells count alike, so that a search can head straight for its goal.
pub(super) const STEPS_HEEDED: usize = 12;

/// Ticks. Changes further ahead are not waited for, since a booking holds a cell for each of its ticks.
pub(super) const TICKS_HEEDED: u32 = 2_000;

/// The share of a cell's own chance that is kept with each further step. The flight will
/// replan before it gets there, so distant weather is less of a threat than it looks.
/// The rest is made up with the mean chance, not with zero, or waiting would always seem to pay.
pub(super) const TRUST_PER_STEP: f64 = 0.95;

/// Cost. Keeps sums of tolls far from saturating, so that a dear route is still a route.
pub(super) const DEAREST_TOLL: Cost = Cost::from_ticks(1_000_000);
