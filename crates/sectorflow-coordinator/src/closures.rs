//! What one weather frame leaves open.

use sectorflow_graph::{CellId, SectorId, Sectors};
use sectorflow_weather::Frame;

use crate::Hindrance;

/// A frame, with what it leaves of each sector.
#[derive(Clone, Debug)]
pub(crate) struct Closures {
    sectors: Sectors,
    frame: Frame,
    /// The limit of each named sector. That of a lone cell is read off the frame.
    named: Vec<u32>,
}

impl Closures {
    pub(crate) fn new(sectors: Sectors) -> Self {
        Self {
            frame: Frame::clear(),
            named: sectors
                .named()
                .map(|sector| sectors.capacity(sector))
                .collect(),
            sectors,
        }
    }

    pub(crate) fn frame(&self) -> &Frame {
        &self.frame
    }

    /// Takes in a new frame, and returns the one before if it differs.
    pub(crate) fn update(&mut self, frame: &Frame) -> Option<Frame> {
        if *frame == self.frame {
            return None;
        }
        let before = std::mem::replace(&mut self.frame, frame.clone());
        if !self.named.is_empty() {
            for sector in self.sectors_of(frame.changes_since(&before).map(|change| change.cell()))
            {
                if let Some(place) = sector.index().checked_sub(self.sectors.cell_count()) {
                    self.named[place] = self.work_out_limit(sector);
                }
            }
        }
        Some(before)
    }

    /// The sectors that hold any of the cells, each once.
    pub(crate) fn sectors_of(&self, cells: impl Iterator<Item = CellId>) -> Vec<SectorId> {
        let mut sectors: Vec<_> = cells.flat_map(|cell| self.sectors.stack(cell)).collect();
        sectors.sort_unstable();
        sectors.dedup();
        sectors
    }

    fn work_out_limit(&self, sector: SectorId) -> u32 {
        let (capacity, cells) = (self.sectors.capacity(sector), self.sectors.cells(sector));
        let count = cells.len() as f64;
        let shares: f64 = cells.map(|cell| self.frame.capacity(cell)).sum();
        // The 1e-9 keeps 10 × 0.7 at 7 however the sum was rounded.
        capacity.min((f64::from(capacity) * shares / count + 1e-9) as u32)
    }

    #[inline]
    pub(crate) fn is_closed(&self, cell: CellId) -> bool {
        self.frame.is_closed(cell)
    }

    /// How many flights an entry may take the sector to.
    #[inline]
    pub(crate) fn limit(&self, sector: SectorId) -> u32 {
        let named = self
            .named
            .get(sector.index().wrapping_sub(self.sectors.cell_count()));
        named
            .copied()
            .unwrap_or_else(|| self.work_out_limit(sector))
    }

    /// Whether the weather takes all of the sector's capacity.
    pub(crate) fn shuts(&self, sector: SectorId) -> bool {
        self.limit(sector) == 0 && self.sectors.capacity(sector) > 0
    }

    /// Whether the weather lets no flight into the cell from outside `sector`.
    pub(crate) fn bars(&self, cell: CellId, sector: SectorId) -> bool {
        self.is_closed(cell) || self.shuts(sector)
    }

    /// The first end of a trip that the weather bars; `origin` is `None` after take-off.
    pub(crate) fn barred_end(
        &self,
        origin: Option<(CellId, SectorId)>,
        destination: (CellId, SectorId),
    ) -> Option<Hindrance> {
        if origin.is_some_and(|(cell, sector)| self.bars(cell, sector)) {
            Some(Hindrance::OriginClosed)
        } else {
            self.bars(destination.0, destination.1)
                .then_some(Hindrance::DestinationClosed)
        }
    }
}
