//! Grids with a cost for each cell, in two dimensions or three.

use alloc::vec::Vec;
use core::{array, fmt};

use super::grid::Divisor;
use crate::store::filled;
use crate::{Error, Fixed, Graph, GridCell, NodeIndex};

/// The length of a step along one, two and three axes, in the bits of a [`Fixed`].
const LENGTHS: [u64; 3] = [1 << 32, Fixed::SQRT_2.to_bits(), 7_439_101_574];
/// A cell's cost is kept in units of 2⁻¹⁶.
const COST_BITS: u32 = 16;
/// The cells of a cube of 3 × 3 × 3.
const NEIGHBORHOOD: usize = 27;

/// The steps that a [`CostGrid`] allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Moves {
    /// Along one axis: 4 neighbours in two dimensions, and 6 in three.
    Straight,
    /// Along several axes at once too: 8 neighbours, or 26. No step cuts a blocked cell's corner.
    Diagonal,
}

/// A grid of `D` dimensions, from 1 to 3, with a cost for each cell.
///
/// A step costs its length times the mean cost of its two cells. A cell costs from 1 to 65,535,
/// rounded to 2⁻¹⁶, and infinity blocks it. The heuristic is the distance over cells that cost 1,
/// so scale the cheapest terrain to that. Where all open cells cost the same and have eight
/// neighbours, [`Grid`](crate::Grid) is much faster.
///
/// ```
/// use sectorflow_dstar::{CostGrid, DenseStore, Fixed, Moves, Planner};
///
/// let mut marsh = CostGrid::from_fn([3, 2], Moves::Straight, |at| if at == [1, 0] { 2.0 } else { 1.0 })?;
/// let store = DenseStore::new(marsh.cell_count())?;
/// let mut planner = Planner::new(store, marsh.cell([0, 0])?, marsh.cell([2, 0])?);
/// assert_eq!(planner.plan(&marsh)?.cost(), Some(Fixed::from(3)));
///
/// for cell in marsh.set_cost(marsh.cell([1, 0])?, f64::INFINITY)? {
///     planner.edges_from_changed(cell);
/// }
/// assert_eq!(planner.plan(&marsh)?.cost(), Some(Fixed::from(4)));
///
/// let voxels = CostGrid::new([8, 8, 8], Moves::Diagonal)?;
/// assert_eq!(voxels.neighbors(voxels.cell([4, 4, 4])?).count(), 26);
/// assert!(CostGrid::from_fn([2, 2], Moves::Straight, |_| 0.5).is_err());
/// # Ok::<(), sectorflow_dstar::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct CostGrid<const D: usize> {
    size: [u32; D],
    divisors: [Divisor; D],
    moves: Moves,
    steps: Vec<Step<D>>,
    /// Zero for a blocked cell.
    costs: Vec<u32>,
    /// For each cell, a bit for each of `steps` that can be taken from it.
    exits: Vec<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Step<const D: usize> {
    offset: [i32; D],
    /// What it adds to a cell's index, wrapping.
    stride: u32,
    length: u64,
    /// A bit for each step that must lead to an open cell: this one, and those that it passes.
    needs: u32,
}

impl<const D: usize> CostGrid<D> {
    /// A grid in which every cell costs 1.
    ///
    /// # Errors
    /// [`Error::TooLarge`] above 2³¹ cells, or if memory runs out.
    pub fn new(size: [u32; D], moves: Moves) -> Result<Self, Error> {
        Self::from_fn(size, moves, |_| 1.0)
    }

    /// A grid in which each cell costs what `cost` says of its coordinates.
    ///
    /// # Errors
    /// As for [`new`](Self::new), and [`Error::OutOfRange`] for a cost.
    pub fn from_fn(
        size: [u32; D],
        moves: Moves,
        mut cost: impl FnMut([u32; D]) -> f64,
    ) -> Result<Self, Error> {
        const { assert!(1 <= D && D <= 3, "a grid has from 1 to 3 dimensions") };
        let nodes = size
            .iter()
            .fold(1_u64, |nodes, &side| nodes.saturating_mul(side.into()));
        if nodes > 1 << 31 {
            return Err(Error::TooLarge { nodes });
        }
        let mut grid = Self {
            size,
            divisors: size.map(Divisor::new),
            moves,
            steps: steps(size, moves),
            costs: filled(nodes as usize, 0)?,
            exits: filled(nodes as usize, 0)?,
        };
        let cells = (0..nodes as u32).map(GridCell);
        for cell in cells.clone() {
            grid.costs[cell.index()] = checked_cost(cost(grid.coordinates(cell)))?;
        }
        cells.for_each(|cell| grid.update_exits(cell));
        Ok(grid)
    }

    /// How many cells there are along each axis.
    pub fn size(&self) -> [u32; D] {
        self.size
    }

    /// How many cells there are, blocked ones included: the size for a [`DenseStore`](crate::DenseStore).
    pub fn cell_count(&self) -> usize {
        self.costs.len()
    }

    /// The cell at these coordinates, each counted from 0.
    ///
    /// # Errors
    /// [`Error::OutOfRange`] if there is no such cell.
    #[inline]
    pub fn cell(&self, at: [u32; D]) -> Result<GridCell, Error> {
        match (0..D).find(|&axis| at[axis] >= self.size[axis]) {
            None => Ok(GridCell(index(self.size, at))),
            Some(axis) => Err(Error::OutOfRange {
                name: ["x", "y", "z"][axis],
                value: at[axis].into(),
                expected: "a coordinate on the grid",
            }),
        }
    }

    /// The coordinates of a cell.
    #[inline]
    pub fn coordinates(&self, cell: GridCell) -> [u32; D] {
        let mut at = [cell.0; D];
        for axis in 1..D {
            (at[axis], at[axis - 1]) = self.divisors[axis - 1].div_rem(at[axis - 1]);
        }
        at
    }

    /// What a cell costs; infinity if it is blocked or off the grid.
    pub fn cost(&self, cell: GridCell) -> f64 {
        match self.units(cell) {
            0 => f64::INFINITY,
            units => f64::from(units) / f64::from(1 << COST_BITS),
        }
    }

    /// Changes what a cell costs, and returns the cells whose edges that changed.
    /// Pass each to [`Planner::edges_from_changed`](crate::Planner::edges_from_changed).
    ///
    /// # Errors
    /// [`Error::OutOfRange`] for the cost, or if the cell is from a larger grid.
    pub fn set_cost(
        &mut self,
        cell: GridCell,
        cost: f64,
    ) -> Result<impl Iterator<Item = GridCell> + Clone + use<D>, Error> {
        self.cell(self.coordinates(cell))?;
        let (old, new) = (self.units(cell), checked_cost(cost)?);
        let (mut changed, mut count) = ([cell; NEIGHBORHOOD], 0);
        if old != new {
            self.costs[cell.index()] = new;
            let flips = old == 0 || new == 0;
            // A step that passes this cell's corner begins at one of its neighbours.
            let near = if flips {
                self.open_steps(cell)
            } else {
                self.exits[cell.index()]
            };
            count = 1;
            for step in bits(near) {
                changed[count] = GridCell(cell.0.wrapping_add(self.steps[step].stride));
                count += 1;
            }
            if flips {
                changed[..count]
                    .iter()
                    .for_each(|&near| self.update_exits(near));
            }
        }
        Ok(changed.into_iter().take(count))
    }

    /// The cells one step from `cell`, with the cost of each step.
    #[inline]
    pub fn neighbors(&self, cell: GridCell) -> impl Iterator<Item = (GridCell, Fixed)> + Clone {
        let own = u64::from(self.units(cell));
        bits(self.exits.get(cell.index()).copied().unwrap_or(0)).map(move |step| {
            let step = &self.steps[step];
            let next = GridCell(cell.0.wrapping_add(step.stride));
            let sum = own + u64::from(self.costs[next.index()]);
            let cost = (u128::from(sum) * u128::from(step.length)) >> (COST_BITS + 1);
            (next, Fixed::from_bits(cost as u64))
        })
    }

    #[inline]
    fn units(&self, cell: GridCell) -> u32 {
        self.costs.get(cell.index()).copied().unwrap_or(0)
    }

    /// A bit for each step from `cell` that ends on an open cell.
    fn open_steps(&self, cell: GridCell) -> u32 {
        let at = self.coordinates(cell);
        let is_open = |step: &Step<D>| {
            (0..D).all(|axis| at[axis].wrapping_add_signed(step.offset[axis]) < self.size[axis])
                && self.costs[cell.0.wrapping_add(step.stride) as usize] != 0
        };
        mask(self.steps.iter().map(is_open))
    }

    fn update_exits(&mut self, cell: GridCell) {
        let open = if self.units(cell) == 0 {
            0
        } else {
            self.open_steps(cell)
        };
        self.exits[cell.index()] = mask(
            self.steps
                .iter()
                .map(|step| open & step.needs == step.needs),
        );
    }
}

fn checked_cost(cost: f64) -> Result<u32, Error> {
    if (1.0..=f64::from(u16::MAX)).contains(&cost) {
        Ok((cost * f64::from(1 << COST_BITS) + 0.5) as u32)
    } else if cost == f64::INFINITY {
        Ok(0)
    } else {
        Err(Error::OutOfRange {
            name: "a cell's cost",
            value: cost,
            expected: "a number from 1 to 65535, or infinity",
        })
    }
}

/// The index of a cell, or the stride of an offset, wrapping.
#[inline]
fn index<const D: usize>(size: [u32; D], at: [u32; D]) -> u32 {
    (0..D).rfold(0, |index: u32, axis| {
        index.wrapping_mul(size[axis]).wrapping_add(at[axis])
    })
}

fn steps<const D: usize>(size: [u32; D], moves: Moves) -> Vec<Step<D>> {
    let most_axes = if moves == Moves::Straight { 1 } else { D };
    let axes = |offset: &[i32; D]| offset.iter().filter(|&&along| along != 0).count();
    let offsets = (0..3_i32.pow(D as u32))
        .map(|code| array::from_fn(|axis| code / 3_i32.pow(axis as u32) % 3 - 1))
        .filter(|offset| (1..=most_axes).contains(&axes(offset)));
    let step = |offset: [i32; D]| {
        let is_part = |part: [i32; D]| (0..D).all(|axis| [0, offset[axis]].contains(&part[axis]));
        Step {
            offset,
            stride: index(size, offset.map(i32::cast_unsigned)),
            length: LENGTHS[axes(&offset) - 1],
            needs: mask(offsets.clone().map(is_part)),
        }
    };
    offsets.clone().map(step).collect()
}

fn mask(flags: impl Iterator<Item = bool>) -> u32 {
    flags
        .enumerate()
        .map(|(bit, flag)| u32::from(flag) << bit)
        .sum()
}

#[inline]
fn bits(mut mask: u32) -> impl Iterator<Item = usize> + Clone {
    core::iter::from_fn(move || {
        let bit = (mask != 0).then(|| mask.trailing_zeros() as usize)?;
        mask &= mask - 1;
        Some(bit)
    })
}

impl<const D: usize> Graph for CostGrid<D> {
    type Node = GridCell;
    type Cost = Fixed;

    #[inline(always)]
    fn for_each_successor(&self, cell: &GridCell, mut visit: impl FnMut(GridCell, Fixed)) {
        for (next, cost) in self.neighbors(*cell) {
            visit(next, cost);
        }
    }

    #[inline(always)]
    fn for_each_predecessor(&self, cell: &GridCell, visit: impl FnMut(GridCell, Fixed)) {
        self.for_each_successor(cell, visit);
    }

    #[inline]
    fn heuristic(&self, from: &GridCell, to: &GridCell) -> Fixed {
        let (from, to) = (self.coordinates(*from), self.coordinates(*to));
        let apart = |axis: usize| {
            if axis < D {
                u64::from(from[axis].abs_diff(to[axis]))
            } else {
                0
            }
        };
        let [x, y, z] = [0, 1, 2].map(apart);
        let [straight, two_axes, three_axes] = match self.moves {
            Moves::Straight => [x + y + z, 0, 0],
            Moves::Diagonal => {
                let (most, least) = (x.max(y).max(z), x.min(y).min(z));
                let middle = x + y + z - most - least;
                [most - middle, middle - least, least]
            }
        };
        // Wrapping is for the cells of some other, larger grid.
        let length = |count: u64, axes: usize| count.wrapping_mul(LENGTHS[axes - 1]);
        Fixed::from_bits(
            length(straight, 1)
                .wrapping_add(length(two_axes, 2))
                .wrapping_add(length(three_axes, 3)),
        )
    }

    #[inline]
    fn contains(&self, cell: &GridCell) -> bool {
        self.units(*cell) != 0
    }
}

impl<const D: usize> fmt::Debug for CostGrid<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CostGrid")
            .field("size", &self.size)
            .field("moves", &self.moves)
            .finish_non_exhaustive()
    }
}
