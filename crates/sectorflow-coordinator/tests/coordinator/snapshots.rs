//! Saving a run and restoring it.

use std::fs;
use std::path::Path;

use rand::{RngExt, SeedableRng};
use sectorflow_coordinator::{
    Coordinator, Direct, Dispatcher, Error, Flight, Ground, Optimize, Paper, Policy, Priority,
    Reserve, Situation, SnapshotError,
};
use sectorflow_field::Equation6;
use sectorflow_graph::{Grid, Network, Sectors};
use sectorflow_spacetime::Random;
use sectorflow_weather::{
    Frame, InfluenceForecast, InfluenceModel, InfluenceWeather, Recorded, RecordedForecast,
    ShortForm, Transition, Weather,
};

use crate::generated::{Case, cell};
use crate::operations::{call, describe, policy};
use crate::world::{World, finish};

/// Plays a run that is never saved beside one that is restored before every few ticks. `play` makes a tick's calls.
fn assert_alike(
    fresh: impl Fn() -> Coordinator,
    ticks: u32,
    every: u32,
    play: impl Fn(&mut Coordinator),
) {
    let (mut unbroken, mut broken) = (fresh(), fresh());
    for tick in 0..ticks {
        play(&mut unbroken);
        play(&mut broken);
        if tick % every == 0 {
            broken = fresh().restore(&broken.save()).unwrap();
        }
        assert_eq!(describe(&broken), describe(&unbroken), "at tick {tick}");
        assert_eq!(broken.events(), unbroken.events());
    }
    assert_eq!(
        (broken.summary(), broken.prices()),
        (unbroken.summary(), unbroken.prices())
    );
    assert!(broken.save() == unbroken.save());
}

#[test]
fn among_random_calls_a_restored_run_goes_on_as_the_unbroken_one() {
    for seed in 0..96 {
        let case = Case::new(seed, 9, 10);
        assert_alike(
            || case.start(policy(seed, &case)),
            24,
            1 + seed as u32 % 5,
            |run| {
                let random = &mut Random::seed_from_u64(seed << 32 | u64::from(run.tick()));
                run.step(case.known(run.tick() + 1).clone()).unwrap();
                for _ in 0..random.random_range(0..3) {
                    _ = call(run, &case, random);
                }
                if seed % 7 < 2 {
                    run.forget_history();
                }
            },
        );
    }
}

/// Adds a flight at each tick, so that the sky is never empty.
fn stream(run: &mut Coordinator, frames: &[Frame], forgets: bool) {
    let (tick, cells) = (run.tick(), run.network().cell_count());
    let random = &mut Random::seed_from_u64(tick.into());
    let [origin, destination] = [(); 2].map(|()| cell(random.random_range(0..cells)));
    run.add_flight(Flight::new(tick.to_string(), origin, destination).departing(tick + tick % 3))
        .unwrap();
    run.step(frames[tick as usize].clone()).unwrap();
    if forgets {
        run.forget_history();
    }
}

#[test]
fn it_does_so_under_each_kind_of_forecast() {
    let network = Network::new(Grid::hex(10, 10).build().unwrap()).unwrap();
    let matrix = Transition::new([[0.97, 0.03], [0.004, 0.996]]).unwrap();
    let model = InfluenceModel::from_short_form(
        &network,
        &ShortForm::new(0.3, [3.0, 0.0], matrix).unwrap(),
    );
    for (kind, every) in [(0, 1), (0, 5), (1, 4), (2, 3), (3, 2)] {
        let mut weather = InfluenceWeather::builder(model.clone())
            .initial(0.2)
            .every(every)
            .build()
            .unwrap();
        // The weather does not start on a step, and the issued frames come two ticks late.
        let frames = Vec::from_iter((0..42).map(|_| weather.next_frame().unwrap()).skip(2));
        let issued = Recorded::new((2..).zip(frames.iter().cloned())).unwrap();
        let chances = || {
            InfluenceForecast::builder(model.clone())
                .every(every)
                .build()
                .unwrap()
        };
        let fresh = || {
            let policy: Box<dyn Policy> = match kind {
                0 => Box::new(Reserve::new().forecast(chances())),
                1 => Box::new(
                    Reserve::new()
                        .forecast(RecordedForecast::new(&issued))
                        .improve(2),
                ),
                2 => Box::new(Reserve::new().cost(Equation6::default()).swaps(false)),
                _ => Box::new(Optimize::new().forecast(chances()).effort(0.05)),
            };
            let sectors = Sectors::builder(&network, 1).named("hub", 2, (40..60).map(cell));
            let builder = Coordinator::builder(network.clone()).sectors(sectors.build().unwrap());
            builder
                .policy(policy)
                .priority(Priority::Dynamic)
                .build()
                .unwrap()
        };
        for forgets in [false, true] {
            assert_alike(fresh, 40, 3, |run| stream(run, &frames, forgets));
        }
    }
}

#[test]
fn under_paper_it_takes_the_same_of_equal_routes() {
    let wall = (0..40).filter(|&y| y != 20).map(|y| [20, y]);
    let network = Network::new(Grid::square(40, 40).no_fly(wall).build().unwrap()).unwrap();
    let fresh = || {
        Coordinator::builder(network.clone())
            .policy(Paper::new())
            .build()
            .unwrap()
    };
    for closed in [0, 120] {
        let frames =
            Vec::from_iter((0..80).map(|tick| Frame::random(&network, closed, tick / 30).unwrap()));
        assert_alike(fresh, 80, 11, |run| stream(run, &frames, true));
    }
}

/// Remembers nothing, and flies each flight that it hears of by a least route.
struct Forgetful;

impl Policy for Forgetful {
    fn name(&self) -> &str {
        "forgetful"
    }
    fn start(self: Box<Self>, _: &Network, _: &Sectors) -> Result<Box<dyn Dispatcher>, Error> {
        Ok(self)
    }
}

impl Dispatcher for Forgetful {
    fn plan(&mut self, now: &mut Situation<'_>) -> Result<(), Error> {
        assert_eq!(
            now.added().len(),
            if now.tick() % 3 == 0 && now.tick() <= 3 {
                3
            } else {
                0
            }
        );
        for &flight in now.due() {
            let route = now.least_route(flight)?;
            now.file_route(flight, now.tick() + 2, &route)?;
        }
        Ok(())
    }
}

#[test]
fn a_policy_that_saves_nothing_hears_of_every_flight_again() {
    let world = World::drawn(&["......"])
        .fly([0, 0], [5, 0], 0)
        .fly([5, 0], [0, 0], 2)
        .fly([1, 0], [4, 0], 9);
    let mut run = world
        .start(Forgetful)
        .restore(&world.run_for(Forgetful, 3).save())
        .unwrap();
    finish(&mut run);
    assert!(
        run.flights()
            .map(|flight| flight.takeoff())
            .eq([2, 5, 11].map(Some))
    );
    assert_eq!(run.summary().arrived(), 3);
}

fn crossing() -> World {
    let world = World::drawn(&["......", "......", "......"])
        .weather(1, &[([3, 1], 0.0)])
        .weather(6, &[]);
    World {
        rates: [Some((1, 2)), None],
        ..world
    }
    .fly([0, 1], [5, 1], 0)
    .fly([5, 1], [0, 1], 0)
    .fly([2, 0], [2, 2], 5)
}

fn built_in() -> [Box<dyn Policy>; 5] {
    [
        Box::new(Reserve::new()),
        Box::new(Optimize::new()),
        Box::new(Paper::new()),
        Box::new(Ground::new()),
        Box::new(Direct::new()),
    ]
}

#[test]
fn snapshots_of_format_1_open_and_play_to_the_end() {
    for policy in built_in() {
        let file = Path::new(env!("CARGO_MANIFEST_DIR"))
            .join(format!("tests/fixtures/format1-{}.snapshot", policy.name()));
        let mut run = crossing()
            .start(policy)
            .restore(&fs::read(file).unwrap())
            .unwrap();
        assert_eq!(
            (run.tick(), run.flights().next().unwrap().track().len()),
            (3, 3)
        );
        finish(&mut run);
        assert_eq!(run.summary().arrived(), 3);
    }
}

fn refusal(fresh: Coordinator, snapshot: &[u8]) -> SnapshotError {
    match fresh.restore(snapshot) {
        Err(Error::Snapshot(refusal)) => refusal,
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_snapshot_that_is_cut_or_changed_anywhere_is_refused() {
    let world = crossing();
    let snapshot = world.run_for(Reserve::new(), 3).save();
    for place in (0..40).chain((40..snapshot.len()).step_by(13)) {
        let mut changed = snapshot.clone();
        changed[place] ^= 1 << (place % 8);
        for bytes in [&changed[..], &snapshot[..place]] {
            match refusal(world.start(Reserve::new()), bytes) {
                SnapshotError::NotASnapshot | SnapshotError::NewerFormat { .. } => {
                    assert!(place <= 20)
                }
                refusal => assert!(matches!(refusal, SnapshotError::Damaged { .. })),
            }
        }
    }
    let newer = refusal(world.start(Reserve::new()), b"sectorflow snapshot 2 \xff");
    assert_eq!(newer, SnapshotError::NewerFormat { found: 2 });
}

#[test]
fn numbers_out_of_range_are_refused_whatever_the_checksum() {
    let (world, mut refused) = (crossing(), 0);
    for index in 0..built_in().len() {
        let policy = || built_in().into_iter().nth(index).unwrap();
        let snapshot = String::from_utf8(world.run_for(policy(), 3).save()).unwrap();
        let body = snapshot.split_once('\n').unwrap().1;
        let numbers = body
            .match_indices([':', '[', ','])
            .filter(|(place, _)| body.as_bytes()[place + 1].is_ascii_digit());
        for (place, _) in numbers {
            let edited = format!("{}9999{}", &body[..=place], &body[place + 1..]);
            let edited = format!(
                "sectorflow snapshot 1 {:08x}\n{edited}",
                crc32fast::hash(edited.as_bytes())
            );
            refused += usize::from(world.start(policy()).restore(edited.as_bytes()).is_err());
        }
    }
    assert!(refused > 400, "{refused}");
}

#[test]
fn a_coordinator_that_is_built_otherwise_is_refused() {
    let world = crossing();
    let snapshot = world.run_for(Reserve::new(), 3).save();
    let roomy = World {
        sectors: Sectors::uniform(&world.network, 2),
        ..crossing()
    };
    let by_order = World {
        priority: Priority::Order,
        ..crossing()
    };
    let dear = Coordinator::builder(world.network.clone()).air_cost(2.0);
    for (part, fresh) in [
        (
            "airspace",
            World::drawn(&["......", "..#...", "......"]).start(Reserve::new()),
        ),
        ("set of sectors", roomy.start(Reserve::new())),
        ("policy", world.start(Ground::new())),
        ("priority rule", by_order.start(Reserve::new())),
        ("rule on swaps", world.start(Reserve::new().swaps(false))),
        ("air_cost", dear.build().unwrap()),
    ] {
        assert_eq!(refusal(fresh, &snapshot), SnapshotError::Mismatch { part });
    }
    assert_eq!(
        refusal(world.run_for(Reserve::new(), 1), &snapshot),
        SnapshotError::AlreadyStarted
    );
}
