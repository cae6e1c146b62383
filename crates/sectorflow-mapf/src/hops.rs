//! Hops to each agent's goal, worked out only as far as they are asked for.
//!
//! A full table for each of thousands of agents on a million cells would take gigabytes and
//! the whole time limit. So each table is an A* search from the goal toward the start, resumed
//! when a cell beyond it is asked for (Silver, 2005), and it keeps one byte for a cell.
//!
//! On open ground even that search fills the rectangle between the two ends. So in a large problem
//! it stops soon after reaching the start, and a cell beyond it is given the length of a route by
//! way of the nearest cell that has one. That may be too long, but always leads down to the goal.

use rustc_hash::FxHashMap;
use sectorflow_graph::{CellId, Length, Network};

use super::breadth_first::BreadthFirst;
use super::budget::Usage;
use super::{Agent, Error};

/// The most cells in a patch: one byte numbers them.
const PATCH_CELLS: usize = 256;
/// No two cells of a patch are more than twice this apart, so a byte holds their difference.
const PATCH_RADIUS: u8 = 63;
/// The byte of the first cell of a patch to be settled. A byte of 0 is an unsettled cell.
const MIDDLE: u32 = 128;
/// The byte of a cell whose hops are too far from its patch's, as only an estimate can be.
const OUTLIER: u8 = u8::MAX;
const NOWHERE: u32 = u32::MAX;

/// All hops are exact if agents times cells is at most this: seconds of search at worst.
const MOST_EXACT_ENTRIES: usize = 1 << 26;

/// The network cut into small connected patches.
#[derive(Debug, Default)]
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
    expansions_left: usize,
    outliers: FxHashMap<(usize, usize), u32>,
}

impl Table {
    #[inline]
    fn settled(&self, (patch, slot): (usize, usize)) -> Option<u32> {
        let [offset, base] = self.pages[patch];
        match self.bytes[offset as usize + slot] {
            0 => None,
            OUTLIER => self.outliers.get(&(patch, slot)).copied(),
            byte => Some(base.wrapping_add(byte.into())),
        }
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
        self.bytes[offset as usize + slot] = match u8::try_from(hops.wrapping_sub(base)) {
            Ok(byte) if byte != 0 && byte != OUTLIER => byte,
            _ => {
                self.outliers.insert((patch, slot), hops);
                OUTLIER
            }
        };
    }

    /// Most cells in a later bucket are settled from an earlier one first. They are swept out
    /// before a bucket grows, so the open list follows the search's perimeter and not its area.
    #[inline]
    fn enqueue(&mut self, patches: &Patches, bucket: usize, entry: (CellId, u32)) {
        if self.open[bucket].len() == self.open[bucket].capacity() {
            let mut entries = std::mem::take(&mut self.open[bucket]);
            entries.retain(|&(cell, _)| self.settled(patches.place(cell)).is_none());
            entries.reserve(entries.len());
            self.open[bucket] = entries;
        }
        self.open[bucket].push(entry);
    }

    /// Goes on with the search until `target` is settled; `None` if it ends or is stopped first.
    fn resume(&mut self, network: &Network, patches: &Patches, target: CellId) -> Option<u32> {
        while self.expansions_left > 0 {
            let Some((cell, hops)) = self.open[0].pop() else {
                if self.open.iter().all(Vec::is_empty) {
                    return None;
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
            self.expansions_left -= 1;
            for (next, _) in network.successors(cell) {
                if self.settled(patches.place(next)).is_none() {
                    let level = (hops + 1).saturating_add(bound(network, next, self.start));
                    let bucket = level.saturating_sub(self.level).min(2) as usize;
                    self.enqueue(patches, bucket, (next, hops + 1));
                }
            }
            if cell == target {
                return Some(hops);
            }
        }
        self.open = Default::default();
        None
    }

    /// Gives hops to the cells on a shortest route from `target` to the nearest one that has them.
    fn extend(
        &mut self,
        network: &Network,
        patches: &Patches,
        search: &mut BreadthFirst,
        target: CellId,
    ) -> Option<u32> {
        let is_settled = |cell| self.settled(patches.place(cell)).is_some();
        let route = search.route(target, |_| true, is_settled)?;
        for &cell in route.iter().rev().skip(1) {
            let beside = network.successors(cell);
            let least = beside
                .filter_map(|(next, _)| self.settled(patches.place(next)))
                .min()?;
            self.settle(patches, patches.place(cell), least + 1);
        }
        self.settled(patches.place(target))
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
    goals: Vec<CellId>,
    /// Empty where the network's own bound is exact, as on a grid without walls.
    tables: Vec<Table>,
    search: BreadthFirst,
}

impl Hops {
    /// Fails if an agent has no route. The network has two-way ways of length 1.
    pub(super) fn new(network: &Network, agents: &[Agent], usage: &Usage) -> Result<Self, Error> {
        let entries = network.cells().count().saturating_mul(agents.len());
        Self::with_exactness(network, agents, usage, entries <= MOST_EXACT_ENTRIES)
    }

    fn with_exactness(
        network: &Network,
        agents: &[Agent],
        usage: &Usage,
        exact: bool,
    ) -> Result<Self, Error> {
        let mut hops = Self {
            network: network.clone(),
            patches: Patches::default(),
            goals: agents.iter().map(|agent| agent.goal()).collect(),
            tables: Vec::new(),
            search: BreadthFirst::new(network),
        };
        if network.airspace().bound_is_exact() {
            return Ok(hops);
        }
        hops.patches = Patches::new(network, usage)?;
        for (index, agent) in agents.iter().enumerate() {
            usage.check_time()?;
            let mut table = Table {
                start: agent.start(),
                pages: vec![[0; 2]; hops.patches.sizes.len()],
                bytes: vec![0; PATCH_CELLS],
                open: [vec![(agent.goal(), 0)], Vec::new(), Vec::new()],
                level: bound(network, agent.goal(), agent.start()),
                expansions_left: usize::MAX,
                outliers: FxHashMap::default(),
            };
            table
                .resume(network, &hops.patches, agent.start())
                .ok_or(Error::Unreachable { agent: index })?;
            if !exact {
                // Half as many again: among walls, that is enough for the cells beside the route.
                table.expansions_left = (usize::MAX - table.expansions_left) / 2;
            }
            hops.tables.push(table);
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

    /// The hops to the agent's goal from a cell that it can reach. From its start they are the fewest.
    #[inline]
    pub(super) fn left(&mut self, agent: usize, cell: CellId) -> u32 {
        let Some(table) = self.tables.get_mut(agent) else {
            return bound(&self.network, cell, self.goals[agent]);
        };
        match table.settled(self.patches.place(cell)) {
            Some(hops) => hops,
            None => self.work_out(agent, cell).unwrap_or(NOWHERE),
        }
    }

    #[cold]
    fn work_out(&mut self, agent: usize, cell: CellId) -> Option<u32> {
        let (table, network, patches) = (&mut self.tables[agent], &self.network, &self.patches);
        (table.resume(network, patches, cell))
            .or_else(|| table.extend(network, patches, &mut self.search, cell))
    }
}

#[cfg(test)]
mod tests {
    use rand::seq::SliceRandom;
    use rand::{RngExt, SeedableRng};
    use sectorflow_graph::Grid;
    use sectorflow_spacetime::Random;

    use super::*;
    use crate::Budget;

    #[test]
    fn estimates_are_never_too_short_and_lead_down_to_the_goal() {
        let mut random = Random::seed_from_u64(1);
        let (usage, mut too_long) = (Usage::start(Budget::Iterations(0)), 0);
        for [width, height] in [[40, 40], [300, 12], [150, 150]] {
            // Walls only where both coordinates are odd, so that the map is connected.
            let spots =
                (0..width / 2).flat_map(|x| (0..height / 2).map(move |y| [2 * x + 1, 2 * y + 1]));
            let grid = Grid::square(width as u32, height as u32).neighbors(4);
            let grid = grid.no_fly(spots.filter(|_| random.random_bool(0.3)));
            let network = Network::new(grid.build().unwrap()).unwrap();
            let mut cells: Vec<_> = network.cells().collect();
            cells.shuffle(&mut random);
            let agent = Agent::new(cells[0], cells[1]);
            let [mut exact, mut rough] = [true, false]
                .map(|exact| Hops::with_exactness(&network, &[agent], &usage, exact).unwrap());
            assert_eq!(rough.left(0, agent.start()), exact.left(0, agent.start()));
            for cell in cells {
                let (hops, fewest) = (rough.left(0, cell), exact.left(0, cell));
                assert!(hops >= fewest);
                too_long += usize::from(hops > fewest);
                let descends = network
                    .successors(cell)
                    .any(|(next, _)| rough.left(0, next) < hops);
                assert_eq!(descends, cell != agent.goal());
            }
        }
        assert!(too_long > 0);
    }
}
