//! Generated networks with speeds, heights, fuel and restrictions, and a checker for runs on
//! them. The checker works in floating point from the tracks, and shares no code with the planner.

use std::collections::BTreeMap;
use std::num::NonZeroU16;
use std::ops::Range;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use sectorflow_coordinator::{
    Coordinator, Flight, FlightState, Policy, Profile, RateLimit, Restriction, Status,
};
use sectorflow_graph::{Airspace, CellId, Network, Sectors};
use sectorflow_spacetime::Random;
use sectorflow_weather::{Frame, Recorded};

/// Levels gained or lost for each unit of distance.
const SLOPE: f64 = 100.0;
const STOREYS: [Range<f64>; 2] = [0.0..150.0, 150.0..f64::INFINITY];

#[derive(Clone, Debug)]
pub(crate) struct Airways {
    places: Vec<[f64; 2]>,
    pub(crate) legs: BTreeMap<(usize, usize), f64>,
}

impl Airspace for Airways {
    fn cell_count(&self) -> usize {
        self.places.len()
    }
    fn position(&self, cell: CellId) -> [f64; 3] {
        let [x, y] = self.places[cell.index()];
        [x, y, 0.0]
    }
    fn neighbors(&self, from: CellId, visit: &mut dyn FnMut(CellId, f64)) {
        for (&(_, to), &length) in self.legs.range((from.index(), 0)..(from.index() + 1, 0)) {
            visit(cell(to), length);
        }
    }
}

pub(crate) fn cell(index: usize) -> CellId {
    CellId::new(index as u32)
}

#[derive(Clone, Debug)]
pub(crate) struct Trip {
    pub(crate) origin: usize,
    pub(crate) destination: usize,
    pub(crate) departure: u32,
    /// `None` in an untimed case.
    pub(crate) speed: Option<f64>,
    pub(crate) cruise: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Cut {
    pub(crate) sector: usize,
    pub(crate) period: Range<u32>,
    pub(crate) capacity: Option<usize>,
    pub(crate) entries: Option<(usize, u32)>,
}

/// Sector `2g + s` is storey `s` over the cells of group `g`.
#[derive(Clone, Debug)]
pub(crate) struct Case {
    pub(crate) airways: Airways,
    groups: Vec<usize>,
    pub(crate) capacities: Vec<usize>,
    pub(crate) trips: Vec<Trip>,
    pub(crate) cuts: Vec<Cut>,
    /// The last holds for good.
    pub(crate) frames: Vec<Frame>,
    /// Landings in so many ticks, at each cell.
    pub(crate) landings: Option<(usize, u32)>,
    pub(crate) max_air_delay: f64,
    pub(crate) air_cost: f64,
    pub(crate) swaps: bool,
}

impl Case {
    pub(crate) fn new(seed: u64, most_cells: usize, most_flights: usize) -> Self {
        let random = &mut Random::seed_from_u64(seed);
        let cells = random.random_range(3..=most_cells);
        let places: Vec<_> = (0..cells)
            .map(|_| [(); 2].map(|()| random.random_range(0.0..3.0)))
            .collect();
        let (mut legs, timed) = (BTreeMap::new(), random.random_ratio(3, 4));
        for extra in 1..2 * cells {
            let from = extra % cells;
            let to = random.random_range(0..if extra < cells { extra } else { cells });
            let length = f64::from(random.random_range(2..10)) / 4.0;
            legs.extend(
                [((from, to), length), ((to, from), length)]
                    .into_iter()
                    .take(1 + usize::from(extra < cells || random.random())),
            );
        }
        legs.retain(|(from, to), _| from != to);
        let trips = (0..random.random_range(2..=most_flights)).map(|_| Trip {
            origin: random.random_range(0..cells),
            destination: random.random_range(0..cells),
            departure: random.random_range(0..4),
            speed: [0.6, 0.75, 1.0, 1.7, 3.0]
                .choose(random)
                .copied()
                .filter(|_| timed),
            cruise: random.random_range(100.0..300.0),
        });
        let trips = trips.collect();
        let groups: Vec<_> = (0..cells)
            .map(|index| index - usize::from(index % 3 == 2))
            .collect();
        let cuts = (0..random.random_range(0..4)).map(|_| {
            let (from, by_capacity) = (random.random_range(0..8), random.random());
            Cut {
                sector: 2 * groups[random.random_range(0..cells)] + random.random_range(0..2),
                period: from..from + random.random_range(1..9),
                capacity: Some(random.random_range(0..2)).filter(|_| by_capacity),
                entries: Some((random.random_range(1..3), random.random_range(2..6)))
                    .filter(|_| !by_capacity),
            }
        });
        let cuts = cuts.collect();
        let mut frames = Vec::new();
        for _ in 0..random.random_range(0..5) {
            let shares = (0..random.random_range(0..3)).map(|_| {
                (
                    cell(random.random_range(0..cells)),
                    [0.0, 0.0, 0.5][random.random_range(0..3)],
                )
            });
            let frame = Frame::new(BTreeMap::from_iter(shares)).unwrap();
            frames.extend(std::iter::repeat_n(
                frame,
                [1, 2, 3, 2 * most_flights][random.random_range(0..4)],
            ));
        }
        frames.push(Frame::clear());
        Self {
            airways: Airways { places, legs },
            capacities: (0..2 * cells).map(|_| random.random_range(1..3)).collect(),
            groups,
            trips,
            cuts,
            frames,
            landings: random
                .random_ratio(1, 3)
                .then(|| (1, random.random_range(2..4))),
            max_air_delay: [f64::INFINITY, 0.0, 2.0, 6.0][random.random_range(0..4)],
            air_cost: [1.0, 1.0, 2.0, 0.5][random.random_range(0..4)],
            swaps: random.random(),
        }
    }

    pub(crate) fn weather(&self) -> Recorded {
        Recorded::new((0..).zip(self.frames.iter().cloned())).unwrap()
    }

    fn members(&self, sector: usize) -> impl Iterator<Item = CellId> {
        (0..self.groups.len())
            .filter(move |&index| self.groups[index] == sector / 2)
            .map(cell)
    }

    /// Every cell is an alternate.
    pub(crate) fn start(&self, policy: impl Policy + 'static) -> Coordinator {
        let network = Network::new(self.airways.clone()).unwrap();
        let sectors =
            (0..self.capacities.len()).filter(|&sector| self.members(sector).next().is_some());
        let sectors = sectors.fold(Sectors::builder(&network, 1), |builder, sector| {
            builder.volume(
                sector.to_string(),
                self.capacities[sector] as u32,
                STOREYS[sector % 2].clone(),
                self.members(sector),
            )
        });
        let builder = Coordinator::builder(network)
            .sectors(sectors.build().unwrap())
            .policy(policy);
        let builder = builder
            .sector_rule(Profile::new(0.0, SLOPE, SLOPE).unwrap())
            .air_cost(self.air_cost);
        let mut run = builder.max_air_delay(self.max_air_delay).build().unwrap();
        let rate = |(flights, window): (usize, u32)| {
            RateLimit::new(flights as u32, NonZeroU16::new(window as u16).unwrap())
        };
        let runways: Vec<_> = self
            .groups
            .iter()
            .map(|_| self.landings.map(|limit| run.add_rate_limit(rate(limit))))
            .collect();
        for (index, &runway) in runways.iter().enumerate() {
            run.add_alternate(cell(index), runway).unwrap();
        }
        for cut in &self.cuts {
            let restriction =
                Restriction::new(run.sectors().find(&cut.sector.to_string()).unwrap());
            let restriction = restriction.from(cut.period.start).until(cut.period.end);
            let restriction = cut
                .capacity
                .iter()
                .fold(restriction, |restriction, &flights| {
                    restriction.capacity(flights as u32)
                });
            run.add_restriction(
                cut.entries
                    .map(rate)
                    .into_iter()
                    .fold(restriction, Restriction::entries),
            )
            .unwrap();
        }
        for (id, trip) in self.trips.iter().enumerate() {
            let flight = Flight::new(id.to_string(), cell(trip.origin), cell(trip.destination));
            let flight = trip.speed.into_iter().fold(
                flight.departing(trip.departure).cruise(trip.cruise),
                Flight::speed,
            );
            run.add_flight(
                runways[trip.destination]
                    .into_iter()
                    .fold(flight, Flight::arrival_limit),
            )
            .unwrap();
        }
        run
    }

    pub(crate) fn run(&self, policy: impl Policy + 'static) -> Coordinator {
        let mut run = self.start(policy);
        run.run(&mut self.weather(), 600).unwrap();
        run
    }

    pub(crate) fn sector(&self, trip: &Trip, goal: usize, at: usize) -> usize {
        let distance = |other| self.airways.distance(cell(at), cell(other));
        let height = trip
            .cruise
            .min(SLOPE * distance(trip.origin))
            .min(SLOPE * distance(goal));
        2 * self.groups[at] + usize::from(height >= STOREYS[1].start)
    }

    /// The time that a leg counts for.
    pub(crate) fn leg_time(&self, trip: &Trip, from: usize, to: usize) -> f64 {
        let length = self.airways.legs[&(from, to)];
        trip.speed.map_or(length, |speed| (length / speed).max(1.0))
    }

    /// By Bellman and Ford.
    pub(crate) fn least(&self, trip: &Trip) -> f64 {
        let mut times = vec![f64::INFINITY; self.groups.len()];
        times[trip.origin] = 0.0;
        for &(from, to) in self
            .airways
            .legs
            .keys()
            .cycle()
            .take(self.groups.len() * self.airways.legs.len())
        {
            times[to] = times[to].min(times[from] + self.leg_time(trip, from, to));
        }
        trip.speed.map_or(times[trip.destination], |_| {
            (times[trip.destination] - 1e-4).ceil().abs()
        })
    }

    /// The frame that moves at `tick` are judged by.
    pub(crate) fn known(&self, tick: u32) -> &Frame {
        &self.frames[(tick.saturating_sub(1) as usize).min(self.frames.len() - 1)]
    }

    /// The flight's cell and sector at each tick, once its track is seen to keep to its speed.
    fn flown(&self, trip: &Trip, flight: FlightState<'_>) -> Flown {
        let (takeoff, mut places) = (flight.takeoff().unwrap_or(0), Vec::<(usize, usize)>::new());
        let (mut flying, mut held, mut aloft) = (0.0, 0.0, 0.0);
        for (tick, at) in (takeoff..).zip(flight.track().iter().map(|cell| cell.index())) {
            let goal = flight
                .goals()
                .iter()
                .rfind(|(since, _)| *since <= tick)
                .map_or(trip.destination, |(_, goal)| goal.index());
            match places.last() {
                Some(&stays) if stays.0 == at => {
                    places.push(stays);
                    aloft += 1.0;
                    continue;
                }
                Some(&(from, _)) => {
                    flying += self.leg_time(trip, from, at);
                    aloft += trip.speed.map_or(self.leg_time(trip, from, at), |_| 1.0);
                    let ticks_held = f64::from(tick - takeoff) - (flying - 1e-4_f64).ceil();
                    assert!(
                        trip.speed.is_none() || ticks_held >= held,
                        "it outruns its speed at tick {tick}"
                    );
                    held = ticks_held;
                }
                None => assert!(at == trip.origin && tick >= trip.departure),
            }
            places.push((at, self.sector(trip, goal, at)));
        }
        assert_eq!(flight.least(), Some(self.least(trip)));
        assert_eq!(
            flight.is_overrun(),
            aloft > self.least(trip) + self.max_air_delay + 1e-9
        );
        if let Some(delay) = flight.delay() {
            assert_eq!(
                delay.total(),
                f64::from(takeoff - trip.departure) + aloft - self.least(trip)
            );
            assert!(trip.speed.is_none() || f64::from(delay.air_wait()) == held);
        }
        let landed = matches!(flight.status(), Status::Arrived | Status::Diverted);
        Flown {
            takeoff,
            places,
            landed,
        }
    }

    /// The same route, flown from the same take-off at the flight's speed.
    pub(crate) fn without_holds(&self, trip: &Trip, track: &Flown) -> Flown {
        let (mut places, mut flying) = (vec![track.places[0]], 0.0);
        for pair in track.places.windows(2).filter(|pair| pair[0] != pair[1]) {
            flying += trip
                .speed
                .map_or(1.0, |_| self.leg_time(trip, pair[0].0, pair[1].0));
            places.resize((flying - 1e-4_f64).ceil() as usize, pair[0]);
            places.push(pair[1]);
        }
        Flown { places, ..*track }
    }

    /// Checks speeds, heights, leasts, delays and overruns, which hold under any policy.
    pub(crate) fn tracks(&self, run: &Coordinator) -> Vec<Flown> {
        let check = |(trip, flight): (_, FlightState<'_>)| {
            let flown = self.flown(trip, flight);
            let names = flight.sectors().map(|sector| {
                run.sectors()
                    .name(sector)
                    .unwrap()
                    .parse::<usize>()
                    .unwrap()
            });
            assert!(names.eq(flown.places.iter().map(|&(_, sector)| sector)));
            flown
        };
        self.trips.iter().zip(run.flights()).map(check).collect()
    }

    /// The first of promises 1 to 3 and the restrictions that the tracks break.
    pub(crate) fn fault(&self, tracks: &[Flown]) -> Option<String> {
        let end = tracks
            .iter()
            .map(|track| track.takeoff + track.places.len() as u32)
            .max()?;
        let (mut entries, clear) = (Vec::new(), self.frames.iter().all(Frame::is_clear));
        for tick in 0..end {
            let known = self.known(tick);
            let moves: Vec<_> = tracks
                .iter()
                .filter_map(|track| {
                    Some((
                        tick.checked_sub(1).and_then(|tick| track.at(tick)),
                        track.at(tick)?,
                    ))
                })
                .collect();
            let counted: Vec<_> = moves
                .iter()
                .filter(|(from, to)| {
                    from.is_none_or(|from| from.0 == to.0 || !known.is_closed(cell(from.0)))
                })
                .collect();
            entries.extend(
                counted
                    .iter()
                    .filter(|(from, to)| from.is_none_or(|from| from.1 != to.1))
                    .map(|(_, to)| (tick, to.1)),
            );
            for &(from, (at, sector)) in &moves {
                let (enters, inside) = (
                    entries.contains(&(tick, sector)),
                    counted.iter().filter(|(_, to)| to.1 == sector).count(),
                );
                let shares: Vec<_> = self
                    .members(sector)
                    .map(|cell| known.capacity(cell))
                    .collect();
                let left = self.capacities[sector] as f64 * shares.iter().sum::<f64>()
                    / shares.len() as f64;
                let moved = from.is_none_or(|from| from.0 != at && !known.is_closed(cell(from.0)));
                let swaps = |from: (usize, usize)| {
                    from.0 != at
                        && moves.iter().any(|(other, to)| {
                            other.map(|other| other.0) == Some(at) && to.0 == from.0
                        })
                };
                let breaks = |cut: &Cut| {
                    let since =
                        |window: u32| cut.period.start.max((tick + 1).saturating_sub(window));
                    let lately = |window| {
                        entries
                            .iter()
                            .filter(|&&(tick, entered)| entered == sector && tick >= since(window))
                            .count()
                    };
                    (cut.capacity.is_some_and(|flights| inside > flights) && (enters || clear))
                        || cut
                            .entries
                            .is_some_and(|(flights, window)| enters && lately(window) > flights)
                };
                let faults = [
                    (
                        "an overload",
                        moves.iter().filter(|(_, to)| to.1 == sector).count()
                            > self.capacities[sector],
                    ),
                    ("a closed cell", moved && known.is_closed(cell(at))),
                    (
                        "the weather's capacity",
                        enters && inside as f64 > left + 1e-9,
                    ),
                    ("a swap", !self.swaps && from.is_some_and(swaps)),
                    (
                        "a restriction",
                        self.cuts.iter().any(|cut| {
                            cut.sector == sector && cut.period.contains(&tick) && breaks(cut)
                        }),
                    ),
                ];
                if let Some((fault, _)) = faults.into_iter().find(|&(_, found)| found) {
                    return Some(format!("{fault} in cell {at} at tick {tick}"));
                }
            }
        }
        let landings = tracks.iter().filter(|track| track.landed).map(|track| {
            (
                track.places[track.places.len() - 1].0,
                track.takeoff + track.places.len() as u32,
            )
        });
        let (flights, window) = self.landings?;
        let crowded = |(at, first): (usize, u32)| {
            landings
                .clone()
                .filter(|&(other, tick)| other == at && (first..first + window).contains(&tick))
                .count()
                > flights
        };
        landings
            .clone()
            .any(crowded)
            .then(|| "a landing rate".to_owned())
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Flown {
    pub(crate) takeoff: u32,
    /// Its cell and sector at each tick.
    pub(crate) places: Vec<(usize, usize)>,
    pub(crate) landed: bool,
}

impl Flown {
    fn at(&self, tick: u32) -> Option<(usize, usize)> {
        self.places
            .get(tick.checked_sub(self.takeoff)? as usize)
            .copied()
    }
}
