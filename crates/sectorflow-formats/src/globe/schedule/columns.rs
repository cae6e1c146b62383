//! Which columns of a schedule hold what.

use std::collections::BTreeMap;
use std::fmt;

use jiff::civil::Date;

use crate::globe::calendar::{self, DateColumn, DateOrder, Moment};
use crate::table::{Column, Row, Spellings, Table, ungrouped};
use crate::{Error, Problem, Text};

const TIME_OF_DAY: &str = "a local time as hhmm or hh:mm, from 0000 to 2400";

/// What a column of a schedule can hold. It displays as its key in a scenario's `columns` table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum ScheduleColumn {
    /// The flight's name.
    Id,
    /// The airline, which with the number names a flight that has no id.
    Carrier,
    /// The flight number.
    Number,
    /// The code of the airport that it leaves.
    Origin,
    /// The code of the airport that it flies to.
    Destination,
    /// When it leaves: a date and time, or a local time of day beside a date.
    Departure,
    /// When it is due, in the same form.
    Arrival,
    /// The local date on which it leaves.
    Date,
    /// The year, where the date is in three columns.
    Year,
    /// The month, from 1.
    Month,
    /// The day of the month.
    Day,
}

impl ScheduleColumn {
    /// Every column.
    pub const ALL: &'static [Self] = &[
        Self::Id,
        Self::Carrier,
        Self::Number,
        Self::Origin,
        Self::Destination,
        Self::Departure,
        Self::Arrival,
        Self::Date,
        Self::Year,
        Self::Month,
        Self::Day,
    ];

    /// Its key, which is also a name that it is recognised by.
    pub fn key(self) -> &'static str {
        self.spellings()[0]
    }

    fn spellings(self) -> Spellings<'static> {
        match self {
            Self::Id => &["id", "flight_id", "callsign"],
            Self::Carrier => &[
                "carrier",
                "OP_UNIQUE_CARRIER",
                "UNIQUE_CARRIER",
                "Reporting_Airline",
                "OP_CARRIER",
                "MKT_UNIQUE_CARRIER",
                "AIRLINE_CODE",
                "airline",
            ],
            Self::Number => &[
                "number",
                "OP_CARRIER_FL_NUM",
                "FlightNum",
                "FL_NUM",
                "Flight_Number_Reporting_Airline",
                "MKT_CARRIER_FL_NUM",
                "FL_NUMBER",
                "flight_number",
                "flight",
            ],
            Self::Origin => &["origin", "origin_airport"],
            Self::Destination => &["destination", "DEST", "destination_airport"],
            // Not `DEP_TIME`, which is when the flight did leave.
            Self::Departure => &[
                "departure",
                "CRS_DEP_TIME",
                "sched_dep_time",
                "scheduled_departure",
                "departure_time",
            ],
            Self::Arrival => &[
                "arrival",
                "CRS_ARR_TIME",
                "sched_arr_time",
                "scheduled_arrival",
                "arrival_time",
            ],
            Self::Date => &["date", "FL_DATE", "FlightDate"],
            Self::Year => &["year"],
            Self::Month => &["month"],
            Self::Day => &["day", "DayOfMonth"],
        }
    }
}

impl fmt::Display for ScheduleColumn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.key())
    }
}

/// The names that a user has given, in place of the usual ones.
pub(super) type Names = BTreeMap<ScheduleColumn, String>;

/// The columns that one schedule has.
#[derive(Debug)]
pub(super) struct Layout {
    id: Option<Column>,
    carrier: Option<Column>,
    number: Option<Column>,
    pub(super) origin: Column,
    pub(super) destination: Column,
    pub(super) departure: DateColumn,
    pub(super) arrival: Option<DateColumn>,
    day: Option<Day>,
}

/// Where the date is, for departures that are only a time of day.
#[derive(Debug)]
enum Day {
    Whole(DateColumn),
    Parts([Column; 3]),
}

impl Layout {
    pub(super) fn find<'a>(
        text: &'a Text,
        names: &Names,
        order: Option<DateOrder>,
    ) -> Result<(Table<'a>, Self), Error> {
        use ScheduleColumn as C;

        let spellings = |column: C| {
            names
                .get(&column)
                .map_or(column.spellings().to_vec(), |name| vec![name])
        };
        let all: Vec<_> = C::ALL.iter().map(|&column| spellings(column)).collect();
        let table = Table::open(text, &all.iter().map(Vec::as_slice).collect::<Vec<_>>());
        let lacks = |column: C| {
            let otherwise = if names.contains_key(&column) {
                String::new()
            } else {
                format!(" (or as set by columns.{column})")
            };
            table.lacks(&spellings(column), &otherwise)
        };
        let required = |column| {
            table
                .column(&spellings(column))?
                .ok_or_else(|| lacks(column))
        };
        let optional = |column| match names.get(&column) {
            Some(_) => required(column).map(Some),
            None => table.column(column.spellings()),
        };
        let dated = |column| DateColumn::new(&table, column, order);

        let (origin, destination) = (required(C::Origin)?, required(C::Destination)?);
        let departure = required(C::Departure)?;
        let prefers_parts = names.contains_key(&C::Day) && !names.contains_key(&C::Date);
        let day = match (
            optional(C::Date)?,
            optional(C::Year)?,
            optional(C::Month)?,
            optional(C::Day)?,
        ) {
            (Some(date), ..) if !prefers_parts => Some(Day::Whole(dated(date)?)),
            (_, Some(year), Some(month), Some(day)) => Some(Day::Parts([year, month, day])),
            _ => None,
        };
        let layout = Self {
            id: optional(C::Id)?,
            carrier: optional(C::Carrier)?,
            number: optional(C::Number)?,
            origin,
            destination,
            departure: dated(departure)?,
            arrival: optional(C::Arrival)?.map(dated).transpose()?,
            day,
        };
        Ok((table, layout))
    }

    /// The row's id, or its carrier and number.
    pub(super) fn name(&self, row: Row<'_>) -> Option<String> {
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
                let local = |field| calendar::on_day(date, calendar::time_of_day(field)?);
                row.read(column, TIME_OF_DAY, local).map(Moment::Local)
            }
            _ => self.departure.moment(row),
        }
    }
}

impl Day {
    fn read(&self, row: Row<'_>) -> Result<Date, Error> {
        match *self {
            Self::Whole(column) => column.date(row),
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
