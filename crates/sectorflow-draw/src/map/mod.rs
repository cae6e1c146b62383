//! Where a run's cells lie on a flat map.

mod backdrop;
mod graticule;
mod grid;
mod network;
mod projection;

use std::collections::BTreeSet;

use h3o::{CellIndex, LatLng, Resolution};
use sectorflow_formats::run::{Airspace, Cell, Run};
use sectorflow_graph::{Airspace as _, CellId, Grid, LatLon, Location};

pub(crate) use self::backdrop::Backdrop;
use self::graticule::GridLine;
use self::network::{Nodes, Surface};
use self::projection::Bounds;
pub(crate) use self::projection::{Projection, unwrap_longitude};
use crate::Error;
use crate::polygon::{between, dissolve, distance, extent, regular};
use crate::svg::Point;

/// The most tiles that are drawn one by one. A larger airspace is drawn as its frame.
const LATTICE_LIMIT: usize = 16_384;

#[derive(Debug)]
enum Layout<'a> {
    Grid(&'a Grid),
    H3(Projection),
    Network(Nodes<'a>),
}

/// The map of one run. Its unit is the pitch, the usual distance between neighbouring cells.
#[derive(Debug)]
pub(crate) struct Map<'a> {
    layout: Layout<'a>,
    /// Every cell of a tiling, or none if there are more than [`LATTICE_LIMIT`] or it is a network.
    lattice: Vec<Cell>,
}

/// The H3 cell that a cell names.
pub(crate) fn h3_index(cell: Cell) -> Result<CellIndex, Error> {
    match cell {
        Cell::H3(index) => CellIndex::try_from(index).map_err(|_| Error::Cell(cell)),
        _ => Err(Error::Cell(cell)),
    }
}

pub(crate) fn is_on_globe(airspace: &Airspace) -> bool {
    match airspace {
        Airspace::Network(waypoints) => waypoints.is_on_globe(),
        _ => matches!(airspace, Airspace::H3(_)),
    }
}

/// Where a node of a network is.
pub(crate) fn location(airspace: &Airspace, cell: Cell) -> Option<Location> {
    match (airspace, cell) {
        (Airspace::Network(waypoints), Cell::Node(index)) => waypoints.location(CellId::new(index)),
        _ => None,
    }
}

/// The centre of a cell on the globe.
pub(crate) fn place(airspace: &Airspace, cell: Cell) -> Result<LatLon, Error> {
    if let Some(Location::Globe(place)) = location(airspace, cell) {
        return Ok(place);
    }
    let centre = LatLng::from(h3_index(cell)?);
    LatLon::new(centre.lat(), unwrap_longitude(centre.lng(), 0.0)).map_err(|_| Error::Cell(cell))
}

impl<'a> Map<'a> {
    /// Lays out the airspace of a checked run.
    pub(crate) fn new(run: &'a Run) -> Result<Self, Error> {
        let (layout, lattice) = match &run.airspace {
            Airspace::Grid(grid) => {
                let count = Some(grid.cell_count()).filter(|&count| count <= LATTICE_LIMIT);
                let cells = (0..count.unwrap_or(0) as u32)
                    .map(|index| Cell::Grid(grid.coordinates(CellId::new(index))));
                (Layout::Grid(grid), cells.collect())
            }
            Airspace::H3(region) => {
                let resolution =
                    Resolution::try_from(region.resolution).map_err(|_| Error::Airspace)?;
                let pitch = 3.0_f64.sqrt() * resolution.edge_length_rads().to_degrees();
                let bounds = Bounds::of(region);
                let cells = cells_within(bounds, resolution).unwrap_or_default();
                (Layout::H3(Projection::new(bounds, pitch)), cells)
            }
            Airspace::Network(waypoints) => (Layout::Network(Nodes::new(waypoints)), Vec::new()),
            _ => return Err(Error::Airspace),
        };
        Ok(Self { layout, lattice })
    }

    pub(crate) fn lattice(&self) -> &[Cell] {
        &self.lattice
    }

    /// The cells of a network. A tiling has none.
    pub(crate) fn nodes(&self) -> impl ExactSizeIterator<Item = Cell> + use<> {
        let count = match &self.layout {
            Layout::Network(nodes) => nodes.centres.len() as u32,
            _ => 0,
        };
        (0..count).map(Cell::Node)
    }

    pub(crate) fn is_network(&self) -> bool {
        matches!(self.layout, Layout::Network(_))
    }

    /// The projection, if the airspace is on the globe.
    pub(crate) fn projection(&self) -> Option<&Projection> {
        match &self.layout {
            Layout::H3(projection)
            | Layout::Network(Nodes {
                surface: Surface::Globe(projection),
                ..
            }) => Some(projection),
            _ => None,
        }
    }

    pub(crate) fn centre(&self, cell: Cell) -> Result<Point, Error> {
        let centre = match (&self.layout, cell) {
            (Layout::Grid(grid), Cell::Grid(coordinates)) => {
                let id = grid.cell(coordinates).ok();
                id.map(|id| grid::centre(grid, id))
            }
            (Layout::H3(projection), _) => {
                let centre = h3_index(cell)?.into();
                Some(projection.place_beside(centre, centre))
            }
            (Layout::Network(nodes), Cell::Node(index)) => {
                nodes.centres.get(index as usize).copied()
            }
            _ => None,
        };
        centre.ok_or(Error::Cell(cell))
    }

    /// The corners of a tile, or of the disc that stands for a node.
    pub(crate) fn corners(&self, cell: Cell) -> Result<Vec<Point>, Error> {
        Ok(match (&self.layout, cell) {
            (Layout::Grid(grid), _) => {
                let [x, y] = self.centre(cell)?;
                let corners = grid::shape(grid).iter();
                corners.map(|[dx, dy]| [x + dx, y + dy]).collect()
            }
            (Layout::H3(projection), _) => {
                let index = h3_index(cell)?;
                let (centre, boundary) = (index.into(), index.boundary());
                let place = |&corner| projection.place_beside(corner, centre);
                boundary.iter().map(place).collect()
            }
            (Layout::Network(nodes), Cell::Node(index)) => {
                let centre = self.centre(cell)?;
                regular(centre, nodes.radii[index as usize], 20).collect()
            }
            (Layout::Network(_), _) => return Err(Error::Cell(cell)),
        })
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
        let [[left, top], [right, bottom]] = match (&self.layout, self.projection()) {
            (_, Some(projection)) | (Layout::H3(projection), _) => {
                let mut ring = projection.parallel(projection.bounds.south);
                ring.extend(projection.parallel(projection.bounds.north).iter().rev());
                return Ok(vec![ring]);
            }
            (Layout::Grid(grid), _) => grid::extent(grid),
            (Layout::Network(nodes), _) => nodes.extent(),
        };
        let ring = vec![[left, top], [right, top], [right, bottom], [left, bottom]];
        Ok(vec![ring])
    }

    /// The lines of a network's legs between the cells that `keep` accepts, with an arrowhead on each one-way leg.
    pub(crate) fn legs(&self, keep: impl Fn(Cell, Cell) -> bool) -> Vec<Vec<Point>> {
        let Layout::Network(nodes) = &self.layout else {
            return Vec::new();
        };
        let mut lines = Vec::new();
        for edge in nodes.edges {
            let [from, to] = [edge.from, edge.to].map(|end| end.index());
            if !keep(Cell::Node(from as u32), Cell::Node(to as u32)) {
                continue;
            }
            let (from, to) = (nodes.centres[from], nodes.centres[to]);
            if let Some(turn) = self.circumference().filter(|_| self.crosses_seam(from, to)) {
                let turn = turn.copysign(from[0] - to[0]);
                lines.push(vec![from, [to[0] + turn, to[1]]]);
                lines.push(vec![[from[0] - turn, from[1]], to]);
                continue;
            }
            lines.push(vec![from, to]);
            if edge.one_way && from != to {
                let tip @ [x, y] = between(from, to, 0.58);
                let size = (0.07 / distance(from, to)).min(0.2);
                let [dx, dy] = [0, 1].map(|axis| (from[axis] - to[axis]) * size);
                let barb = |side: f64| [x + dx - side * dy, y + dy + side * dx];
                lines.push(vec![barb(0.6), tip, barb(-0.6)]);
            }
        }
        lines
    }

    /// The width of a whole turn of the Earth, if the map's left and right edges are a seam.
    pub(crate) fn circumference(&self) -> Option<f64> {
        self.projection()?.circumference()
    }

    /// Whether the step between two points leaves one edge of the map and enters at the other.
    pub(crate) fn crosses_seam(&self, from: Point, to: Point) -> bool {
        self.circumference()
            .is_some_and(|turn| (from[0] - to[0]).abs() > turn / 2.0)
    }

    /// The step from one point to another, across the seam if that is shorter.
    pub(crate) fn step(&self, from: Point, to: Point) -> Point {
        self.wrap([to[0] - from[0], to[1] - from[1]])
    }

    /// The point a share of the way along a leg.
    pub(crate) fn along(&self, from: Point, to: Point, share: f64) -> Point {
        let [across, down] = self.step(from, to);
        self.wrap([from[0] + share * across, from[1] + share * down])
    }

    fn wrap(&self, [x, y]: Point) -> Point {
        let turns = |turn: f64| turn * (x / turn).round();
        [x - self.circumference().map_or(0.0, turns), y]
    }

    /// Round coordinates, at most `most` of them across and down.
    pub(crate) fn graticule(&self, most: [u32; 2]) -> Vec<GridLine> {
        match &self.layout {
            Layout::Grid(grid) => graticule::of_grid(grid, most),
            Layout::H3(projection) => graticule::of_globe(projection, most),
            Layout::Network(nodes) => match &nodes.surface {
                Surface::Plane(plane) => graticule::of_plane(plane, nodes.extent(), most),
                Surface::Globe(projection) => graticule::of_globe(projection, most),
            },
        }
    }

    /// The side of the square in which flights are set off a cell's centre, lest they hide each other.
    pub(crate) fn jitter(&self, run: &Run) -> f64 {
        match (run.summary.peak_occupancy, self.is_network()) {
            (0 | 1, _) => 0.0,
            (_, true) => 0.1,
            (_, false) => 0.55,
        }
    }
}

/// The cells whose centre lies within bounds, unless there are too many.
fn cells_within(bounds: Bounds, resolution: Resolution) -> Option<Vec<Cell>> {
    let holds = |point: LatLng| {
        (bounds.south..=bounds.north).contains(&point.lat())
            && (point.lng() - bounds.west).rem_euclid(360.0) <= bounds.width()
    };
    let [longitude, latitude] = bounds.middle();
    let middle = LatLng::new(latitude, longitude).ok()?;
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
    let cells = found.into_iter().map(|cell| Cell::H3(cell.into()));
    Some(cells.collect())
}

/// The top left and bottom right corners of the box around some rings. It is at least a pitch each way.
pub(crate) fn bounds(rings: &[Vec<Point>]) -> [Point; 2] {
    let [low, high] = extent(rings.iter().flatten().copied()).unwrap_or_default();
    [low, [0, 1].map(|axis| high[axis].max(low[axis] + 1.0))]
}
