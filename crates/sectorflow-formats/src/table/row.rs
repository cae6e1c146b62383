use std::fmt::Display;
use std::ops::RangeInclusive;

use csv::StringRecord;

use super::number::{decimal, may_be_thousands};
use super::{Column, Table, trim};
use crate::{Error, Problem};

/// What R, spreadsheets and databases write for no value. `NAN` is not among them: it is an airport.
const NO_VALUE: [&str; 6] = ["", "NA", "N/A", "#N/A", "NULL", "\\N"];

/// A row of a table, whose errors name its line and the column.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Row<'a> {
    pub(super) table: &'a Table<'a>,
    record: &'a StringRecord,
    line: u64,
}

impl<'a> Row<'a> {
    pub(super) fn new(table: &'a Table<'a>, record: &'a StringRecord, line: u64) -> Self {
        Self {
            table,
            record,
            line,
        }
    }

    /// Refuses a row with values past the header's last column, since its fields may have shifted.
    pub(crate) fn check_width(self) -> Result<Self, Error> {
        let (fields, columns) = (self.record.len(), self.table.header.len());
        if fields <= columns
            || self
                .record
                .iter()
                .skip(columns)
                .all(|field| trim(field).is_empty())
        {
            return Ok(self);
        }
        let cause = format!("the row has {fields} fields");
        Err(self.error(Problem::syntax(
            cause,
            format!("{columns}, as in the header"),
        )))
    }

    /// The line of the file on which the row starts.
    pub(crate) fn line(self) -> u64 {
        self.line
    }

    /// The field, unless it is empty or marked as missing.
    pub(crate) fn get(self, column: Column) -> Option<&'a str> {
        let field = trim(self.record.get(column.0)?);
        let is_missing = NO_VALUE.iter().any(|mark| mark.eq_ignore_ascii_case(field));
        (!is_missing).then_some(field)
    }

    /// The field, unless it is empty. For names, which may look like a mark for no value.
    pub(crate) fn verbatim(self, column: Column) -> Option<&'a str> {
        Some(trim(self.record.get(column.0)?)).filter(|field| !field.is_empty())
    }

    /// The field as `parse` reads it. `expected` finishes the phrase "expected …".
    pub(crate) fn read<T>(
        self,
        column: Column,
        expected: impl Display,
        parse: impl FnOnce(&'a str) -> Option<T>,
    ) -> Result<T, Error> {
        let problem = match self.get(column).map(|field| parse(field).ok_or(field)) {
            Some(Ok(value)) => return Ok(value),
            Some(Err(field)) => Problem::value(field, expected.to_string()),
            None => Problem::missing(expected.to_string()),
        };
        Err(self.error_in(column, problem))
    }

    /// A number in a range, which NaN never is.
    pub(crate) fn number(
        self,
        column: Column,
        expected: &str,
        range: RangeInclusive<f64>,
    ) -> Result<f64, Error> {
        self.read(column, expected, |field| {
            // Where commas also part the fields, "1,234" is as likely to be a thousand and more.
            let is_ambiguous = || self.table.delimiter == b',' && may_be_thousands(field, &[',']);
            let number = field
                .parse()
                .ok()
                .or_else(|| decimal(field).filter(|_| !is_ambiguous()));
            number.filter(|number| range.contains(number))
        })
    }

    /// A whole number in a range, which a spreadsheet may have written as `3.0`.
    pub(crate) fn whole<T>(self, column: Column, range: RangeInclusive<T>) -> Result<T, Error>
    where
        T: TryFrom<i64> + PartialOrd + Display,
    {
        let expected = format_args!("a whole number from {} to {}", range.start(), range.end());
        self.read(column, expected, |field| {
            let whole = field.parse().ok().or_else(|| {
                let number = decimal(field).filter(|_| !may_be_thousands(field, &[',', '.']))?;
                (number.fract() == 0.0).then_some(number as i64)
            });
            T::try_from(whole?)
                .ok()
                .filter(|whole| range.contains(whole))
        })
    }

    pub(crate) fn error(self, problem: Problem) -> Error {
        self.table.text.error(problem).on_line(self.line)
    }

    pub(crate) fn error_in(self, column: Column, problem: Problem) -> Error {
        self.error(problem).at_key(&self.table.header[column.0])
    }
}
