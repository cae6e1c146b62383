use sectorflow_weather::Frame;

use crate::fleet::Fleet;
use crate::{Delay, FlightState, SectorLoad};

/// The totals of a run. Delays are over the flights that arrived, and 0 if none did.
///
/// ```
/// use sectorflow_coordinator::{Coordinator, Direct, Flight};
/// use sectorflow_graph::{CellId, Grid, Network};
/// use sectorflow_weather::{Frame, Steady};
///
/// let [west, middle, east] = [0, 1, 2].map(CellId::new);
/// let network = Network::new(Grid::square(3, 1).build()?)?;
/// let mut coordinator = Coordinator::builder(network).policy(Direct::new()).build()?;
/// coordinator.add_flight(Flight::new("A", west, east))?;
/// coordinator.add_flight(Flight::new("B", east, west))?;
/// coordinator.run(&mut Steady::new(Frame::closed([middle])), 100)?;
///
/// // They meet in the storm, in a cell that holds one.
/// let summary = coordinator.summary();
/// assert_eq!((summary.arrived(), summary.overloads(), summary.exposure()), (2, 1, 2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Summary {
    flights: usize,
    arrived: usize,
    on_time: usize,
    mean_delay: f64,
    p95_delay: f64,
    worst_delay: f64,
    peak_occupancy: u32,
    overloads: u64,
    exposure: u64,
    diverted: usize,
    overruns: usize,
    slowed: usize,
}

impl Summary {
    pub(crate) fn new(fleet: &Fleet, frames: &[Frame], loads: &[SectorLoad]) -> Self {
        let mut delays: Vec<_> = fleet
            .states()
            .filter_map(FlightState::delay)
            .map(Delay::total)
            .collect();
        delays.sort_unstable_by(f64::total_cmp);
        let arrived = delays.len();
        let percentile = |percent: usize| {
            let place = (arrived * percent).div_ceil(100);
            place.checked_sub(1).map_or(0.0, |index| delays[index])
        };
        let exposure = fleet.records.iter().map(|record| {
            let frames = frames.iter().skip(record.takeoff as usize);
            record
                .track()
                .iter()
                .zip(frames)
                .filter(|&(&cell, frame)| frame.capacity(cell) == 0.0)
                .count() as u64
        });
        Self {
            flights: fleet.records.len(),
            arrived,
            on_time: fleet.states().filter(|flight| flight.is_on_time()).count(),
            mean_delay: delays.iter().fold(0.0, |sum, delay| sum + delay) / arrived.max(1) as f64,
            p95_delay: percentile(95),
            worst_delay: percentile(100),
            peak_occupancy: loads.iter().map(SectorLoad::peak).max().unwrap_or(0),
            overloads: loads.iter().map(SectorLoad::overloads).sum(),
            exposure: exposure.sum(),
            diverted: fleet.states().filter_map(FlightState::diverted_to).count(),
            overruns: fleet.states().filter(|flight| flight.is_overrun()).count(),
            slowed: fleet.records.iter().filter(|record| record.slowed).count(),
        }
    }

    /// How many flights were added.
    pub fn flights(&self) -> usize {
        self.flights
    }

    /// How many arrived.
    pub fn arrived(&self) -> usize {
        self.arrived
    }

    /// How many arrived within their deadline, or had none.
    pub fn on_time(&self) -> usize {
        self.on_time
    }

    /// The mean delay.
    pub fn mean_delay(&self) -> f64 {
        self.mean_delay
    }

    /// The least delay that 95% of the flights kept within.
    pub fn p95_delay(&self) -> f64 {
        self.p95_delay
    }

    /// The greatest delay.
    pub fn worst_delay(&self) -> f64 {
        self.worst_delay
    }

    /// The most flights in any sector at any tick: what Equation 1 minimises.
    pub fn peak_occupancy(&self) -> u32 {
        self.peak_occupancy
    }

    /// The sum, over sectors and ticks, of the flights above nominal capacity.
    pub fn overloads(&self) -> u64 {
        self.overloads
    }

    /// The flight-ticks spent in a cell that was closed at that tick.
    pub fn exposure(&self) -> u64 {
        self.exposure
    }

    /// How many flights landed at an alternate. They do not count as arrived.
    pub fn diverted(&self) -> usize {
        self.diverted
    }

    /// How many flights were aloft for longer than their fuel allows.
    pub fn overruns(&self) -> usize {
        self.overruns
    }

    /// How many flights flew a leg that their speed covers in less than the one tick that it takes.
    pub fn slowed(&self) -> usize {
        self.slowed
    }
}
