//! The adapter, on each of petgraph's graph types that can list edges both ways.

use std::fmt::Debug;
use std::hash::Hash;

use petgraph::acyclic::Acyclic;
use petgraph::algo::dijkstra;
use petgraph::data::Build;
use petgraph::graph::{DiGraph, Graph};
use petgraph::graphmap::GraphMap;
use petgraph::matrix_graph::DiMatrix;
use petgraph::stable_graph::StableGraph;
use petgraph::visit::{
    EdgeFiltered, EdgeRef, IntoEdgesDirected, IntoNodeIdentifiers, NodeFiltered, Reversed,
    Visitable,
};
use petgraph::{Directed, EdgeType, Undirected};
use proptest::collection::btree_map;
use proptest::prelude::*;
use sectorflow_dstar::{HashedStore, Petgraph, Planner};

use crate::support::seeded;

const NODES: u16 = 7;

/// Checks every pair against Dijkstra on `expected`, whose nodes have the same names.
fn check_against<G, E>(graph: G, expected: E)
where
    G: IntoEdgesDirected<EdgeWeight = u32, NodeId: Eq + Hash + Debug> + IntoNodeIdentifiers,
    E: IntoEdgesDirected<EdgeWeight = u32, NodeId = G::NodeId> + Visitable,
{
    let adapted = Petgraph::new(graph, |edge| *edge.weight());
    for from in graph.node_identifiers() {
        let costs = dijkstra(expected, from, None, |edge| *edge.weight());
        for to in graph.node_identifiers() {
            let mut planner = Planner::new(HashedStore::new(), from, to);
            assert_eq!(
                planner.plan(&adapted).unwrap().cost(),
                costs.get(&to).copied()
            );
            let ends = planner
                .route(&adapted)
                .unwrap()
                .map(|route| (route[0], route[route.len() - 1]));
            assert_eq!(ends, costs.get(&to).map(|_| (from, to)));
        }
    }
}

fn check<G>(graph: G)
where
    G: IntoEdgesDirected<EdgeWeight = u32, NodeId: Eq + Hash + Debug>
        + IntoNodeIdentifiers
        + Visitable,
{
    check_against(graph, graph);
}

fn check_lists_and_maps<Ty: EdgeType>(edges: &[(u16, u16, u32)]) {
    let graph = Graph::<(), u32, Ty, u16>::from_edges(edges);
    check(&graph);
    check(Reversed(&graph));
    check(&EdgeFiltered::from_fn(&graph, |edge| {
        edge.weight() % 3 != 0
    }));
    check(&NodeFiltered::from_fn(&graph, |node| node.index() != 2));
    check(&GraphMap::<u16, u32, Ty>::from_edges(edges));
    let mut stable = StableGraph::from(graph);
    stable.remove_node(1.into());
    check(&stable);
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn every_type_agrees_with_dijkstra(edges in btree_map((0..NODES, 0..NODES), 1..9_u32, 1..16)) {
        let edges: Vec<_> = edges.into_iter().map(|((from, to), cost)| (from, to, cost)).collect();
        check_lists_and_maps::<Directed>(&edges);
        check_lists_and_maps::<Undirected>(&edges);

        let list = DiGraph::<(), u32, u16>::from_edges(&edges);
        let matrix = DiMatrix::<(), u32>::from_edges(&edges);
        check_against(&matrix, &list);
        check_against(Reversed(&matrix), Reversed(&list));

        let mut acyclic = Acyclic::<DiGraph<(), u32, u16>>::new();
        (0..NODES).for_each(|_| _ = acyclic.add_node(()));
        for &(from, to, cost) in &edges {
            _ = acyclic.try_add_edge(from.into(), to.into(), cost);
        }
        check(&acyclic);
    }
}
