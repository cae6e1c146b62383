//! Who goes first: Equations 7 and 8 of the paper, and other rules.

use std::fmt;
use std::str::FromStr;

use crate::{Error, FlightId, FlightState};

/// Ranks flights.
///
/// ```
/// use sectorflow_coordinator::{Coordinator, Flight, FlightState, PriorityRule};
/// use sectorflow_graph::{CellId, Grid, Network};
///
/// struct LongestFirst;
///
/// impl PriorityRule for LongestFirst {
///     fn name(&self) -> &str {
///         "longest"
///     }
///     fn key(&self, flight: FlightState<'_>, _delay: f64) -> f64 {
///         -flight.least().unwrap_or(0.0)
///     }
/// }
///
/// let network = Network::new(Grid::square(9, 1).build()?)?;
/// let mut coordinator = Coordinator::builder(network).priority(LongestFirst).build()?;
/// coordinator.add_flight(Flight::new("short", CellId::new(0), CellId::new(2)))?;
/// let long = coordinator.add_flight(Flight::new("long", CellId::new(0), CellId::new(8)))?;
/// assert_eq!(coordinator.flight(long)?.priority(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait PriorityRule: Send + Sync {
    /// The name that results carry.
    fn name(&self) -> &str;

    /// The flight's place in the queue: a lower key ranks higher, ties go to the
    /// flight added first, and NaN ranks last.
    ///
    /// `delay` is what the flight has lost, or stands to lose by its booking. It
    /// is always 0 unless the rule [`is_dynamic`](Self::is_dynamic).
    fn key(&self, flight: FlightState<'_>, delay: f64) -> f64;

    /// Whether keys are asked for again during a run. If not, each flight keeps its first.
    fn is_dynamic(&self) -> bool {
        false
    }
}

/// The built-in priority rules.
///
/// ```
/// use sectorflow_coordinator::Priority;
///
/// assert_eq!("dynamic".parse::<Priority>()?, Priority::Dynamic);
/// assert_eq!(Priority::default().to_string(), "slack");
/// assert!("loudest".parse::<Priority>().is_err());
/// # Ok::<(), sectorflow_coordinator::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
pub enum Priority {
    /// Least slack first, as in the paper. Flights with no deadline come last.
    #[default]
    Slack,
    /// Least slack first, with delay counted against the slack as it builds up.
    Dynamic,
    /// Earliest departure first.
    Departure,
    /// In the order of adding.
    Order,
}

impl Priority {
    /// Every built-in rule.
    pub const ALL: &'static [Self] = &[Self::Slack, Self::Dynamic, Self::Departure, Self::Order];
}

impl PriorityRule for Priority {
    fn name(&self) -> &str {
        match self {
            Self::Slack => "slack",
            Self::Dynamic => "dynamic",
            Self::Departure => "departure",
            Self::Order => "order",
        }
    }

    fn key(&self, flight: FlightState<'_>, delay: f64) -> f64 {
        // Finite, so that flights with no deadline still move up among themselves as they wait.
        const NO_DEADLINE: f64 = 1e13;
        match self {
            // Rounded, so that 6.64 − 3 and 7.64 − 4 tie as they do on paper.
            Self::Slack | Self::Dynamic => flight.slack().map_or(NO_DEADLINE - delay, |slack| {
                ((slack.min(NO_DEADLINE / 2.0) - delay) * 1e9).round() / 1e9
            }),
            Self::Departure => flight.flight().departure().into(),
            Self::Order => 0.0,
        }
    }

    fn is_dynamic(&self) -> bool {
        *self == Self::Dynamic
    }
}

impl fmt::Display for Priority {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Priority {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found = Self::ALL.iter().find(|rule| rule.name() == name);
        found.copied().ok_or_else(|| Error::UnknownPriority {
            name: name.to_owned(),
        })
    }
}

/// A flight's place in the queue. The lesser rank goes first, and no two flights have the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Rank {
    /// The key's bits, arranged to sort as the key does.
    key: i64,
    /// How many flights were added before it. Ids do not tell that once they are reused.
    serial: u64,
    flight: FlightId,
}

impl Rank {
    pub(crate) fn new(serial: u64, flight: FlightId) -> Self {
        Self {
            key: 0,
            serial,
            flight,
        }
    }

    /// The same flight by another key.
    pub(crate) fn with_key(self, key: f64) -> Self {
        let magnitude = key.abs().to_bits() as i64;
        Self {
            key: if key < 0.0 { -magnitude } else { magnitude },
            ..self
        }
    }

    /// The flight that has this rank.
    pub fn flight(self) -> FlightId {
        self.flight
    }
}
