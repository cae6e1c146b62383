//! The work of each row, and the sides that do it.

use std::fmt;
use std::rc::Rc;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use sectorflow_dstar::{CostGrid, Fixed, Grid, GridCell, Moves, Strategy};

use super::peers::{ArrayAStar, FloatAStar, Jps, Mpaa};
use super::script::{Engine, Script, Solver, Step, World};
use super::worlds::{MarkedRoads, Roads};
use crate::{Result, Stopwatch};

const WALKS: usize = 4;
const WALK_STEPS: usize = 50;

/// A row's name, and its contest on a map.
pub type GridRow = (&'static str, fn(&Grid) -> Result<Contest>);
/// A row that makes its own graph.
pub type OtherRow = (&'static str, fn() -> Result<Contest>);

/// The rows on a grid with eight neighbours.
pub const GRID_ROWS: [GridRow; 10] = [
    ("random_pairs", random_pairs),
    ("short_pairs", short_pairs),
    ("unknown_map", unknown_map),
    ("block_anywhere", |grid| {
        blocks(grid, 1, |route, rng| rng.random_range(1..route - 1))
    }),
    ("block_near_goal", |grid| {
        blocks(grid, 1, |route, rng| route - rng.random_range(3..=11))
    }),
    ("block_near_start", |grid| {
        blocks(grid, 3, |_, rng| rng.random_range(2..=10))
    }),
    ("scattered_flips", scattered_flips),
    ("walled_in", walled_in),
    ("walled_in_later", walled_in_later),
    ("moving_goal", moving_goal),
];

/// The rows on other graphs.
pub const OTHER_ROWS: [OtherRow; 7] = [
    ("cost_map", cost_map),
    ("voxels", voxels),
    ("road_traffic", || road_traffic(20)),
    ("road_rush_hour", || road_traffic(2000)),
    ("road_moving_goal", road_moving_goal),
    ("road_first_plan", || road_first_plan(None)),
    ("road_landmarks", || road_first_plan(Some(8))),
];

/// Does a row's work once, timing what counts, and returns the cost of each answer.
pub type Side = Box<dyn FnMut(&mut Stopwatch) -> Result<Vec<Option<Fixed>>>>;

/// The engine and its peers, set up for the same work.
pub struct Contest {
    /// A planner on the dense store, under `Strategy::Auto`.
    pub ours: Side,
    /// The others, by name.
    pub peers: Vec<(&'static str, Side)>,
}

impl fmt::Debug for Contest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Contest").finish_non_exhaustive()
    }
}

/// Scripts that every side plays.
struct Work<W: World>(Rc<[Script<W>]>);

impl<W: World> Work<W> {
    fn side(&self, mut solver: impl Solver<W> + 'static) -> Side {
        let scripts = Rc::clone(&self.0);
        Box::new(move |watch| {
            let mut costs = Vec::new();
            scripts
                .iter()
                .try_for_each(|script| script.play(&mut solver, watch, &mut costs))?;
            Ok(costs)
        })
    }

    fn against<const N: usize>(&self, peers: [(&'static str, Side); N]) -> Contest {
        Contest {
            ours: self.side(Engine::new(Strategy::Auto)),
            peers: peers.into(),
        }
    }

    fn astar(&self) -> (&'static str, Side) {
        ("array A*", self.side(ArrayAStar::new(&self.0[0].world)))
    }

    /// Array A*, and the engine itself when it is made to repair.
    fn against_astar_and_repair(&self) -> Contest {
        self.against([
            self.astar(),
            ("Strategy::Repair", self.side(Engine::new(Strategy::Repair))),
        ])
    }
}

impl Work<Grid> {
    fn jps(&self) -> (&'static str, Side) {
        ("JPS", self.side(Jps::new(&self.0[0].world)))
    }
}

fn rng() -> Rng {
    Rng::seed_from_u64(2002)
}

/// The first `count` of the trips that `draw` gives which have a route of at least `hops` edges.
fn trips<W: World>(
    world: &W,
    count: usize,
    hops: usize,
    mut draw: impl FnMut() -> Option<(W::Node, W::Node)>,
) -> Result<Vec<(W::Node, W::Node)>> {
    let (mut engine, mut found) = (Engine::new(Strategy::Auto), Vec::new());
    engine.load(world);
    for (start, goal) in (0..1000 * count).filter_map(|_| draw()) {
        engine.begin_trip(start, goal);
        if engine
            .solve(start, goal)?
            .is_some_and(|found| found.1.len() > hops)
        {
            found.push((start, goal));
        }
        if found.len() == count {
            return Ok(found);
        }
    }
    Err("the map has too few routes".into())
}

fn any_cell(grid: &Grid, rng: &mut Rng) -> Option<GridCell> {
    grid.cell(
        rng.random_range(0..grid.width()),
        rng.random_range(0..grid.height()),
    )
    .ok()
}

fn random_trips(grid: &Grid, count: usize, hops: usize) -> Result<Vec<(GridCell, GridCell)>> {
    let mut rng = rng();
    trips(grid, count, hops, || {
        any_cell(grid, &mut rng).zip(any_cell(grid, &mut rng))
    })
}

fn shifted(grid: &Grid, cell: GridCell, [dx, dy]: [i32; 2]) -> Option<GridCell> {
    let (x, y) = grid.coordinates(cell);
    grid.cell(x.wrapping_add_signed(dx), y.wrapping_add_signed(dy))
        .ok()
}

/// The offsets of a square of cells up to `radius` from its centre.
fn square(radius: i32) -> impl Iterator<Item = [i32; 2]> {
    (-radius..=radius).flat_map(move |dy| (-radius..=radius).map(move |dx| [dx, dy]))
}

fn random_pairs(grid: &Grid) -> Result<Contest> {
    let work = Work(
        [Script::first_plans(
            grid.clone(),
            random_trips(grid, 100, 1)?,
        )]
        .into(),
    );
    Ok(work.against([work.jps()]))
}

fn short_pairs(grid: &Grid) -> Result<Contest> {
    let mut rng = rng();
    let trips = trips(grid, 500, 1, || {
        let (start, offset) = (
            any_cell(grid, &mut rng)?,
            [(); 2].map(|()| rng.random_range(-40..=40_i32)),
        );
        Some((start, shifted(grid, start, offset)?))
            .filter(|_| offset[0].abs().max(offset[1].abs()) >= 10)
    })?;
    let work = Work([Script::first_plans(grid.clone(), trips)].into());
    Ok(work.against([work.jps(), work.astar()]))
}

/// Each side follows its own routes, on a map that is open where it has not seen otherwise.
fn unknown_map(grid: &Grid) -> Result<Contest> {
    const SIGHT: i32 = 4;
    const MOST_STEPS: usize = 1000;

    fn side(mut solver: impl Solver<Grid> + 'static, truth: &Grid) -> Result<Side> {
        let (truth, trips) = (truth.clone(), random_trips(truth, 3 * WALKS, 100)?);
        let blank = Grid::new(truth.width(), truth.height())?;
        Ok(Box::new(move |watch| {
            for &(start, goal) in &trips {
                let cell = |index: u32| {
                    truth
                        .cell(index % truth.width(), index / truth.width())
                        .ok()
                };
                let mut unseen: Vec<_> = (0..truth.cell_count() as u32)
                    .map(|index| cell(index).filter(|&cell| !truth.is_open(cell)))
                    .collect();
                solver.load(&blank);
                watch.time(|| -> Result<()> {
                    solver.begin_trip(start, goal);
                    let mut at = start;
                    for _ in 0..MOST_STEPS {
                        let (x, y) = truth.coordinates(at);
                        let span = |at: u32, side: u32| {
                            at.saturating_sub(SIGHT as u32) as usize
                                ..side.min(at + SIGHT as u32 + 1) as usize
                        };
                        for row in span(y, truth.height()) {
                            let row =
                                &mut unseen[row * truth.width() as usize..][span(x, truth.width())];
                            row.iter_mut()
                                .filter_map(Option::take)
                                .for_each(|cell| solver.change((cell, true)));
                        }
                        match solver.solve(at, goal)?.ok_or("the goal was lost")?.1.get(1) {
                            Some(&next) if truth.neighbors(at).any(|step| step.0 == next) => {
                                at = next
                            }
                            Some(_) => return Err("the route leads into a wall".into()),
                            None => break,
                        }
                    }
                    Ok(())
                })?;
            }
            Ok(Vec::new())
        }))
    }
    Ok(Contest {
        ours: side(Engine::new(Strategy::Auto), grid)?,
        peers: vec![("JPS", side(Jps::new(grid), grid)?)],
    })
}

fn grid_walks(
    grid: &Grid,
    mut next: impl FnMut(&Grid, &[GridCell], &mut Step<Grid>, &mut Rng),
) -> Result<Work<Grid>> {
    let mut rng = rng();
    let mut walk = |trip| {
        let next = |grid: &_, route: &[_], step: &mut _| next(grid, route, step, &mut rng);
        Script::record(grid, trip, WALK_STEPS, next, |(cell, blocked)| {
            (cell, !blocked)
        })
    };
    Ok(Work(
        random_trips(grid, WALKS, 150)?
            .into_iter()
            .map(&mut walk)
            .collect::<Result<_>>()?,
    ))
}

/// Blocks a cell of the route at each step, and more within 10 of it to make up `count`.
fn blocks(grid: &Grid, count: usize, place: fn(usize, &mut Rng) -> usize) -> Result<Contest> {
    let work = grid_walks(grid, |grid, route, step, rng| {
        let on_route = route[place(route.len(), rng)];
        let near = (1..count)
            .filter_map(|_| shifted(grid, on_route, [(); 2].map(|()| rng.random_range(-10..=10))));
        let open = near.chain([on_route]).filter(|&cell| grid.is_open(cell));
        step.changes.extend(open.map(|cell| (cell, true)));
    })?;
    let mut contest = work.against([work.jps(), ("MPAA*", work.side(Mpaa::new(grid)))]);
    if count > 1 {
        contest
            .peers
            .push(("Strategy::Repair", work.side(Engine::new(Strategy::Repair))));
    }
    Ok(contest)
}

/// Blocks or clears a hundred cells anywhere on the map at each step.
fn scattered_flips(grid: &Grid) -> Result<Contest> {
    let work = grid_walks(grid, |grid, _, step, rng| {
        let cells = (0..100).filter_map(|_| any_cell(grid, rng));
        step.changes
            .extend(cells.map(|cell| (cell, grid.is_open(cell))));
    })?;
    Ok(work.against([
        work.jps(),
        ("Strategy::Repair", work.side(Engine::new(Strategy::Repair))),
    ]))
}

/// The open cells of a square wall round `centre`.
fn wall(grid: &Grid, centre: GridCell, radius: i32) -> Vec<(GridCell, bool)> {
    let ring = square(radius).filter(|offset| offset[0].abs().max(offset[1].abs()) == radius);
    let cells = ring.filter_map(|offset| shifted(grid, centre, offset));
    cells
        .filter(|&cell| grid.is_open(cell))
        .map(|cell| (cell, true))
        .collect()
}

/// First plans from rooms of 1, 3, 7 and 15 cells a side.
fn walled_in(grid: &Grid) -> Result<Contest> {
    let (trips, mut walled) = (random_trips(grid, 40, 100)?, grid.clone());
    for (trip, radius) in trips.iter().zip([1, 2, 4, 8].into_iter().cycle()) {
        wall(grid, trip.0, radius)
            .into_iter()
            .for_each(|change| walled.apply(change, |_, _| {}));
    }
    let work = Work([Script::first_plans(walled, trips)].into());
    Ok(work.against([work.astar()]))
}

/// The same rooms, closing round a start that has a plan.
fn walled_in_later(grid: &Grid) -> Result<Contest> {
    let script = |((start, goal), radius)| Script {
        world: grid.clone(),
        trip: Some((start, goal)),
        steps: vec![Step {
            changes: wall(grid, start, radius),
            start,
            goal,
        }],
    };
    let work = Work(
        random_trips(grid, 8, 100)?
            .into_iter()
            .zip([1, 2, 4, 8].into_iter().cycle())
            .map(script)
            .collect(),
    );
    Ok(work.against([work.astar()]))
}

/// Moves the goal to a random neighbour.
fn wander<W: World>(world: &W, step: &mut Step<W>, rng: &mut Rng) {
    let mut neighbors = Vec::new();
    world.for_each_successor(&step.goal, |next, _| neighbors.push(next));
    step.goal = *neighbors.choose(rng).unwrap_or(&step.goal);
}

fn moving_goal(grid: &Grid) -> Result<Contest> {
    let work = grid_walks(grid, |grid, _, step, rng| wander(grid, step, rng))?;
    Ok(work.against([work.jps()]))
}

/// Walks between random nodes of a world, whose changes never close the way.
fn walks<W: World>(
    world: &W,
    hops: usize,
    any_node: impl Fn(&mut Rng) -> Option<W::Node>,
    undo: impl Fn(W::Change) -> W::Change,
    mut next: impl FnMut(&W, &[W::Node], &mut Step<W>, &mut Rng),
) -> Result<Work<W>> {
    let mut rng = rng();
    let trips = trips(world, WALKS, hops, || {
        any_node(&mut rng).zip(any_node(&mut rng))
    })?;
    let mut walk = |trip| {
        Script::record(
            world,
            trip,
            WALK_STEPS,
            |world, route, step| next(world, route, step, &mut rng),
            &undo,
        )
    };
    Ok(Work(
        trips.into_iter().map(&mut walk).collect::<Result<_>>()?,
    ))
}

/// Rolling terrain that costs from 1 to 5. At each step a patch of 5 × 5 cells changes its cost,
/// by turns just ahead and anywhere along the route.
fn cost_map() -> Result<Contest> {
    const SIDE: u32 = 256;
    let wave = |at: u32, period: f64| (f64::from(at) / period).sin();
    let terrain = |[x, y]: [u32; 2]| 3.0 + wave(x, 9.0) * wave(y, 13.0) + wave(x + 2 * y, 31.0);
    let grid = CostGrid::from_fn([SIDE; 2], Moves::Diagonal, terrain)?;
    let any_cell = |rng: &mut Rng| grid.cell([(); 2].map(|()| rng.random_range(0..SIDE))).ok();
    let work = walks(
        &grid,
        120,
        any_cell,
        |change| change,
        |grid, route, step, rng| {
            let reach = if rng.random_bool(0.5) {
                10
            } else {
                route.len()
            };
            let (centre, cost) = (
                grid.coordinates(route[rng.random_range(0..reach)]),
                rng.random_range(1.0..9.0),
            );
            let patch = square(2).filter_map(|offset| {
                grid.cell([0, 1].map(|axis| centre[axis].wrapping_add_signed(offset[axis])))
                    .ok()
            });
            step.changes.extend(patch.map(|cell| (cell, cost)));
        },
    )?;
    Ok(work.against_astar_and_repair())
}

/// A cube with a tenth of its cells blocked. Each step blocks one just ahead and ten anywhere.
fn voxels() -> Result<Contest> {
    const SIDE: u32 = 64;
    let mut rng = rng();
    let grid = CostGrid::from_fn([SIDE; 3], Moves::Diagonal, |_| {
        if rng.random_bool(0.1) {
            f64::INFINITY
        } else {
            1.0
        }
    })?;
    let any_cell = |rng: &mut Rng| grid.cell([(); 3].map(|()| rng.random_range(0..SIDE))).ok();
    let work = walks(
        &grid,
        55,
        any_cell,
        |(cell, _)| (cell, 1.0),
        |_, route, step, rng| {
            let ahead = route[rng.random_range(2..=10)];
            let cells = (0..10).filter_map(|_| any_cell(rng)).chain([ahead]);
            step.changes.extend(cells.map(|cell| (cell, f64::INFINITY)));
        },
    )?;
    Ok(work.against_astar_and_repair())
}

const ROAD_SIDE: u32 = 256;

fn any_junction(rng: &mut Rng) -> Option<u32> {
    Some(rng.random_range(0..ROAD_SIDE * ROAD_SIDE))
}

/// At each step, so many roads take on a new time, of up to three times their least.
fn road_traffic(changes: usize) -> Result<Contest> {
    let roads = Roads::new(ROAD_SIDE, &mut rng())?;
    let work = walks(
        &roads,
        120,
        any_junction,
        |change| change,
        |roads, _, step, rng| {
            step.changes.extend((0..changes).filter_map(|_| {
                let from = any_junction(rng)?;
                let &(to, time) = roads.free_flow(from).choose(rng)?;
                Some((
                    from,
                    to,
                    Fixed::from_f64(time * rng.random_range(1.0..3.0)).ok()?,
                ))
            }));
        },
    )?;
    Ok(work.against_astar_and_repair())
}

fn road_moving_goal() -> Result<Contest> {
    let roads = Roads::new(ROAD_SIDE, &mut rng())?;
    let work = walks(
        &roads,
        120,
        any_junction,
        |change| change,
        |roads, _, step, rng| wander(roads, step, rng),
    )?;
    Ok(work.against([work.astar()]))
}

/// Making the landmarks is not timed, and the peer has none.
fn road_first_plan(landmarks: Option<usize>) -> Result<Contest> {
    let mut rng = rng();
    let roads = Roads::new(ROAD_SIDE, &mut rng)?;
    let trips = trips(&roads, 100, 1, || {
        any_junction(&mut rng).zip(any_junction(&mut rng))
    })?;
    let work = Work([Script::first_plans(roads.clone(), trips.clone())].into());
    let mut contest = work.against([("A* on f64", work.side(FloatAStar::new(&roads)))]);
    if let Some(count) = landmarks {
        let marked = Work([Script::first_plans(MarkedRoads::new(&roads, count)?, trips)].into());
        contest.ours = marked.against([]).ours;
    }
    Ok(contest)
}
