//! Turns a row of a schedule into a flight, or says why it does not fly.

use std::collections::HashMap;

use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};
use sectorflow_coordinator::MAX_TICKS;
use sectorflow_graph::{CellId, LatLon};

use super::columns::Layout;
use super::{ScheduleReader, ScheduledFlight, Stop};
use crate::error::excerpt;
use crate::globe::account::count;
use crate::globe::airports::Flaw;
use crate::globe::calendar::{self, Moment};
use crate::globe::{Airport, Airports, Geography, level};
use crate::table::{Column, Row};
use crate::{Error, Problem};

/// Why a row does not fly.
pub(super) enum Skip {
    /// It is sound, but not part of this run.
    Excluded(String),
    Unreadable(Error),
    /// The fault is not this row's alone, so the file is refused.
    Fatal(Error),
}

impl From<Error> for Skip {
    fn from(error: Error) -> Self {
        match error.problem() {
            Problem::AmbiguousDate { .. } | Problem::MixedDates { .. } => Self::Fatal(error),
            _ => Self::Unreadable(error),
        }
    }
}

impl From<&Flaw> for Skip {
    fn from(flaw: &Flaw) -> Self {
        Self::Fatal(flaw.to_error())
    }
}

/// An airport in the airspace, or the flaw in its row.
type Found<'a> = Result<(&'a Airport, CellId), &'a Flaw>;

pub(super) struct RowReader<'a> {
    reader: &'a ScheduleReader,
    layout: &'a Layout,
    airports: &'a Airports,
    geography: &'a Geography,
    taxi: SignedDuration,
    /// The cell at each place met so far, by the bits of its degrees.
    cells: HashMap<[u64; 2], Option<CellId>>,
    tally: Tally<'a>,
}

/// What is worth telling of the rows.
#[derive(Default)]
struct Tally<'a> {
    needed_zone: bool,
    cancelled: usize,
    without_time: usize,
    without_speed: usize,
    highest_cruise: f64,
    /// The airport farthest from its node, with the distance in km.
    farthest: Option<(f64, &'a str)>,
}

impl<'a> RowReader<'a> {
    pub(super) fn new(
        reader: &'a ScheduleReader,
        layout: &'a Layout,
        airports: &'a Airports,
        geography: &'a Geography,
    ) -> Result<Self, Error> {
        Ok(Self {
            reader,
            layout,
            airports,
            geography,
            taxi: reader.taxi()?,
            cells: HashMap::new(),
            tally: Tally::default(),
        })
    }

    pub(super) fn flight(&mut self, row: Row<'_>) -> Result<ScheduledFlight, Skip> {
        let layout = self.layout;
        let is_cancelled = match layout.is_cancelled(row) {
            Ok(true) if self.reader.skips_cancelled => {
                return Err(Skip::Excluded("cancelled".to_owned()));
            }
            Err(error) if self.reader.skips_cancelled => return Err(error.into()),
            answer => answer.unwrap_or(false),
        };
        let moment = layout.departure(row)?;
        let (origin, destination) = (
            self.airport(row, layout.origin)?,
            self.airport(row, layout.destination)?,
        );
        let departure = self.instant(row, moment, origin)?;
        let tick = self.tick(departure)?;
        let (speed, cruise) = (layout.speed(row)?, layout.cruise(row)?);
        // Last, so that a flawed airport matters only to a row that would fly.
        let (origin, destination) = (origin?, destination?);

        let tally = &mut self.tally;
        tally.cancelled += usize::from(is_cancelled);
        tally.without_time += usize::from(layout.lacks_time(row));
        tally.without_speed += usize::from(self.reader.speed_from.is_some() && speed.is_none());
        tally.highest_cruise = tally.highest_cruise.max(cruise.unwrap_or(0.0));
        let arrival = self.arrival(row, destination.0, departure);
        let [origin, destination] =
            [origin, destination].map(|(airport, cell)| self.stop(airport, cell));
        Ok(ScheduledFlight {
            id: layout
                .id(row)
                .unwrap_or_else(|| format!("{}-{}", origin.code, destination.code)),
            origin,
            destination,
            departure,
            arrival,
            tick,
            speed,
            cruise,
        })
    }

    /// What was assumed of the rows so far, in sentences.
    pub(super) fn account(&self) -> Vec<String> {
        let tally = &self.tally;
        let mut account = vec![self.layout.departure_zone.account(tally.needed_zone)];
        for (flights, noun, remark) in [
            (
                tally.cancelled,
                "cancelled flight",
                "flown as scheduled; cancelled = \"skip\" leaves such rows out",
            ),
            (
                tally.without_time,
                "flight",
                "with a date and no time, leaving at midnight",
            ),
            (
                tally.without_speed,
                "flight",
                "with no value for speed_from, at the airspace's speed",
            ),
        ] {
            account.extend((flights > 0).then(|| format!("{} {remark}", count(flights, noun))));
        }
        account.extend(level::warning(tally.highest_cruise));
        account.extend(tally.farthest.map(|(km, code)| {
            format!(
                "each airport is at its nearest node; the farthest, {code}, is {km:.0} km from it"
            )
        }));
        account
    }

    fn airport(&mut self, row: Row<'_>, column: Column) -> Result<Found<'a>, Skip> {
        let code = row.read(column, "an airport's code", Some)?;
        let listing = self.airports.listing(code);
        let listing =
            listing.ok_or_else(|| Skip::Excluded(format!("unknown airport {}", excerpt(code))))?;
        let cell = listing
            .places
            .iter()
            .flatten()
            .find_map(|&place| self.cell_at(place));
        match (&listing.airport, cell) {
            (Ok(airport), Some(cell)) => Ok(Ok((airport, cell))),
            (Err(flaw), _) if cell.is_some() || listing.places.is_none() => Ok(Err(flaw)),
            _ => Err(Skip::Excluded(format!(
                "airport {code} is outside the bounds"
            ))),
        }
    }

    fn cell_at(&mut self, place: LatLon) -> Option<CellId> {
        let known = self
            .cells
            .entry([place.lat(), place.lon()].map(f64::to_bits));
        *known.or_insert_with(|| self.geography.cell_at(place))
    }

    fn stop(&mut self, airport: &'a Airport, cell: CellId) -> Stop {
        let node = self.geography.node(cell);
        let distance = node.map(|node| (node.distance_km(airport.place()), airport.code()));
        if distance > self.tally.farthest {
            self.tally.farthest = distance;
        }
        let code = airport.code.clone();
        Stop { code, cell }
    }

    fn instant(
        &mut self,
        row: Row<'_>,
        moment: Moment,
        origin: Found<'_>,
    ) -> Result<Timestamp, Skip> {
        let local = match moment {
            Moment::Exact(instant) => return Ok(instant),
            Moment::Local(local) => local,
        };
        self.tally.needed_zone = true;
        let zone = match &self
            .layout
            .departure_zone
            .get(row.table())
            .map_err(Skip::Fatal)?
            .0
        {
            Some(zone) => zone,
            None => self.zone_at(row, origin?.0)?,
        };
        let column = self.layout.departure.column;
        Ok(row.read(column, "an earlier time", |_| {
            calendar::in_zone(local, zone)
        })?)
    }

    fn zone_at<'z>(&self, row: Row<'_>, origin: &'z Airport) -> Result<&'z TimeZone, Skip> {
        origin.zone.as_ref()?.as_ref().ok_or_else(|| {
            let expected = format!(
                "a time zone for {:?} in the airports' column tz or in a second table of airports, \
                 or time_zone to be set, or a time with an offset",
                origin.code()
            );
            row.error_in(self.layout.origin, Problem::missing(expected))
                .into()
        })
    }

    /// The first tick at which the flight can take off.
    fn tick(&self, departure: Timestamp) -> Result<u32, Skip> {
        let clock = self.reader.clock;
        let ready = departure.checked_add(self.taxi).unwrap_or(Timestamp::MAX);
        let reason = match (clock.tick_from(ready), self.reader.until) {
            _ if ready < clock.start() => format!("departs before the start, {}", clock.start()),
            (_, Some(until)) if departure >= until => format!("departs from the end on, {until}"),
            (Some(tick), _) if tick <= MAX_TICKS => return Ok(tick),
            _ => format!("departs over {MAX_TICKS} ticks after the start"),
        };
        Err(Skip::Excluded(reason))
    }

    /// The scheduled arrival. Planning does not use it, so a bad one is left out and the flight kept.
    fn arrival(&self, row: Row<'_>, airport: &Airport, departure: Timestamp) -> Option<Timestamp> {
        let (arrival, zone) = self.layout.arrival.as_ref()?;
        let zone = || {
            let zone = zone.get(row.table()).ok()?;
            zone.0
                .as_ref()
                .or(airport.zone.as_ref().ok().and_then(Option::as_ref))
        };
        match calendar::time_of_day(row.get(arrival.column)?) {
            Some(time) => calendar::next_in_zone(time, zone()?, departure),
            None => match arrival.moment(row).ok()? {
                Moment::Exact(instant) => Some(instant),
                Moment::Local(local) => calendar::in_zone(local, zone()?),
            },
        }
    }
}
