use std::fmt;

use serde::{Deserialize, Serialize};

use super::Cell;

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
    /// Distance flown beyond the least.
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
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Flight {
    /// Its name, unique in the run.
    pub id: String,
    /// The cell it takes off into.
    pub origin: Cell,
    /// The cell where it arrives.
    pub destination: Cell,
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
    /// The shortest distance through the empty airspace; `None` if there is no route.
    pub least: Option<f64>,
    /// The deadline less the least distance.
    pub slack: Option<f64>,
    /// Its rank at the start; 1 is the highest.
    pub priority: u32,
    /// How far it got.
    pub status: Status,
    /// Why it did not arrive.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// Whether it arrived within its deadline.
    pub on_time: bool,
    /// Its delay, if it arrived.
    pub delay: Option<Delay>,
    /// How often its route was changed after take-off.
    pub reroutes: u32,
    /// The tick at which it took off.
    pub takeoff: Option<u32>,
    /// Its cell at each tick from take-off.
    pub track: Vec<Cell>,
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
            least: None,
            slack: None,
            priority: 1,
            status: Status::Waiting,
            reason: None,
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

    /// The tick at which it arrived.
    pub fn arrival(&self) -> Option<u32> {
        let hops = u32::try_from(self.track.len().checked_sub(1)?).ok()?;
        self.takeoff?
            .checked_add(hops)
            .filter(|_| self.status == Status::Arrived)
    }
}
