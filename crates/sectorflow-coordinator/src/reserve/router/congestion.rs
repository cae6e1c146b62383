//! Congestion pricing: tolls on the sectors whose room others need more.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use sectorflow_graph::{CellId, Length, Network, SectorId, Sectors};
use sectorflow_spacetime::{Cost, Distances, FOREVER, Limit, Request, ToGoal};

use crate::Situation;
use crate::environment::Environment;
use crate::periods::Periods;
use crate::reserve::tuning::{
    APPROACH_TOLL, CONGESTION_TOLL, LONG_QUEUE, TICKS_HEEDED, USABLE_SHARE,
};

#[derive(Debug, Default)]
pub(crate) struct Congestion {
    /// The toll of each sector at each tick from `first` on; nothing after.
    pub(super) tolls: FxHashMap<SectorId, Vec<Cost>>,
    pub(super) first: u32,
    /// The tick from which nothing is tolled.
    end: u32,
    cells: FixedBitSet,
    /// The tolls are exact enough to bear on when a flight leaves, and not only on its route.
    timed: bool,
}

impl Congestion {
    pub(crate) fn new(
        sectors: &Sectors,
        first: u32,
        tolls: FxHashMap<SectorId, Vec<Cost>>,
        timed: bool,
    ) -> Self {
        let cells = tolls
            .keys()
            .flat_map(|&sector| sectors.cells(sector))
            .map(CellId::index)
            .collect();
        let end = first + tolls.values().map(Vec::len).max().unwrap_or(0) as u32;
        Self {
            tolls,
            first,
            end,
            cells,
            timed,
        }
    }

    /// A toll on each named sector for as long as the weather is expected to leave it a queue.
    ///
    /// Flights that start or end there cannot avoid it. A flight that only passes through delays
    /// all of those, and can mostly go round for a tick or two. The queue is that of a fluid model:
    /// the ticks that take-offs and landings need of the sector, less those that it has.
    pub(super) fn of_queues(now: &Situation<'_>, periods: &Periods) -> Self {
        let (
            Environment {
                network, sectors, ..
            },
            first,
        ) = (now.environment, now.tick());
        let is_cut = |sector: SectorId| {
            sector.index() >= sectors.cell_count()
                && periods.limit(sector, 0) != Limit::new(u32::MAX, FOREVER)
        };
        let mut needs = FxHashMap::<SectorId, Vec<f64>>::default();
        let any = !periods.is_clear() && sectors.named().any(is_cut);
        for record in now
            .fleet
            .records
            .iter()
            .take_while(|_| any)
            .filter(|record| record.is_unfinished())
        {
            let leaves = record
                .position
                .map_or(record.flight.departure.max(first), |_| record.takeoff);
            let lands = leaves + record.timing.least.unwrap_or_default().whole_ticks();
            let origin = record
                .position
                .is_none()
                .then_some((record.flight.origin, leaves));
            for (cell, tick) in origin
                .into_iter()
                .chain([(record.flight.destination, lands)])
            {
                let (sector, place) = (sectors.of(cell), tick.saturating_sub(first));
                if is_cut(sector) && place < TICKS_HEEDED {
                    // From its middle to its edge.
                    let legs = 1.0 + (sectors.cells(sector).len() as f64).sqrt() / 2.0;
                    let need = needs
                        .entry(sector)
                        .or_insert_with(|| vec![0.0; TICKS_HEEDED as usize]);
                    need[place as usize] += legs
                        * f64::from(
                            record
                                .timing
                                .pace
                                .leg_ticks(Length::ZERO, network.longest_leg()),
                        );
                }
            }
        }
        let tolls = needs.into_iter().filter_map(|(sector, needs)| {
            let (capacity, mut queue) = (sectors.capacity(sector), 0.0);
            let toll = |(tick, need): (u32, f64)| {
                let limit = periods.limit(sector, tick).flights().min(capacity);
                if limit < capacity || queue > 0.0 {
                    queue = f64::max(queue + need - USABLE_SHARE * f64::from(limit), 0.0);
                }
                let wait = queue / f64::from(limit.max(1));
                let share = if wait < 1.0 {
                    0.0
                } else {
                    (wait / f64::from(LONG_QUEUE)).min(1.0)
                };
                Cost::from_f64(CONGESTION_TOLL.to_f64() * share)
            };
            let mut tolls: Vec<_> = (first..).zip(needs).map(toll).collect();
            tolls.truncate(1 + tolls.iter().rposition(|&toll| toll > Cost::ZERO)?);
            Some((sector, tolls))
        });
        Self::new(sectors, first, tolls.collect(), false)
    }

    /// How many halves of the full toll a flight is charged in its goal's sector, whenever it gets there.
    ///
    /// It cannot avoid that sector, but may go round to its nearest edge. A toll that is the same
    /// at all ticks has exact distances, without which every search for a hub would be long.
    pub(super) fn approach_level(
        &self,
        network: &Network,
        sectors: &Sectors,
        request: &Request<'_>,
    ) -> u32 {
        let (from, goal) = (request.from(), request.goal());
        if self.timed
            || request.pace().is_timed()
            || sectors.has_volumes()
            || !self.may_toll(goal, request.tick())
        {
            return 0;
        }
        let toll = self.toll(
            sectors.of(goal),
            request.tick() + network.fewest_legs(network.lower_bound(from, goal)),
        );
        (2.0 * toll.to_f64() / CONGESTION_TOLL.to_f64()).round() as u32
    }

    /// Whether any sector is tolled.
    pub(super) fn any(&self) -> bool {
        !self.tolls.is_empty()
    }

    pub(super) fn is_timed(&self) -> bool {
        self.timed
    }

    pub(super) fn end(&self) -> u32 {
        self.end
    }

    /// Whether any sector over the cell may be tolled at `tick`.
    #[inline]
    pub(super) fn may_toll(&self, cell: CellId, tick: u32) -> bool {
        tick < self.end && self.cells.contains(cell.index())
    }

    #[inline]
    pub(super) fn toll(&self, sector: SectorId, tick: u32) -> Cost {
        let tolls = self.tolls.get(&sector).zip(tick.checked_sub(self.first));
        tolls
            .and_then(|(tolls, place)| tolls.get(place as usize).copied())
            .unwrap_or_default()
    }
}

/// Distances in which each tick in the goal's sector counts for its toll more.
#[derive(Debug, Default)]
pub(super) struct Approaches(FxHashMap<(SectorId, u32), Distances>);

/// What a tick in the goal's sector is charged, as a length flown.
pub(super) fn approach_toll(level: u32) -> Length {
    Length::saturating_from_f64(APPROACH_TOLL * f64::from(level) / 2.0)
}

impl Approaches {
    pub(super) fn toward(
        &mut self,
        network: &Network,
        sectors: &Sectors,
        request: &Request<'_>,
        level: u32,
    ) -> ToGoal<'_> {
        let sector = sectors.of(request.goal());
        let distances = self.0.entry((sector, level)).or_insert_with(|| {
            let mut weights = vec![Length::ZERO; network.cell_count()];
            sectors
                .cells(sector)
                .for_each(|cell| weights[cell.index()] = approach_toll(level));
            Distances::weighted(network.clone(), weights)
        });
        distances.toward(request)
    }
}
