//! The optimised D* Lite of Koenig and Likhachev, "D* Lite", AAAI 2002, Figure 4.
//!
//! Between calls, each node's `rhs` is zero at a goal and otherwise the least edge
//! cost plus `g` over its successors, and each node whose `g` differs from that is
//! queued under a key no greater than its own.

mod heuristic;
mod probe;
mod weighted;

use alloc::vec::Vec;
use core::mem;

pub use self::heuristic::HeuristicStatus;
pub(crate) use self::weighted::Weight;
use crate::store::Wave;
use crate::{Cost, Error, Graph, Key, Label, Store};

/// Why [`Search::settle`] returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    /// The target's `rhs` is its true cost.
    Settled,
    OutOfBudget,
    TooMuchRework,
    /// Keys went backwards or overflowed, so the labels cannot be trusted.
    Disordered {
        /// They went back by so little that rounding in the heuristic may be the cause.
        slightly: bool,
    },
}

/// The edge behind an error: the node that it leaves, and the one that it enters if that is known.
pub(crate) type BadEdge<N> = Option<(N, Option<N>)>;

/// Running totals of a search's work.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Work {
    pub(crate) expansions: u64,
    /// What a fresh search would not have done, where one look at a node counts 1.
    pub(crate) rework: u64,
    /// How many nodes have a finite `g`.
    pub(crate) known: u64,
}

impl Work {
    /// What an expansion counts in `rework`: it feeds the queue as well.
    pub(crate) const EXPANSION: u64 = 2;
}

/// Where a call of [`Search::settle`] stops.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    /// The total of expansions at which to pause.
    pub(crate) expansions: u64,
    /// The total of rework at which to pause.
    pub(crate) rework: u64,
    /// Go on until every node on any of the target's cheapest routes is settled.
    pub(crate) all_ties: bool,
}

#[derive(Clone)]
pub(crate) struct Search<S: Store> {
    store: S,
    /// The node that the heuristic measures from.
    focus: S::Node,
    /// The paper's `km`: how far the focus has moved, by the heuristic.
    key_modifier: S::Cost,
    /// The last key taken. Keys only rise until a label is changed from outside,
    /// which bounds a search at two expansions a node.
    level: Key<S::Cost>,
    heuristic: HeuristicStatus,
    /// No label was changed from outside, so every finite `g` is exact.
    unrepaired: bool,
    /// Nor has the focus moved, so every node's least key is up to date.
    pristine: bool,
    /// A goal has been removed since the store was cleared.
    has_lost_a_goal: bool,
    /// Nodes with a cost below this are unchanged since [`Self::take_intact_bound`].
    intact_below: S::Cost,
    work: Work,
    /// Room for the predecessors that one expansion improves, with their new `rhs`.
    improved: Vec<(S::Node, S::Cost)>,
    /// Room for the nodes that a flood fill has marked, with their own labels.
    flooded: Vec<(S::Node, Label<S::Cost>)>,
    pub(crate) bad_edge: BadEdge<S::Node>,
}

impl<S: Store> Search<S> {
    pub(crate) fn new(store: S, focus: S::Node) -> Self {
        Self {
            store,
            focus,
            key_modifier: Cost::ZERO,
            level: Key::LEAST,
            heuristic: HeuristicStatus::Trusted,
            has_lost_a_goal: false,
            unrepaired: true,
            pristine: true,
            intact_below: Cost::ZERO,
            work: Work::default(),
            improved: Vec::new(),
            flooded: Vec::new(),
            bad_edge: None,
        }
    }

    #[inline]
    pub(crate) fn label(&self, node: &S::Node) -> Label<S::Cost> {
        self.store.label(node)
    }

    pub(crate) fn work(&self) -> Work {
        self.work
    }

    #[inline]
    pub(crate) fn is_unrepaired(&self) -> bool {
        self.unrepaired
    }

    pub(crate) fn is_pristine(&self) -> bool {
        self.pristine
    }

    /// The cost below which routes are as they were at the last call.
    pub(crate) fn take_intact_bound(&mut self) -> S::Cost {
        mem::replace(&mut self.intact_below, Cost::INFINITY)
    }

    /// Forgets everything, or as much as `steps` allow, and says whether all is done.
    pub(crate) fn clear(
        &mut self,
        focus: &S::Node,
        heuristic: HeuristicStatus,
        steps: u64,
    ) -> bool {
        self.work.known = 0;
        self.intact_below = Cost::ZERO;
        self.focus.clone_from(focus);
        self.key_modifier = Cost::ZERO;
        self.level = Key::LEAST;
        (self.heuristic, self.unrepaired, self.pristine) = (heuristic, true, true);
        let is_done = self.store.clear_within(steps);
        self.has_lost_a_goal &= !is_done;
        is_done
    }

    /// Queues a goal of a search that has been cleared.
    pub(crate) fn seed<G: Graph<Node = S::Node, Cost = S::Cost>>(
        &mut self,
        graph: &G,
        goal: &S::Node,
    ) -> Result<(), Error> {
        self.set_rhs(graph, goal, self.label(goal), Cost::ZERO)
    }

    pub(crate) fn is_goal(&self, node: &S::Node) -> bool {
        is_goal(self.label(node))
    }

    /// Makes `node` a goal, or no longer one, in which case [`Self::revise_from`] must follow.
    ///
    /// It is queued under the least key, since its own key would need the graph.
    pub(crate) fn set_goal(&mut self, node: &S::Node, is_goal: bool) -> Result<(), Error> {
        let rhs = if is_goal { Cost::ZERO } else { Cost::INFINITY };
        self.store.set_label(
            node,
            Label {
                rhs,
                ..self.label(node)
            },
        )?;
        self.store.push(node.clone(), Key::LEAST);
        self.has_lost_a_goal |= !is_goal;
        self.intact_below = Cost::ZERO;
        self.note_outside_change();
        Ok(())
    }

    fn note_outside_change(&mut self) {
        (self.unrepaired, self.pristine) = (false, false);
        self.level = Key::LEAST;
    }

    pub(crate) fn refocus<G: Graph<Node = S::Node, Cost = S::Cost>>(
        &mut self,
        graph: &G,
        focus: &S::Node,
    ) {
        if *focus != self.focus {
            if self.heuristic != HeuristicStatus::Dropped {
                // Not discounted, which leaves room for rounding in the triangle inequality.
                self.key_modifier = graph.heuristic(&self.focus, focus).plus(self.key_modifier);
            }
            self.focus.clone_from(focus);
            self.pristine = false;
        }
    }

    /// Takes in a change to the edges out of `node`.
    pub(crate) fn revise_from<G: Graph<Node = S::Node, Cost = S::Cost>>(
        &mut self,
        graph: &G,
        node: &S::Node,
    ) -> Result<(), Error> {
        let label = self.label(node);
        self.intact_below = self.intact_below.min(label.g).min(label.rhs);
        if !is_goal(label) {
            let rhs = self.look_ahead(graph, node)?;
            if rhs != label.rhs {
                self.note_outside_change();
                self.set_rhs(graph, node, label, rhs)?;
            }
        }
        Ok(())
    }

    /// Takes in a change to the edges into `node`.
    pub(crate) fn revise_into<G: Graph<Node = S::Node, Cost = S::Cost>>(
        &mut self,
        graph: &G,
        node: &S::Node,
    ) -> Result<(), Error> {
        let g = self.label(node).g;
        self.intact_below = self.intact_below.min(g);
        self.work.rework += 1;
        let mut outcome = Ok(());
        graph.for_each_predecessor(node, |previous, _| {
            // An edge costs at least its heuristic, so an `rhs` below that sum never rested on it.
            let rhs = self.label(&previous).rhs;
            if rhs > g
                && rhs
                    >= self
                        .heuristic
                        .least_edge_cost(graph, &previous, node)
                        .plus(g)
            {
                outcome = outcome.and_then(|()| self.revise_from(graph, &previous));
            }
        });
        outcome
    }

    /// Expands nodes until the cost of `target` is known. Each entry that is stale, or has to be
    /// queued again under its present key, takes one of `steps`.
    pub(crate) fn settle<G: Graph<Node = S::Node, Cost = S::Cost>>(
        &mut self,
        graph: &G,
        target: &S::Node,
        limits: Limits,
        steps: &mut u64,
    ) -> Result<Halt, Error> {
        let offset = self.offset(graph, target);
        while let Some((node, key)) = self.store.pop() {
            let label = self.label(&node);
            if label.is_consistent() {
                if take_step(steps) {
                    continue;
                }
                return Ok(Halt::OutOfBudget);
            }
            if let Some(halt) = self.halt_before(key, self.label(target).key(offset), limits) {
                if matches!(halt, Halt::Disordered { .. }) {
                    self.blame_edge_from(graph, &node, label.rhs);
                }
                self.store.push(node, key);
                return Ok(halt);
            }
            self.level = key;
            if !self.pristine {
                let current = label.key(self.offset(graph, &node));
                if current != key {
                    self.work.rework += 1;
                    self.store.push(node, current);
                    if take_step(steps) {
                        continue;
                    }
                    return Ok(Halt::OutOfBudget);
                }
            }
            self.work.expansions += 1;
            if label.rhs < label.g {
                if label.g == Cost::INFINITY {
                    self.work.known += 1;
                } else {
                    self.work.rework += Work::EXPANSION;
                }
                self.lower(graph, &node, label.rhs)?;
            } else {
                self.raise(graph, &node, label)?;
            }
        }
        Ok(Halt::Settled)
    }

    /// Any reason not to take `key`, where `target` is the key of the node asked about.
    #[inline]
    fn halt_before(&self, key: Key<S::Cost>, target: Key<S::Cost>, limits: Limits) -> Option<Halt> {
        // Estimates alone decide nearly every time, and are quicker to compare than keys.
        if key.estimate <= self.level.estimate && key < self.level {
            let slightly = heuristic::is_rounding(key.estimate, self.level.estimate);
            return Some(Halt::Disordered { slightly });
        }
        if key.estimate >= target.estimate {
            let is_past = if limits.all_ties {
                key > target
            } else {
                key >= target
            };
            if target.estimate == Cost::INFINITY {
                return Some(Halt::Disordered { slightly: false });
            } else if is_past && target.wave == Wave::Lower {
                return Some(Halt::Settled);
            }
        }
        if self.work.rework > limits.rework {
            return Some(Halt::TooMuchRework);
        }
        (self.work.expansions >= limits.expansions).then_some(Halt::OutOfBudget)
    }

    /// The first successor on a cheapest route from a settled node that is no
    /// goal, and the cost from there.
    pub(crate) fn descend<G: Graph<Node = S::Node, Cost = S::Cost>>(
        &self,
        graph: &G,
        node: &S::Node,
        to_go: S::Cost,
    ) -> Option<(S::Node, S::Cost)> {
        let mut found = None;
        graph.for_each_successor(node, |next, cost| {
            if found.is_none() {
                let g = self.label(&next).g;
                // Insisting on a strict fall rules out a loop, whatever the graph does.
                if cost.plus(g) == to_go && g < to_go {
                    found = Some((next, g));
                }
            }
        });
        found
    }

    /// Names the edge that gave `node` its `rhs`.
    #[cold]
    fn blame_edge_from<G: Graph<Node = S::Node, Cost = S::Cost>>(
        &mut self,
        graph: &G,
        node: &S::Node,
        rhs: S::Cost,
    ) {
        let next = self.descend(graph, node, rhs).map(|hop| hop.0);
        self.bad_edge = Some((node.clone(), next));
    }

    /// Names a free edge into or out of `node`.
    #[cold]
    fn refuse_free_edge<G: Graph<Node = S::Node, Cost = S::Cost>>(
        &mut self,
        graph: &G,
        node: &S::Node,
    ) -> Error {
        graph.for_each_successor(node, |next, cost| {
            if cost <= Cost::ZERO {
                self.bad_edge = Some((node.clone(), Some(next)));
            }
        });
        graph.for_each_predecessor(node, |previous, cost| {
            if cost <= Cost::ZERO {
                self.bad_edge = Some((previous, Some(node.clone())));
            }
        });
        Error::ZeroCost
    }

    /// Accepts a node's lower cost and relaxes the edges into it.
    #[inline]
    fn lower<G: Graph<Node = S::Node, Cost = S::Cost>>(
        &mut self,
        graph: &G,
        node: &S::Node,
        g: S::Cost,
    ) -> Result<(), Error> {
        self.store.set_label(node, Label { g, rhs: g })?;
        let count = loop {
            match list_improved(graph, &self.store, node, g, &mut self.improved) {
                Some(count) if count <= self.improved.len() => break count,
                Some(count) => self.improved.resize(count, (node.clone(), g)),
                None => return Err(self.refuse_free_edge(graph, node)),
            }
        };
        for place in 0..count {
            let (previous, rhs) = self.improved[place].clone();
            let label = self.label(&previous);
            // Of parallel edges, a cheaper one may have come first.
            if rhs < label.rhs {
                self.set_rhs(graph, &previous, label, rhs)?;
            }
        }
        Ok(())
    }

    /// Withdraws a node's cost, which is too low, from the predecessors that rest on it.
    fn raise<G: Graph<Node = S::Node, Cost = S::Cost>>(
        &mut self,
        graph: &G,
        node: &S::Node,
        old: Label<S::Cost>,
    ) -> Result<(), Error> {
        // This expansion, and the one that gives the node a cost again.
        self.work.rework += 2 * Work::EXPANSION;
        self.work.known = self.work.known.saturating_sub(1);
        self.intact_below = self.intact_below.min(old.g);
        self.set_rhs(graph, node, Label::UNSEEN, old.rhs)?;
        let mut outcome = Ok(());
        graph.for_each_predecessor(node, |previous, cost| {
            let label = self.label(&previous);
            if label.rhs == cost.plus(old.g) && label.rhs != Cost::INFINITY && outcome.is_ok() {
                outcome = self
                    .look_ahead(graph, &previous)
                    .and_then(|rhs| self.set_rhs(graph, &previous, label, rhs));
            }
        });
        outcome
    }

    /// The least edge cost plus `g` over the successors of `node`.
    fn look_ahead<G: Graph<Node = S::Node, Cost = S::Cost>>(
        &mut self,
        graph: &G,
        node: &S::Node,
    ) -> Result<S::Cost, Error> {
        self.work.rework += 1;
        let (mut least, mut free) = (S::Cost::INFINITY, false);
        graph.for_each_successor(node, |next, cost| {
            free |= cost <= Cost::ZERO;
            least = least.min(cost.plus(self.label(&next).g));
        });
        if free {
            Err(self.refuse_free_edge(graph, node))
        } else {
            Ok(least)
        }
    }

    /// Gives a node that had the label `old` a new `rhs`, and queues it if need be.
    #[inline(always)]
    fn set_rhs<G: Graph<Node = S::Node, Cost = S::Cost>>(
        &mut self,
        graph: &G,
        node: &S::Node,
        old: Label<S::Cost>,
        rhs: S::Cost,
    ) -> Result<(), Error> {
        let new = Label { g: old.g, rhs };
        self.store.set_label(node, new)?;
        // An existing entry whose key is too low suffices: `settle` queues it again.
        let needs_entry = if rhs < old.g {
            rhs < old.rhs
        } else {
            rhs > old.g && old.is_consistent()
        };
        if needs_entry {
            let key = new.key(self.offset(graph, node));
            self.store.push(node.clone(), key);
        }
        Ok(())
    }

    #[inline]
    fn offset<G: Graph<Node = S::Node, Cost = S::Cost>>(
        &self,
        graph: &G,
        node: &S::Node,
    ) -> S::Cost {
        let estimate = self.heuristic.estimate(graph, &self.focus, node);
        estimate.plus(self.key_modifier)
    }
}

/// Edges cost more than nothing, so only a goal has an `rhs` of zero.
#[inline]
fn is_goal<C: Cost>(label: Label<C>) -> bool {
    label.rhs == C::ZERO
}

/// Counts one step, and says whether any are left.
#[inline]
fn take_step(steps: &mut u64) -> bool {
    *steps = steps.saturating_sub(1);
    *steps > 0
}

/// Counts the predecessors that `node` improves at the cost `g`, and lists as many as fit;
/// `None` if an edge is free.
///
/// It writes every predecessor and advances only past the improved ones, since a branch on that
/// would often be mispredicted.
#[inline]
fn list_improved<G: Graph, S: Store<Node = G::Node, Cost = G::Cost>>(
    graph: &G,
    store: &S,
    node: &G::Node,
    g: G::Cost,
    list: &mut [(G::Node, G::Cost)],
) -> Option<usize> {
    let (mut count, mut free) = (0, false);
    graph.for_each_predecessor(node, |previous, cost| {
        let rhs = cost.plus(g);
        let is_improved = rhs < store.label(&previous).rhs;
        if let Some(slot) = list.get_mut(count) {
            *slot = (previous, rhs);
        }
        count += usize::from(is_improved);
        free |= cost <= Cost::ZERO;
    });
    (!free).then_some(count)
}
