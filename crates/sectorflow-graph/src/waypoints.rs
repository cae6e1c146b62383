//! An airspace of named points joined by legs, such as airways or drone corridors.

use std::any::Any;
use std::collections::HashMap;
use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::boxes::{self, Boxes};
use crate::earth::{self, RADIUS_KM};
use crate::geometry::{chord, off_line};
use crate::{Airspace, CellId, Error, LatLon, MAX_CELLS, Network};

/// Where a node of [`Waypoints`] is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
pub enum Location {
    /// `[x, y, z]`, in any one unit. In the plane `z` is 0.
    Point([f64; 3]),
    /// A place on the Earth. Lengths are then kilometres.
    Globe(LatLon),
}

impl Location {
    fn position(self) -> [f64; 3] {
        match self {
            Self::Point(point) => point,
            Self::Globe(place) => place.on_sphere(RADIUS_KM),
        }
    }

    fn place(self) -> Option<LatLon> {
        match self {
            Self::Point(_) => None,
            Self::Globe(place) => Some(place),
        }
    }
}

impl From<[f64; 2]> for Location {
    fn from([x, y]: [f64; 2]) -> Self {
        Self::Point([x, y, 0.0])
    }
}

impl From<[f64; 3]> for Location {
    fn from(point: [f64; 3]) -> Self {
        Self::Point(point)
    }
}

impl From<LatLon> for Location {
    fn from(place: LatLon) -> Self {
        Self::Globe(place)
    }
}

/// An edge of [`Waypoints`]: a leg and, unless it is one-way, the leg back.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields)
)]
pub struct Edge {
    /// The node left.
    pub from: CellId,
    /// The node entered.
    pub to: CellId,
    /// The length in either direction.
    pub length: f64,
    /// Whether there is no leg back.
    pub one_way: bool,
}

/// Named nodes and the edges between them: in the plane, in three dimensions or on the globe.
///
/// Each node is a cell, numbered in the order it was added. Clones share their data.
///
/// ```
/// use sectorflow_graph::{Length, Network, Waypoints};
///
/// let mut builder = Waypoints::builder();
/// let depot = builder.add_node("DEPOT", [0.0, 0.0])?;
/// let roof = builder.add_node("ROOF", [3.0, 0.0, 4.0])?;
/// builder.add_one_way(depot, roof, None)?;
/// assert!(builder.add_node("ROOF", [9.0, 9.0]).is_err(), "a repeated id");
///
/// let corridors = builder.build()?;
/// assert_eq!(corridors.cell("ROOF")?, roof);
/// let network = Network::new(corridors)?;
/// assert_eq!(network.leg(depot, roof), Some(Length::from_hops(5)));
/// assert_eq!(network.leg(roof, depot), None);
/// # Ok::<(), sectorflow_graph::Error>(())
/// ```
#[derive(Clone)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(
        into = "crate::serialization::WaypointParts",
        try_from = "crate::serialization::WaypointParts"
    )
)]
pub struct Waypoints(Arc<Indexed>);

struct Indexed {
    graph: WaypointsBuilder,
    positions: Vec<[f64; 3]>,
    legs: Vec<Vec<(CellId, f64)>>,
    /// The nodes in the order that `boxes` holds them.
    clustered: Vec<CellId>,
    boxes: Boxes,
}

/// Collects the nodes and edges of [`Waypoints`].
///
/// Each is checked as it is added, so that a reader of a file can blame its row.
/// One that is refused changes nothing.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct WaypointsBuilder {
    nodes: Vec<(Arc<str>, Location)>,
    by_id: HashMap<Arc<str>, CellId>,
    edges: Vec<Edge>,
}

impl WaypointsBuilder {
    /// Adds a node.
    ///
    /// # Errors
    /// If the id is taken, a coordinate is outside [`Waypoints::COORDINATES`], some nodes would
    /// be on the globe and others not, or there are too many.
    pub fn add_node(&mut self, id: &str, location: impl Into<Location>) -> Result<CellId, Error> {
        let location = location.into();
        if self.nodes.len() == MAX_CELLS {
            return Err(Error::TooManyCells {
                cells: MAX_CELLS as u64 + 1,
            });
        }
        if self.by_id.contains_key(id) {
            return Err(Error::RepeatedNode { id: id.to_owned() });
        }
        if !location
            .position()
            .iter()
            .all(|x| Waypoints::COORDINATES.contains(x))
        {
            return Err(Error::NodePosition { id: id.to_owned() });
        }
        if !self.nodes.is_empty() && self.is_on_globe() != location.place().is_some() {
            return Err(Error::MixedNodes { id: id.to_owned() });
        }
        Ok(self.push(id, location))
    }

    /// Joins two nodes both ways. `None` for the length is the straight line, or the great circle.
    ///
    /// An edge from a node to itself is dropped. Of several legs between two nodes, flights take the shortest.
    ///
    /// # Errors
    /// If a node is unknown, or the length is outside [`Waypoints::LENGTHS`].
    pub fn add_edge(&mut self, from: CellId, to: CellId, length: Option<f64>) -> Result<(), Error> {
        self.join(from, to, length, false)
    }

    /// As [`add_edge`](Self::add_edge), with no leg back.
    ///
    /// # Errors
    /// Those of [`add_edge`](Self::add_edge).
    pub fn add_one_way(
        &mut self,
        from: CellId,
        to: CellId,
        length: Option<f64>,
    ) -> Result<(), Error> {
        self.join(from, to, length, true)
    }

    /// The node with this id.
    ///
    /// # Errors
    /// If there is none.
    pub fn cell(&self, id: &str) -> Result<CellId, Error> {
        let cell = self.by_id.get(id).copied();
        cell.ok_or_else(|| Error::UnknownNode { id: id.to_owned() })
    }

    /// Makes the airspace.
    ///
    /// # Errors
    /// If it has no node.
    pub fn build(self) -> Result<Waypoints, Error> {
        if self.nodes.is_empty() {
            return Err(Error::Empty);
        }
        Ok(self.index())
    }

    fn index(self) -> Waypoints {
        let positions: Vec<_> = self.nodes.iter().map(|node| node.1.position()).collect();
        let mut legs = vec![Vec::new(); positions.len()];
        for edge in &self.edges {
            legs[edge.from.index()].push((edge.to, edge.length));
            if !edge.one_way {
                legs[edge.to.index()].push((edge.from, edge.length));
            }
        }
        let mut points: Vec<_> = (0..).map(CellId).zip(positions.iter().copied()).collect();
        boxes::cluster(&mut points, &|(_, point)| point);
        let (clustered, points): (Vec<_>, Vec<_>) = points.into_iter().unzip();
        Waypoints(Arc::new(Indexed {
            graph: self,
            positions,
            legs,
            clustered,
            boxes: Boxes::new(&points),
        }))
    }

    fn push(&mut self, id: &str, location: Location) -> CellId {
        let (cell, id) = (CellId(self.nodes.len() as u32), Arc::<str>::from(id));
        self.by_id.insert(id.clone(), cell);
        self.nodes.push((id, location));
        cell
    }

    fn join(
        &mut self,
        from: CellId,
        to: CellId,
        length: Option<f64>,
        one_way: bool,
    ) -> Result<(), Error> {
        let cells = self.nodes.len();
        let node = |cell: CellId| {
            self.nodes
                .get(cell.index())
                .ok_or(Error::UnknownCell { cell, cells })
        };
        let ((from_id, start), (to_id, end)) = (node(from)?, node(to)?);
        if from == to {
            return Ok(());
        }
        let length = length.unwrap_or_else(|| match (*start, *end) {
            (Location::Globe(start), Location::Globe(end)) => start.distance_km(end),
            _ => chord(start.position(), end.position()),
        });
        if !Waypoints::LENGTHS.contains(&length) {
            let (from, to) = (from_id.to_string(), to_id.to_string());
            return Err(Error::EdgeLength { from, to, length });
        }
        self.edges.push(Edge {
            from,
            to,
            length,
            one_way,
        });
        Ok(())
    }

    fn is_on_globe(&self) -> bool {
        matches!(self.nodes.first(), Some((_, Location::Globe(_))))
    }
}

impl Waypoints {
    /// What `x`, `y` and `z` may be.
    pub const COORDINATES: RangeInclusive<f64> = -1e15..=1e15;

    /// How long an edge may be.
    pub const LENGTHS: RangeInclusive<f64> = 1e-6..=1e7;

    /// Starts with no nodes.
    pub fn builder() -> WaypointsBuilder {
        WaypointsBuilder::default()
    }

    /// The node with this id.
    ///
    /// # Errors
    /// If there is none.
    pub fn cell(&self, id: &str) -> Result<CellId, Error> {
        self.0.graph.cell(id)
    }

    /// The id of a node.
    pub fn id(&self, cell: CellId) -> Option<&str> {
        self.0.graph.nodes.get(cell.index()).map(|node| &*node.0)
    }

    /// Where a node is.
    pub fn location(&self, cell: CellId) -> Option<Location> {
        self.0.graph.nodes.get(cell.index()).map(|node| node.1)
    }

    /// The id and location of each node, in the order of their cells.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = (&str, Location)> {
        self.0
            .graph
            .nodes
            .iter()
            .map(|(id, location)| (&**id, *location))
    }

    /// The edges, in the order they were added.
    pub fn edges(&self) -> &[Edge] {
        &self.0.graph.edges
    }

    /// Whether the nodes have latitudes and longitudes.
    pub fn is_on_globe(&self) -> bool {
        self.0.graph.is_on_globe()
    }

    /// The node nearest to a place, and of equally near ones the first; `None` off the globe.
    pub fn nearest(&self, place: LatLon) -> Option<CellId> {
        if !self.is_on_globe() {
            return None;
        }
        let point = place.on_sphere(RADIUS_KM);
        let mut nearest = (f64::INFINITY, CellId(0));
        self.0.boxes.narrowing(point, f64::INFINITY, &mut |index| {
            if let Some(&cell) = self.0.clustered.get(index)
                && let found = (chord(point, self.position(cell)), cell)
                && found < nearest
            {
                nearest = found;
            }
            nearest.0
        });
        Some(nearest.1)
    }
}

/// A copy of any airspace: a node for each cell, with the cell's number for its id.
/// A no-fly cell is a node with no edges.
impl From<&Network> for Waypoints {
    fn from(network: &Network) -> Self {
        // A no-fly cell may have no position, and fixed point can round a length past a limit.
        let fit = |x: f64, range: RangeInclusive<f64>| {
            if x.is_nan() {
                0.0
            } else {
                x.clamp(*range.start(), *range.end())
            }
        };
        let mut builder = Self::builder();
        for from in (0..network.cell_count() as u32).map(CellId) {
            let position = network
                .airspace()
                .position(from)
                .map(|x| fit(x, Self::COORDINATES));
            builder.push(&from.0.to_string(), position.into());
            for (to, length) in network.successors(from) {
                let one_way = network.leg(to, from) != Some(length);
                if one_way || from < to {
                    let length = fit(length.to_f64(), Self::LENGTHS);
                    builder.edges.push(Edge {
                        from,
                        to,
                        length,
                        one_way,
                    });
                }
            }
        }
        builder.index()
    }
}

impl Airspace for Waypoints {
    fn cell_count(&self) -> usize {
        self.0.positions.len()
    }

    #[inline]
    fn position(&self, cell: CellId) -> [f64; 3] {
        *self.0.positions.get(cell.index()).unwrap_or(&[f64::NAN; 3])
    }

    fn neighbors(&self, cell: CellId, visit: &mut dyn FnMut(CellId, f64)) {
        for &(to, length) in self.0.legs.get(cell.index()).into_iter().flatten() {
            visit(to, length);
        }
    }

    fn is_two_way(&self) -> bool {
        !self.edges().iter().any(|edge| edge.one_way)
    }

    fn ground_distance(&self, a: CellId, b: CellId) -> f64 {
        if self.is_on_globe() {
            earth::arc_km(self.distance(a, b) / RADIUS_KM)
        } else {
            self.distance(a, b)
        }
    }

    fn cross_track(&self, from: CellId, to: CellId, cell: CellId) -> f64 {
        let [from, to, point] = [from, to, cell].map(|cell| self.position(cell));
        if self.is_on_globe() {
            earth::cross_track(from, to, point)
        } else {
            off_line(from, to, point)
        }
    }

    fn offset(&self, from: CellId, to: CellId) -> [f64; 2] {
        let (from, to) = (self.position(from), self.position(to));
        if self.is_on_globe() {
            earth::east_and_north(from, to, 1.0 / RADIUS_KM)
        } else {
            [to[0] - from[0], to[1] - from[1]]
        }
    }

    fn within(&self, centre: CellId, radius: f64, visit: &mut dyn FnMut(CellId, f64)) {
        self.0
            .boxes
            .near(self.position(centre), radius, &mut |index| {
                if let Some(&cell) = self.0.clustered.get(index)
                    && let distance = self.distance(centre, cell)
                    && distance <= radius
                {
                    visit(cell, distance);
                }
            });
    }

    fn as_any(&self) -> Option<&dyn Any> {
        Some(self)
    }
}

impl PartialEq for Waypoints {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0.graph == other.0.graph
    }
}

impl fmt::Debug for Waypoints {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Waypoints")
            .field("nodes", &self.cell_count())
            .field("edges", &self.edges().len())
            .finish()
    }
}
