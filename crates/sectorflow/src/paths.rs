use std::fmt;

#[cfg(feature = "parallel")]
use rayon::prelude::*;
use sectorflow_dstar::{self as dstar, DenseStore, Fixed, Grid, GridCell, Planner};
use sectorflow_formats::movingai::{Map, Pair};

use crate::Error;

type GridPlanner = Planner<DenseStore<GridCell, Fixed>>;

/// Finds shortest paths on a Moving AI map with D* Lite: eight neighbours, and no cutting of corners.
///
/// ```
/// use sectorflow::PathSolver;
/// use sectorflow::formats::{Text, movingai::Map};
///
/// let map = Map::parse(&Text::from("type octile\nheight 1\nwidth 5\nmap\n...@."))?;
/// let pairs = map.parse_pairs(&Text::from("version 1\n0 m 5 1 0 0 2 0 2\n0 m 5 1 0 0 4 0 0"))?;
/// assert_eq!(PathSolver::new(&map)?.lengths(&pairs)?, [Some(2.0), None]);
/// # Ok::<(), sectorflow::Error>(())
/// ```
#[derive(Clone)]
pub struct PathSolver {
    grid: Grid,
    /// One for each thread, made when first needed and kept for its memory.
    planners: Vec<Option<GridPlanner>>,
}

impl PathSolver {
    /// Prepares to search a map.
    ///
    /// # Errors
    /// If memory runs out.
    pub fn new(map: &Map) -> Result<Self, Error> {
        let grid = Grid::from_fn(map.width(), map.height(), |x, y| !map.is_open(x, y))?;
        // Each planner has an entry for every cell, so the largest maps get fewer threads.
        #[cfg(feature = "parallel")]
        let threads = (sectorflow_graph::MAX_CELLS / grid.cell_count().max(1))
            .clamp(1, rayon::current_num_threads());
        #[cfg(not(feature = "parallel"))]
        let threads = 1;
        Ok(Self {
            grid,
            planners: vec![None; threads],
        })
    }

    /// The length of each pair's shortest path, or `None` where there is no path.
    /// With the feature `parallel` it uses all cores.
    ///
    /// # Errors
    /// If a pair is off the map, or memory runs out.
    pub fn lengths(&mut self, pairs: &[Pair]) -> Result<Vec<Option<f64>>, Error> {
        let share = pairs.len().div_ceil(self.planners.len()).max(1);
        #[cfg(feature = "parallel")]
        let shares = self.planners.par_iter_mut().zip(pairs.par_chunks(share));
        #[cfg(not(feature = "parallel"))]
        let shares = self.planners.iter_mut().zip(pairs.chunks(share));
        let lengths: Result<Vec<Vec<_>>, _> = shares
            .map(|(planner, pairs)| {
                pairs
                    .iter()
                    .map(|pair| length(&self.grid, planner, pair))
                    .collect()
            })
            .collect();
        Ok(lengths?.concat())
    }
}

fn length(
    grid: &Grid,
    planner: &mut Option<GridPlanner>,
    pair: &Pair,
) -> Result<Option<f64>, dstar::Error> {
    let cell = |[x, y]: [u32; 2]| grid.cell(x, y);
    let (start, goal) = (cell(pair.start())?, cell(pair.goal())?);
    let planner = match planner {
        Some(planner) => planner,
        None => planner.insert(Planner::new(
            DenseStore::new(grid.cell_count())?,
            start,
            goal,
        )),
    };
    planner.reset(start, [goal]);
    Ok(planner.plan(grid)?.cost().map(Fixed::to_f64))
}

impl fmt::Debug for PathSolver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PathSolver")
            .field("grid", &self.grid)
            .finish_non_exhaustive()
    }
}
