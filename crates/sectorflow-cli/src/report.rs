//! The summary that `run` prints.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fmt::{self, Display, Formatter};

use sectorflow::Simulation;
use sectorflow::coordinator::SectorLoad;
use sectorflow::formats::run::{Cell, Delay, Flight, Run, SkippedRow, Summary};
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

    fn outcome(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (run, summary) = (self.run, &self.run.summary);
        let Run {
            policy,
            priority_rule,
            seed,
            ..
        } = run;
        row(
            f,
            "Policy",
            format_args!("{policy}, priority by {priority_rule}, seed {seed}"),
        )?;
        let (start, end) = (self.moment(0), self.moment(run.last_tick()));
        row(f, "Period", format_args!("{start} to {end}"))?;
        let Summary {
            flights,
            arrived,
            on_time,
            diverted,
            overruns,
            ..
        } = *summary;
        row(
            f,
            "Flights",
            format_args!("{flights}: {arrived} arrived, {on_time} on time"),
        )?;
        if run
            .flights
            .iter()
            .any(|flight| flight.max_air_delay.is_some())
        {
            row(
                f,
                "Fuel",
                format_args!("{diverted} diverted, {}", count(overruns, "overrun")),
            )?;
        }
        if let Some(cause) = inputs::cut_short(self.scenario, run) {
            row(f, "Cut short", cause)?;
        }
        if !run.skipped.is_empty() {
            let rows = count(run.skipped.len(), "row");
            row(f, "Skipped", format_args!("{rows} of the schedule"))?;
            for (first, rows) in skipped_by_cause(&run.skipped).into_iter().take(SHOWN) {
                let (line, reason) = (first.line, Inert(&first.reason));
                row(f, "", format_args!("{rows} like line {line}: {reason}"))?;
            }
        }
        Ok(())
    }

    fn delays(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (run, summary) = (self.run, &self.run.summary);
        let delays = || run.flights.iter().filter_map(|flight| flight.delay);
        if summary.arrived > 0 {
            let [mean, p95, worst] = [summary.mean_delay, summary.p95_delay, summary.worst_delay]
                .map(|ticks| self.span(ticks));
            row(
                f,
                "Delay",
                format_args!("mean {mean}, 95th percentile {p95}, worst {worst}"),
            )?;
            let mean = |part: fn(Delay) -> f64| {
                self.span(delays().map(part).sum::<f64>() / summary.arrived as f64)
            };
            let ground = mean(|delay| delay.ground_wait.into());
            let (holding, detour) = (
                mean(|delay| delay.air_wait.into()),
                mean(|delay| delay.detour),
            );
            row(
                f,
                "  of the mean",
                format_args!("{ground} on the ground, {holding} holding, {detour} of detour"),
            )?;
            let aloft = || delays().map(|delay| f64::from(delay.air_wait) + delay.detour);
            let [all, worst] =
                [aloft().sum(), aloft().fold(0.0, f64::max)].map(|ticks| self.span(ticks));
            row(
                f,
                "  in the air",
                format_args!("{all} in all, worst {worst}"),
            )?;
        }
        let reroutes = run.flights.iter().map(|flight| u64::from(flight.reroutes));
        row(f, "Reroutes", reroutes.sum::<u64>())?;
        let Some(share) = summary.unslowed_tick else {
            return Ok(());
        };
        let cure = match run.tick_minutes {
            Some(minutes) => format!("tick_minutes = {}", rounded_down(share * minutes)),
            None => format!("a tick {} times as long", rounded_down(share)),
        };
        let flights = count(summary.slowed, "flight");
        row(
            f,
            "Slowed",
            format_args!("{flights}, as no leg takes under a tick; {cure} would slow none"),
        )
    }

    /// Only the lower bound and its prices.
    pub(crate) fn bound_alone(&self) -> impl Display {
        fmt::from_fn(|f| self.bound(f).and_then(|()| self.dearest_sectors(f)))
    }

    fn bound(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let summary = &self.run.summary;
        let words = match (summary.lower_bound, self.run.tick_minutes) {
            (None, _) => return Ok(()),
            (Some(None), _) => "none: no plan lands every flight that has a route".to_owned(),
            (Some(Some(ticks)), None) => format!("{ticks} ticks of total delay"),
            (Some(Some(ticks)), Some(_)) => {
                format!("{ticks} ticks of total delay ({})", self.span(ticks))
            }
        };
        row(f, "Lower bound", words)?;
        let Some(gap) = summary.gap else {
            return Ok(());
        };
        let total = self.span(summary.mean_delay * summary.arrived as f64);
        row(
            f,
            "Gap",
            format_args!("{:.1}% of this plan's {total}", gap * 100.0),
        )
    }

    fn dearest_sectors(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let rows = self.run.prices.iter().take(SHOWN).map(|price| {
            let (from, until) = (self.moment(price.from), self.moment(price.until));
            (
                price.sector.clone(),
                format!("{}, from {from} until {until}", self.span(price.saving)),
            )
        });
        list(
            f,
            "Dearest sectors, by the delay that room for one more flight would save",
            rows,
        )
    }

    fn loads(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (summary, empty) = (&self.run.summary, &self.run.empty_sectors);
        let peak = count(summary.peak_occupancy as usize, "flight");
        row(f, "Peak occupancy", format_args!("{peak} in one sector"))?;
        let [overloads, exposure] =
            [summary.overloads, summary.exposure].map(|ticks| self.flight_ticks(ticks));
        row(f, "Overloads", format_args!("{overloads} above capacity"))?;
        row(f, "Exposure", format_args!("{exposure} in closed cells"))?;
        if empty.is_empty() {
            return Ok(());
        }
        let names = Inert(empty[..empty.len().min(SHOWN)].join(", "));
        let more = if empty.len() > SHOWN { ", …" } else { "" };
        row(
            f,
            "Empty sectors",
            format_args!("{} with no cell: {names}{more}", empty.len()),
        )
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

    fn overruns(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let flights = Vec::from_iter(self.run.flights.iter().filter(|flight| flight.overrun));
        let title = format!(
            "{} stayed up past the fuel limit",
            count(flights.len(), "flight")
        );
        self.flight_list(f, &title, &flights)
    }

    fn not_arrived(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut by_reason: BTreeMap<&str, Vec<&Flight>> = BTreeMap::new();
        for flight in &self.run.flights {
            if let Some(reason) = &flight.reason {
                by_reason.entry(reason).or_default().push(flight);
            }
        }
        by_reason.iter().try_for_each(|(reason, flights)| {
            let title = format!(
                "{} did not arrive: {reason}",
                count(flights.len(), "flight")
            );
            self.flight_list(f, &title, flights)
        })
    }

    /// The first few flights, with how each ended.
    fn flight_list(&self, f: &mut Formatter<'_>, title: &str, flights: &[&Flight]) -> fmt::Result {
        let rows = flights.iter().take(SHOWN).map(|flight| {
            let end = match flight.diverted_to {
                Some(cell) => format!(
                    "landed at {}",
                    self.place(flight.diverted_airport.as_deref(), cell)
                ),
                None => flight.status.to_string(),
            };
            (
                flight.id.clone(),
                format!("{}, {end}", self.journey(flight)),
            )
        });
        list(f, title, rows)?;
        match flights.len().saturating_sub(SHOWN) {
            0 => Ok(()),
            more => writeln!(f, "  and {more} more"),
        }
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
        self.outcome(f)?;
        self.delays(f)?;
        self.bound(f)?;
        self.loads(f)?;
        let (scenario, last_tick) = (self.scenario, self.run.last_tick());
        Inputs {
            scenario,
            last_tick,
        }
        .fmt(f)?;
        self.busiest_sectors(f)?;
        self.dearest_sectors(f)?;
        self.most_delayed(f)?;
        self.overruns(f)?;
        self.not_arrived(f)
    }
}

fn row(f: &mut Formatter<'_>, label: &str, value: impl Display) -> fmt::Result {
    writeln!(f, "{label:<16}{value}")
}

/// A number above 0 to two significant digits, and never more than it was.
fn rounded_down(number: f64) -> String {
    let decimals = (1.0 - number.log10().floor()).max(0.0);
    let scale = 10_f64.powf(decimals);
    format!("{:.*}", decimals as usize, (number * scale).floor() / scale)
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
    fn an_advised_tick_is_never_rounded_up() {
        assert_eq!(
            [0.0399, 1.29, 128.9].map(rounded_down),
            ["0.039", "1.2", "128"]
        );
    }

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
