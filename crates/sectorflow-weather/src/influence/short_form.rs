use sectorflow_graph::{CellId, Network};

use super::{Influence, Transition};
use crate::error::{Error, require, require_chance};

/// An influence model in five numbers, for any airspace.
///
/// A cell follows itself with the chance `stay`. The rest is shared among its
/// neighbours in proportion to `exp(wind · (pos_i − pos_j) / r_ij)`, so weather
/// drifts along `wind`. One `matrix` serves every pair. A cell with no neighbour
/// always follows itself, and a one-way leg makes neighbours of both its ends.
///
/// ```
/// use sectorflow_weather::{ShortForm, Transition};
///
/// let eastward = ShortForm::new(0.3, [3.0, 0.0], Transition::IDENTITY)?;
/// assert_eq!(eastward.wind(), [3.0, 0.0]);
/// assert!(ShortForm::new(f64::NAN, [0.0, 0.0], Transition::IDENTITY).is_err());
/// # Ok::<(), sectorflow_weather::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "crate::serialization::ShortFormParts")
)]
pub struct ShortForm {
    stay: f64,
    wind: [f64; 2],
    matrix: Transition,
}

impl ShortForm {
    /// Checks the numbers. `wind` is on the axes of
    /// [`Airspace::offset`](sectorflow_graph::Airspace::offset).
    ///
    /// # Errors
    /// [`Error::Parameter`] unless `stay` is from 0 to 1 and `wind` is finite.
    pub fn new(stay: f64, wind: [f64; 2], matrix: Transition) -> Result<Self, Error> {
        require_chance("stay", stay)?;
        for speed in wind {
            require(speed.is_finite(), "wind", speed, "a finite number")?;
        }
        Ok(Self { stay, wind, matrix })
    }

    /// The chance that a cell is its own influencer.
    pub fn stay(&self) -> f64 {
        self.stay
    }

    /// The direction and strength of the drift.
    pub fn wind(&self) -> [f64; 2] {
        self.wind
    }

    /// How a cell follows its influencer.
    pub fn matrix(&self) -> Transition {
        self.matrix
    }

    /// The influences on a cell: its own, then its neighbours' in order.
    pub(crate) fn influences(&self, around: &Neighborhood) -> impl Iterator<Item = Influence> {
        let stay = around.own_share(self.stay);
        let shares = around.shares(self.wind).into_iter();
        let chances = std::iter::once(stay).chain(shares.map(move |share| (1.0 - stay) * share));
        let influence = |(from, chance)| Influence::new(around.cell, from, chance, self.matrix);
        around.cells().zip(chances).map(influence)
    }
}

/// A cell, and the neighbours that its weather can come from.
pub(crate) struct Neighborhood {
    pub(crate) cell: CellId,
    pub(crate) neighbors: Vec<Neighbor>,
}

pub(crate) struct Neighbor {
    pub(crate) cell: CellId,
    /// The unit vector from the neighbour to the cell; zero if they coincide.
    pub(crate) heading: [f64; 2],
}

impl Neighborhood {
    pub(crate) fn of(network: &Network, cell: CellId) -> Self {
        let airspace = network.airspace();
        let neighbors = neighbors(network, cell).map(|from| {
            let distance = airspace.distance(from, cell);
            let heading = airspace.offset(from, cell).map(|part| part / distance);
            Neighbor {
                cell: from,
                heading: heading.map(|part| if part.is_finite() { part } else { 0.0 }),
            }
        });
        Self {
            cell,
            neighbors: neighbors.collect(),
        }
    }

    /// Whether both cells have their neighbours at the same offsets, in number and in direction.
    pub(super) fn is_translation_of(&self, other: &Self) -> bool {
        let mut pairs = self.neighbors.iter().zip(&other.neighbors);
        self.neighbors.len() == other.neighbors.len()
            && pairs.all(|(ours, theirs)| {
                ours.cell.index() + other.cell.index() == theirs.cell.index() + self.cell.index()
                    && ours.heading == theirs.heading
            })
    }

    /// The cell, then its neighbours.
    pub(crate) fn cells(&self) -> impl Iterator<Item = CellId> {
        std::iter::once(self.cell).chain(self.neighbors.iter().map(|neighbor| neighbor.cell))
    }

    /// The chance that the cell follows itself, as it must if it has no neighbour.
    pub(crate) fn own_share(&self, stay: f64) -> f64 {
        if self.neighbors.is_empty() { 1.0 } else { stay }
    }

    /// How the wind divides the influence among the neighbours.
    pub(crate) fn shares(&self, wind: [f64; 2]) -> Vec<f64> {
        // A softmax, with the wind scaled down and the largest term subtracted,
        // so that every product and exponential is finite however strong the wind.
        let scale = wind[0].abs().max(wind[1].abs()).max(1.0);
        let [x, y] = wind.map(|speed| speed / scale);
        let along = |neighbor: &Neighbor| x * neighbor.heading[0] + y * neighbor.heading[1];
        let mut shares: Vec<_> = self.neighbors.iter().map(along).collect();
        let most = shares.iter().copied().fold(f64::MIN, f64::max);
        for share in &mut shares {
            *share = libm::exp(scale * (*share - most));
        }
        let total: f64 = shares.iter().sum();
        shares.iter_mut().for_each(|share| *share /= total);
        shares
    }
}

/// The cells joined to `cell` by a leg in either direction, each once.
pub(crate) fn neighbors(network: &Network, cell: CellId) -> impl Iterator<Item = CellId> {
    let one_way = (!network.airspace().is_two_way()).then(|| {
        let inbound = network.predecessors(cell);
        inbound.filter(move |&(from, _)| network.leg(cell, from).is_none())
    });
    let legs = network
        .successors(cell)
        .chain(one_way.into_iter().flatten());
    legs.map(|(neighbor, _)| neighbor)
}
