//! What `Reserve` does in particular situations.

use sectorflow_coordinator::{Hindrance, Priority, Reserve, Status};
use sectorflow_field::{Distance, Risk};
use sectorflow_graph::{CellId, Grid, Sectors};
use sectorflow_weather::{Forecast, Frame};

use crate::checker::assert_safe;
use crate::world::{World, delay, nth};

#[test]
fn a_crossing_is_waited_out_on_the_ground() {
    let world = World::drawn(&["##.##", "##.##", ".....", "##.##"])
        .fly([0, 2], [4, 2], 0)
        .fly([2, 0], [2, 3], 0);
    let run = world.run(Reserve::new());
    assert_eq!([delay(&run, 0), delay(&run, 1)], [(0, 0, 0.0), (1, 0, 0.0)]);
}

#[test]
fn a_flight_waits_in_the_air_only_when_that_is_cheaper() {
    // Others take off from its origin at ticks 1 to 3, and one crosses its way at tick 2.
    let mut world = World::drawn(&["#.###", "#.###", "#.###", "....."]).fly([0, 3], [4, 3], 2);
    for departure in 1..=3 {
        world = world.fly([1, 0], [1, 0], departure);
    }
    let run = world.fly([1, 0], [1, 3], 0).run(Reserve::new());
    assert_eq!(delay(&run, 4), (0, 1, 0.0));
}

#[test]
fn a_later_flight_of_higher_rank_keeps_its_slot() {
    let world = World::drawn(&["........."])
        .fly([8, 0], [0, 0], 5)
        .fly([0, 0], [8, 0], 0);
    let run = world.run(Reserve::new().swaps(false));
    assert_eq!(
        [delay(&run, 0), delay(&run, 1)],
        [(0, 0, 0.0), (14, 0, 0.0)]
    );
}

#[test]
fn a_storm_is_flown_round_and_counts_one_reroute() {
    let world = World::drawn(&[".....", "....."])
        .fly([0, 0], [4, 0], 0)
        .weather(1, &[([3, 0], 0.0)]);
    let run = world.run(Reserve::new());
    assert_eq!(delay(&run, 0), (0, 0, 2.0));
    assert_eq!((nth(&run, 0).reroutes(), run.summary().exposure()), (1, 0));
}

#[test]
fn the_held_route_beats_an_equal_one_that_opens_later() {
    for shut in [[2, 0], [2, 2]] {
        let world = World::drawn(&[".....", ".###.", "....."]).fly([0, 1], [4, 1], 1);
        let world = world.weather(0, &[(shut, 0.0)]).weather(1, &[]);
        let run = world.run(Reserve::new());
        assert!(!world.track(nth(&run, 0)).contains(&shut));
        assert_eq!((delay(&run, 0), nth(&run, 0).reroutes()), ((0, 0, 0.0), 0));
    }
}

#[test]
fn a_detour_is_dropped_when_the_storm_lifts() {
    let world = World::drawn(&["......", ".####.", "......"]).fly([0, 0], [5, 0], 0);
    let run = world
        .weather(0, &[([3, 0], 0.0)])
        .weather(1, &[])
        .run(Reserve::new());
    assert_eq!(delay(&run, 0), (0, 0, 2.0));
}

#[test]
fn a_closed_destination_holds_traffic_on_the_ground() {
    let world = World::drawn(&["....."])
        .fly([0, 0], [4, 0], 0)
        .weather(0, &[([4, 0], 0.0)])
        .weather(50, &[]);
    assert_eq!(delay(&world.run(Reserve::new()), 0), (51, 0, 0.0));
}

#[test]
fn an_airborne_flight_closes_in_on_a_shut_destination_and_lands_when_it_opens() {
    let world = World::drawn(&["......"])
        .fly([0, 0], [5, 0], 0)
        .weather(1, &[([5, 0], 0.0)])
        .weather(90, &[]);
    let run = world.run(Reserve::new());
    assert_eq!(delay(&run, 0), (0, 86, 0.0));
}

#[test]
fn flights_that_meet_head_on_after_a_storm_still_get_through() {
    // They are booked to pass at the bay, but the weather shuts it.
    let world = World::drawn(&[".......", "###.###"])
        .fly([0, 0], [6, 0], 1)
        .fly([6, 0], [0, 0], 0);
    let world = world.weather(1, &[([3, 1], 0.0)]).weather(40, &[]);
    let run = world.run(Reserve::new().swaps(false));
    assert_safe(&world, &run, false);
    assert_eq!(run.summary().arrived(), 2);
}

#[test]
fn the_higher_rank_gets_the_only_gap() {
    // The top flight is booked along the north side, and the storm sends it into the other's way.
    let world = World::drawn(&[".......", "...#...", "......."]).fly([0, 0], [6, 0], 0);
    let world = (0..6).fold(world, |world, departure| {
        world.fly([3, 2], [3, 2], departure + 4)
    });
    let run = world.weather(1, &[([3, 0], 0.0)]).run(Reserve::new());
    assert_eq!(delay(&run, 0), (0, 0, 4.0));
}

#[test]
fn reduced_capacity_is_kept_by_rank() {
    let mut world = World::new(Grid::square(4, 1), 4);
    world.sectors = Sectors::builder(&world.network, 4)
        .named("MID", 4, [1, 2].map(CellId::new))
        .build()
        .unwrap();
    let world = (0..4)
        .fold(world, |world, _| world.fly([0, 0], [3, 0], 3))
        .weather(1, &[([1, 0], 0.25)]);
    let run = world.run(Reserve::new());
    assert_eq!(
        [0, 1, 2, 3].map(|flight| delay(&run, flight).0),
        [0, 0, 2, 2]
    );
}

#[test]
fn a_flight_caught_by_a_storm_leaves_it() {
    let storm: Vec<_> = (1..4).map(|x| ([x, 0], 0.0)).collect();
    let world = World::drawn(&["....."])
        .fly([0, 0], [4, 0], 0)
        .weather(2, &storm);
    let run = world.run(Reserve::new());
    assert_eq!((delay(&run, 0), run.summary().exposure()), ((0, 0, 0.0), 2));
}

#[test]
fn flights_that_cannot_arrive_say_why_and_end_the_run() {
    let world = World::drawn(&[".......#."]).weather(0, &[([0, 0], 0.0), ([3, 0], 0.0)]);
    let mut world = [[0, 1], [1, 0], [2, 4], [1, 8], [5, 6], [1, 2]]
        .into_iter()
        .fold(world, |world, [from, to]| world.fly([from, 0], [to, 0], 0));
    world.sectors = Sectors::builder(&world.network, 1)
        .named("SHUT", 0, [CellId::new(6)])
        .build()
        .unwrap();
    let run = world.run(Reserve::new());
    let reasons: Vec<_> = run
        .flights()
        .filter_map(|flight| flight.hindrance())
        .collect();
    use Hindrance::*;
    assert_eq!(
        reasons,
        [
            OriginClosed,
            DestinationClosed,
            RouteClosed,
            NoRoute,
            NoCapacity
        ]
    );
    assert_eq!(run.tick(), 2);
}

#[test]
fn an_airborne_flight_cut_off_for_good_ends_the_run() {
    let run = World::drawn(&["......"])
        .fly([0, 0], [5, 0], 0)
        .weather(1, &[([4, 0], 0.0)])
        .run(Reserve::new());
    assert_eq!(
        (nth(&run, 0).status(), nth(&run, 0).hindrance()),
        (Status::Airborne, Some(Hindrance::RouteClosed))
    );
    assert_eq!(run.tick(), 3);
}

/// Expects one cell to be closed, with a set chance, from tick 2 on.
struct Warning(CellId, f64);

impl Forecast for Warning {
    fn observe(&mut self, _: u32, _: &Frame) -> Result<(), sectorflow_weather::Error> {
        Ok(())
    }
    fn closed_chance(&self, cell: CellId, tick: u32) -> f64 {
        if cell == self.0 && tick >= 2 {
            self.1
        } else {
            0.0
        }
    }
    fn next_change(&self, tick: u32) -> Option<u32> {
        (tick < 2).then_some(2)
    }
}

#[test]
fn risk_buys_a_detour_only_when_it_is_worth_it() {
    let world = World::drawn(&[".....", ".....", "....."])
        .fly([0, 0], [4, 0], 0)
        .weather(0, &[([0, 2], 0.5)]);
    let detour = |policy: Reserve, chance| {
        delay(
            &world.run(policy.forecast(Warning(world.cell([3, 0]), chance))),
            0,
        )
        .2
    };
    let risk = || Reserve::new().cost(Risk::new(10.0).unwrap());
    assert_eq!(detour(risk(), 0.3), 2.0);
    assert_eq!(detour(risk(), 0.1), 0.0);
    assert_eq!(detour(Reserve::new().cost(Distance::default()), 0.9), 0.0);
}

/// Expects every cell to open in a million ticks.
struct Distant;

impl Forecast for Distant {
    fn observe(&mut self, _: u32, _: &Frame) -> Result<(), sectorflow_weather::Error> {
        Ok(())
    }
    fn closed_chance(&self, _: CellId, _: u32) -> f64 {
        0.0
    }
    fn next_change(&self, tick: u32) -> Option<u32> {
        (tick < 1_000_000).then_some(1_000_000)
    }
}

#[test]
fn no_flight_books_a_wait_for_a_distant_change_of_forecast() {
    let world = World::drawn(&["....."])
        .fly([0, 0], [4, 0], 0)
        .weather(1, &[([4, 0], 0.0)]);
    let run = world.run_for(Reserve::new().forecast(Distant), 3);
    assert!((1..100).contains(&nth(&run, 0).planned_route().len()));
}

#[test]
fn rate_limits_space_take_offs_and_landings() {
    let mut world = (0..4).fold(World::new(Grid::square(3, 1), 9), |world, _| {
        world.fly([0, 0], [2, 0], 0)
    });
    for rates in [[Some((2, 5)), None], [None, Some((2, 5))]] {
        world.rates = rates;
        let run = world.run(Reserve::new());
        assert_eq!(
            [0, 1, 2, 3].map(|flight| delay(&run, flight)),
            [0, 0, 5, 5].map(|wait| (wait, 0, 0.0))
        );
    }
}

#[test]
fn dynamic_priority_ends_starvation() {
    // A stream of tight flights uses the origin at every tick.
    let mut world = World::drawn(&[".."]);
    world
        .flights
        .push(world.trip("slack", [0, 0], [1, 0]).deadline(6.0));
    for tick in 0..100 {
        world.flights.push(
            world
                .trip(&tick.to_string(), [0, 0], [1, 0])
                .departing(tick)
                .deadline(2.0),
        );
    }
    assert_eq!(world.run(Reserve::new()).summary().worst_delay(), 100.0);
    world.priority = Priority::Dynamic;
    let worst = world.run(Reserve::new()).summary().worst_delay();
    assert!(worst <= 20.0, "worst delay {worst}");
}

#[test]
fn improvement_lets_one_flight_wait_for_many_unless_that_makes_it_late() {
    // Flight "long" shuts three others out of the corridor until it is through.
    for (deadline, total) in [(30.0, 6.0), (7.0, 18.0)] {
        let mut world = World::drawn(&[".......#."]).fly([8, 0], [8, 0], 0);
        world.priority = Priority::Order;
        world
            .flights
            .push(world.trip("long", [0, 0], [6, 0]).deadline(deadline));
        let world = (1..4).fold(world, |world, departure| {
            world.fly([6, 0], [2, 0], departure)
        });
        let delay = |effort| {
            world
                .run(Reserve::new().swaps(false).improve(effort))
                .summary()
                .mean_delay()
                * 5.0
        };
        assert_eq!([delay(0), delay(50)], [18.0, total]);
    }
}

#[test]
fn under_a_clear_sky_all_but_the_top_flight_heed_a_warning() {
    let world = World::drawn(&[".....", "....."])
        .fly([0, 0], [4, 0], 0)
        .fly([0, 0], [4, 0], 1);
    let run = world.run(Reserve::new().forecast(Warning(world.cell([3, 0]), 0.9)));
    assert_eq!([delay(&run, 0), delay(&run, 1)], [(0, 0, 0.0), (0, 0, 2.0)]);
}
