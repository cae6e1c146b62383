//! Flights through changing weather, for the paper's policy.

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use sectorflow_coordinator::{Coordinator, Flight, Paper};
use sectorflow_graph::{CellId, Grid, Network};
use sectorflow_weather::Frame;

use crate::Result;

/// A square grid of 8 neighbours with a tenth of its cells closed, and flights across it.
#[derive(Clone, Debug)]
pub struct Sky {
    network: Network,
    frames: Vec<Frame>,
    flights: Vec<Flight>,
}

impl Sky {
    /// A cell of the paper's Table I: flights between random cells, with random
    /// deadlines, all leaving at once. A fifth of the closed cells move at each tick.
    ///
    /// # Errors
    /// If the grid is too large.
    pub fn table1(side: u32, flights: u32, seed: u64) -> Result<Self> {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut sky = Self::empty(side, 0.04, &mut rng)?;
        let cells = side * side;
        for number in 0..flights {
            let origin = rng.random_range(0..cells);
            let destination = (origin + rng.random_range(1..cells)) % cells;
            let flight = Flight::new(
                number.to_string(),
                CellId::new(origin),
                CellId::new(destination),
            );
            sky.flights
                .push(flight.deadline_from_least(1.0, rng.random_range(0.0..10.0)));
        }
        Ok(sky)
    }

    /// One flight from corner to corner, with the share `churn` of all cells flipping at each tick.
    ///
    /// # Errors
    /// If the grid is too large.
    pub fn crossing(side: u32, churn: f64) -> Result<Self> {
        let mut sky = Self::empty(side, churn, &mut Xoshiro256PlusPlus::seed_from_u64(0))?;
        sky.flights.push(Flight::new(
            "0",
            CellId::new(0),
            CellId::new(side * side - 1),
        ));
        Ok(sky)
    }

    fn empty(side: u32, churn: f64, rng: &mut Xoshiro256PlusPlus) -> Result<Self> {
        let network = Network::new(Grid::square(side, side).build()?)?;
        let mut cells: Vec<_> = network.cells().collect();
        cells.shuffle(rng);
        // As many cells open as close, so that a tenth stay closed.
        let moves_by = |tick: u32| (f64::from(tick * side * side) * churn / 2.0) as usize;
        let (closed, open) = cells.split_at_mut(network.cell_count() / 10);
        let mut frames = Vec::new();
        for tick in 0..3 * side {
            frames.push(Frame::new(closed.iter().map(|&cell| (cell, 0.0)))?);
            let moves = moves_by(tick + 1) - moves_by(tick);
            let opening = closed.partial_shuffle(rng, moves).0;
            opening.swap_with_slice(open.partial_shuffle(rng, opening.len()).0);
        }
        Ok(Self {
            network,
            frames,
            flights: Vec::new(),
        })
    }

    /// The airspace.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The weather of each tick.
    pub fn frames(&self) -> &[Frame] {
        &self.frames
    }

    /// Sets up a coordinator and flies every flight to its destination.
    ///
    /// # Errors
    /// If the policy fails, or the frames run out first.
    pub fn fly(&self, policy: Paper) -> Result<()> {
        let mut coordinator = Coordinator::builder(self.network.clone())
            .policy(policy)
            .build()?;
        for flight in &self.flights {
            coordinator.add_flight(flight.clone())?;
        }
        for frame in &self.frames {
            coordinator.step(frame.clone())?;
            if coordinator.is_finished() {
                return Ok(());
            }
        }
        Err("the frames ran out before every flight had arrived".into())
    }
}
