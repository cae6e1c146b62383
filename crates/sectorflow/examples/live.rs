//! A live dispatcher: it starts with a flight in the air, takes reports and changes, and reads what each step did.

use sectorflow::coordinator::{Cause, Event, Restriction};
use sectorflow::{Error, Flight, Frame, Grid, Simulation};

fn main() -> Result<(), Error> {
    let grid = Grid::hex(12, 7).build()?;
    let (west, middle, east) = (grid.cell([0, 3])?, grid.cell([6, 3])?, grid.cell([11, 3])?);
    let fresh = || Simulation::builder(grid.clone()).build();
    let mut live = fresh()?.into_coordinator();

    let aloft = live.add_airborne(Flight::new("AB12", west, east), grid.cell([2, 3])?)?;
    let waiting = live.add_flight(Flight::new("CD34", east, west).departing(30))?;
    live.step(Frame::clear())?;

    // A storm is observed, which the next step plans round.
    let storm = Frame::closed([middle]);
    live.step(storm.clone())?;
    live.step(storm.clone())?;
    assert_eq!(live.cause_of_delay(aloft)?, Some(Cause::Storm(middle)));

    // Radar has it somewhere else, under a zone that has just been shut. That is a breach until it can leave.
    let seen = grid.cell([4, 1])?;
    live.report_position(aloft, seen)?;
    let zone = live.add_restriction(Restriction::new(live.sectors().of(seen)).capacity(0))?;
    assert_eq!(live.breaches()[0].flights(), [aloft]);
    live.step(storm.clone())?;
    assert!(live.breaches().is_empty());
    live.lift_restriction(zone)?;

    // The other flight is ready early, and bound elsewhere.
    let amended = live
        .flight(waiting)?
        .flight()
        .clone()
        .departing(live.tick())
        .bound_for(seen);
    live.amend_flight(waiting, amended)?;

    // With the `serde` feature, another process could take over here.
    #[cfg(feature = "serde")]
    {
        let snapshot = live.save();
        live = fresh()?.into_coordinator().restore(&snapshot)?;
    }

    while !live.is_finished() {
        live.step(storm.clone())?;
        for &event in live.events() {
            let (id, what) = match event {
                Event::Routed(id) => (id, "has a new route"),
                Event::TookOff(id) => (id, "takes off"),
                Event::Landed(id) => (id, "lands"),
                _ => continue,
            };
            println!(
                "tick {}: {} {what}",
                live.tick() - 1,
                live.flight(id)?.flight().id()
            );
        }
        // Memory then stays constant, however long this goes on.
        live.forget_history();
    }
    let summary = live.summary();
    assert_eq!((summary.arrived(), summary.exposure()), (2, 0));
    Ok(())
}
