//! What is left to try once a search has outgrown its budget.
//!
//! A flight that must wait an hour could spend it anywhere on the map, and an exact search
//! would try all of that. It seldom gains by it. So a search that outgrows its budget is narrowed
//! in space, to a corridor along the best route, and in time, to that route's first slot.

use sectorflow_graph::{CellId, Network, SectorId};
use sectorflow_spacetime::{Cost, Plan, Request, Slot};

use super::{Scope, Searches, sorted};
use crate::reserve::tuning::{
    BYPASS_FAILURES, BYPASS_WAIT, BYPASSES, CORRIDOR_BUDGETS, DEEP_QUEUE, LEAST_GAIN,
    SWEPT_DEEP_QUEUE,
};

impl Searches<'_> {
    /// The wait beyond which a flight takes its first slot.
    pub(super) fn deep_queue(&self) -> u32 {
        if self.swept {
            SWEPT_DEEP_QUEUE
        } else {
            DEEP_QUEUE
        }
    }

    /// The cheapest plan near the route that is best `alone`, or near one that bypasses its bottleneck.
    pub(super) fn narrowed(&mut self, alone: Plan) -> Option<Plan> {
        let (mut route, mut avoided, mut best) = (alone, Vec::new(), None::<Plan>);
        let mut request = self.query.request;
        loop {
            let slot = self.first_slot(route.itinerary());
            if slot.is_some_and(|slot| slot.delay() == 0) {
                return Some(route);
            }
            self.met_traffic = true;
            // Flights in the air cannot wait for a slot.
            let delay = slot.filter(|_| !request.is_airborne()).map(Slot::delay);
            let slotted = delay
                .and_then(|delay| self.priced(route.itinerary().clone().postponed(delay).ok()?));
            let deep = slotted.is_some() && delay > Some(self.deep_queue());
            self.router.jammed |= deep;
            keep_if_cheaper(&mut best, &mut request, slotted);
            // A sound booking on the ground seldom gains by a corridor what it does not by a slot.
            if !deep
                && (request.is_airborne()
                    || self.query.request.ceiling() == Cost::MAX
                    || self.router.weather.is_clear())
            {
                let cells = corridor(&self.router.network, route.itinerary().cells());
                let bounded = best.is_some() || request.ceiling() != Cost::MAX;
                let budget = if bounded {
                    CORRIDOR_BUDGETS * self.budget()
                } else {
                    usize::MAX
                };
                let retimed = self.attempt(request.with_budget(budget), Scope::Within(&cells));
                keep_if_cheaper(&mut best, &mut request, retimed.ok());
            }
            let sector =
                |cell| Some(request.sector(&self.router.network, self.query.table.sectors(), cell));
            let is_an_end = [request.from(), request.goal()]
                .map(sector)
                .contains(&slot.and_then(Slot::bottleneck));
            let waits = request.ceiling() >= route.cost() + BYPASS_WAIT && avoided.len() < BYPASSES;
            let Some(bottleneck) = slot
                .and_then(Slot::bottleneck)
                .filter(|_| waits && !is_an_end)
            else {
                return best;
            };
            avoided.push(bottleneck);
            match self.bypass(request, &avoided) {
                Some(bypass) => route = bypass,
                None => return best,
            }
        }
    }

    /// The best route that keeps out of the sectors, unless the last of them seems to have no way round.
    fn bypass(&mut self, request: Request<'_>, avoided: &[SectorId]) -> Option<Plan> {
        let bottleneck = *avoided.last()?;
        let failures = self
            .router
            .failed_bypasses
            .get(&bottleneck)
            .copied()
            .unwrap_or(0);
        // Ever fewer flights try, in case the way round is open only to some.
        let tries = failures < BYPASS_FAILURES || failures.is_power_of_two();
        let bypass = tries
            .then(|| {
                self.attempt(request.with_budget(self.budget()), Scope::Alone(avoided))
                    .ok()
            })
            .flatten();
        self.router
            .failed_bypasses
            .insert(bottleneck, if bypass.is_some() { 0 } else { failures + 1 });
        bypass
    }
}

/// Makes `plan` the best if it is within the request's ceiling, which the next must then beat.
fn keep_if_cheaper(best: &mut Option<Plan>, request: &mut Request<'_>, plan: Option<Plan>) {
    if let Some(plan) = plan.filter(|plan| plan.cost() <= request.ceiling()) {
        *request = request.with_ceiling(plan.cost().saturating_sub(LEAST_GAIN));
        *best = Some(plan);
    }
}

/// The cells of a route and their neighbours, sorted.
pub(super) fn corridor(network: &Network, route: &[CellId]) -> Vec<CellId> {
    let route = sorted(route.to_vec());
    let beside = route.iter().flat_map(|&cell| network.successors(cell));
    sorted(
        beside
            .map(|(cell, _)| cell)
            .chain(route.iter().copied())
            .collect(),
    )
}
