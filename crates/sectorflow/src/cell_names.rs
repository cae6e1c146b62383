//! Between the ids that planners give cells and the names that a saved run gives them.

use sectorflow_formats::run::{self, Cell};
use sectorflow_graph::{CellId, Grid, H3Airspace, Network, Waypoints};

/// An airspace of a kind that files can describe.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum CellNames {
    Grid(Grid),
    H3(H3Airspace),
    Network(Waypoints),
}

impl CellNames {
    /// The network's own airspace if files know its kind, and otherwise a copy as waypoints.
    pub(crate) fn of(network: &Network) -> Self {
        let any = network.airspace().as_any();
        let known = any.and_then(|any| {
            let grid = any.downcast_ref().cloned().map(Self::Grid);
            let globe = any.downcast_ref().cloned().map(Self::H3);
            grid.or(globe)
                .or(any.downcast_ref().cloned().map(Self::Network))
        });
        known.unwrap_or_else(|| Self::Network(network.into()))
    }

    pub(crate) fn name(&self, cell: CellId) -> Cell {
        match self {
            Self::Grid(grid) => Cell::Grid(grid.coordinates(cell)),
            // 0 is H3's own index for no cell.
            Self::H3(globe) => Cell::H3(globe.index(cell).unwrap_or(0)),
            Self::Network(_) => Cell::Node(cell.index() as u32),
        }
    }

    /// The cell of that name, if the airspace has one.
    #[cfg(feature = "draw")]
    pub(crate) fn id(&self, cell: Cell) -> Option<CellId> {
        match (self, cell) {
            (Self::Grid(grid), Cell::Grid(coordinates)) => grid.cell(coordinates).ok(),
            (Self::H3(globe), Cell::H3(index)) => globe.cell(index).ok(),
            (Self::Network(nodes), Cell::Node(index)) => {
                nodes.id(CellId::new(index)).map(|_| CellId::new(index))
            }
            _ => None,
        }
    }

    /// The airspace, compiled for searching.
    #[cfg(any(feature = "draw", feature = "scenario"))]
    pub(crate) fn compile(&self) -> Result<Network, sectorflow_graph::Error> {
        match self {
            Self::Grid(grid) => Network::new(grid.clone()),
            Self::H3(globe) => Network::new(globe.clone()),
            Self::Network(nodes) => Network::new(nodes.clone()),
        }
    }

    /// The airspace as a run describes it.
    pub(crate) fn description(&self) -> run::Airspace {
        match self {
            Self::Grid(grid) => run::Airspace::Grid(grid.clone()),
            Self::Network(nodes) => run::Airspace::Network(nodes.clone()),
            Self::H3(globe) => {
                let (low, high) = (globe.bounds().south_west(), globe.bounds().north_east());
                let bounds = [low.lon(), low.lat(), high.lon(), high.lat()];
                run::Airspace::H3(run::Region::new(globe.resolution(), bounds))
            }
        }
    }

    /// The airspace that a run describes; `None` if it is of a kind that is not known here.
    #[cfg(feature = "draw")]
    pub(crate) fn described_by(
        airspace: &run::Airspace,
    ) -> Result<Option<Self>, sectorflow_graph::Error> {
        use sectorflow_graph::{Bounds, LatLon};

        Ok(match airspace {
            run::Airspace::Grid(grid) => Some(Self::Grid(grid.clone())),
            run::Airspace::H3(region) => {
                let (low, high) = (
                    LatLon::new(region.south, region.west)?,
                    LatLon::new(region.north, region.east)?,
                );
                Some(Self::H3(H3Airspace::new(
                    Bounds::new(low, high)?,
                    region.resolution,
                )?))
            }
            run::Airspace::Network(nodes) => Some(Self::Network(nodes.clone())),
            _ => None,
        })
    }
}
