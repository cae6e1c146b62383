//! Values and graphs that break the rules.

use sectorflow_dstar::{
    Cost, DenseStore, Error, Fixed, Graph, Outcome, PagedStore, Planner, from_fn,
};

use crate::support::Edges;

#[test]
fn numbers_that_are_no_cost_are_refused() {
    for value in [-1e-300, f64::NAN, f64::NEG_INFINITY, 4_294_967_296.0] {
        let error = Fixed::try_from(value).unwrap_err();
        assert!(error.to_string().contains(&format!("cost {value} ")));
    }
}

#[test]
fn fractions_round_up_and_whole_numbers_stay() {
    assert_eq!(Fixed::from_f64(1e-300), Ok(Fixed::from_bits(1)));
    assert_eq!(Fixed::from_f64(-0.0), Ok(Fixed::ZERO));
    assert_eq!(Fixed::from_f64(2_f64.sqrt()), Ok(Fixed::SQRT_2));
    assert_eq!(Fixed::from_f64(u32::MAX.into()), Ok(Fixed::from(u32::MAX)));
    assert_eq!(Fixed::from(u32::MAX) * 2, Fixed::INFINITY);
}

#[test]
fn sums_stop_at_infinity() {
    let mut sum: Fixed = [2, 3].map(Fixed::from).into_iter().sum();
    assert_eq!(sum, Fixed::from(5));
    sum += Fixed::from(u32::MAX);
    assert_eq!(sum, Fixed::INFINITY);
}

#[test]
fn a_pair_is_infinite_if_either_part_is() {
    assert_eq!((200_u8, 1_u8).plus((100, 1)), Cost::INFINITY);
    assert_eq!((1_u8, 200_u8).plus((1, 100)), Cost::INFINITY);
}

#[test]
fn a_node_beyond_the_store_is_an_error_and_the_planner_recovers() {
    let beyond = Err(Error::NodeOutOfRange { index: 9, bound: 3 });
    let mut edges = Edges::new([(0, 1, 1), (9, 1, 1)]);
    let mut planner = Planner::new(DenseStore::new(3).unwrap(), 0, 9);
    assert_eq!(planner.plan(&edges), beyond);
    planner.reset(0, [1]);
    assert_eq!(planner.plan(&edges), beyond);
    edges.0.remove(&(9, 1));
    assert_eq!(planner.plan(&edges), Ok(Outcome::Found(1)));
}

#[test]
fn an_edge_that_becomes_free_is_refused() {
    let mut edges = Edges::new([(0, 1, 1), (1, 2, 1)]);
    let mut planner = Planner::new(PagedStore::new(), 0, 2);
    assert_eq!(planner.plan(&edges), Ok(Outcome::Found(2)));
    edges.0.insert((1, 2), 0);
    planner.edge_changed(1, 2);
    assert_eq!(planner.plan(&edges), Err(Error::ZeroCost));
    assert_eq!(planner.bad_edge(), Some((&1, Some(&2))));
}

#[test]
fn an_unreported_change_on_the_route_is_an_error_and_the_planner_recovers() {
    let mut edges = Edges::new([(0, 1, 1), (1, 2, 1), (0, 2, 5)]);
    let mut planner = Planner::new(PagedStore::new(), 0, 2);
    assert_eq!(planner.plan(&edges), Ok(Outcome::Found(2)));
    edges.0.remove(&(1, 2));
    let mut twin = planner.clone();
    assert_eq!(planner.route(&edges), Err(Error::GraphMismatch));
    assert_eq!(planner.bad_edge(), Some((&1, None)));
    assert_eq!(planner.route(&edges), Ok(Some(&[0, 2][..])));

    twin.move_to(1);
    assert_eq!(twin.next_hop(&edges), Err(Error::GraphMismatch));
    assert_eq!(twin.next_hop(&edges), Ok(None));
}

#[test]
fn an_inconsistent_heuristic_is_dropped_until_the_next_reset() {
    let edges = Edges::new([(0, 1, 1), (1, 2, 1), (2, 3, 1), (0, 3, 9)]);
    let misled = (&edges).with_heuristic(|_, &node| if node == 2 { 2 } else { 0 });
    let mut planner = Planner::new(PagedStore::new(), 0, 3);
    for faults in [1, 2] {
        assert_eq!(planner.plan(&misled), Ok(Outcome::Found(3)));
        planner.everything_changed();
        assert_eq!(planner.plan(&misled), Ok(Outcome::Found(3)));
        assert_eq!(planner.stats().heuristic_faults, faults);
        planner.reset(0, [3]);
    }
}

#[test]
fn an_overflowing_key_modifier_costs_a_restart_but_not_the_heuristic() {
    let far = u64::MAX / 4;
    let edges = Edges::new([(0, 2, far), (1, 2, far)]);
    let graph = (&edges).with_heuristic(|from, to| far * u64::from(from != to));
    let mut planner = Planner::new(PagedStore::new(), 0, 2);
    for turn in 0..12 {
        planner.move_to(turn % 2);
        assert_eq!(planner.plan(&graph), Ok(Outcome::Found(far)));
    }
    assert!(planner.stats().restarts > 1);
    assert_eq!(planner.stats().heuristic_faults, 0);
}

#[test]
fn no_goals_means_no_route() {
    let mut planner = Planner::with_goals(PagedStore::new(), 0, []);
    assert_eq!(
        planner.plan(&Edges::new([(0, 1, 1)])),
        Ok(Outcome::Unreachable)
    );
}

#[test]
fn an_unreported_loop_of_free_edges_does_not_trap_the_route() {
    let mut edges = Edges::new([(0, 1, 1), (1, 9, 1), (2, 9, 1)]);
    let mut planner = Planner::new(PagedStore::new(), 0, 9);
    planner.plan(&edges).unwrap();
    edges.0.extend([((1, 2), 0), ((2, 1), 0)]);
    assert_eq!(planner.route(&edges), Ok(Some(&[0, 1, 9][..])));
}

#[test]
fn a_cost_type_that_wraps_round_is_refused_and_causes_no_hang() {
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
    struct Wrapping(u8);

    impl Cost for Wrapping {
        const ZERO: Self = Self(0);
        const INFINITY: Self = Self(u8::MAX);

        fn plus(self, other: Self) -> Self {
            Self(self.0.wrapping_add(other.0))
        }
    }

    let step = |node: Option<u8>| node.map(|node| (node, Wrapping(100)));
    let line = from_fn(
        |node: &u8| step(node.checked_sub(1)),
        |node| step(node.checked_add(1)),
    );
    assert_eq!(
        Planner::new(PagedStore::new(), 9, 0).plan(&line),
        Err(Error::GraphMismatch)
    );
}
