//! The summary that `run` prints.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fmt::{self, Display, Formatter};

use sectorflow::Simulation;
use sectorflow::coordinator::SectorLoad;
use sectorflow::formats::run::{Cell, Delay, Flight, Run, SkippedRow};
use sectorflow::scenario::Scenario;

use crate::inputs::{self, Inputs};
use crate::terminal::Inert;

/// How many entries a list shows. The rest are in the JSON.
const SHOWN: usize = 5;

/// A run in words: minutes and UTC times where it has a clock, else ticks.
#[derive(Debug)]
pub(crate) struct Report<'a> {
    scenario: &'a Scenario,
    run: &'a Run,
    loads: Vec<SectorLoad>,
}

impl<'a> Report<'a> {
    pub(crate) fn new(scenario: &'a Scenario, simulation: &Simulation, run: &'a Run) -> Self {
        let loads = simulation.coordinator().sector_loads();
        Self {
            scenario,
            run,
            loads,
        }
    }

    fn totals(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (run, summary) = (self.run, &self.run.summary);
        let mut row = |label: &str, value: fmt::Arguments<'_>| writeln!(f, "{label:<16}{value}");
        row(
            "Policy",
            format_args!(
                "{}, priority by {}, seed {}",
                run.policy, run.priority_rule, run.seed
            ),
        )?;
        row(
            "Period",
            format_args!("{} to {}", self.moment(0), self.moment(run.last_tick())),
        )?;
        row(
            "Flights",
            format_args!(
                "{}: {} arrived, {} on time",
                summary.flights, summary.arrived, summary.on_time
            ),
        )?;
        if let Some(cause) = inputs::cut_short(self.scenario, run) {
            row("Cut short", format_args!("{cause}"))?;
        }
        if !run.skipped.is_empty() {
            row(
                "Skipped",
                format_args!("{} of the schedule", count(run.skipped.len(), "row")),
            )?;
            for (first, rows) in skipped_by_cause(&run.skipped).into_iter().take(SHOWN) {
                row(
                    "",
                    format_args!("{rows} like line {}: {}", first.line, Inert(&first.reason)),
                )?;
            }
        }
        if summary.arrived > 0 {
            let [mean, p95, worst] = [summary.mean_delay, summary.p95_delay, summary.worst_delay]
                .map(|ticks| self.span(ticks));
            row(
                "Delay",
                format_args!("mean {mean}, 95th percentile {p95}, worst {worst}"),
            )?;
            let mean = |part: fn(Delay) -> f64| {
                let sum: f64 = run
                    .flights
                    .iter()
                    .filter_map(|flight| flight.delay)
                    .map(part)
                    .sum();
                self.span(sum / summary.arrived as f64)
            };
            let (ground, air) = (
                mean(|delay| delay.ground_wait.into()),
                mean(|delay| delay.air_wait.into()),
            );
            row(
                "  of the mean",
                format_args!(
                    "{ground} on the ground, {air} holding, {} of detour",
                    mean(|delay| delay.detour)
                ),
            )?;
        }
        let reroutes: u64 = run
            .flights
            .iter()
            .map(|flight| u64::from(flight.reroutes))
            .sum();
        row("Reroutes", format_args!("{reroutes}"))?;
        row(
            "Peak occupancy",
            format_args!(
                "{} in one sector",
                count(summary.peak_occupancy as usize, "flight")
            ),
        )?;
        row(
            "Overloads",
            format_args!("{} above capacity", self.flight_ticks(summary.overloads)),
        )?;
        row(
            "Exposure",
            format_args!("{} in closed cells", self.flight_ticks(summary.exposure)),
        )?;
        if !run.empty_sectors.is_empty() {
            let names: Vec<_> = run
                .empty_sectors
                .iter()
                .take(SHOWN)
                .map(String::as_str)
                .collect();
            let more = if run.empty_sectors.len() > SHOWN {
                ", …"
            } else {
                ""
            };
            row(
                "Empty sectors",
                format_args!(
                    "{} with no cell: {}{more}",
                    run.empty_sectors.len(),
                    Inert(names.join(", "))
                ),
            )?;
        }
        Ok(())
    }

    fn busiest_sectors(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let sectors = self.scenario.sectors();
        let name = |load: &SectorLoad| {
            let cell = || {
                sectors
                    .cells(load.sector())
                    .next()
                    .map(|cell| self.run.airspace.name(self.scenario.cell_name(cell)))
            };
            sectors
                .name(load.sector())
                .map(str::to_owned)
                .or_else(cell)
                .unwrap_or_default()
        };
        // Where no flights shared a sector, the first few sectors would be as busy as any.
        if self.run.summary.peak_occupancy > 1 {
            let rows = greatest(&self.loads, |load| (load.peak(), load.entries())).map(|load| {
                let capacity = sectors.capacity(load.sector());
                (
                    name(load),
                    format!(
                        "{} of {capacity} at {}",
                        load.peak(),
                        self.moment(load.peak_tick())
                    ),
                )
            });
            list(f, "Busiest sectors by peak occupancy", rows)?;
        }
        // The hour is the whole ticks that fit in one.
        if let Some(minutes) = self.run.tick_minutes.filter(|&minutes| minutes <= 60.0) {
            let hour = (60.0 / minutes + 1e-9) as u32;
            let rows = greatest(&self.loads, |load| load.peak_entries(hour).0).map(|load| {
                let (entries, from) = load.peak_entries(hour);
                (
                    name(load),
                    format!("{entries} in the hour from {}", self.moment(from)),
                )
            });
            list(f, "Busiest sectors by entries per hour", rows)?;
        }
        Ok(())
    }

    fn most_delayed(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let delay = |flight: &Flight| flight.delay.map_or(0.0, |delay| delay.total);
        // The bits of a float that is not negative sort as it does.
        let delayed = greatest(&self.run.flights, |flight| delay(flight).to_bits());
        let rows = delayed.filter(|flight| delay(flight) > 0.0).map(|flight| {
            let due = self.moment(flight.departure);
            (
                flight.id.clone(),
                format!(
                    "{}, {}, due out at {due}",
                    self.span(delay(flight)),
                    self.journey(flight)
                ),
            )
        });
        list(f, "Most delayed", rows)
    }

    fn not_arrived(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut by_reason: BTreeMap<&str, Vec<&Flight>> = BTreeMap::new();
        for flight in &self.run.flights {
            if let Some(reason) = &flight.reason {
                by_reason.entry(reason).or_default().push(flight);
            }
        }
        by_reason.iter().try_for_each(|(reason, flights)| {
            let rows = flights.iter().take(SHOWN).map(|flight| {
                (
                    flight.id.clone(),
                    format!("{}, {}", self.journey(flight), flight.status),
                )
            });
            list(
                f,
                &format!(
                    "{} did not arrive: {reason}",
                    count(flights.len(), "flight")
                ),
                rows,
            )?;
            match flights.len().saturating_sub(SHOWN) {
                0 => Ok(()),
                more => writeln!(f, "  and {more} more"),
            }
        })
    }

    fn journey(&self, flight: &Flight) -> String {
        let from = self.place(flight.origin_airport.as_deref(), flight.origin);
        let to = self.place(flight.destination_airport.as_deref(), flight.destination);
        format!("{from} to {to}")
    }

    fn place(&self, airport: Option<&str>, cell: Cell) -> String {
        airport.map_or_else(|| self.run.airspace.name(cell), str::to_owned)
    }

    fn moment(&self, tick: u32) -> String {
        let time = self.run.time(tick);
        time.map_or_else(
            || format!("tick {tick}"),
            |time| time.strftime("%Y-%m-%d %H:%M UTC").to_string(),
        )
    }

    fn span(&self, ticks: f64) -> String {
        match self.run.tick_minutes {
            Some(minutes) => format!("{:.1} min", ticks * minutes),
            None => format!("{ticks:.2} ticks"),
        }
    }

    fn flight_ticks(&self, ticks: u64) -> String {
        let plain = count(ticks as usize, "flight-tick");
        match self.run.tick_minutes {
            Some(minutes) => format!("{:.0} flight-minutes ({plain})", ticks as f64 * minutes),
            None => plain,
        }
    }
}

impl Display for Report<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.totals(f)?;
        let (scenario, last_tick) = (self.scenario, self.run.last_tick());
        Inputs {
            scenario,
            last_tick,
        }
        .fmt(f)?;
        self.busiest_sectors(f)?;
        self.most_delayed(f)?;
        self.not_arrived(f)
    }
}

/// The few items with the greatest keys; of equal ones, the first.
fn greatest<T, K: Ord>(items: &[T], key: impl Fn(&T) -> K) -> impl Iterator<Item = &T> {
    let mut items: Vec<_> = items.iter().collect();
    items.sort_by_cached_key(|item| Reverse(key(item)));
    items.into_iter().take(SHOWN)
}

/// A titled list of names and remarks, or nothing if it is empty.
fn list(
    f: &mut Formatter<'_>,
    title: &str,
    rows: impl Iterator<Item = (String, String)>,
) -> fmt::Result {
    /// A longer name pushes its own remark along, and not the others.
    const WIDEST: usize = 40;
    let rows: Vec<_> = rows
        .map(|(name, remark)| (Inert(name).to_string(), remark))
        .collect();
    let Some(width) = rows
        .iter()
        .map(|(name, _)| name.chars().count().min(WIDEST))
        .max()
    else {
        return Ok(());
    };
    writeln!(f, "\n{title}")?;
    rows.iter()
        .try_for_each(|(name, remark)| writeln!(f, "  {name:<width$}  {}", Inert(remark)))
}

fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The first row of each cause with their number, rarest first, so that one mistyped row is not lost among many.
fn skipped_by_cause(skipped: &[SkippedRow]) -> Vec<(&SkippedRow, usize)> {
    let mut causes = BTreeMap::new();
    for row in skipped {
        // Without its codes and values, a reason is only its cause.
        let is_plain = |word: &&str| word.bytes().all(|byte| byte.is_ascii_lowercase());
        let cause: Vec<_> = row.reason.split(' ').filter(is_plain).collect();
        causes.entry(cause).or_insert((row, 0)).1 += 1;
    }
    let mut causes: Vec<_> = causes.into_values().collect();
    causes.sort_by_key(|&(first, rows)| (rows, first.line));
    causes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rare_cause_of_skipping_comes_first() {
        let reasons = [
            "unknown airport AAA",
            "unknown airport BBB",
            "departure: invalid value",
        ];
        let skipped: Vec<_> = (2..)
            .zip(reasons)
            .map(|(line, why)| SkippedRow::new(line, why))
            .collect();
        assert_eq!(
            skipped_by_cause(&skipped),
            [(&skipped[2], 1), (&skipped[0], 2)]
        );
    }
}
