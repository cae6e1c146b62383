//! A flood fill from the start, which finds it walled in long before a search from the goal would.

use alloc::vec::Vec;

use super::Search;
use crate::{Cost, Error, Graph, Label, Store};

impl<S: Store> Search<S> {
    /// Marks a flooded node. A node may have no hash, so the store serves as the set, and the
    /// labels are put back afterwards. Only a removed goal can have this label of its own.
    const FLOODED: Label<S::Cost> = Label {
        g: Cost::ZERO,
        rhs: Cost::INFINITY,
    };

    /// Whether `start` leads to at most `limit` nodes, and none of them is a goal.
    pub(crate) fn is_walled_in<G: Graph<Node = S::Node, Cost = S::Cost>>(
        &mut self,
        graph: &G,
        start: &S::Node,
        limit: usize,
        goals: Option<&[S::Node]>,
    ) -> bool {
        let is_goal = |(node, label): &(S::Node, Label<S::Cost>)| match goals {
            Some(goals) => goals.contains(node),
            None => super::is_goal(*label),
        };
        !self.has_lost_a_goal
            && self.flood(graph, start, limit) == Ok(true)
            && !self.flooded.iter().any(is_goal)
    }

    /// Every node that `start` leads to. The search must have been cleared.
    pub(crate) fn reachable<G: Graph<Node = S::Node, Cost = S::Cost>>(
        &mut self,
        graph: &G,
        start: &S::Node,
    ) -> Result<Vec<S::Node>, Error> {
        self.flood(graph, start, usize::MAX)?;
        Ok(self.flooded.drain(..).map(|(node, _)| node).collect())
    }

    /// Lists nodes in `flooded`, breadth first, and says whether they ran out within `limit`.
    fn flood<G: Graph<Node = S::Node, Cost = S::Cost>>(
        &mut self,
        graph: &G,
        start: &S::Node,
        limit: usize,
    ) -> Result<bool, Error> {
        let (store, flooded) = (&mut self.store, &mut self.flooded);
        flooded.clear();
        let own = store.label(start);
        store.set_label(start, Self::FLOODED)?;
        flooded.push((start.clone(), own));
        let (mut expanded, mut outcome) = (0, Ok(()));
        while expanded < flooded.len() && flooded.len() <= limit && outcome.is_ok() {
            let node = flooded[expanded].0.clone();
            expanded += 1;
            graph.for_each_successor(&node, |next, cost| {
                let own = store.label(&next);
                if own != Self::FLOODED && cost != Cost::INFINITY {
                    match store.set_label(&next, Self::FLOODED) {
                        Ok(()) => flooded.push((next, own)),
                        Err(error) => outcome = Err(error),
                    }
                }
            });
        }
        for (node, own) in &*flooded {
            store.set_label(node, *own)?;
        }
        outcome.map(|()| expanded == flooded.len())
    }
}
