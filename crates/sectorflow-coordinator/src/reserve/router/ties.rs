//! Choosing among itineraries of equal cost.

use sectorflow_graph::CellId;
use sectorflow_spacetime::{Cost, Plan, Time};

use super::{Scope, Searches, sorted};

/// The cheapest itinerary. Of equals, it waits on the ground rather than in the air and keeps the held route.
pub(super) fn cheapest(searches: &mut Searches<'_>) -> Option<Plan> {
    let request = searches.query.request;
    let mut found = searches.find(request)?;
    if !request.is_airborne() && found.itinerary().waits() {
        if searches.corridor.is_some() {
            // The search is no longer exact, so it is not worth more than retiming the route it found.
            searches.corridor = Some(sorted(found.itinerary().cells().to_vec()));
        }
        found = latest_takeoff(searches, found);
    }
    Some(held_route(searches, &found).unwrap_or(found))
}

/// Bisects for the latest take-off that costs no more than `found`.
fn latest_takeoff(searches: &mut Searches<'_>, mut found: Plan) -> Plan {
    let request = searches.query.request;
    let ideal = Time::at_unit_speed(searches.distances.between(request.from(), request.goal()));
    let spare = found.cost().saturating_sub(ideal.into());
    let mut latest = request.tick() + spare.whole_ticks().min(1 << 24);
    // Most often all of the waiting can be done on the ground.
    let mut tried = latest.min(found.itinerary().start() + found.itinerary().wait_count());
    while found.itinerary().start() < latest && found.itinerary().waits() {
        match no_dearer(searches, &found, tried, None) {
            Some(later) => found = later,
            None => latest = tried - 1,
        }
        tried = (found.itinerary().start() + latest).div_ceil(2);
    }
    found
}

/// An itinerary as good as `found` along the cells already held.
fn held_route(searches: &mut Searches<'_>, found: &Plan) -> Option<Plan> {
    let (request, new) = (searches.query.request, found.itinerary());
    let cells = sorted([searches.query.held?.from(request.tick()), &[request.from()]].concat());
    if new
        .cells()
        .iter()
        .all(|cell| cells.binary_search(cell).is_ok())
    {
        return None;
    }
    let kept = no_dearer(searches, found, request.tick(), Some(&cells))?;
    if request.is_airborne() || !kept.itinerary().waits() {
        return Some(kept);
    }
    let start = kept.itinerary().start()
        + kept
            .itinerary()
            .wait_count()
            .saturating_sub(new.wait_count());
    no_dearer(searches, found, start, Some(&cells))
        .filter(|kept| kept.itinerary().wait_count() <= new.wait_count())
}

/// An itinerary that costs no more than `found`, if the first move is put off to `tick`.
fn no_dearer(
    searches: &mut Searches<'_>,
    found: &Plan,
    tick: u32,
    only: Option<&[CellId]>,
) -> Option<Plan> {
    let wait = tick - searches.query.request.tick();
    let request = searches
        .query
        .request
        .with_ceiling(found.cost())
        .postponed(wait);
    let later = match only {
        Some(only) => searches.attempt(request, Scope::Within(only)).ok(),
        None => searches.find(request),
    }?;
    let cost = later.cost() + Cost::from_ticks(wait);
    Some(Plan::new(later.into_itinerary(), cost))
}
