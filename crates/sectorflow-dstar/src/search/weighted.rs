//! Weighted A* without re-expansion, from the goals.
//!
//! Under a consistent heuristic, every node that it expands has a cost within the weight of the
//! least. So the bound holds for a start anywhere along the route.

use super::{Halt, Search, take_step};
use crate::store::Wave;
use crate::{Cost, Error, Fixed, Graph, Key, Label, Store};

/// Weights are multiples of one over this.
const GRAIN: u32 = 64;

/// A weight as a ratio of whole numbers. Keys are then exact, where rounding would loosen the bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Weight {
    on_cost: Fixed,
    on_heuristic: Fixed,
}

impl Weight {
    /// The greatest weight that is not above `factor`; `None` if that is 1.
    pub(crate) fn at_most(factor: f64) -> Option<Self> {
        let grains = (factor.min(GRAIN.into()) * f64::from(GRAIN)) as u32;
        let common = grains.trailing_zeros().min(GRAIN.ilog2());
        (grains > GRAIN).then(|| Self {
            on_cost: Fixed::from(GRAIN >> common),
            on_heuristic: Fixed::from(grains >> common),
        })
    }

    /// Infinite if the cost type cannot hold it.
    #[inline]
    fn key<C: Cost>(self, cost: C, heuristic: C) -> Key<C> {
        let parts = cost
            .times(self.on_cost)
            .zip(heuristic.times(self.on_heuristic));
        Key {
            estimate: parts.map_or(C::INFINITY, |(cost, heuristic)| cost.plus(heuristic)),
            wave: Wave::Lower,
        }
    }
}

impl<S: Store> Search<S> {
    /// Whether the search has reached the node that steers it, but not `node`.
    pub(crate) fn has_finished_without(&self, node: &S::Node) -> bool {
        self.label(node).g == Cost::INFINITY && self.label(&self.focus).g != Cost::INFINITY
    }

    /// Expands nodes, from a fresh search's seeds, until `target` has been expanded or the total
    /// of expansions is `limit`.
    pub(crate) fn settle_weighted<G: Graph<Node = S::Node, Cost = S::Cost>>(
        &mut self,
        graph: &G,
        target: &S::Node,
        weight: Weight,
        limit: u64,
        steps: &mut u64,
    ) -> Result<Halt, Error> {
        while self.label(target).g == Cost::INFINITY
            && let Some((node, key)) = self.store.pop()
        {
            let label = self.label(&node);
            // Seeds were queued without the weight.
            let current = if super::is_goal(label) {
                weight.key(label.rhs, self.offset(graph, &node))
            } else {
                key
            };
            if label.is_consistent() || current > key {
                if !label.is_consistent() {
                    self.store.push(node, current);
                }
                if take_step(steps) {
                    continue;
                }
                return Ok(Halt::OutOfBudget);
            }
            if key.estimate == Cost::INFINITY {
                return Ok(Halt::Disordered { slightly: false });
            }
            if self.work.expansions >= limit {
                self.store.push(node, key);
                return Ok(Halt::OutOfBudget);
            }
            self.work.expansions += 1;
            if !self.expand_weighted(graph, &node, label.rhs, weight)? {
                return Ok(Halt::Disordered { slightly: false });
            }
        }
        Ok(Halt::Settled)
    }

    /// Says whether every cost fitted. One that did not might have fitted by a cheaper route.
    fn expand_weighted<G: Graph<Node = S::Node, Cost = S::Cost>>(
        &mut self,
        graph: &G,
        node: &S::Node,
        g: S::Cost,
        weight: Weight,
    ) -> Result<bool, Error> {
        self.store.set_label(node, Label { g, rhs: g })?;
        let (mut outcome, mut free, mut fits) = (Ok(()), false, true);
        graph.for_each_predecessor(node, |previous, cost| {
            let (label, rhs) = (self.label(&previous), cost.plus(g));
            free |= cost <= Cost::ZERO;
            fits &= rhs != Cost::INFINITY || cost == Cost::INFINITY;
            if rhs < label.rhs && label.g == Cost::INFINITY && outcome.is_ok() {
                outcome = self.store.set_label(&previous, Label { rhs, ..label });
                let key = weight.key(rhs, self.offset(graph, &previous));
                self.store.push(previous, key);
            }
        });
        if free {
            return Err(self.refuse_free_edge(graph, node));
        }
        outcome.map(|()| fits)
    }
}
