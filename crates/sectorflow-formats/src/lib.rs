//! Readers and writers for the files that sectorflow works with.
//!
//! Every reader starts from a [`Text`], which undoes the encoding and line ends
//! that a file was saved with, and fails with an [`Error`] that names the file,
//! the line or key, and what was expected. Tables may be parted by commas,
//! semicolons or tabs, have a title, blank rows and decimal commas, and give
//! their rows and columns in any order.
//!
//! | Module | Files |
//! |---|---|
//! | [`movingai`] | Maps and scenarios of the Moving AI benchmarks |
//! | [`network`] | The nodes and edges of a network |
//! | [`recorded`] | Recorded weather |
//! | `globe` (feature `h3`) | GeoJSON sectors, radar, airports and schedules |
//! | [`basemap`] | GeoJSON outlines to draw under a run |
//! | [`run`] | The record of a run, as JSON |
//!
//! The feature `archives` reads any of them from gzip or zip, and `grib` reads radar from GRIB2.
//! [`OutputFile`] writes a file whole or not at all.

pub mod basemap;
mod error;
#[cfg(feature = "h3")]
pub mod globe;
mod input;
pub mod movingai;
pub mod network;
mod output;
#[doc(hidden)]
pub mod polygon;
pub mod recorded;
pub mod run;
mod table;
mod text;

pub use error::{Error, Problem};
pub use output::OutputFile;
pub use text::Text;
