use std::error::Error;
use std::fmt::Display;
use std::{io, iter};

use sectorflow::formats;

/// Why a command stopped short, which decides the exit status.
#[derive(Debug)]
pub(crate) enum Failure {
    /// The arguments or a file that they name are at fault.
    BadInput(String),
    /// The input was sound, but the job could not be done.
    Other(String),
    /// Whoever was reading standard output has seen enough.
    ClosedPipe,
}

impl Failure {
    pub(crate) fn bad_input(cause: impl Display) -> Self {
        Self::BadInput(cause.to_string())
    }

    pub(crate) fn other(cause: impl Display) -> Self {
        Self::Other(cause.to_string())
    }

    /// A failed write to standard output.
    pub(crate) fn printing(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Other(format!("cannot write to standard output: {error}")),
        }
    }
}

impl From<sectorflow::scenario::Error> for Failure {
    fn from(error: sectorflow::scenario::Error) -> Self {
        Self::BadInput(with_causes(&error))
    }
}

impl From<formats::Error> for Failure {
    fn from(error: formats::Error) -> Self {
        match error.problem() {
            formats::Problem::Write(cause) if cause.kind() == io::ErrorKind::BrokenPipe => {
                Self::ClosedPipe
            }
            formats::Problem::Write(_) => Self::Other(with_causes(&error)),
            _ => Self::BadInput(with_causes(&error)),
        }
    }
}

/// The message of an error, followed by those of its sources.
fn with_causes(error: &dyn Error) -> String {
    let chain = iter::successors(Some(error), |&error| error.source());
    Vec::from_iter(chain.map(ToString::to_string)).join(": ")
}
