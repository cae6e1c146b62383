use sectorflow_coordinator::{Direct, Priority, Reserve, Status};
use sectorflow_graph::Grid;

use crate::world::{World, nth};

#[test]
fn figure_5_has_the_slacks_of_least_distance() {
    let mut world = World::new(Grid::square(11, 11), 1);
    world.flights = vec![
        world.trip("f2", [5, 0], [8, 9]).deadline(20.0),
        world.trip("f1", [0, 4], [9, 5]).deadline(15.0),
    ];
    let run = world.start(Direct::new());
    let found: Vec<_> = run
        .flights()
        .map(|flight| (format!("{:.3}", flight.slack().unwrap()), flight.priority()))
        .collect();
    assert_eq!(found, [("9.757".to_owned(), 2), ("5.586".to_owned(), 1)]);
}

#[test]
fn each_rule_ranks_in_its_own_way() {
    let mut world = World::drawn(&[".....#."]);
    world.flights = vec![
        world.trip("no route", [0, 0], [6, 0]).deadline(0.0),
        world.trip("no deadline", [0, 0], [1, 0]).departing(1),
        world
            .trip("tied first", [0, 0], [4, 0])
            .deadline(8.3)
            .departing(2),
        world.trip("tied second", [0, 0], [1, 0]).deadline(5.3),
        world
            .trip("already late", [0, 0], [4, 0])
            .deadline(1.0)
            .departing(3),
    ];
    for (rule, expected) in [
        ("slack", [5, 4, 2, 3, 1]),
        ("dynamic", [5, 4, 2, 3, 1]),
        ("departure", [5, 2, 3, 1, 4]),
        ("order", [5, 1, 2, 3, 4]),
    ] {
        world.priority = rule.parse().unwrap();
        let run = world.start(Direct::new());
        assert!(
            run.flights().map(|flight| flight.priority()).eq(expected),
            "{rule}"
        );
        assert_eq!(run.priority_name(), rule);
    }
    assert!("fastest".parse::<Priority>().is_err());
}

#[test]
fn the_summary_adds_up_a_queue() {
    let mut world = World::drawn(&[".."]);
    world.flights = (0..40)
        .map(|id| {
            world
                .trip(&id.to_string(), [0, 0], [1, 0])
                .deadline_from_least(2.0, 3.0)
        })
        .collect();
    let run = world.run(Reserve::new());
    let summary = run.summary();
    assert_eq!(
        (summary.flights(), summary.arrived(), summary.on_time()),
        (40, 40, 5)
    );
    assert_eq!(
        (
            summary.mean_delay(),
            summary.p95_delay(),
            summary.worst_delay()
        ),
        (19.5, 37.0, 39.0)
    );
    let loads = run.sector_loads();
    let load = &loads[1];
    assert_eq!(
        (
            load.peak(),
            load.peak_tick(),
            load.entries(),
            load.peak_entries(20)
        ),
        (1, 1, 40, (20, 1))
    );
}

#[test]
fn odd_end_points_are_told_apart() {
    let world = World::drawn(&["..#"])
        .fly([0, 0], [0, 0], 0)
        .fly([2, 0], [0, 0], 0)
        .fly([2, 0], [2, 0], 0);
    let run = world.run(Reserve::new());
    assert!(run.flights().map(|flight| flight.status()).eq([
        Status::Arrived,
        Status::Unreachable,
        Status::Unreachable
    ]));
    assert_eq!(world.track(nth(&run, 0)), [[0, 0]]);
}

#[test]
fn a_run_with_no_flights_has_one_frame_and_an_empty_summary() {
    let run = World::drawn(&["."]).run(Reserve::new());
    assert_eq!(
        (
            run.frames().len(),
            run.summary().flights(),
            run.summary().mean_delay()
        ),
        (1, 0, 0.0)
    );
}
