//! Rate limits on flights whose coordinator is yet to be made.

use std::collections::BTreeMap;

use sectorflow_coordinator::{Coordinator, Flight, RateLimit, RateLimitId};
use sectorflow_graph::CellId;

/// Which end of a flight is counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Movement {
    Departure,
    Arrival,
}

/// A rate limit, and the flights that it counts, by their place in the list.
#[derive(Clone, Debug)]
pub(crate) struct Quota {
    pub(crate) limit: RateLimit,
    pub(crate) movement: Movement,
    pub(crate) flights: Vec<usize>,
    /// The cell whose diversions it counts too.
    pub(crate) alternate: Option<CellId>,
}

/// Declares each limit to the coordinator, and names it in its flights. Gives the limit of each alternate.
pub(crate) fn apply(
    quotas: &[Quota],
    flights: &mut [Flight],
    coordinator: &mut Coordinator,
) -> BTreeMap<CellId, RateLimitId> {
    let mut alternates = BTreeMap::new();
    for quota in quotas {
        let limit = coordinator.add_rate_limit(quota.limit);
        alternates.extend(quota.alternate.map(|cell| (cell, limit)));
        for &index in &quota.flights {
            let flight = flights[index].clone();
            flights[index] = match quota.movement {
                Movement::Departure => flight.departure_limit(limit),
                Movement::Arrival => flight.arrival_limit(limit),
            };
        }
    }
    alternates
}
