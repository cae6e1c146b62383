use sectorflow_field::Surface;
use sectorflow_graph::CellId;

use super::journal::Changes;
use crate::{Error, FlightId};

/// Finds the routes of the [`Paper`](crate::Paper) policy.
///
/// ```
/// use sectorflow_coordinator::{Coordinator, Error, Flight, Paper, RoutePlanner, RouteRequest};
/// use sectorflow_dstar::{PagedStore, Planner};
/// use sectorflow_graph::{CellId, Grid, Network};
/// use sectorflow_weather::Frame;
///
/// /// Searches from scratch at every tick.
/// struct Afresh;
///
/// impl RoutePlanner for Afresh {
///     fn route(&mut self, request: &RouteRequest<'_>) -> Result<Option<Vec<CellId>>, Error> {
///         let surface = request.surface();
///         let mut search = Planner::new(PagedStore::new(), request.start(), surface.goal());
///         Ok(search.route(&surface)?.map(Vec::from))
///     }
/// }
///
/// let network = Network::new(Grid::square(3, 1).build()?)?;
/// let mut coordinator = Coordinator::builder(network).policy(Paper::new().planner(Afresh)).build()?;
/// let id = coordinator.add_flight(Flight::new("A", CellId::new(0), CellId::new(2)))?;
/// coordinator.step(Frame::clear())?;
/// assert_eq!(coordinator.flight(id)?.planned_route(), [1, 2].map(CellId::new));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait RoutePlanner: Send {
    /// A route from the start to the goal, both included. It is asked once a tick
    /// for each flight, from take-off on and in order of priority.
    ///
    /// Some route always exists. A planner that gives `None` all the same holds
    /// the flight in its cell for this tick.
    ///
    /// # Errors
    /// Any error ends the step and reaches its caller.
    fn route(&mut self, request: &RouteRequest<'_>) -> Result<Option<Vec<CellId>>, Error>;

    /// Says that the flight has arrived or been cancelled, so that what was kept for it can go.
    fn forget(&mut self, _flight: FlightId) {}

    /// Asks it now and then to drop all that it keeps. If it does, a run that is restored from a
    /// snapshot makes the same choices among equal routes, since the requests from then on are put to it again.
    fn restart(&mut self) {}
}

/// One flight's question to a [`RoutePlanner`] at one tick.
#[derive(Clone, Copy, Debug)]
pub struct RouteRequest<'a> {
    pub(super) flight: FlightId,
    pub(super) start: CellId,
    pub(super) held: &'a [CellId],
    pub(super) surface: Surface<'a>,
    pub(super) changes: Changes<'a>,
}

impl<'a> RouteRequest<'a> {
    /// The flight that asks.
    pub fn flight(&self) -> FlightId {
        self.flight
    }

    /// Where the flight is, or its origin if it is taking off.
    pub fn start(&self) -> CellId {
        self.start
    }

    /// What is left of the flight's last route, after the start. It is empty at take-off.
    pub fn held(&self) -> &'a [CellId] {
        self.held
    }

    /// The flight's goal and costs, with the weather and the flights that outrank it.
    pub fn surface(&self) -> Surface<'a> {
        self.surface
    }

    /// The cells whose edges, in and out, may cost something else than at this
    /// flight's last request. Some come more than once.
    ///
    /// `None` means that anything may have changed, as at a flight's first request.
    pub fn changed_cells(&self) -> Option<impl Iterator<Item = CellId> + Clone + use<'a>> {
        self.changes.cells()
    }
}
