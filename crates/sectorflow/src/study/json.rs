//! The JSON form of each study's report.

use std::collections::BTreeMap;
use std::io::{self, Write};

use sectorflow_formats::run::{Price, Summary};
use serde::Serialize;

use super::{EnsembleReport, Estimate, Fit, LowerBound, Measure, PeakReport};
use crate::record::totals;

#[derive(Serialize)]
struct Document<T> {
    format: u32,
    #[serde(flatten)]
    body: T,
}

fn write(mut out: impl Write, body: impl Serialize) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut out, &Document { format: 1, body })?;
    out.write_all(b"\n")
}

#[derive(Serialize)]
struct Ensemble {
    varies_with_seed: bool,
    means: BTreeMap<&'static str, Estimates>,
    baseline: &'static str,
    differences: BTreeMap<&'static str, Estimates>,
    runs: Vec<SeedRun>,
}

type Estimates = BTreeMap<&'static str, Interval>;

#[derive(Serialize)]
struct Interval {
    mean: f64,
    margin: Option<f64>,
}

#[derive(Serialize)]
struct SeedRun {
    seed: u64,
    policy: &'static str,
    summary: Summary,
}

fn estimates(of: impl Fn(Measure) -> Option<Estimate>) -> Estimates {
    let entry = |&measure: &Measure| {
        let estimate = of(measure)?;
        let (mean, margin) = (estimate.mean(), estimate.margin());
        Some((measure.name(), Interval { mean, margin }))
    };
    Measure::ALL.iter().filter_map(entry).collect()
}

impl EnsembleReport {
    /// Writes the runs, each policy's means, and its differences from the first policy, as JSON.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write(&self, out: impl Write) -> io::Result<()> {
        let (policies, baseline) = (self.policies(), self.policies()[0]);
        let means = policies.iter().map(|&policy| {
            (
                policy.name(),
                estimates(|measure| self.mean(policy, measure)),
            )
        });
        let differences = policies[1..].iter().map(|&policy| {
            (
                policy.name(),
                estimates(|measure| self.difference(policy, baseline, measure)),
            )
        });
        let runs = self.runs().iter().map(|run| SeedRun {
            seed: run.seed(),
            policy: run.policy().name(),
            summary: totals(run.summary()),
        });
        let body = Ensemble {
            varies_with_seed: self.varies_with_seed(),
            means: means.collect(),
            baseline: baseline.name(),
            differences: differences.collect(),
            runs: runs.collect(),
        };
        write(out, body)
    }
}

#[derive(Serialize)]
struct Peak {
    least_peak: Option<u32>,
    unlimited: Summary,
    runs: Vec<CapacityRun>,
}

#[derive(Serialize)]
struct CapacityRun {
    capacity: u32,
    summary: Summary,
}

impl PeakReport {
    /// Writes the least peak and the runs as JSON.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write(&self, out: impl Write) -> io::Result<()> {
        let runs = self.runs().iter().map(|run| CapacityRun {
            capacity: run.capacity(),
            summary: totals(run.summary()),
        });
        let body = Peak {
            least_peak: self.least_peak(),
            unlimited: totals(self.unlimited()),
            runs: runs.collect(),
        };
        write(out, body)
    }
}

#[derive(Serialize)]
struct Bound<'a> {
    lower_bound: Option<f64>,
    prices: &'a [Price],
}

impl LowerBound {
    /// Writes the bound and its prices as JSON.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write(&self, out: impl Write) -> io::Result<()> {
        write(
            out,
            Bound {
                lower_bound: self.total_delay(),
                prices: self.prices(),
            },
        )
    }
}

#[derive(Serialize)]
struct Fitted {
    frames: usize,
    weather: Influence,
    brier: Brier,
}

#[derive(Serialize)]
struct Influence {
    kind: &'static str,
    stay: f64,
    wind: [f64; 2],
    matrix: [[f64; 2]; 2],
    initial: f64,
    warmup: u32,
    every: u32,
}

#[derive(Serialize)]
struct Brier {
    model: f64,
    persistence: f64,
    markov: f64,
}

impl Fit {
    /// Writes the model and its Brier scores as JSON.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write(&self, out: impl Write) -> io::Result<()> {
        let (model, brier) = (self.model(), self.brier());
        let body = Fitted {
            frames: self.frame_count(),
            weather: Influence {
                kind: "influence",
                stay: model.stay(),
                wind: model.wind(),
                matrix: model.matrix().rows(),
                initial: self.initial(),
                warmup: self.warmup(),
                every: self.every(),
            },
            brier: Brier {
                model: brier.model(),
                persistence: brier.persistence(),
                markov: brier.markov(),
            },
        };
        write(out, body)
    }
}
