//! Routes many flights through sectors whose capacity changes with the weather.
//!
//! [`Simulation::builder`] wires the defaults, and each part can be swapped.
//!
//! ```
//! use sectorflow::{Flight, Grid, Simulation};
//!
//! let grid = Grid::hex(12, 12).build()?;
//! let (west, east) = (grid.cell([0, 6])?, grid.cell([11, 6])?);
//! let summary = Simulation::builder(grid)
//!     .flight(Flight::new("AB12", west, east).deadline(14.0))
//!     .flight(Flight::new("CD34", east, west).deadline(16.0))
//!     .build()?
//!     .run()?;
//! assert_eq!((summary.on_time(), summary.overloads()), (2, 0));
//! # Ok::<(), sectorflow::Error>(())
//! ```
//!
//! What most programs need is at the top level. Everything else is in the
//! crate of each part, which is a module here.
//!
//! | Module | Holds | Traits to implement |
//! |---|---|---|
//! | [`graph`] | Cells, sectors and distance | [`graph::Airspace`] |
//! | [`weather`] | Capacity over time | [`weather::Weather`], [`weather::Forecast`] |
//! | [`field`] | Potentials and costs | [`field::Attraction`], [`field::Repulsion`], [`field::CostModel`] |
//! | [`coordinator`] | Flights, the tick loop and results | [`coordinator::PriorityRule`], [`coordinator::Policy`], [`coordinator::RoutePlanner`] |
//! | [`spacetime`] | The reservation table and the searches that a policy is built from | [`spacetime::Conditions`], [`spacetime::Replanner`] |
//! | [`mapf`] | The standard multi-agent path finding problem | |
//! | [`dstar`] | Incremental shortest paths on any graph | [`dstar::Graph`], [`dstar::Cost`], [`dstar::Store`] |
//!
//! # Features
//!
//! None is on by default.
//!
//! | Feature | Adds |
//! |---|---|
//! | `scenario` | The module `scenario`: TOML files and the built-in scenarios |
//! | `parallel` | [`Optimize`], the lower bound and the module `study`, which comes with `scenario`, run on all cores |
//! | `draw` | The module `draw`: pictures, replay pages, GeoJSON, CSV and charts |
//! | `formats` | The module `formats`: readers and writers of data files; `record`, which makes any run one to save or draw; and `PathSolver`, for Moving AI maps |
//! | `h3` | `graph::H3Airspace` and, with `formats`, sectors, radar and schedules from files. `scenario` turns it on |
//! | `grib` | Radar and forecasts from GRIB2 |
//! | `archives` | Every input from gzip and zip |
//! | `petgraph` | petgraph's graphs, as airspaces and for the engine |
//! | `serde` | `Serialize` and `Deserialize` for the data types, and `save` and `restore`, which carry a run to another process |
//! | `hashed` | The engine's store for any hashable node |

#[cfg(feature = "formats")]
mod cell_names;
#[cfg(feature = "draw")]
pub mod draw;
mod error;
#[cfg(feature = "formats")]
mod paths;
#[cfg(feature = "scenario")]
mod provenance;
#[cfg(feature = "scenario")]
mod quota;
#[cfg(feature = "formats")]
mod record;
#[cfg(feature = "scenario")]
pub mod scenario;
mod simulation;
#[cfg(feature = "scenario")]
pub mod study;
mod traffic;

pub use sectorflow_coordinator as coordinator;
pub use sectorflow_coordinator::mapf;
pub use sectorflow_dstar as dstar;
pub use sectorflow_field as field;
#[cfg(feature = "formats")]
pub use sectorflow_formats as formats;
pub use sectorflow_graph as graph;
pub use sectorflow_spacetime as spacetime;
pub use sectorflow_weather as weather;

pub use error::Error;
#[cfg(feature = "formats")]
pub use paths::PathSolver;
#[cfg(feature = "formats")]
pub use record::record;
pub use sectorflow_coordinator::{
    Coordinator, Direct, Flight, Ground, Optimize, Paper, Priority, Reserve, Status, Summary,
};
pub use sectorflow_graph::{CellId, Grid, Network, Sectors};
pub use sectorflow_weather::Frame;
pub use simulation::{Simulation, SimulationBuilder};
pub use traffic::{Traffic, TrafficBuilder, TrafficError};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
