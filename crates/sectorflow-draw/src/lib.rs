//! Pictures, replay pages and exports of sectorflow runs.
//!
//! Everything here is drawn from a [`Run`](sectorflow_formats::run::Run) alone,
//! so a saved run gives the same bytes as a fresh one.
//!
//! | For | Call |
//! |---|---|
//! | A picture of one tick, as SVG | [`Picture`] |
//! | A page that replays the run, offline | [`to_html`], or [`Replay`] with a basemap |
//! | Tracks and sectors for a map | [`to_geojson`] |
//! | Flights for a spreadsheet | [`to_csv`] |
//! | A comparison of runs, as SVG | [`Chart`] |
//!
//! ```
//! use sectorflow_formats::run::{Airspace, Cell, Flight, Run};
//! use sectorflow_graph::Grid;
//!
//! let mut run = Run::new("direct", "order", Airspace::Grid(Grid::square(4, 4).build()?));
//! run.flights.push(Flight::new("=1+1", Cell::Grid([0, 0]), Cell::Grid([3, 3])));
//!
//! assert!(sectorflow_draw::to_csv(&run)?.contains("\n'=1+1,"));
//! assert!(sectorflow_draw::to_html(&run)?.starts_with("<!doctype html>"));
//! assert!(sectorflow_draw::to_geojson(&run).is_err(), "a grid lies nowhere on the Earth");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod chart;
mod error;
mod geojson;
mod map;
mod palette;
mod picture;
mod polygon;
mod replay;
mod scale;
mod svg;
mod table;
mod text;
mod traffic;

pub use chart::{Chart, Estimate};
pub use error::Error;
pub use geojson::to_geojson;
pub use picture::{Picture, Surface};
pub use replay::{Replay, to_html};
pub use table::to_csv;
