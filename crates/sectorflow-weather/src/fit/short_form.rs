//! The short form's five numbers, by Fisher scoring.

use std::array;

use sectorflow_graph::Network;

use super::counts::{self, Outcomes, PatternCounts, clamp_chance};
use super::{require_frames, require_weather};
use crate::influence::short_form::Neighborhood;
use crate::{Error, Frame, ShortForm, Transition};

/// The log-odds of `stay`, the wind's two parts, and the log-odds of closing
/// after a closed and after an open influencer. Any values make a valid model.
type Parameters = [f64; 5];

/// A ridge penalty, worth far less than one observation. It keeps finite the
/// parameters that the frames do not identify, such as the wind across a corridor.
const RIDGE: f64 = 1e-3;

/// The log-odds of a cell that follows its influencer about nine times in ten.
const FOLLOWING_LOG_ODDS: f64 = 2.0;

const MOST_ITERATIONS: usize = 200;

/// The trust radius. A longer step can land where the likelihood is flat, and converge slowly.
const LONGEST_STEP: f64 = 2.0;

/// The line search gives up below this step, which changes no printed digit.
const SHORTEST_STEP: f64 = 1e-8;

/// The [`ShortForm`] under which the frames, one step apart, are most likely.
///
/// Time and memory grow with the closed cells in the frames.
///
/// ```
/// use sectorflow_graph::{CellId, Grid, Network};
/// use sectorflow_weather::{Frame, fit_short_form};
///
/// // A storm that moves one cell east at each step.
/// let network = Network::new(Grid::square(30, 1).build()?)?;
/// let frames: Vec<_> = (2..25).map(|x| Frame::closed([CellId::new(x)])).collect();
///
/// let form = fit_short_form(&network, &frames)?;
/// assert!(form.stay() < 0.01 && form.wind()[0] > 3.0);
/// assert!(fit_short_form(&network, &frames[..1]).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If there are fewer than two frames, none has a closed cell, or one has an unknown cell.
pub fn fit_short_form(network: &Network, frames: &[Frame]) -> Result<ShortForm, Error> {
    require_frames(network, frames, 2)?;
    require_weather(network, frames)?;
    estimate(network, frames)
}

pub(super) fn estimate(network: &Network, frames: &[Frame]) -> Result<ShortForm, Error> {
    // The first start is the chain that ignores neighbours, with add-one smoothing.
    let [closed, open] = counts::by_own_state(network, frames)
        .map(|outcomes| libm::log((outcomes.closed + 1.0) / (outcomes.open + 1.0)));
    // If storms move on at every step, that start leads to a local maximum in which
    // closed cells reopen. So a second start has cells follow their influencers.
    let starts = [
        [closed, open],
        [FOLLOWING_LOG_ODDS, open.min(-FOLLOWING_LOG_ODDS)],
    ];
    let likelihood = Likelihood::new(network, frames);
    let [first, second] =
        starts.map(|[closed, open]| likelihood.maximize([0.0, 0.0, 0.0, closed, open]));
    let ([stay, x, y, closed, open], _) = if second.1 > first.1 { second } else { first };
    let matrix = Transition::from_closed_chances([closed, open].map(logistic))?;
    ShortForm::new(logistic(stay), [x, y], matrix)
}

struct Likelihood {
    groups: Vec<PatternCounts>,
    all_clear: Outcomes,
}

/// The log-likelihood near one point: its value, gradient and Fisher information.
struct Quadratic {
    value: f64,
    gradient: Parameters,
    information: [Parameters; 5],
}

impl Likelihood {
    fn new(network: &Network, frames: &[Frame]) -> Self {
        // Cells that see their neighbours in the same directions follow the same law.
        let directions = |around: &Neighborhood| -> Vec<_> {
            let neighbors = around.neighbors.iter();
            neighbors
                .map(|neighbor| neighbor.heading.map(f64::to_bits))
                .collect()
        };
        let groups: Vec<_> = counts::by_pattern(network, frames, directions)
            .into_values()
            .collect();
        let counted: f64 = groups.iter().map(PatternCounts::total).sum();
        let open = counts::cell_steps(network, frames) - counted;
        Self {
            groups,
            all_clear: Outcomes { closed: 0.0, open },
        }
    }

    /// Fisher scoring with a backtracking line search: the local maximum from `point`, and its value.
    fn maximize(&self, mut point: Parameters) -> (Parameters, f64) {
        let mut here = self.approximate(point);
        for _ in 0..MOST_ITERATIONS {
            let step = solve(here.information, here.gradient);
            let length = step.iter().fold(0.0, |most, part| part.abs().max(most));
            let scales = std::iter::successors(Some((LONGEST_STEP / length).min(1.0)), |scale| {
                Some(scale / 2.0)
            });
            let improved = scales
                .take_while(|scale| scale * length > SHORTEST_STEP)
                .map(|scale| array::from_fn(|i| point[i] + scale * step[i]))
                .map(|next| (next, self.approximate(next)))
                .find(|(_, there)| there.value > here.value);
            match improved {
                Some(better) => (point, here) = better,
                None => break,
            }
        }
        (point, here.value)
    }

    fn approximate(&self, point: Parameters) -> Quadratic {
        let mut sum = Quadratic::ridge(point);
        let wind = [point[1], point[2]];
        let [stay, closed, open] = [point[0], point[3], point[4]].map(logistic);
        // `source_closed` is the chance that the influencer is closed; its gradient is in stay and wind.
        let mut add = |outcomes, source_closed: f64, gradient: [f64; 3]| {
            let [by_stay, by_x, by_y] = gradient.map(|part| (closed - open) * part);
            let by_closed = source_closed * closed * (1.0 - closed);
            let by_open = (1.0 - source_closed) * open * (1.0 - open);
            let chance = open + (closed - open) * source_closed;
            sum.add(outcomes, chance, [by_stay, by_x, by_y, by_closed, by_open]);
        };
        add(self.all_clear, 0.0, [0.0; 3]);
        for PatternCounts { around, patterns } in &self.groups {
            let stay = around.own_share(stay);
            let shares = around.shares(wind);
            let neighbors = || shares.iter().zip(&around.neighbors);
            let mean_heading: [f64; 2] = array::from_fn(|axis| {
                neighbors()
                    .map(|(share, to)| share * to.heading[axis])
                    .sum()
            });
            for (pattern, &outcomes) in patterns {
                let (mut nearby, mut by_wind) = (0.0, [0.0; 2]);
                for ((share, neighbor), _) in neighbors().zip(&pattern[1..]).filter(|(_, c)| **c) {
                    nearby += share;
                    for (axis, part) in by_wind.iter_mut().enumerate() {
                        *part +=
                            (1.0 - stay) * share * (neighbor.heading[axis] - mean_heading[axis]);
                    }
                }
                let own = f64::from(pattern[0]);
                let by_stay = (own - nearby) * stay * (1.0 - stay);
                let source_closed = stay * own + (1.0 - stay) * nearby;
                add(outcomes, source_closed, [by_stay, by_wind[0], by_wind[1]]);
            }
        }
        sum
    }
}

impl Quadratic {
    fn ridge(point: Parameters) -> Self {
        Self {
            value: -0.5 * RIDGE * point.iter().map(|x| x * x).sum::<f64>(),
            gradient: point.map(|x| -RIDGE * x),
            information: array::from_fn(|i| array::from_fn(|j| RIDGE * f64::from(i == j))),
        }
    }

    /// Adds outcomes that had `chance` of being closed, a chance with this `gradient`.
    fn add(&mut self, outcomes: Outcomes, chance: f64, gradient: Parameters) {
        let chance = clamp_chance(chance);
        let precision = 1.0 / (chance * (1.0 - chance));
        let residual = (outcomes.closed - outcomes.total() * chance) * precision;
        self.value += outcomes.log_likelihood(chance);
        for (i, row) in self.information.iter_mut().enumerate() {
            self.gradient[i] += residual * gradient[i];
            let weight = outcomes.total() * precision * gradient[i];
            row.iter_mut()
                .zip(gradient)
                .for_each(|(entry, part)| *entry += weight * part);
        }
    }
}

/// Gauss–Jordan elimination. The matrix is positive definite, so it needs no pivoting.
fn solve(mut matrix: [Parameters; 5], mut right: Parameters) -> Parameters {
    for pivot in 0..right.len() {
        let pivot_row = matrix[pivot];
        for row in (0..right.len()).filter(|&row| row != pivot) {
            let factor = matrix[row][pivot] / pivot_row[pivot];
            matrix[row] = array::from_fn(|column| matrix[row][column] - factor * pivot_row[column]);
            right[row] -= factor * right[pivot];
        }
    }
    array::from_fn(|i| right[i] / matrix[i][i])
}

fn logistic(log_odds: f64) -> f64 {
    1.0 / (1.0 + libm::exp(-log_odds))
}
