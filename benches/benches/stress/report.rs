//! The table of comparisons.

use std::fmt;

use crate::run::Run;

pub(crate) struct Comparison {
    pub(crate) name: &'static str,
    pub(crate) aim: Option<f64>,
    pub(crate) today: Run,
    /// Today's program on a tenth of the size.
    pub(crate) tenth: Option<Run>,
    pub(crate) baseline: Option<Run>,
}

fn arrived(run: &Run) -> Option<f64> {
    run.number("Flights", ": ")
}

/// `None` if no flight arrived.
fn mean_delay(run: &Run) -> Option<f64> {
    run.number("Delay", "mean ")
}

fn exposure(run: &Run) -> Option<f64> {
    run.number("Exposure", " ")
}

fn figure(value: Option<f64>, decimals: usize) -> String {
    value.map_or("–".to_owned(), |value| format!("{value:.decimals$}"))
}

impl Comparison {
    pub(crate) const HEADING: &str = "\
| Case | Seconds | Faster by | Aim | Growth | Arrived | Mean delay | Exposure | Peak MB |
|---|---|---|---|---|---|---|---|---|";

    /// Today's figure, with the release's in brackets.
    fn both(&self, of: fn(&Run) -> Option<f64>, decimals: usize) -> String {
        let today = figure(of(&self.today), decimals);
        match &self.baseline {
            Some(baseline) => format!("{today} ({})", figure(of(baseline), decimals)),
            None => today,
        }
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let seconds = self.today.seconds;
        let cells = [
            format!("`{}`", self.name),
            self.both(|run| Some(run.seconds), 2),
            figure(self.baseline.as_ref().map(|old| old.seconds / seconds), 1),
            self.aim.map_or("–".to_owned(), |aim| aim.to_string()),
            figure(self.tenth.as_ref().map(|tenth| seconds / tenth.seconds), 1),
            self.both(arrived, 0),
            self.both(mean_delay, 2),
            self.both(exposure, 0),
            self.both(|run| Some(run.megabytes as f64), 0),
        ];
        write!(f, "| {} |", cells.join(" | "))
    }
}

/// How the plans differ from the release's, over the cases that both ran.
pub(crate) fn totals(comparisons: &[Comparison]) -> String {
    let pairs = |of: fn(&Run) -> Option<f64>| {
        let pair = move |row: &Comparison| Some((of(&row.today)?, of(row.baseline.as_ref()?)?));
        comparisons.iter().filter_map(pair)
    };
    let delayed = pairs(mean_delay).filter(|&(today, old)| today > 0.0 && old > 0.0);
    let logs: Vec<_> = delayed.map(|(today, old)| (today / old).ln()).collect();
    if logs.is_empty() {
        return String::new();
    }
    let delay = (logs.iter().sum::<f64>() / logs.len() as f64).exp();
    let (today, old) = pairs(exposure).fold((0.0, 0.0), |sum, x| (sum.0 + x.0, sum.1 + x.1));
    format!(
        "\nMean delay is {delay:.3} times the release's (geometric mean of {} cases), and exposure is {today} against {old}.\n",
        logs.len()
    )
}
