use sectorflow_graph::{Airspace, CellId, H3Airspace, LatLon, Location, Waypoints};

/// Where an airspace's cells lie on the globe: H3 cells, or the nodes of a network.
/// Clones share their data.
///
/// ```
/// use sectorflow_formats::globe::Geography;
/// use sectorflow_graph::{LatLon, Waypoints};
///
/// let mut airways = Waypoints::builder();
/// let near = airways.add_node("NEAR", LatLon::new(60.0, 179.0)?)?;
/// airways.add_node("FAR", LatLon::new(60.0, -170.0)?)?;
/// let geography = Geography::of_waypoints(&airways.build()?).ok_or("not on the globe")?;
/// assert_eq!(geography.cell_at(LatLon::new(61.0, -179.0)?), Some(near));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Geography(Cells);

#[derive(Clone, Debug)]
enum Cells {
    H3(H3Airspace),
    Nodes(Waypoints),
}

impl Geography {
    /// The nodes of a network; `None` unless they have latitudes and longitudes.
    pub fn of_waypoints(waypoints: &Waypoints) -> Option<Self> {
        waypoints
            .is_on_globe()
            .then(|| Self(Cells::Nodes(waypoints.clone())))
    }

    /// The H3 cell that holds a place, if the airspace has it; or the nearest node.
    pub fn cell_at(&self, place: LatLon) -> Option<CellId> {
        match &self.0 {
            Cells::H3(airspace) => airspace.cell_at(place),
            Cells::Nodes(waypoints) => waypoints.nearest(place),
        }
    }

    /// The H3 cells, which unlike nodes have an area.
    pub(super) fn h3(&self) -> Option<&H3Airspace> {
        match &self.0 {
            Cells::H3(airspace) => Some(airspace),
            Cells::Nodes(_) => None,
        }
    }

    /// The place of a node; `None` for an H3 cell.
    pub(super) fn node(&self, cell: CellId) -> Option<LatLon> {
        match &self.0 {
            Cells::Nodes(waypoints) if let Location::Globe(place) = waypoints.location(cell)? => {
                Some(place)
            }
            _ => None,
        }
    }

    pub(super) fn cell_count(&self) -> usize {
        match &self.0 {
            Cells::H3(airspace) => airspace.cell_count(),
            Cells::Nodes(waypoints) => waypoints.cell_count(),
        }
    }

    /// Every cell, in order, with its centre.
    pub(super) fn centres(&self) -> Box<dyn Iterator<Item = (CellId, LatLon)> + '_> {
        match self.h3() {
            Some(airspace) => Box::new(airspace.centers()),
            None => Box::new(
                (0..)
                    .map(CellId::new)
                    .map_while(|cell| Some((cell, self.node(cell)?))),
            ),
        }
    }
}

impl From<&H3Airspace> for Geography {
    fn from(airspace: &H3Airspace) -> Self {
        Self(Cells::H3(airspace.clone()))
    }
}
