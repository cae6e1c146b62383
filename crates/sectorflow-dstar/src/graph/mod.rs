//! What a planner asks of a graph, and the graphs that come ready-made.

mod closures;
mod cost_grid;
mod grid;
mod landmarks;
mod own_search;
#[cfg(feature = "petgraph")]
mod petgraph;

#[cfg(feature = "petgraph")]
pub use self::petgraph::Petgraph;
pub use closures::{FromFn, WithHeuristic, from_fn};
pub use cost_grid::{CostGrid, Moves};
pub use grid::{Grid, GridCell};
pub use landmarks::Landmarks;
pub use own_search::{Query, SearchMemory};

use crate::{Cost, Outcome};

/// A directed graph with positive edge costs.
///
/// Successors and predecessors must list the same edges at the same costs. An
/// edge that costs [`Cost::INFINITY`] counts as absent.
///
/// ```
/// use sectorflow_dstar::{Graph, Outcome, PagedStore, Planner};
///
/// /// A one-way ring road.
/// struct Ring(u32);
///
/// impl Graph for Ring {
///     type Node = u32;
///     type Cost = u64;
///
///     fn for_each_successor(&self, node: &u32, mut visit: impl FnMut(u32, u64)) {
///         visit((node + 1) % self.0, 10);
///     }
///
///     fn for_each_predecessor(&self, node: &u32, mut visit: impl FnMut(u32, u64)) {
///         visit((node + self.0 - 1) % self.0, 10);
///     }
/// }
///
/// let mut planner = Planner::new(PagedStore::new(), 3, 2);
/// assert_eq!(planner.plan(&Ring(8))?, Outcome::Found(70));
/// # Ok::<(), sectorflow_dstar::Error>(())
/// ```
pub trait Graph {
    /// What names a node.
    type Node;
    /// What edges and routes cost.
    type Cost: Cost;

    /// Calls `visit` with the far end and the cost of each edge out of `node`.
    fn for_each_successor(&self, node: &Self::Node, visit: impl FnMut(Self::Node, Self::Cost));

    /// Calls `visit` with the near end and the cost of each edge into `node`.
    fn for_each_predecessor(&self, node: &Self::Node, visit: impl FnMut(Self::Node, Self::Cost));

    /// A cost that no route between the nodes is below. The default, zero, is
    /// always right, and searches in all directions alike.
    ///
    /// It must obey the triangle inequality, never exceed the cost of an edge
    /// between the two nodes, and stay the same while edges change. A planner
    /// that notices otherwise [discounts or drops it](crate::HeuristicStatus); one that
    /// does not notice may return a dearer route.
    fn heuristic(&self, _from: &Self::Node, _to: &Self::Node) -> Self::Cost {
        Self::Cost::ZERO
    }

    /// Whether `node` is in the graph. One that is not has no route, even to itself.
    fn contains(&self, _node: &Self::Node) -> bool {
        true
    }

    /// Answers a query by a search of the graph's own, or declines with `None`, as the default does.
    ///
    /// Under [`Strategy::Auto`](crate::Strategy::Auto) a planner asks whenever it would search
    /// afresh, and goes on asking until the graph declines. [`Query`] has an example.
    fn own_search(
        &self,
        _query: &mut Query<'_, Self::Node, Self::Cost>,
        _memory: &mut SearchMemory,
    ) -> Option<Outcome<Self::Cost>> {
        None
    }

    /// The same graph under another [`heuristic`](Self::heuristic), and without its
    /// [`own_search`](Self::own_search).
    fn with_heuristic<H>(self, heuristic: H) -> WithHeuristic<Self, H>
    where
        Self: Sized,
        H: Fn(&Self::Node, &Self::Node) -> Self::Cost,
    {
        WithHeuristic::new(self, heuristic)
    }
}

impl<G: Graph + ?Sized> Graph for &G {
    type Node = G::Node;
    type Cost = G::Cost;

    #[inline(always)]
    fn for_each_successor(&self, node: &G::Node, visit: impl FnMut(G::Node, G::Cost)) {
        (**self).for_each_successor(node, visit);
    }

    #[inline(always)]
    fn for_each_predecessor(&self, node: &G::Node, visit: impl FnMut(G::Node, G::Cost)) {
        (**self).for_each_predecessor(node, visit);
    }

    #[inline]
    fn heuristic(&self, from: &G::Node, to: &G::Node) -> G::Cost {
        (**self).heuristic(from, to)
    }

    #[inline]
    fn contains(&self, node: &G::Node) -> bool {
        (**self).contains(node)
    }

    #[inline]
    fn own_search(
        &self,
        query: &mut Query<'_, G::Node, G::Cost>,
        memory: &mut SearchMemory,
    ) -> Option<Outcome<G::Cost>> {
        (**self).own_search(query, memory)
    }
}

/// A graph with every edge turned round.
pub(crate) struct Reversed<'a, G>(pub(crate) &'a G);

impl<G: Graph> Graph for Reversed<'_, G> {
    type Node = G::Node;
    type Cost = G::Cost;

    #[inline(always)]
    fn for_each_successor(&self, node: &G::Node, visit: impl FnMut(G::Node, G::Cost)) {
        self.0.for_each_predecessor(node, visit);
    }

    #[inline(always)]
    fn for_each_predecessor(&self, node: &G::Node, visit: impl FnMut(G::Node, G::Cost)) {
        self.0.for_each_successor(node, visit);
    }

    #[inline]
    fn heuristic(&self, from: &G::Node, to: &G::Node) -> G::Cost {
        self.0.heuristic(to, from)
    }

    #[inline]
    fn contains(&self, node: &G::Node) -> bool {
        self.0.contains(node)
    }
}
