//! A run as serde sees it. It differs from a [`Run`] in naming a network's nodes by their ids.

use std::borrow::Cow;
use std::convert::Infallible;
use std::fmt;

use jiff::Timestamp;
use serde::de::{self, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::cell::Written;
use super::check::each;
use super::{
    Airspace, Cell, Field, Flight, Frame, Price, Profile, Restriction, Run, RunError, Sector,
    SkippedRow, Summary,
};
use crate::error::excerpt;

/// The two long lists have types of their own, so that writing can stream them.
#[derive(Serialize, Deserialize)]
#[serde(expecting = "a run")]
pub(super) struct Document<'a, C, Flights, Weather> {
    format: u64,
    policy: Cow<'a, str>,
    priority_rule: Cow<'a, str>,
    seed: u64,
    summary: Summary,
    airspace: Airspace,
    capacity: u32,
    field: Field,
    #[serde(skip_serializing_if = "Option::is_none")]
    start: Option<Timestamp>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tick_minutes: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    profile: Option<Profile>,
    flights: Flights,
    weather: Weather,
    #[serde(default = "Vec::new")]
    sectors: Vec<Sector<C>>,
    #[serde(default = "Vec::new", skip_serializing_if = "Vec::is_empty")]
    restrictions: Vec<Restriction<C>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    prices: Vec<Price>,
    #[serde(default)]
    empty_sectors: Cow<'a, [String]>,
    #[serde(default)]
    skipped: Cow<'a, [SkippedRow]>,
}

/// A run that has been read, with its cells not yet looked up.
pub(super) type Unresolved = Document<'static, Written, Vec<Flight<Written>>, HeldFrames>;

#[derive(Serialize)]
#[serde(untagged)]
enum Name<'a> {
    Node(&'a str),
    Other(Cell),
}

/// A list that is written as its items are made.
struct Streamed<I>(I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for Streamed<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}

impl Serialize for Run {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let name = |cell| {
            self.airspace
                .node_id(cell)
                .map_or(Name::Other(cell), Name::Node)
        };
        let rename = &|&cell: &Cell| Ok::<_, Infallible>(name(cell));
        let frames = self
            .weather
            .iter()
            .map(|frame| Streamed(frame.iter().map(|(cell, share)| (name(cell), share))));
        Document {
            format: self.format(),
            policy: Cow::from(&self.policy),
            priority_rule: Cow::from(&self.priority_rule),
            seed: self.seed,
            summary: self.summary,
            airspace: self.airspace.clone(),
            capacity: self.capacity,
            field: self.field,
            start: self.start,
            tick_minutes: self.tick_minutes,
            profile: self.profile,
            flights: Streamed(
                self.flights
                    .iter()
                    .map(|flight| sure(flight.rename(rename))),
            ),
            weather: Streamed(frames),
            sectors: self
                .sectors
                .iter()
                .map(|sector| sure(sector.rename(rename)))
                .collect(),
            restrictions: self
                .restrictions
                .iter()
                .map(|cut| sure(cut.rename(rename)))
                .collect(),
            prices: self.prices.clone(),
            empty_sectors: Cow::from(&self.empty_sectors),
            skipped: Cow::from(&self.skipped),
        }
        .serialize(serializer)
    }
}

fn sure<T>(Ok(value): Result<T, Infallible>) -> T {
    value
}

impl<'de> Deserialize<'de> for Run {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Unresolved::deserialize(deserializer)?
            .resolve()
            .map_err(de::Error::custom)
    }
}

impl Unresolved {
    pub(super) fn resolve(self) -> Result<Run, RunError> {
        let cell = &|written: &Written| {
            look_up(&self.airspace, written).map_err(|found| {
                (
                    "",
                    format!("found {found:?}, expected a cell of the airspace"),
                )
            })
        };
        let mut weather = Vec::new();
        for (cells, ticks) in &self.weather.0 {
            let frame: Result<Frame, _> = cells
                .iter()
                .map(|(at, share)| Ok((cell(at)?, *share)))
                .collect();
            let frame = frame.map_err(|(_, cause)| RunError::Invalid {
                key: format!("weather[{}]", weather.len()),
                cause,
            })?;
            weather.extend(std::iter::repeat_n(frame, *ticks));
        }
        Ok(Run {
            flights: each("flights", self.flights, |flight| flight.rename(cell))?,
            sectors: each("sectors", &self.sectors, |sector| sector.rename(cell))?,
            restrictions: each("restrictions", &self.restrictions, |cut| cut.rename(cell))?,
            weather,
            policy: self.policy.into_owned(),
            priority_rule: self.priority_rule.into_owned(),
            seed: self.seed,
            summary: self.summary,
            airspace: self.airspace,
            capacity: self.capacity,
            field: self.field,
            start: self.start,
            tick_minutes: self.tick_minutes,
            profile: self.profile,
            prices: self.prices,
            empty_sectors: self.empty_sectors.into_owned(),
            skipped: self.skipped.into_owned(),
        })
    }
}

/// The cell that a name stands for, or else the name.
fn look_up(airspace: &Airspace, written: &Written) -> Result<Cell, String> {
    let Airspace::Network(waypoints) = airspace else {
        return match written {
            Written::Cell(cell) => Ok(*cell),
            Written::Text(text) => u64::from_str_radix(text, 16)
                .map(Cell::H3)
                .map_err(|_| excerpt(text)),
        };
    };
    let id = match written {
        Written::Text(text) => Cow::from(&**text),
        Written::Cell(cell @ Cell::H3(_)) => Cow::from(cell.to_string()),
        Written::Cell(cell) => return Err(cell.to_string()),
    };
    let node = waypoints.cell(&id).map_err(|_| excerpt(&id))?;
    Ok(Cell::Node(node.index() as u32))
}

/// Each frame with the number of ticks that it holds for, so that it is stored once.
pub(super) struct HeldFrames(Vec<(Vec<(Written, f64)>, usize)>);

impl<'de> Deserialize<'de> for HeldFrames {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Self(Vec::new()))
    }
}

impl<'de> Visitor<'de> for HeldFrames {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of frames, one for each tick")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> Result<Self, A::Error> {
        while let Some(frame) = items.next_element()? {
            match self.0.last_mut() {
                Some((held, ticks)) if *held == frame => *ticks += 1,
                _ => self.0.push((frame, 1)),
            }
        }
        Ok(self)
    }
}
