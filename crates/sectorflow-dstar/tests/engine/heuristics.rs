//! Heuristics that are off by rounding, landmarks, and costs that come as `f64`.

use petgraph::algo::dijkstra;
use petgraph::graph::DiGraph;
use proptest::collection::vec;
use proptest::prelude::*;
use sectorflow_dstar::{
    Cost, DenseStore, Error, Fixed, Graph, GridCell, HeuristicStatus, Landmarks, PagedStore,
    Planner, Real, Store, from_fn,
};

use crate::support::{Edges, STRATEGIES, rocky_walk, seeded};

#[test]
fn a_heuristic_in_f32_is_discounted_and_stays_exact_and_quick() {
    for strategy in STRATEGIES {
        let mut exact = rocky_walk(64);
        exact.planner.set_strategy(strategy);
        let mut planner = exact.planner.clone();
        for step in 0..30 {
            let (grid, goal) = (&exact.grid, exact.planner.goals()[0]);
            let in_f32 = grid.with_heuristic(|from: &GridCell, to: &GridCell| {
                let rounded = grid.heuristic(from, to).to_f64() as f32;
                Fixed::from_f64(rounded.into()).unwrap()
            });
            let precise = grid.with_heuristic(|from, to| grid.heuristic(from, to));
            assert_eq!(planner.plan(&in_f32), exact.planner.plan(&precise));
            let route = planner.route(&in_f32).unwrap().unwrap();
            let (next, ahead) = (route[1], route[3 + step % 7]);
            assert_ne!(ahead, goal);
            for cell in exact.grid.set_blocked(ahead, step % 3 == 0).unwrap() {
                planner.edges_from_changed(cell);
                exact.planner.edges_from_changed(cell);
            }
            planner.move_to(next);
            exact.planner.move_to(next);
        }
        assert!(
            matches!(planner.heuristic_status(), HeuristicStatus::Discounted(factor) if factor.to_f64() > 0.999)
        );
        let (ours, best) = (planner.stats(), exact.planner.stats());
        assert!(
            ours.expansions < best.expansions * 3 / 2,
            "{ours:?} against {best:?}"
        );
    }
}

#[test]
fn a_strict_planner_names_the_edge_instead_of_dropping_the_heuristic() {
    let edges = Edges::new([(0, 1, 1), (1, 2, 1), (2, 3, 1), (0, 3, 9)]);
    let misled = (&edges).with_heuristic(|_, &node| if node == 2 { 2 } else { 0 });
    let mut planner = Planner::new(PagedStore::new(), 0, 3);
    planner.set_strict_heuristic(true);
    assert_eq!(planner.plan(&misled), Err(Error::InconsistentHeuristic));
    assert_eq!(planner.bad_edge(), Some((&1, Some(&2))));

    planner.set_strict_heuristic(false);
    assert_eq!(planner.plan(&misled).unwrap().cost(), Some(3));
    assert_eq!(planner.heuristic_status(), HeuristicStatus::Dropped);
    assert!(format!("{planner:?}").contains("Dropped"));
}

#[test]
fn products_round_down_and_stop_at_infinity() {
    let one_and_a_half = Fixed::from_f64(1.5).unwrap();
    assert_eq!(7_u8.times(one_and_a_half), Some(10));
    assert_eq!(200_u8.times(one_and_a_half), Some(u8::INFINITY));
    assert_eq!((1_u128 << 100 | 3).times(one_and_a_half), Some(3 << 99 | 4));
    assert_eq!((u128::MAX - 9).times(one_and_a_half), Some(u128::INFINITY));
    assert_eq!((2_u8, 200_u8).times(one_and_a_half), Some(Cost::INFINITY));
}

#[test]
fn reals_are_exact_in_their_range_and_never_round_to_nothing() {
    for value in [2_f64.powi(-12), 0.1, 1.0, 1e19, 2_f64.powi(64).next_down()] {
        assert_eq!(Real::from(value).to_f64(), value);
    }
    for value in [5e-324, 1e-300, 2_f64.powi(-64)] {
        assert_eq!(Real::from(value).to_f64(), 2_f64.powi(-64));
    }
    assert!((1e-9..1.000_000_001e-9).contains(&Real::from(1e-9).to_f64()));
    assert_eq!([-1.0, -0.0, f64::NAN].map(Real::from), [Real::ZERO; 3]);
    assert_eq!(
        [2_f64.powi(64), f64::INFINITY].map(Real::from),
        [Real::INFINITY; 2]
    );
}

const NODES: u32 = 24;

/// Roads of one way, each with its least cost and what traffic adds.
type Roads = [(u32, u32, f64, f64)];

fn priced(roads: &Roads) -> impl Graph<Node = u32, Cost = Real> {
    from_fn(
        move |&node: &u32| {
            roads
                .iter()
                .filter(move |road| road.0 == node)
                .map(|road| (road.1, Real::from(road.2 + road.3)))
        },
        move |&node: &u32| {
            roads
                .iter()
                .filter(move |road| road.1 == node)
                .map(|road| (road.0, Real::from(road.2 + road.3)))
        },
    )
}

/// Adds traffic to one road after another, and moves the start.
fn check_landmarks<S: Store<Node = u32, Cost = Real> + Clone>(
    store: S,
    roads: &Roads,
    count: usize,
) {
    for strategy in STRATEGIES {
        let mut now: Vec<_> = roads
            .iter()
            .map(|&(from, to, cost, _)| (from, to, cost, 0.0))
            .collect();
        let landmarks = Landmarks::new(&priced(&now), 0..NODES, count).unwrap();
        let mut planner = Planner::new(store.clone(), 0, 1);
        planner.set_strategy(strategy);
        for (place, &road) in roads.iter().enumerate().step_by(5) {
            now[place] = road;
            planner.edge_changed(road.0, road.1);
            planner.move_to(road.0);
            let guided = priced(&now).with_heuristic(|&from, &to| landmarks.lower_bound(from, to));
            let cost = planner.plan(&guided).unwrap().cost().map(Real::to_f64);

            let graph = DiGraph::<(), f64>::from_edges(
                now.iter().map(|road| (road.0, road.1, road.2 + road.3)),
            );
            let least = dijkstra(&graph, road.0.into(), None, |edge| *edge.weight())
                .remove(&petgraph::graph::NodeIndex::new(1));
            assert_eq!(cost.is_some(), least.is_some());
            assert!(
                cost.zip(least)
                    .is_none_or(|(cost, least)| (cost - least).abs() < 1e-12)
            );
        }
        assert_eq!(planner.heuristic_status(), HeuristicStatus::Trusted);
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn landmarks_and_real_costs_agree_with_dijkstra(
        roads in vec((0..NODES, 0..NODES, 0.001..9.0, 0.0..20.0), 1..80),
        count in 0..5_usize,
    ) {
        check_landmarks(DenseStore::new(NODES as usize).unwrap(), &roads, count);
        check_landmarks(PagedStore::new(), &roads, count);
        #[cfg(feature = "hashed")]
        check_landmarks(sectorflow_dstar::HashedStore::new(), &roads, count);
    }
}

#[test]
fn landmarks_are_not_wasted_on_an_island() {
    let mainland = (1..40).flat_map(|node| [(node, node + 1, 1), (node + 1, node, 1)]);
    let landmarks = Landmarks::new(&Edges::new(mainland), 0..=40, 1).unwrap();
    assert_eq!(landmarks.lower_bound(30_u8, 5), 25);
    assert_eq!(landmarks.lower_bound(30_u8, 99), 0);
}

#[test]
fn an_edge_whose_cost_is_no_number_is_refused_and_named() {
    let roads = [(0, 1, 1.0, 0.0), (1, 2, f64::NAN, 0.0), (2, 3, 1.0, 0.0)];
    for goal_moves in [false, true] {
        let mut planner = Planner::new(PagedStore::new(), 0, if goal_moves { 1 } else { 3 });
        planner.move_goal(3);
        assert_eq!(planner.plan(&priced(&roads)), Err(Error::ZeroCost));
        assert_eq!(planner.bad_edge(), Some((&1, Some(&2))));
    }
}
