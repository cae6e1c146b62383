//! From a played simulation to the record that is saved and drawn.

use sectorflow_coordinator::{FlightState, Status, Summary};
use sectorflow_formats::run::{self, Run};
use sectorflow_weather::Frame;

use super::Scenario;
use crate::Simulation;
use crate::cell_names::CellNames;

impl Scenario {
    /// The record of a [`simulation`](Self::simulation) of this scenario, as far as it has been played.
    pub fn record(&self, simulation: &Simulation) -> Run {
        let (coordinator, names) = (simulation.coordinator(), &self.airspace.names);
        let (sectors, repulsion) = (coordinator.sectors(), &self.rules.repulsion);
        let mut run = Run::new(
            coordinator.policy_name(),
            coordinator.priority_name(),
            names.description(),
        );
        run.seed = self.seed;
        run.capacity = sectors.default_capacity();
        run.field = run::Field::new(
            self.rules.attraction.k_att(),
            repulsion.k_rep(),
            repulsion.sigma(),
            repulsion.cutoff(),
        );
        run.summary = totals(&coordinator.summary());
        run.flights = coordinator
            .flights()
            .map(|state| flight(names, state))
            .collect();
        run.weather = frames(names, coordinator.frames());
        run.sectors = sectors
            .named()
            .map(|sector| {
                let cells: Vec<_> = sectors.cells(sector).map(|cell| names.name(cell)).collect();
                run::Sector::new(
                    sectors.name(sector).unwrap_or_default(),
                    sectors.capacity(sector),
                    cells,
                )
            })
            .collect();
        run.start = self.airspace.timing.start;
        run.tick_minutes = self.airspace.timing.tick_minutes;
        run.empty_sectors.clone_from(&self.airspace.empty_sectors);
        self.timetable.annotate(&mut run);
        run
    }
}

pub(crate) fn totals(summary: &Summary) -> run::Summary {
    let mut totals = run::Summary::default();
    totals.flights = summary.flights();
    totals.arrived = summary.arrived();
    totals.on_time = summary.on_time();
    totals.mean_delay = summary.mean_delay();
    totals.p95_delay = summary.p95_delay();
    totals.worst_delay = summary.worst_delay();
    totals.peak_occupancy = summary.peak_occupancy();
    totals.overloads = summary.overloads();
    totals.exposure = summary.exposure();
    totals
}

fn flight(names: &CellNames, state: FlightState<'_>) -> run::Flight {
    let asked = state.flight();
    let mut flight = run::Flight::new(
        asked.id(),
        names.name(asked.origin()),
        names.name(asked.destination()),
    );
    flight.departure = asked.departure();
    flight.deadline = state.deadline();
    flight.least = state.least();
    flight.slack = state.slack();
    flight.priority = state.priority();
    flight.status = match state.status() {
        Status::Airborne => run::Status::Airborne,
        Status::Arrived => run::Status::Arrived,
        Status::Unreachable => run::Status::Unreachable,
        Status::Cancelled => run::Status::Cancelled,
        _ => run::Status::Waiting,
    };
    flight.reason = state.hindrance().map(|hindrance| hindrance.to_string());
    flight.on_time = state.is_on_time();
    flight.delay = state
        .delay()
        .map(|delay| run::Delay::new(delay.ground_wait(), delay.air_wait(), delay.detour()));
    flight.reroutes = state.reroutes();
    flight.takeoff = state.takeoff();
    flight.track = state.track().iter().map(|&cell| names.name(cell)).collect();
    flight
}

/// Weather that holds for many ticks is converted and stored once.
fn frames(names: &CellNames, frames: &[Frame]) -> Vec<run::Frame> {
    frames
        .chunk_by(|a, b| a == b)
        .flat_map(|held| {
            let named = held[0]
                .iter()
                .map(|(cell, share)| (names.name(cell), share));
            std::iter::repeat_n(named.collect(), held.len())
        })
        .collect()
}
