//! Definite weather over time: when each cell is closed, and what each sector can take.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use sectorflow_graph::{CellId, SectorId, Sectors};
use sectorflow_spacetime::{FOREVER, Limit};
use sectorflow_weather::Frame;

use crate::closures::Closures;

/// A value that steps from tick to tick, for the few of many places that have one.
#[derive(Debug, Default)]
struct Steps<T> {
    listed: FixedBitSet,
    steps: FxHashMap<usize, Vec<(u32, T)>>,
}

impl<T: Copy + PartialEq> Steps<T> {
    /// Ticks must rise. Before its first step a place has the value `usual`.
    fn set(&mut self, place: usize, tick: u32, value: T, usual: T) {
        if self.of(place).last().map_or(usual, |&(_, last)| last) != value {
            self.listed.grow_and_insert(place);
            self.steps.entry(place).or_default().push((tick, value));
        }
    }

    #[inline]
    fn of(&self, place: usize) -> &[(u32, T)] {
        if self.listed.contains(place) {
            self.steps.get(&place).map_or(&[], Vec::as_slice)
        } else {
            &[]
        }
    }

    /// The value at `tick`, unless it is the usual one still, and the last tick that has it.
    #[inline]
    fn at(&self, place: usize, tick: u32) -> (Option<T>, u32) {
        let steps = self.of(place);
        let (past, ahead) = steps.split_at(steps.partition_point(|&(from, _)| from <= tick));
        (
            past.last().map(|&(_, value)| value),
            ahead.first().map_or(FOREVER, |&(next, _)| next - 1),
        )
    }

    /// The places that have `value` from tick 0 and for good.
    fn always(&self, value: T) -> impl Iterator<Item = usize> {
        self.listed
            .ones()
            .filter(move |&place| self.of(place) == [(0, value)])
    }
}

/// The first frame counts from tick 0, so that no query needs to know the present.
#[derive(Debug, Default)]
pub(crate) struct Periods {
    closed: Steps<bool>,
    /// By the tick of an entry, which is judged by the frame of the tick before.
    limits: Steps<u32>,
    horizon: u32,
    barred: Vec<CellId>,
}

impl Periods {
    /// `frames` has each frame with its first tick, in order.
    pub(crate) fn new(sectors: &Sectors, frames: impl Iterator<Item = (u32, Frame)>) -> Self {
        let (mut periods, mut closures) = (Self::default(), Closures::new(sectors.clone()));
        let mut reduced = Vec::new();
        for (place, (tick, frame)) in frames.enumerate() {
            let Some(before) = closures.update(&frame) else {
                continue;
            };
            let (tick, entry) = if place == 0 { (0, 0) } else { (tick, tick + 1) };
            for change in frame.changes_since(&before) {
                periods
                    .closed
                    .set(change.cell().index(), tick, change.after() == 0.0, false);
            }
            let changed =
                closures.sectors_of(frame.changes_since(&before).map(|change| change.cell()));
            for &sector in &changed {
                periods.limits.set(
                    sector.index(),
                    entry,
                    closures.limit(sector),
                    sectors.capacity(sector),
                );
            }
            if place == 0 {
                reduced = changed;
            }
            periods.horizon = entry;
        }
        let is_shut = |sector: SectorId| periods.limits.of(sector.index()) == [(0, 0)];
        let shut = reduced
            .into_iter()
            .filter(|&sector| is_shut(sector))
            .flat_map(|sector| sectors.cells(sector));
        let closed = periods
            .closed
            .always(true)
            .map(|index| CellId::new(index as u32));
        periods.barred = shut
            .filter(|&cell| sectors.stack(cell).all(is_shut))
            .chain(closed)
            .collect();
        periods
    }

    pub(crate) fn is_clear(&self) -> bool {
        self.closed.steps.is_empty() && self.limits.steps.is_empty()
    }

    /// A tick from which nothing changes.
    pub(crate) fn horizon(&self) -> u32 {
        self.horizon
    }

    /// The cells that admit no flight, now and for good. Some come twice.
    pub(crate) fn barred(&self) -> &[CellId] {
        &self.barred
    }

    #[inline]
    pub(crate) fn ever_closes(&self, cell: CellId) -> bool {
        self.closed.listed.contains(cell.index())
    }

    #[inline]
    pub(crate) fn is_closed(&self, cell: CellId, tick: u32) -> bool {
        self.closed.at(cell.index(), tick).0 == Some(true)
    }

    /// The last tick at which the cell is as at `tick`, and was as at the tick before.
    pub(crate) fn stage_end(&self, cell: CellId, tick: u32) -> u32 {
        let ends = |tick| self.closed.at(cell.index(), tick).1;
        ends(tick).min(ends(tick.saturating_sub(1)).saturating_add(1))
    }

    #[inline]
    pub(crate) fn limit(&self, sector: SectorId, tick: u32) -> Limit {
        let (flights, last) = self.limits.at(sector.index(), tick);
        Limit::new(flights.unwrap_or(u32::MAX), last)
    }
}
