//! The adapter for petgraph's graphs.

use core::fmt;

use petgraph::Direction;
use petgraph::graph::IndexType;
use petgraph::visit::{EdgeRef, IntoEdgesDirected};

use crate::{Cost, Graph, NodeIndex};

/// A petgraph graph, directed or not, with a closure that prices its edges.
///
/// It borrows the graph, so make a new one after each change; that costs nothing.
///
/// ```
/// use petgraph::graph::{DiGraph, EdgeReference};
/// use sectorflow_dstar::{Outcome, PagedStore, Petgraph, Planner};
///
/// let mut roads = DiGraph::<(), u32>::from_edges([(0, 1, 4), (1, 2, 4)]);
/// let toll = |road: EdgeReference<'_, u32>| *road.weight();
/// let (home, work) = (0.into(), 2.into());
/// let mut planner = Planner::new(PagedStore::new(), home, work);
/// assert_eq!(planner.plan(&Petgraph::new(&roads, toll))?, Outcome::Found(8));
///
/// roads.add_edge(home, work, 5);
/// planner.edge_changed(home, work);
/// assert_eq!(planner.plan(&Petgraph::new(&roads, toll))?, Outcome::Found(5));
/// # Ok::<(), sectorflow_dstar::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Petgraph<G, F> {
    graph: G,
    cost: F,
}

impl<G: IntoEdgesDirected, C: Cost, F: Fn(G::EdgeRef) -> C> Petgraph<G, F> {
    /// Adapts a reference to a graph. On an undirected one, report a changed edge both ways.
    pub fn new(graph: G, cost: F) -> Self {
        Self { graph, cost }
    }
}

impl<G: IntoEdgesDirected, C: Cost, F: Fn(G::EdgeRef) -> C> Graph for Petgraph<G, F> {
    type Node = G::NodeId;
    type Cost = C;

    fn for_each_successor(&self, node: &G::NodeId, mut visit: impl FnMut(G::NodeId, C)) {
        for edge in self.graph.edges_directed(*node, Direction::Outgoing) {
            visit(far_end(edge, node), (self.cost)(edge));
        }
    }

    fn for_each_predecessor(&self, node: &G::NodeId, mut visit: impl FnMut(G::NodeId, C)) {
        for edge in self.graph.edges_directed(*node, Direction::Incoming) {
            visit(far_end(edge, node), (self.cost)(edge));
        }
    }
}

/// The end of `edge` that is not `node`. Graph types differ on which end of an incoming edge
/// they call its source.
#[inline]
fn far_end<E: EdgeRef<NodeId: PartialEq>>(edge: E, node: &E::NodeId) -> E::NodeId {
    if edge.source() == *node {
        edge.target()
    } else {
        edge.source()
    }
}

impl<G: fmt::Debug, F> fmt::Debug for Petgraph<G, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Petgraph")
            .field("graph", &self.graph)
            .finish_non_exhaustive()
    }
}

impl<Ix: IndexType> NodeIndex for petgraph::graph::NodeIndex<Ix> {
    #[inline]
    fn index(self) -> usize {
        petgraph::graph::NodeIndex::index(self)
    }
}
