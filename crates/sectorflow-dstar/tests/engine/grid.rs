//! The ready-made grid.

use sectorflow_dstar::{Error, Fixed, Graph, Grid, PagedStore, Planner};

use crate::support::scattered;

#[test]
fn cells_and_coordinates_match_at_any_width() {
    for (width, height) in [(1, 50), (2, 7), (3, 3), (64, 5), (641, 9), (10_007, 2)] {
        let grid = Grid::new(width, height).unwrap();
        assert_eq!((grid.width(), grid.height()), (width, height));
        for y in 0..height {
            for x in [0, width / 2, width - 1] {
                assert_eq!(grid.coordinates(grid.cell(x, y).unwrap()), (x, y));
            }
        }
        assert!(grid.cell(width, 0).is_err() && grid.cell(0, height).is_err());
    }
}

#[test]
fn the_heuristic_is_the_octile_distance() {
    let grid = Grid::new(9, 9).unwrap();
    let [from, to] = [(8, 1), (1, 3)].map(|(x, y)| grid.cell(x, y).unwrap());
    assert_eq!(
        grid.heuristic(&from, &to),
        Fixed::from(5) + Fixed::SQRT_2 * 2
    );
}

#[test]
fn blocking_names_only_the_cells_whose_edges_changed() {
    let mut grid = Grid::new(5, 5).unwrap();
    let corner = grid.cell(4, 0).unwrap();
    let changed = grid.set_blocked(corner, true).unwrap();
    let mut changed: Vec<_> = changed.map(|cell| grid.coordinates(cell)).collect();
    changed.sort_unstable();
    assert_eq!(changed, [(3, 0), (3, 1), (4, 0), (4, 1)]);
    assert_eq!(grid.set_blocked(corner, true).unwrap().count(), 0);
    assert_eq!(grid, Grid::from_fn(5, 5, |x, y| (x, y) == (4, 0)).unwrap());
}

#[test]
fn sizes_and_cells_out_of_range_are_refused() {
    for (width, height) in [(u32::MAX, u32::MAX), ((1 << 31) + 1, 1)] {
        let nodes = u64::from(width) * u64::from(height);
        assert_eq!(Grid::new(width, height), Err(Error::TooLarge { nodes }));
    }

    let foreign = Grid::new(9, 9).unwrap().cell(8, 8).unwrap();
    for (width, height) in [(0, 0), (0, u32::MAX), (u32::MAX, 0), (3, 3)] {
        let mut grid = Grid::new(width, height).unwrap();
        assert!(grid.set_blocked(foreign, true).is_err());
        assert_eq!(grid.neighbors(foreign).count(), 0);
    }
}

/// Whether the line between two centres touches the closed square of a cell, by separating axes.
fn touches(from: (u32, u32), to: (u32, u32), (x, y): (u32, u32)) -> bool {
    let [dx, dy, px, py] = [(to.0, from.0), (to.1, from.1), (x, from.0), (y, from.1)]
        .map(|(a, b)| i64::from(a) - i64::from(b));
    let within = |at: i64, end: i64| (end.min(0)..=end.max(0)).contains(&at);
    within(px, dx) && within(py, dy) && 2 * (px * dy - py * dx).abs() <= dx.abs() + dy.abs()
}

#[test]
fn a_line_of_sight_touches_no_blocked_cell() {
    let grid = Grid::from_fn(9, 8, |x, y| scattered(x, y, 3, 12)).unwrap();
    let cells: Vec<_> = (0..72)
        .map(|index| grid.cell(index % 9, index / 9).unwrap())
        .collect();
    let walls = cells.iter().filter(|&&cell| !grid.is_open(cell));
    for (&from, &to) in cells
        .iter()
        .flat_map(|from| cells.iter().map(move |to| (from, to)))
    {
        let hides = |&wall| {
            touches(
                grid.coordinates(from),
                grid.coordinates(to),
                grid.coordinates(wall),
            )
        };
        assert_eq!(grid.has_line_of_sight(from, to), !walls.clone().any(hides));
    }
}

#[test]
fn a_smoothed_route_keeps_its_ends_stays_in_sight_and_has_no_needless_turn() {
    let mut smoothed = 0;
    for salt in 0..40 {
        let grid = Grid::from_fn(40, 25, |x, y| scattered(x, y, salt, salt % 20)).unwrap();
        let mut planner = Planner::new(
            PagedStore::new(),
            grid.cell(0, 0).unwrap(),
            grid.cell(39, 24).unwrap(),
        );
        let Some(cost) = planner.plan(&grid).unwrap().cost() else {
            continue;
        };
        let route = planner.route(&grid).unwrap().unwrap();
        let turns = grid.smooth(route);
        assert_eq!((turns.first(), turns.last()), (route.first(), route.last()));
        assert!(
            turns
                .windows(2)
                .all(|line| grid.has_line_of_sight(line[0], line[1]))
        );
        assert!(
            !turns
                .windows(3)
                .any(|turn| grid.has_line_of_sight(turn[0], turn[2]))
        );
        let length = |line: &[_]| {
            let (a, b) = (grid.coordinates(line[0]), grid.coordinates(line[1]));
            f64::from(a.0.abs_diff(b.0)).hypot(a.1.abs_diff(b.1).into())
        };
        assert!(turns.windows(2).map(length).sum::<f64>() < cost.to_f64());
        assert_eq!(
            (grid.smooth(&[]), grid.smooth(&route[..1])),
            (vec![], vec![route[0]])
        );
        smoothed += 1;
    }
    assert!(smoothed > 20);
}
