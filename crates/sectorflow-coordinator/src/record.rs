//! All that is known of one flight.

use sectorflow_graph::{CellId, Length, Network, SectorId};
use sectorflow_spacetime::{Distances, Pace, Progress, Request, Time};

use crate::flight::Speed;
use crate::{Error, Flight, FlightId, Hindrance, MAX_TICKS, Rank, Status};

/// How fast a flight is, and how long it needs.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(into = "Option<f64>", from = "Option<f64>")
)]
pub(crate) struct Timing {
    /// `None` if it is untimed.
    pub(crate) speed: Option<f64>,
    pub(crate) pace: Pace,
    /// `None` if it has no route.
    pub(crate) least: Option<Time>,
}

impl Timing {
    /// `default` is the speed of a flight that gives none.
    pub(crate) fn new(
        flight: &Flight,
        default: Option<f64>,
        network: &Network,
        distances: &mut Distances,
    ) -> Result<Self, Error> {
        let trip = Request::new(flight.origin, flight.destination, 0);
        let mut distance = |pace| {
            let joined = network.contains(flight.origin) && network.contains(flight.destination);
            joined
                .then(|| distances.between(&trip.with_pace(pace)))
                .filter(|&distance| distance != Length::MAX)
        };
        let speed = match flight.speed {
            _ if flight.origin == flight.destination => default.map(|_| 1.0),
            Some(Speed::Length(speed)) => Some(speed),
            Some(Speed::FlyingTime(ticks)) => distance(Pace::UNTIMED)
                .map(|length| (length.to_f64() / ticks).min(1e9))
                .or(default),
            None => default,
        };
        let too_slow = || Error::FlightSetting {
            id: flight.id.clone(),
            name: "speed",
            value: speed.unwrap_or_default(),
            expected: "one at which it arrives within 1,000,000 ticks",
        };
        let pace = speed
            .map_or(Ok(Pace::UNTIMED), |speed| Pace::new(network, speed))
            .map_err(|_| too_slow())?;
        let least = distance(pace).map(|distance| pace.time(Length::ZERO, distance));
        if pace.is_timed() && least > Some(Time::from_ticks(MAX_TICKS)) {
            return Err(too_slow());
        }
        Ok(Self { speed, pace, least })
    }
}

/// Only the speed is stored. The rest is worked out again from it.
#[cfg(feature = "serde")]
impl From<Timing> for Option<f64> {
    fn from(timing: Timing) -> Self {
        timing.speed
    }
}

#[cfg(feature = "serde")]
impl From<Option<f64>> for Timing {
    fn from(speed: Option<f64>) -> Self {
        Self {
            speed,
            pace: Pace::UNTIMED,
            least: None,
        }
    }
}

/// Where a flight in the air is, and what it took to get there.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Position {
    pub(crate) cell: CellId,
    pub(crate) sector: SectorId,
    pub(crate) entered: u32,
    /// The stretched length flown.
    pub(crate) flown: Length,
    pub(crate) aloft: Time,
    /// Ticks held in the cells that it has left.
    pub(crate) held: u32,
}

impl Position {
    pub(crate) fn at_takeoff(cell: CellId, sector: SectorId, tick: u32) -> Self {
        Self {
            cell,
            sector,
            entered: tick,
            flown: Length::ZERO,
            aloft: Time::ZERO,
            held: 0,
        }
    }

    pub(crate) fn progress(self) -> Progress {
        Progress::new(self.entered, self.flown, self.sector)
    }

    /// The position at `tick`, which is the next, once the flight is in `cell`.
    /// `None` if that is no neighbour, or it cannot have got there yet.
    pub(crate) fn then(
        self,
        network: &Network,
        pace: Pace,
        tick: u32,
        cell: CellId,
        sector: impl FnOnce() -> SectorId,
    ) -> Option<Self> {
        if cell == self.cell {
            return Some(Self {
                aloft: self.aloft + Time::TICK,
                ..self
            });
        }
        let leg = network.leg(self.cell, cell)?;
        let held = (tick - self.entered).checked_sub(pace.leg_ticks(self.flown, leg))?;
        Some(Self {
            cell,
            sector: sector(),
            entered: tick,
            flown: self.flown + pace.stretch(leg),
            aloft: self.aloft
                + if pace.is_timed() {
                    Time::TICK
                } else {
                    Time::at_unit_speed(leg)
                },
            held: self.held + held,
        })
    }
}

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Record {
    pub(crate) flight: Flight,
    pub(crate) timing: Timing,
    /// The time that it may spend aloft beyond its least.
    pub(crate) allowance: Time,
    pub(crate) rank: Rank,
    pub(crate) status: Status,
    pub(crate) hindrance: Option<Hindrance>,
    /// The tick of `route[0]`.
    pub(crate) takeoff: u32,
    /// One cell a tick: `flown_ticks` of track, then what is planned.
    pub(crate) route: Vec<CellId>,
    pub(crate) flown_ticks: usize,
    /// The sector at each tick of the track; empty without a sector rule.
    pub(crate) sectors: Vec<SectorId>,
    /// Where the track ends.
    pub(crate) position: Option<Position>,
    /// Each change of goal, with its tick.
    pub(crate) goals: Vec<(u32, CellId)>,
    pub(crate) reroutes: u32,
    /// Ticks of its track in a cell that was closed then.
    pub(crate) exposure: u32,
    /// It has flown a leg that is shorter than a tick at its speed.
    pub(crate) slowed: bool,
    /// It is in the totals, and its place is free for another flight.
    pub(crate) forgotten: bool,
}

impl Record {
    pub(crate) fn new(rank: Rank, flight: Flight, timing: Timing, max_air_delay: f64) -> Self {
        Self {
            allowance: flight.allowance(max_air_delay),
            flight,
            timing,
            rank,
            status: if timing.least.is_some() {
                Status::Waiting
            } else {
                Status::Unreachable
            },
            hindrance: None,
            takeoff: 0,
            route: Vec::new(),
            flown_ticks: 0,
            sectors: Vec::new(),
            position: None,
            goals: Vec::new(),
            reroutes: 0,
            exposure: 0,
            slowed: false,
            forgotten: false,
        }
    }

    pub(crate) fn id(&self) -> FlightId {
        self.rank.flight()
    }

    pub(crate) fn track(&self) -> &[CellId] {
        &self.route[..self.flown_ticks]
    }

    pub(crate) fn planned(&self) -> &[CellId] {
        &self.route[self.flown_ticks..]
    }

    /// Where its filed route is bound.
    pub(crate) fn goal(&self) -> CellId {
        self.goals
            .last()
            .map_or(self.flight.destination, |&(_, goal)| goal)
    }

    pub(crate) fn is_unfinished(&self) -> bool {
        matches!(self.status, Status::Waiting | Status::Airborne)
    }

    /// The most time that it may spend aloft in all; [`Time::MAX`] without a limit.
    pub(crate) fn fuel(&self) -> Time {
        self.timing.least.unwrap_or_default() + self.allowance
    }

    /// What is left of that at `position`, or on the ground.
    pub(crate) fn endurance(&self, position: Option<Position>) -> Time {
        match (self.fuel(), position) {
            (Time::MAX, _) | (_, None) => self.fuel(),
            (fuel, Some(position)) => fuel.saturating_sub(position.aloft),
        }
    }

    pub(crate) fn is_overrun(&self) -> bool {
        self.position
            .is_some_and(|position| position.aloft > self.fuel())
    }
}
