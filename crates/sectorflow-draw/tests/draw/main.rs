//! Draws small runs, and reads the results back with parsers that share no code with the crate.

mod basemaps;
mod charts;
mod geojson;
mod names;
mod pictures;
mod runs;
mod traffic;
