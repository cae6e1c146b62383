//! Finding where a booking breaks capacity, a rate limit or the ban on swaps.

use std::ops::Range;

use sectorflow_graph::SectorId;

use super::ReservationTable;
use crate::rate_limit::MeterId;
use crate::{FlightId, Limit, Meter};

/// Flights that cannot all keep their booking at one tick.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict {
    pub(crate) tick: u32,
    pub(crate) holders: Vec<FlightId>,
    /// The holders for whom waiting at `tick` would ease it too.
    pub(crate) entrants: Vec<FlightId>,
}

impl Conflict {
    /// The tick at which it arises.
    pub fn tick(&self) -> u32 {
        self.tick
    }

    /// Every flight whose release would ease it.
    pub fn holders(&self) -> &[FlightId] {
        &self.holders
    }
}

impl ReservationTable {
    /// A conflict over nominal capacity, an airport limit or a swap that the flight's booking
    /// is part of, now or later.
    pub fn conflict(&self, flight: FlightId) -> Option<Conflict> {
        let mut conflicts =
            self.conflicts_by(flight, |sector, _| self.nominal(sector), |_| true, false);
        conflicts.next()
    }

    /// Whether the flight's move at the tick being decided is into such a conflict.
    pub fn moves_into_conflict(&self, flight: FlightId) -> bool {
        let mut conflicts =
            self.conflicts_by(flight, |sector, _| self.nominal(sector), |_| true, false);
        conflicts.any(|conflict| conflict.tick == self.now && conflict.entrants.contains(&flight))
    }

    /// The conflicts at each tick that has one, with `limit` for capacity, and restrictions on entries too.
    /// Only the flights that it `counts` fill a sector.
    pub fn conflicts(
        &self,
        flight: FlightId,
        limit: impl Fn(SectorId, u32) -> Limit + Copy,
        counts: impl Fn(FlightId) -> bool + Copy,
    ) -> impl Iterator<Item = Conflict> {
        self.conflicts_by(flight, limit, counts, true)
    }

    fn conflicts_by(
        &self,
        flight: FlightId,
        limit: impl Fn(SectorId, u32) -> Limit + Copy,
        counts: impl Fn(FlightId) -> bool + Copy,
        entries: bool,
    ) -> impl Iterator<Item = Conflict> {
        self.itinerary(flight)
            .into_iter()
            .flat_map(move |itinerary| {
                let stays = itinerary.stays(&self.sectors);
                let passages = self.passages(itinerary).into_iter();
                let passages = passages
                    .filter(move |(meter, _)| entries || matches!(meter.id, MeterId::Airport(_)));
                let swaps = itinerary
                    .steps(self.now)
                    .take_while(|_| !self.rules.swaps)
                    .filter_map(move |(tick, ..)| {
                        let pair = vec![self.swapping_with(itinerary, tick).next()?, flight];
                        Some(Conflict {
                            tick,
                            holders: pair.clone(),
                            entrants: pair,
                        })
                    });
                stays
                    .flat_map(move |(sector, stay)| {
                        self.overloads(sector, stay, move |tick| limit(sector, tick), counts)
                    })
                    .chain(passages.flat_map(|(meter, tick)| self.excess_slots(meter, tick)))
                    .chain(swaps)
            })
    }

    fn overloads(
        &self,
        sector: SectorId,
        stay: Range<u32>,
        limit: impl Fn(u32) -> Limit,
        counts: impl Fn(FlightId) -> bool,
    ) -> impl Iterator<Item = Conflict> {
        let mut from = stay.start.max(self.now);
        std::iter::from_fn(move || {
            while from < stay.end {
                let Limit { flights, last } = limit(from);
                let end = last.saturating_add(1).clamp(from + 1, stay.end);
                let above = self.timeline(sector)?.first_above(flights, from..end);
                from = above.map_or(end, |tick| tick + 1);
                if let Some(tick) = above {
                    let holders: Vec<_> = self
                        .holders(sector, tick)
                        .filter(|&holder| counts(holder))
                        .collect();
                    if holders.len() <= flights as usize {
                        continue;
                    }
                    let enters = |&holder: &FlightId| {
                        let before = self.itinerary(holder).zip(tick.checked_sub(1));
                        before.and_then(|(other, tick)| other.sector_at(&self.sectors, tick))
                            != Some(sector)
                    };
                    let entrants = holders.iter().copied().filter(enters).collect();
                    return Some(Conflict {
                        tick,
                        entrants,
                        holders,
                    });
                }
            }
            None
        })
    }

    fn excess_slots(&self, meter: Meter, passes: u32) -> impl Iterator<Item = Conflict> {
        let mut ticks = meter.slot(passes);
        std::iter::from_fn(move || {
            let timeline = self.meters.get(&meter.id).filter(|_| !ticks.is_empty())?;
            let tick = timeline.first_above(meter.limit.flights(), ticks.clone())?;
            ticks.start = tick + 1;
            let holders: Vec<_> = timeline
                .holders(tick)
                .filter(|&holder| self.passes(holder, meter).is_some())
                .collect();
            let entrants = holders
                .iter()
                .copied()
                .filter(|&holder| self.passes(holder, meter) == Some(tick))
                .collect();
            Some(Conflict {
                tick,
                holders,
                entrants,
            })
        })
    }
}
