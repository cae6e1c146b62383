//! Shares out each cell's heights among the outlines around it.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use sectorflow_graph::{CellId, LatLon};

use super::geojson::Polygon;
use super::ring::Ring;
use crate::globe::Geography;

/// The shape of one feature.
#[derive(Debug)]
pub(super) struct Outline {
    sector: usize,
    levels: Range<f64>,
    polygons: Vec<Polygon>,
    /// Rounded, so that copies of one outline tie, whichever corner each starts from.
    area: f32,
}

/// The cells in which a sector wins the same levels.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Volume {
    pub(super) levels: Range<f64>,
    pub(super) cells: Vec<CellId>,
}

// No level is NaN.
impl Eq for Volume {}

/// The levels of one cell that a sector has won.
#[derive(Clone, Debug)]
struct Layer {
    sector: usize,
    levels: Range<f64>,
}

impl Outline {
    pub(super) fn new(sector: usize, levels: Range<f64>, polygons: Vec<Polygon>) -> Self {
        let area_of = |polygon: &Polygon| {
            let rings = polygon.iter().map(Ring::area);
            rings.reduce(|area, hole| area - hole).unwrap_or(0.0)
        };
        Self {
            sector,
            levels,
            area: polygons.iter().map(area_of).sum::<f64>() as f32,
            polygons,
        }
    }
}

/// Each volume with the index of its sector, in order of sector and then of floor.
pub(super) fn resolve(mut outlines: Vec<Outline>, geography: &Geography) -> Vec<(usize, Volume)> {
    let mut centres: Vec<_> = geography.centres().collect();
    centres.sort_by(|(_, a), (_, b)| a.lat().total_cmp(&b.lat()));
    // In order of precedence. The sort is stable, so the first of equals stays first.
    outlines.sort_by(|a, b| {
        let by_floor = b.levels.start.total_cmp(&a.levels.start);
        by_floor.then(a.area.total_cmp(&b.area))
    });
    let mut stacks = vec![Vec::new(); geography.cell_count()];
    for outline in &outlines {
        for cell in outline
            .polygons
            .iter()
            .flat_map(|polygon| cells_in(polygon, &centres))
        {
            claim(&mut stacks[cell.index()], outline);
        }
    }

    let mut volumes = BTreeMap::new();
    for (cell, stack) in (0..).map(CellId::new).zip(stacks) {
        for Layer { sector, levels } in stack {
            // The bits of floats that are not negative sort as they do.
            let key = (sector, levels.start.to_bits(), levels.end.to_bits());
            let cells = Vec::new();
            volumes
                .entry(key)
                .or_insert(Volume { levels, cells })
                .cells
                .push(cell);
        }
    }
    volumes
        .into_iter()
        .map(|((sector, ..), volume)| (sector, volume))
        .collect()
}

/// Gives the outline those of its levels that are still free in a stack, which is sorted from the ground up.
fn claim(stack: &mut Vec<Layer>, outline: &Outline) {
    let Range {
        start: mut floor,
        end: ceiling,
    } = outline.levels;
    let mut index = 0;
    while floor < ceiling {
        let above = stack
            .get(index)
            .map_or(ceiling..ceiling, |layer| layer.levels.clone());
        if floor < above.start {
            let (sector, levels) = (outline.sector, floor..above.start.min(ceiling));
            stack.insert(index, Layer { sector, levels });
            index += 1;
        }
        floor = floor.max(above.end);
        index += 1;
    }
    stack.dedup_by(|upper, lower| {
        let adjoins = upper.sector == lower.sector && upper.levels.start == lower.levels.end;
        if adjoins {
            lower.levels.end = upper.levels.end;
        }
        adjoins
    });
}

fn cells_in(polygon: &Polygon, centres: &[(CellId, LatLon)]) -> Vec<CellId> {
    let mut rings = polygon.iter().map(|ring| ring.cells(centres));
    let mut cells = rings.next().unwrap_or_default();
    let in_holes: HashSet<_> = rings.flatten().collect();
    cells.retain(|cell| !in_holes.contains(cell));
    cells
}
