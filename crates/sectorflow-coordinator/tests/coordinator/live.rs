//! Driving a run tick by tick, and what it refuses.

use sectorflow_coordinator::{
    Coordinator, Dispatcher, Error, Flight, Hindrance, MAX_TICKS, Policy, Reserve, Situation,
    Status,
};
use sectorflow_graph::{CellId, Network, Sectors};
use sectorflow_weather::Frame;

use crate::world::{World, delay, finish, nth, nth_id};

#[test]
fn an_urgent_flight_added_late_takes_the_slot_of_a_lower_one() {
    let world = World::drawn(&["...."]).fly([0, 0], [3, 0], 5);
    let mut run = world.start(Reserve::new());
    run.step(Frame::clear()).unwrap();
    assert_eq!(nth(&run, 0).planned_takeoff(), Some(5));
    run.add_flight(
        world
            .trip("urgent", [0, 0], [3, 0])
            .departing(5)
            .deadline(3.0),
    )
    .unwrap();
    finish(&mut run);
    assert_eq!([delay(&run, 0), delay(&run, 1)], [(1, 0, 0.0), (0, 0, 0.0)]);
}

#[test]
fn cancelling_a_flight_frees_its_room() {
    let world = World::drawn(&["........"])
        .fly([7, 0], [0, 0], 0)
        .fly([0, 0], [7, 0], 0);
    let mut run = world.start(Reserve::new().swaps(false));
    run.step(Frame::clear()).unwrap();
    let first = nth_id(&run, 0);
    run.cancel_flight(first).unwrap();
    assert!(matches!(
        run.cancel_flight(first),
        Err(Error::FlightOver { .. })
    ));
    finish(&mut run);
    let cancelled = nth(&run, 0);
    assert_eq!(
        (cancelled.status(), cancelled.hindrance()),
        (Status::Cancelled, Some(Hindrance::Cancelled))
    );
    assert_eq!((cancelled.track().len(), cancelled.position()), (1, None));
    assert_eq!(delay(&run, 1), (1, 0, 0.0));
}

#[test]
fn bad_values_are_refused_and_change_nothing() {
    let world = World::drawn(&["..."]).fly([0, 0], [2, 0], 0);
    let mut run = world.start(Reserve::new());
    let trip = || world.trip("new", [0, 0], [1, 0]);
    let outside = CellId::new(3);
    assert!(matches!(
        run.add_flight(world.trip("0", [0, 0], [1, 0])),
        Err(Error::RepeatedFlight { .. })
    ));
    assert!(matches!(
        run.add_flight(Flight::new("new", outside, CellId::new(0))),
        Err(Error::UnknownCell { .. })
    ));
    assert!(matches!(
        run.add_flight(trip().departing(MAX_TICKS + 1)),
        Err(Error::TooLate { .. })
    ));
    assert!(matches!(
        run.add_flight(trip().deadline(-1.0)),
        Err(Error::Deadline { .. })
    ));
    assert!(matches!(
        run.add_flight(trip().deadline_from_least(f64::NAN, 1.0)),
        Err(Error::Deadline { .. })
    ));
    assert!(matches!(
        run.step(Frame::new([(outside, 0.0)]).unwrap()),
        Err(Error::UnknownCell { .. })
    ));
    assert_eq!((run.tick(), run.flights().len()), (0, 1));

    let other = World::drawn(&[".."]);
    assert!(matches!(
        other.start(Reserve::new()).flight(nth_id(&run, 0)),
        Err(Error::UnknownFlight { .. })
    ));
    let mismatched = Coordinator::builder(world.network.clone())
        .sectors(other.sectors)
        .build();
    assert!(matches!(mismatched, Err(Error::SectorsMismatch { .. })));
}

/// Files the same route, from the same tick, for every flight that comes due.
struct Scripted(u32, Vec<u32>);

impl Policy for Scripted {
    fn name(&self) -> &str {
        "scripted"
    }
    fn start(self: Box<Self>, _: &Network, _: &Sectors) -> Result<Box<dyn Dispatcher>, Error> {
        Ok(self)
    }
}

impl Dispatcher for Scripted {
    fn plan(&mut self, now: &mut Situation<'_>) -> Result<(), Error> {
        let cells: Vec<_> = self.1.iter().copied().map(CellId::new).collect();
        now.due()
            .iter()
            .try_for_each(|&flight| now.file_route(flight, self.0, &cells))
    }
}

#[test]
fn a_route_that_cannot_be_flown_is_refused() {
    let world = World::drawn(&["...."]).fly([0, 0], [2, 0], 1);
    for (from, cells) in [
        (0, vec![0, 1, 2]),
        (1, vec![1, 2]),
        (1, vec![0, 2]),
        (1, vec![0, 1, 2, 3]),
        (1, vec![0, 99]),
    ] {
        let mut run = world.start(Scripted(from, cells));
        run.step(Frame::clear()).unwrap();
        assert!(matches!(run.step(Frame::clear()), Err(Error::Route { .. })));
    }
}

#[test]
fn a_flight_whose_route_runs_out_waits_until_the_run_ends() {
    let run = World::drawn(&["...."])
        .fly([0, 0], [3, 0], 0)
        .run(Scripted(0, vec![0, 1]));
    let flight = nth(&run, 0);
    assert_eq!(
        (flight.position(), flight.hindrance()),
        (Some(CellId::new(1)), Some(Hindrance::OutOfTime))
    );
    assert_eq!(flight.track().len(), run.frames().len());
}
