use std::io::{self, Write};

use sectorflow::Summary;
use sectorflow::draw::Chart;
use sectorflow::scenario::PolicyKind;
use sectorflow::study::{Measure, Peak, PeakReport};

use super::one_of;
use crate::failure::Failure;
use crate::units::Units;
use crate::{study, terminal};

/// The measures shown, each with its decimals.
const SHOWN: [(Measure, usize); 5] = [
    (Measure::OnTime, 0),
    (Measure::Arrived, 0),
    (Measure::MeanDelay, 2),
    (Measure::WorstDelay, 2),
    (Measure::PeakOccupancy, 0),
];

/// Find the least sector capacity that keeps as many flights on time as no limit
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  sectorflow peak mine.toml
  sectorflow peak mine.toml --min 10 --max 40 --json peak.json")]
pub(crate) struct Args {
    /// The least capacity to try
    #[arg(long, value_name = "N", default_value_t = 1)]
    min: u32,
    /// The greatest capacity to try [default: as high as it takes]
    #[arg(long, value_name = "N")]
    max: Option<u32>,
    /// Try every capacity, as is done for up to 1,000 flights, and do not bisect
    #[arg(long)]
    scan: bool,
    /// How flights are routed
    #[arg(long, default_value = "reserve", value_parser = one_of(&[PolicyKind::Reserve, PolicyKind::Optimize], |policy| policy.name()))]
    policy: PolicyKind,
    #[command(flatten)]
    study: study::Args,
}

impl Args {
    pub(crate) fn execute(self) -> Result<(), Failure> {
        let (scenario, findings) = self.study.open()?;
        let units = Units::of(&scenario);
        let mut peak = Peak::new(scenario)
            .policy(self.policy)
            .min_capacity(self.min)
            .max_capacity(self.max.unwrap_or(u32::MAX));
        if self.scan {
            peak = peak.scan(true);
        }

        // A failure to print waits until the files are written, so that a closed pipe does not cost them.
        let mut printed = Ok(());
        let report = peak
            .run_each(|capacity, summary| {
                if printed.is_ok() {
                    printed = terminal::print(|out| row(out, capacity, summary, units));
                }
            })
            .map_err(|error| match error {
                sectorflow::Error::Study(_) => Failure::bad_input(error),
                _ => Failure::other(error),
            })?;

        findings.write(|out| report.write(out), &chart(&report, units))?;
        printed?;
        terminal::print(|out| writeln!(out, "\n{}", verdict(&report, units, '\n')))
    }
}

fn verdict(report: &PeakReport, units: Units, between: char) -> String {
    let unlimited = report.unlimited();
    let goal = format!(
        "as many flights on time as no limit ({} of {})",
        unlimited.on_time(),
        unlimited.flights()
    );
    let answer = match report.least_peak() {
        Some(least) => format!("Least peak: {least}, the least capacity tried that has {goal}."),
        None => format!("No capacity tried has {goal}."),
    };
    format!("Delays are in {}.{between}{answer}", units.name())
}

fn chart(report: &PeakReport, units: Units) -> Chart {
    let runs = report.runs();
    let capacities = runs.iter().map(|run| run.capacity().into());
    let mut chart = Chart::lines("The cost of less capacity", "Capacity", capacities)
        .note(verdict(report, units, ' '));
    for measure in [Measure::OnTime, Measure::MeanDelay] {
        chart = chart.measure(
            measure.to_string(),
            runs.iter()
                .map(|run| measure.of(run.summary()) * units.scale(measure)),
        );
    }
    match report.least_peak() {
        Some(least) => chart.mark(least.into(), "least peak"),
        None => chart,
    }
}

fn heading(out: &mut dyn Write) -> io::Result<()> {
    line(
        out,
        "Capacity",
        SHOWN.map(|(measure, _)| measure.to_string()),
    )
}

fn row(
    out: &mut dyn Write,
    capacity: Option<u32>,
    summary: &Summary,
    units: Units,
) -> io::Result<()> {
    let figures = SHOWN.map(|(measure, decimals)| {
        format!("{:.decimals$}", measure.of(summary) * units.scale(measure))
    });
    match capacity {
        Some(capacity) => line(out, &capacity.to_string(), figures),
        None => heading(out).and_then(|()| line(out, "no limit", figures)),
    }
}

/// Rows are printed as they are found, so each column is as wide as its heading.
fn line(out: &mut dyn Write, label: &str, cells: [String; SHOWN.len()]) -> io::Result<()> {
    write!(out, "{label:<8}")?;
    for (cell, (measure, _)) in cells.iter().zip(SHOWN) {
        write!(out, "   {cell:>0$}", measure.to_string().len())?;
    }
    writeln!(out)
}
