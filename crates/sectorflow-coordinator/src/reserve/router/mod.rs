//! Finding and pricing itineraries for one flight in the expected weather.

mod conditions;
mod demand;
mod ties;

use rustc_hash::FxHashMap;
use sectorflow_graph::{CellId, Network};
use sectorflow_spacetime::{
    Cost, Distances, Error, Itinerary, Plan, Request, ReservationTable, Sipp, Yields,
};
use sectorflow_weather::Frame;

use self::conditions::{FlightConditions, approach};
use super::tuning::{BUDGET, BUDGET_PER_BRIEF_STAGE, OPTIONAL_BUDGET};
use super::weather::{Assumption, ExpectedWeather, WeatherView};
use crate::fleet::Record;

/// What outlives one search.
pub(super) struct Router {
    weather: ExpectedWeather,
    /// Distances round the cells that are barred for good.
    detours: Distances,
    /// Distances weighted by [`demand`], if there are named sectors.
    by_demand: Option<Distances>,
    /// How many flights there were when demand was last worked out.
    weighed: usize,
    sipp: Sipp,
    no_traffic: ReservationTable,
    approaches: FxHashMap<CellId, u32>,
}

/// One flight's question, and what it is asked against.
#[derive(Clone, Copy)]
pub(super) struct Query<'a> {
    pub(super) table: &'a ReservationTable,
    pub(super) request: Request<'a>,
    pub(super) assumption: Assumption,
    /// The itinerary that the flight had, which wins ties.
    pub(super) held: Option<&'a Itinerary>,
    pub(super) effort: Effort,
}

/// What to do about a search that is hard.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effort {
    /// Give it up.
    Optional,
    /// Narrow it to a corridor along the best route.
    Narrow,
    /// Keep to a corridor along the held route from the start.
    NearHeld,
}

pub(super) struct Answer {
    pub(super) plan: Option<Plan>,
    /// Whether another flight's booking stood in the way.
    pub(super) met_traffic: bool,
}

/// The searches that answer one query.
struct Searches<'a> {
    router: &'a mut Router,
    /// Distances through the empty airspace.
    distances: &'a mut Distances,
    query: Query<'a>,
    /// The cells that the searches have been narrowed to, if they have.
    corridor: Option<Vec<CellId>>,
    met_traffic: bool,
}

/// Where one search may go, and what guides it.
#[derive(Clone, Copy)]
enum Scope<'a> {
    /// Anywhere, by clear-sky distances, which are always at hand.
    Quick,
    /// Anywhere, by distances round the weather, as if there were no other flights.
    Alone,
    /// Only through these cells, which are sorted.
    Within(&'a [CellId]),
}

impl Router {
    pub(super) fn new(weather: ExpectedWeather, no_traffic: ReservationTable) -> Self {
        Self {
            detours: Distances::new(weather.network.clone()),
            by_demand: None,
            weighed: 0,
            sipp: Sipp::new(weather.network.clone()),
            no_traffic,
            approaches: FxHashMap::default(),
            weather,
        }
    }

    pub(super) fn weather(&self) -> &ExpectedWeather {
        &self.weather
    }

    /// Takes in the frame known when `now` is decided, and returns the cells that changed.
    pub(super) fn observe(&mut self, now: u32, frame: &Frame) -> Result<Vec<CellId>, crate::Error> {
        let changed = self.weather.observe(now, frame)?;
        if !changed.is_empty() {
            self.detours.bar(self.weather.barred_for_good());
        }
        Ok(changed)
    }

    /// Works out demand again whenever the schedule has doubled, so a live run pays for it rarely.
    pub(super) fn weigh(&mut self, records: &[Record]) {
        let sectors = self.no_traffic.sectors();
        if sectors.named().len() > 0 && records.len() > 2 * self.weighed {
            self.weighed = records.len();
            let weights = demand::weights(sectors, records.iter().map(|record| &record.flight));
            self.by_demand = Some(Distances::weighted(self.weather.network.clone(), weights));
        }
    }

    /// Whether the weather leaves no route between two cells, for good.
    pub(super) fn cuts_off(&mut self, request: &Request<'_>) -> bool {
        self.detours.cuts_off(request.from(), request.goal())
    }

    /// The cheapest itinerary for a flight that holds no booking.
    pub(super) fn cheapest(&mut self, distances: &mut Distances, query: Query<'_>) -> Answer {
        let near = query.held.filter(|_| query.effort == Effort::NearHeld);
        let mut searches = Searches {
            corridor: near
                .map(|held| corridor(&self.weather.network, held.from(query.request.tick() - 1))),
            router: self,
            distances,
            query,
            met_traffic: false,
        };
        Answer {
            plan: ties::cheapest(&mut searches),
            met_traffic: searches.met_traffic,
        }
    }

    /// What a booked itinerary costs from `tick` on; `None` if the weather is expected to
    /// refuse it. Its own flight must be among those that `yields` disregards.
    pub(super) fn price(
        &self,
        table: &ReservationTable,
        itinerary: &Itinerary,
        tick: u32,
        assumption: Assumption,
        yields: Yields<'_>,
    ) -> Option<Cost> {
        let sectors = table.sectors();
        let view = WeatherView::new(&self.weather, *itinerary.cells().last()?, assumption);
        let mut tolls = Cost::ZERO;
        for (tick, from, to) in itinerary.steps(tick) {
            tolls += view.toll(from, to, tick);
            let sector = sectors.of(to);
            if from.is_none_or(|from| sectors.of(from) != sector) {
                let capacity = sectors.capacity(sector);
                let limit = view.limit(from, sector, tick, capacity);
                if limit < capacity
                    && table.safe_interval(sector, tick, limit, yields)?.start > tick
                {
                    return None;
                }
            }
        }
        (tolls != Cost::MAX)
            .then(|| tolls + itinerary.time_spent(&self.weather.network, tick).into())
    }
}

impl Searches<'_> {
    /// The cheapest itinerary, or if that is too hard to find, the cheapest near the flight's best route.
    ///
    /// A flight that must wait an hour could spend it anywhere on the map, and an
    /// exact search would try all of that. It seldom gains by it.
    fn find(&mut self, request: Request<'_>) -> Option<Plan> {
        if self.corridor.is_none() {
            let (weather, optional) = (&self.router.weather, self.query.effort == Effort::Optional);
            let network = &weather.network;
            let legs = network.fewest_legs(network.lower_bound(request.from(), request.goal()));
            let budget = if optional { OPTIONAL_BUDGET } else { BUDGET }
                + 2 * legs as usize
                + BUDGET_PER_BRIEF_STAGE * weather.stages.brief_count();
            match self.attempt(request.with_budget(budget), Scope::Quick) {
                Err(Error::BudgetSpent) if !optional => {}
                outcome => return outcome.ok(),
            }
            let alone = self.attempt(request, Scope::Alone).ok()?;
            // A flight that only hopes to better a sound booking gets the route alone.
            let beside = request.ceiling() == Cost::MAX || request.yields().is_some();
            let cells = alone.itinerary().cells();
            self.corridor = Some(if beside {
                corridor(&self.router.weather.network, cells)
            } else {
                sorted(cells.to_vec())
            });
        }
        let corridor = self.corridor.take()?;
        let found = self.attempt(request, Scope::Within(&corridor));
        self.corridor = Some(corridor);
        found.ok()
    }

    fn attempt(&mut self, request: Request<'_>, scope: Scope<'_>) -> Result<Plan, Error> {
        let Router {
            weather,
            detours,
            by_demand,
            sipp,
            no_traffic,
            approaches,
            ..
        } = self.router;
        let (from, goal, assumption) = (request.from(), request.goal(), self.query.assumption);
        let network = &weather.network;
        let table = if matches!(scope, Scope::Alone) {
            no_traffic
        } else {
            self.query.table
        };
        let walled = assumption == Assumption::Forecast && detours.any_barred();
        let distances = match scope {
            Scope::Alone if walled => detours,
            _ => &mut *self.distances,
        };
        // A forecast that moves by the tick repays an exact search. One that moves by the hour
        // is faint, and spread over so many ticks that the same care would take minutes.
        let exact = matches!(scope, Scope::Quick) && weather.stages.brief_count() > 2;
        let mut conditions = FlightConditions {
            request: &request,
            table,
            view: WeatherView::new(weather, goal, assumption),
            airspace: network.airspace(),
            to_goal: distances.toward(from, goal),
            by_demand: by_demand
                .as_mut()
                .map(|weighted| weighted.toward(from, goal)),
            only: if let Scope::Within(cells) = scope {
                Some(cells)
            } else {
                None
            },
            approach: *approaches
                .entry(goal)
                .or_insert_with(|| approach(network, table.sectors(), goal)),
            escaping: request.is_airborne() && weather.closures.is_closed(from),
            weighted_search: !exact
                && !weather.persists()
                && !weather.is_clear()
                && assumption != Assumption::Ignore,
            queued: false,
        };
        let outcome = sipp.find(table, &mut conditions, &request);
        self.met_traffic |= outcome.met_traffic() || conditions.queued;
        outcome.into_plan()
    }
}

/// The cells of a route and their neighbours, sorted.
fn corridor(network: &Network, route: &[CellId]) -> Vec<CellId> {
    let beside = route.iter().flat_map(|&cell| network.successors(cell));
    sorted(
        beside
            .map(|(cell, _)| cell)
            .chain(route.iter().copied())
            .collect(),
    )
}

fn sorted(mut cells: Vec<CellId>) -> Vec<CellId> {
    cells.sort_unstable();
    cells.dedup();
    cells
}
