//! Times a baseline against sectorflow, turn about, on one thread.

use std::fmt::{self, Debug};
use std::hint::black_box;
use std::ops::Range;
use std::time::Duration;

use cpu_time::ThreadTime;

use crate::Result;

const LEAST_ROUNDS: u32 = 3;
/// Quick races get more rounds, until this much time has gone.
const LEAST_TIME: Duration = Duration::from_secs(3);
/// Slow races get fewer: no round begins after this long.
const MOST_TIME: Duration = Duration::from_secs(20);

/// Adds up the thread's processor time, which other programs disturb less than the clock.
#[derive(Debug, Default)]
pub struct Stopwatch(Duration);

impl Stopwatch {
    /// Does `work` and counts its time. Reading the timer takes about a microsecond.
    pub fn time<T>(&mut self, work: impl FnOnce() -> T) -> T {
        let began = ThreadTime::now();
        let answer = black_box(work());
        self.0 += began.elapsed();
        answer
    }

    /// The time counted so far.
    pub fn elapsed(&self) -> Duration {
        self.0
    }
}

/// Each side's best time in a [`race`].
#[derive(Clone, Copy, Debug)]
pub struct Timing {
    baseline: Duration,
    ours: Duration,
}

impl Timing {
    /// The baseline's time over ours.
    pub fn ratio(self) -> f64 {
        self.baseline.div_duration_f64(self.ours)
    }
}

impl fmt::Display for Timing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (baseline, ours, ratio) = (self.baseline, self.ours, self.ratio());
        write!(
            f,
            "baseline {baseline:.2?}, ours {ours:.2?}, ratio {ratio:.2}"
        )
    }
}

/// Runs the two sides in turn for several rounds, and keeps the best time of each.
///
/// A side counts only what it hands to its stopwatch, and returns its answer:
/// `()` where the sides need not agree.
///
/// # Errors
/// If a side fails, or the answers differ.
pub fn race<A: PartialEq + Debug>(
    baseline: impl FnMut(&mut Stopwatch) -> Result<A>,
    ours: impl FnMut(&mut Stopwatch) -> Result<A>,
) -> Result<Timing> {
    race_within(LEAST_TIME..MOST_TIME, baseline, ours)
}

/// As [`race`], with rounds until the start of `time` has gone, and none begun after its end.
///
/// # Errors
/// As for [`race`].
pub fn race_within<A: PartialEq + Debug>(
    time: Range<Duration>,
    mut baseline: impl FnMut(&mut Stopwatch) -> Result<A>,
    mut ours: impl FnMut(&mut Stopwatch) -> Result<A>,
) -> Result<Timing> {
    let mut best = Timing {
        baseline: Duration::MAX,
        ours: Duration::MAX,
    };
    let (began, mut rounds) = (ThreadTime::now(), 0);
    while began.elapsed() < time.start || (rounds < LEAST_ROUNDS && began.elapsed() < time.end) {
        let [mut their_watch, mut our_watch] = <[Stopwatch; 2]>::default();
        let (expected, answer) = (baseline(&mut their_watch)?, ours(&mut our_watch)?);
        if answer != expected {
            return Err(format!("the baseline found {expected:?}, but we found {answer:?}").into());
        }
        best.baseline = best.baseline.min(their_watch.elapsed());
        best.ours = best.ours.min(our_watch.elapsed());
        rounds += 1;
    }
    Ok(best)
}
