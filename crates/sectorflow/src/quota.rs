//! Rate limits on flights whose coordinator is yet to be made.

use sectorflow_coordinator::{Coordinator, Flight, RateLimit};

/// Which end of a flight is counted.
#[derive(Clone, Copy, Debug)]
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
}

/// Declares each limit to the coordinator, and names it in its flights.
pub(crate) fn apply(
    quotas: &[Quota],
    mut flights: Vec<Flight>,
    coordinator: &mut Coordinator,
) -> Vec<Flight> {
    for quota in quotas {
        let limit = coordinator.add_rate_limit(quota.limit);
        for &index in &quota.flights {
            let flight = flights[index].clone();
            flights[index] = match quota.movement {
                Movement::Departure => flight.departure_limit(limit),
                Movement::Arrival => flight.arrival_limit(limit),
            };
        }
    }
    flights
}
