//! When a grid's jump point search is used, and how much it does.

use std::panic::{RefUnwindSafe, UnwindSafe};

use sectorflow_dstar::{DenseStore, Error, Fixed, Grid, GridCell, Label, Planner};

use crate::support::{Walk, rocky_walk, scattered};

/// The expansions of the next plan, whose cost is checked against a fresh D* Lite search.
fn replan(walk: &mut Walk) -> u64 {
    let before = walk.planner.stats().expansions;
    let ends =
        [*walk.planner.start(), walk.planner.goals()[0]].map(|cell| walk.grid.coordinates(cell));
    let expected = Walk::new(walk.grid.clone(), ends[0], ends[1]).cost();
    assert_eq!(walk.planner.plan(&walk.grid).unwrap().cost(), expected);
    walk.planner.stats().expansions - before
}

fn route(walk: &mut Walk) -> Vec<GridCell> {
    walk.planner.route(&walk.grid).unwrap().unwrap().to_vec()
}

fn block(walk: &mut Walk, cell: GridCell) {
    let (x, y) = walk.grid.coordinates(cell);
    walk.set_blocked(x, y, true);
}

#[test]
fn an_open_grid_is_crossed_in_a_few_jumps() {
    assert!(
        replan(&mut Walk::new(
            Grid::new(200, 100).unwrap(),
            (0, 0),
            (199, 99)
        )) < 12
    );
}

#[test]
fn blocks_beside_the_route_cost_nothing_but_a_cleared_cell_is_looked_into() {
    let wall = Grid::from_fn(30, 30, |x, y| x == 15 && y < 25).unwrap();
    let mut walk = Walk::new(wall, (0, 0), (29, 0));
    replan(&mut walk);
    walk.set_blocked(14, 2, true);
    assert_eq!(replan(&mut walk), 0);
    // The same number of cells stay open.
    walk.set_blocked(15, 0, false);
    walk.set_blocked(3, 29, true);
    replan(&mut walk);
    assert_eq!(route(&mut walk).len(), 30);
}

#[test]
fn blocks_at_either_end_of_the_route_cost_a_fraction_of_a_search_each() {
    for is_near_goal in [false, true] {
        let mut walk = rocky_walk(128);
        let (fresh, mut total) = (replan(&mut walk), 0);
        for step in 0..24 {
            let ahead = route(&mut walk);
            walk.planner.move_to(ahead[1]);
            let place = if is_near_goal {
                ahead.len() - 6 - step % 5
            } else {
                5
            };
            // Blocks are cleared again, so that the way is never closed.
            let (x, y) = walk.grid.coordinates(ahead[place]);
            block(&mut walk, ahead[place]);
            total += replan(&mut walk);
            walk.set_blocked(x, y, false);
        }
        assert!(total < 24 * fresh / 3, "{total} after {fresh}");
    }
}

#[test]
fn scattered_changes_hand_the_grid_over_to_d_star_lite() {
    let mut walk = rocky_walk(64);
    replan(&mut walk);
    for turn in 0..6 {
        for (x, y) in (0..64 * 56).map(|index| (index % 64, 4 + index / 64)) {
            if scattered(x, y, turn + 1, 1) {
                let is_open = walk.grid.is_open(walk.grid.cell(x, y).unwrap());
                walk.set_blocked(x, y, is_open);
            }
        }
        replan(&mut walk);
    }
    // Only D* Lite labels cells beside its route.
    let ahead = route(&mut walk);
    let mut beside = walk
        .grid
        .neighbors(ahead[20])
        .filter(|step| !ahead.contains(&step.0));
    assert!(beside.any(|step| walk.planner.label(step.0) != Label::UNSEEN));
}

#[test]
fn a_program_that_reports_only_labelled_cells_stays_right() {
    let wall = Grid::from_fn(30, 30, |x, y| x == 15 && y < 25).unwrap();
    let mut walk = Walk::new(wall, (0, 0), (29, 0));
    replan(&mut walk);
    let ahead = route(&mut walk);
    assert_eq!(
        walk.planner.label(ahead[ahead.len() - 2]).g(),
        walk.grid
            .neighbors(ahead[ahead.len() - 1])
            .find(|step| step.0 == ahead[ahead.len() - 2])
            .unwrap()
            .1
    );
    for y in [10, 0] {
        for cell in walk
            .grid
            .set_blocked(walk.grid.cell(15, y).unwrap(), false)
            .unwrap()
        {
            if walk.planner.label(cell) != Label::UNSEEN || y == 0 {
                walk.planner.edges_from_changed(cell);
            }
        }
        replan(&mut walk);
    }
}

#[test]
fn an_unreported_block_ahead_is_named_and_not_walked_into() {
    let mut walk = Walk::new(Grid::new(9, 3).unwrap(), (0, 1), (8, 1));
    let ahead = route(&mut walk);
    _ = walk.grid.set_blocked(ahead[1], true).unwrap();
    assert_eq!(walk.planner.next_hop(&walk.grid), Err(Error::GraphMismatch));
    assert_eq!(walk.planner.bad_edge(), Some((&ahead[0], Some(&ahead[1]))));
    replan(&mut walk);
}

#[test]
fn a_clone_keeps_the_search_and_can_be_shared() {
    fn shared<T: Send + Sync + UnwindSafe + RefUnwindSafe>() {}
    shared::<Planner<DenseStore<GridCell, Fixed>>>();

    let mut walk = rocky_walk(48);
    let ahead = route(&mut walk);
    block(&mut walk, ahead[4]);
    let mut twin = walk.clone();
    assert_eq!(replan(&mut twin), replan(&mut walk));
    assert_eq!(
        (twin.planner.stats().restarts, twin.planner.stats().repairs),
        (1, 1)
    );
}
