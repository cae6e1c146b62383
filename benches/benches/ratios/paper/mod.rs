//! The rows that fly the paper's policy, each with another route planner as its baseline.

mod astar;
mod rebuilt;
mod script;

use sectorflow_benches::skies::Sky;
use sectorflow_benches::{Result, Stopwatch, Timing, race};
use sectorflow_coordinator::{DStarLite, RoutePlanner};
use sectorflow_field::{Gaussian, Potentials};

use self::astar::{ArrayAStar, PathfindingAStar};
use self::rebuilt::{Rebuilt, Summing};
use self::script::Script;

/// The worst of eight crossings. Only the searches are timed: the field's update
/// is the same for both sides, and would pull every ratio towards 1.
pub(crate) fn churn() -> Result<f64> {
    let mut worst = f64::INFINITY;
    for side in [64, 256] {
        for percent in [0.01, 0.1, 1.0, 10.0] {
            let sky = Sky::crossing(side, percent / 100.0)?;
            let script = Script::agreed(sky, Potentials::default(), ArrayAStar::default())?;
            let timing = race(
                |watch| script.time_searches(ArrayAStar::default(), watch),
                |watch| script.time_searches(DStarLite::new(), watch),
            )?;
            eprintln!("churn {side}x{side} at {percent}%: {timing}");
            worst = worst.min(timing.ratio());
        }
    }
    Ok(worst)
}

/// The printed sum has no cutoff, so ours has none here either, and the answers can be compared.
///
/// Most of this ratio is the price of the printed sum. To show how much, the same
/// rebuild with a table of terms goes to standard error.
pub(crate) fn table1() -> Result<f64> {
    let full_sum =
        Potentials::default().with_repulsion(Gaussian::new(rebuilt::K_REP, 1.0, f64::INFINITY)?);
    let tabulated = race_table1(&full_sum, || Rebuilt::new(Summing::Tabulated))?;
    eprintln!("table1, if the rebuild looked its terms up and skipped open sectors: {tabulated}");
    let timing = race_table1(&full_sum, || Rebuilt::new(Summing::AsPrinted))?;
    eprintln!("table1: {timing}");
    Ok(timing.ratio())
}

/// The baseline has our heuristic. The ratio to one with distance alone goes to standard error.
pub(crate) fn table1_astar() -> Result<f64> {
    let against =
        |counts_climb| race_table1(&Potentials::default(), || PathfindingAStar { counts_climb });
    eprintln!(
        "table1_astar, if the baseline's heuristic were distance alone: {}",
        against(false)?
    );
    let timing = against(true)?;
    eprintln!("table1_astar: {timing}");
    Ok(timing.ratio())
}

/// As [`table1_astar`], against an A* on arrays.
pub(crate) fn table1_array_astar() -> Result<f64> {
    let timing = race_table1(&Potentials::default(), ArrayAStar::default)?;
    eprintln!("table1_array_astar: {timing}");
    Ok(timing.ratio())
}

/// Times three whole runs, set-up included, of 100 flights over 400 sectors.
fn race_table1<P: RoutePlanner + 'static>(
    potentials: &Potentials,
    baseline: impl Fn() -> P,
) -> Result<Timing> {
    let scripts = (0..3)
        .map(|seed| Script::agreed(Sky::table1(20, 100, seed)?, potentials.clone(), baseline()));
    let scripts = scripts.collect::<Result<Vec<_>>>()?;
    race(
        |watch| time_runs(&scripts, &baseline, watch),
        |watch| time_runs(&scripts, DStarLite::new, watch),
    )
}

fn time_runs<P: RoutePlanner + 'static>(
    scripts: &[Script],
    planner: impl Fn() -> P,
    watch: &mut Stopwatch,
) -> Result<()> {
    scripts
        .iter()
        .try_for_each(|script| script.time_run(planner(), watch))
}
