use std::io::{self, Write};

use sectorflow::Summary;
use sectorflow::draw::Chart;
use sectorflow::study::{Measure, Peak, PeakReport};

use crate::columns::Columns;
use crate::failure::Failure;
use crate::progress::Progress;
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
    #[command(flatten)]
    study: study::Args,
}

impl Args {
    pub(crate) fn execute(self) -> Result<(), Failure> {
        let (scenario, findings) = self.study.open()?;
        let peak = Peak::new(scenario)
            .min_capacity(self.min)
            .max_capacity(self.max.unwrap_or(u32::MAX));

        let progress = Progress::new(0, "capacities");
        let report = peak
            .run_with(|done, total| progress.set_of(done, total))
            .map_err(|error| match error {
                sectorflow::Error::Study(_) => Failure::bad_input(error),
                _ => Failure::other(error),
            })?;
        drop(progress);

        findings.write(|out| report.write(out), &chart(&report))?;
        terminal::print(|out| print(out, &report))
    }
}

fn verdict(report: &PeakReport) -> String {
    let unlimited = report.unlimited();
    let goal = format!(
        "as many flights on time as no limit ({} of {})",
        unlimited.on_time(),
        unlimited.flights()
    );
    match report.least_peak() {
        Some(least) => format!("Least peak: {least}, the least capacity tried that has {goal}."),
        None => format!("No capacity tried has {goal}."),
    }
}

fn chart(report: &PeakReport) -> Chart {
    let runs = report.runs();
    let capacities = runs.iter().map(|run| run.capacity().into());
    let mut chart =
        Chart::lines("The cost of less capacity", "Capacity", capacities).note(verdict(report));
    for measure in [Measure::OnTime, Measure::MeanDelay] {
        chart = chart.measure(
            measure.to_string(),
            runs.iter().map(|run| measure.of(run.summary())),
        );
    }
    match report.least_peak() {
        Some(least) => chart.mark(least.into(), "least peak"),
        None => chart,
    }
}

fn print(out: &mut dyn Write, report: &PeakReport) -> io::Result<()> {
    let figures = |summary: &Summary| {
        SHOWN.map(|(measure, decimals)| format!("{:.decimals$}", measure.of(summary)))
    };
    let mut table = Columns::new("Capacity", SHOWN.map(|(measure, _)| measure));
    for run in report.runs() {
        table.row(run.capacity(), figures(run.summary()));
    }
    table.row("no limit", figures(report.unlimited()));
    writeln!(out, "{table}\nDelays are in ticks.\n{}", verdict(report))
}
