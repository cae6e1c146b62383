//! Where a run's cells lie on a flat map.

use std::collections::BTreeSet;

use h3o::{CellIndex, LatLng, Resolution};
use sectorflow_formats::run::{Airspace, Cell, Region, Run};
use sectorflow_graph::{Airspace as _, CellId, Grid, Tiling};

use crate::Error;
use crate::outline::dissolve;
use crate::projection::{Projection, span};
use crate::scale::Scale;
use crate::svg::Point;
use crate::text::figure;

/// The most cells that are drawn one by one. A larger airspace is drawn as its frame.
const LATTICE_LIMIT: usize = 16_384;
/// The distance from the centre of a hexagon to its corners, 1 / √3.
const RADIUS: f64 = 0.577_350_269_189_625_8;
const SQUARE: [Point; 4] = [[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]];
const HEXAGON: [Point; 6] = [
    [0.0, -RADIUS],
    [0.5, -RADIUS / 2.0],
    [0.5, RADIUS / 2.0],
    [0.0, RADIUS],
    [-0.5, RADIUS / 2.0],
    [-0.5, -RADIUS / 2.0],
];

#[derive(Debug)]
enum Ground<'a> {
    Grid(&'a Grid),
    Globe(&'a Region, Projection),
}

/// A column, row, meridian or parallel, to be labelled where it starts.
#[derive(Debug)]
pub(crate) struct Guide {
    pub(crate) label: String,
    pub(crate) starts_at_bottom: bool,
    /// A grid's cells show their own rows and columns, so there this is just the start.
    pub(crate) line: Vec<Point>,
}

/// The map of one run, in units of one hop, with north or the first row at the top.
#[derive(Debug)]
pub(crate) struct Atlas<'a> {
    ground: Ground<'a>,
    /// Every cell, or none if there are more than [`LATTICE_LIMIT`].
    lattice: Vec<Cell>,
}

/// The H3 cell that a cell names.
pub(crate) fn h3_index(cell: Cell) -> Result<CellIndex, Error> {
    match cell {
        Cell::H3(index) => CellIndex::try_from(index).map_err(|_| Error::Cell(cell)),
        _ => Err(Error::Cell(cell)),
    }
}

impl<'a> Atlas<'a> {
    /// Checks the run, and lays out its airspace.
    pub(crate) fn new(run: &'a Run) -> Result<Self, Error> {
        run.check()?;
        match &run.airspace {
            Airspace::Grid(grid) => {
                let count = if grid.cell_count() <= LATTICE_LIMIT {
                    grid.cell_count() as u32
                } else {
                    0
                };
                let lattice = (0..count)
                    .map(|index| Cell::Grid(grid.coordinates(CellId::new(index))))
                    .collect();
                Ok(Self {
                    ground: Ground::Grid(grid),
                    lattice,
                })
            }
            Airspace::H3(region) => {
                let resolution =
                    Resolution::try_from(region.resolution).map_err(|_| Error::Airspace)?;
                let ground = Ground::Globe(region, Projection::new(region, resolution));
                Ok(Self {
                    ground,
                    lattice: region_cells(region, resolution).unwrap_or_default(),
                })
            }
            _ => Err(Error::Airspace),
        }
    }

    pub(crate) fn lattice(&self) -> &[Cell] {
        &self.lattice
    }

    pub(crate) fn centre(&self, cell: Cell) -> Result<Point, Error> {
        match (&self.ground, cell) {
            (Ground::Grid(grid), Cell::Grid(coordinates)) => Ok(grid_centre(
                grid,
                grid.cell(coordinates).map_err(|_| Error::Cell(cell))?,
            )),
            (Ground::Grid(_), _) => Err(Error::Cell(cell)),
            (Ground::Globe(_, projection), _) => {
                let centre = h3_index(cell)?.into();
                Ok(projection.place_beside(centre, centre))
            }
        }
    }

    pub(crate) fn corners(&self, cell: Cell) -> Result<Vec<Point>, Error> {
        match &self.ground {
            Ground::Grid(grid) => {
                let [x, y] = self.centre(cell)?;
                let shape: &[Point] = if grid.tiling() == Tiling::Hex {
                    &HEXAGON
                } else {
                    &SQUARE
                };
                Ok(shape.iter().map(|[dx, dy]| [x + dx, y + dy]).collect())
            }
            Ground::Globe(_, projection) => {
                let index = h3_index(cell)?;
                let centre = index.into();
                Ok(index
                    .boundary()
                    .iter()
                    .map(|&corner| projection.place_beside(corner, centre))
                    .collect())
            }
        }
    }

    /// The rings around a set of cells.
    pub(crate) fn outline(
        &self,
        cells: impl IntoIterator<Item = Cell>,
    ) -> Result<Vec<Vec<Point>>, Error> {
        let mut fault = Ok(());
        let polygons = cells
            .into_iter()
            .map_while(|cell| self.corners(cell).map_err(|error| fault = Err(error)).ok());
        let rings = dissolve(polygons);
        fault.map(|()| rings)
    }

    /// The rings around the whole airspace.
    pub(crate) fn frame(&self) -> Result<Vec<Vec<Point>>, Error> {
        if !self.lattice.is_empty() {
            return self.outline(self.lattice.iter().copied());
        }
        let ring = match &self.ground {
            Ground::Grid(grid) => {
                let [right, bottom] = grid_corner(grid);
                vec![[-0.5, -0.5], [right, -0.5], [right, bottom], [-0.5, bottom]]
            }
            Ground::Globe(region, projection) => {
                let back = parallel(region, projection, region.north).into_iter().rev();
                parallel(region, projection, region.south)
                    .into_iter()
                    .chain(back)
                    .collect()
            }
        };
        Ok(vec![ring])
    }

    pub(crate) fn crosses_seam(&self, from: Point, to: Point) -> bool {
        matches!(self.ground, Ground::Globe(_, projection) if projection.crosses_seam(from, to))
    }

    /// Round coordinates, at most `most` of them across and down.
    pub(crate) fn guides(&self, most: [u32; 2]) -> Vec<Guide> {
        match &self.ground {
            Ground::Grid(grid) => grid_guides(grid, most),
            Ground::Globe(region, projection) => graticule(region, projection, most),
        }
    }
}

fn row_pitch(grid: &Grid) -> f64 {
    if grid.tiling() == Tiling::Hex {
        1.5 * RADIUS
    } else {
        1.0
    }
}

/// Measured from the first cell, so that a grid far from `[0, 0]` loses no precision.
fn grid_centre(grid: &Grid, cell: CellId) -> Point {
    let row = cell.index() / grid.width() as usize;
    [
        grid.position(cell)[0] - f64::from(grid.min()[0]),
        row as f64 * row_pitch(grid),
    ]
}

fn grid_corner(grid: &Grid) -> Point {
    let indent = if grid.tiling() == Tiling::Hex {
        0.5
    } else {
        0.0
    };
    [
        f64::from(grid.width()) - 0.5 + indent,
        f64::from(grid.height() - 1) * row_pitch(grid) + 0.5,
    ]
}

fn grid_guides(grid: &Grid, most: [u32; 2]) -> Vec<Guide> {
    let along = |axis: usize, count: u32| {
        let first = f64::from(grid.min()[axis]);
        let last = first + f64::from(count - 1);
        let marks = Scale::new(first, last)
            .marks(most[axis], 1.0)
            .filter(move |&mark| mark <= last);
        marks.map(move |mark| {
            let start = match axis {
                0 => [mark - first, grid_corner(grid)[1]],
                _ => [-0.5, (mark - first) * row_pitch(grid)],
            };
            Guide {
                label: figure(mark),
                starts_at_bottom: axis == 0,
                line: vec![start],
            }
        })
    };
    along(0, grid.width())
        .chain(along(1, grid.height()))
        .collect()
}

fn parallel(region: &Region, projection: &Projection, latitude: f64) -> Vec<Point> {
    let steps = (0..=48).map(|step| region.west + span(region) * f64::from(step) / 48.0);
    steps
        .map(|longitude| projection.place(longitude, latitude))
        .collect()
}

fn graticule(region: &Region, projection: &Projection, [across, down]: [u32; 2]) -> Vec<Guide> {
    let label = |degrees: f64, sides: [&str; 2]| {
        let rounded = (degrees.abs() * 1e6).round() / 1e6;
        let side = if rounded % 180.0 == 0.0 {
            ""
        } else {
            sides[usize::from(degrees > 0.0)]
        };
        format!("{rounded}°{side}")
    };
    let meridians = Scale::new(region.west, region.west + span(region))
        .marks(across.min(9), 0.0)
        .map(|longitude| Guide {
            label: label(
                if longitude > 180.0 {
                    longitude - 360.0
                } else {
                    longitude
                },
                ["W", "E"],
            ),
            starts_at_bottom: true,
            line: [region.south, region.north]
                .map(|latitude| projection.place(longitude, latitude))
                .into(),
        });
    let parallels = Scale::new(region.south, region.north)
        .marks(down.min(6), 0.0)
        .map(|latitude| Guide {
            label: label(latitude, ["S", "N"]),
            starts_at_bottom: false,
            line: parallel(region, projection, latitude),
        });
    meridians.chain(parallels).collect()
}

/// The cells whose centre lies in the region, unless there are too many.
fn region_cells(region: &Region, resolution: Resolution) -> Option<Vec<Cell>> {
    let holds = |point: LatLng| {
        (region.south..=region.north).contains(&point.lat())
            && (point.lng() - region.west).rem_euclid(360.0) <= span(region)
    };
    let middle = LatLng::new(
        f64::midpoint(region.south, region.north),
        region.west + span(region) / 2.0,
    )
    .ok()?;
    let (mut found, mut open) = (BTreeSet::new(), vec![middle.to_cell(resolution)]);
    while let Some(cell) = open.pop() {
        open.extend(
            cell.grid_disk::<Vec<_>>(1)
                .into_iter()
                .filter(|&near| holds(near.into()) && found.insert(near)),
        );
        if found.len() > LATTICE_LIMIT {
            return None;
        }
    }
    Some(
        found
            .into_iter()
            .map(|cell| Cell::H3(cell.into()))
            .collect(),
    )
}

/// The top left and bottom right corners of the box around some rings. It is at least a hop each way.
pub(crate) fn bounds(rings: &[Vec<Point>]) -> [Point; 2] {
    let values = |axis: usize| rings.iter().flatten().map(move |point| point[axis]);
    let low = [0, 1].map(|axis| values(axis).reduce(f64::min).unwrap_or(0.0));
    [
        low,
        [0, 1].map(|axis| values(axis).fold(low[axis] + 1.0, f64::max)),
    ]
}
