//! The restrictions in force, and what they leave of each sector.

use sectorflow_graph::SectorId;

use super::ReservationTable;
use crate::rate_limit::MeterId;
use crate::{FOREVER, FlightId, LAST_TICK, Limit, Meter, Restriction, RestrictionId};

impl ReservationTable {
    /// Puts a restriction in force, in place of any with that id. What is booked stays as
    /// it is, and entries count from the tick being decided.
    pub fn restrict(&mut self, id: RestrictionId, restriction: Restriction) {
        self.lift(id);
        let (sector, period) = (restriction.sector(), restriction.period());
        let timeline = self.timeline(sector).into_iter();
        let mut passing: Vec<FlightId> = timeline
            .flat_map(|timeline| timeline.holders_after(self.now.saturating_sub(1)))
            .collect();
        passing.extend(self.holders(sector, self.now));
        let held: Vec<_> = passing
            .into_iter()
            .filter_map(|flight| Some((flight, self.release(flight)?)))
            .collect();
        self.restrictions
            .entry(sector)
            .or_default()
            .push((id, restriction));
        for (flight, itinerary) in held {
            self.book(flight, itinerary);
        }
        let changes = [period.start, period.end]
            .into_iter()
            .filter(|&tick| tick <= LAST_TICK);
        self.horizon = changes.fold(self.horizon, u32::max);
    }

    /// Ends a restriction, if it is in force.
    pub fn lift(&mut self, id: RestrictionId) {
        self.meters.remove(&MeterId::Entries(id));
        self.restrictions.retain(|_, list| {
            list.retain(|&(other, _)| other != id);
            !list.is_empty()
        });
    }

    /// Whether any restriction is in force, now or later.
    #[inline]
    pub fn has_restrictions(&self) -> bool {
        !self.restrictions.is_empty()
    }

    #[inline]
    fn restrictions(&self, sector: SectorId) -> &[(RestrictionId, Restriction)] {
        self.restrictions.get(&sector).map_or(&[], Vec::as_slice)
    }

    /// The sector's capacity, whatever restricts it.
    #[inline]
    pub fn nominal(&self, sector: SectorId) -> Limit {
        Limit::new(self.sectors.capacity(sector), FOREVER)
    }

    /// What the restrictions leave of the sector's capacity at `tick`.
    #[inline]
    pub fn limit(&self, sector: SectorId, tick: u32) -> Limit {
        let limits = self
            .restrictions(sector)
            .iter()
            .filter_map(|(_, restriction)| {
                let (flights, period) = (restriction.capacity_limit()?, restriction.period());
                if tick < period.start {
                    Some(Limit::new(u32::MAX, period.start - 1))
                } else {
                    (tick < period.end).then(|| Limit::new(flights, period.end - 1))
                }
            });
        limits.fold(self.nominal(sector), Limit::and)
    }

    #[inline]
    pub(crate) fn entry_meters(&self, sector: SectorId) -> impl Iterator<Item = Meter> {
        self.restrictions(sector)
            .iter()
            .filter_map(|(id, restriction)| Meter::of_entries(*id, restriction))
    }

    /// Whether the entries into the sector that are booked up to `tick` are more than a restriction allows.
    pub fn is_over_entries(&self, sector: SectorId, tick: u32) -> bool {
        self.entry_meters(sector)
            .filter(|meter| meter.counts(tick))
            .any(|meter| {
                let timeline = self.meters.get(&meter.id);
                timeline.is_some_and(|timeline| {
                    timeline.holders(tick).count() > meter.limit.flights() as usize
                })
            })
    }
}
