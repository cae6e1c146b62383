use sectorflow_graph::CellId;
use sectorflow_spacetime::Time;

use crate::error::{MAX_AIR_DELAY, Range, SPEED};
use crate::{Error, RateLimitId};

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
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(
        into = "crate::serialization::FlightParts",
        from = "crate::serialization::FlightParts"
    )
)]
pub struct Flight {
    pub(crate) id: String,
    pub(crate) origin: CellId,
    pub(crate) destination: CellId,
    pub(crate) departure: u32,
    /// The deadline is `factor` × the least time + `extra`.
    pub(crate) factor: f64,
    pub(crate) extra: f64,
    pub(crate) departure_limit: Option<RateLimitId>,
    pub(crate) arrival_limit: Option<RateLimitId>,
    pub(crate) speed: Option<Speed>,
    pub(crate) cruise: Option<f64>,
    pub(crate) max_air_delay: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
pub(crate) enum Speed {
    /// Length per tick.
    Length(f64),
    /// The ticks that the shortest route takes.
    FlyingTime(f64),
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
            speed: None,
            cruise: None,
            max_air_delay: None,
        }
    }

    /// Sets its destination, for [amending](crate::Coordinator::amend_flight) it.
    pub fn bound_for(self, destination: CellId) -> Self {
        Self {
            destination,
            ..self
        }
    }

    /// Sets the first tick at which the flight may take off.
    pub fn departing(self, departure: u32) -> Self {
        Self { departure, ..self }
    }

    /// Sets the most time the flight may spend and be on time: distance flown,
    /// plus 1 for each tick waited after its departure tick. In a timed run it is the ticks from
    /// its departure to its arrival.
    pub fn deadline(self, deadline: f64) -> Self {
        self.deadline_from_least(0.0, deadline)
    }

    /// Sets the deadline to `factor` times the flight's least time, plus `extra`.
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

    /// Sets its speed, in length per tick, from 10⁻⁶ to 10⁹. That makes the run
    /// [timed](crate::CoordinatorBuilder::speed).
    pub fn speed(self, speed: f64) -> Self {
        Self {
            speed: Some(Speed::Length(speed)),
            ..self
        }
    }

    /// Sets its [`speed`](Self::speed) so that its shortest route takes this many ticks.
    pub fn flying_time(self, ticks: f64) -> Self {
        Self {
            speed: Some(Speed::FlyingTime(ticks)),
            ..self
        }
    }

    /// Sets its cruising level, in place of that of the [`Profile`](crate::Profile).
    pub fn cruise(self, level: f64) -> Self {
        Self {
            cruise: Some(level),
            ..self
        }
    }

    /// Sets the time that it can spend aloft beyond its least, in place of
    /// [the run's](crate::CoordinatorBuilder::max_air_delay).
    pub fn max_air_delay(self, time: f64) -> Self {
        Self {
            max_air_delay: Some(time),
            ..self
        }
    }

    /// The time that it may spend aloft beyond its least, if the run's limit is `default`.
    pub(crate) fn allowance(&self, default: f64) -> Time {
        Time::from_f64(self.max_air_delay.unwrap_or(default))
    }

    /// Checks the numbers that need no airspace.
    pub(crate) fn check(&self) -> Result<(), Error> {
        let id = || self.id.clone();
        if let Some(deadline) = [self.factor, self.extra]
            .into_iter()
            .find(|x| x.is_nan() || *x < 0.0)
        {
            return Err(Error::Deadline { id: id(), deadline });
        }
        let shortest = if self.origin == self.destination {
            0.0
        } else {
            f64::MIN_POSITIVE
        };
        let speed = self.speed.map(|speed| match speed {
            Speed::Length(speed) => (SPEED, speed),
            Speed::FlyingTime(ticks) => (
                Range::new("flying time", shortest, f64::MAX, "a number above 0"),
                ticks,
            ),
        });
        let cruise = self.cruise.map(|level| {
            (
                Range::new("cruise", 0.0, f64::MAX, "a number of 0 or more"),
                level,
            )
        });
        let fuel = self.max_air_delay.map(|time| (MAX_AIR_DELAY, time));
        let mut settings = [speed, cruise, fuel].into_iter().flatten();
        settings.try_for_each(|(range, value)| range.check_for(&self.id, value))
    }

    /// Whether it was given a speed or a flying time.
    pub fn has_speed(&self) -> bool {
        self.speed.is_some()
    }

    /// Its own cruising level, if it was given one.
    pub fn cruise_level(&self) -> Option<f64> {
        self.cruise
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
