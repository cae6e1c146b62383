//! Cells, sectors, adjacency and distance for sectorflow.
//!
//! An [`Airspace`] says where cells are and which ones adjoin. [`Grid`] is the
//! square or hex one, and [`Waypoints`] that of airways and corridors. A [`Network`]
//! is an airspace once it has been checked and compiled for searching, and is what
//! the other crates take. [`Sectors`] gives the cells their capacity.
//!
//! ```
//! use sectorflow_graph::{Grid, Length, Network};
//!
//! let grid = Grid::hex(8, 8).no_fly([[3, 3]]).build()?;
//! let (corner, inland) = (grid.cell([0, 0])?, grid.cell([4, 0])?);
//! let network = Network::new(grid)?;
//! assert_eq!(network.successors(corner).count(), 2);
//! assert_eq!(network.lower_bound(corner, inland), Length::from_hops(4));
//! # Ok::<(), sectorflow_graph::Error>(())
//! ```

mod airspace;
mod boxes;
mod earth;
mod error;
mod geometry;
mod grid;
#[cfg(feature = "h3")]
mod h3;
mod id;
mod length;
mod links;
mod network;
#[cfg(feature = "petgraph")]
mod petgraph_airspace;
mod search;
mod sectors;
#[cfg(feature = "serde")]
mod serialization;
mod waypoints;

pub use airspace::Airspace;
pub use earth::LatLon;
pub use error::Error;
pub use grid::{Grid, GridBuilder, Tiling};
#[cfg(feature = "h3")]
pub use h3::{Bounds, H3Airspace};
pub use id::{CellId, MAX_CELLS, SectorId};
pub use length::Length;
pub use network::Network;
#[cfg(feature = "petgraph")]
pub use petgraph_airspace::PetgraphAirspace;
pub use sectors::{Sectors, SectorsBuilder};
pub use waypoints::{Edge, Location, Waypoints, WaypointsBuilder};
