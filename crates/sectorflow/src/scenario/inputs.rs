//! What a scenario tells of the files that it read.

use sectorflow_formats::globe::{Clock, Timestamp};

/// What was read for one part of a scenario and what was assumed, so that a misread shows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Input {
    subject: &'static str,
    lines: Vec<String>,
    frames: Option<FrameTimes>,
}

/// When a file's frames are, against the run's ticks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct FrameTimes {
    /// It starts at the file's time of tick 0.
    pub(super) clock: Clock,
    pub(super) times: Vec<Timestamp>,
    pub(super) is_forecast: bool,
}

impl Input {
    pub(super) fn new(subject: &'static str, lines: &[String], frames: Option<FrameTimes>) -> Self {
        let lines = lines.to_vec();
        Self {
            subject,
            lines,
            frames,
        }
    }

    /// `Sectors`, `Radar`, `Forecast`, `Airports` or `Schedule`.
    pub fn subject(&self) -> &str {
        self.subject
    }

    /// The account in sentences, for a run that ends at `last_tick`. They may hold text from the files.
    pub fn lines(&self, last_tick: u32) -> Vec<String> {
        let overlap = self
            .frames
            .iter()
            .flat_map(|frames| frames.overlap(last_tick));
        self.lines.iter().cloned().chain(overlap).collect()
    }
}

impl FrameTimes {
    /// How many frames the run saw, and what stood in before the first and after the last.
    fn overlap(&self, last_tick: u32) -> Vec<String> {
        let (Some(&first), Some(&last)) = (self.times.first(), self.times.last()) else {
            return Vec::new();
        };
        let start = self.clock.start();
        let tick = |time| self.clock.tick_from(time).unwrap_or(u32::MAX);
        let within = self
            .times
            .iter()
            .filter(|&&time| time >= start && tick(time) <= last_tick);
        let run = format!("within the run, whose tick 0 is the radar time {start}");
        let mut lines = vec![match within.count() {
            0 => format!("no frame falls {run}; check first_frame"),
            1 => format!("1 frame falls {run}"),
            frames => format!("{frames} frames fall {run}"),
        }];
        match (tick(first), self.is_forecast) {
            (0, _) => {}
            (tick, true) => lines.push(format!("the forecast starts only at tick {tick}")),
            (tick, false) if tick > last_tick => {
                lines.push("the sky is clear throughout".to_owned())
            }
            (tick, false) => lines.push(format!(
                "the sky is clear until the first frame, at tick {tick}"
            )),
        }
        if tick(last) < last_tick {
            let (from, ticks) = (tick(last), last_tick - tick(last));
            let minutes = f64::from(ticks) * self.clock.tick_minutes();
            lines.push(if self.is_forecast {
                format!("after the last frame, at tick {from}, what is observed is expected to persist")
            } else {
                format!("the last frame, of {last}, holds from tick {from} to the end of the run, {minutes:.0} min later")
            });
        }
        lines
    }
}
