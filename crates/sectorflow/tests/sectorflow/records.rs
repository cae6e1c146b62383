//! Any simulation becomes a run.

use sectorflow::formats::Text;
use sectorflow::formats::run::{self, Run};
use sectorflow::graph::Airspace;
use sectorflow::scenario::{Builtin, Scenario};
use sectorflow::{CellId, Error, Flight, Simulation, SimulationBuilder};

use crate::builtins::play;

/// A one-way ring of four cells, and a fifth that is nowhere and closed to flights.
struct Ring;

impl Airspace for Ring {
    fn cell_count(&self) -> usize {
        5
    }
    fn position(&self, cell: CellId) -> [f64; 3] {
        let [x, y] = [
            [0.0, 0.0],
            [1.0, 0.0],
            [1.0, 1.0],
            [0.0, 1.0],
            [f64::NAN; 2],
        ][cell.index()];
        [x, y, 0.0]
    }
    fn neighbors(&self, cell: CellId, visit: &mut dyn FnMut(CellId, f64)) {
        visit(CellId::new((cell.index() as u32 + 1) % 4), 1.0);
    }
    fn contains(&self, cell: CellId) -> bool {
        cell.index() < 4
    }
}

fn builtin(name: &str) -> Scenario {
    Builtin::named(name).unwrap().scenario().unwrap()
}

#[test]
fn an_own_airspace_is_saved_as_a_network() {
    let flight = Flight::new("A", CellId::new(3), CellId::new(1));
    let mut simulation = Simulation::builder(Ring).flight(flight).build().unwrap();
    simulation.run().unwrap();
    let run = simulation.record();
    let track = run.flights[0]
        .track
        .iter()
        .map(|&cell| run.airspace.name(cell));
    assert!(track.eq(["3", "0", "1"]));
    let run::Airspace::Network(copy) = &run.airspace else {
        panic!("{:?}", run.airspace)
    };
    assert_eq!((copy.nodes().len(), copy.edges().len()), (5, 4));
    assert!(
        copy.edges()
            .iter()
            .all(|edge| edge.one_way && edge.length == 1.0)
    );

    let mut json = Vec::new();
    run.write(&mut json).unwrap();
    assert_eq!(Run::parse(&Text::decode(json).unwrap()).unwrap(), run);
}

#[test]
fn a_scenario_describes_the_simulation_that_it_is_given() {
    let (own, other) = (
        builtin("figure5"),
        builtin("globe").with_seed(7).with_max_ticks(9),
    );
    let mut simulation = other.simulation().unwrap();
    simulation.run().unwrap();
    assert_eq!(own.record(&simulation), play(&other));
    assert_eq!(other.try_record(&simulation).unwrap(), play(&other));
    for stranger in [own, other.clone().with_seed(8), other.with_capacity(99)] {
        assert!(matches!(
            stranger.try_record(&simulation),
            Err(Error::ForeignSimulation)
        ));
    }
}

#[test]
fn a_simulation_built_in_code_takes_the_clock_only_of_a_scenario_with_its_airspace() {
    let globe = builtin("globe");
    let simulation = SimulationBuilder::new(globe.network().clone())
        .build()
        .unwrap();
    assert!(globe.tick_minutes().is_some() && globe.try_record(&simulation).is_err());
    assert_eq!(globe.record(&simulation).tick_minutes, globe.tick_minutes());
    assert_eq!(builtin("figure5").record(&simulation), simulation.record());
}

#[test]
fn a_frame_reads_the_same_before_and_after_it_is_listed() {
    let mut simulation = builtin("default").with_max_ticks(3).simulation().unwrap();
    simulation.run().unwrap();
    let (run, grid) = (simulation.record(), builtin("default"));
    for (frame, played) in run.weather.iter().zip(simulation.coordinator().frames()) {
        let expected = Vec::from_iter(
            played
                .iter()
                .map(|(cell, share)| (grid.cell_name(cell), share)),
        );
        assert!(!expected.is_empty() && frame.iter().eq(expected.clone()));
        assert_eq!(frame.cells(), expected);
        assert_eq!(*frame, run::Frame::from_iter(expected));
    }
}

#[test]
fn a_live_run_is_saved_with_joined_flights_and_forgotten_weather() {
    let line = sectorflow::Grid::square(9, 1).build().unwrap();
    let mut live = Simulation::builder(line).build().unwrap();
    let flight = Flight::new("A", CellId::new(0), CellId::new(8));
    live.step().unwrap();
    live.coordinator_mut()
        .add_airborne(flight, CellId::new(3))
        .unwrap();
    live.step().unwrap();
    live.coordinator_mut().forget_history();
    live.step().unwrap();
    let run = live.record();
    run.check().unwrap();
    assert_eq!(
        (run.last_tick(), run.flights[0].origin),
        (2, run::Cell::Grid([3, 0]))
    );
}

#[cfg(feature = "draw")]
#[test]
fn a_live_run_with_jumps_and_amendments_is_read_back_and_drawn() {
    for name in ["default", "globe", "airways"] {
        let mut simulation = builtin(name).simulation().unwrap();
        for tick in 0..30 {
            simulation.step().unwrap();
            let live = simulation.coordinator_mut();
            let flights = Vec::from_iter(
                live.flights()
                    .map(|flight| (flight.id(), flight.flight().clone())),
            );
            let [(id, flight), (_, other)] =
                [0, 1].map(|next| flights[(3 * tick + next) % flights.len()].clone());
            // Some are refused, as for a flight that has landed.
            _ = match tick % 5 {
                0 => live.amend_flight(id, flight.bound_for(other.destination())),
                1 => live.cancel_flight(id),
                2 => live
                    .add_airborne(
                        Flight::new(
                            format!("joined {tick}"),
                            flight.origin(),
                            flight.destination(),
                        ),
                        other.origin(),
                    )
                    .map(drop),
                _ => live.report_position(id, other.origin()),
            };
        }
        let (live, network) = (simulation.coordinator(), simulation.coordinator().network());
        let is_jump =
            |pair: &[CellId]| pair[0] != pair[1] && network.leg(pair[0], pair[1]).is_none();
        assert!(
            live.flights()
                .any(|flight| flight.track().windows(2).any(is_jump)),
            "{name}"
        );

        let mut json = Vec::new();
        simulation.record().write(&mut json).unwrap();
        let run = Run::parse(&Text::decode(json).unwrap()).unwrap();
        assert_eq!(run, simulation.record());
        for tick in [2, 15, 29] {
            assert!(
                sectorflow::draw::Picture::new(&run)
                    .tick(tick)
                    .to_svg()
                    .unwrap()
                    .contains("</svg>")
            );
        }
        assert!(sectorflow::draw::to_html(&run).unwrap().contains("joined"));
        assert!(sectorflow::draw::to_csv(&run).unwrap().contains("joined"));
    }
}
