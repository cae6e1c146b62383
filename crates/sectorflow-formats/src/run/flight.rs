use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Cell, is_default, try_map};

/// How far a flight had got when the run ended. It displays as it is written in JSON.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// Still on the ground.
    Waiting,
    /// In the air.
    Airborne,
    /// At its destination.
    Arrived,
    /// No route joins its origin to its destination.
    Unreachable,
    /// Withdrawn from a live run.
    Cancelled,
    /// Landed at an alternate.
    Diverted,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

/// The delay of an arrived flight and where it came from, in ticks.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Delay {
    /// The sum of the other three.
    pub total: f64,
    /// Ticks between departure and take-off.
    pub ground_wait: u32,
    /// Ticks spent holding in the air.
    pub air_wait: u32,
    /// The rest of the delay in the air.
    pub detour: f64,
}

impl Delay {
    /// A delay made of these parts.
    pub fn new(ground_wait: u32, air_wait: u32, detour: f64) -> Self {
        let total = f64::from(ground_wait) + f64::from(air_wait) + detour;
        Self {
            total,
            ground_wait,
            air_wait,
            detour,
        }
    }
}

/// What one flight asked for, and what it flew.
///
/// `C` is how a cell is named. In a run it is always [`Cell`]; a file has other names for nodes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Flight<C = Cell> {
    /// Its name, unique in the run.
    pub id: String,
    /// The cell it takes off into.
    pub origin: C,
    /// The cell where it arrives.
    pub destination: C,
    /// The code of the airport it leaves, if it came from a schedule.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub origin_airport: Option<String>,
    /// The code of the airport it is bound for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub destination_airport: Option<String>,
    /// The first tick at which it may take off.
    pub departure: u32,
    /// The most time it may spend and be on time.
    pub deadline: Option<f64>,
    /// Its speed in length per tick, if the run is timed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub speed: Option<f64>,
    /// Its cruising level, if the run has a [`Profile`](super::Profile).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cruise: Option<f64>,
    /// The time that it can spend aloft beyond its least, if that is limited.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_air_delay: Option<f64>,
    /// The least time through the empty airspace; `None` if there is no route.
    pub least: Option<f64>,
    /// The deadline less the least time.
    pub slack: Option<f64>,
    /// Its rank at the start; 1 is the highest.
    pub priority: u32,
    /// How far it got.
    pub status: Status,
    /// Why it did not arrive.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// The alternate where it landed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub diverted_to: Option<C>,
    /// The code of that alternate, if it is an airport of a schedule.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub diverted_airport: Option<String>,
    /// Each change of the cell that it was bound for, with its tick, in order.
    #[serde(default = "Vec::new", skip_serializing_if = "Vec::is_empty")]
    pub goals: Vec<(u32, C)>,
    /// Whether its time aloft passed its least plus `max_air_delay`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub overrun: bool,
    /// Whether it arrived within its deadline.
    pub on_time: bool,
    /// Its delay, if it arrived.
    pub delay: Option<Delay>,
    /// How often its route was changed after take-off.
    pub reroutes: u32,
    /// The tick at which it took off.
    pub takeoff: Option<u32>,
    /// Its cell at each tick from take-off.
    pub track: Vec<C>,
}

impl Flight {
    /// A flight of top priority that is waiting to leave at tick 0.
    pub fn new(id: impl Into<String>, origin: Cell, destination: Cell) -> Self {
        Self {
            id: id.into(),
            origin,
            destination,
            origin_airport: None,
            destination_airport: None,
            departure: 0,
            deadline: None,
            speed: None,
            cruise: None,
            max_air_delay: None,
            least: None,
            slack: None,
            priority: 1,
            status: Status::Waiting,
            reason: None,
            diverted_to: None,
            diverted_airport: None,
            goals: Vec::new(),
            overrun: false,
            on_time: false,
            delay: None,
            reroutes: 0,
            takeoff: None,
            track: Vec::new(),
        }
    }

    /// Its cell at a tick, if it was in the air then.
    pub fn position(&self, tick: u32) -> Option<Cell> {
        self.track
            .get(tick.checked_sub(self.takeoff?)? as usize)
            .copied()
    }

    /// The cell that it was bound for at a tick.
    pub fn goal(&self, tick: u32) -> Cell {
        let turn = self.goals.iter().rfind(|&&(since, _)| since <= tick);
        turn.map_or(self.destination, |&(_, goal)| goal)
    }

    /// The tick at which it arrived.
    pub fn arrival(&self) -> Option<u32> {
        self.landing().filter(|_| self.status == Status::Arrived)
    }

    /// The tick at which it landed, at its destination or at an alternate.
    pub fn landing(&self) -> Option<u32> {
        let hops = u32::try_from(self.track.len().checked_sub(1)?).ok()?;
        self.takeoff?
            .checked_add(hops)
            .filter(|_| matches!(self.status, Status::Arrived | Status::Diverted))
    }
}

impl<C> Flight<C> {
    pub(super) fn rename<'a, D, E>(
        &'a self,
        name: &impl Fn(&'a C) -> Result<D, E>,
    ) -> Result<Flight<D>, E> {
        Ok(Flight {
            id: self.id.clone(),
            origin: name(&self.origin)?,
            destination: name(&self.destination)?,
            origin_airport: self.origin_airport.clone(),
            destination_airport: self.destination_airport.clone(),
            departure: self.departure,
            deadline: self.deadline,
            speed: self.speed,
            cruise: self.cruise,
            max_air_delay: self.max_air_delay,
            least: self.least,
            slack: self.slack,
            priority: self.priority,
            status: self.status,
            reason: self.reason.clone(),
            diverted_to: self.diverted_to.as_ref().map(name).transpose()?,
            diverted_airport: self.diverted_airport.clone(),
            goals: try_map(&self.goals, |(tick, goal)| Ok((*tick, name(goal)?)))?,
            overrun: self.overrun,
            on_time: self.on_time,
            delay: self.delay,
            reroutes: self.reroutes,
            takeoff: self.takeoff,
            track: try_map(&self.track, name)?,
        })
    }
}
