//! Plays operations on a planner on a [`Grid`], and checks each answer against a Dijkstra that
//! knows only which cells are open. The property tests and the fuzz target both drive it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use sectorflow_dstar::{Fixed, Grid, GridCell, Outcome, Planner, Store, Strategy};

/// Some are longer than a word of bits, a diagonal jump and a tile of the area index.
const SIZES: [(u32, u32); 8] = [
    (1, 9),
    (5, 4),
    (11, 11),
    (16, 9),
    (20, 20),
    (70, 4),
    (3, 70),
    (36, 34),
];
pub(crate) const MOST_CELLS: usize = 36 * 34;

/// The cost of a step between two cells, if it can be taken.
fn step_cost(grid: &Grid, from: (u32, u32), to: (u32, u32)) -> Option<Fixed> {
    let is_open = |(x, y)| grid.cell(x, y).is_ok_and(|cell| grid.is_open(cell));
    let cost = match (from.0.abs_diff(to.0), from.1.abs_diff(to.1)) {
        (0, 1) | (1, 0) => Fixed::ONE,
        (1, 1) => Fixed::SQRT_2,
        _ => return None,
    };
    (is_open(to) && is_open(from) && is_open((from.0, to.1)) && is_open((to.0, from.1)))
        .then_some(cost)
}

fn dijkstra(grid: &Grid, from: GridCell, goals: &[GridCell]) -> Option<Fixed> {
    let mut best = vec![None; grid.cell_count()];
    let mut open = BinaryHeap::from([Reverse((Fixed::from(0), grid.coordinates(from)))]);
    while let Some(Reverse((cost, (x, y)))) = open.pop().filter(|_| grid.is_open(from)) {
        if goals.contains(&grid.cell(x, y).unwrap()) {
            return Some(cost);
        }
        for step in 0..9 {
            let to = (
                (x + step % 3).wrapping_sub(1),
                (y + step / 3).wrapping_sub(1),
            );
            if let Some(cost) = step_cost(grid, (x, y), to).map(|step| cost + step) {
                let best = &mut best[(to.1 * grid.width() + to.0) as usize];
                if best.is_none_or(|best| cost < best) {
                    *best = Some(cost);
                    open.push(Reverse((cost, to)));
                }
            }
        }
    }
    None
}

/// Blocks or clears a cell, and reports that in one of the ways that a planner allows.
fn flip<S: Store<Node = GridCell>>(
    grid: &mut Grid,
    planner: &mut Planner<S>,
    cell: GridCell,
    way: u8,
) {
    let (before, blocks) = (grid.clone(), grid.is_open(cell));
    for changed in grid.set_blocked(cell, blocks).unwrap() {
        match way % 4 {
            0 if blocks => before
                .neighbors(changed)
                .for_each(|(to, _)| planner.edge_changed(changed, to)),
            0 => planner.edges_into_changed(changed),
            _ => planner.edges_from_changed(changed),
        }
    }
}

/// Panics at the first wrong answer. Returns the hops that the start took.
pub(crate) fn check_grid<S: Store<Node = GridCell, Cost = Fixed>>(
    store: S,
    [size, density, salt, strategy]: [u8; 4],
    ops: &[[u8; 4]],
) -> Vec<GridCell> {
    let (width, height) = SIZES[usize::from(size) % SIZES.len()];
    let mut random = u32::from(salt);
    let mut grid = Grid::from_fn(width, height, |_, _| {
        random = random.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (random >> 16) % 100 < [0, 2, 10, 25][usize::from(density % 4)]
    })
    .unwrap();
    let corners = [(0, 0), (width - 1, height - 1)].map(|(x, y)| grid.cell(x, y).unwrap());
    for corner in corners {
        _ = grid.set_blocked(corner, false).unwrap();
    }
    let mut planner = Planner::new(store, corners[0], corners[1]);
    planner.set_strategy(match strategy % 8 {
        0 => Strategy::Repair,
        1 => Strategy::Restart,
        _ => Strategy::Auto,
    });
    let (mut hops, mut route) = (Vec::new(), Vec::new());
    for &[kind, a, b, c] in ops {
        let cell = grid
            .cell(u32::from(a) % width, u32::from(b) % height)
            .unwrap();
        let beside = |cell| {
            grid.neighbors(cell)
                .nth(usize::from(a % 8))
                .map_or(cell, |step| step.0)
        };
        let along = |place: usize| route.get(place).copied().unwrap_or(cell);
        let anywhere = along(usize::from(b) * route.len() / 256);
        let (start, goal) = (
            *planner.start(),
            planner.goals().first().copied().unwrap_or(cell),
        );
        let (beside_route, beside_start, beside_goal) =
            (beside(anywhere), beside(start), beside(goal));
        match kind % 64 {
            0..10 => flip(&mut grid, &mut planner, cell, c),
            10..16 => flip(&mut grid, &mut planner, beside_route, c),
            16..22 if ![start, goal].contains(&anywhere) => {
                flip(&mut grid, &mut planner, anywhere, c)
            }
            22..26 => flip(&mut grid, &mut planner, along(2 + usize::from(a % 4)), c),
            26..32 => flip(
                &mut grid,
                &mut planner,
                along(route.len().wrapping_sub(2 + usize::from(a % 2))),
                c,
            ),
            32..38 => planner.move_goal(beside_goal),
            38..40 => planner.move_to(beside_start),
            40..42 => planner.move_to(cell),
            42 => planner.add_goal(cell),
            43 if planner.goals().len() > 1 => planner.remove_goal(goal),
            44 => planner.reset(corners[usize::from(c % 2)], [cell]),
            45 if c % 4 == 0 => {
                let outcome = planner.plan_within(&grid, a.into()).unwrap();
                let expected = dijkstra(&grid, start, planner.goals());
                assert!(outcome == Outcome::OutOfBudget || outcome.cost() == expected);
            }
            46 if c % 8 == 0 => {
                let expected = dijkstra(&grid, cell, planner.goals());
                assert_eq!(planner.cost_to_go(&grid, cell), Ok(expected));
            }
            47 => planner.edges_from_changed(cell),
            _ => {
                hops.extend(planner.next_hop(&grid).unwrap());
                planner.move_to(
                    hops.last()
                        .copied()
                        .filter(|&hop| grid.is_open(hop))
                        .unwrap_or(cell),
                );
            }
        }
        // Most operations are followed by a query, and the rest make batches.
        if c < 180 {
            let (start, goals) = (*planner.start(), planner.goals().to_vec());
            let expected = dijkstra(&grid, start, &goals);
            assert_eq!(planner.plan(&grid).unwrap().cost(), expected);
            route = planner.route(&grid).unwrap().unwrap_or_default().to_vec();
            let steps = route
                .windows(2)
                .map(|hop| step_cost(&grid, grid.coordinates(hop[0]), grid.coordinates(hop[1])));
            let joins_the_ends = route.first() == Some(&start)
                && route.last().is_some_and(|end| goals.contains(end));
            assert_eq!(
                joins_the_ends.then(|| steps.sum::<Option<Fixed>>().unwrap()),
                expected
            );
        }
    }
    let rebuilt = Grid::from_fn(width, height, |x, y| {
        !grid.is_open(grid.cell(x, y).unwrap())
    });
    assert_eq!(rebuilt, Ok(grid));
    assert_eq!(planner.stats().heuristic_faults, 0);
    hops
}
