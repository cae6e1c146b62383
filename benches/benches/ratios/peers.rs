//! The engine against its strongest peers. Each row also writes its line of the manual's table to
//! standard error.

use std::time::Duration;

use sectorflow_benches::engine::{Contest, GridRow, OtherRow};
use sectorflow_benches::{Result, race_within};

use crate::engine::read_map;

const MAPS: [&str; 4] = ["random512-10-0", "brc202d", "maze512-32-9", "Berlin_0_256"];

/// The geometric mean over the maps, against whichever peer is fastest on each.
pub(crate) fn on_maps((row, contest): GridRow) -> Result<f64> {
    let (mut product, mut cells) = (1.0, String::new());
    for map in MAPS {
        let (ratio, peer) = against_best(row, map, contest(&read_map(map)?.1)?)?;
        product *= ratio;
        cells += &format!(" {ratio:.2} ({peer}) |");
    }
    let mean = product.powf(1.0 / MAPS.len() as f64);
    eprintln!("| `{row}` | **{mean:.2}** |{cells}");
    Ok(mean)
}

pub(crate) fn on_own_graph((row, contest): OtherRow) -> Result<f64> {
    let (ratio, peer) = against_best(row, "its own graph", contest()?)?;
    eprintln!("| `{row}` | **{ratio:.2}** ({peer}) |");
    Ok(ratio)
}

/// The least ratio of any peer's time to ours, and that peer. Our own other strategies are raced
/// too, but are no peers.
fn against_best(row: &str, graph: &str, mut contest: Contest) -> Result<(f64, &'static str)> {
    let mut best = (f64::INFINITY, "none");
    for (name, peer) in &mut contest.peers {
        let time = Duration::from_millis(400)..Duration::from_secs(2);
        let timing = race_within(time, peer, &mut contest.ours)?;
        eprintln!("{row} on {graph}, against {name}: {timing}");
        if timing.ratio() < best.0 && !name.starts_with("Strategy") {
            best = (timing.ratio(), name);
        }
    }
    Ok(best)
}
