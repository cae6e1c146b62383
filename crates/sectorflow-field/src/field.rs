//! The sum of Equation 4, kept up to date.

use std::sync::Arc;
use std::{fmt, mem};

use sectorflow_graph::{CellId, Length, Network};
use sectorflow_weather::Frame;

use crate::cell_list::CellList;
use crate::cell_state::CellState;
use crate::goal_cache::GoalCache;
use crate::kernels::Kernels;
use crate::{Attraction, Error, Potentials, Surface};

/// The repulsion of all weather and traffic, in every cell.
///
/// A cell's weight is 1 if it is [occupied](Self::occupy), and otherwise the share
/// of its capacity that the weather takes. An update costs time only for the cells
/// in reach of a weight that changed. Sums are exact integers, so the field depends
/// on the present weights alone, never on the updates that led to them.
///
/// So that no sum overflows, each term of a potential and each surcharge is capped
/// at 2.8 × 10¹¹ divided by the number of cells: 17,000 in the largest airspace.
///
/// A field can be sent to another thread, but not shared with one: reading a
/// [`Surface`] fills a cache.
///
/// ```
/// use sectorflow_field::{Field, Potentials};
/// use sectorflow_graph::{CellId, Grid, Length, Network};
/// use sectorflow_weather::Frame;
///
/// let mut field = Field::new(Network::new(Grid::square(100, 1).build()?)?, Potentials::default());
/// let shower = CellId::new(50);
/// field.set_weather(&Frame::new([(shower, 0.5)])?)?;
/// assert_eq!(field.repulsion(shower).to_f64(), 5.0);
/// assert_eq!(field.changed_cells().len(), 7);
///
/// field.set_weather(&Frame::clear())?;
/// assert_eq!(field.repulsion(shower), Length::ZERO);
/// assert!(field.occupy(CellId::new(100)).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Field {
    network: Network,
    attraction: Arc<dyn Attraction>,
    kernels: Kernels,
    pub(crate) goal_cache: GoalCache,
    pub(crate) ceiling: Length,
    weather: Frame,
    occupied: Vec<CellId>,
    /// Each cell's [`CellState`]. As plain integers they start as untouched zero pages.
    pub(crate) states: Vec<u64>,
    is_occupied: Vec<bool>,
    changed: CellList,
}

impl Field {
    /// The field of an empty airspace under a clear sky.
    pub fn new(network: Network, potentials: Potentials) -> Self {
        let cells = network.cell_count();
        // A sum has at most one term for each cell, and a route one surcharge.
        let ceiling = Length::from_units(u64::MAX / 4 / cells as u64);
        Self {
            attraction: potentials.attraction,
            kernels: Kernels::new(network.clone(), potentials.repulsion, ceiling),
            goal_cache: GoalCache::new(&network),
            network,
            ceiling,
            weather: Frame::clear(),
            occupied: Vec::new(),
            states: vec![0; cells],
            is_occupied: vec![false; cells],
            changed: CellList::new(cells),
        }
    }

    /// Replaces the weather.
    ///
    /// # Errors
    /// [`Error::UnknownCell`] if the frame does not fit the network. The field is then unchanged.
    pub fn set_weather(&mut self, frame: &Frame) -> Result<(), Error> {
        frame
            .changes_since(&self.weather)
            .try_for_each(|change| self.check(change.cell()))?;
        let older = mem::replace(&mut self.weather, frame.clone());
        for change in frame.changes_since(&older) {
            if !self.is_occupied[change.cell().index()] {
                self.reweigh(change.cell(), 1.0 - change.before(), 1.0 - change.after());
            }
        }
        Ok(())
    }

    /// Stands a flight in the cell, which blocks it whatever its weather. A second flight adds nothing.
    ///
    /// # Errors
    /// [`Error::UnknownCell`] if the network has no such cell.
    pub fn occupy(&mut self, cell: CellId) -> Result<(), Error> {
        self.check(cell)?;
        if !mem::replace(&mut self.is_occupied[cell.index()], true) {
            self.occupied.push(cell);
            self.reweigh(cell, 1.0 - self.weather.capacity(cell), 1.0);
        }
        Ok(())
    }

    /// Takes every flight out, leaving the weather.
    pub fn vacate_all(&mut self) {
        while let Some(cell) = self.occupied.pop() {
            self.is_occupied[cell.index()] = false;
            self.reweigh(cell, 1.0, 1.0 - self.weather.capacity(cell));
        }
    }

    /// The network that the field covers.
    #[inline]
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// `U_rep` of Equation 4; zero outside the network.
    #[inline]
    pub fn repulsion(&self, cell: CellId) -> Length {
        Length::from_units(CellState::at(&self.states, cell.index()).repulsion())
    }

    /// Whether the cell is closed by weather or occupied.
    #[inline]
    pub fn is_blocked(&self, cell: CellId) -> bool {
        CellState::at(&self.states, cell.index()).is_blocked()
    }

    /// The field as a flight to `goal` sees it. Making one costs nothing.
    ///
    /// # Errors
    /// [`Error::UnknownCell`] if the network has no such cell.
    #[inline]
    pub fn surface(&self, goal: CellId) -> Result<Surface<'_>, Error> {
        self.check(goal).map(|()| Surface::new(self, goal))
    }

    /// The cells whose repulsion or blocking has changed since
    /// [`clear_changes`](Self::clear_changes), even if it has changed back. Each is
    /// listed once, and later changes are appended.
    pub fn changed_cells(&self) -> &[CellId] {
        self.changed.cells()
    }

    /// The edges, as `(from, to)`, into or out of a [changed cell](Self::changed_cells),
    /// each once. No other edge has changed its cost on any surface.
    pub fn changed_edges(&self) -> impl Iterator<Item = (CellId, CellId)> {
        self.changed_cells().iter().flat_map(move |&cell| {
            let out = self.network.successors(cell).map(move |(to, _)| (cell, to));
            let into = self
                .network
                .predecessors(cell)
                .map(move |(from, _)| (from, cell));
            out.chain(into.filter(move |&(from, _)| !self.changed.contains(from)))
        })
    }

    /// Forgets which cells have changed.
    pub fn clear_changes(&mut self) {
        self.changed.clear();
    }

    /// `U_att` of Equation 3.
    pub(crate) fn attraction(&self, cell: CellId, goal: CellId) -> Length {
        let distance = self.network.airspace().distance(cell, goal);
        // Only differences of attraction are summed, so it needs no lower cap than this.
        Length::saturating_from_f64(self.attraction.potential(distance))
            .min(Length::from_units(u64::MAX / 2))
    }

    #[inline]
    fn check(&self, cell: CellId) -> Result<(), Error> {
        let cells = self.states.len();
        if cell.index() < cells {
            Ok(())
        } else {
            Err(Error::UnknownCell { cell, cells })
        }
    }

    /// Takes out exactly what `source` added at its old weight, and adds the same for the new.
    fn reweigh(&mut self, source: CellId, old: f64, new: f64) {
        if old == new {
            return;
        }
        let (states, changed) = (&mut self.states[..], &mut self.changed);
        if old == 1.0 || new == 1.0 {
            states[source.index()] ^= CellState::BLOCKED;
            changed.insert_run(source.index(), 1);
        }
        if [(0.0, 1.0), (1.0, 0.0)].contains(&(old, new)) {
            // Whole terms need no multiplying. Flipping their bits and adding 1 negates them.
            let sign = if new == 0.0 { u64::MAX } else { 0 };
            return self.kernels.for_each_run(source, |first, potentials| {
                for (state, potential) in states[first..].iter_mut().zip(potentials) {
                    *state = state.wrapping_add(potential ^ sign).wrapping_sub(sign);
                }
                changed.insert_run(first, potentials.len());
            });
        }
        let (old, new) = (Weight::new(old), Weight::new(new));
        self.kernels.for_each_run(source, |first, potentials| {
            let mut unlisted = first;
            for ((cell, state), &potential) in (first..).zip(&mut states[first..]).zip(potentials) {
                let step = new.times(potential).wrapping_sub(old.times(potential));
                *state = state.wrapping_add(step);
                if step == 0 {
                    changed.insert_run(unlisted, cell - unlisted);
                    unlisted = cell + 1;
                }
            }
            changed.insert_run(unlisted, first + potentials.len() - unlisted);
        });
    }
}

/// A weight from 0 to 1 in fixed point, which multiplies faster than it converts.
#[derive(Clone, Copy)]
struct Weight(u64);

impl Weight {
    fn new(weight: f64) -> Self {
        Self((weight * (1u64 << 63) as f64) as u64)
    }

    #[inline]
    fn times(self, potential: u64) -> u64 {
        // A term is below 2⁶². Doubling it leaves the result in the upper word, with no shift.
        ((u128::from(self.0) * u128::from(2 * potential)) >> 64) as u64
    }
}

impl fmt::Debug for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Field")
            .field("network", &self.network)
            .field("occupied", &self.occupied.len())
            .field("changed", &self.changed_cells().len())
            .finish_non_exhaustive()
    }
}
