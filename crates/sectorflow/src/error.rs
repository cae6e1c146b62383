/// An error from any part of sectorflow, so that `?` works across them.
///
/// ```
/// use sectorflow::{Error, Grid, graph};
///
/// fn airspace(width: u32) -> Result<Grid, Error> {
///     Ok(Grid::hex(width, 8).build()?)
/// }
///
/// assert!(matches!(airspace(0), Err(Error::Graph(graph::Error::Empty))));
/// ```
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The engine refused a value.
    #[error(transparent)]
    Engine(#[from] sectorflow_dstar::Error),
    /// An airspace, a cell or a set of sectors was refused.
    #[error(transparent)]
    Graph(#[from] sectorflow_graph::Error),
    /// Weather or a forecast was refused, or failed.
    #[error(transparent)]
    Weather(#[from] sectorflow_weather::Error),
    /// A potential or a cost model was refused, or failed.
    #[error(transparent)]
    Field(#[from] sectorflow_field::Error),
    /// A flight or a setting was refused, or a tick failed.
    #[error(transparent)]
    Coordinator(#[from] sectorflow_coordinator::Error),
    /// A multi-agent problem was refused, or was not solved.
    #[error(transparent)]
    Mapf(#[from] crate::mapf::Error),
    /// Multi-agent paths break a rule.
    #[error(transparent)]
    Violation(#[from] crate::mapf::Violation),
    /// A setting of random traffic was refused.
    #[error(transparent)]
    Traffic(#[from] crate::TrafficError),
    /// A scenario was asked to record a simulation that is not its own.
    #[cfg(feature = "scenario")]
    #[error(
        "the simulation was not made by this scenario; expected one from its `simulation` or `builder`"
    )]
    ForeignSimulation,
    /// A run contradicts itself.
    #[cfg(feature = "formats")]
    #[error(transparent)]
    Run(#[from] sectorflow_formats::run::RunError),
    /// Something cannot be drawn.
    #[cfg(feature = "draw")]
    #[error(transparent)]
    Draw(#[from] sectorflow_draw::Error),
    /// The outlook of a run cannot be worked out.
    #[cfg(feature = "draw")]
    #[error(transparent)]
    Outlook(#[from] crate::draw::OutlookError),
    /// A file could not be read or written.
    #[cfg(feature = "formats")]
    #[error(transparent)]
    File(#[from] sectorflow_formats::Error),
    /// A scenario was refused.
    #[cfg(feature = "scenario")]
    #[error(transparent)]
    Scenario(#[from] crate::scenario::Error),
    /// A study was refused.
    #[cfg(feature = "scenario")]
    #[error(transparent)]
    Study(#[from] crate::study::Error),
}
