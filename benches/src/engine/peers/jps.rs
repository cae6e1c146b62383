//! Jump point search on bit rows, with intermediate jump points pruned (Harabor and Grastien, ICAPS
//! 2014). It searches only when its route is blocked or left, or a cell has been cleared.

use sectorflow_dstar::{Fixed, Grid, GridCell};

use super::OpenList;
use crate::Result;
use crate::engine::script::{Answer, Solver};

/// East, south, west and north. Diagonal `d` lies between `d` and the next.
const STRAIGHT: [(i32, i32); 4] = [(1, 0), (0, 1), (-1, 0), (0, -1)];
const ONE: u64 = Fixed::ONE.to_bits();
const SQRT_2: u64 = Fixed::SQRT_2.to_bits();
/// The bits that one unaligned load is sure to cover, less one for the cell behind.
const SPAN: i32 = 56;
/// Diagonal jumps end after this many steps, which spares open maps most of their scans.
const LONGEST_DIAGONAL: u64 = 12;
const NO_DIRECTION: u8 = 8;

type At = (i32, i32);

/// The open cells within a blocked border, once for each direction, so that every scan reads upwards.
#[derive(Default)]
struct BitRows {
    bits: [Vec<u8>; 4],
    /// For each direction, the bit of cell (0, 0), what a column and a row add, and a line's length.
    orders: [[i32; 4]; 4],
}

impl BitRows {
    fn new(grid: &Grid) -> Self {
        let (width, height) = (grid.width() as i32 + 2, grid.height() as i32 + 2);
        let last = width * height - 1;
        let mut rows = Self {
            bits: [(); 4].map(|()| vec![0; last as usize / 8 + 32]),
            orders: [
                [width + 1, 1, width, width],
                [height + 1, height, 1, height],
                [last - width - 1, -1, -width, width],
                [last - height - 1, -height, -1, height],
            ],
        };
        for (x, y) in (0..grid.height()).flat_map(|y| (0..grid.width()).map(move |x| (x, y))) {
            rows.set(
                (x as i32, y as i32),
                grid.cell(x, y).is_ok_and(|cell| grid.is_open(cell)),
            );
        }
        rows
    }

    #[inline(always)]
    fn bit(&self, direction: usize, (x, y): At) -> i32 {
        let [first, column, row, _] = self.orders[direction];
        first + x * column + y * row
    }

    #[inline]
    fn set(&mut self, at: At, is_open: bool) {
        for direction in 0..4 {
            let bit = self.bit(direction, at) as usize;
            let byte = &mut self.bits[direction][bit / 8];
            *byte = *byte & !(1 << (bit % 8)) | u8::from(is_open) << (bit % 8);
        }
    }

    #[inline(always)]
    fn word(&self, direction: usize, bit: i32) -> u64 {
        let bytes = self.bits[direction][bit as usize / 8..].first_chunk();
        bytes.map_or(0, |&bytes| u64::from_le_bytes(bytes)) >> (bit as usize % 8)
    }

    /// The 3 × 3 cells round one, as bits row by row.
    #[inline(always)]
    fn around(&self, (x, y): At) -> u32 {
        let row = |y| self.word(0, self.bit(0, (x - 1, y))) as u32 & 7;
        row(y - 1) | row(y) << 3 | row(y + 1) << 6
    }

    /// The steps to the next cell that is blocked or has a forced neighbour, and whether it is open.
    #[inline(always)]
    fn scan(&self, direction: usize, from: i32) -> (i32, bool) {
        let (line, mut bit) = (self.orders[direction][3], from);
        loop {
            let [left, middle, right] =
                [-line, 0, line].map(|side| self.word(direction, bit + side));
            let stops =
                (!middle >> 1 | left >> 1 & !left | right >> 1 & !right) & ((1 << SPAN) - 1);
            if stops != 0 {
                let steps = stops.trailing_zeros() as i32 + 1;
                return (bit - from + steps, middle >> steps & 1 != 0);
            }
            bit += SPAN;
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Visit {
    cost: u64,
    parent: u32,
    /// The search's generation, above a bit for being closed and four for the direction of arrival.
    stamp: u32,
}

pub(crate) struct Jps {
    /// Only to name cells; its blocks are out of date.
    grid: Grid,
    rows: BitRows,
    /// The directions to search, by direction of arrival and the cells round about.
    onward: Vec<[u8; 512]>,
    visits: Vec<Visit>,
    generation: u32,
    open: OpenList,
    goal: At,
    goal_bits: [i32; 4],
    /// From the goal back to the start, so that the start leaves by the end.
    backwards: Vec<GridCell>,
    route: Vec<GridCell>,
    passed: usize,
    cost: u64,
    blocked: Vec<At>,
}

fn diagonal(direction: usize) -> At {
    let (a, b) = (STRAIGHT[direction], STRAIGHT[(direction + 1) % 4]);
    (a.0 + b.0, a.1 + b.1)
}

fn onward(arrival: usize, around: usize) -> u8 {
    let is_open = |(x, y): At| around >> (4 + x + 3 * y) & 1 != 0;
    let straight = |d: usize| u8::from(is_open(STRAIGHT[d % 4])) << (d % 4);
    let slanted = |d: usize| {
        u8::from(straight(d) != 0 && straight(d + 1) != 0 && is_open(diagonal(d % 4)))
            << (4 + d % 4)
    };
    match arrival {
        0..4 => {
            let forced = |side: usize, behind: usize, ahead: usize| {
                if is_open(diagonal(behind % 4)) {
                    0
                } else {
                    straight(side) | slanted(ahead)
                }
            };
            straight(arrival)
                | forced(arrival + 1, arrival + 1, arrival)
                | forced(arrival + 3, arrival + 2, arrival + 3)
        }
        4..8 => straight(arrival) | straight(arrival + 1) | slanted(arrival),
        _ => (0..4).map(|d| straight(d) | slanted(d)).sum(),
    }
}

#[inline(always)]
fn octile(a: At, b: At) -> u64 {
    let (dx, dy) = (a.0.abs_diff(b.0), a.1.abs_diff(b.1));
    u64::from(dx.max(dy)) * ONE + u64::from(dx.min(dy)) * (SQRT_2 - ONE)
}

/// Maps are under 2¹⁶ cells a side.
#[inline(always)]
fn pack((x, y): At) -> u32 {
    (y << 16 | x) as u32
}

#[inline(always)]
fn unpack(packed: u32) -> At {
    (packed as i32 & 0xffff, (packed >> 16) as i32)
}

impl Jps {
    pub(crate) fn new(grid: &Grid) -> Self {
        Self {
            grid: grid.clone(),
            rows: BitRows::default(),
            onward: (0..9)
                .map(|arrival| std::array::from_fn(|around| onward(arrival, around)))
                .collect(),
            visits: vec![Visit::default(); grid.cell_count()],
            generation: 0,
            open: OpenList::default(),
            goal: (0, 0),
            goal_bits: [0; 4],
            backwards: Vec::new(),
            route: Vec::new(),
            passed: 0,
            cost: 0,
            blocked: Vec::new(),
        }
    }

    #[inline(always)]
    fn at(&self, cell: GridCell) -> At {
        let (x, y) = self.grid.coordinates(cell);
        (x as i32, y as i32)
    }

    #[inline(always)]
    fn visit(&mut self, (x, y): At) -> &mut Visit {
        &mut self.visits[y as usize * self.grid.width() as usize + x as usize]
    }

    #[inline(always)]
    fn relax(&mut self, at: At, cost: u64, parent: u32, arrival: u8) {
        let generation = self.generation;
        let visit = self.visit(at);
        if visit.stamp < generation || cost < visit.cost {
            *visit = Visit {
                cost,
                parent,
                stamp: generation | u32::from(arrival),
            };
            self.open.push(cost, octile(at, self.goal), pack(at));
        }
    }

    #[inline(always)]
    fn jump_straight(&mut self, from: At, cost: u64, parent: u32, direction: usize) {
        let bit = self.rows.bit(direction, from);
        let (mut steps, mut is_jump_point) = self.rows.scan(direction, bit);
        let to_goal = self.goal_bits[direction] - bit;
        if (to_goal as u32) < steps as u32 {
            (steps, is_jump_point) = (to_goal, true);
        }
        if is_jump_point {
            let (dx, dy) = STRAIGHT[direction];
            self.relax(
                (from.0 + dx * steps, from.1 + dy * steps),
                cost + steps as u64 * ONE,
                parent,
                direction as u8,
            );
        }
    }

    #[inline(always)]
    fn jump_diagonally(&mut self, mut at: At, cost: u64, parent: u32, direction: usize) {
        let (dx, dy) = diagonal(direction);
        for steps in 1.. {
            at = (at.0 + dx, at.1 + dy);
            let cost = cost + steps * SQRT_2;
            if at == self.goal || steps == LONGEST_DIAGONAL {
                return self.relax(at, cost, parent, 4 + direction as u8);
            }
            let onward = self.onward[4 + direction][self.rows.around(at) as usize];
            for side in [direction, (direction + 1) % 4] {
                if onward & (1 << side) != 0 {
                    self.jump_straight(at, cost, parent, side);
                }
            }
            if onward < 0x10 {
                return;
            }
        }
    }

    fn search(&mut self, start: At) -> Option<u64> {
        self.goal_bits = [0, 1, 2, 3].map(|direction| self.rows.bit(direction, self.goal));
        self.generation += 32;
        self.open.clear();
        self.relax(start, 0, pack(start), NO_DIRECTION);
        loop {
            let packed = self.open.pop()?;
            let at = unpack(packed);
            let visit = self.visit(at);
            let Visit { cost, stamp, .. } = *visit;
            visit.stamp |= 16;
            if at == self.goal {
                return Some(cost);
            } else if stamp & 16 != 0 {
                continue;
            }
            let onward = self.onward[stamp as usize % 16][self.rows.around(at) as usize];
            let (mut straight, mut slanted) = (onward & 15, onward >> 4);
            while slanted != 0 {
                self.jump_diagonally(at, cost, packed, slanted.trailing_zeros() as usize % 4);
                slanted &= slanted - 1;
            }
            while straight != 0 {
                self.jump_straight(at, cost, packed, straight.trailing_zeros() as usize % 4);
                straight &= straight - 1;
            }
        }
    }

    /// Fills in the cells between the jump points, each jump's straight steps first.
    fn trace(&mut self, start: At) -> Result<()> {
        let mut at = self.goal;
        self.backwards.clear();
        while at != start {
            let parent = unpack(self.visit(at).parent);
            let (dx, dy) = (parent.0 - at.0, parent.1 - at.1);
            let slanted = dx.abs().min(dy.abs());
            let rest = (dx - slanted * dx.signum(), dy - slanted * dy.signum());
            for (steps, (dx, dy)) in [(rest.0.abs() + rest.1.abs(), rest), (slanted, (dx, dy))] {
                for _ in 0..steps {
                    self.backwards
                        .push(self.grid.cell(at.0 as u32, at.1 as u32)?);
                    at = (at.0 + dx.signum(), at.1 + dy.signum());
                }
            }
        }
        self.route.push(self.grid.cell(at.0 as u32, at.1 as u32)?);
        self.route.extend(self.backwards.iter().rev());
        Ok(())
    }

    /// Whether the route passes through a cell or past its corner.
    fn is_route_blocked_by(&self, block: At) -> bool {
        let mut place = self.passed;
        while let Some(&[from, to]) = self.route.get(place..place + 2) {
            let (from, to) = (self.at(from), self.at(to));
            if [to, (from.0, to.1), (to.0, from.1)].contains(&block) {
                return true;
            }
            let steps_away = from.0.abs_diff(block.0).max(from.1.abs_diff(block.1));
            place += (steps_away as usize).max(2) - 1;
        }
        false
    }
}

impl Solver<Grid> for Jps {
    fn load(&mut self, grid: &Grid) {
        self.rows = BitRows::new(grid);
    }

    fn begin_trip(&mut self, _: GridCell, _: GridCell) {
        self.route.clear();
    }

    fn change(&mut self, (cell, blocked): (GridCell, bool)) {
        let at = self.at(cell);
        self.rows.set(at, !blocked);
        if blocked {
            self.blocked.push(at);
        } else {
            self.route.clear();
        }
    }

    fn solve(&mut self, start: GridCell, goal: GridCell) -> Answer<'_, GridCell> {
        if self.route.get(self.passed + 1) == Some(&start) {
            self.cost -= octile(self.at(self.route[self.passed]), self.at(start));
            self.passed += 1;
        }
        let is_kept = self.route.get(self.passed) == Some(&start)
            && self.route.last() == Some(&goal)
            && !self
                .blocked
                .iter()
                .any(|&block| self.is_route_blocked_by(block));
        self.blocked.clear();
        if !is_kept {
            self.route.clear();
            (self.goal, self.passed) = (self.at(goal), 0);
            let Some(cost) = self.search(self.at(start)) else {
                return Ok(None);
            };
            self.cost = cost;
            self.trace(self.at(start))?;
        }
        Ok(Some((
            Fixed::from_bits(self.cost),
            &self.route[self.passed..],
        )))
    }
}
