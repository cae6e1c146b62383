//! Random flights, for studies.

use std::ops::RangeInclusive;

use rand::distr::Uniform;
use rand::distr::weighted::WeightedIndex;
use rand::{RngExt, SeedableRng};
use rand_distr::Exp1;
use rand_xoshiro::Xoshiro256PlusPlus;
use sectorflow_coordinator::{Flight, MAX_FLIGHTS, MAX_TICKS};
use sectorflow_graph::{CellId, Network};
use sectorflow_weather::Frame;

/// Flights drawn from a seed, as in the paper's Table I. They are named `T1`, `T2` and so on.
///
/// Trips, departures and slack each have a stream of random numbers, apart from the weather's.
/// So a sweep of the rate flies the same trips, and more flights begin with the same ones.
///
/// ```
/// use sectorflow::{Grid, Network, SimulationBuilder, Traffic};
///
/// let network = Network::new(Grid::hex(12, 12).build()?)?;
/// let traffic = Traffic::builder(40).per_tick(2.0).slack(1.0..=5.0).build(&network)?;
/// assert_ne!(traffic.draw(1), traffic.draw(2));
///
/// let summary = SimulationBuilder::new(network.clone()).flights(traffic.draw(1)).build()?.run()?;
/// assert_eq!(summary.arrived(), 40);
/// assert!(Traffic::builder(40).per_tick(0.0).build(&network).is_err());
/// # Ok::<(), sectorflow::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Traffic {
    flights: usize,
    per_tick: f64,
    ends: Ends,
    /// The factor on the least time, and what is added; `None` for no deadlines.
    deadline: Option<(f64, Uniform<f64>)>,
}

/// Where flights start and end.
#[derive(Clone, Debug)]
enum Ends {
    Anywhere(Network),
    /// `others` weighs every hub but the heaviest.
    Hubs {
        cells: Vec<CellId>,
        all: WeightedIndex<f64>,
        others: WeightedIndex<f64>,
    },
}

/// The settings of [`Traffic`], checked together by [`build`](Self::build).
#[derive(Clone, Debug)]
#[must_use]
pub struct TrafficBuilder {
    flights: usize,
    per_tick: f64,
    hubs: Option<Vec<(CellId, f64)>>,
    deadline_factor: Option<f64>,
    slack: Option<RangeInclusive<f64>>,
}

/// A setting of [`Traffic`] that was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the traffic's {setting} cannot be used; expected {expected}")]
#[non_exhaustive]
pub struct TrafficError {
    /// The setting, by the name of its method and of its key in a scenario.
    pub setting: &'static str,
    /// What it should be.
    pub expected: &'static str,
}

impl TrafficBuilder {
    /// Makes departures a Poisson process with this mean rate. By default all leave at tick 0.
    pub fn per_tick(self, per_tick: f64) -> Self {
        Self { per_tick, ..self }
    }

    /// Flies only between these cells. An origin is drawn by weight, and then a destination by
    /// weight from the rest. By default every cell is as likely as any other.
    pub fn hubs(self, hubs: impl IntoIterator<Item = (CellId, f64)>) -> Self {
        Self {
            hubs: Some(hubs.into_iter().collect()),
            ..self
        }
    }

    /// Gives each flight a deadline of this times its least time, plus its [`slack`](Self::slack).
    pub fn deadline_factor(self, factor: f64) -> Self {
        Self {
            deadline_factor: Some(factor),
            ..self
        }
    }

    /// Gives each flight a deadline, with time to spare that is drawn evenly from this range.
    pub fn slack(self, slack: RangeInclusive<f64>) -> Self {
        Self {
            slack: Some(slack),
            ..self
        }
    }

    /// Makes the traffic of an airspace.
    ///
    /// # Errors
    /// If there are too many flights, they would leave after the last tick, fewer than two cells
    /// can be drawn, or a number is out of range.
    pub fn build(self, network: &Network) -> Result<Traffic, TrafficError> {
        let Self {
            flights,
            per_tick,
            hubs,
            deadline_factor,
            slack,
        } = self;
        require(flights <= MAX_FLIGHTS, "flights", "at most 2000000")?;
        let is_in_time = per_tick > 0.0 && flights as f64 / per_tick <= MAX_TICKS.into();
        require(
            is_in_time,
            "per_tick",
            "a rate above 0, at which the flights leave within 1000000 ticks",
        )?;
        let ends = match hubs {
            Some(hubs) => Ends::hubs(hubs, network)?,
            None => {
                let has_trip = flights == 0 || network.cells().nth(1).is_some();
                require(has_trip, "flights", "an airspace of two cells or more")?;
                Ends::Anywhere(network.clone())
            }
        };
        let deadline = match (deadline_factor, slack) {
            (None, None) => None,
            (factor, slack) => {
                let factor = factor.unwrap_or(1.0);
                require(
                    (0.0..=1e6).contains(&factor),
                    "deadline_factor",
                    "a number from 0 to 1000000",
                )?;
                let (least, most) = slack.unwrap_or(0.0..=0.0).into_inner();
                let slack = Uniform::new_inclusive(least, most)
                    .ok()
                    .filter(|_| least >= 0.0);
                let expected = "a finite range from 0 up, with the least first";
                Some((
                    factor,
                    slack.ok_or(TrafficError {
                        setting: "slack",
                        expected,
                    })?,
                ))
            }
        };
        Ok(Traffic {
            flights,
            per_tick,
            ends,
            deadline,
        })
    }
}

fn require(holds: bool, setting: &'static str, expected: &'static str) -> Result<(), TrafficError> {
    if holds {
        Ok(())
    } else {
        Err(TrafficError { setting, expected })
    }
}

impl Traffic {
    /// Starts the settings for this many flights.
    pub fn builder(flights: usize) -> TrafficBuilder {
        TrafficBuilder {
            flights,
            per_tick: f64::INFINITY,
            hubs: None,
            deadline_factor: None,
            slack: None,
        }
    }

    /// The flights of a seed, in order of departure.
    pub fn draw(&self, seed: u64) -> Vec<Flight> {
        self.draw_avoiding(seed, &Frame::clear())
    }

    /// As [`draw`](Self::draw), with no flight from or to a cell that is closed in `frame`.
    /// Hubs are kept all the same, and so is every cell if fewer than two are open.
    pub fn draw_avoiding(&self, seed: u64, frame: &Frame) -> Vec<Flight> {
        let mut stream = Xoshiro256PlusPlus::seed_from_u64(seed);
        let [mut trips, mut gaps, mut slacks] = [(); 3].map(|()| {
            stream.long_jump();
            stream.clone()
        });
        let mut time = 0.0;
        let flights = (1..).zip(self.ends.trips(self.flights, frame, &mut trips));
        flights
            .map(|(number, [origin, destination])| {
                time += gaps.sample::<f64, _>(Exp1) / self.per_tick;
                let flight = Flight::new(format!("T{number}"), origin, destination)
                    .departing((time as u32).min(MAX_TICKS));
                match self.deadline {
                    Some((factor, slack)) => {
                        flight.deadline_from_least(factor, slacks.sample(slack))
                    }
                    None => flight,
                }
            })
            .collect()
    }
}

impl Ends {
    fn hubs(mut hubs: Vec<(CellId, f64)>, network: &Network) -> Result<Self, TrafficError> {
        let expected =
            "two or more different cells that flights may use, with finite weights above 0";
        let refusal = TrafficError {
            setting: "hubs",
            expected,
        };
        hubs.sort_by_key(|&(cell, _)| cell);
        let is_sound = |&(cell, weight): &(CellId, f64)| {
            network.contains(cell) && weight > 0.0 && weight.is_finite()
        };
        if hubs.len() < 2 || !hubs.iter().all(is_sound) || !hubs.is_sorted_by(|a, b| a.0 < b.0) {
            return Err(refusal);
        }
        hubs.sort_by(|a, b| b.1.total_cmp(&a.1));
        // Scaled to the heaviest, so that the sum cannot overflow.
        let weigh = |hubs: &[(CellId, f64)]| {
            WeightedIndex::new(hubs.iter().map(|hub| hub.1 / hubs[0].1))
                .map_err(|_| refusal.clone())
        };
        let (all, others) = (weigh(&hubs)?, weigh(&hubs[1..])?);
        Ok(Self::Hubs {
            cells: hubs.into_iter().map(|(cell, _)| cell).collect(),
            all,
            others,
        })
    }

    fn trips(&self, count: usize, frame: &Frame, rng: &mut Xoshiro256PlusPlus) -> Vec<[CellId; 2]> {
        match self {
            Self::Anywhere(network) => {
                let mut cells: Vec<_> = network
                    .cells()
                    .filter(|&cell| frame.capacity(cell) > 0.0)
                    .collect();
                if cells.len() < 2 {
                    cells = network.cells().collect();
                }
                let size = cells.len() as u32;
                let trip = |_| {
                    let origin = rng.random_range(0..size);
                    [origin, (origin + rng.random_range(1..size)) % size]
                        .map(|end| cells[end as usize])
                };
                (0..count).map(trip).collect()
            }
            Self::Hubs { cells, all, others } => {
                // Rejection sampling. Only the heaviest hub can have over half the weight,
                // and it has a table of its own, so this takes two tries on average at most.
                let trip = |_| {
                    let origin = rng.sample(all);
                    let mut destination = origin;
                    while destination == origin {
                        destination = if origin == 0 {
                            1 + rng.sample(others)
                        } else {
                            rng.sample(all)
                        };
                    }
                    [cells[origin], cells[destination]]
                };
                (0..count).map(trip).collect()
            }
        }
    }
}
