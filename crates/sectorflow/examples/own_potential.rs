//! A potential of your own: a wide cone, which keeps flights further from a storm than the Gaussian.

use sectorflow::field::{Potentials, Repulsion};
use sectorflow::graph::Airspace;
use sectorflow::weather::Steady;
use sectorflow::{CellId, Error, Flight, Frame, Grid, Paper, Simulation};

struct Cone {
    radius: f64,
}

impl Repulsion for Cone {
    fn reach(&self, _source: CellId) -> f64 {
        self.radius
    }

    fn potential(&self, _source: CellId, distance: f64) -> f64 {
        10.0 * (self.radius - distance)
    }
}

/// How near a flight comes to a storm that lies on its straight route.
fn nearest_approach(potentials: Potentials) -> Result<f64, Error> {
    let grid = Grid::square(21, 21).build()?;
    let storm = grid.cell([10, 10])?;
    let mut simulation = Simulation::builder(grid.clone())
        .weather(Steady::new(Frame::new([(storm, 0.0)])?))
        .policy(Paper::new().potentials(potentials))
        .flight(Flight::new(
            "AB12",
            grid.cell([0, 10])?,
            grid.cell([20, 10])?,
        ))
        .build()?;
    simulation.run()?;

    let track = simulation
        .coordinator()
        .flights()
        .flat_map(|flight| flight.track());
    Ok(track
        .map(|&cell| grid.distance(cell, storm))
        .fold(f64::INFINITY, f64::min))
}

fn main() -> Result<(), Error> {
    let gaussian = nearest_approach(Potentials::default())?;
    // Any function of the distance to the goal is an attraction.
    let own = Potentials::default()
        .with_repulsion(Cone { radius: 6.0 })
        .with_attraction(|distance: f64| distance / 2.0);
    let cone = nearest_approach(own)?;

    println!("nearest approach: {gaussian:.2} with the Gaussian, {cone:.2} with the cone");
    assert!(gaussian < 4.0 && (5.5..7.0).contains(&cone));
    Ok(())
}
