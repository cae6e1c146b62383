use super::Error;
use super::batch::run_all;
use crate::Summary;
use crate::scenario::{PolicyKind, Scenario};

/// The capacity that stands for no limit.
const UNLIMITED: u32 = u32::MAX;

/// A scan tries every capacity up to this many times the peak with no limit. Only
/// weather that leaves a sliver of capacity needs more, and it may need billions.
const SCAN_FACTOR: u32 = 4;

/// The most flights for which a scan is the default. With more, runs at low capacities take minutes.
const MOST_FLIGHTS_SCANNED: usize = 1000;

/// A bisection ends once this many capacities just below its answer have all fallen short.
const CONFIRMATIONS: u32 = 3;

/// The paper's Equation 1: the least peak occupancy at which flights stay on time.
///
/// The scenario is run under `reserve` with no limit, and then at a series of
/// capacities. The equation bounds all sectors by one number, so named sectors
/// get that capacity too, in place of their own.
///
/// More capacity can cost a flight its deadline, by letting an earlier one into
/// its way. So a [scan](Self::scan) infers nothing, and tries every capacity up to
/// the peak of the first run. Weather that reduces capacity can put the answer above
/// that peak. The scan then goes on, and from four times the peak it doubles and bisects.
///
/// Heavy traffic is bisected from that peak at once, until the three capacities below
/// the answer have fallen short.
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
    scan: bool,
}

impl Peak {
    /// The search with no bounds on capacity.
    pub fn new(scenario: Scenario) -> Self {
        Self {
            scan: scenario.flights().len() <= MOST_FLIGHTS_SCANNED,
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

    /// Runs another policy in place of `reserve`. `optimize` is slower, and can find a lower peak.
    pub fn policy(self, policy: PolicyKind) -> Self {
        Self {
            scenario: self.scenario.with_policy(policy),
            ..self
        }
    }

    /// Sets whether every capacity is tried. By default it is, for up to 1,000 flights.
    pub fn scan(self, scan: bool) -> Self {
        Self { scan, ..self }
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
        self.search(|_, done, planned| {
            if done > 0 {
                progress(done, planned);
            }
        })
    }

    /// Like [`run`](Self::run), and gives `found` each capacity with its totals as soon as they
    /// are known. `None`, for no limit, comes first. The order is the same on any number of threads.
    ///
    /// # Errors
    /// Those of [`run`](Self::run).
    pub fn run_each(
        &self,
        mut found: impl FnMut(Option<u32>, &Summary) + Send,
    ) -> Result<PeakReport, crate::Error> {
        self.search(|run, done, _| found((done > 0).then_some(run.capacity), &run.summary))
    }

    /// Tells `found` of each run, with how many capacities are done and planned.
    fn search(
        &self,
        mut found: impl FnMut(&PeakRun, usize, usize) + Send,
    ) -> Result<PeakReport, crate::Error> {
        let Self { min, max, .. } = *self;
        if min == 0 || min > max {
            return Err(Error::NoCapacities { min, max }.into());
        }
        let unlimited = self.play(UNLIMITED)?;
        found(&unlimited, 0, 0);
        let peak = unlimited.summary.peak_occupancy().clamp(min, max);
        let mut report = PeakReport {
            unlimited: unlimited.summary,
            runs: Vec::new(),
        };
        let mut planned: Vec<_> = (if self.scan { min } else { peak }..=peak).collect();
        while !planned.is_empty() {
            let before = report.runs.len();
            let finished = |runs: &[PeakRun]| {
                found(
                    &runs[runs.len() - 1],
                    before + runs.len(),
                    before + planned.len(),
                );
            };
            report.runs.extend(run_all(
                &planned,
                |&capacity| self.play(capacity),
                finished,
            )?);
            report.runs.sort_by_key(PeakRun::capacity);
            planned = self.next_capacities(&report);
        }
        Ok(report)
    }

    /// The capacities to try next; none if the search is over.
    fn next_capacities(&self, report: &PeakReport) -> Vec<u32> {
        let enough = report.least_peak();
        let tried = || report.runs.iter().map(PeakRun::capacity);
        let short = tried()
            .take_while(|&capacity| Some(capacity) != enough)
            .last();
        let scan_end = report
            .unlimited
            .peak_occupancy()
            .saturating_mul(SCAN_FACTOR);
        let next = match (short, enough) {
            (Some(short), None) if self.scan && short < scan_end => vec![short + 1],
            (Some(short), None) => vec![short.saturating_mul(2)],
            (Some(short), Some(enough)) if enough - short > 1 => vec![short.midpoint(enough)],
            (Some(_), Some(enough)) => (enough.saturating_sub(CONFIRMATIONS)..enough)
                .rev()
                .collect(),
            // Down by a third, not a half: a run far below the answer is very slow.
            (None, Some(enough)) => vec![enough - enough.div_ceil(3)],
            (None, None) => Vec::new(),
        };
        let mut next: Vec<_> = next
            .into_iter()
            .map(|capacity| capacity.clamp(self.min, self.max))
            .collect();
        next.dedup();
        next.retain(|capacity| tried().all(|other| other != *capacity));
        next
    }

    fn play(&self, capacity: u32) -> Result<PeakRun, crate::Error> {
        let summary = self
            .scenario
            .clone()
            .with_capacity(capacity)
            .builder()?
            .keep_weather(false)
            .build()?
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
