//! The lower bound, against exhaustive search and against the policies.

use sectorflow_coordinator::{Coordinator, Direct, Optimize, Reserve};
use sectorflow_graph::Grid;
use sectorflow_weather::{Frame, Steady};

use crate::generated::{Case, Flown, Trip};
use crate::world::World;

/// The most delay of one flight that the exhaustive search tries.
const MOST_DELAY: f64 = 3.0;

fn bound(case: &Case) -> Option<f64> {
    case.start(Direct::new())
        .bound(&mut case.weather(), 0.15, |_| {})
        .unwrap()
        .total_delay()
}

fn total_delay(run: &Coordinator) -> f64 {
    run.summary().mean_delay() * run.summary().arrived() as f64
}

/// Every track that goes on from `track` to the destination within the most delay, with its delay.
fn tracks(
    case: &Case,
    trip: &Trip,
    track: &mut Flown,
    (flying, spent): (f64, f64),
    found: &mut Vec<(f64, Flown)>,
) {
    let (here, ticks) = (track.places[track.places.len() - 1], track.places.len());
    let rest = case.least(&Trip {
        origin: here.0,
        ..trip.clone()
    }) - trip.speed.map_or(0.0, |_| 1.0);
    if spent + rest.max(0.0) > case.least(trip) + MOST_DELAY {
        return;
    } else if here.0 == trip.destination {
        return found.push((spent - case.least(trip), track.clone()));
    }
    track.places.push(here);
    tracks(case, trip, track, (flying, spent + 1.0), found);
    for &(from, to) in case.airways.legs.keys().filter(|leg| leg.0 == here.0) {
        let leg = case.leg_time(trip, from, to);
        let whole = (flying + leg - 1e-4).ceil() - (flying - 1e-4).ceil();
        let (taken, counted) = trip.speed.map_or((1.0, leg), |_| (whole, whole));
        track.places.truncate(ticks);
        track.places.resize(ticks + taken as usize - 1, here);
        track
            .places
            .push((to, case.sector(trip, trip.destination, to)));
        tracks(case, trip, track, (flying + leg, spent + counted), found);
    }
    track.places.truncate(ticks);
}

/// The least total delay, if it is below `best`.
fn cheapest(
    case: &Case,
    options: &[Vec<(f64, Flown)>],
    chosen: &mut Vec<Flown>,
    mut best: f64,
) -> f64 {
    let Some((first, rest)) = options.split_first() else {
        return 0.0;
    };
    for (delay, track) in first {
        chosen.push(track.clone());
        if *delay < best && case.fault(chosen).is_none() {
            best = best.min(delay + cheapest(case, rest, chosen, best - delay));
        }
        chosen.pop();
    }
    best
}

#[test]
fn it_is_never_above_the_best_of_all_plans() {
    let (mut delayed, mut tight) = (0, 0);
    for (seed, case) in (0..250).map(|seed| (seed, Case::new(seed, 4, 3))) {
        let options = case.trips.iter().map(|trip| {
            let mut found = Vec::new();
            for wait in 0..=MOST_DELAY as u32 {
                let places = vec![(
                    trip.origin,
                    case.sector(trip, trip.destination, trip.origin),
                )];
                tracks(
                    &case,
                    trip,
                    &mut Flown {
                        takeoff: trip.departure + wait,
                        places,
                        landed: true,
                    },
                    (0.0, wait.into()),
                    &mut found,
                );
            }
            found.retain(|(_, track)| case.fault(std::slice::from_ref(track)).is_none());
            found.sort_by(|a, b| a.0.total_cmp(&b.0));
            found
        });
        let best = cheapest(
            &case,
            &Vec::from_iter(options),
            &mut Vec::new(),
            f64::INFINITY,
        );
        let bound = bound(&case).unwrap();
        assert!(bound <= best, "seed {seed}: {bound} is above {best}");
        delayed += usize::from(best > 0.0 && best.is_finite());
        tight += usize::from(best > 0.0 && bound > best - 0.1);
    }
    assert!(
        delayed > 50 && 4 * tight > 3 * delayed,
        "tight in {tight} of {delayed}"
    );
}

#[test]
fn it_is_below_the_plans_of_both_policies_and_optimize_is_the_nearer() {
    let mut totals = [0.0; 3];
    for (seed, mut case) in (0..40).map(|seed| (seed, Case::new(seed, 9, 10))) {
        (case.max_air_delay, case.air_cost) = (f64::INFINITY, 1.0);
        case.frames
            .retain(|frame| seed % 2 == 0 || frame.is_clear());
        let runs = [
            case.run(Optimize::new().swaps(case.swaps).effort(0.1)),
            case.run(Reserve::new().swaps(case.swaps)),
        ];
        let delays = [
            bound(&case).unwrap(),
            total_delay(&runs[0]),
            total_delay(&runs[1]),
        ];
        assert!(
            delays[0] <= delays[1].min(delays[2]) + 1e-9,
            "seed {seed}: {delays:?}"
        );
        totals
            .iter_mut()
            .zip(delays)
            .for_each(|(total, delay)| *total += delay);
    }
    assert!(totals[1] < 0.9 * totals[2], "{totals:?}");
}

#[test]
fn a_queue_at_a_gap_is_priced_there() {
    let world = World::drawn(&["..#..", ".....", "..#.."])
        .fly([1, 0], [3, 0], 0)
        .fly([1, 2], [3, 2], 0)
        .fly([0, 1], [4, 1], 0);
    let bound = world
        .start(Direct::new())
        .bound(&mut Steady::clear(), 1.0, |_| {})
        .unwrap();
    assert_eq!(bound.total_delay(), Some(3.0));
    let gap = [1, 2, 3].map(|x| world.sectors.of(world.cell([x, 1])));
    assert!(gap.contains(&bound.prices()[0].sector()));
    let run = world.run(Optimize::new());
    assert!(total_delay(&run) == 3.0 && gap.contains(&run.prices()[0].sector()));
}

#[test]
fn it_is_none_where_the_weather_cuts_a_flight_off_for_good() {
    let world = World::new(Grid::square(5, 1), 1).fly([0, 0], [4, 0], 3);
    let run = world.start(Direct::new());
    let wall = Frame::closed([world.cell([2, 0])]);
    let bound = |from| {
        let mut weather = sectorflow_weather::Recorded::new([(from, wall.clone())]).unwrap();
        run.bound(&mut weather, 1.0, |_| {}).unwrap().total_delay()
    };
    assert_eq!([0, 4, 5].map(bound), [None, None, Some(0.0)]);
}
