//! How many flights were where, worked out from the tracks.

use std::collections::{BTreeMap, HashMap};

use sectorflow_formats::run::{Cell, Run};

/// A named sector by its place in the run, or a cell that is its own sector.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum SectorKey {
    Named(usize),
    Lone(Cell),
}

/// The most flights that a sector held, and the first tick at which it did.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Peak {
    pub(crate) load: u32,
    pub(crate) tick: u32,
}

/// The sectors of a checked run, and the flights in them.
#[derive(Debug)]
pub(crate) struct Traffic<'a> {
    run: &'a Run,
    named: HashMap<Cell, usize>,
}

impl<'a> Traffic<'a> {
    pub(crate) fn new(run: &'a Run) -> Self {
        let members = run.sectors.iter().enumerate();
        let named = members
            .flat_map(|(index, sector)| sector.cells.iter().map(move |&cell| (cell, index)))
            .collect();
        Self { run, named }
    }

    pub(crate) fn sector(&self, cell: Cell) -> SectorKey {
        self.named
            .get(&cell)
            .map_or(SectorKey::Lone(cell), |&index| SectorKey::Named(index))
    }

    pub(crate) fn capacity(&self, sector: SectorKey) -> u32 {
        match sector {
            SectorKey::Named(index) => self.run.sectors[index].capacity,
            SectorKey::Lone(_) => self.run.capacity,
        }
    }

    pub(crate) fn cells(&self, sector: SectorKey) -> Vec<Cell> {
        match sector {
            SectorKey::Named(index) => self.run.sectors[index].cells.clone(),
            SectorKey::Lone(cell) => vec![cell],
        }
    }

    /// The flights in each sector that has any at a tick.
    pub(crate) fn loads(&self, tick: u32) -> BTreeMap<SectorKey, u32> {
        let mut loads = BTreeMap::new();
        for cell in self
            .run
            .flights
            .iter()
            .filter_map(|flight| flight.position(tick))
        {
            *loads.entry(self.sector(cell)).or_default() += 1;
        }
        loads
    }

    /// The peak of each named sector, and of each other one that a flight entered.
    pub(crate) fn peaks(&self) -> BTreeMap<SectorKey, Peak> {
        let mut visits = Vec::new();
        for flight in &self.run.flights {
            let ticks = flight.takeoff.unwrap_or(0)..;
            visits.extend(
                flight
                    .track
                    .iter()
                    .zip(ticks)
                    .map(|(&cell, tick)| (self.sector(cell), tick)),
            );
        }
        visits.sort_unstable();
        let mut peaks: BTreeMap<_, _> = (0..self.run.sectors.len())
            .map(|index| (SectorKey::Named(index), Peak::default()))
            .collect();
        for together in visits.chunk_by(PartialEq::eq) {
            let ((sector, tick), load) = (together[0], together.len() as u32);
            let peak = peaks.entry(sector).or_default();
            if load > peak.load {
                *peak = Peak { load, tick };
            }
        }
        peaks
    }
}

/// The middle one of the ticks at which the most flights of a checked run were in the air.
pub(crate) fn busiest_tick(run: &Run) -> u32 {
    let mut airborne = vec![0_u32; run.weather.len()];
    for flight in &run.flights {
        airborne[flight.takeoff.unwrap_or(0) as usize..][..flight.track.len()]
            .iter_mut()
            .for_each(|count| *count += 1);
    }
    let most = airborne.iter().max();
    let ticks: Vec<u32> = (0..)
        .zip(&airborne)
        .filter(|&(_, count)| Some(count) == most)
        .map(|(tick, _)| tick)
        .collect();
    ticks.get(ticks.len() / 2).copied().unwrap_or(0)
}

/// The place in [`LOADS`](crate::palette::LOADS) of the shade for a sector's load.
///
/// One flight in a sector that holds one gets none: the flight's own mark says as much.
pub(crate) fn load_level(load: u32, capacity: u32) -> Option<u8> {
    if load > capacity {
        Some(3)
    } else if capacity == 1 {
        None
    } else {
        (3 * u64::from(load))
            .checked_div(capacity.into())?
            .checked_sub(1)
            .map(|level| level as u8)
    }
}

/// A step from a cell's centre that is the flight's own, so that flights which share a cell do not hide each other.
pub(crate) fn lane(run: &Run, flight: usize) -> [f64; 2] {
    if run.summary.peak_occupancy <= 1 {
        return [0.0; 2];
    }
    // Multiples of these two fractions fill a square evenly (the R2 sequence).
    [0.754_877_666, 0.569_840_291].map(|step| ((0.5 + step * flight as f64).fract() - 0.5) * 0.55)
}
