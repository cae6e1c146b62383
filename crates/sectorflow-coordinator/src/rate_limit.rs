use std::num::NonZeroU16;

/// A cap on take-offs or landings in any run of ticks, such as an airport's hourly rate.
///
/// Declare one with [`Coordinator::add_rate_limit`](crate::Coordinator::add_rate_limit),
/// and name it in each [`Flight`](crate::Flight) that it counts.
///
/// ```
/// use sectorflow_coordinator::{Coordinator, Flight, RateLimit};
/// use sectorflow_graph::{CellId, Grid, Network};
/// use sectorflow_weather::Steady;
///
/// let mut coordinator = Coordinator::builder(Network::new(Grid::square(3, 1).build()?)?).build()?;
/// let runway = coordinator.add_rate_limit(RateLimit::new(1, 5.try_into()?));
/// for id in ["A", "B"] {
///     coordinator.add_flight(Flight::new(id, CellId::new(0), CellId::new(2)).departure_limit(runway))?;
/// }
/// coordinator.run(&mut Steady::clear(), 100)?;
/// assert!(coordinator.flights().map(|flight| flight.takeoff()).eq([Some(0), Some(5)]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RateLimit {
    flights: u32,
    window: NonZeroU16,
}

impl RateLimit {
    /// At most `flights` in any `window` consecutive ticks.
    pub fn new(flights: u32, window: NonZeroU16) -> Self {
        Self { flights, window }
    }

    /// How many flights fit in one window.
    pub fn flights(self) -> u32 {
        self.flights
    }

    /// The window's length in ticks.
    pub fn window(self) -> u32 {
        self.window.get().into()
    }
}

/// A [`RateLimit`] that a coordinator has been given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RateLimitId(pub(crate) u32);
