//! The default route planner: a D* Lite search for each flight.

mod steady;

use std::{fmt, mem};

use rustc_hash::FxHashMap;
use sectorflow_dstar::{DenseStore, Label, PagedStore, Planner, Store};
use sectorflow_field::Scout;
use sectorflow_graph::{CellId, Length};

use self::steady::{Baseline, Steady};
use super::{RoutePlanner, RouteRequest};
use crate::{Error, FlightId};

/// The most cells that all dense stores together may cover, at 16 bytes a cell.
/// Further searches get paged stores, which grow only with what they explore.
const DENSE_CELLS: usize = 1 << 22;

/// Reading this many changes takes about as long as one expansion.
const CHANGES_PER_EXPANSION: u64 = 8;

/// Once one cell in this many changes, a repair redoes most of any search.
const WIDESPREAD: usize = 8;

/// Weather that has stayed for this many ticks is likely to stay for long enough to repay a search
/// of its own.
const STEADY_ROUNDS: u64 = 4;

/// A search of fewer cells than this is as quick without such a search to guide it.
const SMALL_SEARCH: u64 = 256;

/// Keeps a D* Lite search for each flight, and repairs it as costs change.
///
/// Where a tick changes too much for a repair to pay, as in dense traffic, the
/// flight drops its search and a [`Scout`] looks for a route cheaper than its own.
/// While the weather stays as it is, the search leaves traffic out, and guides the scout.
/// Of equally cheap routes, a flight keeps the one that it holds.
///
/// ```
/// use sectorflow_coordinator::{DStarLite, Paper, Policy};
///
/// assert_eq!(Paper::new().planner(DStarLite::new()).name(), "paper");
/// ```
#[derive(Clone, Default)]
pub struct DStarLite {
    scout: Scout,
    steady: Steady,
    flights: FxHashMap<FlightId, Kept>,
    spares: Vec<Search>,
    dense_cells: usize,
}

/// What is kept of a flight from one tick to the next.
#[derive(Clone)]
struct Kept {
    search: Option<Search>,
    baseline: Option<Baseline>,
    /// The expansions of its last fresh search.
    size: u64,
}

#[derive(Clone)]
enum Search {
    Dense(Box<Planner<DenseStore<CellId, Length>>>),
    Paged(Box<Planner<PagedStore<CellId, Length>>>),
}

impl DStarLite {
    /// The planner; it has no settings.
    pub fn new() -> Self {
        Self::default()
    }
}

impl RoutePlanner for DStarLite {
    fn route(&mut self, request: &RouteRequest<'_>) -> Result<Option<Vec<CellId>>, Error> {
        let kept = self
            .flights
            .entry(request.flight)
            .or_insert_with(|| Kept::new(request));
        let held_cost = held_cost(request);
        let is_steady = kept.is_steady(request);
        let has_left_baseline = kept.baseline.take_if(|_| !is_steady).is_some();
        if request.changes.steady_rounds == 0 {
            self.steady.release();
        }
        let cheaper = if is_steady || kept.is_worth_repairing(request) {
            let is_own = kept.search.is_some() && !has_left_baseline;
            let search = match kept.search.take().or_else(|| self.spares.pop()) {
                Some(search) => search,
                None => Search::new(request, &mut self.dense_cells)?,
            };
            let (baseline, scout) = (&mut kept.baseline, &mut self.scout);
            match kept.search.insert(search) {
                Search::Dense(planner) if is_steady => self
                    .steady
                    .route(planner, baseline, scout, request, held_cost)?,
                Search::Paged(planner) if is_steady => self
                    .steady
                    .route(planner, baseline, scout, request, held_cost)?,
                Search::Dense(planner) => {
                    replan(planner, is_own, request, held_cost, &mut kept.size)?
                }
                Search::Paged(planner) => {
                    replan(planner, is_own, request, held_cost, &mut kept.size)?
                }
            }
        } else {
            self.spares.extend(kept.search.take());
            let route = self.scout.route(request.surface, request.start, held_cost);
            kept.size = self.scout.expansions();
            route
        };
        Ok(cheaper.or_else(|| {
            (held_cost != Length::MAX).then(|| [&[request.start], request.held].concat())
        }))
    }

    fn forget(&mut self, flight: FlightId) {
        self.spares
            .extend(self.flights.remove(&flight).and_then(|kept| kept.search));
        if self.flights.is_empty() {
            self.steady.release();
        }
    }

    fn restart(&mut self) {
        *self = Self {
            scout: mem::take(&mut self.scout),
            ..Self::new()
        };
    }
}

impl fmt::Debug for DStarLite {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DStarLite")
            .field("flights", &self.flights.len())
            .finish_non_exhaustive()
    }
}

impl Kept {
    /// Among obstacles a search covers about the square of its distance.
    fn new(request: &RouteRequest<'_>) -> Self {
        let surface = request.surface;
        let distance = surface
            .network()
            .lower_bound(request.start, surface.goal())
            .to_f64();
        Self {
            search: None,
            baseline: None,
            size: (distance * distance) as u64,
        }
    }

    /// Whether to go by costs under the weather alone. They are corrected for each cell that traffic
    /// has changed, which takes about as long as an expansion or two.
    fn is_steady(&self, request: &RouteRequest<'_>) -> bool {
        let (changes, cells) = (request.changes, request.surface.network().cell_count());
        changes.steady_rounds >= STEADY_ROUNDS
            && changes.entered.len() <= cells / 4
            && (self.baseline.is_some()
                || (!changes.entered.is_empty() && self.size >= SMALL_SEARCH))
    }

    fn is_worth_repairing(&self, request: &RouteRequest<'_>) -> bool {
        let changes = request.changes.count();
        changes <= request.surface.network().cell_count() / WIDESPREAD
            && changes as u64 / CHANGES_PER_EXPANSION <= self.size
    }
}

impl Search {
    fn new(request: &RouteRequest<'_>, dense_cells: &mut usize) -> Result<Self, Error> {
        let (start, goal) = (request.start, request.surface.goal());
        let cells = request.surface.network().cell_count();
        Ok(if *dense_cells + cells <= DENSE_CELLS {
            *dense_cells += cells;
            Self::Dense(Box::new(Planner::new(DenseStore::new(cells)?, start, goal)))
        } else {
            Self::Paged(Box::new(Planner::new(PagedStore::new(), start, goal)))
        })
    }
}

/// The cheapest route, if it costs less than `bound`. A search that is not the flight's own starts over.
fn replan<S: Store<Node = CellId, Cost = Length>>(
    planner: &mut Planner<S>,
    is_own: bool,
    request: &RouteRequest<'_>,
    bound: Length,
    size: &mut u64,
) -> Result<Option<Vec<CellId>>, Error> {
    let surface = &request.surface;
    match request.changed_cells() {
        Some(cells) if is_own => {
            planner.move_to(request.start);
            report(planner, cells);
        }
        _ => planner.reset(request.start, [surface.goal()]),
    }
    let before = planner.stats();
    let least = planner.plan(surface)?.cost();
    let after = planner.stats();
    if after.restarts > before.restarts {
        *size = after.expansions - before.expansions;
    }
    if least.is_some_and(|least| least < bound) {
        Ok(planner.route(surface)?.map(Vec::from))
    } else {
        Ok(None)
    }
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

/// What the route held costs now; [`Length::MAX`] if it does not lead to the goal.
fn held_cost(request: &RouteRequest<'_>) -> Length {
    let mut at = request.start;
    let legs = request
        .held
        .iter()
        .map(|&to| request.surface.cost(mem::replace(&mut at, to), to));
    let cost: Option<Length> = legs.sum();
    cost.filter(|_| at == request.surface.goal())
        .unwrap_or(Length::MAX)
}

#[cfg(test)]
mod tests {
    use std::sync::{Arc, Mutex};

    use sectorflow_graph::{Grid, Network};
    use sectorflow_weather::Frame;

    use super::*;
    use crate::{Coordinator, Flight, Paper};

    /// Lets a test look into a planner that a coordinator owns.
    struct Shared(Arc<Mutex<DStarLite>>);

    impl RoutePlanner for Shared {
        fn route(&mut self, request: &RouteRequest<'_>) -> Result<Option<Vec<CellId>>, Error> {
            self.0.lock().unwrap().route(request)
        }
    }

    /// The planner and the route ahead after four ticks of a flight, with these cells closed from tick 2.
    fn fly(planner: DStarLite, closed: impl IntoIterator<Item = u32>) -> (DStarLite, Vec<CellId>) {
        let planner = Arc::new(Mutex::new(planner));
        let network = Network::new(Grid::square(30, 30).build().unwrap()).unwrap();
        let policy = Paper::new().planner(Shared(Arc::clone(&planner)));
        let mut coordinator = Coordinator::builder(network)
            .policy(policy)
            .build()
            .unwrap();
        let id = coordinator
            .add_flight(Flight::new("A", CellId::new(0), CellId::new(29)))
            .unwrap();
        let storm = Frame::closed(closed.into_iter().map(CellId::new));
        for frame in [Frame::clear(), Frame::clear(), storm.clone(), storm] {
            coordinator.step(frame).unwrap();
        }
        let route = coordinator.flight(id).unwrap().planned_route().to_vec();
        (planner.lock().unwrap().clone(), route)
    }

    #[test]
    fn a_small_change_is_repaired_in_either_store() {
        let (roomy, route) = fly(DStarLite::new(), [15]);
        let (cramped, same_route) = fly(
            DStarLite {
                dense_cells: DENSE_CELLS,
                ..DStarLite::new()
            },
            [15],
        );
        let [roomy, cramped] =
            [&roomy, &cramped].map(|planner| &planner.flights[&FlightId::new(0).unwrap()].search);
        assert!(matches!(roomy, Some(Search::Dense(search)) if search.stats().repairs == 1));
        assert!(matches!(cramped, Some(Search::Paged(search)) if search.stats().repairs == 1));
        assert!(!route.contains(&CellId::new(15)));
        assert_eq!(route, same_route);
    }

    /// Checks each route against a scout that has no guide, and counts the expansions of both.
    struct Checked(DStarLite, Arc<Mutex<[u64; 2]>>);

    impl RoutePlanner for Checked {
        fn route(&mut self, request: &RouteRequest<'_>) -> Result<Option<Vec<CellId>>, Error> {
            let (route, mut scout) = (self.0.route(request)?, Scout::new());
            let cheapest = scout.route(request.surface, request.start, Length::MAX);
            let cost = |route: &Option<Vec<CellId>>| {
                let legs = route.as_ref().unwrap().windows(2);
                legs.map(|leg| request.surface.cost(leg[0], leg[1]).unwrap())
                    .sum::<Length>()
            };
            assert_eq!(cost(&route), cost(&cheapest));
            if self.0.flights[&request.flight].baseline.is_some() {
                let mut expansions = self.1.lock().unwrap();
                expansions[0] += self.0.scout.expansions();
                expansions[1] += scout.expansions();
            }
            Ok(route)
        }

        fn forget(&mut self, flight: FlightId) {
            self.0.forget(flight);
        }
    }

    #[test]
    fn under_steady_weather_routes_stay_cheapest_for_a_fraction_of_the_search() {
        let expansions = Arc::new(Mutex::new([0; 2]));
        for (seed, grid) in (0..).zip([
            Grid::square(44, 44),
            Grid::hex(44, 44),
            Grid::square(44, 44).neighbors(4),
        ]) {
            let network = Network::new(grid.build().unwrap()).unwrap();
            let planner = DStarLite {
                dense_cells: DENSE_CELLS - 5 * network.cell_count(),
                ..DStarLite::new()
            };
            let policy = Paper::new().planner(Checked(planner, Arc::clone(&expansions)));
            let mut coordinator = Coordinator::builder(network.clone())
                .policy(policy)
                .build()
                .unwrap();
            for number in 0..8 {
                let origin = number * 44 * 3 + number % 2 * 43;
                let flight = Flight::new(
                    number.to_string(),
                    CellId::new(origin),
                    CellId::new(44 * 44 - 1 - origin),
                );
                coordinator
                    .add_flight(flight.departing(number % 3))
                    .unwrap();
            }
            while !coordinator.is_finished() {
                let weather = seed + u64::from(coordinator.tick() / 25);
                coordinator
                    .step(Frame::random(&network, 200, weather).unwrap())
                    .unwrap();
            }
        }
        let [guided, unguided] = *expansions.lock().unwrap();
        assert!(
            unguided > 50_000 && guided < unguided / 4,
            "{guided} against {unguided}"
        );
    }

    #[test]
    fn a_widespread_change_frees_the_search_for_another_flight() {
        let (planner, _) = fly(DStarLite::new(), (0..900).step_by(7));
        assert!(planner.flights[&FlightId::new(0).unwrap()].search.is_none());
        assert_eq!(planner.spares.len(), 1);
    }
}
