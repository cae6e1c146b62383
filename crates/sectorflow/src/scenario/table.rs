//! Reading TOML tables, with errors that name the line, the key and what was expected.
//!
//! The parsed document is read directly, not through serde. Serde buffers a table that is tagged
//! by `kind`, and so loses the spans in it: an error in `[airspace]` or `[weather]` would name the
//! table's first line, not the value's. It also knows no ranges, and cannot blame a key for what
//! is found later, such as a cell outside the airspace.

use std::sync::LazyLock;

use sectorflow_formats as formats;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::error::{Error, Problem};
use super::shape::{OneOf, Shape, Text};
use super::source::Source;

/// A table of a scenario.
pub(super) struct Table<'a> {
    source: &'a Source<'a>,
    /// The keys that lead here, joined by dots.
    path: String,
    /// Where the table starts; `None` for the top level.
    start: Option<usize>,
    entries: &'a DeTable<'a>,
}

/// The value of a key, or an item of a list.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    table: &'a Table<'a>,
    key: &'a str,
    value: &'a Spanned<DeValue<'a>>,
}

impl<'a> Table<'a> {
    pub(super) fn top(source: &'a Source<'a>, entries: &'a Spanned<DeTable<'a>>) -> Self {
        Self {
            source,
            path: String::new(),
            start: None,
            entries: entries.get_ref(),
        }
    }

    /// Refuses any key but these. Call it before reading, so that a misspelt key
    /// is reported as such and not as a missing one.
    pub(super) fn only(&self, keys: &[&'static str]) -> Result<(), Error> {
        self.refuse_others(None, keys)
    }

    /// The table's `kind`, which must be given unless it has a default.
    pub(super) fn kind(
        &self,
        kinds: &[&'static str],
        default: Option<&'static str>,
    ) -> Result<&'static str, Error> {
        match default {
            Some(kind) if self.get("kind").is_none() => Ok(kind),
            _ => self.required("kind", OneOf(kinds)),
        }
    }

    /// As [`only`](Self::only), for a table whose keys depend on its `kind`, which it may have too.
    pub(super) fn only_for(&self, kind: &'static str, keys: &[&'static str]) -> Result<(), Error> {
        self.refuse_others(Some(kind), &[&["kind"], keys].concat())
    }

    fn refuse_others(
        &self,
        kind: Option<&'static str>,
        keys: &[&'static str],
    ) -> Result<(), Error> {
        let others = self
            .entries
            .keys()
            .filter(|key| !keys.contains(&key.get_ref().as_ref()));
        others
            .min_by_key(|key| key.span().start)
            .map_or(Ok(()), |key| {
                let expected = keys.to_vec();
                let error = self.source.error(
                    Some(key.span().start),
                    Problem::UnknownKey { kind, expected },
                );
                Err(error.at_key(&self.path_of(key.get_ref())))
            })
    }

    /// Refuses a table that has both of two keys that say the same thing.
    pub(super) fn either(&self, first: &str, second: &str) -> Result<(), Error> {
        match self.get(first).and(self.get(second)) {
            Some(entry) => Err(entry.unexpected(format!("either {first} or {second}, not both"))),
            None => Ok(()),
        }
    }

    pub(super) fn get(&self, key: &str) -> Option<Entry<'_>> {
        let (key, value) = self.entries.get_key_value(key)?;
        Some(Entry {
            table: self,
            key: key.get_ref(),
            value,
        })
    }

    /// Every key with its value, for a table whose keys are the user's own.
    pub(super) fn entries(&self) -> impl Iterator<Item = (&str, Entry<'_>)> {
        self.entries.iter().map(|(key, value)| {
            let key = key.get_ref().as_ref();
            (
                key,
                Entry {
                    table: self,
                    key,
                    value,
                },
            )
        })
    }

    pub(super) fn optional<S: Shape>(
        &self,
        key: &str,
        shape: S,
    ) -> Result<Option<S::Value>, Error> {
        self.get(key).map(|entry| entry.read(&shape)).transpose()
    }

    pub(super) fn required<S: Shape>(&self, key: &str, shape: S) -> Result<S::Value, Error> {
        self.get(key)
            .ok_or_else(|| self.missing(key, shape.expected()))?
            .read(&shape)
    }

    /// Reads the file that a key names, and blames the key for whatever is wrong in it.
    pub(super) fn file<T, E: Into<crate::Error>>(
        &self,
        key: &str,
        parse: impl FnOnce(&formats::Text) -> Result<T, E>,
    ) -> Result<T, Error> {
        let entry = self.get(key);
        entry
            .ok_or_else(|| self.missing(key, Text.expected()))?
            .file(parse)
    }

    /// The value under a key that must be given, or its items if it is a list.
    pub(super) fn one_or_more(&self, key: &str, expected: &str) -> Result<Vec<Entry<'_>>, Error> {
        let entry = self.get(key).ok_or_else(|| self.missing(key, expected))?;
        match entry.value.get_ref().as_array().map(|items| items.len()) {
            None => Ok(vec![entry]),
            Some(0) => Err(entry.unexpected(expected)),
            Some(_) => Ok(self.list(key, expected)?.collect()),
        }
    }

    /// The keys that lead here, joined by dots.
    pub(super) fn path(&self) -> &str {
        &self.path
    }

    pub(super) fn source(&self) -> &'a Source<'a> {
        self.source
    }

    /// The table under a key, if there is one.
    pub(super) fn table(&self, key: &str) -> Result<Option<Table<'_>>, Error> {
        self.get(key).map(Entry::table).transpose()
    }

    /// The table under a key, or an empty one, for a table whose keys all have defaults.
    pub(super) fn table_or_empty(&self, key: &str) -> Result<Table<'_>, Error> {
        static EMPTY: LazyLock<DeTable<'static>> = LazyLock::new(DeTable::new);
        Ok(self.table(key)?.unwrap_or_else(|| Table {
            source: self.source,
            path: self.path_of(key),
            start: None,
            entries: &EMPTY,
        }))
    }

    /// The items of the list under a key; none if the key is absent.
    pub(super) fn list(
        &self,
        key: &str,
        expected: &str,
    ) -> Result<impl Iterator<Item = Entry<'_>>, Error> {
        let items = self.get(key).map(|entry| {
            let items = entry
                .value
                .get_ref()
                .as_array()
                .ok_or_else(|| entry.unexpected(expected))?;
            Ok(items.iter().map(move |value| Entry { value, ..entry }))
        });
        Ok(items.transpose()?.into_iter().flatten())
    }

    pub(super) fn missing(&self, key: &str, expected: impl Into<String>) -> Error {
        let expected = expected.into();
        self.error(key, Problem::MissingKey { expected })
    }

    /// Says that a key makes no sense without something else.
    pub(super) fn needs(&self, key: &str, what: &'static str) -> Error {
        self.error(key, Problem::Needs { what })
    }

    /// Blames a key, given or left to its default, for what another crate refused.
    pub(super) fn fault(&self, key: &str, cause: impl Into<crate::Error>) -> Error {
        self.error(key, Problem::Refused(cause.into()))
    }

    /// Blames the whole table for what another crate refused.
    pub(super) fn refused(&self, cause: impl Into<crate::Error>) -> Error {
        self.source
            .error(self.start, Problem::Refused(cause.into()))
            .at_key(&self.path)
    }

    pub(super) fn error(&self, key: &str, problem: Problem) -> Error {
        match self.get(key) {
            Some(entry) => entry.error(problem),
            None => self
                .source
                .error(self.start, problem)
                .at_key(&self.path_of(key)),
        }
    }

    fn path_of(&self, key: &str) -> String {
        match &*self.path {
            "" => key.to_owned(),
            path => format!("{path}.{key}"),
        }
    }
}

impl<'a> Entry<'a> {
    pub(super) fn read<S: Shape>(self, shape: &S) -> Result<S::Value, Error> {
        shape
            .read(self.value.get_ref())
            .ok_or_else(|| self.unexpected(shape.expected()))
    }

    /// Reads the file that the value names, and blames it for whatever is wrong in the file.
    pub(super) fn file<T, E: Into<crate::Error>>(
        self,
        parse: impl FnOnce(&formats::Text) -> Result<T, E>,
    ) -> Result<T, Error> {
        let path = self.source().resolve(&self.read(&Text)?);
        let text = formats::Text::read(path).map_err(|error| self.fault(error))?;
        parse(&text).map_err(|error| self.fault(error))
    }

    pub(super) fn source(self) -> &'a Source<'a> {
        self.table.source
    }

    pub(super) fn table(self) -> Result<Table<'a>, Error> {
        Ok(Table {
            source: self.table.source,
            path: self.table.path_of(self.key),
            start: Some(self.value.span().start),
            entries: self
                .value
                .get_ref()
                .as_table()
                .ok_or_else(|| self.unexpected("a table"))?,
        })
    }

    pub(super) fn is_text(self) -> bool {
        self.value.get_ref().is_str()
    }

    /// Where the value starts in the whole scenario.
    pub(super) fn offset(self) -> usize {
        self.table.source.offset(self.value.span().start)
    }

    /// Says that the value is not what was expected.
    pub(super) fn unexpected(self, expected: impl Into<String>) -> Error {
        let found = self.table.source.excerpt(self.value.span());
        self.error(Problem::Value {
            found,
            expected: expected.into(),
        })
    }

    /// Blames the value for what another crate refused.
    pub(super) fn fault(self, cause: impl Into<crate::Error>) -> Error {
        self.error(Problem::Refused(cause.into()))
    }

    pub(super) fn error(self, problem: Problem) -> Error {
        let error = self
            .table
            .source
            .error(Some(self.value.span().start), problem);
        error.at_key(&self.table.path_of(self.key))
    }
}
