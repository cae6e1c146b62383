mod columns;
mod ids;

use std::sync::Arc;

use jiff::Timestamp;
use sectorflow_coordinator::{Flight, MAX_FLIGHTS, MAX_TICKS};
use sectorflow_graph::{CellId, H3Airspace};

pub use self::columns::ScheduleColumn;
use self::columns::{Layout, Names};
use super::calendar::{self, DateOrder, Moment};
use super::{Airport, Airports, Clock};
use crate::error::excerpt;
use crate::run::SkippedRow;
use crate::table::{Column, Row, Table};
use crate::{Error, Problem, Text};

/// Reads flights from CSV: the on-time data of the US Bureau of Transportation
/// Statistics, plain `id,origin,destination,departure`, or columns that you name.
///
/// Times with no offset are local to the origin. A row that cannot fly is
/// skipped, with its line and the reason.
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
    names: Names,
    date_order: Option<DateOrder>,
}

/// The rows of a schedule: each is a flight or was skipped.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Schedule {
    flights: Vec<ScheduledFlight>,
    skipped: Vec<SkippedRow>,
}

/// A row of a schedule that can fly.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ScheduledFlight {
    id: String,
    origin: Stop,
    destination: Stop,
    departure: Timestamp,
    arrival: Option<Timestamp>,
    tick: u32,
}

/// An airport that lies in the airspace.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Stop {
    code: Arc<str>,
    cell: CellId,
}

/// Why a row does not fly.
enum Skip {
    /// It is sound, but not part of this run.
    Elsewhere(String),
    Unreadable(Error),
}

impl From<Error> for Skip {
    fn from(error: Error) -> Self {
        Self::Unreadable(error)
    }
}

impl ScheduleReader {
    /// A reader that rounds departures up to this clock's ticks.
    pub fn new(clock: Clock) -> Self {
        Self {
            clock,
            names: Names::new(),
            date_order: None,
        }
    }

    /// Gives the name that a column has in the file, in place of the usual ones.
    pub fn column(mut self, column: ScheduleColumn, name: impl Into<String>) -> Self {
        self.names.insert(column, name.into());
        self
    }

    /// Says how to read dates that the file leaves ambiguous.
    pub fn date_order(self, order: DateOrder) -> Self {
        Self {
            date_order: Some(order),
            ..self
        }
    }

    /// Reads the file.
    ///
    /// # Errors
    /// If a column is missing, dates are ambiguous, a row has too many fields, there
    /// are more rows than a run can have flights, or some rows cannot be read and no other flies.
    pub fn parse(
        &self,
        text: &Text,
        airports: &Airports,
        airspace: &H3Airspace,
    ) -> Result<Schedule, Error> {
        let (table, layout) = Layout::find(text, &self.names, self.date_order)?;
        check_length(text, &table)?;
        let stops = airports.list.iter().map(|airport| {
            let cell = airspace.cell_at(airport.place())?;
            Some(Stop {
                code: airport.code().into(),
                cell,
            })
        });
        let reader = RowReader {
            layout,
            airports,
            stops: stops.collect(),
            clock: self.clock,
        };

        let mut schedule = Schedule::default();
        let mut first_unreadable = None;
        let mut rows = table.rows();
        while let Some(row) = rows.next()? {
            let reason = match reader.flight(row) {
                Ok(flight) => {
                    schedule.flights.push(flight);
                    continue;
                }
                Err(Skip::Elsewhere(reason)) => reason,
                Err(Skip::Unreadable(error))
                    if matches!(error.problem(), Problem::AmbiguousDate { .. }) =>
                {
                    return Err(error);
                }
                Err(Skip::Unreadable(error)) => {
                    let reason =
                        format!("{}: {}", error.key().unwrap_or_default(), error.problem());
                    first_unreadable.get_or_insert(error);
                    reason
                }
            };
            schedule.skipped.push(SkippedRow::new(row.line(), reason));
        }
        // Then the fault is more likely in a whole column than in a few rows.
        if let Some(error) = first_unreadable.filter(|_| schedule.flights.is_empty()) {
            return Err(error);
        }
        ids::make_unique(&mut schedule.flights);
        Ok(schedule)
    }
}

/// Refuses too many rows before any is stored.
fn check_length(text: &Text, table: &Table<'_>) -> Result<(), Error> {
    if text.lines().nth(MAX_FLIGHTS).is_none() {
        return Ok(());
    }
    let mut rows = table.rows();
    for _ in 0..MAX_FLIGHTS {
        rows.next()?;
    }
    let too_many = Problem::TooMany {
        what: "flights",
        limit: MAX_FLIGHTS,
    };
    rows.next()?.map_or(Ok(()), |row| Err(row.error(too_many)))
}

struct RowReader<'a> {
    layout: Layout,
    airports: &'a Airports,
    /// One for each airport; `None` outside the airspace.
    stops: Vec<Option<Stop>>,
    clock: Clock,
}

impl RowReader<'_> {
    fn flight(&self, row: Row<'_>) -> Result<ScheduledFlight, Skip> {
        let moment = self.layout.departure(row)?;
        let (from, origin) = self.airport(row, self.layout.origin)?;
        let (to, destination) = self.airport(row, self.layout.destination)?;
        let departure = match (moment, &from.zone) {
            (Moment::Exact(instant), _) => instant,
            (Moment::Local(local), Some(zone)) => {
                row.read(self.layout.departure.column, "an earlier time", |_| {
                    calendar::in_zone(local, zone)
                })?
            }
            (Moment::Local(_), None) => {
                let expected = format!(
                    "a time zone for {:?} in the airports' column tz, or a time with an offset",
                    from.code()
                );
                return Err(row
                    .error_in(self.layout.origin, Problem::missing(expected))
                    .into());
            }
        };
        if departure < self.clock.start() {
            return Err(Skip::Elsewhere(format!(
                "departs before the start, {}",
                self.clock.start()
            )));
        }
        let tick = self
            .clock
            .tick_from(departure)
            .filter(|&tick| tick <= MAX_TICKS);
        Ok(ScheduledFlight {
            id: self
                .layout
                .name(row)
                .unwrap_or_else(|| format!("{}-{}", origin.code, destination.code)),
            origin: origin.clone(),
            destination: destination.clone(),
            departure,
            arrival: self.arrival(row, to, departure),
            tick: tick.ok_or_else(|| {
                Skip::Elsewhere(format!("departs over {MAX_TICKS} ticks after the start"))
            })?,
        })
    }

    fn airport(&self, row: Row<'_>, column: Column) -> Result<(&Airport, &Stop), Skip> {
        let code = row.read(column, "an airport's code", Some)?;
        let index = self.airports.find(code);
        let index =
            index.ok_or_else(|| Skip::Elsewhere(format!("unknown airport {}", excerpt(code))))?;
        let stop = self.stops[index].as_ref();
        let stop =
            stop.ok_or_else(|| Skip::Elsewhere(format!("airport {code} is outside the bounds")))?;
        Ok((&self.airports.list[index], stop))
    }

    /// Planning does not use it, so a bad one does not cost the flight.
    fn arrival(&self, row: Row<'_>, airport: &Airport, departure: Timestamp) -> Option<Timestamp> {
        let (arrival, zone) = (self.layout.arrival?, airport.zone.as_ref());
        match calendar::time_of_day(row.get(arrival.column)?) {
            Some(time) => calendar::next_in_zone(time, zone?, departure),
            None => match arrival.moment(row).ok()? {
                Moment::Exact(instant) => Some(instant),
                Moment::Local(local) => calendar::in_zone(local, zone?),
            },
        }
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

    /// When it is to leave.
    pub fn departure(&self) -> Timestamp {
        self.departure
    }

    /// When it is due, if the schedule says.
    pub fn arrival(&self) -> Option<Timestamp> {
        self.arrival
    }

    /// The flight for a coordinator, with no deadline.
    pub fn to_flight(&self) -> Flight {
        Flight::new(&self.id, self.origin.cell, self.destination.cell).departing(self.tick)
    }
}
