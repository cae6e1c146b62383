//! The slots of airport limits and of restrictions on entries.

use std::ops::Range;

use smallvec::SmallVec;

use super::timeline::Timeline;
use super::{ReservationTable, Yields};
use crate::{FOREVER, FlightId, Itinerary, LAST_TICK, Meter};

impl ReservationTable {
    /// The meters that the itinerary has yet to pass, each with the tick at which it does.
    pub(super) fn passages(&self, itinerary: &Itinerary) -> SmallVec<[(Meter, u32); 2]> {
        let mut passages: SmallVec<_> = itinerary.meters_ahead(self.now).collect();
        if self.has_restrictions() {
            for (sector, stay) in itinerary
                .stays(&self.sectors)
                .filter(|(_, stay)| stay.start >= self.now)
            {
                let meters = self
                    .entry_meters(sector)
                    .filter(|meter| meter.counts(stay.start));
                passages.extend(meters.map(|meter| (meter, stay.start)));
            }
        }
        passages
    }

    pub(super) fn take_slots(&mut self, flight: FlightId, itinerary: &Itinerary) {
        for (meter, tick) in self.passages(itinerary) {
            let timeline = self
                .meters
                .entry(meter.id)
                .or_insert_with(|| Timeline::new(meter.limit.flights()));
            timeline.add(flight, meter.slot(tick));
            timeline.forget_before(self.now);
            self.horizon = self.horizon.max(meter.slot(tick).end);
        }
    }

    pub(super) fn return_slots(&mut self, flight: FlightId, itinerary: &Itinerary) {
        for (meter, tick) in self.passages(itinerary) {
            if let Some(timeline) = self.meters.get_mut(&meter.id) {
                timeline.remove(flight, meter.slot(tick));
            }
        }
    }

    /// The tick at which the flight is booked to pass the meter, unless it already has.
    pub(super) fn passes(&self, flight: FlightId, meter: Meter) -> Option<u32> {
        let passages = self.passages(self.itinerary(flight)?);
        passages
            .into_iter()
            .find(|&(ahead, _)| ahead == meter)
            .map(|(_, tick)| tick)
    }

    /// The first run of ticks, from `from` on, at which one more flight may pass the meter.
    pub(crate) fn meter_opens(
        &self,
        meter: Meter,
        from: u32,
        yields: Yields<'_>,
    ) -> Option<Range<u32>> {
        self.meter_has_room(meter, 1, from, yields)
    }

    /// The same for `flights` more. A run may come in several parts.
    pub(crate) fn meter_has_room(
        &self,
        meter: Meter,
        flights: u32,
        mut from: u32,
        yields: Yields<'_>,
    ) -> Option<Range<u32>> {
        if from < meter.from {
            return Some(from..meter.from);
        }
        let over = Some(meter.until.max(from))
            .filter(|&tick| tick <= LAST_TICK)
            .map(|tick| tick..FOREVER);
        let limit = meter.limit.flights().saturating_sub(flights - 1);
        if limit == 0 || from >= meter.until.min(LAST_TICK) {
            return over;
        }
        let Some(timeline) = self.meters.get(&meter.id) else {
            return Some(from..FOREVER);
        };
        // A slot that has been used cannot be given up.
        let can_yield = |holder| {
            yields.is_some_and(|yields| yields(holder)) && self.passes(holder, meter).is_some()
        };
        loop {
            let gap = timeline.gap(from, limit, yields.and(Some(&can_yield)))?;
            if gap.end == FOREVER {
                return Some(gap);
            } else if meter.slot(gap.start).end <= gap.end {
                return Some(gap.start..gap.end + 1 - meter.limit.window());
            }
            from = gap.end;
        }
    }
}
