//! How `reserve` scales under a moving front: ten times the flights on ten times the cells.
//! Also the memory of a live run that forgets its history, over ten times the ticks.
//!
//! `cargo bench -p sectorflow-benches --bench traffic`

use std::time::Duration;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use sectorflow::scenario::Scenario;
use sectorflow::{CellId, Flight, Frame, Grid, Simulation};
use sectorflow_benches::{Result, Stopwatch};

const LONGEST_TRIP: i32 = 20;

fn main() -> Result<()> {
    let small = fly(80, 2_000)?;
    let large = fly(253, 20_000)?;
    println!(
        "ten times the work takes {:.1} times as long",
        large.div_duration_f64(small)
    );
    let (short, long) = (stream(2_000)?, stream(20_000)?);
    println!("a stream of flights: {short} kB at most over 2,000 ticks, {long} kB over 20,000");
    Ok(())
}

/// The peak heap in kB, with five flights added at each tick and a storm that moves.
fn stream(ticks: u32) -> Result<u64> {
    const SIDE: u32 = 30;
    let play = || -> Result<()> {
        let mut live = Simulation::builder(Grid::hex(SIDE, SIDE).build()?)
            .capacity(2)
            .build()?
            .into_coordinator();
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        for tick in 0..ticks {
            for number in 0..5 {
                let [origin, destination] =
                    [(); 2].map(|()| CellId::new(random.random_range(0..SIDE * SIDE)));
                live.add_flight(
                    Flight::new(format!("{tick}-{number}"), origin, destination)
                        .departing(tick + 3),
                )?;
            }
            live.step(Frame::closed(
                (10..20).map(|row| CellId::new(row * SIDE + tick / 10 % SIDE)),
            ))?;
            if tick % 50 == 0 {
                live.forget_history();
            }
        }
        Ok(())
    };
    let mut outcome = Ok(());
    let memory = allocation_counter::measure(|| outcome = play());
    outcome.map(|()| memory.bytes_max / 1_000)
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
