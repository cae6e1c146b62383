//! Keeping out of the way of hubs, where that costs nothing.
//!
//! Flights that start or end in a sector cannot avoid it, but through traffic often can,
//! by a route that is just as short. If it does not, a high rank takes room that it has no
//! use for, and the hub's own flights queue for hours.

use sectorflow_graph::{Length, Network, SectorId, Sectors};
use sectorflow_spacetime::Distances;

use crate::Flight;
use crate::reserve::tuning::HEAVIEST_DEMAND;

/// The weight of a tick in each named sector, from the take-offs and landings that it must handle.
/// Empty if no sector is in demand.
pub(super) fn weights<'a>(
    sectors: &Sectors,
    flights: impl Iterator<Item = &'a Flight>,
) -> Vec<Length> {
    let mut ends = vec![0_u32; sectors.id_bound()];
    for cell in flights.flat_map(|flight| [flight.origin, flight.destination]) {
        ends[sectors.of(cell).index()] += 1;
    }
    let demand = |sector: SectorId| {
        f64::from(ends[sector.index()]) / f64::from(sectors.capacity(sector).max(1))
    };
    let most = sectors.named().map(demand).fold(0.0, f64::max);
    let weight = |sector| Length::saturating_from_f64(HEAVIEST_DEMAND * (demand(sector) / most));
    sectors.named().filter(|_| most > 1.0).map(weight).collect()
}

/// Distances that count those weights in; `None` without any.
pub(super) fn distances(
    network: &Network,
    sectors: &Sectors,
    weights: &[Length],
) -> Option<Distances> {
    weights.first()?;
    let mut by_cell = vec![Length::ZERO; sectors.cell_count()];
    for (sector, &weight) in sectors.named().zip(weights) {
        sectors
            .cells(sector)
            .for_each(|cell| by_cell[cell.index()] = weight);
    }
    Some(Distances::weighted(network.clone(), by_cell))
}
