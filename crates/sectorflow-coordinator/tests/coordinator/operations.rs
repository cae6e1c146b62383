//! Random sequences of the live calls, against the promises.

use std::collections::{BTreeMap, BTreeSet};

use rand::seq::IteratorRandom;
use rand::{RngExt, SeedableRng};
use sectorflow_coordinator::{
    Cause, Coordinator, Direct, Error, Event, Flight, FlightId, FlightState, Ground, Optimize,
    Paper, Policy, Reserve, Restriction, Status,
};
use sectorflow_graph::{CellId, Grid, SectorId};
use sectorflow_spacetime::Random;
use sectorflow_weather::Frame;

use crate::generated::{Case, cell};
use crate::world::{World, finish, nth_id};

type Places = BTreeMap<FlightId, (CellId, SectorId)>;

fn place(flight: FlightState<'_>) -> Option<(FlightId, (CellId, SectorId))> {
    Some((
        flight.id(),
        (*flight.track().last()?, flight.sectors().last()?),
    ))
}

pub(crate) fn describe(run: &Coordinator) -> String {
    format!(
        "{:?} {:?}",
        Vec::from_iter(run.flights()),
        Vec::from_iter(run.restrictions())
    )
}

pub(crate) fn policy(seed: u64, case: &Case) -> Box<dyn Policy> {
    match seed % 12 {
        0 => Box::new(Ground::new()),
        1 => Box::new(Direct::new()),
        2 => Box::new(Paper::new()),
        3 => Box::new(Optimize::new().swaps(case.swaps).effort(0.01)),
        _ => Box::new(Reserve::new().swaps(case.swaps)),
    }
}

/// Makes one call at random, some of them bad.
pub(crate) fn call(run: &mut Coordinator, case: &Case, random: &mut Random) -> Result<(), Error> {
    let cells = run.network().cell_count();
    let [a, b, c] = [(); 3].map(|()| cell(random.random_range(0..=cells)));
    let (now, speed) = (
        run.tick(),
        case.trips[0].speed.map(|_| random.random_range(0.4..2.0)),
    );
    let new = Flight::new(format!("new {}", random.random_range(0..20)), a, b).departing(now + 1);
    let Some((id, flight)) = run
        .flights()
        .choose(random)
        .map(|flight| (flight.id(), flight.flight().clone()))
    else {
        return run.add_flight(new).map(drop);
    };
    match random.random_range(0..10) {
        0 => run.add_flight(new).map(drop),
        1 => run.add_airborne(new, c).map(drop),
        2..5 => run.report_position(id, c),
        5 => run.amend_flight(
            id,
            speed.into_iter().fold(flight.bound_for(b), Flight::speed),
        ),
        6 => run.amend_flight(id, flight.departing(now + 2).deadline(9.0)),
        7 => run.cancel_flight(id),
        8 => run
            .add_restriction(
                Restriction::new(run.sectors().of(c))
                    .until(now + 6)
                    .capacity(0),
            )
            .map(drop),
        _ => {
            let first = run.restrictions().next();
            first.map_or(Ok(()), |(id, _)| run.lift_restriction(id))
        }
    }
}

/// Plays a tick, and checks its events and, if the policy `books`, that no entry breaks a rule.
fn step(run: &mut Coordinator, case: &Case, books: bool) {
    let tick = run.tick();
    let aloft = run
        .flights()
        .filter(|flight| flight.status() == Status::Airborne);
    let before: Places = aloft.filter_map(place).collect();
    let plans: BTreeMap<_, _> = run
        .flights()
        .map(|flight| {
            (
                flight.id(),
                (flight.status(), flight.planned_route().to_vec()),
            )
        })
        .collect();
    run.step(case.known(tick + 1).clone()).unwrap();

    let flew = |flight: &FlightState<'_>| {
        flight
            .takeoff()
            .map(|takeoff| takeoff + flight.track().len() as u32)
            == Some(tick + 1)
    };
    let after: Places = run.flights().filter(flew).filter_map(place).collect();
    for (&id, &(at, sector)) in &after {
        let (flight, from, (status, plan)) =
            (run.flight(id).unwrap(), before.get(&id), &plans[&id]);
        let has = |event| run.events().contains(&event);
        if tick == 0 && !has(Event::TookOff(id)) {
            continue;
        }
        assert!(*status != Status::Waiting || has(Event::TookOff(id)));
        assert_eq!(flight.status() != Status::Airborne, has(Event::Landed(id)));
        assert!(
            has(Event::Routed(id)) || plan.split_first() == Some((&at, flight.planned_route()))
        );
        let known = case.known(tick);
        let exempt = |id| {
            before
                .get(id)
                .is_some_and(|from| known.is_closed(from.0) && after[id].0 != from.0)
        };
        if books && from.is_none_or(|from| from.1 != sector) {
            let inside = after.iter().filter(|(_, place)| place.1 == sector);
            assert!(
                inside.count() <= run.sectors().capacity(sector) as usize,
                "an entry overloads at tick {tick}"
            );
            let shuts = |restriction: Restriction| {
                restriction.sector() == sector
                    && restriction.period().contains(&tick)
                    && restriction.capacity_limit() == Some(0)
            };
            assert!(
                exempt(&id)
                    || !(known.is_closed(at)
                        || run
                            .restrictions()
                            .any(|(_, restriction)| shuts(restriction)))
            );
        }
        if let Some(from) = from.filter(|from| books && !case.swaps && from.0 != at) {
            assert!(
                !before
                    .iter()
                    .any(|(other, place)| place.0 == at && after[other].0 == from.0),
                "a swap at tick {tick}"
            );
        }
    }
}

#[test]
fn no_planned_entry_adds_to_a_breach_and_a_refused_call_changes_nothing() {
    let (mut breaches, mut refusals) = (0, 0);
    for seed in 0..240 {
        let (case, random) = (Case::new(seed, 9, 10), &mut Random::seed_from_u64(seed));
        let (mut run, books) = (case.start(policy(seed, &case)), seed % 12 > 2);
        for _ in 0..20 {
            for _ in 0..random.random_range(0..3) {
                let before = describe(&run);
                if call(&mut run, &case, random).is_err() {
                    assert_eq!(describe(&run), before, "seed {seed}");
                    refusals += 1;
                }
            }
            breaches += run.breaches().len();
            step(&mut run, &case, books);
            if seed % 5 == 0 {
                run.forget_history();
            }
        }
        while !run.is_finished() && run.tick() < 300 {
            step(&mut run, &case, books);
        }
        // A report can put two flights nose to nose where they may not swap.
        assert!(run.is_finished() || !case.swaps, "seed {seed}");
    }
    assert!(
        breaches > 100 && refusals > 100,
        "{breaches} breaches, {refusals} refusals"
    );
}

#[test]
fn forgetting_history_keeps_the_totals_and_reuses_ids_and_names() {
    let world = World::new(Grid::square(6, 6), 1);
    let [kept, forgetful] = [false, true].map(|forgets| {
        let (mut run, random) = (world.start(Direct::new()), &mut Random::seed_from_u64(1));
        let mut ids = BTreeSet::new();
        for tick in 0..400 {
            let [origin, destination, storm] = [(); 3].map(|()| cell(random.random_range(0..36)));
            let name = if forgets { tick % 20 } else { tick };
            ids.insert(
                run.add_flight(
                    Flight::new(name.to_string(), origin, destination)
                        .departing(tick / 7 * 7)
                        .deadline(7.0),
                )
                .unwrap(),
            );
            run.step(Frame::closed([storm])).unwrap();
            if forgets && tick % 3 == 0 {
                run.forget_history();
            }
        }
        assert_eq!((ids.len() < 20, run.frames().len() < 3), (forgets, forgets));
        run.summary()
    });
    assert_eq!(kept, forgetful);
    assert!(kept.overloads() > 0 && kept.exposure() > 0 && kept.on_time() < kept.arrived());
}

#[test]
fn a_delay_is_put_down_to_the_sector_or_the_restriction() {
    let world = World::drawn(&["....."])
        .fly([0, 0], [4, 0], 2)
        .fly([0, 0], [4, 0], 2);
    let mut run = world.start(Reserve::new());
    run.step(Frame::clear()).unwrap();
    let causes =
        |run: &Coordinator| [0, 1].map(|flight| run.cause_of_delay(nth_id(run, flight)).unwrap());
    assert_eq!(
        causes(&run),
        [None, Some(Cause::Sector(world.sectors.of(cell(0))))]
    );
    let zone = run
        .add_restriction(
            Restriction::new(world.sectors.of(cell(3)))
                .until(20)
                .capacity(0),
        )
        .unwrap();
    run.step(Frame::clear()).unwrap();
    run.step(Frame::clear()).unwrap();
    assert_eq!(causes(&run), [Some(Cause::Restriction(zone)); 2]);
    finish(&mut run);
    assert_eq!(run.summary().arrived(), 2);
}

#[test]
fn the_first_speed_times_every_flight_whether_it_is_added_or_amended() {
    let world = World::drawn(&["....."])
        .fly([0, 0], [4, 0], 0)
        .fly([4, 0], [0, 0], 9);
    let mut run = world.start(Reserve::new());
    run.amend_flight(nth_id(&run, 1), world.flights[1].clone().speed(0.5))
        .unwrap();
    assert!(
        run.flights()
            .map(FlightState::speed)
            .eq([Some(1.0), Some(0.5)])
    );
}

#[test]
fn exposure_follows_reports_whether_or_not_the_weather_is_kept() {
    let world = World::drawn(&["........"]);
    for keep in [true, false] {
        let builder = Coordinator::builder(world.network.clone()).policy(Direct::new());
        let mut run = builder.keep_weather(keep).build().unwrap();
        let id = run.add_flight(world.trip("A", [0, 0], [7, 0])).unwrap();
        let mut exposures = Vec::new();
        for reported in [1, 4, 5, 6] {
            run.step(Frame::closed([0, 4, 5].map(cell))).unwrap();
            run.report_position(id, cell(reported)).unwrap();
            exposures.push(run.summary().exposure());
        }
        assert_eq!(exposures, [0, 1, 2, 2]);
        assert_eq!(run.frames().len(), if keep { 4 } else { 0 });
    }
}
