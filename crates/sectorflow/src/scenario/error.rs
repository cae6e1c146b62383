use std::fmt;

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
pub type Error = sectorflow_formats::Error<Problem>;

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
        first_line: u64,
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
