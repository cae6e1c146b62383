//! The first plan and replanning on each node store, and each row of `ratios` against the engine's
//! peers, on a map that needs no data.

use criterion::{BatchSize, Criterion};
use sectorflow_benches::engine::{Contest, GRID_ROWS, OTHER_ROWS};
use sectorflow_benches::grids::{Trip, Walk, plan_and_trace, rocky_square};
use sectorflow_benches::{Result, Stopwatch};
use sectorflow_dstar::{
    DenseStore, Fixed, Grid, GridCell, HashedStore, PagedStore, Planner, Store, Strategy,
};

fn bench_store<S: Store<Node = GridCell, Cost = Fixed> + Clone>(
    criterion: &mut Criterion,
    name: &str,
    (grid, trip): &(Grid, Trip),
    store: impl Fn() -> S,
) -> Result<()> {
    let first_plan = || {
        let mut planner = Planner::new(store(), trip.0, trip.1);
        // Jump point search would leave the store all but unused.
        planner.set_strategy(Strategy::Repair);
        plan_and_trace(&mut planner, grid).map(|_| planner)
    };
    let (planner, walk) = (first_plan()?, Walk::record(grid, *trip, 0)?);
    criterion.bench_function(&format!("first_plan/{name}"), |bencher| {
        bencher.iter(first_plan)
    });
    criterion.bench_function(&format!("replan_50_steps/{name}"), |bencher| {
        bencher.iter_batched_ref(
            || (planner.clone(), grid.clone()),
            |(planner, grid)| {
                walk.replan(planner, grid)
                    .expect("the walk was recorded here")
            },
            BatchSize::PerIteration,
        );
    });
    Ok(())
}

fn bench_contest(criterion: &mut Criterion, row: &str, contest: Contest) {
    let mut group = criterion.benchmark_group(row);
    group.sample_size(10);
    for (name, mut side) in contest
        .peers
        .into_iter()
        .chain([("sectorflow", contest.ours)])
    {
        group.bench_function(name, |bencher| {
            bencher.iter_custom(|rounds| {
                let mut watch = Stopwatch::default();
                (0..rounds).for_each(|_| _ = side(&mut watch).expect("the work was recorded here"));
                watch.elapsed()
            });
        });
    }
}

fn main() -> Result<()> {
    let mut criterion = Criterion::default().configure_from_args();
    let square = rocky_square(256)?;
    let dense = || DenseStore::new(square.0.cell_count()).expect("the grid is small");
    bench_store(&mut criterion, "dense", &square, dense)?;
    bench_store(&mut criterion, "paged", &square, PagedStore::new)?;
    bench_store(&mut criterion, "hashed", &square, HashedStore::new)?;
    for (row, contest) in GRID_ROWS {
        bench_contest(&mut criterion, row, contest(&square.0)?);
    }
    for (row, contest) in OTHER_ROWS {
        bench_contest(&mut criterion, row, contest()?);
    }
    criterion.final_summary();
    Ok(())
}
