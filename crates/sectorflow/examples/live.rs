//! Driving a run tick by tick: weather comes in, flights are added and cancelled, routes are read.

use sectorflow::{Error, Flight, Frame, Grid, Simulation, Status};

fn main() -> Result<(), Error> {
    let grid = Grid::hex(12, 7).build()?;
    let (west, middle, east) = (grid.cell([0, 3])?, grid.cell([6, 3])?, grid.cell([11, 3])?);
    let mut live = Simulation::builder(grid.clone())
        .build()?
        .into_coordinator();

    let early = live.add_flight(Flight::new("AB12", west, east))?;
    let withdrawn = live.add_flight(Flight::new("CD34", west, east).departing(30))?;
    live.step(Frame::clear())?;
    assert!(live.flight(early)?.planned_route().contains(&middle));

    // A storm is reported. Flights know of it from the tick after.
    let storm = Frame::new([(middle, 0.0)])?;
    live.step(storm.clone())?;
    live.step(storm.clone())?;
    assert!(!live.flight(early)?.planned_route().contains(&middle));

    live.cancel_flight(withdrawn)?;
    let late = live.add_flight(Flight::new("EF56", east, west).departing(live.tick()))?;
    while !live.is_finished() {
        live.step(storm.clone())?;
        for flight in live.flights() {
            if let Some(cell) = flight.position() {
                println!(
                    "tick {}: {} at {:?}",
                    live.tick() - 1,
                    flight.flight().id(),
                    grid.coordinates(cell)
                );
            }
        }
    }

    assert_eq!(live.flight(late)?.status(), Status::Arrived);
    assert_eq!(live.flight(withdrawn)?.status(), Status::Cancelled);
    assert_eq!(
        (live.summary().arrived(), live.summary().exposure()),
        (2, 0)
    );
    Ok(())
}
