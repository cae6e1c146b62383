//! The default route planner: a D* Lite search for each flight.

use rustc_hash::FxHashMap;
use sectorflow_dstar::{DenseStore, Label, PagedStore, Planner, Store};
use sectorflow_field::Surface;
use sectorflow_graph::{CellId, Length};

use super::{RoutePlanner, RouteRequest};
use crate::{Error, FlightId};

/// The most cells that all dense stores together may cover, at up to 32 bytes a
/// cell. Further searches get paged stores, which grow only with what they explore.
const DENSE_CELLS: usize = 1 << 21;

/// A search is worth keeping while a tick changes at most this many cells for each one that it expanded.
const CHANGES_PER_EXPANSION: u64 = 2;

/// Keeps a D* Lite search for each flight, and repairs it as costs change.
///
/// Where a tick changes more cells than a flight's search has explored, as in
/// dense traffic, the flight searches afresh and passes its memory on to the next.
/// Of equally cheap routes, a flight keeps the one that it holds.
///
/// ```
/// use sectorflow_coordinator::{DStarLite, Paper, Policy};
///
/// assert_eq!(Paper::new().planner(DStarLite::new()).name(), "paper");
/// ```
#[derive(Clone, Debug, Default)]
pub struct DStarLite {
    searches: FxHashMap<FlightId, Box<Search>>,
    spares: Vec<Box<Search>>,
    dense_cells: usize,
}

#[derive(Clone, Debug)]
struct Search {
    engine: Engine,
    /// The expansions that its last fresh search took.
    size: u64,
}

#[derive(Clone, Debug)]
enum Engine {
    Dense(Planner<DenseStore<CellId, Length>>),
    Paged(Planner<PagedStore<CellId, Length>>),
}

impl DStarLite {
    /// The planner; it has no settings.
    pub fn new() -> Self {
        Self::default()
    }

    fn new_search(&mut self, request: &RouteRequest<'_>) -> Result<Box<Search>, Error> {
        let (start, goal) = (request.start, request.surface.goal());
        let cells = request.surface.network().cell_count();
        let engine = if self.dense_cells + cells <= DENSE_CELLS {
            self.dense_cells += cells;
            Engine::Dense(Planner::new(DenseStore::new(cells)?, start, goal))
        } else {
            Engine::Paged(Planner::new(PagedStore::new(), start, goal))
        };
        Ok(Box::new(Search { engine, size: 0 }))
    }
}

impl RoutePlanner for DStarLite {
    fn route(&mut self, request: &RouteRequest<'_>) -> Result<Option<Vec<CellId>>, Error> {
        let pays =
            |search: &Search| request.changes.count() as u64 <= CHANGES_PER_EXPANSION * search.size;
        let own = self.searches.remove(&request.flight);
        let repair = own.as_deref().is_some_and(pays);
        let mut search = match own.or_else(|| self.spares.pop()) {
            Some(search) => search,
            None => self.new_search(request)?,
        };
        let route = match &mut search.engine {
            Engine::Dense(planner) => replan(planner, &mut search.size, request, repair),
            Engine::Paged(planner) => replan(planner, &mut search.size, request, repair),
        };
        if pays(&search) {
            self.searches.insert(request.flight, search);
        } else {
            self.spares.push(search);
        }
        route
    }

    fn forget(&mut self, flight: FlightId) {
        self.spares.extend(self.searches.remove(&flight));
    }
}

fn replan<S: Store<Node = CellId, Cost = Length>>(
    planner: &mut Planner<S>,
    size: &mut u64,
    request: &RouteRequest<'_>,
    repair: bool,
) -> Result<Option<Vec<CellId>>, Error> {
    let RouteRequest {
        start,
        held,
        surface,
        ..
    } = *request;
    match request.changed_cells().filter(|_| repair) {
        Some(cells) => {
            planner.move_to(start);
            report(planner, cells);
        }
        None => planner.reset(start, [surface.goal()]),
    }
    let before = planner.stats();
    let least = planner.plan(&surface)?.cost();
    if planner.stats().restarts > before.restarts {
        *size = planner.stats().expansions - before.expansions;
    }
    if held.last() == Some(&surface.goal()) && cost_along(surface, start, held) == least {
        return Ok(Some([&[start], held].concat()));
    }
    Ok(planner.route(&surface)?.map(Vec::from))
}

fn report<S: Store<Node = CellId>>(planner: &mut Planner<S>, cells: impl Iterator<Item = CellId>) {
    for cell in cells {
        if planner.will_restart() {
            break;
        }
        // Every edge has a finite cost, so a cell that the search has not reached has no expanded successor.
        if planner.label(cell) != Label::UNSEEN {
            planner.edges_from_changed(cell);
            planner.edges_into_changed(cell);
        }
    }
}

fn cost_along(surface: Surface<'_>, mut from: CellId, cells: &[CellId]) -> Option<Length> {
    cells
        .iter()
        .map(|&to| surface.cost(std::mem::replace(&mut from, to), to))
        .sum()
}
