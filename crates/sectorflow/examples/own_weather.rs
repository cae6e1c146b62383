//! Weather of your own, and a forecast of it: a squall that follows a known track.

use sectorflow::weather::{self, Forecast, Weather};
use sectorflow::{CellId, Error, Flight, Frame, Grid, Reserve, Simulation};

#[derive(Clone)]
struct Squall {
    /// Its cell at each tick, until it dies out.
    track: Vec<CellId>,
    tick: usize,
}

impl Weather for Squall {
    fn next_frame(&mut self) -> Result<Frame, weather::Error> {
        let cell = self.track.get(self.tick).copied();
        self.tick += 1;
        Ok(Frame::closed(cell))
    }
}

impl Forecast for Squall {
    fn observe(&mut self, _tick: u32, _frame: &Frame) -> Result<(), weather::Error> {
        Ok(())
    }

    fn closed_chance(&self, cell: CellId, tick: u32) -> f64 {
        f64::from(self.track.get(tick as usize) == Some(&cell))
    }

    fn next_change(&self, tick: u32) -> Option<u32> {
        ((tick as usize) < self.track.len()).then(|| tick + 1)
    }
}

fn main() -> Result<(), Error> {
    let grid = Grid::square(9, 9).build()?;
    let flight = Flight::new("AB12", grid.cell([0, 4])?, grid.cell([8, 4])?);
    // It crosses the flight's row on the very tick that a straight flight gets there.
    let track = (0..9)
        .map(|y| grid.cell([4, y]))
        .collect::<Result<_, _>>()?;
    let squall = Squall { track, tick: 0 };

    let exposure = |policy: Reserve| -> Result<u64, Error> {
        let builder = Simulation::builder(grid.clone())
            .weather(squall.clone())
            .policy(policy);
        Ok(builder.flight(flight.clone()).build()?.run()?.exposure())
    };
    let surprised = exposure(Reserve::new())?;
    let forewarned = exposure(Reserve::new().forecast(squall.clone()))?;

    println!("ticks in the squall: {surprised} without the forecast, {forewarned} with it");
    assert_eq!((surprised, forewarned), (1, 0));
    Ok(())
}
