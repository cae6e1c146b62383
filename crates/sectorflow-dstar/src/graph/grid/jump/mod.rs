//! The grid's own search: jump point search, made incremental.
//!
//! It does the least that gives a cheapest route. It keeps the route while cells are only blocked
//! beside it, repairs its tree after other changes, and restarts where most of the tree would go.
//! Changes near the root cost the most, so the tree is rooted at whichever end is quieter. Under
//! changes all over the grid, it gives way to the planner's D* Lite.

mod areas;
mod cell_map;
mod tree;

use alloc::vec::Vec;

use self::areas::Area;
use self::tree::Tree;
use super::{Grid, GridCell, octile};
use crate::{Fixed, Outcome, Query};

/// No point, jump or listing.
const NONE: u32 = u32::MAX;

/// Changed cells are gathered into areas of up to this side, each of which is one look-up.
const AREA_SIDE: u32 = 8;
/// The most areas that wait for a repair. More lead to a restart.
const MOST_AREAS: usize = 4096;
/// A block in the first or last of this many parts of the route is near that end.
const ROUTE_PARTS: usize = 8;
/// After this many blocks in a row near the goal, the next tree is rooted at the start.
const BLOCKS_NEAR_GOAL: u8 = 2;

/// This many areas, across half of the grid, are scattered changes. A jump reads many cells, so
/// those reopen far more of the tree than of a search of single cells.
const SCATTERED_AREAS: usize = 8;

/// An expansion, with its share of the repair, takes as long as D* Lite does for this many cells.
const CELLS_PER_EXPANSION: u64 = 6;

type GridQuery<'a> = Query<'a, GridCell, Fixed>;

#[derive(Clone, Default)]
pub(super) struct JumpPointSearch {
    tree: Tree,
    /// The tree cannot be repaired, or is not worth it.
    is_stale: bool,
    /// The start that the tree is rooted at; `None` if it is rooted at the goals. The tree serves a
    /// later start for as long as that lies on its route.
    root: Option<GridCell>,
    blocks_near_goal: u8,
    /// The work that scattered changes have caused, in an unbroken run of them.
    scattered_work: Option<u64>,
    /// Changes that the tree has yet to take in.
    changed: Vec<Area>,
    /// The grid's size and count of connected cells, and the goals, at the last query.
    size: (u32, u32),
    connected: u32,
    goals: Vec<GridCell>,
    /// Room for the reported cells that have no exit, and for the turns of a route.
    isolated: Vec<GridCell>,
    turns: Vec<(u32, u32)>,
}

impl JumpPointSearch {
    pub(super) fn answer(
        &mut self,
        grid: &Grid,
        query: &mut GridQuery<'_>,
    ) -> Option<Outcome<Fixed>> {
        let size = (grid.width, grid.height);
        let is_route_kept = if query.is_fresh() || size != self.size {
            (self.is_stale, self.blocks_near_goal, self.scattered_work) = (true, 0, None);
            false
        } else {
            self.take_in_changes(grid, query)
        };
        (self.size, self.connected) = (size, grid.connected);
        if let Some(cost) = query.route_cost().filter(|_| is_route_kept) {
            return Some(Outcome::Found(cost));
        }
        // Ski rental: D* Lite takes over once its first search would have been paid for, unless
        // its repairs have been losing too.
        if self.scattered_work > Some(self.tree.cells_covered()) && !query.is_one_off() {
            return None;
        }
        Some(self.search(grid, query))
    }

    fn search(&mut self, grid: &Grid, query: &mut GridQuery<'_>) -> Outcome<Fixed> {
        self.goals.clear();
        self.goals.extend(query.goals());
        query.clear_route();
        if !self.goals.iter().any(|&goal| grid.is_open(goal)) {
            self.is_stale = true;
            return Outcome::Unreachable;
        }
        loop {
            self.prepare_tree(grid, query);
            let mut expansions = 0;
            let is_done = self.tree.search(grid, query.pause_after(), &mut expansions);
            query.count_expansions(expansions);
            self.scattered_work = self
                .scattered_work
                .map(|work| work + expansions * CELLS_PER_EXPANSION);
            if !is_done {
                return Outcome::OutOfBudget;
            }
            self.tree.trace(grid, &mut self.turns);
            if self.root.is_none() || self.begin_turns_at(grid, *query.start()) {
                return write_route(grid, &self.turns, query);
            }
            self.is_stale = true;
        }
    }

    /// Notes what has changed, and says whether the query's route is still a cheapest one.
    fn take_in_changes(&mut self, grid: &Grid, query: &GridQuery<'_>) -> bool {
        if self.changed.len() > MOST_AREAS {
            self.changed.clear();
            self.is_stale = true;
        }
        let first_new = self.changed.len();
        // An edge into a cell is an exit of one of its neighbours.
        for (cells, reach) in [(query.changed_from(), 0), (query.changed_into(), 1)] {
            for &cell in cells {
                let area = Area::around(grid.coordinates(cell), [reach; 4]);
                match self.changed[first_new..].last_mut() {
                    Some(last) if last.union(area).longer_side() <= AREA_SIDE => {
                        *last = last.union(area)
                    }
                    _ => self.changed.push(area),
                }
            }
        }
        let new = &self.changed[first_new..];
        if let Some(bounds) = new.iter().copied().reduce(Area::union) {
            let is_scattered = new.len() >= SCATTERED_AREAS
                && 2 * bounds.longer_side() > grid.width.max(grid.height);
            self.scattered_work = is_scattered.then(|| self.scattered_work.unwrap_or(0));
        }
        if self.goals != query.goals() {
            self.scattered_work = None;
            self.blocks_near_goal = BLOCKS_NEAR_GOAL;
            self.is_stale |= self.root.is_none() || query.goals().len() != 1;
            return false;
        }
        let route = query.route();
        let blocks = self.changed[first_new..]
            .iter()
            .filter_map(|&area| first_block(grid, route, area));
        let Some(block) = blocks.max() else {
            return !route.is_empty() && !self.has_new_edges(grid, query.changed_from());
        };
        let part = block * ROUTE_PARTS / route.len();
        let is_near_goal = part == ROUTE_PARTS - 1;
        self.blocks_near_goal = if is_near_goal {
            self.blocks_near_goal.saturating_add(1)
        } else {
            0
        };
        self.is_stale |= if self.root.is_some() {
            part == 0
        } else {
            is_near_goal
        };
        false
    }

    /// Whether any cell may have been cleared since the last query.
    ///
    /// Which cells have an exit decides which edges there are, and a cell that loses its last exit
    /// is reported. So if the count of them fell by all such reports, no cell has gained one.
    fn has_new_edges(&mut self, grid: &Grid, reported: &[GridCell]) -> bool {
        self.isolated.clear();
        self.isolated
            .extend(reported.iter().filter(|&&cell| grid.exits_of(cell) == 0));
        self.isolated.sort_unstable();
        self.isolated.dedup();
        grid.connected as usize + self.isolated.len() != self.connected as usize
    }

    /// Repairs the tree or restarts it. At least one goal is open.
    fn prepare_tree(&mut self, grid: &Grid, query: &mut GridQuery<'_>) {
        let start = *query.start();
        let target = if self.root.is_some() {
            self.goals[0]
        } else {
            start
        };
        if self.is_stale || !self.tree.repair(grid, &self.changed, target) {
            query.count_restart();
            self.root = None;
            match self.goals[..] {
                [goal] if self.blocks_near_goal >= BLOCKS_NEAR_GOAL => {
                    self.root = Some(start);
                    self.tree.restart(grid, self.root.into_iter(), goal);
                }
                _ => {
                    let on_grid = |goal: &GridCell| goal.0 < grid.width * grid.height;
                    self.tree
                        .restart(grid, self.goals.iter().copied().filter(on_grid), start);
                }
            }
        }
        self.is_stale = false;
        self.changed.clear();
    }

    /// Makes a route from the goal back to the root into one from `start` to the goal, and says
    /// whether the tree could tell.
    fn begin_turns_at(&mut self, grid: &Grid, start: GridCell) -> bool {
        if self.root != Some(start) {
            let at = grid.coordinates(start);
            let passes = |ends: &[(u32, u32)]| {
                octile(ends[0], at) + octile(at, ends[1]) == octile(ends[0], ends[1])
            };
            let Some(segment) = self.turns.windows(2).rposition(passes) else {
                return false;
            };
            self.turns.truncate(segment + 1);
            self.turns.push(at);
        }
        self.turns.reverse();
        true
    }
}

/// The first step of `route` from a cell of `area` that can no longer be taken.
fn first_block(grid: &Grid, route: &[GridCell], area: Area) -> Option<usize> {
    let mut place = 0;
    while let Some(&[cell, next]) = route.get(place..place + 2) {
        let at = grid.coordinates(cell);
        let steps = area.steps_from(at);
        if steps == 0 && !Segment::new(grid, at, grid.coordinates(next)).is_open(grid) {
            return Some(place);
        }
        // The route cannot reach the area in fewer steps.
        place += steps.max(1) as usize;
    }
    None
}

fn write_route(grid: &Grid, turns: &[(u32, u32)], query: &mut GridQuery<'_>) -> Outcome<Fixed> {
    if turns.is_empty() {
        return Outcome::Unreachable;
    }
    let total = turns.windows(2).map(|ends| octile(ends[0], ends[1])).sum();
    let mut to_go: u64 = total;
    query.extend_route([(*query.start(), Fixed::from_bits(total))].into_iter());
    for ends in turns.windows(2) {
        let segment = Segment::new(grid, ends[0], ends[1]);
        let length = grid.edge(segment.cell(0), segment.direction).1.to_bits();
        let hop = move |step| {
            (
                segment.cell(step),
                Fixed::from_bits(to_go - u64::from(step) * length),
            )
        };
        query.extend_route((1..segment.steps + 1).map(hop));
        to_go -= u64::from(segment.steps) * length;
    }
    Outcome::Found(Fixed::from_bits(total))
}

/// Steps in one direction.
#[derive(Clone, Copy)]
struct Segment {
    first: u32,
    direction: usize,
    stride: u32,
    steps: u32,
}

impl Segment {
    /// Between two cells of one row, column or diagonal.
    #[inline]
    fn new(grid: &Grid, from: (u32, u32), to: (u32, u32)) -> Self {
        const DIRECTIONS: [[usize; 3]; 3] = [[6, 3, 7], [2, 0, 0], [5, 1, 4]];
        let sign = |from: u32, to: u32| usize::from(to >= from) + usize::from(to > from);
        let direction = DIRECTIONS[sign(from.1, to.1)][sign(from.0, to.0)];
        Self {
            first: from.1 * grid.width + from.0,
            direction,
            stride: grid.strides[direction],
            steps: from.0.abs_diff(to.0).max(from.1.abs_diff(to.1)),
        }
    }

    /// Leaves out so many steps at the beginning and at the end.
    #[inline]
    fn without(self, first: u32, last: u32) -> Self {
        Self {
            first: self.first.wrapping_add(first.wrapping_mul(self.stride)),
            steps: self.steps.saturating_sub(first).saturating_sub(last),
            ..self
        }
    }

    #[inline]
    fn cell(self, step: u32) -> GridCell {
        GridCell(self.first.wrapping_add(step.wrapping_mul(self.stride)))
    }

    #[inline]
    fn is_open(self, grid: &Grid) -> bool {
        (0..self.steps).all(|step| grid.exits_of(self.cell(step)) & (1 << self.direction) != 0)
    }
}
