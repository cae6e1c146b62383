//! The time ahead, cut wherever the forecast changes, and how far each part of it is trusted.

use sectorflow_field::CostModel;
use sectorflow_graph::CellId;
use sectorflow_spacetime::{Cost, FOREVER};
use sectorflow_weather::Forecast;

use crate::reserve::tuning::{DEAREST_TOLL, STEPS_HEEDED, TICKS_HEEDED, TRUST_PER_STEP};

/// A run of ticks with one set of chances.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stage {
    first: u32,
    pub(crate) last: u32,
    trust: f64,
    background: f64,
    /// What any leg in this stage is sure to be charged.
    least_toll: Cost,
    /// The sum of those charges for a leg at each tick before the stage.
    least_tolls_before: Cost,
}

impl Stage {
    /// The chance that a leg is priced by, given the forecast's.
    #[inline]
    pub(crate) fn blend(&self, chance: f64) -> f64 {
        self.trust * chance + self.background
    }

    #[inline]
    fn least_tolls_until(&self, tick: u32) -> Cost {
        self.least_tolls_before + self.least_toll * (tick - self.first)
    }
}

/// Never empty; the last stage has no end.
#[derive(Debug)]
pub(crate) struct Stages {
    stages: Vec<Stage>,
    /// Moves up to this tick will be judged by the frame known now.
    pub(crate) firm_until: u32,
    /// The first tick of the last stage.
    pub(crate) tail: u32,
}

impl Stages {
    /// The present frame lasts.
    pub(crate) fn lasting(now: u32) -> Self {
        let only = Stage {
            first: now,
            last: FOREVER,
            trust: 1.0,
            background: 0.0,
            least_toll: Cost::ZERO,
            least_tolls_before: Cost::ZERO,
        };
        Self {
            stages: vec![only],
            firm_until: FOREVER,
            tail: now,
        }
    }

    /// The stages from `now` on, with the mean chance taken over `sample`.
    pub(crate) fn new(
        now: u32,
        forecast: &dyn Forecast,
        cost: &dyn CostModel,
        sample: &[CellId],
    ) -> Self {
        let after = |&tick: &u32| {
            forecast
                .next_change(tick)
                .filter(|&next| next > tick && next <= now + TICKS_HEEDED)
        };
        let changes: Vec<_> = std::iter::successors(after(&now.saturating_sub(1)), after)
            .take(STEPS_HEEDED)
            .collect();
        let (Some(&first), Some(&latest)) = (changes.first(), changes.last()) else {
            return Self::lasting(now);
        };
        let total: f64 = sample
            .iter()
            .map(|&cell| forecast.closed_chance(cell, latest))
            .sum();
        let mean = total / sample.len().max(1) as f64;
        // A move is judged by the frame of the tick before, so a frame binds one tick past its end.
        let mut ends: Vec<_> = changes
            .iter()
            .map(|tick| tick - 1)
            .chain([first, FOREVER])
            .collect();
        ends.sort_unstable();
        ends.dedup();
        let mut stages = Vec::<Stage>::new();
        for last in ends.into_iter().filter(|&last| last >= now) {
            let steps = changes.partition_point(|&change| change <= last);
            let trust = if steps == STEPS_HEEDED {
                0.0
            } else {
                (1..steps).map(|_| TRUST_PER_STEP).product()
            };
            let background = (1.0 - trust) * mean;
            let first = stages.last().map_or(now, |stage| stage.last + 1);
            let least_tolls_before = stages
                .last()
                .map_or(Cost::ZERO, |stage| stage.least_tolls_until(first));
            let least_toll =
                Cost::from_units(cost.least_surcharge(background).units()).min(DEAREST_TOLL);
            stages.push(Stage {
                first,
                last,
                trust,
                background,
                least_toll,
                least_tolls_before,
            });
        }
        Self {
            tail: stages[stages.len() - 1].first,
            stages,
            firm_until: first,
        }
    }

    /// How many stages last a single tick.
    pub(crate) fn brief_count(&self) -> usize {
        self.stages
            .iter()
            .filter(|stage| stage.first == stage.last)
            .count()
    }

    /// The stage of a tick from now on.
    #[inline]
    pub(crate) fn at(&self, tick: u32) -> &Stage {
        // No stage is shorter than a tick, so this is right at once when the forecast changes at every tick.
        let latest =
            (tick.saturating_sub(self.stages[0].first) as usize).min(self.stages.len() - 1);
        self.stages[..=latest]
            .iter()
            .rfind(|stage| stage.first <= tick)
            .unwrap_or(&self.stages[0])
    }

    /// The least that `legs` legs are charged, if the first is flown at `tick` or later.
    #[inline]
    pub(crate) fn least_tolls(&self, tick: u32, legs: u32) -> Cost {
        let until = |tick| self.at(tick).least_tolls_until(tick);
        until(tick + legs).saturating_sub(until(tick))
    }
}
