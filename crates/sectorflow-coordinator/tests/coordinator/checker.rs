//! Checks a finished run from its tracks and frames alone.

use std::collections::BTreeMap;

use sectorflow_coordinator::{Coordinator, FlightState, Status};
use sectorflow_graph::{CellId, SectorId};

use crate::world::World;

pub(crate) fn position(flight: FlightState<'_>, tick: u32) -> Option<CellId> {
    flight
        .track()
        .get(tick.checked_sub(flight.takeoff()?)? as usize)
        .copied()
}

/// Each flight that is aloft at `tick`: where it was, and where it is.
fn moves(run: &Coordinator, tick: u32) -> Vec<(Option<CellId>, CellId)> {
    let before = |flight| position(flight, tick.checked_sub(1)?);
    run.flights()
        .filter_map(|flight| Some((before(flight), position(flight, tick)?)))
        .collect()
}

pub(crate) fn assert_tracks_are_flyable(world: &World, run: &Coordinator) {
    for flight in run.flights().filter(|flight| flight.takeoff().is_some()) {
        let (asked, track) = (flight.flight(), flight.track());
        assert_eq!(track[0], asked.origin());
        assert!(flight.takeoff() >= Some(asked.departure()));
        assert!(
            track
                .windows(2)
                .all(|leg| leg[0] == leg[1] || world.network.leg(leg[0], leg[1]).is_some())
        );
        let arrival = track.iter().position(|&cell| cell == asked.destination());
        assert_eq!(
            arrival,
            (flight.status() == Status::Arrived).then_some(track.len() - 1)
        );
    }
}

pub(crate) fn assert_nominal_capacity(world: &World, run: &Coordinator) {
    for tick in 0..run.tick() {
        let mut load = BTreeMap::<SectorId, u32>::new();
        for (_, cell) in moves(run, tick) {
            *load.entry(world.sectors.of(cell)).or_default() += 1;
        }
        assert!(
            load.iter()
                .all(|(&sector, &n)| n <= world.sectors.capacity(sector)),
            "overload at tick {tick}"
        );
    }
}

pub(crate) fn assert_weather_capacity(world: &World, run: &Coordinator) {
    let sectors = &world.sectors;
    for tick in 0..run.tick() {
        let known = &run.frames()[tick.saturating_sub(1) as usize];
        let mut settled = moves(run, tick);
        settled
            .retain(|&(from, to)| from.is_none_or(|from| from == to || known.capacity(from) > 0.0));
        for &(from, to) in &settled {
            assert!(
                from == Some(to) || known.capacity(to) > 0.0,
                "a closed cell is entered at tick {tick}"
            );
            let sector = sectors.of(to);
            if from.map(|from| sectors.of(from)) != Some(sector) {
                let shares: Vec<_> = sectors
                    .cells(sector)
                    .map(|cell| known.capacity(cell))
                    .collect();
                let left = f64::from(sectors.capacity(sector)) * shares.iter().sum::<f64>()
                    / shares.len() as f64;
                let inside = settled
                    .iter()
                    .filter(|&&(_, cell)| sectors.of(cell) == sector)
                    .count();
                assert!(
                    inside as f64 <= left + 1e-9,
                    "weather capacity is passed at tick {tick}"
                );
            }
        }
    }
}

pub(crate) fn assert_no_swaps(run: &Coordinator) {
    for tick in 0..run.tick() {
        let moves = moves(run, tick);
        for (from, to) in moves.iter().filter_map(|&(from, to)| Some((from?, to))) {
            assert!(
                from == to || !moves.contains(&(Some(to), from)),
                "swap at tick {tick}"
            );
        }
    }
}

pub(crate) fn assert_rates(world: &World, run: &Coordinator) {
    let takeoffs: Vec<_> = run.flights().filter_map(FlightState::takeoff).collect();
    let arrived = run
        .flights()
        .filter(|flight| flight.status() == Status::Arrived);
    let landings = arrived
        .map(|flight| flight.takeoff().unwrap() + flight.track().len() as u32 - 1)
        .collect();
    for (rate, ticks) in world.rates.into_iter().zip([takeoffs, landings]) {
        let Some((flights, window)) = rate else {
            continue;
        };
        for &first in &ticks {
            let within = ticks
                .iter()
                .filter(|tick| (first..first + u32::from(window)).contains(tick));
            assert!(
                within.count() <= flights as usize,
                "a rate limit is passed from tick {first}"
            );
        }
    }
}

/// Everything that `Reserve` guarantees at every tick.
pub(crate) fn assert_safe(world: &World, run: &Coordinator, swaps: bool) {
    assert_tracks_are_flyable(world, run);
    assert_nominal_capacity(world, run);
    assert_weather_capacity(world, run);
    assert_rates(world, run);
    if !swaps {
        assert_no_swaps(run);
    }
}
