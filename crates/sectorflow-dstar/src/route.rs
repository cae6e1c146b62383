//! The last route traced, kept so that the next one can join it.

use alloc::vec::Vec;

use crate::{Cost, Error};

/// A change near the start leaves most of a long route as it was, and tracing it
/// all again would cost more than the repair.
#[derive(Clone)]
pub(crate) struct Route<N, C> {
    nodes: Vec<N>,
    /// The cost to the goal from each of `nodes`, strictly falling.
    costs: Vec<C>,
    /// The part that is being traced.
    lead_in: Vec<(N, C)>,
}

impl<N: Clone + Eq, C: Cost> Route<N, C> {
    pub(crate) const fn new() -> Self {
        Self {
            nodes: Vec::new(),
            costs: Vec::new(),
            lead_in: Vec::new(),
        }
    }

    pub(crate) fn nodes(&self) -> &[N] {
        &self.nodes
    }

    /// Follows `descend` from a node and its cost, to a goal or to where the last
    /// route takes over. That route is unchanged where its costs are below `intact_below`.
    pub(crate) fn trace(
        &mut self,
        from: (N, C),
        intact_below: C,
        descend: impl Fn(&N, C) -> Result<(N, C), Error>,
    ) -> Result<(), Error> {
        self.lead_in.clear();
        let mut joint = self.costs.partition_point(|&cost| cost >= intact_below);
        let (mut node, mut to_go) = from;
        while to_go != C::ZERO {
            // The first hop is always looked up, so that it agrees with `next_hop`.
            let (next, rest) = descend(&node, to_go)?;
            self.lead_in.push((node, to_go));
            (node, to_go) = (next, rest);
            while self.costs.get(joint).is_some_and(|&cost| cost > to_go) {
                joint += 1;
            }
            if self.costs.get(joint) == Some(&to_go) && self.nodes[joint] == node {
                self.replace_up_to(joint);
                return Ok(());
            }
        }
        self.lead_in.push((node, to_go));
        self.replace_up_to(self.nodes.len());
        Ok(())
    }

    fn replace_up_to(&mut self, joint: usize) {
        self.costs
            .splice(..joint, self.lead_in.iter().map(|hop| hop.1));
        self.nodes
            .splice(..joint, self.lead_in.drain(..).map(|hop| hop.0));
    }
}
