//! The last route found, kept so that the start can follow it and the next one can join it.

use alloc::vec::Vec;

use crate::Cost;

/// A change near the start leaves most of a long route as it was, and tracing it
/// all again would cost more than the repair.
#[derive(Clone)]
pub(crate) struct Route<N, C> {
    nodes: Vec<N>,
    /// The cost to the goal from each of `nodes`, strictly falling.
    costs: Vec<C>,
    /// How many of `nodes` the start has left behind.
    passed: usize,
    /// The part that is being traced.
    lead_in: Vec<(N, C)>,
}

impl<N, C: Cost> Route<N, C> {
    pub(crate) const fn new() -> Self {
        Self {
            nodes: Vec::new(),
            costs: Vec::new(),
            passed: 0,
            lead_in: Vec::new(),
        }
    }

    pub(crate) fn nodes(&self) -> &[N] {
        &self.nodes[self.passed..]
    }

    pub(crate) fn costs(&self) -> &[C] {
        &self.costs[self.passed..]
    }

    pub(crate) fn clear(&mut self) {
        self.nodes.clear();
        self.costs.clear();
        self.passed = 0;
    }

    #[inline]
    pub(crate) fn extend(&mut self, hops: impl Iterator<Item = (N, C)> + Clone) {
        self.nodes.extend(hops.clone().map(|hop| hop.0));
        self.costs.extend(hops.map(|hop| hop.1));
    }

    pub(crate) fn reverse(&mut self) {
        self.nodes.reverse();
        self.costs.reverse();
    }
}

impl<N: Clone + Eq, C: Cost> Route<N, C> {
    /// Leaves out the nodes before `start`, or all of them if it is not on the route.
    #[inline]
    pub(crate) fn advance_to(&mut self, start: &N) {
        let ahead = self.nodes();
        let passed = ahead.iter().position(|node| node == start);
        self.passed += passed.unwrap_or(ahead.len());
    }

    /// The cost to the goal from `node`, if it is on the route.
    pub(crate) fn cost_from(&self, node: &N) -> Option<C> {
        let place = self.nodes().iter().position(|other| other == node)?;
        Some(self.costs()[place])
    }

    /// Follows `descend` from a node and its cost, to a goal or to where the last
    /// route takes over. That route is unchanged where its costs are below `intact_below`.
    /// The error is the node from which `descend` found no way on.
    pub(crate) fn trace(
        &mut self,
        from: (N, C),
        intact_below: C,
        descend: impl Fn(&N, C) -> Option<(N, C)>,
    ) -> Result<(), N> {
        self.passed = 0;
        self.lead_in.clear();
        let mut junction = self.costs.partition_point(|&cost| cost >= intact_below);
        let (mut node, mut to_go) = from;
        while to_go != C::ZERO {
            // The first hop is always looked up, so that it agrees with `next_hop`.
            let Some((next, rest)) = descend(&node, to_go) else {
                return Err(node);
            };
            self.lead_in.push((node, to_go));
            (node, to_go) = (next, rest);
            while self.costs.get(junction).is_some_and(|&cost| cost > to_go) {
                junction += 1;
            }
            if self.costs.get(junction) == Some(&to_go) && self.nodes[junction] == node {
                self.replace_up_to(junction);
                return Ok(());
            }
        }
        self.lead_in.push((node, to_go));
        self.replace_up_to(self.nodes.len());
        Ok(())
    }

    fn replace_up_to(&mut self, junction: usize) {
        self.costs
            .splice(..junction, self.lead_in.iter().map(|hop| hop.1));
        self.nodes
            .splice(..junction, self.lead_in.drain(..).map(|hop| hop.0));
    }
}
