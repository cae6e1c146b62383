//! Graphs and heuristics made of closures.

use core::fmt;
use core::marker::PhantomData;

use crate::{Cost, Graph};

/// A graph from two closures, which list a node's successors and its
/// predecessors, each with the cost of the edge.
///
/// ```
/// use sectorflow_dstar::{Graph, PagedStore, Planner, from_fn};
///
/// // A ladder of 100 rungs, climbed one or three at a time.
/// let up = |&rung: &u32| [(rung + 1, 2_u32), (rung + 3, 5)].into_iter().filter(|e| e.0 < 100);
/// let down = |&rung: &u32| {
///     [(1, 2), (3, 5)].into_iter().filter_map(move |(by, cost)| Some((rung.checked_sub(by)?, cost)))
/// };
/// let ladder = from_fn(up, down).with_heuristic(|from, to| to.saturating_sub(*from));
///
/// let mut planner = Planner::new(PagedStore::new(), 0, 6);
/// assert_eq!(planner.route(&ladder)?, Some(&[0, 3, 6][..]));
/// # Ok::<(), sectorflow_dstar::Error>(())
/// ```
pub fn from_fn<N, C, S, P, SI, PI>(successors: S, predecessors: P) -> FromFn<N, S, P>
where
    C: Cost,
    S: Fn(&N) -> SI,
    P: Fn(&N) -> PI,
    SI: IntoIterator<Item = (N, C)>,
    PI: IntoIterator<Item = (N, C)>,
{
    FromFn {
        successors,
        predecessors,
        node: PhantomData,
    }
}

/// The graph that [`from_fn`] makes.
#[derive(Clone, Copy)]
pub struct FromFn<N, S, P> {
    successors: S,
    predecessors: P,
    node: PhantomData<fn(&N)>,
}

impl<N, C, S, P, SI, PI> Graph for FromFn<N, S, P>
where
    C: Cost,
    S: Fn(&N) -> SI,
    P: Fn(&N) -> PI,
    SI: IntoIterator<Item = (N, C)>,
    PI: IntoIterator<Item = (N, C)>,
{
    type Node = N;
    type Cost = C;

    #[inline]
    fn for_each_successor(&self, node: &N, mut visit: impl FnMut(N, C)) {
        for (next, cost) in (self.successors)(node) {
            visit(next, cost);
        }
    }

    #[inline]
    fn for_each_predecessor(&self, node: &N, mut visit: impl FnMut(N, C)) {
        for (previous, cost) in (self.predecessors)(node) {
            visit(previous, cost);
        }
    }
}

impl<N, S, P> fmt::Debug for FromFn<N, S, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FromFn").finish_non_exhaustive()
    }
}

/// The graph that [`Graph::with_heuristic`] makes.
#[derive(Clone, Copy)]
pub struct WithHeuristic<G, H> {
    graph: G,
    heuristic: H,
}

impl<G, H> WithHeuristic<G, H> {
    pub(super) fn new(graph: G, heuristic: H) -> Self {
        Self { graph, heuristic }
    }
}

impl<G: Graph, H: Fn(&G::Node, &G::Node) -> G::Cost> Graph for WithHeuristic<G, H> {
    type Node = G::Node;
    type Cost = G::Cost;

    #[inline]
    fn for_each_successor(&self, node: &G::Node, visit: impl FnMut(G::Node, G::Cost)) {
        self.graph.for_each_successor(node, visit);
    }

    #[inline]
    fn for_each_predecessor(&self, node: &G::Node, visit: impl FnMut(G::Node, G::Cost)) {
        self.graph.for_each_predecessor(node, visit);
    }

    #[inline]
    fn heuristic(&self, from: &G::Node, to: &G::Node) -> G::Cost {
        (self.heuristic)(from, to)
    }

    #[inline]
    fn contains(&self, node: &G::Node) -> bool {
        self.graph.contains(node)
    }
}

impl<G: fmt::Debug, H> fmt::Debug for WithHeuristic<G, H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("WithHeuristic")
            .field("graph", &self.graph)
            .finish_non_exhaustive()
    }
}
