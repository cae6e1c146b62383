//! The searches that answer one query, from the exact to the narrow.

mod narrowing;
mod shortcuts;

use sectorflow_graph::{CellId, SectorId};
use sectorflow_spacetime::{Cost, Distances, Error, Estimate, Itinerary, Plan, Request, Slot};

use self::narrowing::corridor;
use super::conditions::{Bounds, FlightConditions, fewest_ticks};
use super::{Answer, Effort, Query, Router};
use crate::reserve::tuning::{
    BUDGET, BUDGET_PER_BRIEF_STAGE, LAST_RESORT, OPTIONAL_BUDGET, PRICED_BUDGET,
};
use crate::reserve::weather::{Assumption, WeatherView};

pub(super) struct Searches<'a> {
    router: &'a mut Router,
    /// Distances through the empty airspace.
    distances: &'a mut Distances,
    query: Query<'a>,
    met_traffic: bool,
    spent: bool,
    /// The router's sweep is this query's.
    swept: bool,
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
            spent: false,
            swept: false,
        }
    }

    pub(super) fn answer(mut self) -> Answer {
        let plan = self
            .ideal()
            .or_else(|| self.cheapest())
            .map(|plan| self.along_held_route(&plan).unwrap_or(plan));
        Answer {
            plan,
            met_traffic: self.met_traffic,
            spent: self.spent,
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
        if effort == Effort::IfSooner && !self.has_sooner_slot() {
            self.spent = true;
            return None;
        }
        self.sweep();
        if self.gain_can_wait() {
            return None;
        }
        let optional = matches!(effort, Effort::Optional(_));
        let (budget, on_ground) = (self.budget(), !request.is_airborne());
        // In a long queue the open search is sure to be spent, so its slot is looked at first.
        let mut alone = None;
        if on_ground && self.router.jammed && !optional {
            let route = self.alone()?;
            self.router.jammed = self
                .first_slot(route.itinerary())
                .is_some_and(|slot| slot.delay() > self.deep_queue());
            alone = Some(route);
        }
        if alone.is_none() || !self.router.jammed {
            match self.attempt(request.with_budget(budget), Scope::Open) {
                // With tolls in the heuristic, only traffic makes a search hard, and a sound booking has its place in that.
                Err(Error::BudgetSpent)
                    if !optional && (!self.swept || request.ceiling() == Cost::MAX) => {}
                outcome => return outcome.ok(),
            }
        }
        let alone = alone.or_else(|| self.alone())?;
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
        let stages = if self.swept {
            0
        } else {
            self.router.weather.brief_stages()
        };
        let base = match effort {
            Effort::Optional(budget) => budget,
            _ if self.router.congestion.is_timed() => PRICED_BUDGET,
            _ if self.swept && request.ceiling() != Cost::MAX => OPTIONAL_BUDGET,
            _ => BUDGET,
        };
        base + 2 * legs as usize + BUDGET_PER_BRIEF_STAGE * stages
    }

    /// The itinerary with its cost, if it can be booked as it is.
    pub(super) fn fitting(&mut self, itinerary: Itinerary) -> Option<Plan> {
        let (request, plan) = (self.query.request, self.priced(itinerary)?);
        let fits = request.time_aloft(&self.router.network, plan.itinerary())
            <= request.endurance()
            && self
                .first_slot(plan.itinerary())
                .is_some_and(|slot| slot.delay() == 0);
        fits.then_some(plan)
    }

    /// The itinerary with its cost, unless the weather refuses it.
    fn priced(&mut self, itinerary: Itinerary) -> Option<Plan> {
        let query = Query {
            held: Some(&itinerary),
            ..self.query
        };
        let yields = |other, _| query.request.yields().is_some_and(|yields| yields(other));
        let cost = self.router.price(self.distances, &query, yields)?;
        Some(Plan::new(itinerary, cost))
    }

    /// Works the tolls of the next ticks into the heuristic of the searches to come, where that helps.
    fn sweep(&mut self) {
        let Router {
            network,
            weather,
            sweep,
            ..
        } = self.router;
        let Query {
            request,
            assumption,
            ..
        } = self.query;
        if weather.lanes() > 0 {
            let view = WeatherView::new(weather, &request, assumption);
            let mut to_goal = self.distances.toward(&request);
            self.swept = sweep.run(network, weather, &view, &request, |cell| {
                let to_go = to_goal.from(cell);
                Estimate::new(to_go).with_ticks(fewest_ticks(network, &request, cell, to_go))
            });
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
        let later = request
            .with_ceiling(found.cost())
            .postponed(wait)
            .with_budget(4 * cells.len());
        let kept = self.attempt(later, Scope::Within(&cells)).ok()?;
        Some(Plan::new(kept.into_itinerary(), found.cost()))
    }

    fn attempt(&mut self, request: Request<'_>, scope: Scope<'_>) -> Result<Plan, Error> {
        let Router {
            network,
            weather,
            detours,
            by_demand,
            approaches,
            sipp,
            sweep,
            congestion,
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
                if assumption == Assumption::Forecast && !detours.barred().is_empty() {
                    distances = detours;
                }
            }
        }
        let view = WeatherView::new(weather, &request, assumption);
        // A forecast that moves by the tick repays an exact search. One that moves by the hour
        // is faint, and spread over so many ticks that the same care would take minutes.
        let exact = self.swept || (matches!(scope, Scope::Open) && weather.brief_stages() > 2);
        // Nor are the tolls on queues in the heuristic, and a narrowed search is not exact as it is.
        let queued = congestion.any() && !congestion.is_timed() && !matches!(scope, Scope::Open);
        let tolled = queued || (view.is_volatile() && !weather.is_clear());
        let level = congestion.approach_level(network, table.sectors(), &request);
        let mut conditions = FlightConditions {
            approach: (level > 0)
                .then(|| approaches.toward(network, table.sectors(), &request, level)),
            by_demand: by_demand.as_mut().map(|weighted| weighted.toward(&request)),
            sweep: self.swept.then_some(sweep),
            bounds,
            ties: self.query.ties,
            inflated: !exact && tolled,
            ..FlightConditions::new(
                network,
                table.sectors(),
                &request,
                view,
                congestion,
                distances,
            )
        };
        let outcome = sipp.find(table, &mut conditions, &request);
        self.met_traffic |= outcome.met_traffic();
        let plan = outcome.into_plan();
        self.spent |= plan == Err(Error::BudgetSpent);
        plan
    }
}

fn sorted(mut cells: Vec<CellId>) -> Vec<CellId> {
    cells.sort_unstable();
    cells.dedup();
    cells
}
