//! How much work an answer takes, counted in expansions.

use sectorflow_dstar::{Cost, Fixed, Grid, Outcome, PagedStore, Planner, Strategy};

use crate::support::{Edges, Walk, rocky_walk, scattered};

#[test]
fn on_an_open_grid_only_one_of_the_equal_routes_is_explored() {
    let grid = Grid::new(200, 100).unwrap();
    #[cfg(feature = "hashed")]
    {
        let [start, goal] = [(0, 0), (199, 99)].map(|(x, y)| grid.cell(x, y).unwrap());
        let mut planner = Planner::new(sectorflow_dstar::HashedStore::new(), start, goal);
        planner.plan(&grid).unwrap();
        assert_eq!(planner.stats().expansions, 199);
    }
    assert_eq!(Walk::new(grid, (0, 0), (199, 99)).expansions(), 199);
}

#[test]
fn following_the_route_expands_nothing() {
    let mut walk = rocky_walk(40);
    walk.cost().unwrap();
    while let Some(next) = walk.planner.next_hop(&walk.grid).unwrap() {
        walk.planner.move_to(next);
        assert_eq!(walk.expansions(), 0);
    }
}

#[test]
fn a_change_near_the_start_is_repaired_for_a_fraction_of_a_search() {
    let mut walk = rocky_walk(96);
    let fresh = walk.expansions();
    let ahead = walk.planner.route(&walk.grid).unwrap().unwrap()[2];
    let (x, y) = walk.grid.coordinates(ahead);
    walk.set_blocked(x, y, true);
    assert!(walk.expansions() < fresh / 5);
    let stats = walk.planner.stats();
    assert_eq!((stats.restarts, stats.repairs), (1, 1));
}

#[test]
fn a_change_outside_the_search_is_not_even_noted() {
    let edges = Edges::new([(0, 1, 1), (1, 2, 1), (1, 7, 1)]);
    let mut planner = Planner::new(PagedStore::new(), 0, 2);
    planner.plan(&edges).unwrap();
    let before = planner.stats();
    planner.edge_changed(1, 7);
    planner.edges_into_changed(7);
    planner.plan(&edges).unwrap();
    assert_eq!(planner.stats(), before);
    assert_eq!((planner.label(1).g(), planner.label(0).rhs()), (1, 2));
    assert_eq!(planner.label(7).g(), u64::INFINITY);
}

/// Opens or shuts the short way to the goal, which changes the cost from nearly everywhere.
fn move_the_gate(walk: &mut Walk, turn: u32) {
    walk.set_blocked(46, 46, turn % 2 == 0);
}

#[test]
fn left_to_itself_it_restarts_where_repairs_are_dear_and_then_returns_to_repairs() {
    let totals = [Strategy::Auto, Strategy::Repair, Strategy::Restart].map(|strategy| {
        let mut walk = rocky_walk(48);
        walk.planner.set_strategy(strategy);
        let costs: Vec<_> = (0..60)
            .map(|turn| {
                move_the_gate(&mut walk, turn);
                walk.cost()
            })
            .collect();
        let stormy = walk.planner.stats();
        for turn in 0..80 {
            walk.set_blocked(1, 1, turn % 2 == 0);
            walk.cost();
        }
        (
            costs,
            stormy,
            walk.planner.stats().restarts - stormy.restarts,
        )
    });
    let [auto, repair, restart] = &totals;
    assert!(auto.0 == repair.0 && auto.0 == restart.0);
    assert_eq!((repair.1.restarts, restart.1.repairs), (1, 0));
    assert!(auto.1.restarts > 45, "{:?}", auto.1);
    assert!(auto.1.expansions < restart.1.expansions * 11 / 10);
    assert!(auto.2 < 35, "{} restarts in calm weather", auto.2);
}

#[test]
fn a_flood_of_reports_leads_straight_to_a_restart() {
    let mut walk = rocky_walk(48);
    walk.cost();
    assert!(!walk.planner.will_restart());
    for (x, y) in (0..48 * 40).map(|index| (index % 48, index / 48 + 4)) {
        walk.set_blocked(x, y, scattered(x, y, 1, 20));
    }
    assert!(walk.planner.will_restart());
    walk.cost();
    assert_eq!(walk.planner.stats().repairs, 0);
}

#[test]
fn a_paused_search_loses_no_work() {
    let mut whole = rocky_walk(48);
    let mut sliced = whole.clone();
    while sliced.planner.plan_within(&sliced.grid, 3) == Ok(Outcome::OutOfBudget) {}
    assert_eq!(sliced.planner.stats().expansions, whole.expansions());
    assert_eq!(sliced.cost(), whole.cost());
}

#[test]
fn small_budgets_reach_an_answer_though_something_changes_at_every_pause() {
    let mut walk = rocky_walk(48);
    let found = (0..400).any(|turn| {
        for x in [3, 20, 44] {
            walk.set_blocked(x, 30, turn % 2 == 0);
        }
        walk.planner.plan_within(&walk.grid, 20) != Ok(Outcome::OutOfBudget)
    });
    assert!(found, "{:?}", walk.planner.stats());
}

#[test]
fn one_search_serves_many_starts_and_expands_no_node_twice() {
    let Walk { grid, mut planner } = Walk::new(Grid::new(30, 30).unwrap(), (0, 0), (29, 29));
    for (x, y) in (0..900).map(|index| (index % 30, index / 30)) {
        let (long, short) = (29 - u32::min(x, y), 29 - u32::max(x, y));
        let octile = Fixed::from(long - short) + Fixed::SQRT_2 * short;
        assert_eq!(
            planner.cost_to_go(&grid, grid.cell(x, y).unwrap()),
            Ok(Some(octile))
        );
    }
    assert!(planner.stats().expansions <= 900);
}

#[test]
fn a_clone_carries_on_alone_on_another_thread() {
    let mut walk = rocky_walk(24);
    walk.planner.plan_within(&walk.grid, 20).unwrap();
    let mut twin = walk.clone();
    let elsewhere = std::thread::spawn(move || (twin.cost(), twin.planner.stats()));
    assert_eq!(
        elsewhere.join().unwrap(),
        (walk.cost(), walk.planner.stats())
    );
}
