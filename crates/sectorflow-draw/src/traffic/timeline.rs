//! Traffic, delay and weather over time.

use std::ops::Range;

use sectorflow_formats::run::{Flight, Run, Status};

use super::Traffic;

/// Counts for each tick of a run.
#[derive(Debug)]
pub(crate) struct Timeline {
    pub(crate) airborne: Vec<u32>,
    /// Flights on the ground past their departure.
    pub(crate) waiting: Vec<u32>,
    pub(crate) holding: Vec<u32>,
    /// Cells closed by weather.
    pub(crate) closed: Vec<u32>,
    /// Cells that weather has reduced but not closed.
    pub(crate) reduced: Vec<u32>,
    /// Restrictions in force.
    pub(crate) restrictions: Vec<u32>,
    /// Flights that have turned away, and will land at an alternate.
    pub(crate) diverting: Vec<u32>,
}

/// The ticks for which a flight was due to leave, and had not.
pub(crate) fn waiting(run: &Run, flight: &Flight) -> Range<u32> {
    let never = match flight.status {
        Status::Waiting => (run.last_tick() + 1).max(flight.departure),
        _ => flight.departure,
    };
    flight.departure..flight.takeoff.unwrap_or(never)
}

/// The ticks from when a flight first turned away until it had landed at an alternate.
pub(crate) fn diversion(flight: &Flight) -> Option<Range<u32>> {
    let landing = flight.diverted_to.and(flight.landing())?;
    Some(flight.goals.first().map_or(landing, |&(tick, _)| tick)..landing + 1)
}

impl Timeline {
    pub(crate) fn new(traffic: &Traffic<'_>) -> Self {
        let run = traffic.run;
        let visits = || traffic.flights().flat_map(|(_, visits)| visits);
        let (mut closed, mut reduced) = (Vec::new(), Vec::new());
        for spell in run.weather.chunk_by(PartialEq::eq) {
            let shares = || spell[0].iter().map(|(_, share)| share);
            let shut = shares().filter(|&share| share == 0.0).count() as u32;
            let short = shares().filter(|&share| share < 1.0).count() as u32;
            closed.extend(spell.iter().map(|_| shut));
            reduced.extend(spell.iter().map(|_| short - shut));
        }
        // A run that was never played still has a tick 0.
        closed.resize(closed.len().max(1), 0);
        reduced.resize(closed.len(), 0);
        let restrictions = run.restrictions.iter();
        let restrictions = restrictions.map(|one| one.from..one.until.unwrap_or(u32::MAX));
        Self {
            airborne: count(run, visits().map(|visit| visit.entered..visit.left)),
            waiting: count(run, run.flights.iter().map(|flight| waiting(run, flight))),
            holding: count(
                run,
                visits().map(|visit| visit.entered..visit.entered + visit.held),
            ),
            closed,
            reduced,
            restrictions: count(run, restrictions),
            diverting: count(run, run.flights.iter().filter_map(diversion)),
        }
    }

    /// The middle one of the ticks at which the most flights were in the air.
    pub(crate) fn busiest_tick(&self) -> u32 {
        let most = self.airborne.iter().max();
        let ticks: Vec<u32> = (0..)
            .zip(&self.airborne)
            .filter(|&(_, count)| Some(count) == most)
            .map(|(tick, _)| tick)
            .collect();
        ticks.get(ticks.len() / 2).copied().unwrap_or(0)
    }
}

/// How many periods cover each tick, as the running sum of their starts and ends.
fn count(run: &Run, periods: impl Iterator<Item = Range<u32>>) -> Vec<u32> {
    let mut changes = vec![0_i32; run.last_tick() as usize + 1];
    for period in periods.filter(|period| !period.is_empty()) {
        for (tick, change) in [(period.start, 1), (period.end, -1)] {
            if let Some(total) = changes.get_mut(tick as usize) {
                *total += change;
            }
        }
    }
    let sums = changes.into_iter().scan(0, |sum, change| {
        *sum += change;
        Some(*sum as u32)
    });
    sums.collect()
}
