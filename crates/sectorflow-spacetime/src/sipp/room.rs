//! When a sector has room for the flight of a request.

use std::ops::Range;

use rustc_hash::FxHashSet;
use sectorflow_graph::{CellId, Length, Network, SectorId};

use super::Conditions;
use crate::{Cost, FOREVER, LAST_TICK, Meter, Request, ReservationTable};

/// The most legs from the goal at which the edge of its sector is looked for.
const LONGEST_APPROACH: u32 = 8;

/// What a search asks its questions of.
#[derive(Clone, Copy)]
pub(super) struct Room<'a> {
    pub(super) network: &'a Network,
    pub(super) table: &'a ReservationTable,
    pub(super) request: &'a Request<'a>,
}

impl Room<'_> {
    #[inline]
    pub(super) fn sector(&self, cell: CellId) -> SectorId {
        self.request
            .sector(self.network, self.table.sectors(), cell)
    }

    /// The first safe interval from `tick` on, for a flight that comes in from outside.
    #[inline]
    pub(super) fn interval(
        &self,
        conditions: &impl Conditions,
        sector: SectorId,
        tick: u32,
        exempt: bool,
    ) -> Option<Range<u32>> {
        let limit = |tick| {
            if exempt {
                self.table.nominal(sector)
            } else {
                conditions.limit(sector, tick, self.table.limit(sector, tick))
            }
        };
        self.table
            .safe_interval(sector, tick, limit, self.request.yields)
    }

    /// The tick by which a flight in the air must have left the sector that it is in.
    pub(super) fn must_leave(&self, sector: SectorId) -> u32 {
        let Request {
            tick,
            yields,
            overstays,
            ..
        } = *self.request;
        let end = |interval: Option<Range<u32>>| {
            interval
                .filter(|interval| interval.start == tick)
                .map(|interval| interval.end)
        };
        let restricted =
            self.table
                .safe_interval(sector, tick, |tick| self.table.limit(sector, tick), yields);
        end(restricted)
            .filter(|_| !overstays)
            .or_else(|| {
                end(self
                    .table
                    .safe_interval(sector, tick, |_| self.table.nominal(sector), yields)
                    .filter(|_| overstays))
            })
            .unwrap_or(tick)
    }

    /// The first run of ticks from `tick` on at which all of `meters` are open, as far as one pass over them tells.
    #[inline]
    pub(super) fn meters_open(
        &self,
        meters: impl Iterator<Item = Meter>,
        tick: u32,
    ) -> Option<Range<u32>> {
        let mut run = tick..FOREVER;
        for meter in meters {
            let open = self
                .table
                .meter_opens(meter, run.start, self.request.yields)?;
            run = open.start..open.end.min(run.end);
        }
        Some(run)
    }

    /// A tick from `soonest` on before which the flight cannot arrive, and whether traffic is the
    /// cause. Without this bound, a flight that must queue for its goal would search everywhere first.
    pub(super) fn first_arrival(
        &self,
        conditions: &mut impl Conditions,
        soonest: u32,
    ) -> Option<(u32, bool)> {
        let Request {
            from,
            goal,
            meters,
            progress,
            ..
        } = *self.request;
        let sector = self.sector(goal);
        if self.table.rules().parking {
            return Some((self.table.free_from(sector), false))
                .filter(|&(tick, _)| tick != FOREVER);
        }
        let own = progress.map_or_else(|| self.sector(from), |progress| progress.sector);
        let inside = own == sector && progress.is_some();
        let exempt =
            inside || (progress.is_some() && conditions.is_exempt(from, self.request.tick));
        let (mut tick, mut queued, mut approach) = (soonest, false, None);
        while tick <= LAST_TICK {
            if conditions.toll(progress.map(|_| from), goal, tick) == Cost::MAX {
                tick = conditions.stage_end(goal, tick).max(tick).saturating_add(1);
                continue;
            }
            let mut opens = self.interval(conditions, sector, tick, exempt)?.start;
            // A busy sector has many gaps, but few that are long enough to fly in to the goal.
            if !exempt && own != sector && (opens > tick || queued || self.table.has_restrictions())
            {
                let before = *approach.get_or_insert_with(|| self.approach(sector));
                opens = self.first_approach(conditions, sector, opens, before)?;
            }
            opens = self.meters_open(meters.arrival.into_iter(), opens)?.start;
            if opens == tick {
                return Some((tick, queued));
            }
            (tick, queued) = (opens, true);
        }
        None
    }

    /// The first tick from `arrival` on that ends a stay in the sector of `before` ticks more.
    fn first_approach(
        &self,
        conditions: &impl Conditions,
        sector: SectorId,
        arrival: u32,
        before: u32,
    ) -> Option<u32> {
        let mut entry = arrival.saturating_sub(before);
        loop {
            let interval = self.interval(conditions, sector, entry, false)?;
            if interval.end - interval.start > before {
                return Some(interval.start + before);
            }
            entry = interval.end;
        }
    }

    /// The fewest ticks that a flight from outside spends in the goal's sector before it arrives.
    fn approach(&self, sector: SectorId) -> u32 {
        let mut seen = FxHashSet::from_iter([self.request.goal]);
        let (mut ring, mut legs) = (vec![self.request.goal], 0);
        while legs < LONGEST_APPROACH {
            let before = ring
                .iter()
                .flat_map(|&cell| self.network.predecessors(cell));
            ring = before
                .map(|(cell, _)| cell)
                .filter(|&cell| seen.insert(cell))
                .collect();
            if ring.is_empty() || ring.iter().any(|&cell| self.sector(cell) != sector) {
                break;
            }
            legs += 1;
        }
        // Rounding may take a tick off the flying time.
        let flying = self
            .request
            .pace
            .time(Length::ZERO, self.network.shortest_leg() * legs);
        if self.request.pace.is_timed() {
            flying.whole_ticks().saturating_sub(1).max(legs)
        } else {
            legs
        }
    }
}
