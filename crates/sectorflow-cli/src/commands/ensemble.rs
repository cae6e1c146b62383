use std::io::{self, Write};
use std::ops::Range;

use sectorflow::Priority;
use sectorflow::coordinator::PriorityRule;
use sectorflow::draw::{self, Chart};
use sectorflow::scenario::PolicyKind;
use sectorflow::study::{Ensemble, EnsembleReport, Estimate, Measure};

use super::one_of;
use crate::columns::Columns;
use crate::failure::Failure;
use crate::progress::Progress;
use crate::units::Units;
use crate::{study, terminal};

/// Fly a scenario for many seeds, and compare policies on the same weather
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  sectorflow ensemble mine.toml --seeds 0..100
  sectorflow ensemble mine.toml --seeds 0..100 --policy paper --policy reserve --json runs.json

It runs on all cores, or on as many as RAYON_NUM_THREADS says.")]
pub(crate) struct Args {
    /// The seeds from A up to but not including B
    #[arg(long, value_name = "A..B", value_parser = seed_range)]
    seeds: Range<u64>,
    /// A policy to run; repeat it to compare others with the first [default: the scenario's]
    #[arg(long, value_parser = one_of(PolicyKind::ALL, |policy| policy.name()))]
    policy: Vec<PolicyKind>,
    /// How flights are ranked, in place of the scenario's choice
    #[arg(long, value_name = "RULE", value_parser = one_of(Priority::ALL, Priority::name))]
    priority: Option<Priority>,
    #[command(flatten)]
    study: study::Args,
}

impl Args {
    pub(crate) fn execute(self) -> Result<(), Failure> {
        let (scenario, findings) = self.study.open()?;
        let units = Units::of(&scenario);
        let priority = self.priority.unwrap_or(scenario.priority());
        let ensemble = Ensemble::new(scenario.with_priority(priority), self.seeds)
            .map_err(|error| Failure::bad_input(format_args!("--seeds: {error}")))?
            .policies(self.policy);

        let progress = Progress::new(0, "runs");
        let report = ensemble
            .run_with(|done, total| progress.set_of(done, total))
            .map_err(Failure::other)?;
        drop(progress);

        findings.write(|out| report.write(out), &chart(&report, units))?;
        terminal::print(|out| print(out, &report, units))
    }
}

fn seed_range(text: &str) -> Result<Range<u64>, &'static str> {
    let range = |(start, end): (&str, &str)| Some(start.parse().ok()?..end.parse().ok()?);
    let range = text.split_once("..").and_then(range);
    range.ok_or("expected two whole numbers joined by two dots, as in 0..100")
}

fn caption(report: &EnsembleReport, units: Units) -> String {
    let Range { start, end } = report.seeds();
    let sample = match end - start {
        _ if !report.varies_with_seed() => {
            "Nothing in this scenario varies with the seed, so each policy ran once and there are no intervals.".to_owned()
        }
        1 => format!("Seed {start} alone."),
        count => format!("Means over the {count} seeds {start}..{end}, with 95% confidence intervals."),
    };
    let unit = units.name();
    format!("{sample} Delays are in {unit}; overloads and exposure in flight-{unit}.")
}

/// Every measure, but those of fuel only if some flight ran short.
fn shown(report: &EnsembleReport) -> impl Iterator<Item = Measure> {
    let mut summaries = report.runs().iter().map(|run| run.summary());
    let ran_short = summaries.any(|summary| summary.diverted() + summary.overruns() > 0);
    let is_of_fuel = |measure: &Measure| matches!(measure, Measure::Diverted | Measure::Overruns);
    Measure::ALL
        .iter()
        .copied()
        .filter(move |measure| ran_short || !is_of_fuel(measure))
}

fn chart(report: &EnsembleReport, units: Units) -> Chart {
    let policies = report.policies();
    let names = policies.iter().map(|policy| policy.name());
    let chart = Chart::bars("Policies on the same weather", names).note(caption(report, units));
    shown(report).fold(chart, |chart, measure| {
        let means = policies
            .iter()
            .filter_map(|&policy| report.mean(policy, measure));
        let bars = means.map(|estimate| {
            let [mean, margin] = [estimate.mean(), estimate.margin().unwrap_or(0.0)]
                .map(|value| value * units.scale(measure));
            // No measure can be below zero, however wide its interval.
            draw::Estimate::within(mean, (mean - margin).max(0.0), mean + margin)
        });
        chart.measure(measure.to_string(), bars)
    })
}

fn print(out: &mut dyn Write, report: &EnsembleReport, units: Units) -> io::Result<()> {
    let policies = report.policies();
    let means = table(report, units, policies, "", |policy, measure| {
        report.mean(policy, measure)
    });
    write!(out, "{}\n\n{means}", caption(report, units))?;
    if let [baseline, others @ ..] = policies
        && !others.is_empty()
    {
        let differences = table(report, units, others, "+", |policy, measure| {
            report.difference(policy, *baseline, measure)
        });
        write!(
            out,
            "\nDifference from {baseline}, on the same weather:\n\n{differences}"
        )?;
    }
    Ok(())
}

/// A column for each policy and a row for each measure, with `plus` before a positive mean.
fn table(
    report: &EnsembleReport,
    units: Units,
    policies: &[PolicyKind],
    plus: &str,
    estimate: impl Fn(PolicyKind, Measure) -> Option<Estimate>,
) -> Columns {
    let mut table = Columns::new("", policies);
    for measure in shown(report) {
        let estimates = policies
            .iter()
            .filter_map(|&policy| estimate(policy, measure));
        let cells = estimates.map(|estimate| {
            let scale = units.scale(measure);
            let mean = estimate.mean() * scale;
            let sign = if mean > 0.0 { plus } else { "" };
            match estimate.margin().filter(|_| report.varies_with_seed()) {
                Some(margin) => format!("{sign}{mean:.2} ± {:.2}", margin * scale),
                None => format!("{sign}{mean:.2}"),
            }
        });
        table.row(measure, cells);
    }
    table
}
