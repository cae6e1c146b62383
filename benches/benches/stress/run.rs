//! One run of a program: its time, its memory and what it printed.

use std::ffi::OsStr;
use std::io;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use sectorflow_benches::Result;
use wait4::Wait4;

/// Limits the address space to 2 GB and then becomes the program, so a run that needs more fails.
const CAPPED: &str = r#"ulimit -v 2000000; exec "$@""#;

/// A quick run is repeated until this many seconds have gone, or [`MOST_RUNS`] runs.
const LEAST_SECONDS: f64 = 1.0;
const MOST_RUNS: usize = 5;

pub(crate) struct Run {
    /// Wall time.
    pub(crate) seconds: f64,
    /// Peak resident memory.
    pub(crate) megabytes: u64,
    pub(crate) output: String,
}

impl Run {
    pub(crate) fn once(program: &Path, args: &[&OsStr]) -> Result<Self> {
        let mut command = Command::new("sh");
        command.args(["-c", CAPPED, "sh"]).arg(program).args(args);
        let began = Instant::now();
        let mut child = command.stdout(Stdio::piped()).spawn()?;
        let output = child.stdout.take().map(io::read_to_string);
        let ended = child.wait4()?;
        if !ended.status.success() {
            return Err(format!("{} ended with {}", program.display(), ended.status).into());
        }
        Ok(Self {
            seconds: began.elapsed().as_secs_f64(),
            megabytes: ended.rusage.maxrss / 1_000_000,
            output: output.transpose()?.unwrap_or_default(),
        })
    }

    pub(crate) fn quickest(program: &Path, args: &[&OsStr]) -> Result<Self> {
        let (began, mut best) = (Instant::now(), Self::once(program, args)?);
        for _ in (1..MOST_RUNS).take_while(|_| began.elapsed().as_secs_f64() < LEAST_SECONDS) {
            best.seconds = best.seconds.min(Self::once(program, args)?.seconds);
        }
        Ok(best)
    }

    /// The number that follows `before`, on the line that starts with `label`.
    pub(crate) fn number(&self, label: &str, before: &str) -> Option<f64> {
        let line = (self.output.lines()).find_map(|line| line.strip_prefix(label))?;
        let word = line.split_once(before)?.1.split_whitespace().next()?;
        word.replace(',', "").parse().ok()
    }
}
