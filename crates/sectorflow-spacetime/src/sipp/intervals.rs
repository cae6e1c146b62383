//! The safe intervals that one search has found, since it enters a sector by many cells.

use std::ops::Range;

use sectorflow_graph::SectorId;

use crate::table::LEAST_CUT;

const SLOTS: usize = 128;

/// The first safe interval of a sector from a tick on.
#[derive(Clone, Copy, Debug, Default)]
struct Found {
    sector: u32,
    from: u32,
    start: u32,
    end: u32,
}

/// A direct-mapped cache, by sector and by a coarse tick.
#[derive(Clone, Debug)]
pub(super) struct Intervals([Found; SLOTS]);

impl Default for Intervals {
    fn default() -> Self {
        Self([Found::default(); SLOTS])
    }
}

impl Intervals {
    /// The sector's first safe interval from `tick` on, which `find` is asked for unless it is known.
    #[inline]
    pub(super) fn first(
        &mut self,
        sector: SectorId,
        tick: u32,
        find: impl FnOnce() -> Option<Range<u32>>,
    ) -> Option<Range<u32>> {
        let sector = sector.index() as u32;
        let hash = (sector ^ (tick / 16) << 20).wrapping_mul(0x9E37_79B9);
        let found = &mut self.0[(hash >> (u32::BITS - SLOTS.ilog2())) as usize];
        let is_known = found.sector == sector
            && (found.from..found.end).contains(&tick)
            && (found.end - found.start < LEAST_CUT || found.end - tick >= LEAST_CUT / 2);
        if !is_known {
            let Range { start, end } = find()?;
            *found = Found {
                sector,
                from: tick,
                start,
                end,
            };
        }
        Some(found.start.max(tick)..found.end)
    }
}
