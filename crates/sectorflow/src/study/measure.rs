use std::fmt;

use crate::Summary;

/// One of the totals of a run. It displays as a label in words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Measure {
    /// [`Summary::arrived`].
    Arrived,
    /// [`Summary::on_time`].
    OnTime,
    /// [`Summary::mean_delay`].
    MeanDelay,
    /// [`Summary::p95_delay`].
    P95Delay,
    /// [`Summary::worst_delay`].
    WorstDelay,
    /// [`Summary::peak_occupancy`].
    PeakOccupancy,
    /// [`Summary::overloads`].
    Overloads,
    /// [`Summary::exposure`].
    Exposure,
    /// [`Summary::diverted`].
    Diverted,
    /// [`Summary::overruns`].
    Overruns,
}

impl Measure {
    /// Every measure.
    pub const ALL: &'static [Self] = &[
        Self::Arrived,
        Self::OnTime,
        Self::MeanDelay,
        Self::P95Delay,
        Self::WorstDelay,
        Self::PeakOccupancy,
        Self::Overloads,
        Self::Exposure,
        Self::Diverted,
        Self::Overruns,
    ];

    /// Its value in one run.
    pub fn of(self, summary: &Summary) -> f64 {
        match self {
            Self::Arrived => summary.arrived() as f64,
            Self::OnTime => summary.on_time() as f64,
            Self::MeanDelay => summary.mean_delay(),
            Self::P95Delay => summary.p95_delay(),
            Self::WorstDelay => summary.worst_delay(),
            Self::PeakOccupancy => summary.peak_occupancy().into(),
            Self::Overloads => summary.overloads() as f64,
            Self::Exposure => summary.exposure() as f64,
            Self::Diverted => summary.diverted() as f64,
            Self::Overruns => summary.overruns() as f64,
        }
    }

    /// Whether it counts ticks or flight-ticks, which a clock turns into minutes.
    pub fn is_time(self) -> bool {
        matches!(
            self,
            Self::MeanDelay | Self::P95Delay | Self::WorstDelay | Self::Overloads | Self::Exposure
        )
    }

    /// Its key in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Arrived => "arrived",
            Self::OnTime => "on_time",
            Self::MeanDelay => "mean_delay",
            Self::P95Delay => "p95_delay",
            Self::WorstDelay => "worst_delay",
            Self::PeakOccupancy => "peak_occupancy",
            Self::Overloads => "overloads",
            Self::Exposure => "exposure",
            Self::Diverted => "diverted",
            Self::Overruns => "overruns",
        }
    }
}

impl fmt::Display for Measure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Arrived => "Arrived",
            Self::OnTime => "On time",
            Self::MeanDelay => "Mean delay",
            Self::P95Delay => "95th percentile delay",
            Self::WorstDelay => "Worst delay",
            Self::PeakOccupancy => "Peak occupancy",
            Self::Overloads => "Overloads",
            Self::Exposure => "Exposure",
            Self::Diverted => "Diverted",
            Self::Overruns => "Overruns",
        })
    }
}
