use std::ops::Range;

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Deserializer, Serialize};

use super::{Airspace, Flight, Frame, Restriction, Sector, Status, is_default};

/// Everything that happened in one run.
///
/// ```
/// use sectorflow_formats::Text;
/// use sectorflow_formats::run::{Airspace, Cell, Flight, Frame, Run, Status};
/// use sectorflow_graph::Grid;
///
/// let (west, east) = (Cell::Grid([0, 0]), Cell::Grid([1, 0]));
/// let mut flight = Flight::new("AB12", west, east);
/// flight.status = Status::Arrived;
/// flight.takeoff = Some(0);
/// flight.track = vec![west, east];
///
/// let mut run = Run::new("direct", "order", Airspace::Grid(Grid::square(2, 1).build()?));
/// run.flights.push(flight);
/// assert!(run.check().is_err(), "the track outlasts the weather");
/// run.weather = vec![Frame::default(); 2];
///
/// let mut json = Vec::new();
/// run.write(&mut json)?;
/// assert_eq!(Run::parse(&Text::decode(json)?)?, run);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Run {
    /// The name of the policy.
    pub policy: String,
    /// The name of the priority rule.
    pub priority_rule: String,
    /// The seed that the weather was drawn from.
    pub seed: u64,
    /// The totals.
    pub summary: Summary,
    /// The cells.
    pub airspace: Airspace,
    /// The capacity of each cell that is in no named sector.
    pub capacity: u32,
    /// The settings of the potential field.
    pub field: Field,
    /// The time of tick 0.
    pub start: Option<Timestamp>,
    /// How long a tick lasts.
    pub tick_minutes: Option<f64>,
    /// How flights climb and descend. Without one, every flight is at level 0.
    pub profile: Option<Profile>,
    /// The flights, in input order.
    pub flights: Vec<Flight>,
    /// One frame for each tick from 0 to the last.
    pub weather: Vec<Frame>,
    /// The named sectors.
    pub sectors: Vec<Sector>,
    /// The restrictions.
    pub restrictions: Vec<Restriction>,
    /// Where capacity was worth the most, the dearest first.
    pub prices: Vec<Price>,
    /// The names of the sectors that got no cell.
    pub empty_sectors: Vec<String>,
    /// The schedule rows that were left out.
    pub skipped: Vec<SkippedRow>,
}

impl Run {
    /// The version of the JSON form of a run that has no network, volumes or diversion.
    pub const FORMAT: u64 = 1;

    /// The version of the JSON form of any other run, and the newest that this crate reads.
    pub const NEWEST_FORMAT: u64 = 2;

    /// A run with no flights and no ticks, a capacity of 1 and the paper's field.
    pub fn new(
        policy: impl Into<String>,
        priority_rule: impl Into<String>,
        airspace: Airspace,
    ) -> Self {
        Self {
            policy: policy.into(),
            priority_rule: priority_rule.into(),
            seed: 0,
            summary: Summary::default(),
            airspace,
            capacity: 1,
            field: Field::new(1.0, 10.0, 1.0, 3.0),
            start: None,
            tick_minutes: None,
            profile: None,
            flights: Vec::new(),
            weather: Vec::new(),
            sectors: Vec::new(),
            restrictions: Vec::new(),
            prices: Vec::new(),
            empty_sectors: Vec::new(),
            skipped: Vec::new(),
        }
    }

    /// The version that it is written in: the oldest whose readers do not misread it.
    pub fn format(&self) -> u64 {
        let turned_away =
            |flight: &Flight| flight.status == Status::Diverted || !flight.goals.is_empty();
        if matches!(self.airspace, Airspace::Network(_))
            || self.sectors.iter().any(|sector| !sector.volumes.is_empty())
            || self.flights.iter().any(turned_away)
        {
            Self::NEWEST_FORMAT
        } else {
            Self::FORMAT
        }
    }

    /// The last tick that was played, or 0 if none was.
    pub fn last_tick(&self) -> u32 {
        u32::try_from(self.weather.len().saturating_sub(1)).unwrap_or(u32::MAX)
    }

    /// The time of a tick or a fraction of one, to the second, if the run has a clock and the calendar reaches it.
    pub fn time(&self, tick: impl Into<f64>) -> Option<Timestamp> {
        let seconds = (tick.into() * self.tick_minutes? * 60.0).round();
        self.start?
            .checked_add(SignedDuration::try_from_secs_f64(seconds).ok()?)
            .ok()
    }
}

/// The totals of a run. Delays are over the flights that arrived.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Summary {
    /// How many flights there were.
    pub flights: usize,
    /// How many arrived.
    pub arrived: usize,
    /// How many arrived within their deadline, or had none.
    pub on_time: usize,
    /// The mean delay.
    pub mean_delay: f64,
    /// The least delay that 95% of the flights kept within.
    pub p95_delay: f64,
    /// The greatest delay.
    pub worst_delay: f64,
    /// The most flights in any sector at any tick.
    pub peak_occupancy: u32,
    /// The sum, over sectors and ticks, of the flights above nominal capacity.
    pub overloads: u64,
    /// The flight-ticks spent in a closed cell.
    pub exposure: u64,
    /// How many flights landed at an alternate.
    #[serde(default)]
    pub diverted: usize,
    /// How many were aloft for longer than their fuel allows.
    #[serde(default)]
    pub overruns: usize,
    /// How many were slowed because a leg takes at least one tick.
    #[serde(default, skip_serializing_if = "is_default")]
    pub slowed: usize,
    /// The longest tick that would slow none of them, as a share of this run's tick.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unslowed_tick: Option<f64>,
    /// A total delay that no plan can beat, if one was asked for. It is `Some(None)` if it
    /// is proved that no plan lands every flight that has a route.
    #[serde(
        default,
        deserialize_with = "present",
        skip_serializing_if = "Option::is_none"
    )]
    pub lower_bound: Option<Option<f64>>,
    /// The share of the total delay that lies above `lower_bound`, if the bound holds for this plan.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gap: Option<f64>,
}

/// Tells a null from a key that is absent.
fn present<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Option<f64>>, D::Error> {
    Option::deserialize(deserializer).map(Some)
}

/// What room in a sector is worth over a period.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Price {
    /// The name of the sector, or of the cell that is a sector of its own.
    pub sector: String,
    /// The first tick.
    pub from: u32,
    /// The tick after the last.
    pub until: u32,
    /// An estimate of the delay that room for one more flight would save.
    pub saving: f64,
}

impl Price {
    /// The price of a sector over these ticks.
    pub fn new(sector: impl Into<String>, period: Range<u32>, saving: f64) -> Self {
        Self {
            sector: sector.into(),
            from: period.start,
            until: period.end,
            saving,
        }
    }
}

/// How flights climb and descend, in flight levels for each kilometre.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Profile {
    /// The gradient after take-off.
    pub climb: f64,
    /// The gradient before landing.
    pub descent: f64,
}

impl Profile {
    /// A profile with these gradients.
    pub fn new(climb: f64, descent: f64) -> Self {
        Self { climb, descent }
    }

    /// The level at which a flight enters a cell, from the great circles between that cell's
    /// centre and those of its origin and of its [goal](Flight::goal) at that tick.
    pub fn level(self, cruise: f64, km_from_origin: f64, km_to_goal: f64) -> f64 {
        cruise
            .min(self.climb * km_from_origin)
            .min(self.descent * km_to_goal)
    }
}

/// The constants of the potential field.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Field {
    /// The strength of the destination's pull.
    pub k_att: f64,
    /// The strength of an obstacle's push.
    pub k_rep: f64,
    /// The width of that push.
    pub sigma: f64,
    /// The distance at which it is cut off, in units of `sigma`; `None` if it never is.
    pub cutoff: Option<f64>,
}

impl Field {
    /// A field with these constants. `cutoff` may be infinite.
    pub fn new(k_att: f64, k_rep: f64, sigma: f64, cutoff: f64) -> Self {
        Self {
            k_att,
            k_rep,
            sigma,
            cutoff: (cutoff != f64::INFINITY).then_some(cutoff),
        }
    }
}

/// A row of a schedule that became no flight.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SkippedRow {
    /// Its line in the file, from 1.
    pub line: u64,
    /// Why it was left out.
    pub reason: String,
}

impl SkippedRow {
    /// A row left out for this reason.
    pub fn new(line: u64, reason: impl Into<String>) -> Self {
        Self {
            line,
            reason: reason.into(),
        }
    }
}
