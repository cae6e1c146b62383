use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

/// A job that ends sooner than this shows no bar.
const QUIET_START: Duration = Duration::from_millis(250);

/// A progress bar on standard error, shown only on a terminal and cleared when dropped.
/// Threads can share it.
#[derive(Debug)]
pub(crate) struct Progress {
    bar: ProgressBar,
    started: Instant,
}

impl Progress {
    /// Starts a bar for `total` of what `unit` names, in the plural.
    pub(crate) fn new(total: usize, unit: &'static str) -> Self {
        let style = ProgressStyle::with_template(
            "{bar:30} {human_pos} of {human_len} {prefix}  {elapsed}  {msg}",
        )
        .unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::with_draw_target(Some(total as u64), ProgressDrawTarget::stderr())
            .with_style(style)
            .with_prefix(unit)
            .with_finish(ProgressFinish::AndClear);
        Self {
            bar,
            started: Instant::now(),
        }
    }

    /// Says how many are done.
    pub(crate) fn set(&self, done: usize) {
        if self.is_shown() {
            self.bar.set_position(done as u64);
        }
    }

    /// Says how many are done, of a total that was not known at the start.
    pub(crate) fn set_of(&self, done: usize, total: usize) {
        if self.is_shown() {
            self.bar.set_length(total as u64);
        }
        self.set(done);
    }

    /// Puts a few words after the bar.
    pub(crate) fn say(&self, words: impl FnOnce() -> String) {
        if self.is_shown() {
            self.bar.set_message(words());
        }
    }

    /// Takes the bar off the terminal while `print` writes to it.
    pub(crate) fn hidden_for<T>(&self, print: impl FnOnce() -> T) -> T {
        if self.is_shown() {
            self.bar.suspend(print)
        } else {
            print()
        }
    }

    fn is_shown(&self) -> bool {
        !self.bar.is_hidden() && self.started.elapsed() >= QUIET_START
    }
}
