//! The states that a search over time has reached, and its open list.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use sectorflow_graph::CellId;

use super::Estimate;
use crate::{Cost, FOREVER};

const NONE: u32 = u32::MAX;

/// Being in a cell, free to move at any tick from `next` to `last`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Label {
    pub(super) cost: Cost,
    /// `None` is the ground at the origin.
    pub(super) cell: Option<CellId>,
    pub(super) next: u32,
    pub(super) last: u32,
    /// The last tick at which conditions are what they are at `next`.
    pub(super) stage_end: u32,
    pub(super) parent: Option<LabelId>,
}

impl Label {
    /// Whether this label can do all that another of its cell can, for no more.
    /// No booking starts or ends after `horizon`.
    ///
    /// The toll on waiting is left out. With it, every later way into a dear cell
    /// would count as new, and a long stage would be searched tick by tick.
    #[inline]
    pub(super) fn dominates(&self, other: &Self, horizon: u32) -> bool {
        // One branch for the three, since each alone is hard to predict.
        if (self.stage_end != other.stage_end) | (self.last < other.last) | (self.cost > other.cost)
        {
            return false;
        }
        // Once nothing changes any more, the time is of no account. That keeps the search finite.
        let timeless = self.stage_end == FOREVER && self.next > horizon;
        timeless
            || (self.next <= other.next
                && self.cost + Cost::from_ticks(other.next - self.next) <= other.cost)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct LabelId(u32);

#[derive(Clone, Debug)]
struct Node {
    label: Label,
    /// The next label of the same cell that no other dominates.
    rival: u32,
    dominated: bool,
}

/// A cell that the search has looked at.
#[derive(Clone, Copy, Debug)]
pub(super) struct Visit(usize);

#[derive(Clone, Debug)]
struct Cell {
    cell: CellId,
    first: u32,
    estimate: Estimate,
}

/// Reused from search to search, so that only the first few allocate.
#[derive(Clone, Debug)]
pub(super) struct Labels {
    /// Each cell's place in `cells`. A stale place is told by its cell, so this is never cleared.
    places: Vec<u32>,
    cells: Vec<Cell>,
    nodes: Vec<Node>,
    open: BinaryHeap<Reverse<u128>>,
}

impl Labels {
    pub(super) fn new(cell_count: usize) -> Self {
        Self {
            places: vec![0; cell_count],
            cells: Vec::new(),
            nodes: Vec::new(),
            open: BinaryHeap::new(),
        }
    }

    pub(super) fn clear(&mut self) {
        self.cells.clear();
        self.nodes.clear();
        self.open.clear();
    }

    #[inline]
    pub(super) fn visit(
        &mut self,
        cell: CellId,
        estimate: impl FnOnce() -> Estimate,
    ) -> (Visit, Estimate) {
        let place = &mut self.places[cell.index()];
        if self
            .cells
            .get(*place as usize)
            .is_none_or(|seen| seen.cell != cell)
        {
            *place = self.cells.len() as u32;
            self.cells.push(Cell {
                cell,
                first: NONE,
                estimate: estimate(),
            });
        }
        (Visit(*place as usize), self.cells[*place as usize].estimate)
    }

    /// The labels of the cell that no other dominates.
    #[inline]
    pub(super) fn rivals(&self, visit: Visit) -> impl Iterator<Item = &Label> {
        let first = self.nodes.get(self.cells[visit.0].first as usize);
        std::iter::successors(first, |node| self.nodes.get(node.rival as usize))
            .map(|node| &node.label)
    }

    /// Keeps a label that none of its rivals dominates, and retires those that it `beats`.
    #[inline]
    pub(super) fn admit(
        &mut self,
        visit: Visit,
        label: Label,
        beats: impl Fn(&Label) -> bool,
    ) -> LabelId {
        let (mut before, mut at) = (NONE, self.cells[visit.0].first);
        while let Some(node) = self.nodes.get_mut(at as usize) {
            let rival = node.rival;
            if beats(&node.label) {
                node.dominated = true;
                match self.nodes.get_mut(before as usize) {
                    Some(before) => before.rival = rival,
                    None => self.cells[visit.0].first = rival,
                }
            } else {
                before = at;
            }
            at = rival;
        }
        let id = self.add(label);
        self.nodes[id.0 as usize].rival = std::mem::replace(&mut self.cells[visit.0].first, id.0);
        id
    }

    /// Keeps a label that has no rivals.
    #[inline]
    pub(super) fn add(&mut self, label: Label) -> LabelId {
        self.nodes.push(Node {
            label,
            rival: NONE,
            dominated: false,
        });
        LabelId(self.nodes.len() as u32 - 1)
    }

    /// Queues by total cost, then `order`. Among equal keys the newest goes first, so the search follows one route.
    #[inline]
    pub(super) fn enqueue(&mut self, id: LabelId, total: Cost, order: u32) {
        self.open.push(Reverse(
            u128::from(total.units()) << 64 | u128::from(order) << 32 | u128::from(!id.0),
        ));
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<LabelId> {
        self.open.pop().map(|Reverse(key)| LabelId(!(key as u32)))
    }

    #[inline]
    pub(super) fn get(&self, id: LabelId) -> Label {
        self.nodes[id.0 as usize].label
    }

    #[inline]
    pub(super) fn is_dominated(&self, id: LabelId) -> bool {
        self.nodes[id.0 as usize].dominated
    }
}
