//! The sufficient statistics of the likelihood: counts of what followed each pattern of weather.

use std::collections::BTreeMap;

use sectorflow_graph::Network;

use crate::Frame;
use crate::influence::short_form::{Neighborhood, neighbors};

/// How often a cell came out closed, and how often open.
#[derive(Clone, Copy, Default)]
pub(super) struct Outcomes {
    pub(super) closed: f64,
    pub(super) open: f64,
}

impl Outcomes {
    pub(super) fn total(self) -> f64 {
        self.closed + self.open
    }

    /// The maximum-likelihood chance of closing; `None` with no observations.
    pub(super) fn rate(self) -> Option<f64> {
        (self.total() > 0.0).then(|| self.closed / self.total())
    }

    pub(super) fn log_likelihood(self, chance: f64) -> f64 {
        self.closed * libm::log(chance) + self.open * libm::log1p(-chance)
    }

    /// The sum of the squared errors of forecasting `chance` every time.
    pub(super) fn squared_error(self, chance: f64) -> f64 {
        self.closed * (1.0 - chance) * (1.0 - chance) + self.open * chance * chance
    }

    fn record(&mut self, closed: bool) {
        *if closed {
            &mut self.closed
        } else {
            &mut self.open
        } += 1.0;
    }
}

/// Keeps a chance off 0 and 1, where the likelihood and its gradient are infinite.
pub(super) fn clamp_chance(chance: f64) -> f64 {
    chance.clamp(1e-15, 1.0 - 1e-15)
}

/// What followed each pattern of weather around a cell.
pub(super) struct PatternCounts {
    pub(super) around: Neighborhood,
    /// A pattern says whether the cell, and then each neighbour, was closed.
    pub(super) patterns: BTreeMap<Vec<bool>, Outcomes>,
}

impl PatternCounts {
    /// How many steps were counted.
    pub(super) fn total(&self) -> f64 {
        self.patterns
            .values()
            .map(|outcomes| outcomes.total())
            .sum()
    }
}

/// Counts each cell's steps, pooling the cells that have the same `key`.
///
/// A step in which a cell stays open among open neighbours is left out.
/// That keeps the work in proportion to the weather and not to the airspace.
pub(super) fn by_pattern<K: Ord>(
    network: &Network,
    frames: &[Frame],
    key: impl Fn(&Neighborhood) -> K,
) -> BTreeMap<K, PatternCounts> {
    let mut groups = BTreeMap::new();
    for [now, next] in frames.array_windows() {
        let mut touched: Vec<_> = now.closed_cells().chain(next.closed_cells()).collect();
        touched.extend(now.closed_cells().flat_map(|cell| neighbors(network, cell)));
        touched.sort_unstable();
        touched.dedup();
        for cell in touched.into_iter().filter(|&cell| network.contains(cell)) {
            let around = Neighborhood::of(network, cell);
            let pattern = around.cells().map(|cell| now.is_closed(cell)).collect();
            let group = groups.entry(key(&around)).or_insert(PatternCounts {
                around,
                patterns: BTreeMap::new(),
            });
            group
                .patterns
                .entry(pattern)
                .or_default()
                .record(next.is_closed(cell));
        }
    }
    groups
}

/// What followed a cell's own state, over all cells: first for closed cells, then for open ones.
pub(super) fn by_own_state(network: &Network, frames: &[Frame]) -> [Outcomes; 2] {
    let [mut was_closed, mut was_open] = [Outcomes::default(); 2];
    let usable = |&cell: &_| network.contains(cell);
    for [now, next] in frames.array_windows() {
        for cell in now.closed_cells().filter(usable) {
            was_closed.record(next.is_closed(cell));
        }
        let newly = next
            .closed_cells()
            .filter(usable)
            .filter(|&cell| !now.is_closed(cell));
        was_open.closed += newly.count() as f64;
    }
    was_open.open = cell_steps(network, frames) - was_closed.total() - was_open.closed;
    [was_closed, was_open]
}

/// How many Bernoulli terms the likelihood has.
pub(super) fn cell_steps(network: &Network, frames: &[Frame]) -> f64 {
    network.cells().count() as f64 * frames.len().saturating_sub(1) as f64
}
