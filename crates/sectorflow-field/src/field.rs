//! The sum of Equation 4, kept up to date.

use std::sync::Arc;
use std::{fmt, mem};

use sectorflow_graph::{CellId, Length, Network};
use sectorflow_weather::Frame;

use crate::kernels::Kernels;
use crate::level::Level;
use crate::memo::Memo;
use crate::{Attraction, Error, Potentials, Surface};

/// A flight stands in the cell.
const OCCUPIED: u8 = 1;
/// The cell is listed in `changed`.
const CHANGED: u8 = 2;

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
    pub(crate) memo: Memo,
    pub(crate) ceiling: Length,
    weather: Frame,
    occupied: Vec<CellId>,
    /// Each cell's [`Level`]. As plain integers they start as untouched zero pages.
    pub(crate) levels: Vec<u64>,
    flags: Vec<u8>,
    changed: Vec<CellId>,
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
            memo: Memo::new(&network),
            network,
            ceiling,
            weather: Frame::clear(),
            occupied: Vec::new(),
            levels: vec![0; cells],
            flags: vec![0; cells],
            changed: Vec::new(),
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
            if !self.has(change.cell(), OCCUPIED) {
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
        if !self.has(cell, OCCUPIED) {
            self.flags[cell.index()] |= OCCUPIED;
            self.occupied.push(cell);
            self.reweigh(cell, 1.0 - self.weather.capacity(cell), 1.0);
        }
        Ok(())
    }

    /// Takes every flight out, leaving the weather.
    pub fn vacate_all(&mut self) {
        while let Some(cell) = self.occupied.pop() {
            self.flags[cell.index()] &= !OCCUPIED;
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
        Length::from_units(Level::at(&self.levels, cell.index()).repulsion())
    }

    /// Whether the cell is closed by weather or occupied.
    #[inline]
    pub fn is_blocked(&self, cell: CellId) -> bool {
        Level::at(&self.levels, cell.index()).is_blocked()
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
        &self.changed
    }

    /// The edges, as `(from, to)`, into or out of a [changed cell](Self::changed_cells),
    /// each once. No other edge has changed its cost on any surface.
    pub fn changed_edges(&self) -> impl Iterator<Item = (CellId, CellId)> {
        self.changed.iter().flat_map(move |&cell| {
            let out = self.network.successors(cell).map(move |(to, _)| (cell, to));
            let into = self
                .network
                .predecessors(cell)
                .map(move |(from, _)| (from, cell));
            out.chain(into.filter(move |&(from, _)| !self.has(from, CHANGED)))
        })
    }

    /// Forgets which cells have changed.
    pub fn clear_changes(&mut self) {
        for cell in self.changed.drain(..) {
            self.flags[cell.index()] &= !CHANGED;
        }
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
        let cells = self.levels.len();
        if cell.index() < cells {
            Ok(())
        } else {
            Err(Error::UnknownCell { cell, cells })
        }
    }

    #[inline]
    fn has(&self, cell: CellId, flag: u8) -> bool {
        self.flags[cell.index()] & flag != 0
    }

    /// Takes out exactly what `source` added at its old weight, and adds the same for the new.
    fn reweigh(&mut self, source: CellId, old: f64, new: f64) {
        if old == new {
            return;
        }
        let mut note = |flags: &mut u8, cell| {
            if *flags & CHANGED == 0 {
                *flags |= CHANGED;
                self.changed.push(cell);
            }
        };
        if old == 1.0 || new == 1.0 {
            self.levels[source.index()] ^= Level::BLOCKED;
            note(&mut self.flags[source.index()], source);
        }
        let (old, new) = (Weight::new(old), Weight::new(new));
        for term in self.kernels.of(source) {
            let step = new
                .times(term.potential)
                .wrapping_sub(old.times(term.potential));
            if step != 0 {
                let cell = term.cell(source);
                self.levels[cell.index()] = self.levels[cell.index()].wrapping_add(step);
                note(&mut self.flags[cell.index()], cell);
            }
        }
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
    fn times(self, potential: Length) -> u64 {
        // A term is below 2⁶². Doubling it leaves the result in the upper word, with no shift.
        ((u128::from(self.0) * u128::from(2 * potential.units())) >> 64) as u64
    }
}

impl fmt::Debug for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Field")
            .field("network", &self.network)
            .field("occupied", &self.occupied.len())
            .field("changed", &self.changed.len())
            .finish_non_exhaustive()
    }
}
