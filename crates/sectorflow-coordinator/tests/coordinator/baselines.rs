use sectorflow_coordinator::{Direct, Ground, Hindrance};
use sectorflow_graph::Grid;

use crate::world::{World, delay, nth};

#[test]
fn direct_ignores_weather_and_capacity() {
    let world = World::drawn(&["....", "...."])
        .fly([0, 0], [3, 0], 0)
        .fly([0, 0], [3, 0], 0);
    let summary = world
        .weather(0, &[([2, 0], 0.0)])
        .run(Direct::new())
        .summary();
    assert_eq!((summary.mean_delay(), summary.peak_occupancy()), (0.0, 2));
    assert_eq!((summary.overloads(), summary.exposure()), (4, 2));
}

#[test]
fn a_least_route_keeps_to_the_straight_line() {
    let world = World::new(Grid::square(7, 7).neighbors(4), 1).fly([0, 0], [6, 6], 0);
    let track = world.track(nth(&world.run(Direct::new()), 0));
    assert_eq!(track.len(), 13);
    assert!(track.iter().all(|[x, y]| (x - y).abs() <= 1));
}

#[test]
fn ground_serves_the_first_scheduled_first() {
    let world = World::drawn(&["...."])
        .fly([0, 0], [3, 0], 2)
        .fly([0, 0], [3, 0], 1)
        .fly([0, 0], [3, 0], 1);
    let run = world
        .weather(0, &[([2, 0], 0.0)])
        .weather(5, &[])
        .run(Ground::new());
    assert_eq!(
        [0, 1, 2].map(|flight| nth(&run, flight).takeoff()),
        [Some(8), Some(6), Some(7)]
    );
}

#[test]
fn ground_never_goes_round() {
    let world = World::drawn(&["...", "..."]).fly([0, 0], [2, 0], 0);
    let shut = world
        .clone()
        .weather(0, &[([1, 0], 0.0)])
        .run(Ground::new());
    assert_eq!(nth(&shut, 0).hindrance(), Some(Hindrance::RouteClosed));
    let surprised = world.weather(1, &[([1, 0], 0.0)]).run(Ground::new());
    assert_eq!(
        (delay(&surprised, 0), surprised.summary().exposure()),
        ((0, 0, 0.0), 1)
    );
}
