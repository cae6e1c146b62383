//! The charts under the map: the whole run along a time axis, and its delay by airport.

use std::cmp::Reverse;

use sectorflow_formats::run::{Cell, Run};

use super::Painter;
use crate::map::place;
use crate::palette::{BORDER, CLOSED, FUEL, HOLDING, INK, NO_FLY, REDUCED, RULE, WAITING};
use crate::scale::Scale;
use crate::svg::{Anchor, MARGIN, Path, Svg, caption, fill, stroke};
use crate::text::{duration, figure, shorten, width};
use crate::traffic::{Airport, Timeline, waiting};

/// The height of one strip of the time axis with its title, and of its plot alone.
const STRIP: [f64; 2] = [58.0, 34.0];
/// The width of the chart of delay by airport, with the gap before it.
const BARS_WIDTH: f64 = 280.0;
const BAR_PITCH: f64 = 19.0;
/// The steps of a clock's axis, in minutes, up to a day.
const CLOCK_STEPS: [i64; 11] = [1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720];

/// A count for each tick, with its colour and its name.
type Series<'a> = (&'a [u32], &'a str, &'a str);

/// Where ticks lie across the page.
#[derive(Clone, Copy)]
struct TimeAxis {
    left: f64,
    length: f64,
    ticks: usize,
}

impl TimeAxis {
    fn x(self, tick: f64) -> f64 {
        self.left + self.length * tick / self.ticks as f64
    }

    /// Draws series stacked on each other, under a title that gives their peak.
    fn strip(self, svg: &mut Svg, top: f64, title: &str, series: &[Series<'_>]) {
        let stacked = |count: usize, tick: usize| -> u32 {
            series[..count]
                .iter()
                .map(|(counts, ..)| counts[tick])
                .sum()
        };
        let peak = (0..self.ticks).map(|tick| stacked(series.len(), tick));
        let peak = peak.max().unwrap_or(0);
        let bottom = top + STRIP[0] - 4.0;
        // Each step stands for the highest of its ticks, so that no peak is lost.
        let stride = self.ticks.div_ceil(self.length as usize / 2);
        for count in (1..=series.len()).rev() {
            let mut steps = vec![[self.left, bottom]];
            for start in (0..self.ticks).step_by(stride) {
                let end = (start + stride).min(self.ticks);
                let most = (start..end).map(|tick| stacked(count, tick)).max();
                let y = bottom - STRIP[1] * f64::from(most.unwrap_or(0)) / f64::from(peak.max(1));
                if steps.last().is_some_and(|last| last[1] == y) && steps.len() > 1 {
                    steps.pop();
                } else {
                    steps.push([self.x(start as f64), y]);
                }
                steps.push([self.x(end as f64), y]);
            }
            steps.push([self.left + self.length, bottom]);
            svg.path(&Path::default().ring(steps), &fill(series[count - 1].1));
        }
        let right = self.left + self.length;
        svg.line([self.left, bottom], [right, bottom], &stroke(BORDER, 1.0));

        let y = top + 10.0;
        svg.text([self.left, y], Anchor::Start, &heading(), title);
        let mut x = self.left + 1.08 * width(title, 12.0) + 12.0;
        for &(counts, colour, name) in series.iter().filter(|_| series.len() > 1) {
            if counts.iter().any(|&count| count > 0) {
                svg.rectangle([x, y - 4.5], [x + 9.0, y + 4.5], &fill(colour));
                svg.text([x + 13.0, y], Anchor::Start, &caption(), name);
                x += width(name, 12.0) + 24.0;
            }
        }
        let peak = format!("peak {}", figure(peak.into()));
        svg.text([right, y], Anchor::End, &caption(), &peak);
    }

    /// Round times of the clock, or else round ticks, each with its tick.
    fn marks(self, run: &Run) -> Vec<(f64, String)> {
        let (most, end) = (self.length / 64.0, self.ticks as f64);
        let by_clock = || {
            let (minutes, start) = (run.tick_minutes?, run.start?.as_second() as f64 / 60.0);
            let rough = end * minutes / most;
            let days = 1440.0 * (rough / 1440.0).ceil();
            let mut steps = CLOCK_STEPS.into_iter().map(|step| step as f64);
            let step = steps.find(|&step| step >= rough).unwrap_or(days);
            let ticks = (0..=most as u32)
                .map(|count| (((start / step).ceil() + f64::from(count)) * step - start) / minutes);
            let marks = ticks.take_while(|&tick| tick < end).map(|tick| {
                let time = run.time(tick)?;
                let is_midnight = time.as_second() % 86_400 == 0;
                let format = if is_midnight { "%b %-d" } else { "%H:%M" };
                Some((tick, time.strftime(format).to_string()))
            });
            marks.collect::<Option<Vec<_>>>()
        };
        by_clock()
            .filter(|marks| marks.len() > 1)
            .unwrap_or_else(|| {
                let ticks = Scale::new(0.0, end - 1.0).marks(most as u32, 1.0);
                let label = |tick| match tick {
                    0.0 => "tick 0".to_owned(),
                    _ => figure(tick),
                };
                ticks.map(|tick| (tick, label(tick))).collect()
            })
    }
}

fn heading() -> String {
    format!(r#"font-size="12" font-weight="bold" {}"#, fill(INK))
}

impl Painter<'_> {
    /// Draws the charts from `top`, and returns where they end.
    pub(super) fn footer(&mut self, timeline: &Timeline, top: f64, page_width: f64) -> f64 {
        let right = page_width - MARGIN;
        self.svg
            .line([MARGIN, top - 8.0], [right, top - 8.0], &stroke(RULE, 1.0));
        let delays = self.ground_delays();
        let beside = if delays.is_empty() { 0.0 } else { BARS_WIDTH };
        let axis = TimeAxis {
            left: MARGIN,
            length: right - MARGIN - beside,
            ticks: timeline.airborne.len(),
        };
        let bottom = self.time_axis(timeline, axis, top);
        self.delay_bars(&delays, [right - beside + 32.0, right], [top, bottom]);
        bottom
    }

    fn time_axis(&mut self, timeline: &Timeline, axis: TimeAxis, top: f64) -> f64 {
        let strips: [(&str, &[Series<'_>]); 5] = [
            ("Flights in the air", &[(&timeline.airborne, BORDER, "")]),
            (
                "Flights delayed",
                &[
                    (&timeline.holding, HOLDING, "holding"),
                    (&timeline.waiting, WAITING, "on the ground"),
                ],
            ),
            (
                "Cells under weather",
                &[
                    (&timeline.closed, CLOSED, "closed"),
                    (&timeline.reduced, REDUCED, "reduced"),
                ],
            ),
            ("Restrictions", &[(&timeline.restrictions, NO_FLY, "")]),
            ("Flights diverting", &[(&timeline.diverting, FUEL, "")]),
        ];
        let happened = |(counts, ..): &Series<'_>| counts.iter().any(|&count| count > 0);
        let mut bottom = top;
        for (index, (title, series)) in strips.into_iter().enumerate() {
            if index > 0 && !series.iter().any(happened) {
                continue;
            }
            axis.strip(&mut self.svg, bottom, title, series);
            bottom += STRIP[0];
            let now = axis.x(f64::from(self.tick) + 0.5);
            let ends = [STRIP[1] + 6.0, 4.0].map(|up| [now, bottom - up]);
            self.svg.line(ends[0], ends[1], &stroke(INK, 1.4));
        }
        for (tick, label) in axis.marks(self.run) {
            let x = axis.x(tick);
            self.svg
                .line([x, bottom - 4.0], [x, bottom], &stroke(BORDER, 1.0));
            self.svg
                .text([x, bottom + 8.0], Anchor::Middle, &caption(), &label);
        }
        bottom + 16.0
    }

    /// The ticks that flights waited at each airport that had any, the most first.
    fn ground_delays(&self) -> Vec<(usize, u64)> {
        let mut ticks = vec![0; self.airports.list.len()];
        for flight in &self.run.flights {
            ticks[self.airports.origin(flight)] += waiting(self.run, flight).len() as u64;
        }
        let mut delays: Vec<_> = ticks.into_iter().enumerate().collect();
        delays.retain(|&(_, ticks)| ticks > 0);
        delays.sort_by_key(|&(_, ticks)| Reverse(ticks));
        delays
    }

    fn delay_bars(&mut self, delays: &[(usize, u64)], [left, right]: [f64; 2], span: [f64; 2]) {
        let Some(&(_, most)) = delays.first() else {
            return;
        };
        let [top, bottom] = span;
        let title = "Delay on the ground, by origin";
        self.svg
            .text([left, top + 10.0], Anchor::Start, &heading(), title);
        let rows: Vec<_> = (delays.iter())
            .take(((bottom - top - 22.0) / BAR_PITCH) as usize)
            .map(|&(index, ticks)| (self.airport_name(&self.airports.list[index]), ticks))
            .collect();
        let names = rows.iter().map(|(name, _)| width(name, 12.0));
        let start = left + names.fold(0.0, f64::max) + 6.0;
        let room = right - start - width(&duration(self.run, most as f64), 12.0) - 6.0;
        for (row, (name, ticks)) in (0..).zip(rows) {
            let y = top + 31.0 + BAR_PITCH * f64::from(row);
            let end = start + room.max(0.0) * ticks as f64 / most as f64;
            self.svg.text([left, y], Anchor::Start, &caption(), &name);
            self.svg
                .rectangle([start, y - 6.0], [end, y + 6.0], &fill(WAITING));
            let total = duration(self.run, ticks as f64);
            self.svg
                .text([end + 6.0, y], Anchor::Start, &caption(), &total);
        }
    }

    /// An airport's code, or else where it is. An H3 index would tell a reader nothing.
    fn airport_name(&self, airport: &Airport<'_>) -> String {
        let airspace = &self.run.airspace;
        match (airport.code, airport.cell, place(airspace, airport.cell)) {
            (Some(code), ..) => shorten(code, 14),
            (None, Cell::H3(_), Ok(place)) => {
                let side = |degrees: f64, sides: [char; 2]| {
                    format!(
                        "{:.2}°{}",
                        degrees.abs(),
                        sides[usize::from(degrees >= 0.0)]
                    )
                };
                let [north, east] = [(place.lat(), ['S', 'N']), (place.lon(), ['W', 'E'])]
                    .map(|(degrees, sides)| side(degrees, sides));
                format!("{north} {east}")
            }
            (None, cell, _) => shorten(&airspace.name(cell), 14),
        }
    }
}
