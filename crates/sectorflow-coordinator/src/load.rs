//! How busy each sector was, worked out from the tracks alone.

use sectorflow_graph::SectorId;

use crate::fleet::Fleet;

/// The traffic that one sector has seen.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct SectorLoad {
    sector: SectorId,
    peak: u32,
    peak_tick: u32,
    overloads: u64,
    /// The tick of each entry, in order.
    entries: Vec<u32>,
}

impl SectorLoad {
    /// The sector.
    pub fn sector(&self) -> SectorId {
        self.sector
    }

    /// The most flights it held at one tick.
    pub fn peak(&self) -> u32 {
        self.peak
    }

    /// The first tick at which it held that many.
    pub fn peak_tick(&self) -> u32 {
        self.peak_tick
    }

    /// The sum over ticks of the flights above its nominal capacity.
    pub fn overloads(&self) -> u64 {
        self.overloads
    }

    /// How often a flight took off in it or crossed into it.
    pub fn entries(&self) -> usize {
        self.entries.len()
    }

    /// The most entries in any `window` consecutive ticks, and the first tick of the first such window.
    pub fn peak_entries(&self, window: u32) -> (usize, u32) {
        let windows = self.entries.iter().enumerate().map(|(first, &tick)| {
            (
                self.entries[first..].partition_point(|&later| later - tick < window),
                tick,
            )
        });
        windows
            .rev()
            .max_by_key(|&(count, _)| count)
            .unwrap_or_default()
    }
}

/// A flight entering or leaving a sector, packed so that sorting compares one word.
#[derive(Clone, Copy)]
struct Crossing {
    sector: SectorId,
    /// Twice the tick, and one more for an entry: at one tick, leaving comes first.
    moment: u32,
}

impl Crossing {
    fn new(sector: SectorId, tick: u32, enters: bool) -> Self {
        Self {
            sector,
            moment: 2 * tick + u32::from(enters),
        }
    }

    fn key(self) -> u64 {
        (self.sector.index() as u64) << 32 | u64::from(self.moment)
    }
}

/// The load of each sector that a flight has entered, in the order of their ids, from the tick `since` on.
pub(crate) fn sector_loads(fleet: &Fleet, since: u32) -> Vec<SectorLoad> {
    let mut crossings = Vec::new();
    let (sectors, mut flown) = (&fleet.sectors, Vec::new());
    for flight in fleet.states() {
        let mut tick = flight.record.takeoff.max(since);
        flown.clear();
        flown.extend(
            flight
                .sectors()
                .skip((tick - flight.record.takeoff) as usize),
        );
        for stay in flown.chunk_by(PartialEq::eq) {
            crossings.push(Crossing::new(stay[0], tick, true));
            tick += stay.len() as u32;
            crossings.push(Crossing::new(stay[0], tick, false));
        }
    }
    crossings.sort_unstable_by_key(|crossing| crossing.key());
    let load = |crossings: &[Crossing]| {
        let sector = crossings[0].sector;
        let mut load = SectorLoad {
            sector,
            peak: 0,
            peak_tick: 0,
            overloads: 0,
            entries: Vec::new(),
        };
        let (mut inside, mut since) = (0_u32, 0);
        for crossing in crossings {
            let (tick, enters) = (crossing.moment / 2, crossing.moment % 2 == 1);
            let excess = inside.saturating_sub(sectors.capacity(sector));
            load.overloads += u64::from(excess) * u64::from(tick - since);
            since = tick;
            if enters {
                inside += 1;
                load.entries.push(tick);
            } else {
                inside -= 1;
            }
            if inside > load.peak {
                (load.peak, load.peak_tick) = (inside, tick);
            }
        }
        load
    };
    crossings
        .chunk_by(|a, b| a.sector == b.sector)
        .map(load)
        .collect()
}
