//! Finding and pricing itineraries for one flight under the outlook.

use std::cell::Cell;

use rustc_hash::FxHashMap;
use sectorflow_graph::{CellId, Length, Network};

use super::guide::{Guide, approach};
use super::outlook::Outlook;
use super::sky::{Sky, Stance};
use crate::bookings::{Bookings, Itinerary, Yields};
use crate::distances::Distances;
use crate::search::{Failure, Found, Request, Search};

/// Expansions that a search may spend, beyond two for each leg, before it is narrowed to a corridor.
const BUDGET: usize = 150;

/// The same for a search that is given up if it is hard.
const HASTY_BUDGET: usize = 50;

/// What is added for each tick at which the forecast changes again at once, since
/// every cell then has a state for each of those ticks.
const BUDGET_PER_BRIEF_STAGE: usize = 150;

/// What outlives one search.
pub(super) struct Routing {
    pub(super) outlook: Outlook,
    /// Distances round the cells that are barred for good.
    pub(super) detours: Distances,
    /// Distances weighted by [`pressure`](super::pressure), if there are named sectors.
    pub(super) pressured: Option<Distances>,
    /// Whether another flight's booking stood in the way of the last [`cheapest`](Self::cheapest).
    pub(super) met_traffic: bool,
    search: Search,
    no_traffic: Bookings,
    approaches: FxHashMap<CellId, u32>,
}

/// One flight's question, and what it is asked against.
pub(super) struct Query<'a> {
    pub(super) bookings: &'a Bookings,
    /// Distances through the empty airspace.
    pub(super) distances: &'a mut Distances,
    pub(super) request: Request<'a>,
    pub(super) stance: Stance,
    /// The itinerary that the flight had, which wins ties.
    pub(super) held: Option<&'a Itinerary>,
    /// Whether to give up on a search that is hard, rather than narrow it.
    pub(super) hasty: bool,
    /// The cells that the search has been narrowed to, if it has.
    pub(super) corridor: Option<Vec<CellId>>,
}

/// Where one search may go, and what guides it.
#[derive(Clone, Copy)]
pub(super) enum Scope<'a> {
    /// Anywhere, by clear-sky distances, which are always at hand.
    Quick,
    /// Anywhere, by distances round the weather, as if there were no other flights.
    Alone,
    /// Only through these cells, which are sorted.
    Within(&'a [CellId]),
}

impl Routing {
    pub(super) fn new(network: &Network, outlook: Outlook, no_traffic: Bookings) -> Self {
        Self {
            outlook,
            detours: Distances::new(network.clone()),
            pressured: None,
            met_traffic: false,
            search: Search::new(network.clone()),
            no_traffic,
            approaches: FxHashMap::default(),
        }
    }

    /// The cheapest itinerary, or if that is too hard to find, the cheapest near the flight's best route.
    ///
    /// A flight that must wait an hour could spend it anywhere on the map, and an
    /// exact search would try all of that. It seldom gains by it.
    pub(super) fn find(&mut self, query: &mut Query<'_>, request: Request<'_>) -> Option<Found> {
        if query.corridor.is_none() {
            let network = &self.outlook.network;
            let legs = network.fewest_legs(network.lower_bound(request.from, request.goal));
            let budget = if query.hasty { HASTY_BUDGET } else { BUDGET }
                + 2 * legs as usize
                + BUDGET_PER_BRIEF_STAGE * self.outlook.stages.brief_count();
            match self.attempt(query, Request { budget, ..request }, Scope::Quick) {
                Err(Failure::BudgetSpent) if !query.hasty => {}
                outcome => return outcome.ok(),
            }
            let alone = self.attempt(query, request, Scope::Alone).ok()?;
            // A flight that only hopes to better a sound booking gets the route alone.
            let beside = request.ceiling == Length::MAX || request.yields.is_some();
            let cells = alone.itinerary.cells;
            query.corridor = Some(if beside {
                self.corridor(&cells)
            } else {
                sorted(cells)
            });
        }
        let corridor = query.corridor.take()?;
        let found = self.attempt(query, request, Scope::Within(&corridor));
        query.corridor = Some(corridor);
        found.ok()
    }

    /// The cells of a route and their neighbours, sorted.
    pub(super) fn corridor(&self, route: &[CellId]) -> Vec<CellId> {
        let beside = route
            .iter()
            .flat_map(|&cell| self.outlook.network.successors(cell));
        sorted(
            beside
                .map(|(cell, _)| cell)
                .chain(route.iter().copied())
                .collect(),
        )
    }

    pub(super) fn attempt(
        &mut self,
        query: &mut Query<'_>,
        request: Request<'_>,
        scope: Scope<'_>,
    ) -> Result<Found, Failure> {
        let Request { from, goal, .. } = request;
        let network = &self.outlook.network;
        let bookings = if matches!(scope, Scope::Alone) {
            &self.no_traffic
        } else {
            query.bookings
        };
        let walled = query.stance == Stance::Forecast && self.detours.any_barred();
        let distances = match scope {
            Scope::Alone if walled => &mut self.detours,
            _ => &mut *query.distances,
        };
        // A forecast that moves by the tick repays an exact search. One that moves by the hour
        // is faint, and spread over so many ticks that the same care would take minutes.
        let exact = matches!(scope, Scope::Quick) && self.outlook.stages.brief_count() > 2;
        let hurried = !exact
            && !self.outlook.persists()
            && !self.outlook.is_clear()
            && query.stance != Stance::Ignore;
        let mut guide = Guide {
            request: &request,
            bookings,
            sky: Sky::new(&self.outlook, goal, query.stance),
            airspace: network.airspace(),
            to_goal: distances.toward(from, goal),
            pressured: self
                .pressured
                .as_mut()
                .map(|pressured| pressured.toward(from, goal)),
            only: if let Scope::Within(cells) = scope {
                Some(cells)
            } else {
                None
            },
            approach: *self
                .approaches
                .entry(goal)
                .or_insert_with(|| approach(network, bookings.sectors(), goal)),
            escaping: request.airborne && self.outlook.closures.is_closed(from),
            hurried,
            queued: Cell::new(false),
        };
        let outcome = self.search.find(bookings, &mut guide, &request);
        self.met_traffic |= self.search.met_traffic() || guide.queued.get();
        outcome
    }

    /// What a booked itinerary costs from `tick` on; `None` if the weather is expected to
    /// refuse it. Its own flight must be among those that `yields` disregards.
    pub(super) fn price(
        &self,
        bookings: &Bookings,
        itinerary: &Itinerary,
        tick: u32,
        stance: Stance,
        yields: Yields<'_>,
    ) -> Option<Length> {
        let sectors = bookings.sectors();
        let sky = Sky::new(&self.outlook, *itinerary.cells.last()?, stance);
        let mut tolls = Length::ZERO;
        for (tick, from, to) in itinerary.steps(tick) {
            tolls += sky.toll(from, to, tick);
            let sector = sectors.of(to);
            if from.is_none_or(|from| sectors.of(from) != sector) {
                let capacity = sectors.capacity(sector);
                let limit = sky.limit(from, sector, tick, capacity);
                if limit < capacity && bookings.window(sector, tick, limit, yields)?.start > tick {
                    return None;
                }
            }
        }
        (tolls != Length::MAX).then(|| tolls + itinerary.time_spent(&self.outlook.network, tick))
    }
}

pub(super) fn sorted(mut cells: Vec<CellId>) -> Vec<CellId> {
    cells.sort_unstable();
    cells.dedup();
    cells
}
