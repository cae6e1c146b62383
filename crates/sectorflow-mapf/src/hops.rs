//! Hops to each agent's goal, worked out only as far as they are asked for.
//!
//! A full table for each of thousands of agents on a million cells would take gigabytes and
//! the whole time limit. So each table is an A* search from the goal toward the start, resumed
//! when a cell beyond it is asked for (Silver, 2005), and it keeps one byte for a cell.

use sectorflow_graph::{CellId, Length, Network};

use super::budget::Usage;
use super::{Agent, Error};

/// The most cells in a patch: one byte numbers them.
const PATCH_CELLS: usize = 256;
/// No two cells of a patch are more than twice this apart, so a byte holds their difference.
const PATCH_RADIUS: u8 = 63;
/// The byte of the first cell of a patch to be settled. A byte of 0 is an unsettled cell.
const MIDDLE: u32 = 128;
const NOWHERE: u32 = u32::MAX;

/// The network cut into small connected patches.
#[derive(Debug)]
struct Patches {
    /// For each cell, its patch times [`PATCH_CELLS`] plus its number within it.
    places: Vec<u32>,
    sizes: Vec<u16>,
}

impl Patches {
    fn new(network: &Network, usage: &Usage) -> Result<Self, Error> {
        let mut places = vec![NOWHERE; network.cell_count()];
        let mut sizes = Vec::new();
        let mut patch = Vec::new();
        for centre in network.cells() {
            if places[centre.index()] != NOWHERE {
                continue;
            }
            usage.check_time()?;
            let first = (sizes.len() * PATCH_CELLS) as u32;
            places[centre.index()] = first;
            patch.clear();
            patch.push((centre, 0));
            let mut done = 0;
            while let Some(&(cell, radius)) = patch.get(done).filter(|cell| cell.1 < PATCH_RADIUS) {
                for (next, _) in network.successors(cell) {
                    if places[next.index()] == NOWHERE && patch.len() < PATCH_CELLS {
                        places[next.index()] = first + patch.len() as u32;
                        patch.push((next, radius + 1));
                    }
                }
                done += 1;
            }
            sizes.push(patch.len() as u16);
        }
        Ok(Self { places, sizes })
    }

    #[inline]
    fn place(&self, cell: CellId) -> (usize, usize) {
        let place = self.places[cell.index()] as usize;
        (place / PATCH_CELLS, place % PATCH_CELLS)
    }
}

/// Where a patch's bytes are in a table, and what they count from. Zeros if it has none.
type Page = [u32; 2];

#[derive(Clone, Debug)]
struct Table {
    start: CellId,
    pages: Vec<Page>,
    /// Starts with a page of zeros, which every untouched patch shares.
    bytes: Vec<u8>,
    /// Cells and their hops, by hops plus the bound to the start, from `level` up. A hop adds
    /// at most 2 to that sum, so three buckets are the whole queue.
    open: [Vec<(CellId, u32)>; 3],
    level: u32,
}

impl Table {
    #[inline]
    fn settled(&self, (patch, slot): (usize, usize)) -> Option<u32> {
        let [offset, base] = self.pages[patch];
        let byte = self.bytes[offset as usize + slot];
        (byte != 0).then(|| base.wrapping_add(byte.into()))
    }

    fn settle(&mut self, patches: &Patches, (patch, slot): (usize, usize), hops: u32) {
        if self.pages[patch][0] == 0 {
            self.pages[patch] = [self.bytes.len() as u32, hops.wrapping_sub(MIDDLE)];
            let size = usize::from(patches.sizes[patch]);
            if self.bytes.capacity() < self.bytes.len() + size {
                // Doubling would leave a third of all this memory unused.
                self.bytes.reserve_exact(size + self.bytes.len() / 8);
            }
            self.bytes.resize(self.bytes.len() + size, 0);
        }
        let [offset, base] = self.pages[patch];
        self.bytes[offset as usize + slot] = hops.wrapping_sub(base) as u8;
    }

    /// Goes on with the search until `target` is settled.
    #[cold]
    fn resume(&mut self, network: &Network, patches: &Patches, target: CellId) -> u32 {
        loop {
            let Some((cell, hops)) = self.open[0].pop() else {
                if self.open.iter().all(Vec::is_empty) {
                    return NOWHERE;
                }
                self.open.rotate_left(1);
                self.level += 1;
                continue;
            };
            let place = patches.place(cell);
            if self.settled(place).is_some() {
                continue;
            }
            self.settle(patches, place, hops);
            for (next, _) in network.successors(cell) {
                if self.settled(patches.place(next)).is_none() {
                    let level = (hops + 1).saturating_add(bound(network, next, self.start));
                    self.open[level.saturating_sub(self.level).min(2) as usize]
                        .push((next, hops + 1));
                }
            }
            if cell == target {
                return hops;
            }
        }
    }
}

#[inline]
fn bound(network: &Network, from: CellId, to: CellId) -> u32 {
    (network.lower_bound(from, to).units() / Length::ONE.units()) as u32
}

/// The tables of all agents.
#[derive(Debug)]
pub(super) struct Hops {
    network: Network,
    patches: Patches,
    tables: Vec<Table>,
}

impl Hops {
    /// Fails if an agent has no route. The network has two-way ways of length 1.
    pub(super) fn new(network: &Network, agents: &[Agent], usage: &Usage) -> Result<Self, Error> {
        let mut hops = Self {
            network: network.clone(),
            patches: Patches::new(network, usage)?,
            tables: Vec::new(),
        };
        for (index, agent) in agents.iter().enumerate() {
            usage.check_time()?;
            hops.tables.push(Table {
                start: agent.start(),
                pages: vec![[0; 2]; hops.patches.sizes.len()],
                bytes: vec![0; PATCH_CELLS],
                open: [vec![(agent.goal(), 0)], Vec::new(), Vec::new()],
                level: bound(network, agent.goal(), agent.start()),
            });
            if hops.left(index, agent.start()) == NOWHERE {
                return Err(Error::Unreachable { agent: index });
            }
        }
        // The first joint move asks for these, and most of the work is in them. Here the clock can be watched.
        for (index, agent) in agents.iter().enumerate() {
            usage.check_time()?;
            for (cell, _) in network.successors(agent.start()) {
                hops.left(index, cell);
            }
        }
        Ok(hops)
    }

    /// The fewest hops from a cell that the agent can reach to its goal.
    #[inline]
    pub(super) fn left(&mut self, agent: usize, cell: CellId) -> u32 {
        let table = &mut self.tables[agent];
        match table.settled(self.patches.place(cell)) {
            Some(hops) => hops,
            None => table.resume(&self.network, &self.patches, cell),
        }
    }
}
