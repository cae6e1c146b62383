use std::any::Any;
use std::num::NonZeroU32;
use std::sync::Arc;

use crate::geometry::{chord, off_line};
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

    /// Visits each cell that one leg leads to from `cell`, with the length of that leg.
    fn neighbors(&self, cell: CellId, visit: &mut dyn FnMut(CellId, f64));

    /// Whether flights may use the cell. A no-fly cell keeps its number but has no legs in or out.
    fn contains(&self, cell: CellId) -> bool {
        cell.index() < self.cell_count()
    }

    /// Whether every leg has a leg back of the same length, which saves storing both.
    fn is_two_way(&self) -> bool {
        false
    }

    /// The straight distance between two cells. It must obey the triangle inequality.
    fn distance(&self, a: CellId, b: CellId) -> f64 {
        chord(self.position(a), self.position(b))
    }

    /// The distance over the ground between two cells, which climb and descent are measured by.
    /// On the globe it is the great circle in kilometres.
    fn ground_distance(&self, a: CellId, b: CellId) -> f64 {
        self.distance(a, b)
    }

    /// How far `cell` lies from the direct line through `from` and `to`, in the units of
    /// [`distance`](Self::distance); 0 if the two coincide.
    fn cross_track(&self, from: CellId, to: CellId, cell: CellId) -> f64 {
        off_line(self.position(from), self.position(to), self.position(cell))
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
    /// be symmetric, obey the triangle inequality and exceed the length of no leg.
    fn lower_bound(&self, _from: CellId, _to: CellId) -> Option<Length> {
        None
    }

    /// A number of legs that no route between the cells has fewer than.
    fn fewest_legs(&self, _from: CellId, _to: CellId) -> u32 {
        0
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

    /// The airspace as its own type. A saved run uses this to describe a grid or a part of the
    /// globe in a few numbers; any other airspace it saves cell by cell.
    fn as_any(&self) -> Option<&dyn Any> {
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
    fn fewest_legs(&self, from: CellId, to: CellId) -> u32 {
        (**self).fewest_legs(from, to)
    }
    fn bound_is_exact(&self) -> bool {
        (**self).bound_is_exact()
    }
    fn row_length(&self) -> Option<NonZeroU32> {
        (**self).row_length()
    }
    fn ground_distance(&self, a: CellId, b: CellId) -> f64 {
        (**self).ground_distance(a, b)
    }
    fn cross_track(&self, from: CellId, to: CellId, cell: CellId) -> f64 {
        (**self).cross_track(from, to, cell)
    }
    fn as_any(&self) -> Option<&dyn Any> {
        (**self).as_any()
    }
}
