use super::Error;
use super::batch::run_all;
use crate::Summary;
use crate::scenario::{PolicyKind, Scenario};

/// The capacity that stands for no limit.
const UNLIMITED: u32 = u32::MAX;

/// Every capacity is tried up to this many times the peak with no limit. Only
/// weather that leaves a sliver of capacity needs more, and it may need billions.
const SCAN_FACTOR: u32 = 4;

/// The paper's Equation 1: the least peak occupancy at which flights stay on time.
///
/// The scenario is run under `reserve` with no limit, and then at each capacity
/// up to the peak of that run. The equation bounds all sectors by one number, so
/// named sectors get that capacity too, in place of their own.
///
/// More capacity can cost a flight its deadline, by letting an earlier one into
/// its way, so every capacity is tried and none is inferred. Weather that reduces
/// capacity can put the answer above that peak. The search then goes on, and from
/// four times the peak it doubles and bisects.
///
/// ```
/// use sectorflow::study::Peak;
///
/// let scenario = r#"
///     airspace = { kind = "square", width = 5, height = 1 }
///     flight = [
///         { id = "A", origin = [0, 0], destination = [4, 0], deadline = 4 },
///         { id = "B", origin = [0, 0], destination = [4, 0], deadline = 4 },
///         { id = "C", origin = [0, 0], destination = [4, 0], deadline = 5 },
///     ]
/// "#.parse()?;
///
/// let report = Peak::new(scenario).run()?;
/// assert_eq!(report.unlimited().peak_occupancy(), 3);
/// assert_eq!(report.least_peak(), Some(2));
/// # Ok::<(), sectorflow::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Peak {
    scenario: Scenario,
    min: u32,
    max: u32,
}

impl Peak {
    /// The search over every capacity.
    pub fn new(scenario: Scenario) -> Self {
        Self {
            scenario: scenario.with_policy(PolicyKind::Reserve),
            min: 1,
            max: UNLIMITED,
        }
    }

    /// Tries no capacity below this. Crowded runs are by far the slowest.
    pub fn min_capacity(self, min: u32) -> Self {
        Self { min, ..self }
    }

    /// Tries no capacity above this.
    pub fn max_capacity(self, max: u32) -> Self {
        Self { max, ..self }
    }

    /// Plays every run.
    ///
    /// # Errors
    /// If the bounds leave no capacity to try, or a run fails.
    pub fn run(&self) -> Result<PeakReport, crate::Error> {
        self.run_with(|_, _| {})
    }

    /// Like [`run`](Self::run), and tells `progress` after each capacity how many
    /// are done, and of how many planned so far.
    ///
    /// # Errors
    /// Those of [`run`](Self::run).
    pub fn run_with(
        &self,
        mut progress: impl FnMut(usize, usize) + Send,
    ) -> Result<PeakReport, crate::Error> {
        let Self { min, max, .. } = *self;
        if min == 0 || min > max {
            return Err(Error::NoCapacities { min, max }.into());
        }
        let unlimited = self.play(UNLIMITED)?.summary;
        let planned: Vec<_> = (min..=unlimited.peak_occupancy().clamp(min, max)).collect();
        let runs = run_all(
            &planned,
            |&capacity| self.play(capacity),
            |done| progress(done, planned.len()),
        )?;
        let mut report = PeakReport { unlimited, runs };
        while let Some(capacity) = self.next_capacity(&report) {
            let place = report.runs.partition_point(|run| run.capacity < capacity);
            report.runs.insert(place, self.play(capacity)?);
            progress(report.runs.len(), report.runs.len());
        }
        Ok(report)
    }

    /// The capacity that is still to be tried, if any.
    fn next_capacity(&self, report: &PeakReport) -> Option<u32> {
        let enough = report.least_peak();
        let tried = report.runs.iter().map(|run| run.capacity);
        let short = tried
            .take_while(|&capacity| Some(capacity) != enough)
            .last()?;
        let scan_end = report
            .unlimited
            .peak_occupancy()
            .saturating_mul(SCAN_FACTOR);
        let next = match enough {
            Some(enough) => short.midpoint(enough),
            None if short < scan_end => short + 1,
            None => short.saturating_mul(2),
        };
        Some(next.min(self.max)).filter(|&next| next > short)
    }

    fn play(&self, capacity: u32) -> Result<PeakRun, crate::Error> {
        let summary = self
            .scenario
            .clone()
            .with_capacity(capacity)
            .simulation()?
            .run()?;
        Ok(PeakRun { capacity, summary })
    }
}

/// One run of a [`Peak`] search.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PeakRun {
    capacity: u32,
    summary: Summary,
}

impl PeakRun {
    /// The capacity of every sector.
    pub fn capacity(&self) -> u32 {
        self.capacity
    }

    /// Its totals.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }
}

/// What a [`Peak`] search found.
#[derive(Clone, Debug, PartialEq)]
pub struct PeakReport {
    unlimited: Summary,
    runs: Vec<PeakRun>,
}

impl PeakReport {
    /// The least capacity tried that has as many flights on time as no limit has.
    /// It is `None` only if [`Peak::max_capacity`] cut the search short.
    pub fn least_peak(&self) -> Option<u32> {
        let mut runs = self.runs.iter();
        let enough = runs.find(|run| run.summary.on_time() >= self.unlimited.on_time());
        enough.map(PeakRun::capacity)
    }

    /// The totals with no limit on capacity.
    pub fn unlimited(&self) -> &Summary {
        &self.unlimited
    }

    /// The run at each capacity tried, from the least.
    pub fn runs(&self) -> &[PeakRun] {
        &self.runs
    }
}
