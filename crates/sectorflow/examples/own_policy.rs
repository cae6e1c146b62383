//! A policy of your own that keeps capacity: first come, first served, whatever the weather.

use sectorflow::coordinator::{self, Dispatcher, Policy, Situation};
use sectorflow::spacetime::{Distances, ReservationTable, Sipp};
use sectorflow::{Direct, Error, Flight, Grid, Network, Sectors, Simulation, Summary};

struct FirstCome;

impl Policy for FirstCome {
    fn name(&self) -> &str {
        "first-come"
    }

    fn start(
        self: Box<Self>,
        network: &Network,
        sectors: &Sectors,
    ) -> Result<Box<dyn Dispatcher>, coordinator::Error> {
        Ok(Box::new(Bookings {
            table: ReservationTable::new(sectors.clone()),
            sipp: Sipp::new(network.clone()),
            distances: Distances::new(network.clone()),
        }))
    }
}

struct Bookings {
    table: ReservationTable,
    sipp: Sipp,
    distances: Distances,
}

impl Dispatcher for Bookings {
    fn plan(&mut self, now: &mut Situation<'_>) -> Result<(), coordinator::Error> {
        now.update_table(&mut self.table);
        for &flight in now.due() {
            let request = now.request(flight)?;
            let mut clear_sky = self.distances.toward(&request);
            let outcome = self.sipp.find(&self.table, &mut clear_sky, &request);
            let itinerary = outcome.into_plan()?.into_itinerary();
            now.file_route(flight, itinerary.start(), itinerary.cells())?;
            self.table.book(flight, itinerary);
        }
        Ok(())
    }
}

/// Flies nine flights whose straight routes all cross in the middle.
fn fly(policy: impl Policy + 'static) -> Result<Summary, Error> {
    let grid = Grid::square(9, 9).build()?;
    let mut builder = Simulation::builder(grid.clone()).policy(policy);
    for y in 0..9 {
        let (west, east) = (grid.cell([0, y])?, grid.cell([8, 8 - y])?);
        builder = builder.flight(Flight::new(format!("AB{y}"), west, east));
    }
    builder.build()?.run()
}

fn main() -> Result<(), Error> {
    let (direct, own) = (fly(Direct::new())?, fly(FirstCome)?);
    println!(
        "overloads: {} flying direct, {} first come, first served",
        direct.overloads(),
        own.overloads()
    );
    assert!(direct.overloads() > 0, "the routes cross");
    assert_eq!((own.arrived(), own.overloads()), (9, 0));
    Ok(())
}
