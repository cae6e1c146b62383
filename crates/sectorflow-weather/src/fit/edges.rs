//! `p_ij` and `A_ij` for every edge, by expectation–maximisation over the unseen choice of influencer.

use sectorflow_graph::Network;

use super::counts::{self, Outcomes, PatternCounts, clamp_chance};
use super::fit_short_form;
use crate::error::require;
use crate::influence::short_form::Neighborhood;
use crate::{Error, Frame, Influence, Transition};

const MOST_ITERATIONS: usize = 500;

/// Iteration stops when no parameter moves by more than this.
const TOLERANCE: f64 = 1e-6;

/// The influences on each cell, from itself and its neighbours, under which the
/// frames are most likely. They suit [`InfluenceModel::new`](crate::InfluenceModel::new).
///
/// A cell has three numbers for each edge and only one observation for each
/// frame. So the fit starts from [`fit_short_form`], and counts that as `prior`
/// more observations of each cell. With 0 it is plain maximum likelihood, which
/// takes hundreds of frames to beat the short form.
///
/// Frames show only how far each influencer moves a cell's chance, which is
/// `p_ij · (A_ij[0][0] − A_ij[1][0])`. The split of that product between `p_ij` and
/// `A_ij` follows the start, and changes neither forecasts nor sampled weather.
///
/// ```
/// use sectorflow_graph::{CellId, Grid, Network};
/// use sectorflow_weather::{Brier, Frame, InfluenceModel, fit_edges};
///
/// // The west cell blinks, and the east one is always closed.
/// let network = Network::new(Grid::square(2, 1).build()?)?;
/// let frames: Vec<_> = (0..40).map(|step| Frame::closed((step % 2..2).map(CellId::new))).collect();
///
/// let model = InfluenceModel::new(&network, fit_edges(&network, &frames, 0.0)?)?;
/// assert!(Brier::of_model(&model, &frames)? < 0.001);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// Those of [`fit_short_form`], or if `prior` is not from 0 to 10¹².
pub fn fit_edges(network: &Network, frames: &[Frame], prior: f64) -> Result<Vec<Influence>, Error> {
    require(
        (0.0..=1e12).contains(&prior),
        "prior",
        prior,
        "a number from 0 to 1e12",
    )?;
    let form = fit_short_form(network, frames)?;
    let steps = (frames.len() - 1) as f64;
    let mut groups = counts::by_pattern(network, frames, |around| around.cell);

    let mut influences = Vec::new();
    for cell in network.cells() {
        let mut group = groups.remove(&cell).unwrap_or_else(|| PatternCounts {
            around: Neighborhood::of(network, cell),
            patterns: Default::default(),
        });
        let all_clear = steps - group.total();
        let all_open = group.around.cells().map(|_| false).collect();
        group.patterns.entry(all_open).or_default().open += all_clear;

        let start: Vec<_> = form
            .influences(&group.around)
            .map(Component::from)
            .collect();
        for (influencer, edge) in group.around.cells().zip(maximize(&group, &start, prior)) {
            let [open, closed] = edge.closing;
            let matrix = Transition::from_closed_chances([closed, open])?;
            influences.push(Influence::new(cell, influencer, edge.chance, matrix));
        }
    }
    Ok(influences)
}

/// One influencer of a cell, as a component of the mixture that the cell draws from.
#[derive(Clone, Copy)]
struct Component {
    chance: f64,
    /// The chance of closing, indexed by whether the influencer is closed.
    closing: [f64; 2],
}

impl From<Influence> for Component {
    fn from(influence: Influence) -> Self {
        Self {
            chance: influence.chance(),
            closing: [false, true].map(|closed| influence.matrix().closed_chance(closed)),
        }
    }
}

impl Component {
    /// The chances that this influencer is picked and the cell comes out closed, or open.
    fn joint(&self, influencer_closed: bool) -> Outcomes {
        let closing = self.closing[usize::from(influencer_closed)];
        Outcomes {
            closed: self.chance * closing,
            open: self.chance * (1.0 - closing),
        }
    }
}

fn maximize(group: &PatternCounts, start: &[Component], prior: f64) -> Vec<Component> {
    let mut edges = start.to_vec();
    for _ in 0..MOST_ITERATIONS {
        let expected = expected_counts(group, &edges, start, prior);
        let picks = |[open, closed]: &[Outcomes; 2]| open.total() + closed.total();
        let total: f64 = expected.iter().map(picks).sum();
        let mut moved: f64 = 0.0;
        let mut update = |number: &mut f64, new: f64| {
            moved = moved.max((new - *number).abs());
            *number = new;
        };
        for (edge, expected) in edges.iter_mut().zip(&expected) {
            update(&mut edge.chance, picks(expected) / total);
            for (closing, outcomes) in edge.closing.iter_mut().zip(expected) {
                update(closing, outcomes.rate().unwrap_or(*closing));
            }
        }
        if moved < TOLERANCE {
            break;
        }
    }
    edges
}

/// The E step: the outcomes that each influencer is expected to have caused, by its state.
fn expected_counts(
    group: &PatternCounts,
    edges: &[Component],
    start: &[Component],
    prior: f64,
) -> Vec<[Outcomes; 2]> {
    let pseudo_counts = |edge: &Component| {
        [false, true].map(|state| {
            let Outcomes { closed, open } = edge.joint(state);
            Outcomes {
                closed: closed * prior / 2.0,
                open: open * prior / 2.0,
            }
        })
    };
    let mut expected: Vec<_> = start.iter().map(pseudo_counts).collect();
    for (pattern, seen) in &group.patterns {
        let joints = || {
            edges
                .iter()
                .zip(pattern)
                .map(|(edge, &state)| edge.joint(state))
        };
        let chance = clamp_chance(joints().map(|joint| joint.closed).sum());
        for ((expected, &state), joint) in expected.iter_mut().zip(pattern).zip(joints()) {
            let expected = &mut expected[usize::from(state)];
            expected.closed += seen.closed * joint.closed / chance;
            expected.open += seen.open * joint.open / (1.0 - chance);
        }
    }
    expected
}
