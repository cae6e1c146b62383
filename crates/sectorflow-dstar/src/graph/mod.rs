//! What a planner asks of a graph, and the graphs that come ready-made.

mod closures;
mod grid;
#[cfg(feature = "petgraph")]
mod petgraph;

#[cfg(feature = "petgraph")]
pub use self::petgraph::Petgraph;
pub use closures::{FromFn, WithHeuristic, from_fn};
pub use grid::{Grid, GridCell};

use crate::Cost;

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
    /// that notices otherwise goes on without it; one that does not notice may
    /// return a dearer route.
    fn heuristic(&self, _from: &Self::Node, _to: &Self::Node) -> Self::Cost {
        Self::Cost::ZERO
    }

    /// Whether `node` is in the graph. One that is not has no route, even to itself.
    fn contains(&self, _node: &Self::Node) -> bool {
        true
    }

    /// The same graph under another [`heuristic`](Self::heuristic).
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
}
