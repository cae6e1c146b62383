use sectorflow_graph::{Network, Sectors};
use sectorflow_spacetime::ReservationTable;

use crate::{Error, Price, Situation};

/// The settings of a way to route flights.
///
/// ```
/// use sectorflow_coordinator::{Coordinator, Dispatcher, Error, Flight, Policy, Situation};
/// use sectorflow_graph::{CellId, Grid, Network, Sectors};
/// use sectorflow_weather::Frame;
///
/// /// Lets flights leave on even ticks only.
/// struct EvenTicks;
///
/// impl Policy for EvenTicks {
///     fn name(&self) -> &str {
///         "even"
///     }
///     fn start(self: Box<Self>, _: &Network, _: &Sectors) -> Result<Box<dyn Dispatcher>, Error> {
///         Ok(self)
///     }
/// }
///
/// impl Dispatcher for EvenTicks {
///     fn plan(&mut self, now: &mut Situation<'_>) -> Result<(), Error> {
///         for &flight in now.due() {
///             let route = now.least_route(flight)?;
///             now.file_route(flight, now.tick().next_multiple_of(2), &route)?;
///         }
///         Ok(())
///     }
/// }
///
/// let network = Network::new(Grid::square(3, 1).build()?)?;
/// let mut coordinator = Coordinator::builder(network).policy(EvenTicks).build()?;
/// let id = coordinator.add_flight(Flight::new("A", CellId::new(0), CellId::new(2)).departing(1))?;
/// while !coordinator.is_finished() {
///     coordinator.step(Frame::clear())?;
/// }
/// assert_eq!(coordinator.flight(id)?.takeoff(), Some(2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Policy: Send {
    /// The name that results carry.
    fn name(&self) -> &str;

    /// Checks the settings and sets up for one run.
    ///
    /// # Errors
    /// If a setting is out of range or does not fit the network.
    fn start(
        self: Box<Self>,
        network: &Network,
        sectors: &Sectors,
    ) -> Result<Box<dyn Dispatcher>, Error>;
}

/// Lets a policy be chosen at run time.
impl Policy for Box<dyn Policy> {
    fn name(&self) -> &str {
        (**self).name()
    }

    fn start(
        self: Box<Self>,
        network: &Network,
        sectors: &Sectors,
    ) -> Result<Box<dyn Dispatcher>, Error> {
        (*self).start(network, sectors)
    }
}

/// A [`Policy`] at work in one run. That trait has an example of both.
pub trait Dispatcher: Send {
    /// Files routes. It is called once a tick, before the flights move, and
    /// they follow the route last filed.
    ///
    /// # Errors
    /// Any error ends the step and reaches its caller.
    fn plan(&mut self, now: &mut Situation<'_>) -> Result<(), Error>;

    /// What it has booked, if it books. It lets the coordinator say why a flight is delayed.
    fn reservations(&self) -> Option<&ReservationTable> {
        None
    }

    /// Where it has found capacity to be worth the most, the dearest first. The default is nowhere.
    fn prices(&self) -> Vec<Price> {
        Vec::new()
    }

    /// What it remembers, for a [snapshot](crate::Coordinator::save). The default is nothing.
    #[cfg(feature = "serde")]
    fn save(&self) -> Option<String> {
        None
    }

    /// Takes in what was saved, before it has planned, and returns whether it did. If not, as by
    /// default, its first plan hears of every unfinished flight as [added](Situation::added)
    /// and [amended](Situation::amended).
    ///
    /// # Errors
    /// Any error ends the restoring and reaches its caller.
    #[cfg(feature = "serde")]
    fn restore(&mut self, _saved: &str, _now: &Situation<'_>) -> Result<bool, Error> {
        Ok(false)
    }
}
