//! A priority rule of your own: air ambulances first, and then by slack.

use sectorflow::coordinator::{FlightState, PriorityRule};
use sectorflow::{Error, Flight, Grid, Priority, Simulation};

struct AmbulancesFirst;

impl PriorityRule for AmbulancesFirst {
    fn name(&self) -> &str {
        "ambulances"
    }

    fn key(&self, flight: FlightState<'_>, delay: f64) -> f64 {
        if flight.flight().id().starts_with("MED") {
            f64::NEG_INFINITY
        } else {
            Priority::Slack.key(flight, delay)
        }
    }
}

fn main() -> Result<(), Error> {
    let grid = Grid::square(6, 1).build()?;
    let (airport, hospital) = (grid.cell([0, 0])?, grid.cell([5, 0])?);
    let mut simulation = Simulation::builder(grid)
        .priority(AmbulancesFirst)
        .flight(Flight::new("AB12", airport, hospital).deadline(20.0))
        .flight(Flight::new("CD34", airport, hospital).deadline(6.0))
        .flight(Flight::new("MED1", airport, hospital))
        .build()?;
    simulation.run()?;

    let takeoffs: Vec<_> = simulation
        .coordinator()
        .flights()
        .map(|flight| (flight.flight().id(), flight.takeoff()))
        .collect();
    println!("take-offs: {takeoffs:?}");
    assert_eq!(
        takeoffs,
        [("AB12", Some(2)), ("CD34", Some(1)), ("MED1", Some(0))]
    );
    Ok(())
}
