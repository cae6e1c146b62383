//! Which cell takes the value of each point of a GRIB2 grid.

use std::collections::HashMap;

use grib::def::grib2::template::param_set::LatLonGrid;
use grib::{GridDefinition, GridDefinitionTemplateValues as Template, GridPointIndex, LatLons};
use sectorflow_graph::{CellId, H3Airspace};

use super::message::number;
use super::{damaged, unsupported};
use crate::Problem;
use crate::globe::radar::RadarReader;
use crate::globe::radar::lattice::Lattice;
use crate::globe::{Geography, place};

/// The most points of a regular grid; MRMS has 24.5 million. Unpacking takes up to 8 bytes for each.
const MOST_POINTS: usize = 100_000_000;
/// The most of any other grid, each of whose points is placed and stored. HRRR has 1.9 million.
const MOST_PROJECTED_POINTS: usize = 16_000_000;

/// The most rows or columns of such a grid. Gaussian latitudes take time in the square of their number.
const MOST_PROJECTED_ROWS: usize = 10_000;
/// The most times that the neighbourhoods of its points may cover the globe. Each cover is a pass over the cells.
const MOST_OVERLAP: f64 = 1000.0;

/// Latitude and longitude, rotated, Mercator, polar stereographic, Lambert, and Gaussian, plain or rotated.
const TEMPLATES: [u64; 7] = [0, 1, 10, 20, 30, 40, 41];

/// A grid laid over the airspace.
#[derive(Debug)]
pub(super) struct Grid {
    pub(super) points: usize,
    /// One for each cell whose centre is on the grid, in the order of their points.
    pub(super) samples: Vec<Sample>,
    cells: Cells,
}

/// The point nearest to a cell's centre.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sample {
    pub(super) point: usize,
    pub(super) cell: CellId,
    /// Whether the cell holds no point, and so takes this one's value.
    pub(super) stands_in: bool,
}

/// The cell that each point lies in.
#[derive(Debug)]
enum Cells {
    /// Worked out when asked, since few points have rain.
    Regular(Regular, Option<H3Airspace>),
    Listed(Vec<Option<CellId>>),
}

/// A grid of latitudes and longitudes, stored row by row.
#[derive(Clone, Copy, Debug)]
struct Regular {
    lattice: Lattice,
    /// Rows and columns.
    shape: [usize; 2],
    /// Whether the rows run south, and whether the columns run west.
    is_reversed: [bool; 2],
}

impl Grid {
    /// Reads section 3.
    pub(super) fn new(section: &[u8], geography: &Geography) -> Result<Self, Problem> {
        let (points, template) = (number(section, 7, 4)? as usize, number(section, 13, 2)?);
        if !TEMPLATES.contains(&template) {
            return Err(unsupported("grid", 3, template));
        }
        if number(section, 11, 1)? != 0 {
            return Err(unsupported("reduced grid", 3, template));
        }
        let definition = GridDefinition::from_payload(section[5..].into()).map_err(damaged)?;
        let template = Template::try_from(&definition).map_err(damaged)?;
        let (columns, rows) = template.grid_shape();
        if points == 0 || columns.checked_mul(rows) != Some(points) {
            return Err(damaged(
                "its grid's rows and columns do not make up its points",
            ));
        }
        let regular = match &template {
            Template::Template0(template) => Regular::new(&template.lat_lon),
            _ => None,
        };
        let limit = regular.map_or(MOST_PROJECTED_POINTS, |_| MOST_POINTS);
        if points > limit {
            let what = "points in a grid";
            return Err(Problem::TooMany { what, limit });
        }
        let (mut samples, cells) = match regular {
            Some(regular) => (
                regular.samples(geography),
                Cells::Regular(regular, geography.h3().cloned()),
            ),
            None => projected(&template, geography)?,
        };
        samples.sort_unstable_by_key(|sample| sample.point);
        Ok(Self {
            points,
            samples,
            cells,
        })
    }

    /// The cell that a point lies in.
    pub(super) fn cell_of(&self, point: usize) -> Option<CellId> {
        match &self.cells {
            Cells::Regular(grid, airspace) => {
                let stored = [point / grid.shape[1], point % grid.shape[1]];
                grid.lattice.cell_of(
                    grid.flip(stored).map(|step| step as i32),
                    airspace.as_ref()?,
                )
            }
            Cells::Listed(cells) => *cells.get(point)?,
        }
    }
}

impl Regular {
    /// `None` for the rare layouts that are left to the general way.
    fn new(
        LatLonGrid {
            grid,
            scanning_mode: mode,
            ..
        }: &LatLonGrid,
    ) -> Option<Self> {
        // The other bits say that columns come first, or that rows alternate or are staggered.
        if mode.0 & 0b0011_1111 != 0 {
            return None;
        }
        let degrees = |units: f64| match grid.initial_production_domain_basic_angle {
            0 | u32::MAX => units / 1e6,
            angle => units * f64::from(angle) / f64::from(grid.basic_angle_subdivisions),
        };
        // The manual has no negative longitudes, but some producers write them with a sign bit.
        let longitude = |bits: u32| {
            degrees(f64::from(bits & !(1 << 31))) * if bits >> 31 == 0 { 1.0 } else { -1.0 }
        };
        let is_reversed = [
            !mode.scans_positively_for_j(),
            !mode.scans_positively_for_i(),
        ];
        let mut ends = [
            [grid.first_point_lat, grid.last_point_lat].map(|units| degrees(units.into())),
            [grid.first_point_lon, grid.last_point_lon].map(longitude),
        ];
        for (ends, _) in ends
            .iter_mut()
            .zip(is_reversed)
            .filter(|(_, is_reversed)| *is_reversed)
        {
            ends.reverse();
        }
        let [[south, north], [west, east]] = ends;
        let east = if east > west { east } else { east + 360.0 };
        let shape = [grid.nj as usize, grid.ni as usize];
        let spacing = [
            (north - south) / (shape[0] - 1) as f64,
            (east - west) / (shape[1] - 1) as f64,
        ];
        let is_sound = spacing
            .iter()
            .all(|spacing| RadarReader::SPACINGS.contains(spacing))
            && south >= -90.0
            && north <= 90.0;
        is_sound.then(|| Self {
            lattice: Lattice::new([south, west], east, spacing),
            shape,
            is_reversed,
        })
    }

    /// Turns a row and column as stored into the lattice's, which run north and east, or back.
    fn flip(self, steps: [usize; 2]) -> [usize; 2] {
        [0, 1].map(|axis| {
            if self.is_reversed[axis] {
                self.shape[axis] - 1 - steps[axis]
            } else {
                steps[axis]
            }
        })
    }

    fn samples(self, geography: &Geography) -> Vec<Sample> {
        let sample = |(cell, centre)| {
            let nearest = self.lattice.nearest(centre);
            let on_grid = |axis: usize| {
                usize::try_from(nearest[axis])
                    .ok()
                    .filter(|&step| step < self.shape[axis])
            };
            let [row, column] = self.flip([on_grid(0)?, on_grid(1)?]);
            let holds_point = |airspace| self.lattice.has_point_in(cell, centre, airspace);
            Some(Sample {
                point: row * self.shape[1] + column,
                cell,
                stands_in: !geography.h3().is_some_and(holds_point),
            })
        };
        geography.centres().filter_map(sample).collect()
    }
}

/// Places every point of any grid. A spatial hash of the cells' centres finds the nearest point to each.
fn projected(template: &Template, geography: &Geography) -> Result<(Vec<Sample>, Cells), Problem> {
    let (columns, rows) = template.grid_shape();
    if columns.max(rows) > MOST_PROJECTED_ROWS {
        let (what, limit) = ("rows or columns in a grid", MOST_PROJECTED_ROWS);
        return Err(Problem::TooMany { what, limit });
    }
    let places = template.latlons_unchecked().map_err(damaged)?;
    let stride = if template.scanning_mode().is_consecutive_for_i() {
        columns
    } else {
        rows
    };
    // No place within the grid is farther from a point than half the diagonal of its largest square.
    let reach = 0.75 * longest_step(places.clone().map(on_sphere), stride);
    if (columns * rows) as f64 * reach * reach / 4.0 > MOST_OVERLAP {
        return Err(damaged("its grid winds round the globe many times"));
    }
    let bucket_of = |position: [f64; 3]| position.map(|part| (part / (2.0 * reach)).floor() as i32);

    let centres = Vec::from_iter(
        geography
            .centres()
            .map(|(_, centre)| on_sphere((centre.lat(), centre.lon()))),
    );
    let mut buckets = HashMap::<_, Vec<usize>>::new();
    for (cell, centre) in centres.iter().enumerate() {
        // A ball as wide as a bucket touches two of them on each axis.
        let first = bucket_of(centre.map(|part| part - reach));
        for corner in 0..8 {
            buckets
                .entry([0, 1, 2].map(|axis| first[axis] + (corner >> axis & 1)))
                .or_default()
                .push(cell);
        }
    }

    let mut nearest = vec![(reach, None); centres.len()];
    let mut holds_point = vec![false; centres.len()];
    let mut cells = Vec::with_capacity(columns * rows);
    for (point, place) in places.enumerate() {
        let position = on_sphere(place);
        for &cell in buckets.get(&bucket_of(position)).into_iter().flatten() {
            let distance = chord(position, centres[cell]);
            if distance < nearest[cell].0 {
                nearest[cell] = (distance, Some(point));
            }
        }
        let cell = geography
            .h3()
            .and_then(|airspace| airspace.cell_at(place::wrapped(place.into())?));
        if let Some(cell) = cell {
            holds_point[cell.index()] = true;
        }
        cells.push(cell);
    }
    let samples = (0..)
        .map(CellId::new)
        .zip(nearest)
        .filter_map(|(cell, (_, point))| {
            Some(Sample {
                point: point?,
                cell,
                stands_in: !holds_point[cell.index()],
            })
        });
    Ok((samples.collect(), Cells::Listed(cells)))
}

/// The longest chord between neighbours in a row, or between the starts or the ends of two rows.
fn longest_step(positions: impl Iterator<Item = [f64; 3]>, stride: usize) -> f64 {
    let (mut longest, mut last, mut last_start) = (1e-6, [f64::NAN; 3], [f64::NAN; 3]);
    for (index, position) in positions.enumerate() {
        // Where rows alternate in direction, a row starts beside the end of the last.
        let mut step = chord(position, last);
        if index % stride == 0 {
            step = step.min(chord(position, last_start));
            last_start = position;
        }
        // `max` passes over the NaN of the first point.
        (longest, last) = (step.max(longest), position);
    }
    longest
}

fn on_sphere((lat, lon): (f64, f64)) -> [f64; 3] {
    let [(sin_lat, cos_lat), (sin_lon, cos_lon)] =
        [lat, lon].map(|degrees| libm::sincos(degrees.to_radians()));
    [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat]
}

fn chord(a: [f64; 3], b: [f64; 3]) -> f64 {
    (0..3)
        .map(|axis| (a[axis] - b[axis]).powi(2))
        .sum::<f64>()
        .sqrt()
}
