//! `p_ij` and `A_ij` for every edge, by expectation–maximisation over the unseen choice of influencer.

use sectorflow_graph::Network;

use super::fit_short_form;
use super::tally::{self, Outcomes, Site, uncertain};
use crate::error::require;
use crate::influence::short_form::Neighborhood;
use crate::{Error, Frame, Influence, Transition};

const MOST_ITERATIONS: usize = 500;

/// Rounds stop when no number moves by more than this.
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
    let mut sites = tally::sites(network, frames, |around| around.cell);

    let mut influences = Vec::new();
    for cell in network.cells() {
        let mut site = sites.remove(&cell).unwrap_or_else(|| Site {
            around: Neighborhood::of(network, cell),
            patterns: Default::default(),
        });
        let calm = steps - site.total();
        let all_open = site.around.cells().map(|_| false).collect();
        site.patterns.entry(all_open).or_default().open += calm;

        let start: Vec<_> = form.influences(&site.around).map(Edge::from).collect();
        for (influencer, edge) in site.around.cells().zip(maximize(&site, &start, prior)) {
            let [open, closed] = edge.closing;
            let matrix = Transition::from_closed_chances([closed, open])?;
            influences.push(Influence::new(cell, influencer, edge.chance, matrix));
        }
    }
    Ok(influences)
}

#[derive(Clone, Copy)]
struct Edge {
    chance: f64,
    /// The chance of closing, indexed by whether the influencer is closed.
    closing: [f64; 2],
}

impl From<Influence> for Edge {
    fn from(influence: Influence) -> Self {
        Self {
            chance: influence.chance(),
            closing: [false, true].map(|closed| influence.matrix().closed_chance(closed)),
        }
    }
}

impl Edge {
    /// The chances that this influencer is picked and the cell comes out closed, or open.
    fn joint(&self, influencer_closed: bool) -> Outcomes {
        let closing = self.closing[usize::from(influencer_closed)];
        Outcomes {
            closed: self.chance * closing,
            open: self.chance * (1.0 - closing),
        }
    }
}

fn maximize(site: &Site, start: &[Edge], prior: f64) -> Vec<Edge> {
    let mut edges = start.to_vec();
    for _ in 0..MOST_ITERATIONS {
        let credit = credit(site, &edges, start, prior);
        let picks = |[open, closed]: &[Outcomes; 2]| open.total() + closed.total();
        let total: f64 = credit.iter().map(picks).sum();
        let mut moved: f64 = 0.0;
        let mut update = |number: &mut f64, new: f64| {
            moved = moved.max((new - *number).abs());
            *number = new;
        };
        for (edge, credit) in edges.iter_mut().zip(&credit) {
            update(&mut edge.chance, picks(credit) / total);
            for (closing, outcomes) in edge.closing.iter_mut().zip(credit) {
                update(closing, outcomes.rate().unwrap_or(*closing));
            }
        }
        if moved < TOLERANCE {
            break;
        }
    }
    edges
}

/// The outcomes that each influencer is expected to have caused, by whether it was closed.
fn credit(site: &Site, edges: &[Edge], start: &[Edge], prior: f64) -> Vec<[Outcomes; 2]> {
    let imagined = |edge: &Edge| {
        [false, true].map(|state| {
            let Outcomes { closed, open } = edge.joint(state);
            Outcomes {
                closed: closed * prior / 2.0,
                open: open * prior / 2.0,
            }
        })
    };
    let mut credit: Vec<_> = start.iter().map(imagined).collect();
    for (pattern, seen) in &site.patterns {
        let joints = || {
            edges
                .iter()
                .zip(pattern)
                .map(|(edge, &state)| edge.joint(state))
        };
        let chance = uncertain(joints().map(|joint| joint.closed).sum());
        for ((credit, &state), joint) in credit.iter_mut().zip(pattern).zip(joints()) {
            let credit = &mut credit[usize::from(state)];
            credit.closed += seen.closed * joint.closed / chance;
            credit.open += seen.open * joint.open / (1.0 - chance);
        }
    }
    credit
}
