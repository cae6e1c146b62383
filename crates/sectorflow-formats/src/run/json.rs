use std::io::{self, BufWriter, Write};

use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};
use serde_json::ser::Formatter;

use super::check::check_size;
use super::document::Unresolved;
use super::{Run, RunError};
use crate::{Error, Problem, Text};

/// All that a later format is sure to share with this one.
#[derive(Deserialize)]
#[serde(expecting = "a run: an object with a `format`")]
struct Version {
    format: u64,
}

/// The lengths of the long lists. Their items have no size, so counting allocates nothing.
#[derive(Deserialize)]
struct Lengths {
    flights: Vec<IgnoredAny>,
    weather: Vec<IgnoredAny>,
}

impl Run {
    /// Reads a run from JSON, and [checks](Self::check) it. Unknown keys are ignored.
    ///
    /// # Errors
    /// [`Problem::Run`] if the text is not a run, is of a newer format, is too
    /// large, or contradicts itself.
    pub fn parse(text: &Text) -> Result<Self, Error> {
        let refuse = |fault| text.error(Problem::Run(fault));
        let Version { format } = read(text)?;
        if !(Self::FORMAT..=Self::NEWEST_FORMAT).contains(&format) {
            return Err(refuse(RunError::Format(format)));
        }
        let Lengths { flights, weather } = read(text)?;
        check_size(flights.len(), weather.len()).map_err(refuse)?;
        let run = read::<Unresolved>(text)?.resolve().map_err(refuse)?;
        run.check().map_err(refuse)?;
        Ok(run)
    }

    /// Streams the run as JSON, with a line for each flight, frame and sector.
    ///
    /// # Errors
    /// If `out` fails. Or, before anything is written, an error of kind
    /// [`InvalidData`](io::ErrorKind::InvalidData) if the run fails its [check](Self::check).
    pub fn write(&self, out: impl Write) -> io::Result<()> {
        self.check()
            .map_err(|fault| io::Error::new(io::ErrorKind::InvalidData, fault))?;
        let mut out = BufWriter::new(out);
        self.serialize(&mut serde_json::Serializer::with_formatter(
            &mut out,
            Lines::default(),
        ))?;
        out.write_all(b"\n")?;
        out.flush()
    }
}

fn read<T: DeserializeOwned>(text: &Text) -> Result<T, Error> {
    serde_json::from_str(text.as_str()).map_err(|error| {
        let (line, column, message) = (error.line(), error.column(), error.to_string());
        let place = format!(" at line {line} column {column}");
        let cause = message.strip_suffix(&place).unwrap_or(&message).to_owned();
        text.error(Problem::Run(RunError::Json { column, cause }))
            .on_line(line as u64)
    })
}

/// Compact JSON that breaks its lines at the run's keys and at the items of its
/// lists, so that `grep` finds a flight and an error's line number means something.
#[derive(Default)]
struct Lines {
    depth: usize,
}

impl Lines {
    fn separate<W: ?Sized + Write>(
        &self,
        out: &mut W,
        first: bool,
        break_depth: usize,
    ) -> io::Result<()> {
        if !first {
            out.write_all(b",")?;
        }
        if self.depth == break_depth {
            out.write_all(b"\n")?;
        }
        Ok(())
    }
}

impl Formatter for Lines {
    fn begin_array<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.depth += 1;
        out.write_all(b"[")
    }

    fn end_array<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.depth -= 1;
        out.write_all(b"]")
    }

    fn begin_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.depth += 1;
        out.write_all(b"{")
    }

    fn end_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.depth -= 1;
        out.write_all(b"}")
    }

    fn begin_object_key<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.separate(out, first, 1)
    }

    fn begin_array_value<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.separate(out, first, 2)
    }
}
