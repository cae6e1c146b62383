//! The labels that a search has reached, and its open list.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use sectorflow_graph::{CellId, SectorId};

use super::Estimate;
use super::label::{Label, LabelId, Visit};
use crate::{Cost, FOREVER};

const NONE: u32 = u32::MAX;

#[derive(Clone, Debug)]
struct Node {
    label: Label,
    /// The next label of the same cell that no other dominates.
    rival: u32,
    state: State,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum State {
    Open,
    /// Only its moves straight toward the goal have been made.
    PartlyExpanded,
    Dominated,
}

/// What is known of a cell that the search has looked at.
#[derive(Clone, Copy, Debug)]
pub(super) struct Visited {
    pub(super) cell: CellId,
    pub(super) estimate: Estimate,
    /// Worked out when a flight first moves in, as is the order, since both may be slow.
    sector: Option<SectorId>,
    order: Option<u32>,
    first: u32,
}

/// Reused from search to search, so that only the first few allocate.
#[derive(Clone, Debug)]
pub(super) struct Labels {
    /// Each cell's place in `cells`. A stale place is told by its cell, so this is never cleared.
    places: Vec<u32>,
    cells: Vec<Visited>,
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
    pub(super) fn visit(&mut self, cell: CellId, estimate: impl FnOnce() -> Estimate) -> Visit {
        let place = &mut self.places[cell.index()];
        if self
            .cells
            .get(*place as usize)
            .is_none_or(|seen| seen.cell != cell)
        {
            *place = self.cells.len() as u32;
            self.cells.push(Visited {
                cell,
                estimate: estimate(),
                sector: None,
                order: None,
                first: NONE,
            });
        }
        Visit(*place)
    }

    #[inline]
    pub(super) fn visited(&self, visit: Visit) -> &Visited {
        &self.cells[visit.0 as usize]
    }

    #[inline]
    pub(super) fn sector(
        &mut self,
        visit: Visit,
        sector: impl FnOnce(CellId) -> SectorId,
    ) -> SectorId {
        let visited = &mut self.cells[visit.0 as usize];
        *visited.sector.get_or_insert_with(|| sector(visited.cell))
    }

    /// The labels of the cell that no other dominates.
    #[inline]
    pub(super) fn rivals(&self, visit: Visit) -> impl Iterator<Item = &Label> {
        let first = self.nodes.get(self.visited(visit).first as usize);
        std::iter::successors(first, |node| self.nodes.get(node.rival as usize))
            .map(|node| &node.label)
    }

    /// Keeps a label that none of its rivals dominates, and retires those that it `beats`.
    #[inline]
    pub(super) fn admit(&mut self, label: Label, beats: impl Fn(&Label) -> bool) -> LabelId {
        let first = &mut self.cells[label.visit.0 as usize].first;
        let (mut before, mut at) = (NONE, *first);
        while let Some(node) = self.nodes.get_mut(at as usize) {
            let rival = node.rival;
            if beats(&node.label) {
                node.state = State::Dominated;
                match self.nodes.get_mut(before as usize) {
                    Some(before) => before.rival = rival,
                    None => *first = rival,
                }
            } else {
                before = at;
            }
            at = rival;
        }
        let rival = std::mem::replace(first, self.nodes.len() as u32);
        self.nodes.push(Node {
            label,
            rival,
            state: State::Open,
        });
        LabelId(*first)
    }

    /// Keeps a label that has no rivals.
    #[inline]
    pub(super) fn add(&mut self, label: Label) -> LabelId {
        self.nodes.push(Node {
            label,
            rival: NONE,
            state: State::Open,
        });
        LabelId(self.nodes.len() as u32 - 1)
    }

    /// Queues by `key`, then `order`. Among equals the newest goes first, so the search follows one route.
    #[inline]
    pub(super) fn enqueue(&mut self, id: LabelId, key: Cost, order: u32) {
        self.open.push(Reverse(
            u128::from(key.units()) << 64 | u128::from(order) << 32 | u128::from(!id.0),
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
    pub(super) fn state(&self, id: LabelId) -> State {
        self.nodes[id.0 as usize].state
    }

    /// Queues a label again for the moves that it has not made. They come after all of equal key.
    #[inline]
    pub(super) fn defer(&mut self, id: LabelId, key: Cost) {
        let node = &mut self.nodes[id.0 as usize];
        (node.state, node.label.resume) = (State::PartlyExpanded, FOREVER);
        self.enqueue(id, key, u32::MAX);
    }

    #[inline]
    pub(super) fn order(
        &mut self,
        visit: Visit,
        order: impl FnOnce(CellId, Estimate) -> u32,
    ) -> u32 {
        let visited = &mut self.cells[visit.0 as usize];
        *visited
            .order
            .get_or_insert_with(|| order(visited.cell, visited.estimate))
    }

    /// The label and those that led to it, the last first.
    pub(super) fn lineage(&self, label: Label) -> impl Iterator<Item = Label> {
        std::iter::successors(Some(label), |label| Some(self.get(label.parent?)))
    }
}
