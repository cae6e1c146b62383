//! The ALT heuristic of Goldberg and Harrelson: A*, landmarks and the triangle inequality.

use alloc::vec::Vec;
use core::fmt;

use super::Reversed;
use crate::store::filled;
use crate::{Cost, DenseStore, Error, Graph, NodeIndex, Planner, Subtract};

/// How many nodes are tried in search of one that is joined to most of the graph.
const SEEDS: usize = 8;

/// A heuristic for a graph without geometry, from the costs to and from a few far-flung nodes.
///
/// It holds for as long as no edge is added or gets cheaper than it was, so make it from the
/// least costs: roads without traffic, say.
///
/// ```
/// use sectorflow_dstar::{Graph, Landmarks, PagedStore, Planner, from_fn};
///
/// let ring = |&at: &u32| [((at + 1) % 100, 3_u32), ((at + 99) % 100, 3)];
/// let ring = from_fn(ring, ring);
/// let landmarks = Landmarks::new(&ring, 0..100, 4)?;
/// let guided = ring.with_heuristic(|&from, &to| landmarks.lower_bound(from, to));
///
/// let mut planner = Planner::new(PagedStore::new(), 10, 30);
/// assert_eq!(planner.plan(&guided)?.cost(), Some(60));
/// assert_eq!(planner.stats().expansions, 20);
/// # Ok::<(), sectorflow_dstar::Error>(())
/// ```
#[derive(Clone)]
pub struct Landmarks<C> {
    /// A row for each node, with two potentials for each landmark. No edge costs less than any
    /// potential falls along it.
    potentials: Vec<C>,
    row: usize,
}

impl<C: Subtract> Landmarks<C> {
    /// Chooses up to `count` landmarks among `nodes`, which are all those of the graph, each as far
    /// as can be from the others. Eight suit most graphs.
    ///
    /// Each takes two searches of the whole graph, and two costs of memory for every index.
    ///
    /// # Errors
    /// [`Error::TooLarge`] if memory runs out, and otherwise as for [`Planner::plan`].
    pub fn new<G>(
        graph: &G,
        nodes: impl IntoIterator<Item = G::Node>,
        count: usize,
    ) -> Result<Self, Error>
    where
        G: Graph<Node: NodeIndex, Cost = C>,
    {
        let nodes: Vec<_> = nodes.into_iter().collect();
        let bound = nodes
            .iter()
            .map(|node| node.index().saturating_add(1))
            .max();
        let (bound, row) = (bound.unwrap_or(0), 2 * count.min(nodes.len()));
        let mut potentials = filled(bound.saturating_mul(row), C::ZERO)?;
        if row == 0 {
            return Ok(Self { potentials, row });
        }
        let graph = graph.with_heuristic(|_, _| C::ZERO);
        let mut planner = Planner::new(DenseStore::new(bound)?, nodes[0], nodes[0]);

        // Each node's cost to or from the nearest landmark so far, or at first the seed.
        let mut separation = Vec::new();
        for &seed in nodes.iter().step_by(nodes.len().div_ceil(SEEDS)) {
            let to = costs_to(&mut planner, &graph, &nodes, seed)?;
            let from = costs_to(&mut planner, &Reversed(&graph), &nodes, seed)?;
            let either: Vec<_> = to
                .into_iter()
                .zip(from)
                .map(|(to, from)| to.min(from))
                .collect();
            if finite(&either).count() >= finite(&separation).count() {
                separation = either;
            }
            if 2 * finite(&separation).count() > nodes.len() {
                break;
            }
        }
        for column in (0..row).step_by(2) {
            let farthest = finite(&separation).max();
            let place = separation.iter().position(|&cost| Some(cost) == farthest);
            let landmark = nodes[place.unwrap_or(0)];
            let to = costs_to(&mut planner, &graph, &nodes, landmark)?;
            let from = costs_to(&mut planner, &Reversed(&graph), &nodes, landmark)?;
            // Capping a potential keeps it valid, and finite where there is no route.
            let cap = finite(&to).chain(finite(&from)).max().unwrap_or(C::ZERO);
            for (place, node) in nodes.iter().enumerate() {
                let (to, from) = (to[place], from[place]);
                let at = node.index() * row + column;
                potentials[at] = to.min(cap);
                potentials[at + 1] = cap.minus(from.min(cap));
                let before = if column == 0 {
                    C::INFINITY
                } else {
                    separation[place]
                };
                separation[place] = before.min(to).min(from);
            }
        }
        Ok(Self { potentials, row })
    }

    /// A cost that no route between the nodes is below; zero if either is unknown.
    #[inline]
    pub fn lower_bound<N: NodeIndex>(&self, from: N, to: N) -> C {
        let row = |node: N| {
            self.potentials
                .get(node.index().checked_mul(self.row)?..)?
                .get(..self.row)
        };
        let (Some(from), Some(to)) = (row(from), row(to)) else {
            return C::ZERO;
        };
        let falls = from.iter().zip(to).map(|(from, to)| from.minus(*to));
        falls.fold(C::ZERO, C::max)
    }
}

/// The cost from each of `nodes` to `goal`; infinite where there is no route.
fn costs_to<G: Graph<Node: NodeIndex>>(
    planner: &mut Planner<DenseStore<G::Node, G::Cost>>,
    graph: &G,
    nodes: &[G::Node],
    goal: G::Node,
) -> Result<Vec<G::Cost>, Error> {
    planner.reset(goal, [goal]);
    let cost = |&node| Ok(planner.cost_to_go(graph, node)?.unwrap_or(Cost::INFINITY));
    nodes.iter().map(cost).collect()
}

fn finite<C: Cost>(costs: &[C]) -> impl Iterator<Item = C> {
    costs.iter().copied().filter(|&cost| cost != C::INFINITY)
}

impl<C> fmt::Debug for Landmarks<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Landmarks")
            .field("count", &(self.row / 2))
            .finish_non_exhaustive()
    }
}
