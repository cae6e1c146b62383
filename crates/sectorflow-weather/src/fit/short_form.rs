//! The short form's five numbers, by Fisher scoring.

use std::array;

use sectorflow_graph::Network;

use super::tally::{self, Outcomes, Site, uncertain};
use super::{require_frames, require_weather};
use crate::influence::short_form::Neighborhood;
use crate::{Error, Frame, ShortForm, Transition};

/// The log-odds of `stay`, the wind's two parts, and the log-odds of closing
/// after a closed and after an open influencer. Any values make a valid model.
type Parameters = [f64; 5];

/// A faint pull of every parameter towards 0, worth far less than one observation.
/// It keeps finite what the frames leave open, such as the wind across a corridor.
const RIDGE: f64 = 1e-3;

/// The log-odds of a cell that follows its influencer about nine times in ten.
const FOLLOWING: f64 = 2.0;

const MOST_ITERATIONS: usize = 200;

/// A longer step can land where the likelihood is flat, and take long to return.
const LONGEST_STEP: f64 = 2.0;

/// A step this short is beyond the digits that anyone reads.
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
    // The chain that ignores neighbours is a good start, with one more of each outcome to keep it finite.
    let [closed, open] = tally::by_own_state(network, frames)
        .map(|outcomes| libm::log((outcomes.closed + 1.0) / (outcomes.open + 1.0)));
    // But if storms move on at every step, that chain says closed cells open, and
    // leads to a lesser maximum. So a second start has cells follow their influencers.
    let starts = [[closed, open], [FOLLOWING, open.min(-FOLLOWING)]];
    let likelihood = Likelihood::new(network, frames);
    let [first, second] =
        starts.map(|[closed, open]| likelihood.maximize([0.0, 0.0, 0.0, closed, open]));
    let ([stay, x, y, closed, open], _) = if second.1 > first.1 { second } else { first };
    let matrix = Transition::from_closed_chances([closed, open].map(logistic))?;
    ShortForm::new(logistic(stay), [x, y], matrix)
}

struct Likelihood {
    sites: Vec<Site>,
    calm: Outcomes,
}

/// The log-likelihood near one point: its value, slope and Fisher information.
struct Expansion {
    value: f64,
    slope: Parameters,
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
        let sites: Vec<_> = tally::sites(network, frames, directions)
            .into_values()
            .collect();
        let counted: f64 = sites.iter().map(Site::total).sum();
        let open = tally::cell_steps(network, frames) - counted;
        Self {
            sites,
            calm: Outcomes { closed: 0.0, open },
        }
    }

    /// The top of the hill that `point` is on, and its height.
    fn maximize(&self, mut point: Parameters) -> (Parameters, f64) {
        let mut here = self.expand(point);
        for _ in 0..MOST_ITERATIONS {
            let step = solve(here.information, here.slope);
            let length = step.iter().fold(0.0, |most, part| part.abs().max(most));
            let scales = std::iter::successors(Some((LONGEST_STEP / length).min(1.0)), |scale| {
                Some(scale / 2.0)
            });
            let uphill = scales
                .take_while(|scale| scale * length > SHORTEST_STEP)
                .map(|scale| array::from_fn(|i| point[i] + scale * step[i]))
                .map(|next| (next, self.expand(next)))
                .find(|(_, there)| there.value > here.value);
            match uphill {
                Some(better) => (point, here) = better,
                None => break,
            }
        }
        (point, here.value)
    }

    fn expand(&self, point: Parameters) -> Expansion {
        let mut sum = Expansion::ridge(point);
        let wind = [point[1], point[2]];
        let [stay, closed, open] = [point[0], point[3], point[4]].map(logistic);
        // `pull` is the chance that the influencer is closed, and `slope` its slope in stay and wind.
        let mut add = |outcomes, pull: f64, slope: [f64; 3]| {
            let [by_stay, by_x, by_y] = slope.map(|part| (closed - open) * part);
            let by_closed = pull * closed * (1.0 - closed);
            let by_open = (1.0 - pull) * open * (1.0 - open);
            let chance = open + (closed - open) * pull;
            sum.add(outcomes, chance, [by_stay, by_x, by_y, by_closed, by_open]);
        };
        add(self.calm, 0.0, [0.0; 3]);
        for Site { around, patterns } in &self.sites {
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
                let pull = stay * own + (1.0 - stay) * nearby;
                add(outcomes, pull, [by_stay, by_wind[0], by_wind[1]]);
            }
        }
        sum
    }
}

impl Expansion {
    fn ridge(point: Parameters) -> Self {
        Self {
            value: -0.5 * RIDGE * point.iter().map(|x| x * x).sum::<f64>(),
            slope: point.map(|x| -RIDGE * x),
            information: array::from_fn(|i| array::from_fn(|j| RIDGE * f64::from(i == j))),
        }
    }

    /// Adds outcomes that had `chance` of being closed, a chance with this `slope`.
    fn add(&mut self, outcomes: Outcomes, chance: f64, slope: Parameters) {
        let chance = uncertain(chance);
        let precision = 1.0 / (chance * (1.0 - chance));
        let surprise = (outcomes.closed - outcomes.total() * chance) * precision;
        self.value += outcomes.log_likelihood(chance);
        for (i, row) in self.information.iter_mut().enumerate() {
            self.slope[i] += surprise * slope[i];
            let weight = outcomes.total() * precision * slope[i];
            row.iter_mut()
                .zip(slope)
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
