use std::path::{Path, PathBuf};
use std::{fmt, io};

/// Why a file could not be read or written, and where in it.
///
/// ```
/// use sectorflow_formats::{Problem, Text, movingai::Map};
///
/// let error = Map::parse(&Text::from("type octile\nheight tall")).unwrap_err();
/// assert_eq!((error.line(), error.key()), (Some(2), Some("height")));
/// assert!(matches!(error.problem(), Problem::Value { .. }));
/// ```
///
/// `P` lets a reader of another format bring its own kind of problem, as scenarios do.
#[derive(Debug)]
pub struct Error<P = Problem>(Box<Details<P>>);

#[derive(Debug)]
struct Details<P> {
    file: Option<PathBuf>,
    line: Option<u64>,
    key: Option<String>,
    problem: P,
}

/// What is wrong with a file, or with a setting for reading it.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Problem {
    /// The file cannot be read. The reason is the error's source.
    #[error("cannot read the file")]
    Read(#[source] io::Error),
    /// The file cannot be written. The reason is the error's source.
    #[error("cannot write the file")]
    Write(#[source] io::Error),
    /// The file is not text, or not laid out as its format asks.
    #[error("{cause}; expected {expected}")]
    #[non_exhaustive]
    Syntax {
        /// What was found.
        cause: String,
        /// What should be there.
        expected: String,
    },
    /// A column, property or value that is needed is absent.
    #[error("missing; expected {expected}")]
    #[non_exhaustive]
    Missing {
        /// What should be there.
        expected: String,
    },
    /// A value has the wrong form or is out of range.
    #[error("invalid value {found:?}; expected {expected}")]
    #[non_exhaustive]
    Value {
        /// The start of the value, as it was written.
        found: String,
        /// What should be there.
        expected: String,
    },
    /// Nothing in the file says whether its dates give the day or the month first.
    #[error(
        "the date {found:?} is ambiguous; set date_order to \"month-first\" or \"day-first\", \
         or write dates as YYYY-MM-DD"
    )]
    #[non_exhaustive]
    AmbiguousDate {
        /// The date as it was written.
        found: String,
    },
    /// One date can only be month-first, and another only day-first.
    #[error(
        "the date {found:?} can only be {order}, which contradicts {other:?} on line {other_line}; \
         expected one date order in the whole column"
    )]
    #[non_exhaustive]
    MixedDates {
        /// The later date as it was written.
        found: String,
        /// How it must be read.
        order: String,
        /// The earlier date.
        other: String,
        /// The line of that one.
        other_line: u64,
    },
    /// The file is of a known format that cannot be read here.
    #[error("the file is {format}; {remedy}")]
    #[non_exhaustive]
    Format {
        /// The format's name.
        format: String,
        /// How to get a file that can be read.
        remedy: String,
    },
    /// The file says two different things about one subject.
    #[error("{subject} differs from {other}; expected it once, or the same each time")]
    #[non_exhaustive]
    Conflict {
        /// What is given twice.
        subject: String,
        /// Where else it is given.
        other: String,
    },
    /// The file holds more than a run can have.
    #[error("too many {what}; the limit is {limit}")]
    #[non_exhaustive]
    TooMany {
        /// What was counted.
        what: &'static str,
        /// The most there may be.
        limit: usize,
    },
    /// The airspace refuses what the file holds.
    #[error(transparent)]
    Airspace(sectorflow_graph::Error),
    /// The file's weather cannot be made into frames.
    #[error(transparent)]
    Weather(sectorflow_weather::Error),
    /// The file is not a run that this version can use.
    #[error(transparent)]
    Run(crate::run::RunError),
}

impl<P> Error<P> {
    /// The file, if the text came from one.
    pub fn file(&self) -> Option<&Path> {
        self.0.file.as_deref()
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<u64> {
        self.0.line
    }

    /// The column, key or setting at fault.
    pub fn key(&self) -> Option<&str> {
        self.0.key.as_deref()
    }

    /// What is wrong there.
    pub fn problem(&self) -> &P {
        &self.0.problem
    }

    /// A problem in a file, or in text that came from none.
    pub fn new(file: Option<&Path>, problem: P) -> Self {
        Self(Box::new(Details {
            file: file.map(Path::to_owned),
            line: None,
            key: None,
            problem,
        }))
    }

    /// Another problem at the same place.
    #[cfg(feature = "h3")]
    pub(crate) fn with_problem(&self, problem: P) -> Self {
        let mut error = Self::new(self.file(), problem);
        (error.0.line, error.0.key) = (self.0.line, self.0.key.clone());
        error
    }

    /// Blames a line, counted from 1.
    #[must_use]
    pub fn on_line(mut self, line: u64) -> Self {
        self.0.line = Some(line);
        self
    }

    /// Blames a column, key or setting. A long one is cut short, and control characters are escaped.
    #[must_use]
    pub fn at_key(mut self, key: &str) -> Self {
        let shown = |c: char| {
            if c.is_control() {
                c.escape_default().to_string()
            } else {
                c.into()
            }
        };
        self.0.key = Some(excerpt(key).chars().map(shown).collect());
        self
    }
}

impl Problem {
    pub(crate) fn syntax(cause: impl Into<String>, expected: impl Into<String>) -> Self {
        let (cause, expected) = (cause.into(), expected.into());
        Self::Syntax { cause, expected }
    }

    pub(crate) fn missing(expected: impl Into<String>) -> Self {
        let expected = expected.into();
        Self::Missing { expected }
    }

    pub(crate) fn value(found: &str, expected: impl Into<String>) -> Self {
        let (found, expected) = (excerpt(found), expected.into());
        Self::Value { found, expected }
    }
}

/// The start of a piece of input, short enough for a message.
pub(crate) fn excerpt(text: &str) -> String {
    match text.char_indices().nth(80) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

impl<P: fmt::Display> fmt::Display for Error<P> {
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

impl<P: std::error::Error> std::error::Error for Error<P> {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.problem().source()
    }
}
