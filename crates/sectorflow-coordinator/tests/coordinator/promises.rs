//! The promises of `Reserve`, on random airspaces, weather and flights.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use sectorflow_coordinator::{Coordinator, Flight, Ground, Priority, Reserve, Status};
use sectorflow_field::{Distance, Risk};
use sectorflow_graph::{CellId, Grid, Sectors};
use sectorflow_weather::{Forecast, Frame};

use crate::checker::{assert_nominal_capacity, assert_rates, assert_safe, position};
use crate::world::World;

/// A forecast that has nothing to do with the weather. The promises must not rest on it being right.
struct Erratic(u32);

impl Forecast for Erratic {
    fn observe(&mut self, tick: u32, _: &Frame) -> Result<(), sectorflow_weather::Error> {
        self.0 = tick;
        Ok(())
    }

    fn closed_chance(&self, cell: CellId, tick: u32) -> f64 {
        ((cell.index() as u32 * 7 + tick.min(self.0 + 4) * 3) % 11) as f64 / 10.0
    }

    fn next_change(&self, tick: u32) -> Option<u32> {
        (tick < self.0 + 4).then_some(tick + 1)
    }
}

#[derive(Clone, Copy, Debug)]
struct Settings {
    swaps: bool,
    priced: bool,
    erratic: bool,
    improve: bool,
}

impl Settings {
    fn policy(self) -> Reserve {
        let policy = Reserve::new()
            .swaps(self.swaps)
            .improve(self.improve.into());
        let policy = if self.priced {
            policy.cost(Risk::default())
        } else {
            policy.cost(Distance::default())
        };
        if self.erratic {
            policy.forecast(Erratic(0))
        } else {
            policy
        }
    }
}

fn settings() -> impl Strategy<Value = Settings> {
    any::<[bool; 4]>().prop_map(|[swaps, priced, erratic, improve]| Settings {
        swaps,
        priced,
        erratic,
        improve,
    })
}

fn cell(world: &World, index: Index) -> CellId {
    CellId::new(index.index(world.network.cell_count()) as u32)
}

/// Narrow, walled grids, so that corridors and dead ends are common.
fn airspaces() -> impl Strategy<Value = World> {
    let walls = prop::collection::vec(any::<(Index, Index)>(), 0..6);
    let groups = prop::collection::vec((1_u32..5, 1_u32..4), 0..3);
    (
        0..3,
        2_u32..9,
        1_u32..6,
        walls,
        select(&[1, 1, 2, 3]),
        groups,
    )
        .prop_map(|(tiling, width, height, walls, capacity, groups)| {
            let grid = match tiling {
                0 => Grid::square(width, height).neighbors(4),
                1 => Grid::square(width, height),
                _ => Grid::hex(width, height),
            };
            let walls = walls.iter().take((width * height / 4) as usize);
            let walls = walls.map(|(x, y)| {
                [
                    x.index(width as usize) as i32,
                    y.index(height as usize) as i32,
                ]
            });
            let mut world = World::new(grid.no_fly(walls), capacity);
            let mut sectors = Sectors::builder(&world.network, capacity);
            let mut cells = (0..width * height).map(CellId::new).peekable();
            for (name, (size, capacity)) in groups.into_iter().enumerate() {
                if cells.peek().is_some() {
                    sectors = sectors.named(
                        name.to_string(),
                        capacity,
                        cells.by_ref().take(size as usize),
                    );
                }
            }
            world.sectors = sectors.build().unwrap();
            world
        })
}

fn clear_worlds() -> impl Strategy<Value = World> {
    let flights = prop::collection::vec(
        (
            any::<(Index, Index)>(),
            0_u32..8,
            prop::option::of(0.0..20.0),
        ),
        1..16,
    );
    let rate = || prop::option::weighted(0.2, (1_u32..4, 1_u16..5));
    (
        airspaces(),
        flights,
        select(Priority::ALL),
        [rate(), rate()],
    )
        .prop_map(|(world, flights, priority, rates)| {
            let flights =
                flights
                    .into_iter()
                    .enumerate()
                    .map(|(id, ((from, to), departure, deadline))| {
                        let flight =
                            Flight::new(id.to_string(), cell(&world, from), cell(&world, to));
                        flight
                            .departing(departure)
                            .deadline(deadline.unwrap_or(f64::INFINITY))
                    });
            World {
                flights: flights.collect(),
                priority,
                rates,
                ..world
            }
        })
}

type Spells = Vec<(usize, Vec<(Index, f64)>)>;

fn spells() -> impl Strategy<Value = Spells> {
    let cells = prop::collection::vec((any::<Index>(), select(&[0.0, 0.0, 0.0, 0.4, 0.7])), 0..7);
    prop::collection::vec((select(&[1, 1, 1, 2, 3, 30]), cells), 1..12)
}

fn frames(world: &World, spells: Spells) -> impl Iterator<Item = Frame> {
    spells.into_iter().flat_map(|(ticks, cells)| {
        let cells: std::collections::BTreeMap<_, _> = cells
            .into_iter()
            .map(|(at, x)| (cell(world, at), x))
            .collect();
        std::iter::repeat_n(Frame::new(cells).unwrap(), ticks)
    })
}

fn stormy_worlds() -> impl Strategy<Value = World> {
    (clear_worlds(), spells()).prop_map(|(world, spells)| World {
        frames: frames(&world, spells).collect(),
        ..world
    })
}

fn all_arrive(run: &Coordinator) -> bool {
    run.flights().all(|flight| {
        matches!(
            flight.status(),
            Status::Arrived | Status::Unreachable | Status::Cancelled
        )
    })
}

/// `Reserve` takes less care over each flight when hundreds are in the air, which no random world reaches.
#[test]
fn capacity_holds_and_all_arrive_in_a_crowd() {
    const SIDE: i32 = 30;
    let mut world = World::new(Grid::square(SIDE as u32, SIDE as u32), 2);
    for (x, y) in (0..SIDE * SIDE).map(|at| (at % SIDE, at / SIDE)) {
        let across = |at| if at < SIDE / 2 { at + 7 } else { at - 7 };
        world = world.fly([x, y], [across(x), across(y)], 0);
    }
    for tick in 2..10 {
        let front = (0..SIDE).filter(|y| y % 5 > 1);
        let front = Vec::from_iter(front.map(|y| ([tick as i32 + 10, y], 0.0)));
        world = world.weather(tick, &front);
    }
    world.frames.push(Frame::clear());
    let run = world.run(
        Reserve::new()
            .cost(Risk::new(1.0).unwrap())
            .forecast(Erratic(0)),
    );
    assert_safe(&world, &run, true);
    assert_eq!(run.summary().arrived(), world.flights.len());
    let airborne = |&flight: &_| position(flight, 3).is_some();
    assert!(run.flights().filter(airborne).count() > 600);
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn capacity_holds_and_all_arrive_once_the_weather_clears(mut world in stormy_worlds(), settings in settings()) {
        world.frames.push(Frame::clear());
        let run = world.run(settings.policy());
        assert_safe(&world, &run, settings.swaps);
        prop_assert!(all_arrive(&run));
    }

    #[test]
    fn a_run_under_lasting_weather_ends_only_when_no_flight_can_arrive(world in stormy_worlds(), swaps: bool) {
        let mut run = world.run(Reserve::new().swaps(swaps));
        let arrived = run.summary().arrived();
        for _ in 0..60 {
            run.step(world.frames.last().unwrap().clone()).unwrap();
        }
        assert_safe(&world, &run, swaps);
        prop_assert_eq!(run.summary().arrived(), arrived);
    }

    #[test]
    fn in_clear_weather_the_top_flight_has_no_delay(world in clear_worlds(), settings in settings()) {
        let run = world.run(settings.policy());
        assert_safe(&world, &run, settings.swaps);
        prop_assert!(all_arrive(&run));
        let top = run.flights().find(|flight| flight.priority() == 1).unwrap();
        prop_assert_eq!(top.delay().map(|delay| delay.total()), top.least().map(|_| 0.0));
    }

    #[test]
    fn in_clear_weather_no_flight_is_delayed_by_a_lower_one(mut world in clear_worlds(), swaps: bool, kept: Index) {
        world.priority = Priority::Order;
        let all = world.run(Reserve::new().swaps(swaps));
        // Put off rather than removed, since the whole schedule decides which of equal routes is taken.
        let kept = kept.index(world.flights.len()) + 1;
        for flight in &mut world.flights[kept..] {
            *flight = flight.clone().departing(500);
        }
        let some = world.run(Reserve::new().swaps(swaps));
        prop_assert!(some.flights().zip(all.flights()).take(kept).all(|(a, b)| a.delay() == b.delay()));
    }

    #[test]
    fn weather_after_a_tick_changes_no_position_up_to_the_next(
        world in stormy_worlds(), settings in settings(), tick: Index, future in spells(),
    ) {
        let tick = tick.index(world.frames.len().min(12));
        let past = world.frames[..=tick].iter().cloned();
        let other = World { frames: past.chain(frames(&world, future)).collect(), ..world.clone() };
        let [run, rerun] = [world, other].map(|world| world.run_for(settings.policy(), tick as u32 + 8));
        for (a, b) in run.flights().zip(rerun.flights()) {
            prop_assert!((0..=tick as u32 + 1).all(|tick| position(a, tick) == position(b, tick)));
        }
    }

    #[test]
    fn the_promises_survive_adding_and_cancelling_flights(
        mut world in stormy_worlds(), settings in settings(), cancelled in prop::collection::vec(any::<Option<Index>>(), 12),
    ) {
        world.rates = [None; 2];
        let mut late = world.flights.split_off(world.flights.len().div_ceil(2));
        let mut run = world.start(settings.policy());
        for (frame, cancelled) in world.frames.iter().zip(cancelled) {
            run.step(frame.clone()).unwrap();
            late.pop().map(|flight| run.add_flight(flight).unwrap());
            let flight = cancelled.and_then(|index| run.flights().nth(index.index(run.flights().len())));
            if let Some(flight) = flight.filter(|flight| matches!(flight.status(), Status::Waiting | Status::Airborne)) {
                run.cancel_flight(flight.id()).unwrap();
            }
        }
        crate::world::finish(&mut run);
        assert_safe(&world, &run, settings.swaps);
        prop_assert!(all_arrive(&run));
    }

    #[test]
    fn ground_keeps_capacity_and_delays_nothing_but_take_off(mut world in stormy_worlds()) {
        world.frames.push(Frame::clear());
        let run = world.run(Ground::new());
        assert_nominal_capacity(&world, &run);
        assert_rates(&world, &run);
        prop_assert!(all_arrive(&run));
        for flight in run.flights().filter(|flight| flight.status() == Status::Arrived) {
            let delay = flight.delay().unwrap();
            prop_assert_eq!((delay.air_wait(), delay.detour()), (0, 0.0));
            let known = &run.frames()[flight.takeoff().unwrap().saturating_sub(1) as usize];
            prop_assert!(flight.track().iter().all(|&cell| known.capacity(cell) > 0.0));
        }
    }
}
