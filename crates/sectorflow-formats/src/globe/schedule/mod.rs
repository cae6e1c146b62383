mod columns;
mod ids;
mod names;
mod rows;

use std::collections::BTreeMap;
use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;

use jiff::{SignedDuration, Timestamp};
use sectorflow_coordinator::{Flight, MAX_FLIGHTS};
use sectorflow_graph::{CellId, H3Airspace};

use self::columns::Layout;
pub use self::names::ScheduleColumn;
use self::rows::{RowReader, Skip};
use super::account::{Account, count, encoding, heading};
use super::{Airports, Clock, DateOrder, Geography, Zone, bad_setting};
use crate::run::SkippedRow;
use crate::{Error, Problem, Text};

/// Reads flights from CSV: the files of the US Bureau of Transportation Statistics, Eurocontrol
/// and OpenSky, plain `id,origin,destination,departure`, or columns that you name.
///
/// Times with no offset are local to the origin, unless the reader or the column's name gives
/// another zone. A row that cannot fly is skipped, with its line and the reason.
///
/// ```
/// use sectorflow_formats::Text;
/// use sectorflow_formats::globe::{Airports, Clock, ScheduleReader};
/// use sectorflow_graph::{Bounds, H3Airspace};
///
/// let airspace = H3Airspace::new(Bounds::GLOBE, 1)?;
/// let airports = Airports::parse(&Text::from(
///     "iata,lat,lon,tz\nOSL,60.19,11.10,Europe/Oslo\nKEF,63.99,-22.62,Atlantic/Reykjavik",
/// ))?;
/// let text = Text::from(
///     "id,origin,destination,departure\nA1,OSL,KEF,2024-05-01 08:31\nA2,OSL,XXX,2024-05-01 09:00",
/// );
/// let clock = Clock::new("2024-05-01T06:00Z".parse()?, 30.0)?;
/// let schedule = ScheduleReader::new(clock).parse(&text, &airports, &airspace)?;
///
/// assert_eq!(schedule.flights()[0].to_flight().departure(), 2);
/// assert_eq!(schedule.skipped()[0].line, 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct ScheduleReader {
    clock: Clock,
    /// The names that a user has given, in place of the usual ones.
    names: BTreeMap<ScheduleColumn, String>,
    date_order: Option<DateOrder>,
    zone: Option<Zone>,
    until: Option<Timestamp>,
    /// The bits of a float, which keep the reader `Eq`.
    taxi_minutes: u64,
    skips_cancelled: bool,
    speed_from: Option<SpeedFrom>,
    reads_cruise: bool,
}

/// The column that gives each flight its speed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SpeedFrom {
    /// [`ScheduleColumn::Speed`].
    Speed,
    /// [`ScheduleColumn::AirTime`].
    AirTime,
}

impl fmt::Display for SpeedFrom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Speed => ScheduleColumn::Speed.fmt(f),
            Self::AirTime => ScheduleColumn::AirTime.fmt(f),
        }
    }
}

/// The rows of a schedule: each is a flight or was skipped.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Schedule {
    flights: Vec<ScheduledFlight>,
    skipped: Vec<SkippedRow>,
    account: Account,
}

/// A row of a schedule that can fly.
#[derive(Clone, Debug, PartialEq)]
pub struct ScheduledFlight {
    id: String,
    origin: Stop,
    destination: Stop,
    departure: Timestamp,
    arrival: Option<Timestamp>,
    tick: u32,
    speed: Option<(SpeedFrom, f64)>,
    cruise: Option<f64>,
}

// No number in it is NaN.
impl Eq for ScheduledFlight {}

/// An airport that lies in the airspace.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Stop {
    code: Arc<str>,
    cell: CellId,
}

impl ScheduleReader {
    /// How long taxiing may take, in minutes.
    pub const TAXI_MINUTES: RangeInclusive<f64> = 0.0..=1440.0;

    /// A reader that rounds departures up to this clock's ticks.
    pub fn new(clock: Clock) -> Self {
        Self {
            clock,
            names: BTreeMap::new(),
            date_order: None,
            zone: None,
            until: None,
            taxi_minutes: 0.0_f64.to_bits(),
            skips_cancelled: false,
            speed_from: None,
            reads_cruise: false,
        }
    }

    /// Gives the name that a column has in the file, in place of the usual ones.
    pub fn column(mut self, column: ScheduleColumn, name: impl Into<String>) -> Self {
        self.names.insert(column, name.into());
        self
    }

    /// Says how to read dates that the file leaves ambiguous.
    pub fn date_order(mut self, order: DateOrder) -> Self {
        self.date_order = Some(order);
        self
    }

    /// Gives the zone of times that have no offset.
    pub fn time_zone(mut self, zone: Zone) -> Self {
        self.zone = Some(zone);
        self
    }

    /// Skips the rows that are to leave at this time or later.
    pub fn until(mut self, end: Timestamp) -> Self {
        self.until = Some(end);
        self
    }

    /// Adds this to each departure, before it is rounded up to a tick.
    pub fn taxi_minutes(mut self, minutes: f64) -> Self {
        self.taxi_minutes = minutes.to_bits();
        self
    }

    /// Says whether to skip cancelled flights. By default they fly, and are counted in the account.
    pub fn skip_cancelled(mut self, skips: bool) -> Self {
        self.skips_cancelled = skips;
        self
    }

    /// Reads each flight's speed or air time, from a column that the file must then have.
    pub fn speed_from(mut self, column: SpeedFrom) -> Self {
        self.speed_from = Some(column);
        self
    }

    /// Says whether to read each flight's cruising level, if the file has a column for it.
    pub fn cruise_levels(mut self, reads: bool) -> Self {
        self.reads_cruise = reads;
        self
    }

    /// Reads the file onto H3 cells.
    ///
    /// # Errors
    /// As [`parse_on`](Self::parse_on).
    pub fn parse(
        &self,
        text: &Text,
        airports: &Airports,
        airspace: &H3Airspace,
    ) -> Result<Schedule, Error> {
        self.parse_on(text, airports, &airspace.into())
    }

    /// Reads the file. On a network, each airport is at its nearest node.
    ///
    /// # Errors
    /// If a column is missing, the order of dates or the zone is in doubt, a row has too many
    /// fields, a flight uses a flawed airport, there are more flights than a run can have, or some
    /// rows cannot be read and no other flies.
    pub fn parse_on(
        &self,
        text: &Text,
        airports: &Airports,
        geography: &Geography,
    ) -> Result<Schedule, Error> {
        let (table, layout) = Layout::find(text, self)?;
        let mut reader = RowReader::new(self, &layout, airports, geography)?;
        let (mut flights, mut skipped) = (Vec::new(), Vec::new());
        let mut first_unreadable = None;
        let mut rows = table.rows();
        while let Some(row) = rows.next()? {
            match reader.flight(row) {
                Ok(_) if flights.len() == MAX_FLIGHTS => {
                    let (what, limit) = ("flights", MAX_FLIGHTS);
                    return Err(row.error(Problem::TooMany { what, limit }));
                }
                Ok(flight) => flights.push(flight),
                Err(Skip::Excluded(reason)) => skipped.push(SkippedRow::new(row.line(), reason)),
                Err(Skip::Unreadable(error)) => {
                    let reason =
                        format!("{}: {}", error.key().unwrap_or_default(), error.problem());
                    skipped.push(SkippedRow::new(row.line(), reason));
                    first_unreadable.get_or_insert(error);
                }
                Err(Skip::Fatal(error)) => return Err(error),
            }
        }
        // With no flight at all, the fault is more likely in a whole column than in a few rows.
        if let Some(error) = first_unreadable.filter(|_| flights.is_empty()) {
            return Err(error);
        }
        ids::make_unique(&mut flights);

        let mut account = vec![format!(
            "{}{} layout, {}: {} used, {} skipped",
            heading(text.file()),
            layout.name,
            count(flights.len() + skipped.len(), "row"),
            flights.len(),
            skipped.len()
        )];
        account.extend(encoding(text));
        account.extend(layout.account(&table));
        account.extend(reader.account());
        let account = Account(account);
        Ok(Schedule {
            flights,
            skipped,
            account,
        })
    }

    fn taxi(&self) -> Result<SignedDuration, Error> {
        let minutes = f64::from_bits(self.taxi_minutes);
        if !Self::TAXI_MINUTES.contains(&minutes) {
            return Err(bad_setting(
                "taxi_minutes",
                minutes,
                "a number from 0 to 1440",
            ));
        }
        Ok(SignedDuration::from_millis((minutes * 60e3).round() as i64))
    }
}

impl Schedule {
    /// The flights, in the file's order.
    pub fn flights(&self) -> &[ScheduledFlight] {
        &self.flights
    }

    /// The rows that were left out.
    pub fn skipped(&self) -> &[SkippedRow] {
        &self.skipped
    }

    /// The schedule, which was read from `text`, if it has a flight.
    ///
    /// # Errors
    /// If it has none, with the reason for the first row.
    pub fn require_flights(self, text: &Text) -> Result<Self, Error> {
        let refuse = |cause| text.error(Problem::syntax(cause, "at least one row that flies"));
        match (&self.flights[..], &self.skipped[..]) {
            ([], []) => Err(refuse("the schedule has no rows".to_owned())),
            ([], skipped @ [first, ..]) => {
                let rows = count(skipped.len(), "row");
                Err(refuse(format!(
                    "{}, and no flight is left of the schedule's {rows}",
                    first.reason
                ))
                .on_line(first.line))
            }
            _ => Ok(self),
        }
    }

    /// What was read and what was assumed, in sentences for a summary.
    pub fn account(&self) -> &[String] {
        &self.account.0
    }
}

impl ScheduledFlight {
    /// Its id, or else its carrier and number, or else its airports. Flights that
    /// share one are told apart in order of departure: `WN609`, `WN609-2`.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// The code of the airport that it leaves.
    pub fn origin(&self) -> &str {
        &self.origin.code
    }

    /// The code of the airport that it flies to.
    pub fn destination(&self) -> &str {
        &self.destination.code
    }

    /// When it is to leave, before any time for taxiing.
    pub fn departure(&self) -> Timestamp {
        self.departure
    }

    /// When it is due, if the schedule says.
    pub fn arrival(&self) -> Option<Timestamp> {
        self.arrival
    }

    /// Its speed in km/h, if the reader takes [`SpeedFrom::Speed`] and the row has one.
    pub fn speed_kmh(&self) -> Option<f64> {
        self.value_of(SpeedFrom::Speed)
    }

    /// Its minutes in the air, if the reader takes [`SpeedFrom::AirTime`] and the row has more than 0.
    pub fn air_minutes(&self) -> Option<f64> {
        self.value_of(SpeedFrom::AirTime)
    }

    /// Its cruising flight level, if the reader takes [`cruise_levels`](ScheduleReader::cruise_levels) and the row has one.
    pub fn cruise(&self) -> Option<f64> {
        self.cruise
    }

    fn value_of(&self, wanted: SpeedFrom) -> Option<f64> {
        let (from, value) = self.speed?;
        (from == wanted).then_some(value)
    }

    /// The flight for a coordinator, with no deadline, speed or cruising level.
    pub fn to_flight(&self) -> Flight {
        Flight::new(&self.id, self.origin.cell, self.destination.cell).departing(self.tick)
    }
}
