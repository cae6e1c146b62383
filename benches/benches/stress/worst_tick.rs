//! The slowest tick of a scenario. This file is also compiled against the first release.

use std::error::Error;
use std::path::Path;
use std::time::Instant;

use sectorflow::scenario::Scenario;

/// Each tick counts with its least wall time of this many runs, or one interruption would decide.
const RUNS: usize = 2;

pub(crate) fn milliseconds(scenario: &Path) -> Result<f64, Box<dyn Error>> {
    let scenario = Scenario::load(scenario)?;
    let mut ticks: Vec<f64> = Vec::new();
    for _ in 0..RUNS {
        let mut simulation = scenario.simulation()?;
        let (mut tick, mut began) = (0, Instant::now());
        simulation.run_with(|_| {
            let time = began.elapsed().as_secs_f64() * 1e3;
            match ticks.get_mut(tick) {
                Some(least) => *least = least.min(time),
                None => ticks.push(time),
            }
            (tick, began) = (tick + 1, Instant::now());
        })?;
    }
    Ok(ticks.into_iter().fold(0.0, f64::max))
}
