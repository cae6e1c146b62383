//! Which columns of a schedule hold what, and the values in them.

use jiff::civil::Date;

use super::names::{CARRIERS_AND_NUMBERS, ScheduleColumn as C};
use super::{ScheduleReader, SpeedFrom};
use crate::globe::calendar::{self, Moment};
use crate::globe::date_column::DateColumn;
use crate::globe::level;
use crate::globe::zone::{self, ColumnZone, Zone};
use crate::table::{Column, Row, Table, plain, ungrouped};
use crate::{Error, Problem, Text};

const TIME_OF_DAY: &str = "a local time as hhmm or hh:mm, from 0000 to 2400";

/// The units that a column's name may give in brackets, each with its size in the first.
type Units = &'static [(&'static [&'static str], f64)];
const SPEED_UNITS: Units = &[
    (&["km/h", "kmh", "kph"], 1.0),
    (&["kt", "kts", "kn", "knots"], 1.852),
    (&["mph"], 1.609_344),
    (&["m/s"], 3.6),
];
const TIME_UNITS: Units = &[
    (&["min", "mins", "minutes"], 1.0),
    (&["h", "hr", "hrs", "hours"], 60.0),
    (&["s", "sec", "seconds"], 1.0 / 60.0),
];

/// The columns that one schedule has.
#[derive(Debug)]
pub(super) struct Layout {
    /// Whose layout it is.
    pub(super) name: &'static str,
    id: Option<Column>,
    carrier: Option<Column>,
    number: Option<Column>,
    pub(super) origin: Column,
    pub(super) destination: Column,
    pub(super) departure: DateColumn,
    pub(super) departure_zone: ColumnZone,
    pub(super) arrival: Option<(DateColumn, ColumnZone)>,
    day: Option<Day>,
    cancelled: Option<Column>,
    /// With the size of its unit, in km/h or minutes.
    speed: Option<(SpeedFrom, Column, f64)>,
    cruise: Option<Column>,
}

/// Where the date is, for departures that are only a time of day.
#[derive(Debug)]
enum Day {
    /// With the year, month and day, which stand in for a date that cannot be read.
    Whole(DateColumn, Option<[Column; 3]>),
    Parts([Column; 3]),
}

/// A schedule's table, searched by the reader's names for its columns or else the usual ones.
struct Header<'a, 'r> {
    table: Table<'a>,
    reader: &'r ScheduleReader,
}

impl Header<'_, '_> {
    fn spellings(reader: &ScheduleReader, column: C) -> Vec<String> {
        match (reader.names.get(&column), column) {
            (Some(name), _) => vec![name.clone()],
            (None, C::Departure | C::Arrival | C::Date) => zone::with_zones(column.spellings()),
            (None, _) => column
                .spellings()
                .iter()
                .map(|&name| name.to_owned())
                .collect(),
        }
    }

    /// A column that the reader names must be there.
    fn optional(&self, column: C) -> Result<Option<Column>, Error> {
        let spellings = Self::spellings(self.reader, column);
        match self
            .table
            .column(&Vec::from_iter(spellings.iter().map(String::as_str)))?
        {
            None if self.reader.names.contains_key(&column) => {
                Err(self.table.lacks(&[&spellings[0]], ""))
            }
            found => Ok(found),
        }
    }

    fn required(&self, column: C) -> Result<Column, Error> {
        let otherwise = format!(" (or as set by columns.{column})");
        self.optional(column)?
            .ok_or_else(|| self.table.lacks(column.spellings(), &otherwise))
    }

    fn carrier_and_number(&self) -> Result<[Option<Column>; 2], Error> {
        let is_usual =
            |column: C| !self.reader.names.contains_key(&column) && !self.table.has(column.key());
        if is_usual(C::Carrier) && is_usual(C::Number) {
            for [carrier, number] in CARRIERS_AND_NUMBERS {
                if let pair @ [Some(_), Some(_)] =
                    [self.table.column(carrier)?, self.table.column(number)?]
                {
                    return Ok(pair);
                }
            }
        }
        Ok([self.optional(C::Carrier)?, self.optional(C::Number)?])
    }

    fn speed(&self, from: SpeedFrom) -> Result<(SpeedFrom, Column, f64), Error> {
        let (column, units) = match from {
            SpeedFrom::Speed => (self.required(C::Speed)?, SPEED_UNITS),
            SpeedFrom::AirTime => (self.required(C::AirTime)?, TIME_UNITS),
        };
        let size_of = |unit: &str| Some(units.iter().find(|(names, _)| names.contains(&unit))?.1);
        let size = match self.table.unit(column) {
            Some(unit) => size_of(&unit).ok_or_else(|| {
                let known = Vec::from_iter(units.iter().map(|(names, _)| names[0])).join(", ");
                self.table.error_in(
                    column,
                    Problem::value(&unit, format!("one of the units {known}")),
                )
            })?,
            None => {
                let name = self.table.name(column).to_lowercase();
                name.rsplit(['_', ' '])
                    .next()
                    .and_then(size_of)
                    .unwrap_or(1.0)
            }
        };
        Ok((from, column, size))
    }
}

impl Layout {
    pub(super) fn find<'a>(
        text: &'a Text,
        reader: &ScheduleReader,
    ) -> Result<(Table<'a>, Self), Error> {
        let all = Vec::from_iter(
            C::ALL
                .iter()
                .map(|&column| Header::spellings(reader, column)),
        );
        let all = Vec::from_iter(
            all.iter()
                .map(|names| Vec::from_iter(names.iter().map(String::as_str))),
        );
        let table = Table::open(text, &Vec::from_iter(all.iter().map(Vec::as_slice)));
        let header = Header { table, reader };
        let table = &header.table;

        let (origin, destination) = (
            header.required(C::Origin)?,
            header.required(C::Destination)?,
        );
        let departure = header.required(C::Departure)?;
        let (date, year) = (header.optional(C::Date)?, header.optional(C::Year)?);
        let parts = [header.optional(C::Month)?, header.optional(C::Day)?];
        let dated = |column| DateColumn::new(column, reader.date_order);
        let prefers_parts =
            reader.names.contains_key(&C::Day) && !reader.names.contains_key(&C::Date);
        let all_parts = year
            .zip(parts[0])
            .zip(parts[1])
            .map(|((year, month), day)| [year, month, day]);
        let day = match date {
            Some(date) if !prefers_parts => {
                Some(Day::Whole(dated(date).with_parts(parts), all_parts))
            }
            _ => all_parts.map(Day::Parts),
        };

        let (name, usual_zone) = publisher(table.name(departure));
        let zone_of = |columns: &[Option<Column>]| {
            let columns = columns.iter().copied().flatten();
            ColumnZone::find(table, columns, reader.zone.as_ref(), reader.clock.start())
        };
        let departure_zone = zone_of(&[Some(departure), date])?.unwrap_or(usual_zone);
        let arrival = header.optional(C::Arrival)?.map(|column| {
            let zone = zone_of(&[Some(column)]).unwrap_or(None);
            (
                dated(column),
                zone.unwrap_or_else(|| departure_zone.clone()),
            )
        });
        let [carrier, number] = header.carrier_and_number()?;
        let layout = Self {
            name,
            id: header.optional(C::Id)?,
            carrier,
            number,
            origin,
            destination,
            departure: dated(departure).with_parts(parts),
            departure_zone,
            arrival,
            day,
            cancelled: if reader.skips_cancelled {
                Some(header.required(C::Cancelled)?)
            } else if reader.names.contains_key(&C::Cancelled) {
                header.optional(C::Cancelled)?
            } else {
                // It is only counted, so two columns of one name need not stop the run.
                header.optional(C::Cancelled).unwrap_or(None)
            },
            speed: reader
                .speed_from
                .map(|from| header.speed(from))
                .transpose()?,
            cruise: if reader.reads_cruise {
                header.optional(C::Cruise)?
            } else {
                None
            },
        };
        Ok((header.table, layout))
    }

    /// The row's id, or its carrier and number.
    pub(super) fn id(&self, row: Row<'_>) -> Option<String> {
        let [id, carrier, number] =
            [self.id, self.carrier, self.number].map(|column| row.get(column?));
        let numbered = || {
            // A column of numbers with gaps comes out of pandas as `609.0`.
            let number = number?.trim_end_matches(".0");
            Some(
                [
                    carrier.unwrap_or_default(),
                    ungrouped(number).as_deref().unwrap_or(number),
                ]
                .concat(),
            )
        };
        id.map(str::to_owned).or_else(numbered)
    }

    pub(super) fn departure(&self, row: Row<'_>) -> Result<Moment, Error> {
        let column = self.departure.column;
        match (&self.day, row.get(column)) {
            (None, Some(field)) if calendar::time_of_day(field).is_some() => {
                let expected = "a date and time, as no column is named date, FL_DATE, or year, month and day \
                                (columns.date names another)";
                Err(row.error_in(column, Problem::value(field, expected)))
            }
            (Some(day), field) if !field.is_some_and(calendar::starts_with_date) => {
                let date = day.read(row)?;
                row.read(column, TIME_OF_DAY, |time| calendar::moment_on(date, time))
            }
            _ => self.departure.moment(row),
        }
    }

    /// Whether the departure is a date with no time of day.
    pub(super) fn lacks_time(&self, row: Row<'_>) -> bool {
        let field = row.get(self.departure.column);
        matches!(field.and_then(calendar::split_date), Some((_, "")))
    }

    pub(super) fn is_cancelled(&self, row: Row<'_>) -> Result<bool, Error> {
        let Some(column) = self.cancelled.filter(|&column| row.get(column).is_some()) else {
            return Ok(false);
        };
        let name = plain(row.table().name(column));
        row.read(column, "1 or 0, true or false, or yes or no", |field| {
            match &*field.to_ascii_lowercase() {
                word if word.starts_with("cancel") => Some(true),
                _ if name.ends_with("status") => Some(false),
                "false" | "f" | "no" | "n" | "nan" => Some(false),
                "true" | "t" | "yes" | "y" | "x" => Some(true),
                // BTS gives a cancelled flight a letter for the cause.
                "a" | "b" | "c" | "d" if name.ends_with("code") => Some(true),
                number => match number.replace(',', ".").parse::<f64>() {
                    Ok(0.0) => Some(false),
                    Ok(1.0) => Some(true),
                    _ => None,
                },
            }
        })
    }

    /// The row's speed in km/h or its air time in minutes, whichever the reader asks for.
    pub(super) fn speed(&self, row: Row<'_>) -> Result<Option<(SpeedFrom, f64)>, Error> {
        let Some((from, column, unit)) = self.speed else {
            return Ok(None);
        };
        let value = match (from, row.get(column)) {
            (_, None) => return Ok(None),
            (SpeedFrom::Speed, _) => row.number(column, "a speed above 0", 1e-3..=1e6)?,
            (SpeedFrom::AirTime, Some(field)) if field.eq_ignore_ascii_case("nan") => 0.0,
            (SpeedFrom::AirTime, _) => {
                row.number(column, "an air time in minutes", f64::MIN..=1e6)?
            }
        };
        Ok((value > 0.0).then_some((from, value * unit)))
    }

    pub(super) fn cruise(&self, row: Row<'_>) -> Result<Option<f64>, Error> {
        let Some(column) = self.cruise.filter(|&column| row.get(column).is_some()) else {
            return Ok(None);
        };
        let is_in_feet = matches!(row.table().unit(column).as_deref(), Some("ft" | "feet"));
        match row.number(column, level::EXPECTED, 0.0..=f64::MAX) {
            Ok(feet) if is_in_feet => Ok(feet / 100.0),
            Ok(level) => Ok(level),
            Err(_) => row.read(column, level::EXPECTED, |field| {
                level::parse(field).filter(|level| level.is_finite())
            }),
        }
        .map(Some)
    }

    /// Which column was read for what, and the order that its dates were found to have.
    pub(super) fn account(&self, table: &Table<'_>) -> Vec<String> {
        let (days, order) = match &self.day {
            Some(Day::Whole(date, _)) => (vec![date.column], date.account()),
            Some(Day::Parts(parts)) => (parts.to_vec(), None),
            None => (Vec::new(), None),
        };
        let id = self
            .id
            .map_or([self.carrier, self.number], |id| [Some(id), None]);
        let ends = [self.origin, self.destination];
        let others = [
            Some(self.departure.column),
            self.speed.map(|(_, column, _)| column),
            self.cruise,
            self.cancelled,
        ];
        let columns = id
            .into_iter()
            .flatten()
            .chain(ends)
            .chain(days)
            .chain(others.into_iter().flatten());
        let names = Vec::from_iter(columns.map(|column| table.name(column))).join(", ");
        let order = order.or_else(|| self.departure.account());
        [format!("columns read: {names}")]
            .into_iter()
            .chain(order)
            .collect()
    }
}

/// Whose layout has this column for departures, and the zone of its times.
fn publisher(departure: &str) -> (&'static str, ColumnZone) {
    let local = ColumnZone::Known(Zone::LOCAL, "as time_zone is not set");
    match &*plain(departure) {
        "crsdeptime" => ("BTS on-time", local),
        "firstseen" => (
            "OpenSky",
            ColumnZone::Known(Zone::UTC, "as in OpenSky's files"),
        ),
        "filedoffblocktime" | "actualoffblocktime" => (
            "Eurocontrol R&D",
            ColumnZone::Known(Zone::UTC, "as in Eurocontrol's files"),
        ),
        _ => ("plain", local),
    }
}

impl Day {
    fn read(&self, row: Row<'_>) -> Result<Date, Error> {
        match *self {
            Self::Whole(ref column, parts) => column.date(row).or_else(|error| {
                parts
                    .and_then(|parts| Self::Parts(parts).read(row).ok())
                    .ok_or(error)
            }),
            Self::Parts([year, month, day]) => {
                let (year, month, number) = (
                    row.whole(year, 1000..=9999)?,
                    row.whole(month, 1..=12)?,
                    row.whole(day, 1..=31)?,
                );
                row.read(day, "a day that the month has", |_| {
                    Date::new(year, month, number).ok()
                })
            }
        }
    }
}
