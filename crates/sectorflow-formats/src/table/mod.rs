//! Tables as people and spreadsheets save them. Every CSV reader goes through here.

#[cfg_attr(not(feature = "h3"), expect(dead_code))]
mod header;
mod number;
pub(crate) mod place;
mod row;

use csv::{ReaderBuilder, StringRecord};

#[cfg(feature = "h3")]
pub(crate) use self::number::ungrouped;
pub(crate) use self::row::Row;
use crate::error::excerpt;
use crate::{Error, Problem, Text};

const DELIMITERS: [u8; 4] = *b",;\t|";

/// How many lines of title and notes may come before the header, not counting blank ones.
const MOST_TITLE_LINES: usize = 100;

/// The names that a column goes by, the preferred one first.
pub(crate) type Spellings<'a> = &'a [&'a str];

/// A column that a table has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Column(usize);

/// A table whose header has been found.
#[derive(Debug)]
pub(crate) struct Table<'a> {
    text: &'a Text,
    delimiter: u8,
    header: Vec<String>,
    header_line: u64,
    /// The text from the header on.
    body: &'a str,
}

impl<'a> Table<'a> {
    /// Finds the header: the line, and the delimiter, that give the most of these columns.
    ///
    /// That passes over a title or a `sep=` line, and cannot mistake decimal commas for delimiters.
    pub(crate) fn open(text: &'a Text, columns: &[Spellings<'_>]) -> Self {
        let columns: Vec<Vec<_>> = columns
            .iter()
            .map(|spellings| spellings.iter().map(|name| plain(name)).collect())
            .collect();
        let mut start = 0;
        let lines = text.lines().map(|(number, line)| {
            let body = &text.as_str()[start..];
            start += line.len() + 1;
            (number, line, body)
        });
        let candidates = lines
            .filter(|(_, line, _)| !line.trim().is_empty())
            .take(MOST_TITLE_LINES + 1)
            .flat_map(|(header_line, line, body)| {
                DELIMITERS.map(|delimiter| Self {
                    text,
                    delimiter,
                    header: split(line, delimiter),
                    header_line,
                    body,
                })
            });
        let best = candidates.min_by_key(|table| {
            let names: Vec<_> = table.header.iter().map(|name| plain(name)).collect();
            let is_absent =
                |spellings: &&Vec<String>| !names.iter().any(|name| spellings.contains(name));
            columns.iter().filter(is_absent).count()
        });
        best.unwrap_or(Self {
            text,
            delimiter: DELIMITERS[0],
            header: Vec::new(),
            header_line: 1,
            body: "",
        })
    }

    /// The column with the first of these names that the header has.
    pub(crate) fn column(&self, spellings: Spellings<'_>) -> Result<Option<Column>, Error> {
        for spelling in spellings {
            let wanted = plain(spelling);
            let alike: Vec<_> = (0..self.header.len())
                .filter(|&index| {
                    !self.header[index].is_empty() && plain(&self.header[index]) == wanted
                })
                .collect();
            // `time (UTC)` beside `time (local)` can still be picked by its full name.
            let mut exact = alike
                .iter()
                .filter(|&&index| self.header[index] == *spelling);
            match (&alike[..], exact.next(), exact.next()) {
                ([], ..) => {}
                ([index], ..) | (_, Some(index), None) => return Ok(Some(Column(*index))),
                _ => {
                    let problem = Problem::syntax("several columns have this name", "one");
                    return Err(self.header_error(spelling, problem));
                }
            }
        }
        Ok(None)
    }

    /// As [`column`](Self::column), for one that the table must have.
    pub(crate) fn require(&self, spellings: Spellings<'_>) -> Result<Column, Error> {
        self.column(spellings)?
            .ok_or_else(|| self.lacks(spellings, ""))
    }

    /// Says that the header has none of these names, and what else would do.
    pub(crate) fn lacks(&self, spellings: Spellings<'_>, otherwise: &str) -> Error {
        let found = match &self.header[..] {
            [] => "the file is empty".to_owned(),
            header => format!("the header is {:?}", excerpt(&header.join(", "))),
        };
        let expected = format!(
            "a column named {}{otherwise}, but {found}",
            spellings.join(" or ")
        );
        self.header_error(spellings[0], Problem::missing(expected))
    }

    fn header_error(&self, key: &str, problem: Problem) -> Error {
        self.text
            .error(problem)
            .on_line(self.header_line)
            .at_key(key)
    }

    /// The rows under the header.
    pub(crate) fn rows(&self) -> Rows<'_> {
        Rows {
            table: self,
            reader: reader(self.body, self.delimiter),
            record: StringRecord::new(),
        }
    }
}

/// A pass over a table's rows. Each borrows one shared buffer, so this is no `Iterator`.
#[derive(Debug)]
pub(crate) struct Rows<'a> {
    table: &'a Table<'a>,
    reader: csv::Reader<&'a [u8]>,
    record: StringRecord,
}

impl Rows<'_> {
    /// The next row that is neither blank nor the header, which files joined end to end repeat.
    pub(crate) fn next(&mut self) -> Result<Option<Row<'_>>, Error> {
        self.next_of_any_width()?.map(Row::check_width).transpose()
    }

    /// As [`next`](Self::next), but the row may have more fields than the header.
    pub(crate) fn next_of_any_width(&mut self) -> Result<Option<Row<'_>>, Error> {
        let Table {
            text,
            header,
            header_line,
            body,
            ..
        } = self.table;
        loop {
            let start = self.reader.position().clone();
            let outcome = self.reader.read_record(&mut self.record);
            let raw =
                &body.as_bytes()[start.byte() as usize..self.reader.position().byte() as usize];
            // The reader's position is before the empty lines that it passes over.
            let empty_lines = raw.iter().take_while(|&&byte| byte == b'\n').count();
            let line = header_line + start.line() - 1 + empty_lines as u64;
            let malformed = |cause: String, expected: &str| {
                text.error(Problem::syntax(cause, expected)).on_line(line)
            };
            if !outcome.map_err(|error| malformed(error.to_string(), "CSV"))? {
                return Ok(None);
            }
            let spans_lines = self.record.as_slice().contains('\n');
            if spans_lines && raw.iter().filter(|&&byte| byte == b'"').count() % 2 == 1 {
                return Err(malformed(
                    "a quote is never closed".to_owned(),
                    "quotes in pairs",
                ));
            }
            let fields = || self.record.iter().map(trim);
            if fields().all(str::is_empty) || fields().eq(header) {
                continue;
            }
            return Ok(Some(Row::new(self.table, &self.record, line)));
        }
    }
}

fn reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes())
}

fn split(line: &str, delimiter: u8) -> Vec<String> {
    // No header is this long, and a file with no line ends should not be split many times over.
    let line = &line[..line.floor_char_boundary(1 << 16)];
    if !line.contains(['"', '\r']) && !line.is_empty() {
        // Setting up a reader takes far longer than reading one line.
        return line
            .trim_end_matches('\n')
            .split(char::from(delimiter))
            .map(|name| trim(name).to_owned())
            .collect();
    }
    let record = reader(line, delimiter).into_records().flatten().next();
    record
        .iter()
        .flatten()
        .map(|name| trim(name).to_owned())
        .collect()
}

/// A field without the space around it, nor the quotes that a space after the delimiter leaves on it.
fn trim(field: &str) -> &str {
    let field = field.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
    let unquoted = field
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'));
    unquoted.map_or(field, str::trim)
}

/// A name without its case, spaces, punctuation or a unit in brackets.
pub(crate) fn plain(name: &str) -> String {
    name.split(['(', '[', '（'])
        .find(|part| !part.is_empty())
        .unwrap_or_default()
        .chars()
        .filter(|c| c.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}
