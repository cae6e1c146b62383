//! Keeping out of the way of hubs, where that costs nothing.
//!
//! Flights that start or end in a sector cannot avoid it, but through traffic often can,
//! by a route that is just as short. If it does not, a high rank takes room that it has no
//! use for, and the hub's own flights queue for hours.

use sectorflow_graph::{Length, SectorId, Sectors};

use crate::Flight;
use crate::reserve::tuning::HEAVIEST_DEMAND;

/// The weight of a tick in each cell, from the take-offs and landings that its sector must handle.
/// `None` if no sector is in demand.
pub(crate) fn weights<'a>(
    sectors: &Sectors,
    flights: impl Iterator<Item = &'a Flight>,
) -> Option<Vec<Length>> {
    let mut ends = vec![0_u32; sectors.id_bound()];
    for cell in flights.flat_map(|flight| [flight.origin, flight.destination]) {
        ends[sectors.of(cell).index()] += 1;
    }
    let demand = |sector: SectorId| {
        f64::from(ends[sector.index()]) / f64::from(sectors.capacity(sector).max(1))
    };
    let most = sectors.named().map(demand).fold(0.0, f64::max);
    if most <= 1.0 {
        return None;
    }
    let mut weights = vec![Length::ZERO; sectors.cell_count()];
    for sector in sectors.named() {
        let share = demand(sector) / most;
        let weight = Length::saturating_from_f64(HEAVIEST_DEMAND * share);
        sectors
            .cells(sector)
            .for_each(|cell| weights[cell.index()] = weight);
    }
    Some(weights)
}
