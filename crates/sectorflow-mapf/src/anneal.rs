//! Spending the rest of the budget on improvement steps.
//!
//! Early on a step may make things a little worse, as in simulated annealing, which gets
//! the search out of configurations that no small group can better.

use rand::RngExt;

use super::budget::Usage;
use super::routing::Routing;
use sectorflow_spacetime::{Cost, Lns, Random, ReservationTable};

/// The mean number of ticks that a step may lose at first. It falls evenly to none.
const START_TEMPERATURE: f64 = 2.5;
/// A loss pays only if there is time to win it back, so a budget with fewer steps
/// than this for each agent runs cooler.
const STEPS_FOR_FULL_TEMPERATURE: f64 = 100.0;

pub(super) fn improve(
    table: &mut ReservationTable,
    routing: &mut Routing<'_>,
    usage: &mut Usage,
    random: &mut Random,
) {
    let mut lns = Lns::new(table, routing, random.random());
    let (begun, agents) = (usage.spent(), routing.problem.agents.len() as f64);
    let mut steps = 0.0;
    while lns.delay() > Cost::ZERO && usage.iterate().is_ok() {
        let progress = (usage.spent() - begun) / (1.0 - begun);
        let steps_each = steps / progress.max(0.01) / agents;
        let temperature = START_TEMPERATURE
            * (1.0 - progress)
            * (steps_each / STEPS_FOR_FULL_TEMPERATURE).min(1.0);
        // A geometric number of ticks, whose mean is the temperature.
        let ticks = (0..)
            .take_while(|_| random.random::<f64>() * (1.0 + temperature) < temperature)
            .count();
        lns.step(table, routing, Cost::from_ticks(ticks as u32));
        steps += 1.0;
    }
    lns.finish(table);
}
