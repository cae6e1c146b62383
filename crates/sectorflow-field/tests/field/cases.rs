//! Layouts that trap planners which follow a potential.

use sectorflow_dstar::{PagedStore, Planner};
use sectorflow_field::{Field, Potentials};
use sectorflow_graph::{Grid, Length, Network};
use sectorflow_weather::Frame;

use crate::assert_near;

/// The cheapest route and its cost on a 4-neighbour grid, drawn with `#` for no-fly and `w` for weather.
fn fly(rows: &[&str], origin: [i32; 2], goal: [i32; 2]) -> (Vec<[i32; 2]>, Length) {
    let marked = |mark| {
        let cells = (0..)
            .zip(rows)
            .flat_map(|(y, row)| (0..).zip(row.chars()).map(move |(x, c)| ([x, y], c)));
        cells.filter_map(move |(at, c)| (c == mark).then_some(at))
    };
    let grid = Grid::square(rows[0].len() as u32, rows.len() as u32)
        .neighbors(4)
        .no_fly(marked('#'))
        .build()
        .unwrap();
    let cell = |at| grid.cell(at).unwrap();
    let mut field = Field::new(Network::new(grid.clone()).unwrap(), Potentials::default());
    field
        .set_weather(&Frame::new(marked('w').map(|at| (cell(at), 0.0))).unwrap())
        .unwrap();

    let surface = field.surface(cell(goal)).unwrap();
    let mut planner = Planner::new(PagedStore::new(), cell(origin), cell(goal));
    let cost = planner.plan(&surface).unwrap().cost().unwrap();
    let route = planner.route(&surface).unwrap().unwrap();
    (
        route.iter().map(|&cell| grid.coordinates(cell)).collect(),
        cost,
    )
}

#[test]
fn f1_a_flight_backs_out_of_a_local_minimum() {
    let (route, cost) = fly(
        &[".....", ".##..", "..#..", ".##..", "....."],
        [1, 2],
        [4, 2],
    );
    assert_eq!(route[1], [0, 2]);
    assert_eq!(route.len() - 1, 9);
    assert_near(cost, 9.3827);
}

#[test]
fn f2_repulsion_does_not_shut_a_free_gap() {
    let (route, cost) = fly(&["..w..", ".....", "..w.."], [0, 1], [4, 1]);
    assert_eq!(route, [0, 1, 2, 3, 4].map(|x| [x, 1]));
    assert_near(cost, 13.9031);
}

#[test]
fn f2_a_goal_beside_weather_is_reached() {
    let (route, cost) = fly(&["....w"], [0, 0], [3, 0]);
    assert_eq!(route, [0, 1, 2, 3].map(|x| [x, 0]));
    assert_near(cost, 7.5400);
}
