//! How much work an answer takes, counted in expansions.

use std::cell::Cell;

use sectorflow_dstar::{
    Cost, DenseStore, Error, Fixed, Graph, Grid, GridCell, Key, Label, NodeIndex, Outcome,
    PagedStore, Planner, Store, Strategy, from_fn,
};

use crate::support::{Edges, STRATEGIES, Walk, plain, rocky_walk, scattered};

#[test]
fn on_an_open_grid_only_one_of_the_equal_routes_is_explored() {
    let grid = Grid::new(200, 100).unwrap();
    #[cfg(feature = "hashed")]
    {
        let [start, goal] = [(0, 0), (199, 99)].map(|(x, y)| grid.cell(x, y).unwrap());
        let mut planner = Planner::new(sectorflow_dstar::HashedStore::new(), start, goal);
        planner.plan(&plain(&grid)).unwrap();
        assert_eq!(planner.stats().expansions, 199);
    }
    assert_eq!(Walk::new(grid, (0, 0), (199, 99)).expansions(), 199);
}

#[test]
fn following_the_route_expands_nothing() {
    let mut walk = rocky_walk(40);
    walk.cost().unwrap();
    let grid = walk.grid.clone();
    while let Some(next) = walk.planner.next_hop(&plain(&grid)).unwrap() {
        walk.planner.move_to(next);
        assert_eq!(walk.expansions(), 0);
    }
}

#[test]
fn a_change_near_the_start_is_repaired_for_a_fraction_of_a_search() {
    let mut walk = rocky_walk(96);
    let fresh = walk.expansions();
    let ahead = walk.planner.route(&plain(&walk.grid)).unwrap().unwrap()[2];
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

/// Plans with a toll on every edge into the goal. A new toll changes the cost from everywhere.
fn plan_with_toll(walk: &mut Walk, toll: u32) -> Option<Fixed> {
    let (grid, goal) = (&walk.grid, walk.planner.goals()[0]);
    let extra = |to| Fixed::from(toll * u32::from(to == goal));
    let graph = from_fn(
        |&from| {
            grid.neighbors(from)
                .map(|(to, cost)| (to, cost + extra(to)))
        },
        |&to| {
            grid.neighbors(to)
                .map(move |(from, cost)| (from, cost + extra(to)))
        },
    );
    walk.planner.edges_into_changed(goal);
    let graph = graph.with_heuristic(|from, to| grid.heuristic(from, to));
    walk.planner.plan(&graph).unwrap().cost()
}

#[test]
fn left_to_itself_it_restarts_where_repairs_are_dear_and_then_returns_to_repairs() {
    let [auto, repair, restart] = STRATEGIES.map(|strategy| {
        let mut walk = rocky_walk(32);
        walk.planner.set_strategy(strategy);
        let costs: Vec<_> = (0..60)
            .map(|toll| plan_with_toll(&mut walk, toll).unwrap())
            .collect();
        let stormy = walk.planner.stats();
        (0..80).for_each(|_| _ = plan_with_toll(&mut walk, 59));
        let calm = walk.planner.stats();
        (60..66).for_each(|toll| _ = plan_with_toll(&mut walk, toll.min(60)));
        (costs, stormy, calm, walk.planner.stats())
    });
    assert!(auto.0 == repair.0 && auto.0 == restart.0);
    assert_eq!((repair.3.restarts, restart.3.repairs), (1, 0));
    assert!(repair.1.expansions > restart.1.expansions * 3 / 2);

    let (_, stormy, calm, after_a_gust) = auto;
    assert!(
        stormy.expansions < restart.1.expansions * 11 / 10,
        "{stormy:?}"
    );
    assert!((1..=5).contains(&stormy.repairs), "{stormy:?}");
    assert!(calm.restarts - stormy.restarts <= 32, "{calm:?}");
    assert!((1..=3).contains(&(after_a_gust.restarts - calm.restarts)));
}

#[test]
fn a_search_that_has_outgrown_its_route_is_replaced_once_repairs_add_up() {
    let mut walk = rocky_walk(48);
    walk.cost();
    walk.planner.move_to(walk.grid.cell(46, 46).unwrap());
    for turn in 0..600 {
        // Among the nodes that the first start needed, and this one does not.
        for along in 0..8 {
            walk.set_blocked(20 + along, 20, turn % 2 == 0);
        }
        assert_eq!(walk.cost(), Some(Fixed::SQRT_2));
        if turn == 5 {
            assert_eq!(walk.planner.stats().restarts, 1);
        }
    }
    assert!(walk.planner.stats().restarts > 1);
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
        walk.planner.plan_within(&plain(&walk.grid), 20) != Ok(Outcome::OutOfBudget)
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

/// The grid, counting each time a cell's successors are listed.
fn counting<'a>(
    grid: &'a Grid,
    looks: &'a Cell<u32>,
) -> impl Graph<Node = GridCell, Cost = Fixed> + 'a {
    let successors = |&cell: &GridCell| {
        looks.update(|looks| looks + 1);
        grid.neighbors(cell)
    };
    from_fn(successors, |&cell| grid.neighbors(cell))
        .with_heuristic(|from, to| grid.heuristic(from, to))
}

#[test]
fn a_long_route_is_traced_again_only_as_far_as_it_changed() {
    let mut walk = Walk::new(Grid::new(200, 3).unwrap(), (0, 1), (199, 1));
    walk.cost();
    walk.set_blocked(4, 1, true);
    let looks = Cell::new(0);
    walk.planner.plan(&plain(&walk.grid)).unwrap();
    let route = walk.planner.route(&counting(&walk.grid, &looks)).unwrap();
    assert_eq!(route.map(<[_]>::len), Some(200));
    assert!(looks.get() < 10, "{looks:?}");
}

#[test]
fn of_the_edges_into_a_node_only_those_that_can_matter_are_looked_into() {
    let Walk { grid, mut planner } = Walk::new(Grid::new(20, 3).unwrap(), (0, 1), (19, 1));
    planner.plan(&plain(&grid)).unwrap();
    planner.set_strategy(Strategy::Repair);
    planner.edges_into_changed(grid.cell(9, 1).unwrap());
    let looks = Cell::new(0);
    planner.plan(&counting(&grid, &looks)).unwrap();
    // The three cells to its left.
    assert_eq!(looks.get(), 3);
}

#[test]
fn the_cost_from_an_expanded_node_needs_no_call_on_the_graph() {
    let Walk { grid, mut planner } = Walk::new(Grid::new(20, 3).unwrap(), (0, 1), (19, 1));
    planner.plan(&plain(&grid)).unwrap();
    let untouchable = (&grid).with_heuristic(|_, _| unreachable!());
    let cost = planner.cost_to_go(&untouchable, grid.cell(9, 1).unwrap());
    assert_eq!(cost, Ok(Some(Fixed::from(10))));
}

#[test]
fn a_clone_carries_on_alone_on_another_thread() {
    let mut walk = rocky_walk(24);
    walk.planner.plan_within(&plain(&walk.grid), 20).unwrap();
    let mut twin = walk.clone();
    let elsewhere = std::thread::spawn(move || (twin.cost(), twin.planner.stats()));
    assert_eq!(
        elsewhere.join().unwrap(),
        (walk.cost(), walk.planner.stats())
    );
}

#[test]
fn a_repair_that_outgrows_a_search_is_given_up_half_way() {
    for side in 30..34 {
        let mut walk = rocky_walk(side);
        plan_with_toll(&mut walk, 0);
        let fresh = walk.planner.stats().expansions;
        plan_with_toll(&mut walk, 50);
        let stats = walk.planner.stats();
        assert_eq!((stats.restarts, stats.repairs), (2, 1));
        assert!(stats.expansions < fresh * 5 / 2, "{stats:?} after {fresh}");
    }
}

/// A store that counts what is queued.
struct Tally<'a>(PagedStore<u8, u64>, &'a Cell<u32>);

impl Store for Tally<'_> {
    type Node = u8;
    type Cost = u64;

    fn label(&self, node: &u8) -> Label<u64> {
        self.0.label(node)
    }
    fn set_label(&mut self, node: &u8, label: Label<u64>) -> Result<(), Error> {
        self.0.set_label(node, label)
    }
    fn push(&mut self, node: u8, key: Key<u64>) {
        self.1.update(|pushes| pushes + 1);
        self.0.push(node, key);
    }
    fn pop(&mut self) -> Option<(u8, Key<u64>)> {
        self.0.pop()
    }
    fn clear(&mut self) {
        self.0.clear();
    }
}

#[test]
fn a_node_is_queued_only_if_it_has_no_entry_that_will_do() {
    // Node 9 has no route, so each query runs until the queue is empty, unless it is paused.
    let mut edges = Edges::new([(3, 1, 5), (3, 2, 5), (1, 0, 1), (2, 0, 1)]);
    let pushes = Cell::new(0);
    let mut planner = Planner::new(Tally(PagedStore::new(), &pushes), 9, 0);
    planner.set_strategy(Strategy::Repair);
    planner.plan(&edges).unwrap();
    assert_eq!(pushes.take(), 4, "the second way from 3 is no better");

    // A pause puts back the entry that it looked at.
    for (cost, queued) in [(7, 1 + 1), (8, 1), (5, 0), (3, 1 + 1), (4, 1), (5, 0)] {
        edges.0.extend([((3, 1), cost), ((3, 2), cost)]);
        planner.edges_from_changed(3);
        planner.plan_within(&edges, 0).unwrap();
        assert_eq!(pushes.take(), queued, "at {cost}");
    }
}

#[test]
fn a_walled_in_start_costs_work_in_proportion_to_its_room() {
    fn check(grid: &Grid, graph: &impl Graph<Node = GridCell, Cost = Fixed>, room: u32) {
        let [start, goal] = [0, 150].map(|at| grid.cell(at, at).unwrap());
        let mut planner = Planner::new(PagedStore::new(), start, goal);
        assert_eq!(planner.plan(graph), Ok(Outcome::Unreachable));
        let expansions = planner.stats().expansions;
        assert!(
            expansions <= u64::from(32 * room * room),
            "{expansions} for {room}"
        );
        assert_eq!(planner.plan(graph), Ok(Outcome::Unreachable));
        assert_eq!(planner.stats().expansions, expansions);
    }
    for room in [1, 3, 10] {
        let is_blocked =
            |x: u32, y| x.max(y) == room || (x.max(y) > room && x != y && scattered(x, y, 0, 10));
        let grid = Grid::from_fn(200, 200, is_blocked).unwrap();
        check(&grid, &grid, room);
        check(&grid, &plain(&grid), room);
    }
}

/// A store that counts every call that stands for some work.
struct Metered<'a>(DenseStore<GridCell, Fixed>, &'a Cell<u32>);

impl Store for Metered<'_> {
    type Node = GridCell;
    type Cost = Fixed;

    fn label(&self, node: &GridCell) -> Label<Fixed> {
        self.1.update(|calls| calls + 1);
        self.0.label(node)
    }
    fn set_label(&mut self, node: &GridCell, label: Label<Fixed>) -> Result<(), Error> {
        self.0.set_label(node, label)
    }
    fn push(&mut self, node: GridCell, key: Key<Fixed>) {
        self.0.push(node, key);
    }
    fn pop(&mut self) -> Option<(GridCell, Key<Fixed>)> {
        self.0.pop()
    }
    fn clear(&mut self) {
        unreachable!("a budget allows no clearing at once");
    }
    fn clear_within(&mut self, steps: u64) -> bool {
        self.0.clear_within(steps)
    }
}

#[test]
fn a_budget_bounds_reports_stale_keys_goals_and_clearing_too() {
    let Walk { grid, .. } = rocky_walk(200);
    let cell = |x, y| grid.cell(x, y).unwrap();
    let calls = Cell::new(0);
    let store = Metered(DenseStore::new(grid.cell_count()).unwrap(), &calls);
    let mut planner = Planner::new(store, cell(0, 0), cell(199, 199));
    planner.set_strategy(Strategy::Repair);
    // How many calls pause before the first expansion.
    let pauses = |planner: &mut Planner<_>| {
        let (before, mut pauses) = (planner.stats().expansions, 0);
        while planner.plan_within(&grid, 1) == Ok(Outcome::OutOfBudget) {
            assert!(calls.take() < 3000);
            pauses += u32::from(planner.stats().expansions == before);
        }
        calls.set(0);
        pauses
    };
    assert_eq!(pauses(&mut planner), 0);

    (0..2000).for_each(|index| planner.edges_from_changed(cell(index % 200, index / 200)));
    assert!(pauses(&mut planner) >= 7, "reports");
    planner.move_to(cell(1, 0));
    pauses(&mut planner);
    planner.move_to(cell(199, 198));
    pauses(&mut planner);
    planner.move_to(cell(0, 2));
    assert!(pauses(&mut planner) >= 1, "stale keys");
    planner.reset(cell(0, 0), [cell(1, 1)]);
    assert!(pauses(&mut planner) >= 2, "clearing");
    planner.reset(
        cell(0, 0),
        (0..2000).map(|index| cell(index % 200, 2 + index / 200)),
    );
    assert!(pauses(&mut planner) >= 7, "goals");
}

#[test]
fn adding_goals_takes_a_constant_number_of_comparisons_each() {
    thread_local!(static COMPARISONS: Cell<u32> = const { Cell::new(0) });

    #[derive(Clone, Copy, Eq)]
    struct Counted(u32);

    impl PartialEq for Counted {
        fn eq(&self, other: &Self) -> bool {
            COMPARISONS.set(COMPARISONS.get() + 1);
            self.0 == other.0
        }
    }

    impl NodeIndex for Counted {
        fn index(self) -> usize {
            self.0 as usize
        }
    }

    let step = |node: Option<u32>| {
        node.filter(|&node| node < 9000)
            .map(|node| (Counted(node), 1_u32))
    };
    let line = from_fn(
        |at: &Counted| step(at.0.checked_add(1)),
        |at| step(at.0.checked_sub(1)),
    );
    for plans_between in [false, true] {
        COMPARISONS.set(0);
        let mut planner = Planner::with_goals(PagedStore::new(), Counted(0), []);
        for goal in (10..2010).rev().flat_map(|goal| [goal, 2009]) {
            planner.add_goal(Counted(goal));
            if plans_between {
                planner.plan(&line).unwrap();
            }
        }
        assert_eq!(planner.plan(&line), Ok(Outcome::Found(10)));
        assert_eq!(planner.goals().len(), 2000);
        assert!(COMPARISONS.get() < 20 * 2000, "{}", COMPARISONS.get());
    }
}

#[test]
fn chasing_a_goal_takes_a_fraction_of_a_search_for_each_step() {
    fn check(grid: &Grid, graph: &impl Graph<Node = GridCell, Cost = Fixed>) {
        let [start, mut goal] = [0, 95].map(|at| grid.cell(at, at).unwrap());
        let mut chasing = Planner::new(PagedStore::new(), start, goal);
        let mut afresh = chasing.clone();
        for turn in 0..30 {
            goal = grid.neighbors(goal).cycle().nth(turn).unwrap().0;
            chasing.move_goal(goal);
            afresh.reset(*chasing.start(), [goal]);
            assert_eq!(chasing.plan(graph), afresh.plan(graph));
            let next = chasing.next_hop(graph).unwrap().unwrap();
            chasing.move_to(next);
        }
        let (ours, theirs) = (chasing.stats(), afresh.stats());
        assert!(
            ours.expansions < theirs.expansions / 3,
            "{ours:?} against {theirs:?}"
        );
    }
    let Walk { grid, .. } = rocky_walk(96);
    check(&grid, &grid);
    check(&grid, &plain(&grid));
}
