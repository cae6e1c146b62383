//! How `reserve` scales under a moving front: ten times the flights on ten times the cells.
//!
//! `cargo bench -p sectorflow-benches --bench traffic`

use std::time::Duration;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use sectorflow::scenario::Scenario;
use sectorflow::{CellId, Flight};
use sectorflow_benches::{Result, Stopwatch};

const LONGEST_TRIP: i32 = 20;

fn main() -> Result<()> {
    let small = fly(80, 2_000)?;
    let large = fly(253, 20_000)?;
    println!(
        "ten times the work takes {:.1} times as long",
        large.div_duration_f64(small)
    );
    Ok(())
}

fn fly(side: i32, flights: usize) -> Result<Duration> {
    let scenario: Scenario = format!(
        "seed = 1
         airspace = {{ kind = 'hex', width = {side}, height = {side}, capacity = 2 }}
         [weather]
         kind = 'influence'
         stay = 0.3
         wind = [3.0, 0.0]
         matrix = [[0.97, 0.03], [0.004, 0.996]]
         initial = 0.12
         warmup = 20"
    )
    .parse()?;
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let cell = |[x, y]: [i32; 2]| CellId::new((y * side + x) as u32);
    let schedule = (0..flights).map(|id| {
        let origin = [(); 2].map(|()| random.random_range(0..side));
        let destination = origin.map(|at| {
            random.random_range((at - LONGEST_TRIP).max(0)..=(at + LONGEST_TRIP).min(side - 1))
        });
        Flight::new(id.to_string(), cell(origin), cell(destination))
            .departing(random.random_range(0..100))
            .deadline_from_least(random.random_range(1.1..1.6), 3.0)
    });
    let builder = scenario.builder()?.flights(schedule);

    let mut watch = Stopwatch::default();
    let mut outcome = None;
    let memory =
        allocation_counter::measure(|| outcome = Some(watch.time(|| builder.build()?.run())));
    let summary = outcome.ok_or("the run was not made")??;
    if summary.arrived() != flights || summary.overloads() > 0 {
        return Err(format!("the run broke a promise: {summary:?}").into());
    }
    let (time, megabytes) = (watch.elapsed(), memory.bytes_max / 1_000_000);
    println!("{flights} flights on {side} x {side}: {time:.1?}, {megabytes} MB at most");
    Ok(time)
}
