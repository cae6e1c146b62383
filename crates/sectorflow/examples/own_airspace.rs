//! An airspace of your own: a one-way ring of beacons round a restricted area.

use std::f64::consts::TAU;

use sectorflow::graph::Airspace;
use sectorflow::{CellId, Error, Flight, Simulation};

struct Ring {
    beacons: u32,
}

impl Airspace for Ring {
    fn cell_count(&self) -> usize {
        self.beacons as usize
    }

    fn position(&self, cell: CellId) -> [f64; 3] {
        // This radius puts neighbours about 1 apart, which the default potentials suit.
        let radius = f64::from(self.beacons) / TAU;
        let (y, x) = (cell.index() as f64 / radius).sin_cos();
        [radius * x, radius * y, 0.0]
    }

    fn neighbors(&self, cell: CellId, visit: &mut dyn FnMut(CellId, f64)) {
        visit(CellId::new((cell.index() as u32 + 1) % self.beacons), 1.0);
    }
}

fn main() -> Result<(), Error> {
    let [a, b] = [0, 2].map(CellId::new);
    let mut simulation = Simulation::builder(Ring { beacons: 12 })
        .flight(Flight::new("out", a, b))
        .flight(Flight::new("back", b, a))
        .build()?;
    simulation.run()?;

    let hops: Vec<_> = simulation
        .coordinator()
        .flights()
        .map(|flight| flight.track().len() - 1)
        .collect();
    println!("hops out and back: {hops:?}");
    assert_eq!(hops, [2, 10], "the way back leads round the ring");
    Ok(())
}
