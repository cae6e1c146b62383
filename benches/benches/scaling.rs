//! Time and memory as the grid grows to 4096 × 4096: of jump point search, and of D* Lite on each
//! node store.
//!
//! `cargo bench -p sectorflow-benches --bench scaling`

use sectorflow_benches::grids::{Trip, Walk, plan_and_trace, rocky_square};
use sectorflow_benches::{Result, Stopwatch};
use sectorflow_dstar::{
    DenseStore, Fixed, Grid, GridCell, HashedStore, PagedStore, Planner, Store, Strategy,
};

fn print_row<S: Store<Node = GridCell, Cost = Fixed>>(
    name: &str,
    strategy: Strategy,
    (grid, trip): &(Grid, Trip),
    walk: &Walk,
    store: impl Fn() -> Result<S>,
) -> Result<()> {
    let [mut planning, mut replanning] = <[Stopwatch; 2]>::default();
    let mut changing = grid.clone();
    let mut run = || -> Result<u64> {
        let mut planner = Planner::new(planning.time(&store)?, trip.0, trip.1);
        planner.set_strategy(strategy);
        planning.time(|| plan_and_trace(&mut planner, grid))?;
        let expansions = planner.stats().expansions;
        replanning.time(|| walk.replan(&mut planner, &mut changing))?;
        Ok(expansions)
    };
    let mut expansions = Ok(0);
    let memory = allocation_counter::measure(|| expansions = run());
    println!(
        "| {} | {name} | {} | {:.1?} | {:.1?} | {:.1} |",
        grid.width(),
        expansions?,
        planning.elapsed(),
        replanning.elapsed(),
        memory.bytes_max as f64 / grid.cell_count() as f64,
    );
    Ok(())
}

fn main() -> Result<()> {
    println!("| Side | Search | Expansions | First plan | 50 replans | Peak bytes a cell |");
    println!("|---|---|---|---|---|---|");
    for side in [64, 256, 1024, 4096] {
        let square = rocky_square(side)?;
        let walk = Walk::record(&square.0, square.1, 0)?;
        print_row("jump points", Strategy::Auto, &square, &walk, || {
            Ok(PagedStore::new())
        })?;
        print_row("dense", Strategy::Repair, &square, &walk, || {
            Ok(DenseStore::new(square.0.cell_count())?)
        })?;
        print_row("paged", Strategy::Repair, &square, &walk, || {
            Ok(PagedStore::new())
        })?;
        print_row("hashed", Strategy::Repair, &square, &walk, || {
            Ok(HashedStore::new())
        })?;
    }
    Ok(())
}
