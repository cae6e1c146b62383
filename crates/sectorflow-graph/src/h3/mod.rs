//! An airspace on the globe, in Uber's H3 cells.

mod bounds;
mod cover;

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use h3o::{CellIndex, Resolution};

pub use self::bounds::Bounds;
use crate::boxes::Boxes;
use crate::{Airspace, CellId, Error, LatLon, earth};

/// The H3 cells of one resolution whose centre lies in some bounds. Clones share their data.
///
/// Every hop has length 1. Positions lie on a sphere on which neighbours are
/// about 1 apart, and distance is the chord between them, which unlike H3's grid
/// distance holds round pentagons. Offsets, and so wind, are east and north.
/// Cells are numbered in the order of their H3 index, which keeps neighbours close in memory.
///
/// ```
/// use sectorflow_graph::{Airspace, Bounds, H3Airspace, LatLon, Network};
///
/// let nebraska = Bounds::new(LatLon::new(40.0, -100.0)?, LatLon::new(42.0, -98.0)?)?;
/// let airspace = H3Airspace::new(nebraska, 4)?;
/// assert_eq!(airspace.cell_count(), 19);
///
/// let middle = airspace.cell(0x8426181ffffffff)?;
/// assert_eq!(airspace.cell_at(LatLon::new(41.0, -99.0)?), Some(middle));
/// assert_eq!(Network::new(airspace)?.successors(middle).len(), 6);
///
/// assert!(H3Airspace::new(Bounds::GLOBE, 9).is_err(), "too many cells");
/// # Ok::<(), sectorflow_graph::Error>(())
/// ```
#[derive(Clone)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(
        into = "crate::serialization::H3Parts",
        try_from = "crate::serialization::H3Parts"
    )
)]
pub struct H3Airspace {
    bounds: Bounds,
    resolution: Resolution,
    cells: Arc<Cells>,
}

struct Cells {
    /// Sorted. Kept as numbers, which compare faster than `CellIndex` does.
    indices: Vec<u64>,
    positions: Vec<[f64; 3]>,
    boxes: Boxes,
}

/// The mean angle between neighbouring centres, in radians.
fn spacing(resolution: Resolution) -> f64 {
    3_f64.sqrt() * resolution.edge_length_rads()
}

impl H3Airspace {
    /// Fills the bounds with cells of a resolution, from 0 to 15.
    ///
    /// # Errors
    /// If there is no such resolution, or the bounds hold no cell or more than
    /// [`MAX_CELLS`](crate::MAX_CELLS), which is found before allocating.
    pub fn new(bounds: Bounds, resolution: u8) -> Result<Self, Error> {
        let resolution =
            Resolution::try_from(resolution).map_err(|_| Error::Resolution { resolution })?;
        let cells = cover::cover(bounds, resolution)?;
        let radius = 1.0 / spacing(resolution);
        let positions: Vec<_> = cells
            .iter()
            .map(|&cell| LatLon::centre_of(cell).on_sphere(radius))
            .collect();
        let cells = Arc::new(Cells {
            indices: cells.into_iter().map(u64::from).collect(),
            boxes: Boxes::new(&positions),
            positions,
        });
        Ok(Self {
            bounds,
            resolution,
            cells,
        })
    }

    /// The bounds that were filled.
    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    /// The resolution of the cells.
    pub fn resolution(&self) -> u8 {
        self.resolution.into()
    }

    /// The mean angle between the centres of neighbours, in degrees.
    pub fn spacing(&self) -> f64 {
        spacing(self.resolution).to_degrees()
    }

    /// The cell with this H3 index.
    ///
    /// # Errors
    /// If the airspace has no such cell.
    pub fn cell(&self, index: u64) -> Result<CellId, Error> {
        let resolution = self.resolution();
        self.find(index)
            .ok_or(Error::OutsideBounds { index, resolution })
    }

    /// The cell that holds a place, if it is one of the airspace's.
    pub fn cell_at(&self, place: LatLon) -> Option<CellId> {
        let place = h3o::LatLng::new(place.lat(), place.lon()).ok()?;
        self.find(place.to_cell(self.resolution).into())
    }

    /// The H3 index of a cell of the airspace.
    pub fn index(&self, cell: CellId) -> Option<u64> {
        self.cells.indices.get(cell.index()).copied()
    }

    /// Every cell, in order, with its centre.
    pub fn centers(&self) -> impl Iterator<Item = (CellId, LatLon)> {
        let cells = (0..self.cell_count() as u32).map(CellId);
        cells.filter_map(|cell| Some((cell, LatLon::centre_of(self.h3(cell)?))))
    }

    fn h3(&self, cell: CellId) -> Option<CellIndex> {
        self.index(cell)?.try_into().ok()
    }

    fn find(&self, index: u64) -> Option<CellId> {
        let place = self.cells.indices.binary_search(&index).ok()?;
        Some(CellId(place as u32))
    }
}

impl Airspace for H3Airspace {
    fn cell_count(&self) -> usize {
        self.cells.indices.len()
    }

    #[inline]
    fn position(&self, cell: CellId) -> [f64; 3] {
        *self
            .cells
            .positions
            .get(cell.index())
            .unwrap_or(&[f64::NAN; 3])
    }

    fn neighbors(&self, cell: CellId, visit: &mut dyn FnMut(CellId, f64)) {
        let edges = self.h3(cell).into_iter().flat_map(CellIndex::edges);
        for neighbor in edges.filter_map(|edge| self.find(edge.destination().into())) {
            visit(neighbor, 1.0);
        }
    }

    fn is_two_way(&self) -> bool {
        true
    }

    fn offset(&self, from: CellId, to: CellId) -> [f64; 2] {
        earth::east_and_north(
            self.position(from),
            self.position(to),
            spacing(self.resolution),
        )
    }

    fn within(&self, centre: CellId, radius: f64, visit: &mut dyn FnMut(CellId, f64)) {
        self.cells
            .boxes
            .near(self.position(centre), radius, &mut |index| {
                // Past the last cell the distance is NaN, which is within no radius.
                let cell = CellId(index as u32);
                let distance = self.distance(centre, cell);
                if distance <= radius {
                    visit(cell, distance);
                }
            });
    }

    fn ground_distance(&self, a: CellId, b: CellId) -> f64 {
        earth::arc_km(self.distance(a, b) * spacing(self.resolution))
    }

    fn cross_track(&self, from: CellId, to: CellId, cell: CellId) -> f64 {
        earth::cross_track(self.position(from), self.position(to), self.position(cell))
    }

    fn as_any(&self) -> Option<&dyn Any> {
        Some(self)
    }
}

impl PartialEq for H3Airspace {
    fn eq(&self, other: &Self) -> bool {
        (self.bounds, self.resolution) == (other.bounds, other.resolution)
    }
}

impl fmt::Debug for H3Airspace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("H3Airspace")
            .field("bounds", &self.bounds)
            .field("resolution", &self.resolution())
            .field("cells", &self.cell_count())
            .finish()
    }
}
