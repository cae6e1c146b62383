//! The regular grid of latitudes and longitudes that radar values lie on.

use sectorflow_graph::{CellId, H3Airspace, LatLon};

use crate::globe::place;

/// How far off the grid a listed point may be, in spacings. Files round their coordinates.
const TOLERANCE: f64 = 0.1;

/// No part of a cell is further from its centre than this, in the airspace's spacings.
/// It is 0.58 for a cell of the mean size.
const CELL_RADIUS: f64 = 0.8;

/// A row and a column.
pub(super) type Point = [i32; 2];

#[derive(Clone, Copy, Debug)]
pub(super) struct Lattice {
    /// Between rows, and between columns.
    spacing: [f64; 2],
    /// The latitude and longitude of row 0, column 0.
    origin: [f64; 2],
    /// The middle longitude of the listed points. A place is shifted by whole turns to lie near it.
    middle: f64,
    /// How many columns go round the globe, if that is a whole number.
    columns: Option<i32>,
}

impl Lattice {
    /// The lattice through the least latitude and longitude, so that the order of the rows does not matter.
    pub(super) fn through(places: impl Iterator<Item = [f64; 2]>, spacing: f64) -> Self {
        let [south, west, east] = places.fold(
            [90.0_f64, 360.0, -180.0],
            |[south, west, east], [lat, lon]| [south.min(lat), west.min(lon), east.max(lon)],
        );
        Self::new([south, west], east, [spacing; 2])
    }

    /// The lattice whose listed points run north and east from `origin`, as far as the longitude `east`.
    pub(super) fn new(origin: [f64; 2], east: f64, spacing: [f64; 2]) -> Self {
        let columns = 360.0 / spacing[1];
        Self {
            spacing,
            origin,
            middle: origin[1].midpoint(east),
            columns: ((columns - columns.round()).abs() < TOLERANCE)
                .then_some(columns.round() as i32),
        }
    }

    /// The point at a listed latitude and longitude, or else the axis on which it is off the lattice.
    pub(super) fn point_at(self, place: [f64; 2]) -> Result<Point, usize> {
        let steps = self.steps(place);
        match steps
            .iter()
            .position(|steps| (steps - steps.round()).abs() > TOLERANCE)
        {
            Some(axis) => Err(axis),
            None => Ok(self.rounded(steps)),
        }
    }

    pub(super) fn origin(self) -> [f64; 2] {
        self.origin
    }

    pub(super) fn nearest(self, place: LatLon) -> Point {
        let [row, column] = self.steps_to(place);
        let [first, last] = [-90.0, 90.0].map(|pole| (pole - self.origin[0]) / self.spacing[0]);
        let row = row
            .round()
            .min((last + TOLERANCE).floor())
            .max((first - TOLERANCE).ceil());
        self.rounded([row, column])
    }

    /// The cell that a point lies in.
    pub(super) fn cell_of(self, point: Point, airspace: &H3Airspace) -> Option<CellId> {
        let [lat, lon] =
            [0, 1].map(|axis| self.origin[axis] + f64::from(point[axis]) * self.spacing[axis]);
        // A row on a pole may overshoot it by rounding.
        let lat = if lat.abs() < 90.0 + TOLERANCE * self.spacing[0] {
            lat.clamp(-90.0, 90.0)
        } else {
            lat
        };
        airspace.cell_at(place::wrapped([lat, lon])?)
    }

    /// Whether any point, listed or not, lies in the cell.
    pub(super) fn has_point_in(self, cell: CellId, centre: LatLon, airspace: &H3Airspace) -> bool {
        let is_inside = |point| self.cell_of(point, airspace) == Some(cell);
        // On a fine lattice the nearest point is inside. A coarse one has few other points to try.
        if is_inside(self.nearest(centre)) {
            return true;
        }
        let radius = CELL_RADIUS * airspace.spacing();
        let narrowest = libm::cos((centre.lat().abs() + radius).min(90.0).to_radians());
        let span = |middle: f64, steps: f64| {
            (middle - steps).ceil() as i32..=(middle + steps).floor() as i32
        };
        let [row, column] = self.steps_to(centre);
        let columns = span(column, (radius / narrowest).min(180.0) / self.spacing[1]);
        span(row, radius / self.spacing[0])
            .any(|row| columns.clone().any(|column| is_inside([row, column])))
    }

    fn steps(self, place: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| (place[axis] - self.origin[axis]) / self.spacing[axis])
    }

    fn steps_to(self, place: LatLon) -> [f64; 2] {
        let turns = ((self.middle - place.lon()) / 360.0).round();
        self.steps([place.lat(), place.lon() + 360.0 * turns])
    }

    fn rounded(self, steps: [f64; 2]) -> Point {
        let [row, column] = steps.map(|steps| steps.round() as i32);
        [
            row,
            self.columns
                .map_or(column, |columns| column.rem_euclid(columns)),
        ]
    }
}
