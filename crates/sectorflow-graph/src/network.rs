use std::fmt;
use std::hint::select_unpredictable;
use std::sync::Arc;

use crate::links::Links;
use crate::{Airspace, CellId, Error, Length, MAX_CELLS};

/// An [`Airspace`], checked and compiled for searching. Clones share their data.
///
/// ```
/// use sectorflow_graph::{Grid, Length, Network};
///
/// let grid = Grid::square(3, 3).build()?;
/// let (corner, middle) = (grid.cell([0, 0])?, grid.cell([1, 1])?);
/// let network = Network::new(grid)?;
/// assert_eq!(network.leg(corner, middle), Some(Length::DIAGONAL));
/// assert_eq!(network.successors(middle).len(), 8);
/// # Ok::<(), sectorflow_graph::Error>(())
/// ```
#[derive(Clone)]
pub struct Network(Arc<Compiled>);

struct Compiled {
    airspace: Box<dyn Airspace>,
    cells: usize,
    out: Links,
    /// `None` where every leg is two-way.
    into: Option<Links>,
    /// Length units that a route needs, at least, for each unit of straight
    /// distance. `None` if the airspace has a bound of its own.
    pace: Option<f64>,
    shortest_leg: Length,
    longest_leg: Length,
    /// 2⁶⁴ over the longest leg, rounded down.
    per_longest_leg: u64,
}

impl Network {
    /// Compiles an airspace, in time linear in its legs.
    ///
    /// Legs from a cell to itself, and legs into or out of no-fly cells, are
    /// dropped. Of several legs between two cells the shortest is kept.
    ///
    /// # Errors
    /// If the airspace is empty or too large, a position is not finite, or a leg
    /// leads out of the airspace or has a length outside 10⁻⁶ to 10⁷.
    pub fn new(airspace: impl Airspace + 'static) -> Result<Self, Error> {
        Self::compile(Box::new(airspace))
    }

    fn compile(airspace: Box<dyn Airspace>) -> Result<Self, Error> {
        let cells = airspace.cell_count();
        if cells == 0 {
            return Err(Error::Empty);
        }
        if cells > MAX_CELLS {
            return Err(Error::TooManyCells {
                cells: cells as u64,
            });
        }
        let mut pace = airspace
            .lower_bound(CellId(0), CellId(0))
            .is_none()
            .then_some(f64::MAX);
        let (mut shortest_leg, mut longest_leg) = (Length::MAX, Length::ZERO);
        let mut out = Links::with_capacity(cells);
        let mut legs = Vec::new();
        for from in (0..cells as u32).map(CellId) {
            legs_from(&*airspace, from, &mut legs)?;
            out.push(&legs);
            for &(to, length) in &legs {
                shortest_leg = shortest_leg.min(length);
                longest_leg = longest_leg.max(length);
                if let Some(pace) = &mut pace {
                    // Half a unit short, which leaves room for the rounding in `lower_bound`.
                    *pace = pace.min((length.units() as f64 - 0.5) / airspace.distance(from, to));
                }
            }
        }
        let into = (!airspace.is_two_way()).then(|| out.reversed());
        Ok(Self(Arc::new(Compiled {
            airspace,
            cells,
            out,
            into,
            pace,
            shortest_leg,
            longest_leg,
            per_longest_leg: u64::MAX / longest_leg.units().max(1),
        })))
    }

    /// The airspace that was compiled.
    pub fn airspace(&self) -> &dyn Airspace {
        &*self.0.airspace
    }

    /// How many cells there are, no-fly ones included.
    #[inline]
    pub fn cell_count(&self) -> usize {
        self.0.cells
    }

    /// Whether the cell exists and flights may use it.
    pub fn contains(&self, cell: CellId) -> bool {
        cell.index() < self.0.cells && self.0.airspace.contains(cell)
    }

    /// The cells that flights may use, in order.
    pub fn cells(&self) -> impl Iterator<Item = CellId> {
        (0..self.0.cells as u32)
            .map(CellId)
            .filter(|&cell| self.contains(cell))
    }

    /// The cells one tick on from `cell`, with the length of the leg to each.
    #[inline]
    pub fn successors(
        &self,
        cell: CellId,
    ) -> impl ExactSizeIterator<Item = (CellId, Length)> + Clone {
        self.0.out.of(cell)
    }

    /// The cells one tick before `cell`, with the length of the leg from each.
    #[inline]
    pub fn predecessors(
        &self,
        cell: CellId,
    ) -> impl ExactSizeIterator<Item = (CellId, Length)> + Clone {
        self.0.into.as_ref().unwrap_or(&self.0.out).of(cell)
    }

    /// The length of the leg from one cell to its neighbour; `None` if they do not adjoin.
    #[inline]
    pub fn leg(&self, from: CellId, to: CellId) -> Option<Length> {
        // Stopping at the match would be mispredicted, and cost more than reading on.
        let pick = |found, (next, length)| select_unpredictable(next == to, length, found);
        Some(self.successors(from).fold(Length::ZERO, pick))
            .filter(|&length| length != Length::ZERO)
    }

    /// The length of the shortest leg between neighbours; [`Length::MAX`] if there is none.
    #[inline]
    pub fn shortest_leg(&self) -> Length {
        self.0.shortest_leg
    }

    /// The length of the longest leg between neighbours; zero if there is none.
    #[inline]
    pub fn longest_leg(&self) -> Length {
        self.0.longest_leg
    }

    /// The fewest legs, and so ticks, in which a route without loops can cover `distance`.
    #[inline]
    pub fn fewest_legs(&self, distance: Length) -> u32 {
        // A product is several times as quick as a quotient, and is one short at most.
        let (units, longest) = (distance.units(), self.0.longest_leg.units().max(1));
        let legs = ((u128::from(units) * u128::from(self.0.per_longest_leg)) >> 64) as u64;
        let left = units - legs * longest;
        (legs + u64::from(left > 0) + u64::from(left > longest)).min(self.0.cells as u64) as u32
    }

    /// A length that no route between the cells is shorter than. It is a
    /// consistent heuristic, and obeys the triangle inequality after rounding.
    #[inline]
    pub fn lower_bound(&self, from: CellId, to: CellId) -> Length {
        if from == to || from.index().max(to.index()) >= self.0.cells {
            return Length::ZERO;
        }
        match self.0.pace {
            None => self.0.airspace.lower_bound(from, to).unwrap_or_default(),
            // Rounding up keeps the triangle inequality, and the extra quarter absorbs
            // floating-point noise. The cap keeps that noise well under a quarter.
            Some(pace) => {
                let units = (pace * self.0.airspace.distance(from, to)).min(1e14);
                Length::from_units((units + 1.25) as u64)
            }
        }
    }
}

/// Fills `legs` with the checked legs out of `from`, sorted by neighbour.
fn legs_from(
    airspace: &dyn Airspace,
    from: CellId,
    legs: &mut Vec<(CellId, Length)>,
) -> Result<(), Error> {
    legs.clear();
    if !airspace.contains(from) {
        return Ok(());
    }
    if !airspace.position(from).iter().all(|x| x.is_finite()) {
        return Err(Error::Position { cell: from });
    }
    let cells = airspace.cell_count();
    let mut outcome = Ok(());
    airspace.neighbors(from, &mut |to, length| {
        if to.index() >= cells {
            outcome = Err(Error::UnknownCell { cell: to, cells });
        } else if to != from && airspace.contains(to) {
            if (1e-6..=1e7).contains(&length) {
                legs.push((to, Length::saturating_from_f64(length)));
            } else {
                outcome = Err(Error::LegLength { from, to, length });
            }
        }
    });
    legs.sort_unstable();
    legs.dedup_by_key(|&mut (to, _)| to);
    outcome
}

impl fmt::Debug for Network {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Network")
            .field("cells", &self.0.cells)
            .finish_non_exhaustive()
    }
}
