//! The rules of the relaxed problem: those that bar a move, and those that have a price.

use std::ops::Range;

use rustc_hash::FxHashMap;
use sectorflow_graph::{CellId, SectorId};
use sectorflow_spacetime::{FOREVER, Itinerary};

use super::prices::{Resource, Use};
use crate::environment::Environment;
use crate::periods::Periods;
use crate::{Flight, RateLimitId, Restriction, RestrictionId};

/// How much of the rules every plan is sure to keep. Each level has those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Strictness {
    /// Nominal capacity and airport limits. The weather is known only up to some tick.
    Nominal,
    /// Restrictions on entries, since it is known who is exempt.
    Entries,
    /// What the weather leaves of each sector, as a limit on all inside and not only on those that
    /// enter. That holds in weather that never changes.
    Weather,
    /// The same for restrictions on capacity. That holds in clear weather, and is what a planner aims for.
    Occupancy,
}

pub(crate) struct Rules<'a> {
    pub(super) environment: &'a Environment,
    periods: &'a Periods,
    strictness: Strictness,
    restrictions: FxHashMap<SectorId, Vec<(RestrictionId, Restriction)>>,
    /// A tick from which no rule changes.
    pub(super) horizon: u32,
}

impl<'a> Rules<'a> {
    pub(crate) fn new(
        environment: &'a Environment,
        periods: &'a Periods,
        strictness: Strictness,
    ) -> Self {
        let (mut restrictions, mut horizon) =
            (FxHashMap::<_, Vec<_>>::default(), periods.horizon());
        for (&id, &restriction) in &environment.restrictions {
            restrictions
                .entry(restriction.sector())
                .or_default()
                .push((id, restriction));
            let Range { start, end } = restriction.period();
            horizon = [start, end]
                .into_iter()
                .filter(|&tick| tick != FOREVER)
                .fold(horizon, u32::max);
        }
        Self {
            environment,
            periods,
            strictness,
            restrictions,
            horizon,
        }
    }

    #[inline]
    fn restrictions(
        &self,
        sector: SectorId,
        tick: u32,
    ) -> impl Iterator<Item = &(RestrictionId, Restriction)> {
        self.restrictions
            .get(&sector)
            .into_iter()
            .flatten()
            .filter(move |(_, restriction)| restriction.period().contains(&tick))
    }

    /// Whether a move into the cell at `tick` is judged to be into a closed one, or a move out of it is exempt.
    #[inline]
    pub(super) fn is_closed(&self, cell: CellId, tick: u32) -> bool {
        self.periods.is_closed(cell, tick.saturating_sub(1))
    }

    /// Whether a flight that is not exempt may enter the sector, with no other traffic.
    #[inline]
    pub(super) fn admits(&self, sector: SectorId, tick: u32) -> bool {
        let shuts = |(_, restriction): &(_, Restriction)| {
            restriction.capacity_limit() == Some(0)
                || restriction
                    .entry_limit()
                    .is_some_and(|limit| limit.flights() == 0)
        };
        self.periods.limit(sector, tick).flights() > 0
            && !self.restrictions(sector, tick).any(shuts)
    }

    /// The cells that admit nobody from `tick` on, which is 0 or the horizon.
    pub(super) fn barred(&self, tick: u32) -> Vec<CellId> {
        let Environment {
            network, sectors, ..
        } = self.environment;
        if tick == 0 && self.horizon > 0 {
            return self.periods.barred().to_vec();
        }
        let is_barred = |&cell: &CellId| {
            self.is_closed(cell, tick + 1)
                || !sectors.stack(cell).any(|sector| self.admits(sector, tick))
        };
        let any = !self.periods.is_clear() || !self.restrictions.is_empty();
        network
            .cells()
            .take_while(|_| any)
            .filter(is_barred)
            .collect()
    }

    /// The slots that an entry holds, unless it is exempt.
    #[inline]
    pub(super) fn entry_slots(&self, sector: SectorId, tick: u32) -> impl Iterator<Item = Use> {
        let counted = self
            .restrictions(sector, tick)
            .filter(|_| self.strictness >= Strictness::Entries);
        counted.filter_map(move |(id, restriction)| {
            let end = (tick + restriction.entry_limit()?.window()).min(restriction.period().end);
            Some((Resource::Entries(*id), tick..end))
        })
    }

    /// The slot that a take-off or landing holds.
    #[inline]
    pub(super) fn airport_slot(&self, limit: Option<RateLimitId>, tick: u32) -> Option<Use> {
        Some((
            Resource::Airport(limit?),
            tick..tick + self.environment.rate_limit(limit?)?.window(),
        ))
    }

    /// All that an itinerary uses from `now` on.
    pub(super) fn uses(&self, flight: &Flight, itinerary: &Itinerary, now: u32) -> Vec<Use> {
        let mut uses = Vec::new();
        for (sector, stay) in itinerary.stays(&self.environment.sectors) {
            if !itinerary
                .before(stay.start)
                .is_some_and(|from| self.is_closed(from, stay.start))
                && stay.start >= now
            {
                uses.extend(self.entry_slots(sector, stay.start));
            }
            uses.push((Resource::Sector(sector), stay.start.max(now)..stay.end));
        }
        uses.extend(
            self.airport_slot(flight.departure_limit, itinerary.start())
                .filter(|_| itinerary.start() >= now),
        );
        uses.extend(self.airport_slot(flight.arrival_limit, itinerary.arrival()));
        uses
    }

    /// How much there is of the resource at `tick`; `None` if there is no limit then.
    pub(super) fn capacity(&self, resource: Resource, tick: u32) -> Option<u32> {
        match resource {
            Resource::Airport(id) => Some(self.environment.rate_limit(id)?.flights()),
            Resource::Entries(id) => {
                let restriction = self
                    .environment
                    .restrictions
                    .get(&id)
                    .filter(|restriction| restriction.period().contains(&tick))?;
                Some(restriction.entry_limit()?.flights())
            }
            Resource::Sector(sector) => {
                let weather = (self.strictness >= Strictness::Weather)
                    .then(|| self.periods.limit(sector, tick).flights());
                let restrictions = self
                    .restrictions(sector, tick)
                    .filter(|_| self.strictness == Strictness::Occupancy);
                let limits =
                    restrictions.filter_map(|(_, restriction)| restriction.capacity_limit());
                limits
                    .chain(weather)
                    .chain([self.environment.sectors.capacity(sector)])
                    .min()
            }
        }
    }
}
