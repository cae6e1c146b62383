//! The map of a picture, in pixels.

use std::collections::BTreeMap;

use sectorflow_formats::run::Cell;

use crate::Error;
use crate::atlas::{Atlas, bounds};
use crate::svg::{Path, Point};

/// The room that the map is fitted into.
const ROOM: Point = [1000.0, 620.0];
/// Cells smaller than this many pixels are gathered into blocks of this size, so
/// that the size of a picture is bounded by its pixels and not by the airspace.
const BLOCK: f64 = 2.0;
const LARGEST_CELL: f64 = 72.0;

#[derive(Debug)]
pub(super) struct Canvas<'a> {
    pub(super) atlas: Atlas<'a>,
    /// The pixels to a hop.
    pub(super) hop: f64,
    pub(super) top_left: Point,
    pub(super) size: Point,
    /// The outline of the airspace.
    pub(super) frame: Path,
    shift: Point,
}

impl<'a> Canvas<'a> {
    pub(super) fn new(atlas: Atlas<'a>, top_left: Point) -> Result<Self, Error> {
        let frame = atlas.frame()?;
        let [low, high] = bounds(&frame);
        let extent = [0, 1].map(|axis| high[axis] - low[axis]);
        let hop = (ROOM[0] / extent[0])
            .min(ROOM[1] / extent[1])
            .min(LARGEST_CELL);
        let shift = [0, 1].map(|axis| top_left[axis] - low[axis] * hop);
        let size = extent.map(|length| length * hop);
        let mut canvas = Self {
            atlas,
            hop,
            top_left,
            size,
            frame: Path::default(),
            shift,
        };
        canvas.frame = canvas.rings(frame);
        Ok(canvas)
    }

    pub(super) fn pixel(&self, point: Point) -> Point {
        [0, 1].map(|axis| point[axis] * self.hop + self.shift[axis])
    }

    pub(super) fn centre(&self, cell: Cell) -> Result<Point, Error> {
        Ok(self.pixel(self.atlas.centre(cell)?))
    }

    /// Whether cells are large enough to be drawn in their own shape.
    pub(super) fn shows_cells(&self) -> bool {
        self.hop >= BLOCK
    }

    /// A key that is the same for points too close to tell apart, and the point that stands for them.
    pub(super) fn snap(&self, pixel: Point) -> ([i32; 2], Point) {
        let grain = if self.shows_cells() { 0.1 } else { BLOCK };
        let key = pixel.map(|value| (value / grain).round() as i32);
        (key, key.map(|value| f64::from(value) * grain))
    }

    pub(super) fn rings(&self, rings: impl IntoIterator<Item = Vec<Point>>) -> Path {
        rings.into_iter().fold(Path::default(), |path, ring| {
            path.ring(ring.into_iter().map(|point| self.pixel(point)))
        })
    }

    /// The area that the cells of each level cover. Where cells share a block, the highest level has it.
    pub(super) fn patches(
        &self,
        cells: impl IntoIterator<Item = (Cell, u8)>,
    ) -> Result<BTreeMap<u8, Path>, Error> {
        if !self.shows_cells() {
            return self.blocks(cells);
        }
        let mut levels = BTreeMap::<_, Vec<_>>::new();
        for (cell, level) in cells {
            levels.entry(level).or_default().push(cell);
        }
        levels
            .into_iter()
            .map(|(level, cells)| Ok((level, self.rings(self.atlas.outline(cells)?))))
            .collect()
    }

    fn blocks(
        &self,
        cells: impl IntoIterator<Item = (Cell, u8)>,
    ) -> Result<BTreeMap<u8, Path>, Error> {
        let mut blocks = BTreeMap::new();
        for (cell, level) in cells {
            let ([column, row], _) = self.snap(self.centre(cell)?);
            let highest = blocks.entry((row, i64::from(column))).or_insert(level);
            *highest = level.max(*highest);
        }
        let blocks: Vec<_> = blocks
            .into_iter()
            .map(|((row, column), level)| (row, column, level))
            .collect();
        let mut paths = BTreeMap::<_, Path>::new();
        for strip in
            blocks.chunk_by(|&(row, column, level), &next| next == (row, column + 1, level))
        {
            let (row, column, level) = strip[0];
            let [left, top] = [column as f64, row.into()].map(|place| (place - 0.5) * BLOCK);
            let path = paths.entry(level).or_default();
            *path = std::mem::take(path).rectangle(
                [left, top],
                [left + strip.len() as f64 * BLOCK, top + BLOCK],
            );
        }
        Ok(paths)
    }

    /// Adds a route to a path, in pieces if it crosses the seam of the map.
    pub(super) fn route(&self, path: Path, cells: &[Cell], lane: Point) -> Result<Path, Error> {
        let mut points = cells
            .iter()
            .map(|&cell| self.atlas.centre(cell))
            .collect::<Result<Vec<_>, _>>()?;
        points.dedup_by_key(|point| self.snap(self.pixel(*point)).0);
        let pieces = points
            .chunk_by(|&from, &to| !self.atlas.crosses_seam(from, to))
            .filter(|piece| piece.len() > 1);
        Ok(pieces.fold(path, |path, piece| {
            path.line(
                piece
                    .iter()
                    .map(|[x, y]| self.pixel([x + lane[0], y + lane[1]])),
            )
        }))
    }
}
