//! The airspace cut into tiles whose forecasts can be worked out one at a time.
//!
//! This is overlapped tiling: a tile's chances at the last step depend on a halo of cells
//! around it, which is wider at each earlier step, and each tile works out its own halo.

use std::ops::Range;

use sectorflow_graph::CellId;

use super::InfluenceModel;
use super::stencils::{Span, StencilMap};
use crate::bitmap::Bitmap;

/// The side of the smallest tile is 2⁵ cells: about what a flight can reach in the default horizon.
const LEAST_SIDE_LOG: u32 = 5;

/// How many times the work of one sweep over the airspace all tiles together may take.
const MOST_OVERLAP: usize = 3;

pub(super) struct Tiling {
    pub(super) layout: Layout,
    pub(super) tiles: Vec<Tile>,
}

/// Cells in rows, cut into squares. Where the airspace is no lattice, a row
/// is as long as the side of a tile, so a tile is a range of cell numbers.
#[derive(Clone, Copy, Default)]
pub(super) struct Layout {
    row_length: usize,
    /// ⌈2⁶³ / `row_length`⌉. Multiplying by it divides any cell number exactly, and sooner.
    reciprocal: u64,
    side_log: u32,
    tiles_across: usize,
}

impl Layout {
    /// A cell's tile, and its column and row in the tile.
    #[inline]
    pub(super) fn locate(&self, cell: CellId) -> (usize, [usize; 2]) {
        let y = ((cell.index() as u128 * u128::from(self.reciprocal)) >> 63) as usize;
        let x = cell.index() - y * self.row_length;
        let tile = (y >> self.side_log) * self.tiles_across + (x >> self.side_log);
        let within = (1 << self.side_log) - 1;
        (tile, [x & within, y & within])
    }
}

pub(super) struct Tile {
    pub(super) width: usize,
    cell_count: usize,
    /// The cells needed at each step, counted back from the last, at which they are
    /// the tile's own. The list ends early if the halo stops growing.
    needed: Vec<Box<[Span]>>,
}

impl Tiling {
    /// The smallest tiles whose halos are worth their cost. With a long horizon,
    /// or influencers far from their cells, that is one tile for the whole airspace.
    pub(super) fn new(model: &InfluenceModel, horizon: u32) -> Self {
        let mut side_log = LEAST_SIDE_LOG;
        loop {
            match Self::with_side(model, horizon as usize, side_log) {
                Some(tiling) => return tiling,
                None => side_log += 1,
            }
        }
    }

    fn with_side(model: &InfluenceModel, horizon: usize, side_log: u32) -> Option<Self> {
        let (map, cells, side) = (model.map(), model.cell_count(), 1_usize << side_log);
        let lattice = model.network().airspace().row_length();
        let row = lattice.map_or(side, |row| row.get() as usize).min(cells);
        let rows = cells.div_ceil(row);
        let mut budget = MOST_OVERLAP * cells * horizon;
        let mut tiles = Vec::new();
        for top in (0..rows).step_by(side) {
            for left in (0..row).step_by(side) {
                let width = side.min(row - left);
                let starts = (top..rows.min(top + side)).map(|y| y * row + left);
                let own = starts.map(|start| start..cells.min(start + width));
                let own = merge(map, own.filter(|range| !range.is_empty()).collect());
                tiles.push(Tile {
                    width,
                    cell_count: count_cells(&own),
                    needed: halos(map, own, horizon, &mut budget)?,
                });
            }
        }
        let layout = Layout {
            row_length: row,
            reciprocal: (1_u64 << 63).div_ceil(row as u64),
            side_log,
            tiles_across: row.div_ceil(side),
        };
        Some(Self { layout, tiles })
    }
}

impl Tile {
    /// Fills `table` with a row for each cell of the tile: its chance at each step from 1 to `horizon`.
    pub(super) fn project(
        &self,
        map: &StencilMap,
        closed: &Bitmap,
        horizon: u32,
        buffers: &mut [Vec<f64>; 2],
        table: &mut Vec<f64>,
    ) {
        let needed = &self.needed;
        let needed_at = |step: u32| &needed[((horizon - step) as usize).min(needed.len() - 1)];
        if buffers[0].is_empty() {
            // Zeroed memory is mapped on first use, so only the pages around routes are resident.
            *buffers = [(); 2].map(|()| vec![0.0; map.cell_count()]);
        }
        let [now, next] = buffers;
        for cells in needed_at(0).iter().map(|span| span.cells()) {
            closed.unpack(cells.start, &mut now[cells]);
        }
        table.resize(self.cell_count * horizon as usize, 0.0);
        for step in 1..=horizon {
            for &span in needed_at(step) {
                map.apply(span, now, 0, &mut next[span.cells()]);
            }
            let mut rows = table.chunks_exact_mut(horizon as usize);
            for span in &needed[0] {
                for (chance, row) in next[span.cells()].iter().zip(&mut rows) {
                    row[step as usize - 1] = *chance;
                }
            }
            std::mem::swap(now, next);
        }
    }
}

/// `own`, then with each ring of influencers added in turn. The
/// cells to be worked out are taken from `budget`; `None` if it runs out.
fn halos(
    map: &StencilMap,
    own: Box<[Span]>,
    horizon: usize,
    budget: &mut usize,
) -> Option<Vec<Box<[Span]>>> {
    let mut needed = vec![own];
    for steps_left in (0..horizon).rev() {
        let inner = needed.last()?;
        let count = count_cells(inner);
        *budget = budget.checked_sub(count)?;
        let mut ranges: Vec<_> = inner.iter().map(|span| span.cells()).collect();
        for &span in inner {
            // Joining to the range before, where they touch, leaves a third as many to sort.
            map.influencers(span, |range| match ranges.last_mut() {
                Some(last) if (last.start..=last.end).contains(&range.start) => {
                    last.end = last.end.max(range.end);
                }
                _ => ranges.push(range),
            });
        }
        let outer = merge(map, ranges);
        if count_cells(&outer) == count {
            *budget = budget.checked_sub(count * steps_left)?;
            break;
        }
        needed.push(outer);
    }
    Some(needed)
}

/// The union of the ranges, as sorted spans that do not touch.
fn merge(map: &StencilMap, mut ranges: Vec<Range<usize>>) -> Box<[Span]> {
    ranges.sort_unstable_by_key(|range| range.start);
    ranges.dedup_by(|later, earlier| {
        let touches = later.start <= earlier.end;
        if touches {
            earlier.end = earlier.end.max(later.end);
        }
        touches
    });
    ranges.iter().map(|cells| map.span(cells.clone())).collect()
}

fn count_cells(spans: &[Span]) -> usize {
    spans.iter().map(|span| span.cells().len()).sum()
}
