//! What an itinerary that is already booked costs now.

use sectorflow_graph::SectorId;

use super::{Conditions, Sipp};
use crate::{Cost, FlightId, Itinerary, Limit, Request, ReservationTable};

impl Sipp {
    /// What a search would count for `itinerary`; `None` if a toll bars it, or a limit below
    /// nominal capacity leaves it no room. Its endurance is not checked.
    ///
    /// `yields` says which flights would give way in a sector. If the itinerary is booked, its
    /// own flight must be among them.
    pub fn price(
        &self,
        table: &ReservationTable,
        conditions: &mut impl Conditions,
        request: &Request<'_>,
        itinerary: &Itinerary,
        yields: impl Fn(FlightId, SectorId) -> bool,
    ) -> Option<Cost> {
        let mut cost = Cost::from_ticks(itinerary.start().saturating_sub(request.tick));
        for (tick, from, to) in itinerary.steps(request.tick) {
            cost =
                Some(cost + conditions.toll(from, to, tick)).filter(|&cost| cost != Cost::MAX)?;
        }
        for (sector, stay) in itinerary.stays(table.sectors()) {
            let (start, enters) = (stay.start.max(request.tick), stay.start >= request.tick);
            let exempt = enters
                && itinerary
                    .before(start)
                    .is_some_and(|from| conditions.is_exempt(from, start));
            if start >= stay.end || exempt || (!enters && request.overstays) {
                continue;
            }
            // Weather limits only those that enter, and a restriction all that can leave in time.
            let limit = |tick| {
                let restricted = table.limit(sector, tick);
                if enters {
                    conditions.limit(sector, tick, restricted)
                } else {
                    restricted
                }
            };
            let yields = |other| yields(other, sector);
            let Limit { flights, last } = limit(start);
            if flights < table.nominal(sector).flights || last < stay.end {
                table
                    .safe_interval(sector, start, limit, Some(&yields))
                    .filter(|room| room.start == start && room.end >= stay.end)?;
            }
            for meter in table.entry_meters(sector).filter(|_| enters) {
                table
                    .meter_opens(meter, start, Some(&yields))
                    .filter(|open| open.start == start)?;
            }
        }
        Some(cost + request.air_cost(request.time_aloft(&self.network, itinerary)))
    }
}
