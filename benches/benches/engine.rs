//! The first plan and replanning, on each node store.

use criterion::{BatchSize, Criterion};
use sectorflow_benches::Result;
use sectorflow_benches::grids::{Trip, Walk, plan_and_trace, rocky_square};
use sectorflow_dstar::{
    DenseStore, Fixed, Grid, GridCell, HashedStore, PagedStore, Planner, Store,
};

fn bench_store<S: Store<Node = GridCell, Cost = Fixed> + Clone>(
    criterion: &mut Criterion,
    name: &str,
    (grid, trip): &(Grid, Trip),
    store: impl Fn() -> S,
) -> Result<()> {
    let first_plan = || {
        let mut planner = Planner::new(store(), trip.0, trip.1);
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

fn main() -> Result<()> {
    let mut criterion = Criterion::default().configure_from_args();
    let square = rocky_square(256)?;
    let dense = || DenseStore::new(square.0.cell_count()).expect("the grid is small");
    bench_store(&mut criterion, "dense", &square, dense)?;
    bench_store(&mut criterion, "paged", &square, PagedStore::new)?;
    bench_store(&mut criterion, "hashed", &square, HashedStore::new)?;
    criterion.final_summary();
    Ok(())
}
