//! Inputs that trip other planners.

use sectorflow_dstar::{
    Cost, DenseStore, Error, Fixed, Graph, Grid, GridCell, Outcome, PagedStore, Planner, Strategy,
    from_fn,
};

use crate::support::{Edges, STRATEGIES, Walk};

const S: u8 = 0;
const A: u8 = 1;
const B: u8 = 2;
const M: u8 = 3;
const G: u8 = 4;

fn s_to_g(strategy: Strategy) -> Planner<DenseStore<u8, u64>> {
    let mut planner = Planner::new(DenseStore::new(5).unwrap(), S, G);
    planner.set_strategy(strategy);
    planner
}

fn rounded(walk: &mut Walk) -> String {
    format!("{:.4}", walk.cost().unwrap_or(Fixed::INFINITY))
}

#[test]
fn e1_equal_keys_do_not_stop_a_repair_early() {
    for strategy in STRATEGIES {
        let mut walk = Walk::new(Grid::new(5, 4).unwrap(), (0, 0), (4, 3));
        walk.planner.set_strategy(strategy);
        assert_eq!(rounded(&mut walk), "5.2426");
        walk.set_blocked(3, 2, true);
        assert_eq!(rounded(&mut walk), "5.8284");
        walk.set_blocked(3, 2, false);
        assert_eq!(rounded(&mut walk), "5.2426");
    }
}

#[test]
fn e2_queued_keys_stay_valid_once_the_start_has_moved() {
    let position = |node: &u8| [0_u64, 6, 0, 4, 5][usize::from(*node)];
    let distance = |from: &u8, to: &u8| position(from).abs_diff(position(to));
    for strategy in STRATEGIES {
        let mut edges = Edges::new([(S, M, 4), (M, G, 1), (M, A, 2), (A, G, 1)]);
        let mut planner = s_to_g(strategy);
        assert_eq!(
            planner.plan(&(&edges).with_heuristic(distance)),
            Ok(Outcome::Found(5))
        );

        planner.move_to(M);
        for (direct, cost, route) in [(5, 3, &[M, A, G][..]), (2, 2, &[M, G])] {
            edges.0.insert((M, G), direct);
            planner.edge_changed(M, G);
            let graph = (&edges).with_heuristic(distance);
            assert_eq!(planner.plan(&graph), Ok(Outcome::Found(cost)));
            assert_eq!(planner.route(&graph), Ok(Some(route)));
        }
        assert_eq!(planner.stats().heuristic_faults, 0);

        planner.reset(G, [S]);
        assert_eq!(
            planner.plan(&edges.with_heuristic(distance)),
            Ok(Outcome::Unreachable)
        );
    }
}

#[test]
fn e3_a_sealed_goal_is_unreachable_until_it_is_opened() {
    for strategy in STRATEGIES {
        let grid = Grid::from_fn(4, 3, |x, y| x == 2 && y < 2).unwrap();
        let mut walk = Walk::new(grid, (0, 0), (3, 0));
        walk.planner.set_strategy(strategy);
        let steps = [
            ((2, 0, true), Some(7)),
            ((2, 2, true), None),
            ((2, 0, false), Some(3)),
            ((3, 0, true), None),
            ((3, 0, false), Some(3)),
        ];
        for ((x, y, blocked), cost) in steps {
            walk.set_blocked(x, y, blocked);
            let grid = &walk.grid;
            let straight =
                |cell: &GridCell| grid.neighbors(*cell).filter(|step| step.1 == Fixed::ONE);
            let outcome = walk.planner.plan(&from_fn(straight, straight)).unwrap();
            assert_eq!(
                outcome,
                cost.map(Fixed::from)
                    .map_or(Outcome::Unreachable, Outcome::Found)
            );
        }
    }
}

#[test]
fn e4_odd_end_points_never_give_a_made_up_route() {
    let grid = Grid::from_fn(3, 1, |x, _| x == 2).unwrap();
    let [open, wall] = [0, 2].map(|x| grid.cell(x, 0).unwrap());
    let mut planner = Planner::new(DenseStore::new(3).unwrap(), open, open);
    assert_eq!(planner.plan(&grid), Ok(Outcome::Found(Fixed::ZERO)));
    assert_eq!(planner.route(&grid), Ok(Some(&[open][..])));

    assert_eq!(grid.cell(7, 0), Err(Error::OffGrid { x: 7, y: 0 }));
    let outside = Grid::new(8, 1).unwrap().cell(7, 0).unwrap();
    for (start, goal) in [(wall, open), (wall, wall), (open, wall), (outside, outside)] {
        planner.reset(start, [goal]);
        assert_eq!(planner.route(&grid), Ok(None));
        assert_eq!(
            planner.route(&(&grid).with_heuristic(|_, _| Fixed::ZERO)),
            Ok(None)
        );
        assert_eq!(planner.cost_to_go(&grid, start), Ok(None));
    }
    planner.reset(open, [wall]);
    assert_eq!(planner.plan(&grid), Ok(Outcome::Unreachable));
    assert_eq!(planner.cost_to_go(&grid, wall), Ok(None));
}

const FREE_CYCLE: [(u8, u8, u64); 5] = [(S, A, 1), (A, A, 0), (A, B, 0), (B, A, 0), (B, G, 1)];

#[test]
fn e5_a_free_edge_is_refused() {
    let edges = Edges::new(FREE_CYCLE);
    assert_eq!(s_to_g(Strategy::Auto).plan(&edges), Err(Error::ZeroCost));
}

#[test]
fn e5_a_free_cycle_does_not_prop_itself_up_when_hops_are_counted() {
    let graph = |edges: &'static [(u8, u8, u64)]| {
        from_fn(
            move |&node: &u8| {
                edges
                    .iter()
                    .filter(move |e| e.0 == node)
                    .map(|e| (e.1, (e.2, 1_u32)))
            },
            move |&node: &u8| {
                edges
                    .iter()
                    .filter(move |e| e.1 == node)
                    .map(|e| (e.0, (e.2, 1_u32)))
            },
        )
    };
    let mut planner = Planner::new(PagedStore::new(), S, G);
    planner.set_strategy(Strategy::Repair);
    assert_eq!(
        planner.plan(&graph(&FREE_CYCLE)),
        Ok(Outcome::Found((2, 3)))
    );
    assert_eq!(
        planner.route(&graph(&FREE_CYCLE)),
        Ok(Some(&[S, A, B, G][..]))
    );
    planner.edge_changed(B, G);
    assert_eq!(
        planner.plan(&graph(&FREE_CYCLE[..4])),
        Ok(Outcome::Unreachable)
    );
}

#[test]
fn e6_huge_and_infinite_costs_neither_wrap_nor_count_as_a_route() {
    for strategy in STRATEGIES {
        let huge = u64::INFINITY - 1;
        let mut edges = Edges::new([(S, A, huge), (A, G, huge), (S, G, 7)]);
        let mut planner = s_to_g(strategy);
        assert_eq!(planner.plan(&edges), Ok(Outcome::Found(7)));
        assert_eq!(planner.cost_to_go(&edges, A), Ok(Some(huge)));
        for from in [S, A] {
            edges.0.insert((from, G), u64::INFINITY);
            planner.edge_changed(from, G);
            assert_eq!(planner.plan(&edges), Ok(Outcome::Unreachable));
        }
    }
}

#[test]
fn g2_a_diagonal_never_clips_a_corner() {
    for strategy in STRATEGIES {
        let mut walk = Walk::new(Grid::new(2, 2).unwrap(), (0, 0), (1, 1));
        walk.planner.set_strategy(strategy);
        assert_eq!(rounded(&mut walk), "1.4142");
        walk.set_blocked(1, 0, true);
        assert_eq!(rounded(&mut walk), "2.0000");
        walk.set_blocked(0, 1, true);
        assert_eq!(rounded(&mut walk), "inf");
        walk.set_blocked(1, 0, false);
        assert_eq!(rounded(&mut walk), "2.0000");
    }
}
