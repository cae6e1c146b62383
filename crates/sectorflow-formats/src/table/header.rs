//! What a header says beyond where the columns are, and tables that have none.

use super::{Column, DELIMITERS, MOST_TITLE_LINES, Row, Table, split};
use crate::{Error, Problem, Text};

impl<'a> Table<'a> {
    /// A table with no header, whose columns are `names`, if one of its first lines `fits`.
    /// Every line is a row, so that a flawed first row is not taken for a title.
    pub(crate) fn headerless(
        text: &'a Text,
        names: &[&str],
        fits: impl Fn(&[String]) -> bool,
    ) -> Option<Self> {
        let mut lines = text.as_str().lines().take(MOST_TITLE_LINES + 1);
        let delimiter_of = |line| {
            DELIMITERS
                .into_iter()
                .find(|&delimiter| fits(&split(line, delimiter)))
        };
        Some(Self {
            text,
            delimiter: lines.find_map(delimiter_of)?,
            header: names.iter().map(|&name| name.to_owned()).collect(),
            header_line: 1,
            body: text.as_str(),
        })
    }

    /// The column's name, as the file has it.
    pub(crate) fn name(&self, column: Column) -> &str {
        &self.header[column.0]
    }

    /// What the column's name has in brackets, in lower case.
    pub(crate) fn unit(&self, column: Column) -> Option<String> {
        let (_, unit) = self.name(column).split_once(['(', '['])?;
        Some(unit.trim_end_matches([')', ']']).trim().to_lowercase())
    }

    /// Whether a column has this name.
    pub(crate) fn has(&self, name: &str) -> bool {
        !matches!(self.column(&[name]), Ok(None))
    }

    /// Blames the column's name.
    pub(crate) fn error_in(&self, column: Column, problem: Problem) -> Error {
        self.header_error(self.name(column), problem)
    }
}

impl<'a> Row<'a> {
    pub(crate) fn table(self) -> &'a Table<'a> {
        self.table
    }
}
