//! The optimised D* Lite of Koenig and Likhachev, "D* Lite", AAAI 2002, Figure 4.
//!
//! Between calls, each node's `rhs` is zero at a goal and otherwise the least edge
//! cost plus `g` over its successors, and each node whose `g` differs from that is
//! queued under a key no greater than its own.

use alloc::vec::Vec;
use core::mem;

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
    Disordered,
}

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
    /// Whether the heuristic is in use.
    guided: bool,
    /// No label was changed from outside, so every finite `g` is exact.
    unrepaired: bool,
    /// Nor has the focus moved, so every node's least key is up to date.
    pristine: bool,
    /// No node with a lower cost has lost it or had its edges changed, since this was last taken.
    intact_below: S::Cost,
    work: Work,
    /// Room for the predecessors that one expansion improves.
    offers: Vec<(S::Node, S::Cost)>,
}

impl<S: Store> Search<S> {
    pub(crate) fn new(store: S, focus: S::Node) -> Self {
        Self {
            store,
            focus,
            key_modifier: Cost::ZERO,
            level: Key::LEAST,
            guided: true,
            unrepaired: true,
            pristine: true,
            intact_below: Cost::ZERO,
            work: Work::default(),
            offers: Vec::new(),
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

    /// Forgets everything but the goals.
    pub(crate) fn restart<G: Graph<Node = S::Node, Cost = S::Cost>>(
        &mut self,
        graph: &G,
        focus: &S::Node,
        goals: &[S::Node],
        guided: bool,
    ) -> Result<(), Error> {
        self.store.clear();
        self.work.known = 0;
        self.intact_below = Cost::ZERO;
        self.focus.clone_from(focus);
        self.key_modifier = Cost::ZERO;
        self.level = Key::LEAST;
        (self.guided, self.unrepaired, self.pristine) = (guided, true, true);
        goals
            .iter()
            .try_for_each(|goal| self.set_rhs(graph, goal, self.label(goal), Cost::ZERO))
    }

    pub(crate) fn refocus<G: Graph<Node = S::Node, Cost = S::Cost>>(
        &mut self,
        graph: &G,
        focus: &S::Node,
    ) {
        if *focus != self.focus {
            self.key_modifier = self.offset(graph, focus);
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
        // Edges cost more than nothing, so only a goal has an `rhs` of zero.
        self.revise(graph, node, self.label(node).rhs == Cost::ZERO)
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
            // No edge ever costs less than the heuristic, so this one may never have mattered.
            let rhs = self.label(&previous).rhs;
            if rhs > g && (!self.guided || rhs >= graph.heuristic(&previous, node).plus(g)) {
                outcome = outcome.and_then(|()| self.revise_from(graph, &previous));
            }
        });
        outcome
    }

    /// Works out the `rhs` of `node` anew.
    pub(crate) fn revise<G: Graph<Node = S::Node, Cost = S::Cost>>(
        &mut self,
        graph: &G,
        node: &S::Node,
        is_goal: bool,
    ) -> Result<(), Error> {
        let label = self.label(node);
        self.intact_below = self.intact_below.min(label.g).min(label.rhs);
        let rhs = if is_goal {
            Cost::ZERO
        } else {
            self.look_ahead(graph, node)?
        };
        if rhs != label.rhs {
            (self.unrepaired, self.pristine) = (false, false);
            self.level = Key::LEAST;
            self.set_rhs(graph, node, label, rhs)?;
        }
        Ok(())
    }

    /// Expands nodes until the cost of `target` is known.
    pub(crate) fn settle<G: Graph<Node = S::Node, Cost = S::Cost>>(
        &mut self,
        graph: &G,
        target: &S::Node,
        limits: Limits,
    ) -> Result<Halt, Error> {
        let offset = self.offset(graph, target);
        while let Some((node, key)) = self.store.pop() {
            let label = self.label(&node);
            if label.is_consistent() {
                continue;
            }
            if let Some(halt) = self.halt_before(key, self.label(target).key(offset), limits) {
                self.store.push(node, key);
                return Ok(halt);
            }
            self.level = key;
            if !self.pristine {
                let current = label.key(self.offset(graph, &node));
                if current != key {
                    self.work.rework += 1;
                    self.store.push(node, current);
                    continue;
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
            return Some(Halt::Disordered);
        }
        if key.estimate >= target.estimate {
            let is_past = if limits.all_ties {
                key > target
            } else {
                key >= target
            };
            if target.estimate == Cost::INFINITY {
                return Some(Halt::Disordered);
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
    ) -> Result<(S::Node, S::Cost), Error> {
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
        found.ok_or(Error::GraphMismatch)
    }

    /// Accepts a node's lower cost and offers it to the predecessors.
    #[inline]
    fn lower<G: Graph<Node = S::Node, Cost = S::Cost>>(
        &mut self,
        graph: &G,
        node: &S::Node,
        g: S::Cost,
    ) -> Result<(), Error> {
        self.store.set_label(node, Label { g, rhs: g })?;
        let mut takers = find_takers(graph, &self.store, node, g, &mut self.offers)?;
        if takers > self.offers.len() {
            self.offers.resize(takers, (node.clone(), g));
            takers = find_takers(graph, &self.store, node, g, &mut self.offers)?;
        }
        for taker in 0..takers.min(self.offers.len()) {
            let (previous, offer) = self.offers[taker].clone();
            let label = self.label(&previous);
            // Of parallel edges, a cheaper one may have come first.
            if offer < label.rhs {
                self.set_rhs(graph, &previous, label, offer)?;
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
            Err(Error::ZeroCost)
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
        // An entry under a key that is too low will do: it is put right when it comes up.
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
        if self.guided {
            graph.heuristic(&self.focus, node).plus(self.key_modifier)
        } else {
            Cost::ZERO
        }
    }
}

/// Counts the predecessors that `node` improves at the cost `g`, and lists as many as fit.
///
/// Whether one improves is a coin toss to the processor, so this does not branch on it.
#[inline]
fn find_takers<G: Graph, S: Store<Node = G::Node, Cost = G::Cost>>(
    graph: &G,
    store: &S,
    node: &G::Node,
    g: G::Cost,
    offers: &mut [(G::Node, G::Cost)],
) -> Result<usize, Error> {
    let (mut takers, mut free) = (0, false);
    graph.for_each_predecessor(node, |previous, cost| {
        let offer = cost.plus(g);
        let is_taken = offer < store.label(&previous).rhs;
        if let Some(slot) = offers.get_mut(takers) {
            *slot = (previous, offer);
        }
        takers += usize::from(is_taken);
        free |= cost <= Cost::ZERO;
    });
    if free {
        Err(Error::ZeroCost)
    } else {
        Ok(takers)
    }
}
