use sectorflow_graph::CellId;

use crate::RateLimitId;

/// A request to fly from one cell to another. It is checked when it is added to a coordinator.
///
/// ```
/// use sectorflow_coordinator::{Coordinator, Flight};
/// use sectorflow_graph::{Grid, Network};
///
/// let grid = Grid::square(9, 1).build()?;
/// let flight = Flight::new("AB12", grid.cell([0, 0])?, grid.cell([8, 0])?).departing(3);
/// let mut coordinator = Coordinator::builder(Network::new(grid)?).build()?;
///
/// assert!(coordinator.add_flight(flight.clone().deadline(f64::NAN)).is_err());
/// let id = coordinator.add_flight(flight.deadline(10.0))?;
/// assert_eq!(coordinator.flight(id)?.slack(), Some(2.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Flight {
    pub(crate) id: String,
    pub(crate) origin: CellId,
    pub(crate) destination: CellId,
    pub(crate) departure: u32,
    /// The deadline is `factor` × the least distance + `extra`.
    pub(crate) factor: f64,
    pub(crate) extra: f64,
    pub(crate) departure_limit: Option<RateLimitId>,
    pub(crate) arrival_limit: Option<RateLimitId>,
}

impl Flight {
    /// A flight that may leave at tick 0 and has no deadline.
    pub fn new(id: impl Into<String>, origin: CellId, destination: CellId) -> Self {
        Self {
            id: id.into(),
            origin,
            destination,
            departure: 0,
            factor: 0.0,
            extra: f64::INFINITY,
            departure_limit: None,
            arrival_limit: None,
        }
    }

    /// Sets the first tick at which the flight may take off.
    pub fn departing(self, departure: u32) -> Self {
        Self { departure, ..self }
    }

    /// Sets the most time the flight may spend and be on time: distance flown,
    /// plus 1 for each tick waited after its departure tick.
    pub fn deadline(self, deadline: f64) -> Self {
        self.deadline_from_least(0.0, deadline)
    }

    /// Sets the deadline to `factor` times the flight's least distance, plus `extra`.
    pub fn deadline_from_least(self, factor: f64, extra: f64) -> Self {
        Self {
            factor,
            extra,
            ..self
        }
    }

    /// Counts the take-off against a rate limit.
    pub fn departure_limit(self, limit: RateLimitId) -> Self {
        Self {
            departure_limit: Some(limit),
            ..self
        }
    }

    /// Counts the landing against a rate limit.
    pub fn arrival_limit(self, limit: RateLimitId) -> Self {
        Self {
            arrival_limit: Some(limit),
            ..self
        }
    }

    /// The caller's name for the flight.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// The cell that the flight takes off into.
    pub fn origin(&self) -> CellId {
        self.origin
    }

    /// The cell where it arrives.
    pub fn destination(&self) -> CellId {
        self.destination
    }

    /// The first tick at which it may take off.
    pub fn departure(&self) -> u32 {
        self.departure
    }

    /// The rate limits that count its take-off and its landing.
    pub fn rate_limits(&self) -> (Option<RateLimitId>, Option<RateLimitId>) {
        (self.departure_limit, self.arrival_limit)
    }
}
