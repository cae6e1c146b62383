//! Which flights were where, worked out from the tracks.
//!
//! The coordinator counts loads too, but a saved run is drawn with no planner at hand.

mod airports;
mod heights;
mod timeline;
mod visits;

use std::collections::{BTreeMap, HashMap};

use sectorflow_formats::run::{Cell, Flight, Restriction, Run};

pub(crate) use self::airports::{Airport, Airports};
pub(crate) use self::heights::{Band, Heights, z};
pub(crate) use self::timeline::{Timeline, diversion, waiting};
use self::visits::Tracer;
pub(crate) use self::visits::Visit;
use crate::Error;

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

/// The sectors of a run, and the flights in them.
#[derive(Debug)]
pub(crate) struct Traffic<'a> {
    pub(crate) run: &'a Run,
    /// What heights mean in this run, if it has any.
    pub(crate) heights: Option<Heights>,
    visits: Vec<Vec<Visit>>,
    by_name: HashMap<&'a str, usize>,
}

impl<'a> Traffic<'a> {
    /// Checks the run, and follows each flight through it.
    pub(crate) fn new(run: &'a Run) -> Result<Self, Error> {
        run.check()?;
        let mut tracer = Tracer::new(run);
        let visits = run.flights.iter().map(|flight| tracer.visits(flight));
        let names = run.sectors.iter().map(|sector| sector.name.as_str());
        Ok(Self {
            run,
            heights: Heights::of(run),
            visits: visits.collect::<Result<_, _>>()?,
            by_name: names.zip(0..).collect(),
        })
    }

    /// Each flight, with its visits in order.
    pub(crate) fn flights(&self) -> impl Iterator<Item = (&'a Flight, &[Visit])> {
        let visits = self.visits.iter().map(Vec::as_slice);
        self.run.flights.iter().zip(visits)
    }

    pub(crate) fn capacity(&self, sector: SectorKey) -> u32 {
        match sector {
            SectorKey::Named(index) => self.run.sectors[index].capacity,
            SectorKey::Lone(_) => self.run.capacity,
        }
    }

    /// The cells where a sector reaches into a band of heights.
    pub(crate) fn cells(&self, sector: SectorKey, band: Band) -> Vec<Cell> {
        let mut cells = match sector {
            SectorKey::Lone(cell) => vec![cell],
            SectorKey::Named(index) if self.levels(sector).is_none() => {
                self.run.sectors[index].cells.clone()
            }
            SectorKey::Named(index) => {
                let volumes = self.run.sectors[index].volumes.iter();
                let within = volumes.filter(|volume| band.overlaps(Band::of(volume)));
                within.flat_map(|volume| &volume.cells).copied().collect()
            }
        };
        cells.retain(|&cell| self.shows(cell, band));
        cells.sort_unstable();
        cells.dedup();
        cells
    }

    /// Whether a cell reaches into a band. Only a node with a `z` can fail to.
    pub(crate) fn shows(&self, cell: Cell, band: Band) -> bool {
        self.heights != Some(Heights::Z) || band.holds(z(&self.run.airspace, cell))
    }

    /// From the lowest floor of a sector to its highest ceiling, if it has volumes.
    pub(crate) fn levels(&self, sector: SectorKey) -> Option<Band> {
        let SectorKey::Named(index) = sector else {
            return None;
        };
        let volumes = self.run.sectors[index].volumes.iter();
        volumes.map(Band::of).reduce(|all, one| Band {
            floor: all.floor.min(one.floor),
            ceiling: all.ceiling.max(one.ceiling),
        })
    }

    /// The sectors that a restriction applies to.
    pub(crate) fn restricted(&self, restriction: &Restriction) -> Vec<SectorKey> {
        let named = restriction.sectors.iter();
        let named = named.map(|name| SectorKey::Named(self.by_name[name.as_str()]));
        let lone = restriction.cells.iter().copied().map(SectorKey::Lone);
        named.chain(lone).collect()
    }

    /// The flights in each sector that has any at a tick. A cell that is its own sector has no
    /// floor or ceiling to go by, so it is listed only if one of its flights is within the band.
    pub(crate) fn loads(&self, tick: u32, band: Band) -> BTreeMap<SectorKey, u32> {
        let mut loads = BTreeMap::<_, (u32, bool)>::new();
        for visits in &self.visits {
            if let Some(index) = Visit::at(visits, tick) {
                let Visit { sector, height, .. } = visits[index];
                let (load, is_listed) = loads.entry(sector).or_default();
                *load += 1;
                *is_listed |= band.holds(height) || matches!(sector, SectorKey::Named(_));
            }
        }
        let listed = loads.into_iter().filter(|(_, (_, is_listed))| *is_listed);
        listed.map(|(sector, (load, _))| (sector, load)).collect()
    }

    /// The peak of each named sector, and of each other one that a flight entered.
    pub(crate) fn peaks(&self) -> BTreeMap<SectorKey, Peak> {
        // A sweep over entries and exits. Exits sort first, since they free room at the same tick.
        let mut changes: Vec<_> = (self.visits.iter().flatten())
            .flat_map(|visit| {
                [(visit.entered, 1), (visit.left, -1)].map(|change| (visit.sector, change))
            })
            .collect();
        changes.sort_unstable();
        let mut peaks: BTreeMap<_, _> = (0..self.run.sectors.len())
            .map(|index| (SectorKey::Named(index), Peak::default()))
            .collect();
        let mut load = 0_u32;
        for (sector, (tick, change)) in changes {
            load = load.saturating_add_signed(change);
            let peak = peaks.entry(sector).or_default();
            if load > peak.load {
                *peak = Peak { load, tick };
            }
        }
        peaks
    }
}

/// The place in [`LOADS`](crate::palette::LOADS) of the shade for a sector's load.
///
/// One flight in a sector that holds one gets none, since the flight's own mark says as much.
pub(crate) fn load_shade(load: u32, capacity: u32) -> Option<u8> {
    let [load, capacity] = [load, capacity].map(u64::from);
    match load {
        _ if load > capacity => Some(3),
        0 | 1 => None,
        _ if load == capacity => Some(2),
        _ if 5 * load > 4 * capacity => Some(1),
        _ => (2 * load > capacity).then_some(0),
    }
}
