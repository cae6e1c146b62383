//! The engine alone: a rover drives to the nearer of two chargers through terrain
//! that it can see only one cell ahead.
//!
//! `cargo run -p sectorflow-dstar --example rover`

use sectorflow_dstar::{DenseStore, Error, Grid, Planner};

const TERRAIN: [&str; 7] = [
    "..........#........C",
    "....####..#..####...",
    ".......#..#.....#...",
    "R......#..####..#...",
    ".......#........####",
    "....####..#.....#...",
    "..........#........C",
];

fn terrain(x: u32, y: u32) -> char {
    char::from(TERRAIN[y as usize].as_bytes()[x as usize])
}

fn main() -> Result<(), Error> {
    // The rover's own map, on which all that it has not seen is open.
    let mut map = Grid::new(20, 7)?;
    let chargers = [map.cell(19, 0)?, map.cell(19, 6)?];
    let store = DenseStore::new(map.cell_count())?;
    let mut planner = Planner::with_goals(store, map.cell(0, 3)?, chargers);

    let mut trail = Vec::new();
    while let Some(next) = planner.next_hop(&map)? {
        planner.move_to(next);
        trail.push(map.coordinates(next));
        let in_sight: Vec<_> = map.neighbors(next).collect();
        for (cell, _) in in_sight {
            let (x, y) = map.coordinates(cell);
            for changed in map.set_blocked(cell, terrain(x, y) == '#')? {
                planner.edges_from_changed(changed);
            }
        }
    }
    assert!(chargers.contains(planner.start()));

    for y in 0..map.height() {
        let mark = |x| match terrain(x, y) {
            '.' if trail.contains(&(x, y)) => 'o',
            other => other,
        };
        println!("{}", (0..map.width()).map(mark).collect::<String>());
    }
    println!(
        "{} steps, {} expansions",
        trail.len(),
        planner.stats().expansions
    );
    Ok(())
}
