//! What one weather frame leaves open.

use fixedbitset::FixedBitSet;
use sectorflow_graph::{CellId, SectorId, Sectors};
use sectorflow_weather::Frame;

use crate::Hindrance;

/// A frame, indexed for the planner's inner loop.
#[derive(Debug)]
pub(crate) struct Closures {
    sectors: Sectors,
    frame: Frame,
    closed: FixedBitSet,
    /// How much of each sector's capacity the weather takes away.
    lost: Vec<u32>,
}

impl Closures {
    pub(crate) fn new(sectors: Sectors) -> Self {
        Self {
            frame: Frame::clear(),
            closed: FixedBitSet::with_capacity(sectors.cell_count()),
            lost: vec![0; sectors.id_bound()],
            sectors,
        }
    }

    pub(crate) fn frame(&self) -> &Frame {
        &self.frame
    }

    /// Takes in a new frame, and returns the cells that differ.
    pub(crate) fn update(&mut self, frame: &Frame) -> Vec<CellId> {
        let (mut changed, mut groups) = (Vec::new(), Vec::new());
        for change in frame.changes_since(&self.frame) {
            self.closed
                .set(change.cell().index(), change.after() == 0.0);
            changed.push(change.cell());
            let sector = self.sectors.of(change.cell());
            if self.sectors.cells(sector).len() == 1 {
                self.lost[sector.index()] = self.loss(sector, change.after());
            } else {
                groups.push(sector);
            }
        }
        groups.sort_unstable();
        groups.dedup();
        for sector in groups {
            let shares = self
                .sectors
                .cells(sector)
                .map(|cell| frame.capacity(cell))
                .sum();
            self.lost[sector.index()] = self.loss(sector, shares);
        }
        self.frame = frame.clone();
        changed
    }

    /// The capacity lost when the shares of the sector's cells add up to `shares`.
    fn loss(&self, sector: SectorId, shares: f64) -> u32 {
        let capacity = self.sectors.capacity(sector);
        // The 1e-9 keeps 10 × 0.7 at 7 however the sum was rounded.
        let left = f64::from(capacity) * shares / self.sectors.cells(sector).len() as f64 + 1e-9;
        capacity.saturating_sub(left as u32)
    }

    #[inline]
    pub(crate) fn is_closed(&self, cell: CellId) -> bool {
        self.closed.contains(cell.index())
    }

    /// How many flights an entry may take the sector to.
    #[inline]
    pub(crate) fn limit(&self, sector: SectorId) -> u32 {
        self.sectors.capacity(sector) - self.lost[sector.index()]
    }

    pub(crate) fn is_reduced(&self, sector: SectorId) -> bool {
        self.lost[sector.index()] > 0
    }

    /// Whether the weather lets no flight into the cell from outside its sector.
    pub(crate) fn bars(&self, cell: CellId) -> bool {
        let sector = self.sectors.of(cell);
        self.is_closed(cell) || (self.is_reduced(sector) && self.limit(sector) == 0)
    }

    /// Every cell that the weather [`bars`](Self::bars), sorted.
    pub(crate) fn barred(&self) -> Vec<CellId> {
        let mut sectors: Vec<_> = self
            .frame
            .iter()
            .map(|(cell, _)| self.sectors.of(cell))
            .collect();
        sectors.sort_unstable();
        sectors.dedup();
        let cells = sectors
            .into_iter()
            .flat_map(|sector| self.sectors.cells(sector));
        let mut barred: Vec<_> = cells.filter(|&cell| self.bars(cell)).collect();
        barred.sort_unstable();
        barred
    }

    /// The first end of a trip that the weather bars; `origin` is `None` after take-off.
    pub(crate) fn barred_end(
        &self,
        origin: Option<CellId>,
        destination: CellId,
    ) -> Option<Hindrance> {
        if origin.is_some_and(|origin| self.bars(origin)) {
            Some(Hindrance::OriginClosed)
        } else {
            self.bars(destination)
                .then_some(Hindrance::DestinationClosed)
        }
    }
}
