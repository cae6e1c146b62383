use std::any::Any;
use std::f64::consts::SQRT_2;
use std::num::NonZeroU32;
use std::sync::Arc;

use crate::{Airspace, CellId, Error, Length, MAX_CELLS};

/// The distance between the rows of a hex grid, √3 / 2.
const ROW_PITCH: f64 = 0.866_025_403_784_438_6;

/// The shape of a grid's cells, and which of them adjoin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
pub enum Tiling {
    /// Squares that adjoin across their sides.
    Square4,
    /// Squares that adjoin across corners too, unless that cuts the corner of a no-fly cell.
    Square8,
    /// Pointy-topped hexagons, with odd rows half a cell to the right.
    Hex,
}

/// A rectangle of square or hexagonal cells, addressed as `[x, y]`. Clones share their data.
///
/// Hex grids use odd-r offset coordinates, also below zero:
///
/// ```text
/// [0,-2]  [1,-2]  [2,-2]
///     [0,-1]  [1,-1]  [2,-1]
/// [0, 0]  [1, 0]  [2, 0]
/// ```
///
/// ```
/// use sectorflow_graph::{Airspace, Grid};
///
/// let grid = Grid::square(5, 5).min([-2, -2]).no_fly([[0, 0]]).build()?;
/// assert_eq!(grid.coordinates(grid.cell([-1, 2])?), [-1, 2]);
/// assert!(!grid.contains(grid.cell([0, 0])?));
/// assert!(grid.cell([3, 0]).is_err());
/// # Ok::<(), sectorflow_graph::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(
        into = "crate::serialization::GridParts",
        try_from = "crate::serialization::GridParts"
    )
)]
pub struct Grid {
    tiling: Tiling,
    width: u32,
    height: u32,
    min: [i32; 2],
    /// ⌈2⁶³ / width⌉, which finds a cell's row without a division.
    reciprocal: u64,
    /// One bit a cell; empty if there is no no-fly cell.
    no_fly: Arc<[u64]>,
}

/// The settings of a [`Grid`], checked together by [`build`](Self::build).
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct GridBuilder {
    hex: bool,
    width: u32,
    height: u32,
    neighbors: u32,
    min: [i32; 2],
    no_fly: Vec<[i32; 2]>,
}

impl GridBuilder {
    fn new(hex: bool, width: u32, height: u32) -> Self {
        let neighbors = if hex { 6 } else { 8 };
        Self {
            hex,
            width,
            height,
            neighbors,
            min: [0, 0],
            no_fly: Vec::new(),
        }
    }

    /// Sets how many neighbours a square has: 4, or the default of 8.
    pub fn neighbors(mut self, neighbors: u32) -> Self {
        self.neighbors = neighbors;
        self
    }

    /// Sets the coordinates of the first cell. The default is `[0, 0]`.
    pub fn min(mut self, min: [i32; 2]) -> Self {
        self.min = min;
        self
    }

    /// Takes cells out of the airspace.
    pub fn no_fly(mut self, cells: impl IntoIterator<Item = [i32; 2]>) -> Self {
        self.no_fly.extend(cells);
        self
    }

    /// Makes the grid.
    ///
    /// # Errors
    /// If it would be empty or too large, the number of neighbours does not fit
    /// its cells, or a no-fly cell lies outside it.
    pub fn build(self) -> Result<Grid, Error> {
        let Self {
            width,
            height,
            min,
            neighbors,
            ..
        } = self;
        let tiling = match (self.hex, neighbors) {
            (false, 4) => Tiling::Square4,
            (false, 8) => Tiling::Square8,
            (true, 6) => Tiling::Hex,
            (false, _) => {
                return Err(Error::Neighbors {
                    neighbors,
                    expected: "4 or 8",
                });
            }
            (true, _) => {
                return Err(Error::Neighbors {
                    neighbors,
                    expected: "6",
                });
            }
        };
        let cells = u64::from(width) * u64::from(height);
        if cells == 0 {
            return Err(Error::Empty);
        }
        if cells > MAX_CELLS as u64 {
            return Err(Error::TooManyCells { cells });
        }
        let fits = |first: i32, count: u32| first.checked_add_unsigned(count - 1).is_some();
        if !(fits(min[0], width) && fits(min[1], height)) {
            return Err(Error::CoordinateOverflow { min });
        }
        let mut grid = Grid {
            tiling,
            width,
            height,
            min,
            reciprocal: (1_u64 << 63).div_ceil(width.into()),
            no_fly: Arc::default(),
        };
        if !self.no_fly.is_empty() {
            let mut bits = vec![0; grid.cell_count().div_ceil(64)];
            for coordinates in self.no_fly {
                let index = grid.cell(coordinates)?.index();
                bits[index / 64] |= 1 << (index % 64);
            }
            grid.no_fly = bits.into();
        }
        Ok(grid)
    }
}

impl Grid {
    /// Starts a grid of squares.
    pub fn square(width: u32, height: u32) -> GridBuilder {
        GridBuilder::new(false, width, height)
    }

    /// Starts a grid of hexagons.
    pub fn hex(width: u32, height: u32) -> GridBuilder {
        GridBuilder::new(true, width, height)
    }

    /// The shape of the cells.
    pub fn tiling(&self) -> Tiling {
        self.tiling
    }

    /// The number of columns.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The number of rows.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// The coordinates of the first cell.
    pub fn min(&self) -> [i32; 2] {
        self.min
    }

    /// The cell at `[x, y]`, which may be a no-fly cell. Cells are numbered row by row.
    ///
    /// # Errors
    /// [`Error::OutsideGrid`] if there is none.
    pub fn cell(&self, coordinates: [i32; 2]) -> Result<CellId, Error> {
        let [column, row] = [0, 1].map(|i| i64::from(coordinates[i]) - i64::from(self.min[i]));
        self.at(column, row).ok_or_else(|| Error::OutsideGrid {
            cell: coordinates,
            min: self.min,
            max: self.coordinates(CellId(self.width * self.height - 1)),
        })
    }

    /// The `[x, y]` of a cell of this grid.
    pub fn coordinates(&self, cell: CellId) -> [i32; 2] {
        let (column, row) = self.place(cell);
        [
            self.min[0].wrapping_add(column as i32),
            self.min[1].wrapping_add(row as i32),
        ]
    }

    #[inline]
    fn place(&self, cell: CellId) -> (i64, i64) {
        // Exact, as a cell's number is below 2³² and the width at most 2²⁴.
        let row = ((u128::from(self.reciprocal) * u128::from(u64::from(cell.0) * 2)) >> 64) as u32;
        (i64::from(cell.0 - row * self.width), i64::from(row))
    }

    #[inline]
    fn at(&self, column: i64, row: i64) -> Option<CellId> {
        let (width, height) = (i64::from(self.width), i64::from(self.height));
        ((0..width).contains(&column) && (0..height).contains(&row))
            .then(|| CellId((row * width + column) as u32))
    }

    /// 1 for the rows of a hex grid that sit half a cell to the right.
    #[inline]
    fn indent(&self, row: i64) -> i64 {
        (row + i64::from(self.min[1])) & 1
    }

    /// The step from one place to another: in half cells and rows on a hex grid, else in cells.
    #[inline]
    fn step(&self, from: (i64, i64), to: (i64, i64)) -> (i64, i64) {
        let (across, down) = (to.0 - from.0, to.1 - from.1);
        match self.tiling {
            Tiling::Hex => (2 * across + self.indent(to.1) - self.indent(from.1), down),
            _ => (across, down),
        }
    }

    /// Squares in whole numbers, so that a distance of exactly 3 is 3.0 anywhere on the grid.
    #[inline]
    fn span(&self, (across, down): (i64, i64)) -> f64 {
        let (across, down) = (across as f64, down as f64);
        match self.tiling {
            Tiling::Hex => (across * across + 3.0 * down * down).sqrt() / 2.0,
            _ => (across * across + down * down).sqrt(),
        }
    }

    /// The straight and the diagonal legs of the shortest route, were there no no-fly cells.
    #[inline]
    fn open_route(&self, from: CellId, to: CellId) -> (u64, u64) {
        let (across, down) = self.step(self.place(from), self.place(to));
        let (across, down) = (across.unsigned_abs(), down.unsigned_abs());
        match self.tiling {
            Tiling::Square4 => (across + down, 0),
            Tiling::Square8 => (across.abs_diff(down), across.min(down)),
            Tiling::Hex => (down + across.saturating_sub(down) / 2, 0),
        }
    }
}

impl Airspace for Grid {
    fn cell_count(&self) -> usize {
        (self.width * self.height) as usize
    }

    fn position(&self, cell: CellId) -> [f64; 3] {
        let [x, y] = self.coordinates(cell);
        match self.tiling {
            Tiling::Hex => [
                f64::from(x) + f64::from(y & 1) / 2.0,
                f64::from(y) * ROW_PITCH,
                0.0,
            ],
            _ => [f64::from(x), f64::from(y), 0.0],
        }
    }

    fn neighbors(&self, cell: CellId, visit: &mut dyn FnMut(CellId, f64)) {
        if !self.contains(cell) {
            return;
        }
        let (column, row) = self.place(cell);
        let mut offer = |across, down, length| {
            let next = self
                .at(column + across, row + down)
                .filter(|&next| self.contains(next));
            next.map(|next| visit(next, length)).is_some()
        };
        let sides = [-1, 1].map(|across| (across, offer(across, 0, 1.0)));
        for down in [-1, 1] {
            let straight = offer(0, down, 1.0);
            match self.tiling {
                Tiling::Square4 => {}
                Tiling::Square8 => {
                    for (across, side) in sides {
                        if straight && side {
                            offer(across, down, SQRT_2);
                        }
                    }
                }
                Tiling::Hex => {
                    offer(2 * self.indent(row) - 1, down, 1.0);
                }
            }
        }
    }

    #[inline]
    fn contains(&self, cell: CellId) -> bool {
        let index = cell.index();
        index < self.cell_count()
            && self
                .no_fly
                .get(index / 64)
                .is_none_or(|bits| bits >> (index % 64) & 1 == 0)
    }

    fn is_two_way(&self) -> bool {
        true
    }

    fn distance(&self, a: CellId, b: CellId) -> f64 {
        self.span(self.step(self.place(a), self.place(b)))
    }

    fn within(&self, centre: CellId, radius: f64, visit: &mut dyn FnMut(CellId, f64)) {
        let centre = self.place(centre);
        let reach = (radius / ROW_PITCH).clamp(0.0, MAX_CELLS as f64) as i64 + 1;
        let around =
            |mid: i64, count: u32| (mid - reach).max(0)..(mid + reach + 1).min(count.into());
        for row in around(centre.1, self.height) {
            for column in around(centre.0, self.width) {
                let distance = self.span(self.step(centre, (column, row)));
                if distance <= radius {
                    visit(
                        CellId((row * i64::from(self.width) + column) as u32),
                        distance,
                    );
                }
            }
        }
    }

    fn lower_bound(&self, from: CellId, to: CellId) -> Option<Length> {
        let (straight, diagonal) = self.open_route(from, to);
        Some(Length::from_units(
            straight * Length::ONE.units() + diagonal * Length::DIAGONAL.units(),
        ))
    }

    fn fewest_legs(&self, from: CellId, to: CellId) -> u32 {
        let (straight, diagonal) = self.open_route(from, to);
        (straight + diagonal) as u32
    }

    fn bound_is_exact(&self) -> bool {
        self.no_fly.is_empty()
    }

    fn as_any(&self) -> Option<&dyn Any> {
        Some(self)
    }

    fn row_length(&self) -> Option<NonZeroU32> {
        NonZeroU32::new(self.width)
    }
}
