use std::ops::Range;

use super::batch::run_all;
use super::{Error, Estimate, Measure};
use crate::Summary;
use crate::scenario::{PolicyKind, Scenario};

/// A report keeps every run, so the seeds are held to what fits in memory with ease.
const MOST_SEEDS: u64 = 1_000_000;

/// A scenario, run for each of a range of seeds under each of some policies.
///
/// The weather depends on the seed alone. So the policies meet the same weather,
/// and parts of a range, run anywhere, give the same rows as the whole. If nothing
/// [varies with the seed](Scenario::varies_with_seed), each policy is played only once.
///
/// ```
/// use sectorflow::scenario::{PolicyKind::{Direct, Reserve}, Scenario};
/// use sectorflow::study::{Ensemble, Measure};
///
/// let scenario: Scenario = r#"
///     airspace = { kind = "square", width = 9, height = 9 }
///     weather = { kind = "static", random = 20 }
///     flight = [{ id = "AB12", origin = [0, 4], destination = [8, 4] }]
/// "#.parse()?;
///
/// let report = Ensemble::new(scenario, 0..20)?.policies([Direct, Reserve]).run()?;
/// assert_eq!(report.runs().len(), 40);
/// let change = report.difference(Reserve, Direct, Measure::Exposure).ok_or("not run")?;
/// assert!(change.mean() + change.margin().ok_or("one seed")? < 0.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Ensemble {
    scenario: Scenario,
    seeds: Range<u64>,
    policies: Vec<PolicyKind>,
}

impl Ensemble {
    /// The ensemble of these seeds under the scenario's own policy.
    ///
    /// # Errors
    /// If the range holds no seed, or more than a million.
    pub fn new(scenario: Scenario, seeds: Range<u64>) -> Result<Self, crate::Error> {
        let Range { start, end } = seeds;
        match end.saturating_sub(start) {
            0 => Err(Error::NoSeeds { start, end }.into()),
            found if found > MOST_SEEDS => Err(Error::TooManySeeds {
                found,
                limit: MOST_SEEDS,
            }
            .into()),
            _ => Ok(Self {
                policies: vec![scenario.policy()],
                scenario,
                seeds,
            }),
        }
    }

    /// Sets the policies to compare. Repeats are dropped, and none means the scenario's own.
    pub fn policies(mut self, policies: impl IntoIterator<Item = PolicyKind>) -> Self {
        self.policies.clear();
        for policy in policies {
            if !self.policies.contains(&policy) {
                self.policies.push(policy);
            }
        }
        if self.policies.is_empty() {
            self.policies.push(self.scenario.policy());
        }
        self
    }

    /// Plays every run.
    ///
    /// # Errors
    /// If a run fails.
    pub fn run(&self) -> Result<EnsembleReport, crate::Error> {
        self.run_with(|_, _| {})
    }

    /// Like [`run`](Self::run), and tells `progress` after each run how many are done, and of how many.
    ///
    /// # Errors
    /// If a run fails.
    pub fn run_with(
        &self,
        mut progress: impl FnMut(usize, usize) + Send,
    ) -> Result<EnsembleReport, crate::Error> {
        let under_each = |seed| self.policies.iter().map(move |&policy| (seed, policy));
        let varies_with_seed = self.scenario.varies_with_seed();
        let played = self
            .seeds
            .clone()
            .take(if varies_with_seed { usize::MAX } else { 1 });
        let jobs: Vec<_> = played.flat_map(under_each).collect();
        let play = |&(seed, policy): &(u64, PolicyKind)| {
            let scenario = self.scenario.clone().with_seed(seed).with_policy(policy);
            scenario.builder()?.keep_weather(false).build()?.run()
        };
        let summaries = run_all(&jobs, play, |done| progress(done.len(), jobs.len()))?;
        let runs = self
            .seeds
            .clone()
            .flat_map(under_each)
            .zip(summaries.iter().cycle());
        Ok(EnsembleReport {
            seeds: self.seeds.clone(),
            policies: self.policies.clone(),
            runs: runs
                .map(|((seed, policy), &summary)| EnsembleRun {
                    seed,
                    policy,
                    summary,
                })
                .collect(),
            varies_with_seed,
        })
    }
}

/// One run of an [`Ensemble`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EnsembleRun {
    seed: u64,
    policy: PolicyKind,
    summary: Summary,
}

impl EnsembleRun {
    /// The seed of its weather.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// Its policy.
    pub fn policy(&self) -> PolicyKind {
        self.policy
    }

    /// Its totals.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }
}

/// What an [`Ensemble`] found.
#[derive(Clone, Debug, PartialEq)]
pub struct EnsembleReport {
    seeds: Range<u64>,
    policies: Vec<PolicyKind>,
    runs: Vec<EnsembleRun>,
    varies_with_seed: bool,
}

impl EnsembleReport {
    /// The seeds that were run.
    pub fn seeds(&self) -> Range<u64> {
        self.seeds.clone()
    }

    /// Whether the seeds were samples of anything. If not, their runs are all alike, and
    /// a margin of 0 says nothing of how sure a mean is.
    pub fn varies_with_seed(&self) -> bool {
        self.varies_with_seed
    }

    /// The policies that were run, of which there is at least one.
    pub fn policies(&self) -> &[PolicyKind] {
        &self.policies
    }

    /// Every run, by seed and then in the order of the policies.
    pub fn runs(&self) -> &[EnsembleRun] {
        &self.runs
    }

    /// A policy's mean over the seeds; `None` if it was not run.
    pub fn mean(&self, policy: PolicyKind, measure: Measure) -> Option<Estimate> {
        Estimate::of(&self.values(policy, measure).collect::<Vec<_>>())
    }

    /// The mean of `policy` less `baseline`, seed by seed; `None` if either was not run.
    ///
    /// Pairing takes out the luck of the weather that the two share, so this can
    /// tell policies apart whose own intervals overlap.
    pub fn difference(
        &self,
        policy: PolicyKind,
        baseline: PolicyKind,
        measure: Measure,
    ) -> Option<Estimate> {
        let pairs = self
            .values(policy, measure)
            .zip(self.values(baseline, measure));
        Estimate::of(&pairs.map(|(own, base)| own - base).collect::<Vec<_>>())
    }

    fn values(&self, policy: PolicyKind, measure: Measure) -> impl Iterator<Item = f64> {
        let runs = self.runs.iter().filter(move |run| run.policy == policy);
        runs.map(move |run| measure.of(&run.summary))
    }
}
