use std::num::NonZeroU32;
use std::sync::Arc;

use crate::{CellId, Length};

/// Where cells are and which ones adjoin.
///
/// Three methods are required. The others have defaults that are right for any
/// airspace, and exist so that a regular one can answer faster. A
/// [`Network`](crate::Network) asks only about cells below
/// [`cell_count`](Self::cell_count).
///
/// ```
/// use sectorflow_graph::{Airspace, CellId, Network};
///
/// /// A one-way airway.
/// struct Airway(u32);
///
/// impl Airspace for Airway {
///     fn cell_count(&self) -> usize {
///         self.0 as usize
///     }
///     fn position(&self, cell: CellId) -> [f64; 3] {
///         [cell.index() as f64, 0.0, 0.0]
///     }
///     fn neighbors(&self, cell: CellId, visit: &mut dyn FnMut(CellId, f64)) {
///         let next = cell.index() as u32 + 1;
///         if next < self.0 {
///             visit(CellId::new(next), 1.0);
///         }
///     }
/// }
///
/// let network = Network::new(Airway(5))?;
/// assert_eq!(network.predecessors(CellId::new(0)).count(), 0);
/// assert_eq!(network.predecessors(CellId::new(4)).count(), 1);
/// # Ok::<(), sectorflow_graph::Error>(())
/// ```
pub trait Airspace: Send + Sync {
    /// How many cells there are, no-fly ones included. They are numbered from 0.
    fn cell_count(&self) -> usize;

    /// The cell's centre. Potentials are measured in these units, and their
    /// defaults suit neighbours that are about 1 apart.
    fn position(&self, cell: CellId) -> [f64; 3];

    /// Visits each cell that can be reached from `cell` in one tick, with the length of the way.
    fn neighbors(&self, cell: CellId, visit: &mut dyn FnMut(CellId, f64));

    /// Whether flights may use the cell. A no-fly cell keeps its number but has no ways in or out.
    fn contains(&self, cell: CellId) -> bool {
        cell.index() < self.cell_count()
    }

    /// Whether every way has a way back of the same length, which saves storing both.
    fn is_two_way(&self) -> bool {
        false
    }

    /// The straight distance between two cells. It must obey the triangle inequality.
    fn distance(&self, a: CellId, b: CellId) -> f64 {
        let (a, b) = (self.position(a), self.position(b));
        let [x, y, z] = [0, 1, 2].map(|axis| a[axis] - b[axis]);
        (x * x + y * y + z * z).sqrt()
    }

    /// Where `to` lies as seen from `from`, on the two axes that wind is given in.
    fn offset(&self, from: CellId, to: CellId) -> [f64; 2] {
        let (from, to) = (self.position(from), self.position(to));
        [to[0] - from[0], to[1] - from[1]]
    }

    /// Visits each cell at most `radius` from `centre`, with its distance. That
    /// includes `centre` and no-fly cells. The default looks at every cell.
    fn within(&self, centre: CellId, radius: f64, visit: &mut dyn FnMut(CellId, f64)) {
        for cell in (0..self.cell_count() as u32).map(CellId::new) {
            let distance = self.distance(centre, cell);
            if distance <= radius {
                visit(cell, distance);
            }
        }
    }

    /// A bound on the shortest route that is tighter than scaled
    /// [`distance`](Self::distance). Give one for every pair or for none. It must
    /// be symmetric, obey the triangle inequality and exceed the length of no way.
    fn lower_bound(&self, _from: CellId, _to: CellId) -> Option<Length> {
        None
    }

    /// Whether [`lower_bound`](Self::lower_bound) is the length of the shortest
    /// route for every pair, as on a grid without no-fly cells.
    fn bound_is_exact(&self) -> bool {
        false
    }

    /// The length of a row, if cells are numbered row by row on a lattice. Moving two
    /// cells alike, by any number of columns and an even number of rows, must then change
    /// neither their [`distance`](Self::distance) nor their [`lower_bound`](Self::lower_bound).
    fn row_length(&self) -> Option<NonZeroU32> {
        None
    }
}

/// Lets a caller keep a handle on an airspace that a network owns.
impl<A: Airspace + ?Sized> Airspace for Arc<A> {
    fn cell_count(&self) -> usize {
        (**self).cell_count()
    }
    fn position(&self, cell: CellId) -> [f64; 3] {
        (**self).position(cell)
    }
    fn neighbors(&self, cell: CellId, visit: &mut dyn FnMut(CellId, f64)) {
        (**self).neighbors(cell, visit);
    }
    fn contains(&self, cell: CellId) -> bool {
        (**self).contains(cell)
    }
    fn is_two_way(&self) -> bool {
        (**self).is_two_way()
    }
    fn distance(&self, a: CellId, b: CellId) -> f64 {
        (**self).distance(a, b)
    }
    fn offset(&self, from: CellId, to: CellId) -> [f64; 2] {
        (**self).offset(from, to)
    }
    fn within(&self, centre: CellId, radius: f64, visit: &mut dyn FnMut(CellId, f64)) {
        (**self).within(centre, radius, visit);
    }
    fn lower_bound(&self, from: CellId, to: CellId) -> Option<Length> {
        (**self).lower_bound(from, to)
    }
    fn bound_is_exact(&self) -> bool {
        (**self).bound_is_exact()
    }
    fn row_length(&self) -> Option<NonZeroU32> {
        (**self).row_length()
    }
}
