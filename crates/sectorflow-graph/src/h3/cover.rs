//! Finds the cells whose centre lies in some bounds.
//!
//! It descends H3's hierarchy and splits only the cells on the edge, so the
//! cells are counted, in time that grows with the perimeter, before any is stored.

use h3o::{CellIndex, Resolution};

use super::bounds::{Bounds, Overlap};
use super::spacing;
use crate::{Error, LatLon, MAX_CELLS};

/// How far a descendant's centre can be from a cell's, in mean edge lengths.
/// On a flat lattice it is 1.06, and H3's cells are up to a fifth longer than the mean.
const REACH: f64 = 1.5;

/// No cell has more than this many times the mean area.
const LARGEST_AREA: f64 = 1.25;

/// The most cells along an edge. Only a sliver has more and is within the limit
/// on cells, and walking its edge would take minutes.
const LONGEST_EDGE: f64 = 100_000.0;

/// The cells, in order.
pub(super) fn cover(bounds: Bounds, resolution: Resolution) -> Result<Vec<CellIndex>, Error> {
    let too_fine = |cells| Error::TooFine {
        resolution: resolution.into(),
        cells,
    };
    let estimate = bounds.area() / resolution.area_rads2();
    if estimate > LARGEST_AREA * MAX_CELLS as f64 {
        return Err(too_fine(estimate as u64));
    }
    if bounds.longest_edge().to_radians() > LONGEST_EDGE * spacing(resolution) {
        let cause =
            "are a sliver over 100000 cells long; expected a lower resolution or shorter bounds";
        return Err(Error::Bounds { cause });
    }

    let mut inside = Vec::new();
    for base in CellIndex::base_cells() {
        descend(base, bounds, resolution, &mut inside);
    }
    let count: u64 = inside
        .iter()
        .map(|cell| cell.children_count(resolution))
        .sum();
    if count == 0 {
        let cause = "hold the centre of no cell; expected a higher resolution or larger bounds";
        return Err(Error::Bounds { cause });
    }
    if count > MAX_CELLS as u64 {
        return Err(too_fine(count));
    }
    let mut cells = Vec::with_capacity(count as usize);
    cells.extend(inside.iter().flat_map(|cell| cell.children(resolution)));
    Ok(cells)
}

/// Adds the largest cells, at or under `cell`, whose descendants all lie inside.
fn descend(cell: CellIndex, bounds: Bounds, resolution: Resolution, inside: &mut Vec<CellIndex>) {
    let (centre, level) = (LatLon::centre_of(cell), cell.resolution());
    let Some(finer) = level.succ().filter(|_| level < resolution) else {
        inside.extend(bounds.contains(centre).then_some(cell));
        return;
    };
    match bounds.overlap(centre, REACH * level.edge_length_rads().to_degrees()) {
        Overlap::None => {}
        Overlap::Whole => inside.push(cell),
        Overlap::Perhaps => {
            for child in cell.children(finer) {
                descend(child, bounds, resolution, inside);
            }
        }
    }
}
