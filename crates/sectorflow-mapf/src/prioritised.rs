//! Planning the agents one after another, each around those before it.

use super::budget::Usage;
use super::routing::Routing;
use sectorflow_spacetime::{Cost, Replanner, ReservationTable};

/// The share of the remaining budget by which planning may lag an even pace.
const MOST_LAG: f64 = 0.15;

/// Bookings for all agents, unless the traffic is too dense for this or it takes too long.
///
/// The shortest trips go first: going round an agent that has parked costs little, but
/// waiting to park until another has passed costs much. An agent that finds no way takes
/// the place of those that block it, and they are planned again.
pub(super) fn plan(routing: &mut Routing<'_>, usage: &mut Usage) -> Option<ReservationTable> {
    let mut table = routing.empty_table();
    let mut waiting = routing.movable();
    waiting.sort_by_key(|flight| routing.problem.solo[flight.index()]);
    waiting.reverse();
    let (begun, all_hops) = (usage.spent(), routing.problem.lower_bound() as f64);
    let (mut planned_hops, mut preemptions_left) = (0.0, waiting.len());
    let mut blockers = Vec::new();
    while let Some(flight) = waiting.pop() {
        usage.iterate().ok()?;
        // Later agents take longer, hop for hop, so a run that lags will not finish.
        if (usage.spent() - begun) / (1.0 - begun) > MOST_LAG + planned_hops / all_hops {
            return None;
        }
        let start = routing.problem.agents[flight.index()].start();
        let path = routing
            .route(&table, flight, &[start], Cost::MAX)
            .or_else(|| {
                let solo_path = routing.solo_path(flight, start, 0)?;
                table.blockers(&solo_path, &mut blockers);
                Some(solo_path)
            })?;
        planned_hops += f64::from(routing.problem.solo[flight.index()]);
        for blocker in blockers.drain(..) {
            if table.release(blocker).is_some() {
                preemptions_left = preemptions_left.checked_sub(1)?;
                planned_hops -= f64::from(routing.problem.solo[blocker.index()]);
                waiting.push(blocker);
            }
        }
        table.book(flight, path);
    }
    Some(table)
}
