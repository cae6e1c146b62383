//! The time ahead, cut wherever a forecast of chances changes, and how far each part of it is trusted.

use sectorflow_field::CostModel;
use sectorflow_graph::CellId;
use sectorflow_spacetime::{Cost, FOREVER};
use sectorflow_weather::Forecast;

use super::LANES;
use crate::reserve::tuning::{
    CERTAIN, DEAREST_TOLL, LIKELY, STEPS_HEEDED, TICKS_HEEDED, TRUST_PER_STEP,
};

/// A run of ticks with one set of chances.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stage {
    first: u32,
    pub(super) last: u32,
    /// The weight of a cell's own chance, and what is added to it.
    pub(super) trust: f64,
    pub(super) background: f64,
    /// The chance from which a cell that is closed now is a wall; `None` if no cell has it.
    pub(super) wall_chance: Option<f64>,
    /// What any tick in this stage is sure to be charged.
    pub(super) least_toll: Cost,
    /// The sum of those charges over the ticks before the stage.
    least_tolls_before: Cost,
}

impl Stage {
    /// The chance that a tick is priced by, given the forecast's.
    #[inline]
    pub(super) fn blend(&self, chance: f64) -> f64 {
        self.trust * chance + self.background
    }

    #[inline]
    fn least_tolls_until(&self, tick: u32) -> Cost {
        self.least_tolls_before + self.least_toll * (tick - self.first)
    }
}

/// Never empty; the last stage has no end.
#[derive(Debug)]
pub(super) struct Stages {
    stages: Vec<Stage>,
    /// The stage of each tick from the first to the tail.
    by_tick: Vec<u8>,
    /// Moves up to this tick will be judged by the frame known now.
    pub(super) firm_until: u32,
    /// The first tick of the last stage.
    pub(super) tail: u32,
    /// The ticks from now on, and before the tail, that are worth a sweep.
    pub(super) lane_ticks: Vec<u32>,
    /// The trust and the background at each of those.
    pub(super) lane_blends: [[f64; LANES]; 2],
}

impl Stages {
    /// The stages from `now` on; `None` if the chances never change. The mean chance is
    /// taken over `sample`, unless the forecast knows it.
    pub(super) fn new(
        now: u32,
        forecast: &dyn Forecast,
        cost: &dyn CostModel,
        sample: &[CellId],
    ) -> Option<Self> {
        let after = |&tick: &u32| {
            forecast
                .next_change(tick)
                .filter(|&next| next > tick && next <= now + TICKS_HEEDED)
        };
        let changes: Vec<_> = std::iter::successors(after(&now.saturating_sub(1)), after)
            .take(STEPS_HEEDED)
            .collect();
        let (&firm_until, &latest) = changes.first().zip(changes.last())?;
        let mean = forecast.mean_closed_chance(latest).unwrap_or_else(|| {
            let total: f64 = sample
                .iter()
                .map(|&cell| forecast.closed_chance(cell, latest))
                .sum();
            total / sample.len().max(1) as f64
        });
        // A move is judged by the frame of the tick before, so a frame binds one tick past its end.
        let mut ends: Vec<_> = changes
            .iter()
            .map(|tick| tick - 1)
            .chain([firm_until, FOREVER])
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
            let enough = if last == FOREVER { CERTAIN } else { LIKELY };
            stages.push(Stage {
                first,
                last,
                trust,
                background,
                wall_chance: (forecast.closed_chance_bound(first) >= enough).then_some(enough),
                least_toll: Cost::from_units(cost.least_surcharge(background).units())
                    .min(DEAREST_TOLL),
                least_tolls_before: stages
                    .last()
                    .map_or(Cost::ZERO, |stage| stage.least_tolls_until(first)),
            });
        }
        let (tail, end) = (stages[stages.len() - 1].first, now + LANES as u32 - 1);
        let quick = changes.get(2).is_some_and(|&third| third <= end);
        let lane_ticks = Vec::from_iter((now..tail.min(end)).filter(|_| quick));
        let by_tick = (0..)
            .zip(&stages)
            .flat_map(|(place, stage)| (stage.first..=stage.last.min(tail)).map(move |_| place));
        let mut this = Self {
            by_tick: by_tick.collect(),
            lane_blends: [[0.0; LANES]; 2],
            lane_ticks,
            tail,
            stages,
            firm_until,
        };
        for lane in 0..this.lane_ticks.len() {
            let Stage {
                trust, background, ..
            } = *this.at(now + lane as u32);
            (this.lane_blends[0][lane], this.lane_blends[1][lane]) = (trust, background);
        }
        Some(this)
    }

    /// How many stages last a single tick.
    pub(super) fn brief_count(&self) -> usize {
        self.stages
            .iter()
            .filter(|stage| stage.first == stage.last)
            .count()
    }

    /// The stage of a tick from now on.
    #[inline]
    pub(super) fn at(&self, tick: u32) -> &Stage {
        let place = tick.min(self.tail).saturating_sub(self.stages[0].first);
        &self.stages[usize::from(self.by_tick[place as usize])]
    }

    /// The least that so many ticks in the air are charged, if the first is `tick` or later.
    #[inline]
    pub(super) fn least_tolls_from(&self, tick: u32) -> impl Fn(u32) -> Cost {
        let until = |tick| self.at(tick).least_tolls_until(tick);
        let before = until(tick);
        move |ticks| until(tick + ticks).saturating_sub(before)
    }
}
