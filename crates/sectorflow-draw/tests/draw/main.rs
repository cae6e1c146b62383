//! Draws hand-made runs, and reads the results back with parsers that share no code with the crate.

mod charts;
mod geojson;
mod names;
mod pictures;
mod runs;
