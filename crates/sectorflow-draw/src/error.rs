use sectorflow_formats::run::{Cell, RunError};

/// Why something cannot be drawn.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The run contradicts itself.
    #[error(transparent)]
    Run(#[from] RunError),
    /// A cell is of another airspace, or is not a valid H3 index.
    #[error("found {0}, expected a cell of the airspace")]
    Cell(Cell),
    /// The airspace is of a kind that this version cannot draw.
    #[error("the airspace is of a kind that this version cannot draw")]
    Airspace,
    /// The run has no such tick.
    #[error("found tick {tick}, expected 0 to {last}")]
    Tick {
        /// The tick asked for.
        tick: u32,
        /// The run's last tick.
        last: u32,
    },
    /// The run has no flight of this id.
    #[error("found {0:?}, expected the id of a flight of the run")]
    Flight(String),
    /// GeoJSON or a basemap was asked of an airspace that lies nowhere on the Earth.
    #[error("found an airspace in the plane, expected kind \"h3\" or nodes with lat and lon")]
    NotOnEarth,
    /// A value for a chart or a surface is NaN, or too large to put on a scale.
    #[error("{name}: found {value:e}, expected a number within ±1e300")]
    Value {
        /// The measure, axis or surface that it belongs to.
        name: String,
        /// The value.
        value: f64,
    },
    /// A measure of a chart does not have one value for each bar or point.
    #[error("{name}: found {found} values, expected {expected}")]
    Count {
        /// The measure.
        name: String,
        /// How many values it has.
        found: usize,
        /// How many bars or points the chart has.
        expected: usize,
    },
    /// A band of heights was asked of a run that has none.
    #[error(
        "found a run with no heights, expected a profile, sectors with floors, or nodes with z"
    )]
    NoHeights,
    /// A band of heights holds none.
    #[error("found the floor {floor} and the ceiling {ceiling}, expected the floor below")]
    Band {
        /// The lowest height in the band.
        floor: f64,
        /// The lowest height above it.
        ceiling: f64,
    },
}
