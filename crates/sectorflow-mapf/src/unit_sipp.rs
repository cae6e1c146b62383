//! Safe interval path planning where an agent's cost is its time of arrival.
//!
//! A safe interval then needs only its earliest arrival. The general search of
//! [`sectorflow_spacetime`] also weighs speeds, fuel, tolls and waits on the ground. On the
//! benchmark maps it takes twice as long, which shows in the costs reached within a time limit.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use sectorflow_graph::{CellId, Network};
use sectorflow_spacetime::{FOREVER, ReservationTable};

const NONE: u32 = u32::MAX;

/// Weighted A* adds the hops left over this to its heuristic.
const INFLATION_DIVISOR: u64 = 8;

/// A path that is wanted.
pub(super) struct Query {
    pub(super) from: CellId,
    /// The tick at which the agent is in `from`.
    pub(super) tick: u32,
    pub(super) goal: CellId,
    /// The latest arrival. Without one the search is weighted, or it
    /// would look at everything within its delay of the shortest paths.
    pub(super) deadline: Option<u32>,
    pub(super) most_expansions: usize,
    /// Random tie-breaking, so that any of the equally good paths can be found.
    pub(super) salt: u32,
}

/// Being in a cell from `entered`, with a move due by `leave_by`.
#[derive(Clone, Copy, Debug)]
struct Label {
    cell: CellId,
    entered: u32,
    leave_by: u32,
    parent: u32,
    /// The label of the same cell that was made before this one.
    rival: u32,
    dominated: bool,
}

/// Keeps its working memory from search to search.
#[derive(Debug)]
pub(super) struct UnitSipp {
    labels: Vec<Label>,
    /// Each cell's newest label.
    newest: Vec<u32>,
    open: BinaryHeap<Reverse<u128>>,
}

impl UnitSipp {
    pub(super) fn new(cell_count: usize) -> Self {
        Self {
            labels: Vec::new(),
            newest: vec![NONE; cell_count],
            open: BinaryHeap::new(),
        }
    }

    /// The agent's cell at each tick from the query's until it parks at its goal. The
    /// table has a sector of capacity 1 for each cell, and `hops` is the heuristic.
    pub(super) fn find(
        &mut self,
        network: &Network,
        table: &ReservationTable,
        query: &Query,
        mut hops: impl FnMut(CellId) -> u32,
    ) -> Option<Vec<CellId>> {
        for label in self.labels.drain(..) {
            self.newest[label.cell.index()] = NONE;
        }
        self.open.clear();
        let deadline = query.deadline.unwrap_or(FOREVER - 1);
        let goal_opens = free_for_good(table, query.goal, query.tick)?;
        if goal_opens > deadline {
            return None;
        }
        // Least arrival first, then nearest the goal, so that the search follows one route.
        let key = |cell: CellId, entered: u32, to_go: u32| {
            let arrival = u64::from(entered.saturating_add(to_go).max(goal_opens));
            let inflation = if query.deadline.is_none() { to_go } else { 0 };
            let order = to_go << 8 | (cell.index() as u32).wrapping_mul(query.salt) >> 24;
            u128::from(arrival * INFLATION_DIVISOR + u64::from(inflation)) << 32 | u128::from(order)
        };

        let next = query.tick + 1;
        let stay = safe_interval(table, query.from, next).filter(|stay| stay.start == next);
        self.offer(
            query.from,
            query.tick..stay.map_or(next, |stay| stay.end),
            NONE,
            0,
        );
        for _ in 0..query.most_expansions {
            let id = !(self.open.pop()?.0 as u32);
            let label = self.labels[id as usize];
            if label.cell == query.goal && label.leave_by == FOREVER {
                return Some(self.trace(label));
            } else if label.dominated {
                continue;
            }
            for (to, _) in network.successors(label.cell) {
                let to_go = hops(to);
                let latest = deadline.saturating_sub(to_go).min(label.leave_by);
                let mut tick = label.entered + 1;
                while tick <= latest
                    && let Some(stay) = safe_interval(table, to, tick)
                    && stay.start <= latest
                {
                    tick = stay.end;
                    // A swap needs another agent to enter the cell left, which ends its interval.
                    if stay.start < label.leave_by || !swaps(table, label.cell, to, stay.start) {
                        let key = key(to, stay.start, to_go);
                        self.offer(to, stay, id, key);
                    }
                }
            }
        }
        None
    }

    /// Queues a stay, unless another in its cell covers it. Among equal keys the newest goes first.
    #[inline]
    fn offer(&mut self, cell: CellId, stay: Range<u32>, parent: u32, key: u128) {
        let newest = &mut self.newest[cell.index()];
        let mut at = *newest;
        while let Some(rival) = self.labels.get_mut(at as usize) {
            if rival.leave_by == stay.end {
                if rival.entered <= stay.start {
                    return;
                }
                rival.dominated = true;
                break;
            }
            at = rival.rival;
        }
        let id = self.labels.len() as u32;
        self.labels.push(Label {
            cell,
            entered: stay.start,
            leave_by: stay.end,
            parent,
            rival: std::mem::replace(newest, id),
            dominated: false,
        });
        self.open.push(Reverse(key << 32 | u128::from(!id)));
    }

    fn trace(&self, mut label: Label) -> Vec<CellId> {
        let mut cells = vec![label.cell];
        while let Some(&parent) = self.labels.get(label.parent as usize) {
            cells.extend((parent.entered..label.entered).map(|_| parent.cell));
            label = parent;
        }
        cells.reverse();
        cells
    }
}

#[inline]
fn safe_interval(table: &ReservationTable, cell: CellId, tick: u32) -> Option<Range<u32>> {
    let sector = table.sectors().of(cell);
    table.safe_interval(sector, tick, |_| table.nominal(sector), None)
}

/// The first tick from `tick` on after which nobody is booked in the cell.
fn free_for_good(table: &ReservationTable, cell: CellId, tick: u32) -> Option<u32> {
    let mut stay = safe_interval(table, cell, tick)?;
    while stay.end != FOREVER {
        stay = safe_interval(table, cell, stay.end)?;
    }
    Some(stay.start)
}

/// Whether another agent moves from `to` into `from` at `tick`.
fn swaps(table: &ReservationTable, from: CellId, to: CellId, tick: u32) -> bool {
    let others = table.holders(table.sectors().of(to), tick - 1);
    let mut paths = others.filter_map(|other| table.itinerary(other));
    paths.any(|path| path.at(tick) == Some(from))
}
