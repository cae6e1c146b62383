use std::collections::BTreeMap;

use crate::FlightState;
use crate::fleet::Fleet;
use crate::load::sector_loads;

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
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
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

/// Low bits of a delay that are rounded away once it is forgotten, which leaves it within 0.4%.
const DROPPED_BITS: u32 = 45;

/// A summary in the making.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Totals {
    counts: Summary,
    delay: f64,
    /// How many flights had each delay, by its bits.
    delays: BTreeMap<u64, usize>,
}

impl Totals {
    pub(crate) fn add_flight(&mut self, flight: FlightState<'_>) {
        let counts = &mut self.counts;
        counts.flights += 1;
        counts.on_time += usize::from(flight.is_on_time());
        counts.diverted += usize::from(flight.diverted_to().is_some());
        counts.overruns += usize::from(flight.is_overrun());
        counts.exposure += u64::from(flight.record.exposure);
        counts.slowed += usize::from(flight.record.slowed);
        if let Some(delay) = flight.delay().map(|delay| delay.total()) {
            counts.arrived += 1;
            counts.worst_delay = counts.worst_delay.max(delay);
            self.delay += delay;
            *self.delays.entry(delay.to_bits()).or_default() += 1;
        }
    }

    /// Counts the loads from the tick `since` on.
    pub(crate) fn add_loads(&mut self, fleet: &Fleet, since: u32) {
        for load in sector_loads(fleet, since) {
            self.counts.peak_occupancy = self.counts.peak_occupancy.max(load.peak());
            self.counts.overloads += load.overloads();
        }
    }

    /// Merges delays that are nearly the same, so that there can be only so many.
    pub(crate) fn coarsen(&mut self) {
        for (bits, count) in std::mem::take(&mut self.delays) {
            *self
                .delays
                .entry((bits + (1 << (DROPPED_BITS - 1))) >> DROPPED_BITS << DROPPED_BITS)
                .or_default() += count;
        }
    }

    pub(crate) fn summary(&self) -> Summary {
        let (
            Summary {
                arrived,
                worst_delay,
                ..
            },
            mut within,
        ) = (self.counts, 0);
        let p95 = self.delays.iter().find(|&(_, count)| {
            within += count;
            within * 100 >= arrived * 95
        });
        Summary {
            mean_delay: self.delay / arrived.max(1) as f64,
            p95_delay: p95.map_or(0.0, |(&bits, _)| f64::from_bits(bits).min(worst_delay)),
            ..self.counts
        }
    }
}

impl Summary {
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
