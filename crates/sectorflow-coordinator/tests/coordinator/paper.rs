//! The paper's policy, checked against Equation 6 worked out in floating point.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::mpsc;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use sectorflow_coordinator::{
    Coordinator, DStarLite, Error, Flight, FlightId, FlightState, Paper, PriorityRule,
    RoutePlanner, RouteRequest, Status,
};
use sectorflow_field::{Gaussian, Potentials};
use sectorflow_graph::{CellId, Grid, Network};
use sectorflow_weather::Frame;

use crate::world::{World, finish, nth, nth_id};

type Answer = Result<Option<Vec<CellId>>, Error>;

/// A narrow bell leaves most of a small grid unchanged at each tick, so that searches get repaired.
const SIGMAS: [f64; 2] = [1.0, 0.4];

/// Asserts that `route` is as cheap as any, for obstacles of these weights.
fn assert_cheapest(
    network: &Network,
    sigma: f64,
    weights: &BTreeMap<CellId, f64>,
    route: &[CellId],
) {
    let (space, goal) = (network.airspace(), route[route.len() - 1]);
    let attraction = |cell| space.distance(cell, goal).sqrt();
    let total = |cell| {
        let terms = weights
            .iter()
            .map(|(&source, w)| (space.distance(source, cell) / sigma, w));
        let felt = terms.filter(|&(r, _)| r <= 3.0 + 1e-9);
        attraction(cell)
            + felt
                .map(|(r, w)| 10.0 * w * (-r * r / 2.0).exp())
                .sum::<f64>()
    };
    let totals: Vec<_> = (0..network.cell_count() as u32)
        .map(CellId::new)
        .map(total)
        .collect();
    let cost = |from: CellId, to: CellId| {
        let base = if weights.get(&from) >= Some(&1.0) {
            attraction(from)
        } else {
            totals[from.index()]
        };
        space.distance(from, to) + (totals[to.index()] - base).max(0.0)
    };

    let mut to_go = vec![f64::INFINITY; totals.len()];
    to_go[goal.index()] = 0.0;
    // The bits of a positive float sort as it does.
    let mut queue = BTreeSet::from([(0, goal)]);
    while let Some((_, to)) = queue.pop_first() {
        for (from, _) in network.predecessors(to) {
            let offer = cost(from, to) + to_go[to.index()];
            if offer < to_go[from.index()] {
                to_go[from.index()] = offer;
                queue.insert((offer.to_bits(), from));
            }
        }
    }
    let spent: f64 = route.windows(2).map(|leg| cost(leg[0], leg[1])).sum();
    assert!(
        spent < to_go[route[0].index()] + 1e-4,
        "{route:?} costs {spent}, not {}",
        to_go[route[0].index()]
    );
}

/// Reshuffles the flights at every tick.
struct Lottery;

impl Lottery {
    fn draw(flight: FlightId, ticks_flown: usize) -> usize {
        (flight.index() * 7 + ticks_flown * (flight.index() + 3)) % 5
    }
}

impl PriorityRule for Lottery {
    fn name(&self) -> &str {
        "lottery"
    }

    fn key(&self, flight: FlightState<'_>, _: f64) -> f64 {
        Self::draw(flight.id(), flight.track().len()) as f64
    }

    fn is_dynamic(&self) -> bool {
        true
    }
}

/// Plays a tick, and checks each flight's move and plan against the weather and the flights above it.
fn step_checked(coordinator: &mut Coordinator, frame: Frame, sigma: f64) {
    let tick = coordinator.tick();
    let mut queue: Vec<_> = coordinator
        .flights()
        .filter(|f| {
            matches!(f.status(), Status::Waiting | Status::Airborne)
                && f.flight().departure() <= tick
        })
        .map(|f| match coordinator.priority_name() {
            "lottery" => (
                Lottery::draw(f.id(), f.track().len()),
                f.id(),
                f.track().len(),
            ),
            _ => (f.priority() as usize, f.id(), f.track().len()),
        })
        .collect();
    queue.sort();
    let known = coordinator.frames().last().unwrap_or(&frame);
    let mut weights: BTreeMap<_, _> = known.iter().map(|(cell, x)| (cell, 1.0 - x)).collect();

    coordinator.step(frame).unwrap();
    for (_, id, flown) in queue {
        let flight = coordinator.flight(id).unwrap();
        assert_eq!(
            flight.track().len(),
            flown + 1,
            "{id} is held on the ground"
        );
        let route = [
            &flight.track()[flown.saturating_sub(1)..],
            flight.planned_route(),
        ]
        .concat();
        assert_eq!(route.last(), Some(&flight.flight().destination()));
        assert!(route.windows(2).all(|leg| leg[0] != leg[1]), "{id} waits");
        assert_cheapest(coordinator.network(), sigma, &weights, &route);
        weights.insert(flight.track()[flown], 1.0);
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        cases: 40,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_route_is_cheapest_as_weather_flights_and_priorities_change(
        (tiling, narrow, lottery) in (0..3usize, 0..2usize, any::<bool>()),
        events in vec((0..8, 0..144u32, 0..144u32), 10..50),
    ) {
        let grid = [Grid::square(12, 12), Grid::square(12, 12).neighbors(4), Grid::hex(12, 12)][tiling].clone();
        let network = Network::new(grid.no_fly([[5, 5], [6, 5]]).build().unwrap()).unwrap();
        let gaussian = Gaussian::new(10.0, SIGMAS[narrow], 3.0).unwrap();
        let policy = Paper::new().potentials(Potentials::default().with_repulsion(gaussian));
        let builder = Coordinator::builder(network).policy(policy);
        let mut coordinator = if lottery { builder.priority(Lottery) } else { builder }.build().unwrap();

        let mut weather = BTreeMap::new();
        for (number, (kind, a, b)) in events.into_iter().enumerate() {
            match kind {
                0 | 1 => {
                    let flight = Flight::new(number.to_string(), CellId::new(a), CellId::new(b));
                    let flight = flight.departing(coordinator.tick() + a % 3).deadline(f64::from(b % 30));
                    coordinator.add_flight(flight).unwrap();
                }
                2 => {
                    let airborne = coordinator.flights().find(|f| f.position().is_some() && a % 3 == 0);
                    if let Some(id) = airborne.map(FlightState::id) {
                        coordinator.cancel_flight(id).unwrap();
                    }
                }
                _ => {
                    weather.insert(CellId::new(a), [0.0, 0.0, 0.5][b as usize % 3]);
                    weather.retain(|cell, _| cell.index() % 16 != b as usize % 16);
                    step_checked(&mut coordinator, Frame::new(weather.clone()).unwrap(), SIGMAS[narrow]);
                }
            }
        }
        finish(&mut coordinator);
        prop_assert!(coordinator.is_finished());
    }
}

#[test]
fn a_higher_flight_repels_on_the_tick_it_takes_off_and_arrives() {
    // The higher flight is in the air for tick 1 alone, just ahead of the lower.
    let world = World::new(Grid::square(9, 9), 1)
        .fly([2, 4], [2, 4], 1)
        .fly([0, 4], [8, 4], 0);
    let coordinator = world.run(Paper::new());
    assert_ne!(world.track(nth(&coordinator, 1))[1], [1, 4]);

    let world = World::new(Grid::square(9, 9), 1)
        .fly([0, 4], [8, 4], 0)
        .fly([2, 4], [2, 4], 1);
    let coordinator = world.run(Paper::new());
    assert_eq!(
        world.track(nth(&coordinator, 0)),
        Vec::from_iter((0..9).map(|x| [x, 4]))
    );
}

#[test]
fn closed_cells_are_passable() {
    let world = World::new(Grid::square(5, 1), 1).fly([0, 0], [4, 0], 0);
    let world = world.weather(0, &[([0, 0], 0.0), ([2, 0], 0.0), ([4, 0], 0.0)]);
    let summary = world.run(Paper::new()).summary();
    assert_eq!((summary.arrived(), summary.exposure()), (1, 3));
}

#[test]
fn a_flight_keeps_its_route_while_no_other_is_cheaper() {
    // Distant traffic makes the last flight search afresh at each tick, among many equal routes.
    let mut world = World::new(Grid::square(60, 60), 1);
    for x in 0..8 {
        world = world.fly([8 * x, 59], [8 * x, 30], 0);
    }
    let world = world
        .fly([0, 0], [20, 9], 0)
        .weather(0, &[([3, 1], 0.0)])
        .weather(2, &[]);
    let mut coordinator = world.start(Paper::new());
    for tick in 0..4 {
        coordinator.step(world.frames[tick.min(2)].clone()).unwrap();
    }
    let reroutes = nth(&coordinator, 8).reroutes();
    finish(&mut coordinator);
    assert_eq!(nth(&coordinator, 8).reroutes(), reroutes);
}

/// The default planner, with its answers passed through a closure.
struct Tampered<F>(DStarLite, F, mpsc::Sender<FlightId>);

impl<F: FnMut(&RouteRequest<'_>, Answer) -> Answer + Send> RoutePlanner for Tampered<F> {
    fn route(&mut self, request: &RouteRequest<'_>) -> Answer {
        (self.1)(request, self.0.route(request))
    }

    fn forget(&mut self, flight: FlightId) {
        self.2.send(flight).unwrap();
    }
}

/// Two flights under a tampered planner, and the flights that it is told to forget.
fn tampered(
    tamper: impl FnMut(&RouteRequest<'_>, Answer) -> Answer + Send + 'static,
) -> (Coordinator, mpsc::Receiver<FlightId>) {
    let (sender, forgotten) = mpsc::channel();
    let world = World::new(Grid::square(9, 9), 1)
        .fly([0, 4], [3, 4], 0)
        .fly([8, 4], [0, 4], 0);
    (
        world.start(Paper::new().planner(Tampered(DStarLite::new(), tamper, sender))),
        forgotten,
    )
}

#[test]
fn a_planner_is_told_of_flights_that_are_over() {
    let (mut coordinator, forgotten) = tampered(|_, answer| answer);
    for _ in 0..4 {
        coordinator.step(Frame::clear()).unwrap();
    }
    coordinator.cancel_flight(nth_id(&coordinator, 1)).unwrap();
    coordinator.step(Frame::clear()).unwrap();
    assert_eq!(
        Vec::from_iter(forgotten.try_iter().map(FlightId::index)),
        [0, 1]
    );
}

#[test]
fn a_flight_with_no_route_holds_its_cell() {
    let (mut coordinator, _forgotten) = tampered(|_, _| Ok(None));
    for _ in 0..3 {
        coordinator.step(Frame::clear()).unwrap();
    }
    let flight = nth(&coordinator, 0);
    assert_eq!(flight.track(), [flight.flight().origin(); 3]);
}

#[test]
fn a_route_that_cannot_be_flown_is_refused() {
    let faults: [fn(&mut Vec<CellId>); 4] = [
        Vec::clear,
        |route| route.truncate(2),
        |route| route.reverse(),
        |route| route[1] = CellId::new(u32::MAX),
    ];
    for fault in faults {
        let (mut coordinator, _forgotten) = tampered(move |_, answer| {
            let mut route = answer?;
            route.iter_mut().for_each(fault);
            Ok(route)
        });
        assert!(matches!(
            coordinator.step(Frame::clear()),
            Err(Error::Route { .. })
        ));
    }
}

#[test]
fn a_step_that_failed_can_be_tried_again() {
    let mut requests = 0;
    let (mut coordinator, _forgotten) = tampered(move |_, answer| {
        requests += 1;
        if requests == 5 {
            Err(Error::Other("no link".into()))
        } else {
            answer
        }
    });
    let storm = Frame::new([(CellId::new(4 * 9 + 4), 0.0)]).unwrap();
    step_checked(&mut coordinator, Frame::clear(), 1.0);
    step_checked(&mut coordinator, storm.clone(), 1.0);
    assert!(coordinator.step(storm.clone()).is_err());
    while !coordinator.is_finished() {
        step_checked(&mut coordinator, storm.clone(), 1.0);
    }
}
