//! The searches that answer one query, from the exact to the narrow.
//!
//! A flight that must wait an hour could spend it anywhere on the map, and an exact search
//! would try all of that. It seldom gains by it. So a search that outgrows its budget is narrowed
//! in space, to a corridor along the best route, and in time, to just before that route's first slot.

use sectorflow_graph::{CellId, Network, SectorId};
use sectorflow_spacetime::{Cost, Distances, Error, Itinerary, Plan, Request, Slot};

use super::conditions::{Bounds, FlightConditions};
use super::{Answer, Effort, Query, Router};
use crate::reserve::tuning::{
    BUDGET, BUDGET_PER_BRIEF_STAGE, BYPASS_WAIT, BYPASSES, LAST_RESORT, OPTIONAL_BUDGET,
    SLOT_LOOKBACK,
};
use crate::reserve::weather::{Assumption, WeatherView};

pub(super) struct Searches<'a> {
    router: &'a mut Router,
    /// Distances through the empty airspace.
    distances: &'a mut Distances,
    query: Query<'a>,
    met_traffic: bool,
}

/// Where one search may go, and what guides it.
#[derive(Clone, Copy)]
enum Scope<'a> {
    /// Anywhere, by clear-sky distances, which are always at hand.
    Open,
    /// Anywhere but these sectors, by distances round the weather, as if there were no other flights.
    Alone(&'a [SectorId]),
    /// Only through these cells, which are sorted.
    Within(&'a [CellId]),
}

impl<'a> Searches<'a> {
    pub(super) fn new(
        router: &'a mut Router,
        distances: &'a mut Distances,
        query: Query<'a>,
    ) -> Self {
        Self {
            router,
            distances,
            query,
            met_traffic: false,
        }
    }

    pub(super) fn answer(mut self) -> Answer {
        let plan = self
            .cheapest()
            .map(|plan| self.along_held_route(&plan).unwrap_or(plan));
        Answer {
            plan,
            met_traffic: self.met_traffic,
        }
    }

    /// The cheapest plan with no other traffic.
    pub(super) fn alone(&mut self) -> Option<Plan> {
        self.attempt(self.query.request, Scope::Alone(&[])).ok()
    }

    fn cheapest(&mut self) -> Option<Plan> {
        let Query {
            request,
            held,
            effort,
            ..
        } = self.query;
        if let Some(held) = held.filter(|_| effort == Effort::NearHeld) {
            let cells = corridor(&self.router.network, held.from(request.tick() - 1));
            return self.attempt(request, Scope::Within(&cells)).ok();
        }
        let budget = self.budget();
        match self.attempt(request.with_budget(budget), Scope::Open) {
            Err(Error::BudgetSpent) if effort != Effort::Optional => {}
            outcome => return outcome.ok(),
        }
        let alone = self.alone()?;
        let narrowed = self.narrowed(alone);
        // A corridor can be shut for good while there is a way beside it, by a restriction that
        // begins before the queue has passed. A flight on the ground is promised that way.
        narrowed.or_else(|| {
            let budget = if request.is_airborne() {
                budget * LAST_RESORT
            } else {
                usize::MAX
            };
            let needed = request.ceiling() == Cost::MAX;
            needed.then(|| self.attempt(request.with_budget(budget), Scope::Open).ok())?
        })
    }

    fn budget(&self) -> usize {
        let (
            Query {
                request, effort, ..
            },
            network,
        ) = (self.query, &self.router.network);
        let legs = network.fewest_legs(network.lower_bound(request.from(), request.goal()));
        let base = if effort == Effort::Optional {
            OPTIONAL_BUDGET
        } else {
            BUDGET
        };
        base + 2 * legs as usize + BUDGET_PER_BRIEF_STAGE * self.router.weather.brief_stages()
    }

    /// The cheapest plan near the route that is best `alone`, or near one that bypasses its bottleneck.
    fn narrowed(&mut self, alone: Plan) -> Option<Plan> {
        let (mut route, mut avoided, mut best) = (alone, Vec::new(), None::<Plan>);
        let mut request = self.query.request;
        loop {
            let slot = self.first_slot(route.itinerary());
            if slot.is_some_and(|slot| slot.delay() == 0) {
                return Some(route);
            }
            self.met_traffic = true;
            // Flights in the air cannot wait for a slot.
            let slot_at = slot
                .filter(|_| !request.is_airborne())
                .map_or(0, |slot| route.itinerary().start() + slot.delay());
            let skipped = slot_at.saturating_sub(request.tick().saturating_add(SLOT_LOOKBACK));
            let cells = corridor(&self.router.network, route.itinerary().cells());
            if let Ok(plan) = self.attempt(request.postponed(skipped), Scope::Within(&cells)) {
                let cost = plan.cost() + Cost::from_ticks(skipped);
                request = request.with_ceiling(cost.saturating_sub(Cost::TICK));
                best = Some(Plan::new(plan.into_itinerary(), cost));
            }
            let waits = request.ceiling() >= route.cost() + BYPASS_WAIT && avoided.len() < BYPASSES;
            let Some(bottleneck) = slot.and_then(Slot::bottleneck).filter(|_| waits) else {
                return best;
            };
            avoided.push(bottleneck);
            match self.attempt(
                request.with_budget(2 * self.budget()),
                Scope::Alone(&avoided),
            ) {
                Ok(bypass) => route = bypass,
                Err(_) => return best,
            }
        }
    }

    fn first_slot(&self, itinerary: &Itinerary) -> Option<Slot> {
        let Query {
            table,
            request,
            assumption,
            ..
        } = self.query;
        let view = WeatherView::new(&self.router.weather, &request, assumption);
        let limit = |sector, tick| view.limit(sector, tick, table.limit(sector, tick));
        table.first_slot(itinerary, limit, request.yields())
    }

    /// A plan as good as `found` along the cells already held.
    fn along_held_route(&mut self, found: &Plan) -> Option<Plan> {
        let (request, new) = (self.query.request, found.itinerary());
        // A held route that was sound has set the ceiling, so it is dearer. Under a forecast of chances no two routes tie.
        let held = self
            .query
            .held
            .filter(|_| request.ceiling() == Cost::MAX && !self.router.weather.is_volatile())?;
        let cells = sorted([held.from(request.tick()), &[request.from()]].concat());
        if new
            .cells()
            .iter()
            .all(|cell| cells.binary_search(cell).is_ok())
        {
            return None;
        }
        let wait = new.start().saturating_sub(request.tick());
        let later = request.with_ceiling(found.cost()).postponed(wait);
        let kept = self.attempt(later, Scope::Within(&cells)).ok()?;
        Some(Plan::new(kept.into_itinerary(), found.cost()))
    }

    fn attempt(&mut self, request: Request<'_>, scope: Scope<'_>) -> Result<Plan, Error> {
        let Router {
            network,
            weather,
            detours,
            by_demand,
            sipp,
            no_traffic,
            ..
        } = self.router;
        let Query {
            table,
            destination,
            assumption,
            ..
        } = self.query;
        let mut bounds = Bounds {
            closed: Some(destination).filter(|&cell| cell != request.goal()),
            ..Bounds::default()
        };
        let (mut table, mut distances) = (table, &mut *self.distances);
        match scope {
            Scope::Open => {}
            Scope::Within(cells) => bounds.only = Some(cells),
            Scope::Alone(avoided) => {
                (table, bounds.avoided) = (no_traffic, avoided);
                if assumption == Assumption::Forecast && detours.any_barred() {
                    distances = detours;
                }
            }
        }
        let view = WeatherView::new(weather, &request, assumption);
        // A forecast that moves by the tick repays an exact search. One that moves by the hour
        // is faint, and spread over so many ticks that the same care would take minutes.
        let exact = matches!(scope, Scope::Open) && weather.brief_stages() > 2;
        let mut conditions = FlightConditions {
            network,
            sectors: table.sectors(),
            request: &request,
            view,
            to_goal: distances.toward(&request),
            by_demand: by_demand.as_mut().map(|weighted| weighted.toward(&request)),
            bounds,
            inflated: !exact && view.is_volatile() && !weather.is_clear(),
        };
        let outcome = sipp.find(table, &mut conditions, &request);
        self.met_traffic |= outcome.met_traffic();
        outcome.into_plan()
    }
}

/// The cells of a route and their neighbours, sorted.
fn corridor(network: &Network, route: &[CellId]) -> Vec<CellId> {
    let route = sorted(route.to_vec());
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
