use sectorflow::coordinator::{self, MAX_TICKS};
use sectorflow::graph::{self, Airspace};
use sectorflow::{CellId, Error, Flight, Grid, Network, Sectors, Simulation, SimulationBuilder};

/// Three flights that all want to leave one end of a corridor at once.
fn queue() -> SimulationBuilder {
    let flights = ["a", "b", "c"].map(|id| Flight::new(id, CellId::new(0), CellId::new(5)));
    Simulation::builder(Grid::square(6, 1).build().unwrap()).flights(flights)
}

fn takeoffs(builder: SimulationBuilder) -> Vec<u32> {
    let mut simulation = builder.build().unwrap();
    simulation.run().unwrap();
    simulation
        .coordinator()
        .flights()
        .filter_map(|flight| flight.takeoff())
        .collect()
}

#[test]
fn the_defaults_keep_one_flight_to_a_cell() {
    assert_eq!(takeoffs(queue()), [0, 1, 2]);
}

#[test]
fn capacity_and_sectors_reach_the_policy() {
    assert_eq!(takeoffs(queue().capacity(2)), [0, 0, 1]);

    let network = Network::new(Grid::square(6, 1).build().unwrap()).unwrap();
    let sectors = Sectors::builder(&network, 1).named("WEST", 1, [0, 1].map(CellId::new));
    assert_eq!(
        takeoffs(queue().sectors(sectors.build().unwrap())),
        [0, 2, 4]
    );
}

#[test]
fn progress_is_told_of_each_tick_up_to_the_last_allowed() {
    let mut ticks = Vec::new();
    let mut simulation = queue().max_ticks(4).build().unwrap();
    let summary = simulation.run_with(|now| ticks.push(now.tick())).unwrap();
    assert_eq!((ticks, summary.arrived()), (vec![1, 2, 3, 4], 0));
}

#[test]
fn a_run_can_be_stepped_added_to_and_finished() {
    let mut simulation = queue().build().unwrap();
    simulation.step().unwrap();
    let late = Flight::new("d", CellId::new(0), CellId::new(5));
    simulation.coordinator_mut().add_flight(late).unwrap();
    assert_eq!(simulation.run().unwrap().arrived(), 4);
}

#[test]
fn build_reports_what_the_setters_were_given() {
    struct Nowhere;
    impl Airspace for Nowhere {
        fn cell_count(&self) -> usize {
            0
        }
        fn position(&self, _: CellId) -> [f64; 3] {
            [0.0; 3]
        }
        fn neighbors(&self, _: CellId, _: &mut dyn FnMut(CellId, f64)) {}
    }
    let refusal = |builder: SimulationBuilder| builder.build().unwrap_err();

    assert!(matches!(
        refusal(Simulation::builder(Nowhere).capacity(2)),
        Error::Graph(graph::Error::Empty)
    ));
    assert!(matches!(
        refusal(queue().max_ticks(MAX_TICKS + 1)),
        Error::Coordinator(coordinator::Error::TooLate { .. })
    ));
    let stray = Flight::new("d", CellId::new(0), CellId::new(6));
    assert!(matches!(
        refusal(queue().flight(stray)),
        Error::Coordinator(coordinator::Error::UnknownCell { .. })
    ));
}
