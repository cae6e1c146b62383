//! The map of a picture, in pixels.

use std::collections::{BTreeMap, BTreeSet};

use sectorflow_formats::run::Cell;

use crate::Error;
use crate::map::{Map, bounds};
use crate::polygon::clip_line;
use crate::svg::{Path, Point};

/// The room that the map is fitted into.
const ROOM: Point = [1000.0, 620.0];
/// Cells smaller than this many pixels are gathered into blocks of this size, so
/// that the size of a picture is bounded by its pixels and not by the airspace.
const BLOCK: f64 = 2.0;
/// The most pixels between neighbours, in a tiling and in a network.
const LARGEST_PITCH: [f64; 2] = [72.0, 110.0];

#[derive(Debug)]
pub(super) struct Canvas<'a> {
    pub(super) map: Map<'a>,
    /// The pixels between neighbouring cells.
    pub(super) pitch: f64,
    pub(super) top_left: Point,
    pub(super) size: Point,
    /// The outline of the airspace.
    pub(super) frame: Path,
    /// The top left and bottom right corners, in units of the map.
    pub(super) view: [Point; 2],
    shift: Point,
}

impl<'a> Canvas<'a> {
    pub(super) fn new(map: Map<'a>, top_left: Point) -> Result<Self, Error> {
        let frame = map.frame()?;
        let [low, high] = bounds(&frame);
        let extent = [0, 1].map(|axis| high[axis] - low[axis]);
        let pitch = (ROOM[0] / extent[0])
            .min(ROOM[1] / extent[1])
            .min(LARGEST_PITCH[usize::from(map.is_network())]);
        let shift = [0, 1].map(|axis| top_left[axis] - low[axis] * pitch);
        let size = extent.map(|length| length * pitch);
        let mut canvas = Self {
            map,
            pitch,
            top_left,
            size,
            frame: Path::default(),
            view: [low, high],
            shift,
        };
        canvas.frame = canvas.rings(frame);
        Ok(canvas)
    }

    pub(super) fn pixel(&self, point: Point) -> Point {
        [0, 1].map(|axis| point[axis] * self.pitch + self.shift[axis])
    }

    pub(super) fn centre(&self, cell: Cell) -> Result<Point, Error> {
        Ok(self.pixel(self.map.centre(cell)?))
    }

    /// Whether cells are large enough to be drawn in their own shape.
    pub(super) fn shows_cells(&self) -> bool {
        // A node's disc is at least a fifth of a pitch across.
        self.pitch >= BLOCK * if self.map.is_network() { 5.0 } else { 1.0 }
    }

    /// A key that is the same for points too close to tell apart, and the point that stands for them.
    pub(super) fn snap(&self, pixel: Point) -> ([i32; 2], Point) {
        let step = if self.shows_cells() { 0.1 } else { BLOCK };
        let key = pixel.map(|value| (value / step).round() as i32);
        (key, key.map(|value| f64::from(value) * step))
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
            .map(|(level, cells)| Ok((level, self.rings(self.map.outline(cells)?))))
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

    /// Adds a line through points of the map to a path, in pieces if it crosses the seam.
    pub(super) fn route(&self, path: Path, mut points: Vec<Point>) -> Path {
        points.dedup_by_key(|point| self.snap(self.pixel(*point)).0);
        let pieces = points
            .chunk_by(|&from, &to| !self.map.crosses_seam(from, to))
            .filter(|piece| piece.len() > 1);
        pieces.fold(path, |path, piece| {
            path.line(piece.iter().map(|&point| self.pixel(point)))
        })
    }

    /// Lines of the map within the picture, less those that its pixels cannot tell from another.
    pub(super) fn lines(&self, lines: impl IntoIterator<Item = Vec<Point>>) -> Path {
        let mut drawn = BTreeSet::new();
        let parts = lines
            .into_iter()
            .flat_map(|line| clip_line(&line, self.view));
        parts.fold(Path::default(), |path, part| {
            let (mut keys, pixels): (Vec<_>, Vec<_>) =
                part.iter().map(|&at| self.snap(self.pixel(at))).unzip();
            keys.dedup();
            if keys.len() > 1 && drawn.insert(keys) {
                path.line(pixels)
            } else {
                path
            }
        })
    }

    /// The box that the map fills.
    pub(super) fn neatline(&self) -> Path {
        let [top_left, bottom_right] = self.view.map(|corner| self.pixel(corner));
        Path::default().rectangle(top_left, bottom_right)
    }
}
