//! Columns of dates, whose order of day and month is settled by the column as a whole.

use std::cell::OnceCell;
use std::fmt;

use jiff::civil::{Date, Time};

use super::calendar::{self, Moment, Reading};
use crate::error::excerpt;
use crate::table::{Column, Row, Spellings, Table};
use crate::{Error, Problem};

pub(super) const MONTH: Spellings<'_> = &["month"];
pub(super) const DAY: Spellings<'_> = &["day", "DayOfMonth"];

/// How to read a date such as `04/10/2008`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DateOrder {
    /// As 10 April.
    MonthFirst,
    /// As 4 October.
    DayFirst,
}

impl fmt::Display for DateOrder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::MonthFirst => "month-first",
            Self::DayFirst => "day-first",
        })
    }
}

/// A column whose fields start with a date.
#[derive(Clone, Debug)]
pub(super) struct DateColumn {
    pub(super) column: Column,
    given: Option<DateOrder>,
    /// Columns that repeat the date's month and day.
    parts: [Option<Column>; 2],
    /// The first date that needs each order, in the file's order. It takes
    /// a pass over the table, so it is sought only once a date is in doubt.
    evidence: OnceCell<Vec<Evidence>>,
}

#[derive(Clone, Debug)]
struct Evidence {
    order: DateOrder,
    line: u64,
    field: String,
}

impl DateColumn {
    /// Without an `order`, the dates that can be read only one way settle it for the whole column.
    pub(super) fn new(column: Column, order: Option<DateOrder>) -> Self {
        Self {
            column,
            given: order,
            parts: [None; 2],
            evidence: OnceCell::new(),
        }
    }

    /// Lets columns of the month and the day settle the order too.
    pub(super) fn with_parts(self, parts: [Option<Column>; 2]) -> Self {
        Self { parts, ..self }
    }

    /// The date, without the midnight that spreadsheets put after it.
    pub(super) fn date(&self, row: Row<'_>) -> Result<Date, Error> {
        self.read(row, "a date such as 2024-05-31", |date, _| Some(date))
    }

    /// The date and time. A date alone is its midnight.
    pub(super) fn moment(&self, row: Row<'_>) -> Result<Moment, Error> {
        if let Some(moment) = row.get(self.column).and_then(calendar::plain_moment) {
            return Ok(moment);
        }
        let expected = "a date and time such as 2024-05-31T14:30:00Z, or Unix time";
        self.read(row, expected, |date, time| match time {
            "" => Some(Moment::Local(date.to_datetime(Time::midnight()))),
            _ => calendar::moment_on(date, time),
        })
    }

    /// The order that the column was found to have, in words.
    pub(super) fn account(&self) -> Option<String> {
        let Evidence { order, line, .. } = self.evidence.get()?.first()?;
        Some(format!("dates are {order}, as line {line} shows"))
    }

    fn read<T>(
        &self,
        row: Row<'_>,
        expected: &str,
        finish: impl FnOnce(Date, &str) -> Option<T>,
    ) -> Result<T, Error> {
        let (reading, rest) = row.read(self.column, expected, calendar::split_date)?;
        let date = match reading {
            Reading::Plain(date) => date,
            Reading::Either {
                month_first: Some(date),
                day_first,
                ..
            } if day_first == Some(date) => date,
            Reading::Either {
                month_first,
                day_first,
                has_dots,
            } => {
                let order = self.order(row, has_dots)?;
                let expected = format_args!("a {order} date, as date_order says");
                row.read(self.column, expected, |_| match order {
                    DateOrder::MonthFirst => month_first,
                    DateOrder::DayFirst => day_first,
                })?
            }
        };
        row.read(self.column, expected, |_| finish(date, rest))
    }

    fn order(&self, row: Row<'_>, has_dots: bool) -> Result<DateOrder, Error> {
        if let Some(order) = self.given.filter(|_| !has_dots) {
            return Ok(order);
        }
        match &self.evidence.get_or_init(|| self.survey(row.table()))[..] {
            [only] => Ok(only.order),
            [first, second, ..] => {
                let problem = Problem::MixedDates {
                    found: second.field.clone(),
                    order: second.order.to_string(),
                    other: first.field.clone(),
                    other_line: first.line,
                };
                Err(row.error_in(self.column, problem).on_line(second.line))
            }
            // Where dates are written with dots, the day comes first.
            [] if has_dots => Ok(self.given.unwrap_or(DateOrder::DayFirst)),
            [] => {
                let found = excerpt(row.get(self.column).unwrap_or_default());
                Err(row.error_in(self.column, Problem::AmbiguousDate { found }))
            }
        }
    }

    fn survey(&self, table: &Table<'_>) -> Vec<Evidence> {
        let mut evidence: Vec<Evidence> = Vec::new();
        let mut rows = table.rows();
        // A malformed row ends the survey, and is reported when the reader comes to it.
        while let Ok(Some(row)) = rows.next_of_any_width() {
            if let Some(field) = row.get(self.column)
                && let Some(order) = self.order_needed(row, field)
                && evidence.iter().all(|earlier| earlier.order != order)
            {
                let (line, field) = (row.line(), excerpt(field));
                evidence.push(Evidence { order, line, field });
            }
        }
        evidence
    }

    /// The one order in which the row's date exists or, if both do, agrees with its month and day.
    fn order_needed(&self, row: Row<'_>, field: &str) -> Option<DateOrder> {
        let (
            Reading::Either {
                month_first,
                day_first,
                ..
            },
            _,
        ) = calendar::split_date(field)?
        else {
            return None;
        };
        let fits = match (month_first, day_first) {
            (Some(month_first), Some(day_first)) => {
                let parts = self.parts.map(|part| row.whole(part?, 1..=31_i8).ok());
                [month_first, day_first].map(|date| {
                    let mut pairs = parts.iter().zip([date.month(), date.day()]);
                    pairs.all(|(part, own)| part.is_none_or(|part| part == own))
                })
            }
            _ => [month_first.is_some(), day_first.is_some()],
        };
        match fits {
            [true, false] => Some(DateOrder::MonthFirst),
            [false, true] => Some(DateOrder::DayFirst),
            _ => None,
        }
    }
}
