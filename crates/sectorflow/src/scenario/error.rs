use std::fmt;
use std::path::{Path, PathBuf};

use super::FORMAT;

/// Why a scenario was refused, and where in it.
///
/// ```
/// use sectorflow::scenario::{Problem, Scenario};
///
/// let error = "format = 1\nsead = 4".parse::<Scenario>().unwrap_err();
/// assert_eq!((error.line(), error.key()), (Some(2), Some("sead")));
/// assert!(matches!(error.problem(), Problem::UnknownKey { .. }));
/// ```
#[derive(Debug)]
pub struct Error(Box<(Place, Problem)>);

/// A spot in a scenario, as far as it is known.
#[derive(Clone, Debug, Default)]
pub(super) struct Place {
    pub(super) file: Option<PathBuf>,
    pub(super) line: Option<usize>,
    pub(super) key: Option<String>,
}

/// What is wrong with a scenario.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Problem {
    /// The text is not TOML.
    #[error("not valid TOML: {message}")]
    #[non_exhaustive]
    Syntax {
        /// What the parser found, and what it expected.
        message: String,
    },
    /// A key does not exist, or does not belong to the chosen `kind`.
    #[error("unknown key{}; expected {}", for_kind(*kind), alternatives(expected.iter()))]
    #[non_exhaustive]
    UnknownKey {
        /// The table's `kind`, if that decides its keys.
        kind: Option<&'static str>,
        /// The keys that the table may have.
        expected: Vec<&'static str>,
    },
    /// A key that has no default is absent.
    #[error("missing; expected {expected}")]
    #[non_exhaustive]
    MissingKey {
        /// What the key should hold.
        expected: String,
    },
    /// A key does not fit the rest of the scenario.
    #[error("this needs {what}")]
    #[non_exhaustive]
    Needs {
        /// What was expected along with it.
        what: &'static str,
    },
    /// A value has the wrong type or is out of range.
    #[error("found {found}; expected {expected}")]
    #[non_exhaustive]
    Value {
        /// The value as it was written.
        found: String,
        /// What the key should hold.
        expected: String,
    },
    /// The scenario is in a format that came after this release.
    #[error("format {found} needs a newer sectorflow; expected format {FORMAT}")]
    #[non_exhaustive]
    NewerFormat {
        /// The scenario's format.
        found: u64,
    },
    /// Two flights have one id.
    #[error("the id {id:?} is already used on line {first_line}; expected each id once")]
    #[non_exhaustive]
    RepeatedId {
        /// The id.
        id: String,
        /// Where it was first used.
        first_line: usize,
    },
    /// There are more flights than a run can have.
    #[error(
        "too many flights; the limit is {}",
        sectorflow_coordinator::MAX_FLIGHTS
    )]
    TooManyFlights,
    /// A file could not be read, or the part that a key describes could not be made.
    #[error(transparent)]
    Refused(crate::Error),
}

impl Error {
    pub(super) fn new(place: Place, problem: Problem) -> Self {
        Self(Box::new((place, problem)))
    }

    /// The scenario's file, if it came from one.
    pub fn file(&self) -> Option<&Path> {
        self.0.0.file.as_deref()
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.0.line
    }

    /// The key at fault, with its tables: `airspace.width`.
    pub fn key(&self) -> Option<&str> {
        self.0.0.key.as_deref()
    }

    /// What is wrong there.
    pub fn problem(&self) -> &Problem {
        &self.0.1
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.file(), self.line()) {
            (Some(file), Some(line)) => write!(f, "{}, line {line}: ", file.display())?,
            (Some(file), None) => write!(f, "{}: ", file.display())?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        if let Some(key) = self.key() {
            write!(f, "{key}: ")?;
        }
        self.problem().fmt(f)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.problem().source()
    }
}

fn for_kind(kind: Option<&str>) -> String {
    kind.map_or_else(String::new, |kind| format!(" for kind = {kind:?}"))
}

/// Words such as `a, b or c`.
pub(super) fn alternatives(words: impl ExactSizeIterator<Item = impl fmt::Display>) -> String {
    let count = words.len();
    words
        .enumerate()
        .map(|(i, word)| match i {
            0 => word.to_string(),
            _ if i + 1 == count => format!(" or {word}"),
            _ => format!(", {word}"),
        })
        .collect()
}
