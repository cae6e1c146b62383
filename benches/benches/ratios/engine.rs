//! The engine alone, against the `pathfinding` crate's A* on Moving AI maps.

use sectorflow_benches::grids::{Trip, Walk, astar, dense_planner, plan_and_trace};
use sectorflow_benches::{Result, Timing, data_directory, race};
use sectorflow_dstar::Grid;
use sectorflow_formats::Text;
use sectorflow_formats::movingai::Map;

const MAPS: [&str; 3] = ["random512-10-0", "brc202d", "maze512-32-9"];
const TRIPS: usize = 5;

/// Each side allocates its memory, searches and traces the route. The grid is built beforehand for both.
pub(crate) fn first_plan() -> Result<f64> {
    mean_over_maps("first_plan", |grid, trips| {
        let plan = |&trip| plan_and_trace(&mut dense_planner(grid, trip)?, grid);
        race(
            |watch| Ok(watch.time(|| trips.iter().map(|&trip| astar(grid, trip)).collect())),
            |watch| watch.time(|| trips.iter().map(plan).collect::<Result<Vec<_>>>()),
        )
    })
}

/// Each side blocks the cells and gives the whole route at every step. Neither's first plan counts.
pub(crate) fn replan() -> Result<f64> {
    mean_over_maps("replan", |grid, trips| {
        let record = |(seed, &trip)| Walk::record(grid, trip, seed);
        let walks = (0..).zip(trips).map(record).collect::<Result<Vec<_>>>()?;
        race(
            |watch| {
                let search = |walk: &Walk| {
                    let mut grid = grid.clone();
                    watch.time(|| walk.search_afresh(&mut grid))
                };
                walks.iter().map(search).collect::<Result<Vec<_>>>()
            },
            |watch| {
                let replan = |(walk, &trip): (&Walk, _)| {
                    let (mut planner, mut grid) = (dense_planner(grid, trip)?, grid.clone());
                    plan_and_trace(&mut planner, &grid)?;
                    watch.time(|| walk.replan(&mut planner, &mut grid))
                };
                walks.iter().zip(trips).map(replan).collect()
            },
        )
    })
}

/// The geometric mean of the maps' ratios.
fn mean_over_maps(row: &str, race: impl Fn(&Grid, &[Trip]) -> Result<Timing>) -> Result<f64> {
    let mut product = 1.0;
    for name in MAPS {
        let (grid, trips) = longest_trips(name)?;
        let timing = race(&grid, &trips)?;
        eprintln!("{row} on {name}: {timing}");
        product *= timing.ratio();
    }
    Ok(product.powf(1.0 / MAPS.len() as f64))
}

pub(crate) fn read_map(name: &str) -> Result<(Map, Grid)> {
    let map = Map::parse(&Text::read(
        data_directory()?.join(format!("grid/{name}.map")),
    )?)?;
    let grid = Grid::from_fn(map.width(), map.height(), |x, y| !map.is_open(x, y))?;
    Ok((map, grid))
}

fn longest_trips(name: &str) -> Result<(Grid, Vec<Trip>)> {
    let directory = data_directory()?.join("grid");
    let (map, grid) = read_map(name)?;
    let mut pairs = map.parse_pairs(&Text::read(directory.join(format!("{name}.map.scen")))?)?;
    pairs.sort_by(|a, b| b.length().total_cmp(&a.length()));

    let cell = |[x, y]: [u32; 2]| grid.cell(x, y);
    let trips = pairs
        .iter()
        .take(TRIPS)
        .map(|pair| Ok((cell(pair.start())?, cell(pair.goal())?)));
    let trips = trips.collect::<Result<_>>()?;
    Ok((grid, trips))
}
