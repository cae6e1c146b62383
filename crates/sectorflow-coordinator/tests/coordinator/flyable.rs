//! The air comes first; fuel, diversions, restrictions and forecasts of frames.

use std::num::NonZeroU16;

use sectorflow_coordinator::{
    Coordinator, Error, Ground, Hindrance, Optimize, Policy, RateLimit, Reserve, Restriction,
    Status,
};
use sectorflow_field::Distance;
use sectorflow_graph::Grid;
use sectorflow_weather::{Frame, Recorded, RecordedForecast};

use crate::checker::assert_safe;
use crate::world::{World, delay, nth};

fn weather(world: &World) -> Recorded {
    Recorded::new((0..).zip(world.frames.iter().cloned())).unwrap()
}

fn play(world: &World, mut run: Coordinator) -> Coordinator {
    run.run(&mut weather(world), 500).unwrap();
    run
}

fn arrival(run: &Coordinator, index: usize) -> u32 {
    nth(run, index).takeoff().unwrap() + nth(run, index).track().len() as u32 - 1
}

#[test]
fn flights_that_have_held_land_before_those_on_the_ground_whatever_their_rank() {
    for (width, holding, reopens) in [(30, 10, 50), (12, 4, 31), (20, 7, 77)] {
        let goal = [width - 1, 2];
        let world = World::new(Grid::square(width as u32, 5).neighbors(4), 1);
        let world = (0..holding).fold(world, |world, row| world.fly([0, row % 5], goal, 0));
        let alone = world
            .weather(width as usize / 2, &[(goal, 0.0)])
            .weather(reopens, &[]);
        let mut crowded = alone.clone();
        for id in 0..60 {
            let urgent = crowded.trip(&format!("urgent {id}"), [width - 3, id % 2 * 4], goal);
            crowded
                .flights
                .push(urgent.departing(reopens as u32 - 5).deadline(5.0));
        }
        let policies: [fn() -> Box<dyn Policy>; 2] = [
            || Box::new(Reserve::new()),
            || Box::new(Optimize::new().effort(0.01)),
        ];
        for policy in policies {
            let [alone, crowded] = [&alone, &crowded].map(|world| {
                let run = world.run(policy());
                assert_safe(world, &run, true);
                (0..holding as usize)
                    .map(|flight| arrival(&run, flight))
                    .max()
            });
            assert_eq!(crowded, alone);
        }
    }
}

#[test]
fn a_flight_that_a_storm_catches_leaves_by_the_quickest_way_whatever_that_costs() {
    // It is two legs into a band of seven. With a way round it takes that, and without one it holds.
    for rows in [1, 9] {
        let band: Vec<_> = (4..11)
            .flat_map(|x| (0..rows.min(8)).map(move |y| ([x, y], 0.0)))
            .collect();
        let world =
            World::new(Grid::square(15, rows as u32).neighbors(4), 1).fly([0, 0], [14, 0], 0);
        let run = world
            .weather(5, &band)
            .weather(60, &[])
            .run(Reserve::new().cost(Distance::new()));
        assert_eq!((run.summary().exposure(), run.summary().arrived()), (2, 1));
    }
}

/// A flight along a corridor whose end closes at tick 2, with an alternate beside the last cell but one.
fn shut_out(reopens: usize, max_air_delay: f64, alternate: [i32; 2]) -> (World, Coordinator) {
    let mut world = World::drawn(&["........", "######.#"]);
    world
        .flights
        .push(world.trip("A", [0, 0], [7, 0]).max_air_delay(max_air_delay));
    let world = world.weather(2, &[([7, 0], 0.0)]).weather(reopens, &[]);
    let mut run = world.start(Reserve::new());
    run.add_alternate(world.cell(alternate), None).unwrap();
    let run = play(&world, run);
    (world, run)
}

#[test]
fn a_flight_holds_while_it_can_and_only_then_diverts() {
    let (_, run) = shut_out(20, 20.0, [6, 1]);
    assert_eq!(
        (delay(&run, 0), nth(&run, 0).goals()),
        ((0, 14, 0.0), &[][..])
    );
    for alternate in [[6, 1], [6, 0], [0, 0]] {
        let (world, run) = shut_out(90, 20.0, alternate);
        let (flight, summary) = (nth(&run, 0), run.summary());
        assert_eq!(
            (flight.status(), flight.diverted_to(), flight.delay()),
            (Status::Diverted, Some(world.cell(alternate)), None)
        );
        assert_eq!(
            (
                summary.arrived(),
                summary.diverted(),
                summary.overruns(),
                flight.goals().len()
            ),
            (0, 1, 0, 1)
        );
        assert!(
            (21..=27).contains(&arrival(&run, 0)),
            "it lands at {}",
            arrival(&run, 0)
        );
    }
}

#[test]
fn a_flight_turns_back_if_its_destination_reopens_in_time() {
    let (world, run) = shut_out(18, 20.0, [0, 0]);
    let goals: Vec<_> = nth(&run, 0)
        .goals()
        .iter()
        .map(|&(_, goal)| world.grid.coordinates(goal))
        .collect();
    assert_eq!(
        (goals, nth(&run, 0).status(), run.summary().overruns()),
        (vec![[0, 0], [7, 0]], Status::Arrived, 0)
    );
}

#[test]
fn flights_that_count_on_one_slow_alternate_all_get_there() {
    let mut world = World::new(Grid::square(6, 2), 3);
    world.flights = (0..3)
        .map(|id| {
            world
                .trip(&id.to_string(), [0, 0], [5, 0])
                .max_air_delay(24.0)
        })
        .collect();
    let world = world.weather(2, &[([5, 0], 0.0)]);
    let mut run = world.start(Reserve::new());
    let runway = run.add_rate_limit(RateLimit::new(1, NonZeroU16::new(6).unwrap()));
    run.add_alternate(world.cell([4, 1]), Some(runway)).unwrap();
    let summary = play(&world, run).summary();
    assert_eq!((summary.diverted(), summary.overruns()), (3, 0));
}

#[test]
fn with_nowhere_to_land_a_flight_overruns_before_the_run_ends() {
    let mut world = World::drawn(&["....."]);
    world
        .flights
        .push(world.trip("A", [0, 0], [4, 0]).max_air_delay(6.0));
    let run = world.weather(1, &[([4, 0], 0.0)]).run(Reserve::new());
    assert_eq!(
        (nth(&run, 0).status(), run.summary().overruns(), run.tick()),
        (Status::Airborne, 1, 12)
    );
}

#[test]
fn a_detour_beyond_the_fuel_or_dearer_than_waiting_is_not_flown() {
    let mut world = World::drawn(&[".....", "....."])
        .fly([0, 0], [4, 0], 0)
        .weather(0, &[([2, 0], 0.0)]);
    let foreseen = world.clone().weather(4, &[]);
    for (air_cost, expected) in [(1.0, (0, 0, 2.0)), (2.0, (3, 0, 0.0))] {
        let policy = Reserve::new().forecast(RecordedForecast::new(&weather(&foreseen)));
        let mut run = Coordinator::builder(world.network.clone())
            .policy(policy)
            .air_cost(air_cost)
            .build()
            .unwrap();
        run.add_flight(world.flights[0].clone()).unwrap();
        assert_eq!(delay(&play(&foreseen, run), 0), expected);
    }
    world.flights[0] = world.flights[0].clone().max_air_delay(1.0);
    let run = world.run(Reserve::new());
    assert_eq!(
        (nth(&run, 0).status(), nth(&run, 0).hindrance()),
        (Status::Waiting, Some(Hindrance::Fuel))
    );
}

#[test]
fn a_storm_that_is_foreseen_is_waited_out_on_the_ground_and_one_that_is_missed_is_flown_round() {
    let world = World::drawn(&["........"])
        .fly([0, 0], [7, 0], 0)
        .weather(5, &[([6, 0], 0.0)])
        .weather(300, &[]);
    let run = world.run(Reserve::new().forecast(RecordedForecast::new(&weather(&world))));
    assert_eq!(
        (delay(&run, 0), run.summary().exposure()),
        ((295, 0, 0.0), 0)
    );

    let world = World::drawn(&["......", "......"])
        .fly([0, 0], [5, 0], 0)
        .weather(1, &[([3, 0], 0.0)]);
    let clear = Recorded::new([(0, Frame::clear()), (400, Frame::clear())]).unwrap();
    assert_eq!(
        delay(
            &world.run(Reserve::new().forecast(RecordedForecast::new(&clear))),
            0
        ),
        (0, 0, 2.0)
    );
}

#[test]
fn a_wrong_forecast_does_not_end_the_run_before_it_runs_out() {
    let world = World::drawn(&["..."]).fly([0, 0], [2, 0], 0);
    let shut = Frame::closed([world.cell([2, 0])]);
    let wrong = Recorded::new([(0, shut.clone()), (20, shut)]).unwrap();
    assert_eq!(
        world
            .run(Reserve::new().forecast(RecordedForecast::new(&wrong)))
            .summary()
            .arrived(),
        1
    );
}

#[test]
fn restrictions_space_entries_and_shut_a_route_until_they_are_lifted() {
    let world = (0..3).fold(World::new(Grid::square(5, 1), 9), |world, _| {
        world.fly([0, 0], [4, 0], 0)
    });
    let middle = Restriction::new(world.sectors.of(world.cell([2, 0])));
    let policies: [fn() -> Box<dyn Policy>; 2] =
        [|| Box::new(Reserve::new()), || Box::new(Ground::new())];
    for policy in policies {
        let mut run = world.start(policy());
        run.add_restriction(
            middle
                .until(9)
                .entries(RateLimit::new(1, NonZeroU16::new(5).unwrap())),
        )
        .unwrap();
        let run = play(&world, run);
        assert_eq!(
            [0, 1, 2].map(|flight| delay(&run, flight)),
            [0, 5, 7].map(|wait| (wait, 0, 0.0))
        );

        let mut run = world.start(policy());
        let zone = run.add_restriction(middle.capacity(0)).unwrap();
        let mut run = play(&world, run);
        assert_eq!(
            (run.tick(), nth(&run, 0).hindrance()),
            (2, Some(Hindrance::Restricted))
        );
        run.lift_restriction(zone).unwrap();
        assert!(matches!(
            run.lift_restriction(zone),
            Err(Error::UnknownRestriction { .. })
        ));
        assert_eq!(play(&world, run).summary().arrived(), 3);
    }
    let mut run = world.start(Reserve::new());
    for refused in [middle, middle.from(5).until(4).capacity(1)] {
        assert!(matches!(
            run.add_restriction(refused),
            Err(Error::Restriction { .. })
        ));
    }
}

#[test]
fn a_hold_that_is_passed_on_keeps_out_of_a_restriction() {
    // The second is booked through the zone just before it shuts, and the storm holds it up behind the first.
    let world = World::drawn(&["........"])
        .fly([1, 0], [7, 0], 0)
        .fly([0, 0], [7, 0], 0);
    let world = world.weather(1, &[([3, 0], 0.0)]).weather(3, &[]);
    let mut run = world.start(Reserve::new());
    run.add_restriction(
        Restriction::new(world.sectors.of(world.cell([5, 0])))
            .from(6)
            .until(40)
            .capacity(0),
    )
    .unwrap();
    let run = play(&world, run);
    assert_safe(&world, &run, true);
    assert_eq!([arrival(&run, 0), arrival(&run, 1)], [42, 43]);
}
