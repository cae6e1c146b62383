use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use sectorflow_graph::{CellId, Network};

use super::short_form::Neighborhood;
use super::stencils::StencilMap;
use super::{SUM_TOLERANCE, ShortForm, Transition};
use crate::bitmap::{Bitmap, WORD};
use crate::error::{Error, require_chance};

/// Cells worked out at a time, at least: few enough to stay in the first-level cache.
const LEAST_BLOCK: usize = 1024;

/// One edge of an [`InfluenceModel`]: `p_ij` and `A_ij`, for cell `i` and influencer `j`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields)
)]
pub struct Influence {
    cell: CellId,
    influencer: CellId,
    chance: f64,
    matrix: Transition,
}

impl Influence {
    /// Says that `cell` picks `influencer` with `chance`, and then follows it by
    /// `matrix`. The influencer may be any cell, `cell` itself included.
    pub fn new(cell: CellId, influencer: CellId, chance: f64, matrix: Transition) -> Self {
        Self {
            cell,
            influencer,
            chance,
            matrix,
        }
    }

    /// The influenced cell, `i`.
    pub fn cell(&self) -> CellId {
        self.cell
    }

    /// The influencing cell, `j`.
    pub fn influencer(&self) -> CellId {
        self.influencer
    }

    /// The chance that the cell picks this influencer, `p_ij`.
    pub fn chance(&self) -> f64 {
        self.chance
    }

    /// How the cell follows this influencer, `A_ij`.
    pub fn matrix(&self) -> Transition {
        self.matrix
    }
}

/// A networked Markov chain over the cells, each of which is closed or open.
///
/// At each step every cell picks an influencer and draws its next state from
/// that influencer's present one. No-fly cells take no part and stay open.
/// Clones share their data.
///
/// ```
/// use sectorflow_graph::{CellId, Grid, Network};
/// use sectorflow_weather::{Influence, InfluenceModel, Transition};
///
/// let network = Network::new(Grid::square(2, 1).build()?)?;
/// let [west, east] = [0, 1].map(CellId::new);
/// let matrix = Transition::new([[0.9, 0.1], [0.3, 0.7]])?;
/// let influences = [
///     Influence::new(west, west, 1.0, matrix),
///     Influence::new(east, west, 0.8, Transition::IDENTITY),
///     Influence::new(east, east, 0.2, matrix),
/// ];
/// assert_eq!(InfluenceModel::new(&network, influences)?.cell_count(), 2);
/// assert!(InfluenceModel::new(&network, influences[..2].iter().copied()).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct InfluenceModel {
    network: Network,
    map: Arc<StencilMap>,
}

impl InfluenceModel {
    /// A model with any `p_ij` and `A_ij`, given in any order.
    ///
    /// # Errors
    /// If an influence names a cell that flights may not use or has a chance outside
    /// 0 to 1, or if the chances of some cell do not sum to 1, within 10⁻⁶.
    pub fn new(
        network: &Network,
        influences: impl IntoIterator<Item = Influence>,
    ) -> Result<Self, Error> {
        let mut influences: Vec<_> = influences.into_iter().collect();
        for influence in &influences {
            require_chance("chance", influence.chance)?;
            let ends = [influence.cell, influence.influencer];
            if let Some(cell) = ends.into_iter().find(|&cell| !network.contains(cell)) {
                return Err(Error::UnknownCell { cell });
            }
        }
        influences.sort_by_key(|influence| (influence.cell, influence.influencer));

        let mut map = StencilMap::default();
        let mut rest = &influences[..];
        for cell in every_cell(network) {
            let own;
            (own, rest) = rest.split_at(rest.iter().take_while(|next| next.cell == cell).count());
            let sum = own
                .iter()
                .fold(0.0, |sum, influence| sum + influence.chance);
            if network.contains(cell) && (sum - 1.0).abs() > SUM_TOLERANCE {
                return Err(Error::InfluenceSum { cell, sum });
            }
            map.push(own);
        }
        Ok(Self::compiled(network, map))
    }

    /// The model that a short form describes on this network.
    pub fn from_short_form(network: &Network, form: &ShortForm) -> Self {
        let mut map = StencilMap::default();
        let mut influences = Vec::new();
        let mut previous: Option<Neighborhood> = None;
        for cell in every_cell(network) {
            let around = (network.contains(cell)).then(|| Neighborhood::of(network, cell));
            match (&previous, &around) {
                (Some(previous), Some(around)) if around.is_translation_of(previous) => {
                    map.repeat_last();
                }
                _ => {
                    influences.clear();
                    influences.extend(around.iter().flat_map(|around| form.influences(around)));
                    map.push(&influences);
                }
            }
            previous = around;
        }
        Self::compiled(network, map)
    }

    fn compiled(network: &Network, map: StencilMap) -> Self {
        Self {
            network: network.clone(),
            map: Arc::new(map),
        }
    }

    /// How many cells the model covers, no-fly ones included.
    pub fn cell_count(&self) -> usize {
        self.network.cell_count()
    }

    pub(crate) fn network(&self) -> &Network {
        &self.network
    }

    pub(super) fn map(&self) -> &StencilMap {
        &self.map
    }

    /// Visits the chances of being closed one step after `closed`, in order, a block of cells
    /// at a time. Each block starts on a word of a bitmap. `buffer` is only working memory.
    pub(crate) fn step(
        &self,
        closed: &Bitmap,
        buffer: &mut Vec<f64>,
        mut visit: impl FnMut(Range<usize>, &[f64]),
    ) {
        // A block is unpacked with a margin for its influencers, which adds at most a half.
        let (cells, margin) = (self.cell_count(), self.map.reach());
        let block = LEAST_BLOCK
            .max(4 * margin)
            .next_multiple_of(WORD)
            .min(cells);
        buffer.resize(block + cells.min(block + 2 * margin), 0.0);
        let (next, now) = buffer.split_at_mut(block);
        for start in (0..cells).step_by(block) {
            let end = cells.min(start + block);
            let first = start.saturating_sub(margin);
            closed.unpack(first, &mut now[..cells.min(end + margin) - first]);
            self.map.apply(self.map.span(start..end), now, first, next);
            visit(start..end, &next[..end - start]);
        }
    }
}

fn every_cell(network: &Network) -> impl Iterator<Item = CellId> {
    (0..network.cell_count() as u32).map(CellId::new)
}

impl fmt::Debug for InfluenceModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("InfluenceModel")
            .field("cells", &self.cell_count())
            .finish_non_exhaustive()
    }
}
