//! The eight-neighbour grid of games and robotics.

mod jump;
mod sight;
mod stops;

use alloc::vec::Vec;
use core::{fmt, iter, mem};

use self::jump::JumpPointSearch;
use self::stops::Stops;
use crate::store::filled;
use crate::{Error, Fixed, Graph, NodeIndex, Outcome, Query, SearchMemory};

/// The four straight steps, then the four diagonal ones. Diagonal `4 + i` passes
/// between straight steps `i` and `i + 1`.
const STEPS: [(i32, i32); 8] = [
    (1, 0),
    (0, 1),
    (-1, 0),
    (0, -1),
    (1, 1),
    (-1, 1),
    (-1, -1),
    (1, -1),
];

/// For the cell one step from another, the exits that need that other cell to be open: the step
/// back, and after a straight step the two diagonals beside that.
const EXITS_NEEDING_ORIGIN: [u8; 8] = [0x64, 0xc8, 0x91, 0x32, 0x40, 0x80, 0x10, 0x20];

/// Divides an index by multiplying, as the heuristic needs coordinates for every node.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Divisor {
    divisor: u32,
    /// ⌈2⁶³ / divisor⌉.
    reciprocal: u64,
}

impl Divisor {
    pub(super) fn new(divisor: u32) -> Self {
        let reciprocal = (1_u64 << 63).div_ceil(u64::from(divisor.max(1)));
        Self {
            divisor,
            reciprocal,
        }
    }

    /// Exact, as an index is below 2³¹ and the divisor below 2³².
    #[inline]
    pub(super) fn div_rem(self, index: u32) -> (u32, u32) {
        let quotient =
            ((u128::from(self.reciprocal) * u128::from(u64::from(index) * 2)) >> 64) as u32;
        (quotient, index - quotient * self.divisor)
    }
}

/// A cell of a [`Grid`] or a [`CostGrid`](crate::CostGrid), from its method `cell`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GridCell(pub(crate) u32);

impl NodeIndex for GridCell {
    #[inline]
    fn index(self) -> usize {
        self.0 as usize
    }
}

/// A square grid with eight neighbours, whose cells can be blocked and cleared.
///
/// A straight step costs 1. A diagonal costs √2 and may not cut the corner of a
/// blocked cell. The heuristic is the octile distance, and the grid's
/// [own search](Graph::own_search) is a jump point search that repairs itself.
///
/// ```
/// use sectorflow_dstar::{DenseStore, Grid, Planner};
///
/// let rows = [".#.", "..."];
/// let grid = Grid::from_fn(3, 2, |x, y| rows[y as usize].as_bytes()[x as usize] == b'#')?;
/// let store = DenseStore::new(grid.cell_count())?;
/// let mut planner = Planner::new(store, grid.cell(0, 0)?, grid.cell(2, 0)?);
///
/// let route = planner.route(&grid)?.expect("the second row is open");
/// let route: Vec<_> = route.iter().map(|&cell| grid.coordinates(cell)).collect();
/// assert_eq!(route, [(0, 0), (0, 1), (1, 1), (2, 1), (2, 0)]);
/// assert!(grid.cell(3, 0).is_err());
/// # Ok::<(), sectorflow_dstar::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Grid {
    width: u32,
    height: u32,
    by_width: Divisor,
    /// What each of `STEPS` adds to a cell's index, wrapping.
    strides: [u32; 8],
    open: Vec<bool>,
    /// For each cell, a bit for each of `STEPS` that can be taken from it.
    exits: Vec<u8>,
    /// How many cells have an exit.
    connected: u32,
    stops: Stops,
}

impl Grid {
    /// A grid with every cell open.
    ///
    /// # Errors
    /// [`Error::TooLarge`] above 2³¹ cells, or if memory runs out.
    pub fn new(width: u32, height: u32) -> Result<Self, Error> {
        Self::from_fn(width, height, |_, _| false)
    }

    /// A grid that is blocked wherever `is_blocked(x, y)` says so.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn from_fn(
        width: u32,
        height: u32,
        mut is_blocked: impl FnMut(u32, u32) -> bool,
    ) -> Result<Self, Error> {
        let nodes = u64::from(width) * u64::from(height);
        if nodes > 1 << 31 {
            return Err(Error::TooLarge { nodes });
        }
        let mut grid = Self {
            width,
            height,
            by_width: Divisor::new(width),
            strides: STEPS.map(|(dx, dy)| width.wrapping_mul(dy as u32).wrapping_add(dx as u32)),
            open: filled(nodes as usize, false)?,
            exits: filled(nodes as usize, 0)?,
            connected: 0,
            stops: Stops::new(width, height)?,
        };
        let cells = (0..nodes as u32).map(GridCell);
        for cell in cells.clone() {
            let (x, y) = grid.coordinates(cell);
            grid.open[cell.index()] = !is_blocked(x, y);
        }
        cells.for_each(|cell| grid.set_exits(cell, grid.work_out_exits(cell)));
        Ok(grid)
    }

    /// How many columns there are.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// How many rows there are.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// How many cells there are, blocked ones included: the size for a [`DenseStore`](crate::DenseStore).
    pub fn cell_count(&self) -> usize {
        self.open.len()
    }

    /// The cell in column `x` and row `y`, both counted from 0.
    ///
    /// # Errors
    /// [`Error::OffGrid`] if there is no such cell.
    #[inline]
    pub fn cell(&self, x: u32, y: u32) -> Result<GridCell, Error> {
        if x < self.width && y < self.height {
            Ok(GridCell(y * self.width + x))
        } else {
            Err(Error::OffGrid { x, y })
        }
    }

    /// The column and row of a cell.
    #[inline]
    pub fn coordinates(&self, cell: GridCell) -> (u32, u32) {
        let (y, x) = self.by_width.div_rem(cell.0);
        (x, y)
    }

    /// Whether the cell is on the grid and not blocked.
    #[inline]
    pub fn is_open(&self, cell: GridCell) -> bool {
        self.open.get(cell.index()) == Some(&true)
    }

    /// Blocks or clears a cell, and returns the cells whose edges that changed.
    /// Pass each to [`Planner::edges_from_changed`](crate::Planner::edges_from_changed).
    ///
    /// # Errors
    /// [`Error::OffGrid`] if the cell is from a larger grid.
    #[inline]
    pub fn set_blocked(
        &mut self,
        cell: GridCell,
        blocked: bool,
    ) -> Result<impl Iterator<Item = GridCell> + Clone + use<>, Error> {
        let (x, y) = self.coordinates(cell);
        self.cell(x, y)?;
        let mut changed = 0;
        if self.open[cell.index()] == blocked {
            changed = self.flip(cell);
        }
        let strides = self.strides;
        Ok(iter::from_fn(move || {
            let step = (changed != 0).then(|| changed.trailing_zeros() as usize)?;
            changed &= changed - 1;
            Some(GridCell(
                cell.0.wrapping_add(*strides.get(step).unwrap_or(&0)),
            ))
        }))
    }

    /// Returns a bit for each of `STEPS` that leads to a cell whose exits changed, and a ninth for
    /// `cell` itself.
    fn flip(&mut self, cell: GridCell) -> u16 {
        let opens = !self.open[cell.index()];
        self.open[cell.index()] = opens;
        let exits = self.work_out_exits(cell);
        // Only the cells that it leads to while it is open have exits that need it.
        let affected = exits | self.exits[cell.index()];
        for step in (0..8).filter(|step| affected & (1 << step) != 0) {
            let near = self.edge(cell, step).0;
            let exits = if opens {
                self.work_out_exits(near)
            } else {
                self.exits[near.index()] & !EXITS_NEEDING_ORIGIN[step]
            };
            self.set_exits(near, exits);
        }
        self.set_exits(cell, exits);
        u16::from(affected) | u16::from(affected != 0) << 8
    }

    /// The cells one step from `cell`, with the cost of each step.
    #[inline]
    pub fn neighbors(&self, cell: GridCell) -> impl Iterator<Item = (GridCell, Fixed)> + Clone {
        let mut exits = self.exits_of(cell);
        iter::from_fn(move || {
            let step = (exits != 0).then(|| exits.trailing_zeros() as usize)?;
            exits &= exits - 1;
            Some(self.edge(cell, step))
        })
    }

    #[inline]
    fn exits_of(&self, cell: GridCell) -> u8 {
        self.exits.get(cell.index()).copied().unwrap_or(0)
    }

    #[inline]
    fn edge(&self, cell: GridCell, step: usize) -> (GridCell, Fixed) {
        let cost = if step < 4 { Fixed::ONE } else { Fixed::SQRT_2 };
        (GridCell(cell.0.wrapping_add(self.strides[step])), cost)
    }

    #[inline]
    fn shifted(&self, (x, y): (u32, u32), (dx, dy): (i32, i32)) -> Option<GridCell> {
        self.cell(x.wrapping_add_signed(dx), y.wrapping_add_signed(dy))
            .ok()
    }

    #[inline]
    fn work_out_exits(&self, cell: GridCell) -> u8 {
        if !self.is_open(cell) {
            return 0;
        }
        let (at, mut open) = (self.coordinates(cell), 0_u8);
        for (bit, step) in STEPS.into_iter().enumerate() {
            let is_open = self.shifted(at, step).is_some_and(|to| self.is_open(to));
            open |= u8::from(is_open) << bit;
        }
        let straight = open & 0x0f;
        let next_straight = (straight * 0x11) >> 1;
        straight + (open & ((straight & next_straight) << 4))
    }

    #[inline]
    fn set_exits(&mut self, cell: GridCell, exits: u8) {
        let old = mem::replace(&mut self.exits[cell.index()], exits);
        self.connected = self.connected + u32::from(exits != 0) - u32::from(old != 0);
        self.stops.update(self.coordinates(cell), old, exits);
    }
}

impl Graph for Grid {
    type Node = GridCell;
    type Cost = Fixed;

    #[inline(always)]
    fn for_each_successor(&self, cell: &GridCell, mut visit: impl FnMut(GridCell, Fixed)) {
        let exits = self.exits_of(*cell);
        for step in 0..8 {
            if exits & (1 << step) != 0 {
                let (next, cost) = self.edge(*cell, step);
                visit(next, cost);
            }
        }
    }

    #[inline(always)]
    fn for_each_predecessor(&self, cell: &GridCell, visit: impl FnMut(GridCell, Fixed)) {
        self.for_each_successor(cell, visit);
    }

    #[inline]
    fn heuristic(&self, from: &GridCell, to: &GridCell) -> Fixed {
        Fixed::from_bits(octile(self.coordinates(*from), self.coordinates(*to)))
    }

    #[inline]
    fn contains(&self, cell: &GridCell) -> bool {
        self.is_open(*cell)
    }

    fn own_search(
        &self,
        query: &mut Query<'_, GridCell, Fixed>,
        memory: &mut SearchMemory,
    ) -> Option<Outcome<Fixed>> {
        memory
            .get_or_default::<JumpPointSearch>()
            .answer(self, query)
    }
}

/// The octile distance, in the bits of a [`Fixed`].
#[inline]
fn octile(from: (u32, u32), to: (u32, u32)) -> u64 {
    let (dx, dy) = (from.0.abs_diff(to.0), from.1.abs_diff(to.1));
    let extra = Fixed::SQRT_2.to_bits() - Fixed::ONE.to_bits();
    u64::from(dx.max(dy)) * Fixed::ONE.to_bits() + u64::from(dx.min(dy)) * extra
}

impl fmt::Debug for Grid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Grid")
            .field("width", &self.width)
            .field("height", &self.height)
            .finish_non_exhaustive()
    }
}
