use std::fmt;

use sectorflow_graph::{CellId, SectorId};
use sectorflow_spacetime::Time;

use crate::fleet::Fleet;
use crate::record::Record;
use crate::{Flight, FlightId};

/// How far a flight has got.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
pub enum Status {
    /// Still on the ground.
    Waiting,
    /// In the air.
    Airborne,
    /// At its destination, and gone.
    Arrived,
    /// No route joins its origin to its destination, in any weather.
    Unreachable,
    /// Withdrawn by the caller.
    Cancelled,
    /// At an alternate, and gone.
    Diverted,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Waiting => "waiting",
            Self::Airborne => "airborne",
            Self::Arrived => "arrived",
            Self::Unreachable => "unreachable",
            Self::Diverted => "diverted",
            Self::Cancelled => "cancelled",
        })
    }
}

/// Why a flight has not arrived. It displays as a short phrase.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
pub enum Hindrance {
    /// The airspace has no route for it.
    NoRoute,
    /// Weather has closed its origin, or left that sector no capacity.
    OriginClosed,
    /// Weather has closed its destination, or left that sector no capacity.
    DestinationClosed,
    /// Weather blocks every route that the policy would fly.
    RouteClosed,
    /// A sector or a rate limit that it needs admits no flight at all.
    NoCapacity,
    /// Nothing bars its way, but the run has not gone on long enough.
    OutOfTime,
    /// The caller withdrew it.
    Cancelled,
    /// Restrictions block every route that the policy would fly.
    Restricted,
    /// Every open route outlasts its fuel.
    Fuel,
    /// It has landed at an alternate.
    Diverted,
}

impl fmt::Display for Hindrance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::NoRoute => "no route exists",
            Self::OriginClosed => "weather closes its origin",
            Self::DestinationClosed => "weather closes its destination",
            Self::RouteClosed => "weather blocks its route",
            Self::NoCapacity => "a sector or airport on its route has no capacity",
            Self::Restricted => "a restriction blocks its route",
            Self::Fuel => "every open route outlasts its fuel",
            Self::Diverted => "diverted",
            Self::OutOfTime => "the run ended first",
            Self::Cancelled => "cancelled",
        })
    }
}

/// Where the delay of an arrived flight came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Delay {
    ground_wait: u32,
    air_wait: u32,
    detour: Time,
}

impl Delay {
    /// Ticks between departure and take-off.
    pub fn ground_wait(self) -> u32 {
        self.ground_wait
    }

    /// Ticks spent holding in the air.
    pub fn air_wait(self) -> u32 {
        self.air_wait
    }

    /// Distance flown beyond the least. In a timed run, the ticks that it took.
    pub fn detour(self) -> f64 {
        self.detour.to_f64()
    }

    /// The sum of the three: time spent, less the least.
    pub fn total(self) -> f64 {
        f64::from(self.ground_wait) + f64::from(self.air_wait) + self.detour()
    }
}

/// A view of one flight's progress.
///
/// ```
/// use sectorflow_coordinator::{Coordinator, Flight};
/// use sectorflow_graph::{CellId, Grid, Network};
/// use sectorflow_weather::Steady;
///
/// let cells = [0, 1, 2, 3].map(CellId::new);
/// let mut coordinator = Coordinator::builder(Network::new(Grid::square(4, 1).build()?)?).build()?;
/// let id = coordinator.add_flight(Flight::new("AB12", cells[0], cells[3]).deadline(5.0))?;
/// coordinator.run(&mut Steady::clear(), 2)?;
///
/// let flight = coordinator.flight(id)?;
/// assert_eq!(flight.status().to_string(), "airborne");
/// assert_eq!((flight.track(), flight.planned_route()), cells.split_at(2));
/// assert_eq!((flight.slack(), flight.delay()), (Some(2.0), None));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy)]
pub struct FlightState<'a> {
    pub(crate) fleet: &'a Fleet,
    pub(crate) record: &'a Record,
}

impl<'a> FlightState<'a> {
    /// The coordinator's number for the flight.
    pub fn id(self) -> FlightId {
        self.record.id()
    }

    /// What was asked for.
    pub fn flight(self) -> &'a Flight {
        &self.record.flight
    }

    /// How far it has got.
    pub fn status(self) -> Status {
        self.record.status
    }

    /// The shortest distance through the empty airspace, or in a timed run the quickest time,
    /// rounded up; `None` if there is no route.
    pub fn least(self) -> Option<f64> {
        self.record.timing.least.map(Time::to_f64)
    }

    /// Its speed in length per tick, in a timed run. With both ends in one cell it is 1.
    pub fn speed(self) -> Option<f64> {
        self.record.timing.speed
    }

    /// The time that it can spend aloft beyond its least; `None` without a limit.
    pub fn max_air_delay(self) -> Option<f64> {
        Some(self.record.allowance.to_f64()).filter(|time| time.is_finite())
    }

    /// The most time it may spend and be on time; `None` if it has no deadline.
    pub fn deadline(self) -> Option<f64> {
        let Flight { factor, extra, .. } = self.record.flight;
        let scaled = if factor == 0.0 {
            0.0
        } else {
            factor * self.least()?
        };
        Some(scaled + extra).filter(|deadline| deadline.is_finite())
    }

    /// The deadline less the least (Equation 7); `None` without either.
    pub fn slack(self) -> Option<f64> {
        Some(self.deadline()? - self.least()?)
    }

    /// Its place among all flights before any delay; 1 is the highest.
    pub fn priority(self) -> u32 {
        self.fleet.priority(self.id())
    }

    /// The tick at which it took off, once it has.
    pub fn takeoff(self) -> Option<u32> {
        (self.record.flown_ticks > 0).then_some(self.record.takeoff)
    }

    /// Its cell at the last tick played, while it is airborne.
    pub fn position(self) -> Option<CellId> {
        self.track()
            .last()
            .copied()
            .filter(|_| self.status() == Status::Airborne)
    }

    /// Its cell at each tick from take-off.
    pub fn track(self) -> &'a [CellId] {
        self.record.track()
    }

    /// The sector that it counted in at each tick from take-off.
    pub fn sectors(self) -> impl ExactSizeIterator<Item = SectorId> + Clone + use<'a> {
        let ticks = self.track().iter().enumerate();
        ticks.map(move |(tick, &cell)| {
            self.record
                .sectors
                .get(tick)
                .copied()
                .unwrap_or_else(|| self.fleet.sectors.of(cell))
        })
    }

    /// Each tick at which it turned toward an alternate or back to its destination, with that cell.
    pub fn goals(self) -> &'a [(u32, CellId)] {
        &self.record.goals
    }

    /// The alternate where it landed, if it did.
    pub fn diverted_to(self) -> Option<CellId> {
        (self.status() == Status::Diverted).then(|| self.record.goal())
    }

    /// Whether its time aloft has passed its least plus its [limit](Self::max_air_delay).
    pub fn is_overrun(self) -> bool {
        self.record.is_overrun()
    }

    /// The tick at which its filed route takes off, while it is waiting and has one.
    pub fn planned_takeoff(self) -> Option<u32> {
        (self.status() == Status::Waiting && !self.record.route.is_empty())
            .then_some(self.record.takeoff)
    }

    /// Its planned cell at each tick to come: from the next tick if it is
    /// airborne, else from [`planned_takeoff`](Self::planned_takeoff).
    pub fn planned_route(self) -> &'a [CellId] {
        self.record.planned()
    }

    /// How often the cells ahead of it were changed after take-off.
    pub fn reroutes(self) -> u32 {
        self.record.reroutes
    }

    /// Its delay, once it has arrived.
    pub fn delay(self) -> Option<Delay> {
        let record = self.record;
        let least = record
            .timing
            .least
            .filter(|_| record.status == Status::Arrived)?;
        let position = record.position?;
        Some(Delay {
            ground_wait: record.takeoff.saturating_sub(record.flight.departure),
            air_wait: position.held,
            detour: position
                .aloft
                .saturating_sub(least + Time::from_ticks(position.held)),
        })
    }

    /// Whether it has arrived, and spent no more than its deadline.
    pub fn is_on_time(self) -> bool {
        self.delay().is_some_and(|delay| {
            self.slack()
                .is_none_or(|slack| delay.total() <= slack + 1e-9)
        })
    }

    /// Why it has not arrived; `None` once it has.
    pub fn hindrance(self) -> Option<Hindrance> {
        match self.status() {
            Status::Arrived => None,
            Status::Unreachable => Some(Hindrance::NoRoute),
            Status::Cancelled => Some(Hindrance::Cancelled),
            Status::Diverted => Some(Hindrance::Diverted),
            Status::Waiting | Status::Airborne => {
                self.record.hindrance.or(Some(Hindrance::OutOfTime))
            }
        }
    }
}

impl fmt::Debug for FlightState<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.record.fmt(f)
    }
}
