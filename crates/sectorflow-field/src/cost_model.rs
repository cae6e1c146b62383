//! The price of one leg, for a planner that looks ahead in time.

use sectorflow_graph::{CellId, Length, Network};
use sectorflow_weather::Frame;

use crate::Error;
use crate::error::check_gain;

/// What a flight pays for a leg on top of its length.
///
/// ```
/// use sectorflow_field::{CostModel, Leg};
/// use sectorflow_graph::{CellId, Length};
///
/// /// Charges for each tick in one cell.
/// struct Toll(CellId);
///
/// impl CostModel for Toll {
///     fn surcharge(&self, leg: &Leg) -> Length {
///         Length::from_hops(if leg.to() == self.0 { 5 } else { 0 })
///     }
/// }
///
/// let [from, to, goal] = [0, 1, 9].map(CellId::new);
/// assert_eq!(Toll(to).surcharge(&Leg::new(from, to, goal, 0.0)).to_f64(), 5.0);
/// ```
pub trait CostModel: Send {
    /// Takes in the latest weather known. It is called every tick, before any leg is priced.
    ///
    /// # Errors
    /// If the frame does not fit the network, or the model fails.
    fn observe(&mut self, _network: &Network, _frame: &Frame) -> Result<(), Error> {
        Ok(())
    }

    /// The cost of the leg beyond its length.
    fn surcharge(&self, leg: &Leg) -> Length;

    /// A surcharge that no leg with this chance of closure, or a greater one, is
    /// below. It lets a search rule out more; the default of zero is always right.
    fn least_surcharge(&self, _closed_chance: f64) -> Length {
        Length::ZERO
    }

    /// Whether a leg with no chance of closure is always free, so that a planner need not ask.
    fn prices_chance_only(&self) -> bool {
        false
    }

    /// Whether the model is there only to keep flights from weather, so that a
    /// planner may leave it out under a clear sky.
    fn prices_weather_only(&self) -> bool {
        false
    }
}

/// Lets a cost model be chosen at run time.
impl<M: CostModel + ?Sized> CostModel for Box<M> {
    fn observe(&mut self, network: &Network, frame: &Frame) -> Result<(), Error> {
        (**self).observe(network, frame)
    }

    #[inline]
    fn surcharge(&self, leg: &Leg) -> Length {
        (**self).surcharge(leg)
    }

    fn least_surcharge(&self, closed_chance: f64) -> Length {
        (**self).least_surcharge(closed_chance)
    }

    fn prices_chance_only(&self) -> bool {
        (**self).prices_chance_only()
    }

    fn prices_weather_only(&self) -> bool {
        (**self).prices_weather_only()
    }
}

/// One tick of a flight. A leg from a cell to itself is a take-off or a wait in the air.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Leg {
    from: CellId,
    to: CellId,
    goal: CellId,
    closed_chance: f64,
}

impl Leg {
    /// A leg of a flight to `goal`, with the chance that `to` is closed when it gets there.
    #[inline]
    pub fn new(from: CellId, to: CellId, goal: CellId, closed_chance: f64) -> Self {
        Self {
            from,
            to,
            goal,
            closed_chance,
        }
    }

    /// The cell that the leg leaves.
    #[inline]
    pub fn from(&self) -> CellId {
        self.from
    }

    /// The cell that the leg ends in.
    #[inline]
    pub fn to(&self) -> CellId {
        self.to
    }

    /// The flight's destination.
    #[inline]
    pub fn goal(&self) -> CellId {
        self.goal
    }

    /// The forecast chance that [`to`](Self::to) is closed when the flight gets there.
    #[inline]
    pub fn closed_chance(&self) -> f64 {
        self.closed_chance
    }
}

/// Charges nothing beyond the length.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Distance;

impl Distance {
    /// The model; it has no settings.
    pub fn new() -> Self {
        Self
    }
}

impl CostModel for Distance {
    #[inline]
    fn surcharge(&self, _: &Leg) -> Length {
        Length::ZERO
    }

    fn prices_chance_only(&self) -> bool {
        true
    }

    fn prices_weather_only(&self) -> bool {
        true
    }
}

/// Charges `risk` times the chance that the cell is closed when the flight gets there.
///
/// ```
/// use sectorflow_field::{CostModel, Leg, Risk};
/// use sectorflow_graph::CellId;
///
/// let [from, to, goal] = [0, 1, 9].map(CellId::new);
/// assert_eq!(Risk::new(12.0)?.surcharge(&Leg::new(from, to, goal, 0.25)).to_f64(), 3.0);
/// assert!(Risk::new(f64::NAN).is_err());
/// # Ok::<(), sectorflow_field::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Risk {
    risk: f64,
}

impl Risk {
    /// The model in which one tick in a closed cell is as bad as flying `risk` further.
    ///
    /// # Errors
    /// [`Error::Parameter`] unless `risk` is from 0 to 10⁶.
    pub fn new(risk: f64) -> Result<Self, Error> {
        check_gain("risk", risk).map(|risk| Self { risk })
    }

    /// The charge for a cell that is sure to be closed.
    pub fn risk(self) -> f64 {
        self.risk
    }
}

impl Default for Risk {
    fn default() -> Self {
        Self { risk: 17.0 }
    }
}

impl CostModel for Risk {
    #[inline]
    fn surcharge(&self, leg: &Leg) -> Length {
        self.least_surcharge(leg.closed_chance)
    }

    #[inline]
    fn least_surcharge(&self, closed_chance: f64) -> Length {
        Length::saturating_from_f64(self.risk * closed_chance.clamp(0.0, 1.0))
    }

    fn prices_chance_only(&self) -> bool {
        true
    }

    fn prices_weather_only(&self) -> bool {
        true
    }
}
