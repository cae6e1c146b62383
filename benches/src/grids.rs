//! Trips across grids, and walks on which obstacles keep appearing.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use sectorflow_dstar::{DenseStore, Fixed, Graph, Grid, GridCell, Planner, Store};

use crate::Result;

/// A start and a goal.
pub type Trip = (GridCell, GridCell);

const WALK_STEPS: usize = 50;
const DRAWS: usize = 5;
const SIGHT: i32 = 10;

/// A square with a tenth of its cells blocked, and the trip between two opposite corners.
///
/// # Errors
/// If the grid is empty or too large.
pub fn rocky_square(side: u32) -> Result<(Grid, Trip)> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(side.into());
    let inland = 4..(2 * side).saturating_sub(6);
    let grid = Grid::from_fn(side, side, |x, y| {
        rng.random_bool(0.1) && inland.contains(&(x + y))
    })?;
    let trip = (grid.cell(0, 0)?, grid.cell(side - 1, side - 1)?);
    Ok((grid, trip))
}

/// The baseline: the cost of the route that `pathfinding`'s A* finds, with the
/// engine's own neighbour masks, integer costs and octile heuristic.
pub fn astar(grid: &Grid, (start, goal): Trip) -> Option<Fixed> {
    let found = pathfinding::directed::astar::astar(
        &start,
        |&cell| {
            grid.neighbors(cell)
                .map(|(next, cost)| (next, cost.to_bits()))
        },
        |cell| grid.heuristic(cell, &goal).to_bits(),
        |&cell| cell == goal,
    );
    std::hint::black_box(found).map(|(_, cost)| Fixed::from_bits(cost))
}

/// The cost of a planner's route. The route is traced too, as A* returns one.
///
/// # Errors
/// If the planner fails.
pub fn plan_and_trace<S: Store<Node = GridCell, Cost = Fixed>>(
    planner: &mut Planner<S>,
    grid: &Grid,
) -> Result<Option<Fixed>> {
    std::hint::black_box(planner.route(grid)?);
    Ok(planner.plan(grid)?.cost())
}

/// A new planner on the dense store.
///
/// # Errors
/// If memory runs out.
pub fn dense_planner(
    grid: &Grid,
    (start, goal): Trip,
) -> Result<Planner<DenseStore<GridCell, Fixed>>> {
    Ok(Planner::new(
        DenseStore::new(grid.cell_count())?,
        start,
        goal,
    ))
}

/// Fifty steps of a trip. Each blocks a cell of the route 2 to 10 ahead, and two
/// more within 10 of the walker. It is recorded once, so that all sides meet the same walk.
#[derive(Debug)]
pub struct Walk {
    goal: GridCell,
    /// Where the walker stands, and the cells that are then blocked.
    steps: Vec<(GridCell, Vec<GridCell>)>,
}

impl Walk {
    /// Records a walk. A cell that would cut the walker off is drawn again, and
    /// left out in a corridor where that keeps happening.
    ///
    /// # Errors
    /// If the trip has no route or is too short.
    pub fn record(grid: &Grid, trip: Trip, seed: u64) -> Result<Self> {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let (mut grid, mut planner) = (grid.clone(), dense_planner(grid, trip)?);
        let mut steps = Vec::new();
        for _ in 0..WALK_STEPS {
            let route = planner.route(&grid)?.and_then(|route| route.get(1..12));
            let ahead = route.ok_or("the trip is too short")?.to_vec();
            planner.move_to(ahead[0]);
            let mut blocks = Vec::new();
            for on_route in [true, false, false] {
                for _ in 0..DRAWS {
                    let cell = if on_route {
                        ahead[rng.random_range(2..=10)]
                    } else {
                        nearby(&grid, ahead[0], &mut rng)
                    };
                    set_blocked(&mut planner, &mut grid, cell, true)?;
                    if planner.plan(&grid)?.cost().is_some() {
                        blocks.push(cell);
                        break;
                    }
                    set_blocked(&mut planner, &mut grid, cell, false)?;
                }
            }
            steps.push((ahead[0], blocks));
        }
        Ok(Self {
            goal: trip.1,
            steps,
        })
    }

    /// The cost to the goal at each step, by a planner that has made its first plan.
    ///
    /// # Errors
    /// If the grid is not the one the walk was recorded on.
    pub fn replan<S: Store<Node = GridCell, Cost = Fixed>>(
        &self,
        planner: &mut Planner<S>,
        grid: &mut Grid,
    ) -> Result<Vec<Option<Fixed>>> {
        let step = |(at, blocks): &(_, Vec<_>)| {
            planner.move_to(*at);
            for &cell in blocks {
                set_blocked(planner, grid, cell, true)?;
            }
            plan_and_trace(planner, grid)
        };
        self.steps.iter().map(step).collect()
    }

    /// The same, by [`astar`] from scratch.
    ///
    /// # Errors
    /// As for [`replan`](Self::replan).
    pub fn search_afresh(&self, grid: &mut Grid) -> Result<Vec<Option<Fixed>>> {
        let step = |(at, blocks): &(_, Vec<_>)| {
            for &cell in blocks {
                _ = grid.set_blocked(cell, true)?;
            }
            Ok(astar(grid, (*at, self.goal)))
        };
        self.steps.iter().map(step).collect()
    }
}

fn set_blocked<S: Store<Node = GridCell>>(
    planner: &mut Planner<S>,
    grid: &mut Grid,
    cell: GridCell,
    blocked: bool,
) -> Result<()> {
    for changed in grid.set_blocked(cell, blocked)? {
        planner.edges_from_changed(changed);
    }
    Ok(())
}

/// An open cell in sight of `centre`, other than itself.
fn nearby(grid: &Grid, centre: GridCell, rng: &mut Xoshiro256PlusPlus) -> GridCell {
    let (x, y) = grid.coordinates(centre);
    loop {
        let [dx, dy] = [(); 2].map(|()| rng.random_range(-SIGHT..=SIGHT));
        if let Ok(cell) = grid.cell(x.wrapping_add_signed(dx), y.wrapping_add_signed(dy))
            && (1..=SIGHT * SIGHT).contains(&(dx * dx + dy * dy))
            && grid.is_open(cell)
        {
            return cell;
        }
    }
}
