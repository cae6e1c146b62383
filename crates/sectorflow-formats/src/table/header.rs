//! What a header says beyond where the columns are, and tables that have none.

use super::{Column, DELIMITERS, MOST_TITLE_LINES, Row, Table, split};
use crate::{Error, Problem, Text};

impl<'a> Table<'a> {
    /// A table with no header, whose columns are `names`. It starts at the first line that `fits`.
    pub(crate) fn headerless(
        text: &'a Text,
        names: &[&str],
        fits: impl Fn(&[String]) -> bool,
    ) -> Option<Self> {
        let mut body = text.as_str();
        for (header_line, line) in text.lines().take(MOST_TITLE_LINES + 1) {
            if let Some(&delimiter) = DELIMITERS
                .iter()
                .find(|&&delimiter| fits(&split(line, delimiter)))
            {
                let header = names.iter().map(|&name| name.to_owned()).collect();
                return Some(Self {
                    text,
                    delimiter,
                    header,
                    header_line,
                    body,
                });
            }
            body = body.get(line.len() + 1..)?;
        }
        None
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
