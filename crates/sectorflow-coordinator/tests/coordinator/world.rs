//! Small scenarios, described apart from the coordinator so that they can be run and then checked.

use std::num::NonZeroU16;

use sectorflow_coordinator::{
    Coordinator, Flight, FlightId, FlightState, Policy, Priority, RateLimit,
};
use sectorflow_graph::{CellId, Grid, GridBuilder, Network, Sectors};
use sectorflow_weather::{Frame, Weather};

#[derive(Clone, Debug)]
pub(crate) struct World {
    pub(crate) grid: Grid,
    pub(crate) network: Network,
    pub(crate) sectors: Sectors,
    pub(crate) flights: Vec<Flight>,
    /// The last frame holds for good.
    pub(crate) frames: Vec<Frame>,
    pub(crate) priority: Priority,
    /// Take-offs, and landings, allowed in so many ticks. All flights count against the same two limits.
    pub(crate) rates: [Option<(u32, u16)>; 2],
}

impl World {
    pub(crate) fn new(grid: GridBuilder, capacity: u32) -> Self {
        let grid = grid.build().unwrap();
        let network = Network::new(grid.clone()).unwrap();
        let sectors = Sectors::uniform(&network, capacity);
        let frames = vec![Frame::clear()];
        Self {
            grid,
            network,
            sectors,
            flights: Vec::new(),
            frames,
            priority: Priority::Slack,
            rates: [None; 2],
        }
    }

    /// A 4-neighbour grid of capacity 1, drawn with `#` for no-fly cells.
    pub(crate) fn drawn(rows: &[&str]) -> Self {
        let cells = (0..)
            .zip(rows)
            .flat_map(|(y, row)| (0..).zip(row.chars()).map(move |(x, c)| ([x, y], c)));
        let walls = cells.filter(|&(_, c)| c == '#').map(|(at, _)| at);
        Self::new(
            Grid::square(rows[0].len() as u32, rows.len() as u32)
                .neighbors(4)
                .no_fly(walls),
            1,
        )
    }

    pub(crate) fn cell(&self, at: [i32; 2]) -> CellId {
        self.grid.cell(at).unwrap()
    }

    pub(crate) fn trip(&self, id: &str, origin: [i32; 2], destination: [i32; 2]) -> Flight {
        Flight::new(id, self.cell(origin), self.cell(destination))
    }

    /// Adds a flight with no deadline, so that it ranks below those added before.
    pub(crate) fn fly(mut self, origin: [i32; 2], destination: [i32; 2], departure: u32) -> Self {
        let flight = self.trip(&self.flights.len().to_string(), origin, destination);
        self.flights.push(flight.departing(departure));
        self
    }

    /// Makes `cells` the weather from `tick` on.
    pub(crate) fn weather(mut self, tick: usize, cells: &[([i32; 2], f64)]) -> Self {
        let frame = Frame::new(cells.iter().map(|&(at, share)| (self.cell(at), share))).unwrap();
        self.frames
            .resize(tick, self.frames.last().unwrap().clone());
        self.frames.push(frame);
        self
    }

    pub(crate) fn start(&self, policy: impl Policy + 'static) -> Coordinator {
        let builder = Coordinator::builder(self.network.clone()).sectors(self.sectors.clone());
        let mut coordinator = builder
            .policy(policy)
            .priority(self.priority)
            .build()
            .unwrap();
        let [departures, arrivals] = self.rates.map(|rate| {
            rate.map(|(flights, window)| {
                coordinator
                    .add_rate_limit(RateLimit::new(flights, NonZeroU16::new(window).unwrap()))
            })
        });
        for flight in &self.flights {
            let flight = departures
                .into_iter()
                .fold(flight.clone(), Flight::departure_limit);
            coordinator
                .add_flight(arrivals.into_iter().fold(flight, Flight::arrival_limit))
                .unwrap();
        }
        coordinator
    }

    pub(crate) fn run(&self, policy: impl Policy + 'static) -> Coordinator {
        self.run_for(policy, 2000)
    }

    pub(crate) fn run_for(&self, policy: impl Policy + 'static, max_ticks: u32) -> Coordinator {
        let mut coordinator = self.start(policy);
        coordinator
            .run(&mut Replay(&self.frames, 0), max_ticks)
            .unwrap();
        coordinator
    }

    pub(crate) fn track(&self, flight: FlightState<'_>) -> Vec<[i32; 2]> {
        flight
            .track()
            .iter()
            .map(|&cell| self.grid.coordinates(cell))
            .collect()
    }
}

struct Replay<'a>(&'a [Frame], usize);

impl Weather for Replay<'_> {
    fn next_frame(&mut self) -> Result<Frame, sectorflow_weather::Error> {
        self.1 += 1;
        Ok(self.0[self.1.min(self.0.len()) - 1].clone())
    }

    fn is_settled(&self) -> bool {
        self.1 >= self.0.len()
    }
}

pub(crate) fn nth(coordinator: &Coordinator, index: usize) -> FlightState<'_> {
    coordinator.flights().nth(index).unwrap()
}

pub(crate) fn nth_id(coordinator: &Coordinator, index: usize) -> FlightId {
    nth(coordinator, index).id()
}

/// Ground wait, air wait and detour.
pub(crate) fn delay(coordinator: &Coordinator, index: usize) -> (u32, u32, f64) {
    let delay = nth(coordinator, index).delay().expect("the flight arrives");
    (delay.ground_wait(), delay.air_wait(), delay.detour())
}

pub(crate) fn finish(coordinator: &mut Coordinator) {
    coordinator
        .run(&mut Replay(&[Frame::clear()], 0), 2000)
        .unwrap();
}
