//! Choosing among itineraries of equal cost.

use sectorflow_graph::{CellId, Length};

use super::routing::{Query, Routing, Scope, sorted};
use crate::search::{Found, Request};

impl Routing {
    /// The cheapest itinerary. Of equals, it waits on the ground rather than in the air and keeps the held route.
    pub(super) fn cheapest(&mut self, query: &mut Query<'_>) -> Option<Found> {
        let request = query.request;
        self.met_traffic = false;
        let mut found = self.find(query, request)?;
        if !request.airborne && found.itinerary.waits() {
            if query.corridor.is_some() {
                // The search is no longer exact, so it is not worth more than retiming the route it found.
                query.corridor = Some(sorted(found.itinerary.cells.clone()));
            }
            found = self.latest_takeoff(query, found);
        }
        Some(self.held_route(query, &found).unwrap_or(found))
    }

    /// Bisects for the latest take-off that costs no more than `found`.
    fn latest_takeoff(&mut self, query: &mut Query<'_>, mut found: Found) -> Found {
        let request = query.request;
        let spare = found
            .cost
            .saturating_sub(query.distances.between(request.from, request.goal));
        let mut latest = request.tick + (spare.units() / Length::ONE.units()).min(1 << 24) as u32;
        // Most often all of the waiting can be done on the ground.
        let mut tried = latest.min(found.itinerary.start + found.itinerary.wait_count());
        while found.itinerary.start < latest && found.itinerary.waits() {
            match self.no_dearer(query, &found, tried, None) {
                Some(later) => found = later,
                None => latest = tried - 1,
            }
            tried = (found.itinerary.start + latest).div_ceil(2);
        }
        found
    }

    /// An itinerary as good as `found` along the cells already held.
    fn held_route(&mut self, query: &mut Query<'_>, found: &Found) -> Option<Found> {
        let request = query.request;
        let cells = sorted([query.held?.from(request.tick), &[request.from]].concat());
        if found
            .itinerary
            .cells
            .iter()
            .all(|cell| cells.binary_search(cell).is_ok())
        {
            return None;
        }
        let kept = self.no_dearer(query, found, request.tick, Some(&cells))?;
        if request.airborne || !kept.itinerary.waits() {
            return Some(kept);
        }
        let start = kept.itinerary.start
            + kept
                .itinerary
                .wait_count()
                .saturating_sub(found.itinerary.wait_count());
        self.no_dearer(query, found, start, Some(&cells))
            .filter(|kept| kept.itinerary.wait_count() <= found.itinerary.wait_count())
    }

    /// An itinerary that costs no more than `found`, if the first move is put off to `tick`.
    fn no_dearer(
        &mut self,
        query: &mut Query<'_>,
        found: &Found,
        tick: u32,
        only: Option<&[CellId]>,
    ) -> Option<Found> {
        let wait = tick - query.request.tick;
        let request = Request {
            ceiling: found.cost,
            ..query.request
        }
        .put_off(wait);
        let later = match only {
            Some(only) => self.attempt(query, request, Scope::Within(only)).ok(),
            None => self.find(query, request),
        };
        Some(later?.after(wait))
    }
}
