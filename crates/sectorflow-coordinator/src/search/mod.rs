//! The cheapest way through space and time around what is already booked.
//!
//! This is A* over safe intervals (SIPP: Phillips and Likhachev, 2011), so a
//! wait of any length is one step. Cost is not time here, so a cell keeps every
//! arrival that no other beats on both counts. Time is also cut into stages, within
//! which the weather is taken not to change.

mod labels;
mod sweep;

use sectorflow_graph::{CellId, Length, Network, SectorId};

use self::labels::Labels;
use self::sweep::Sweep;
use crate::bookings::{Bookings, FOREVER, Gates, Itinerary, Yields};

/// What is known of the way from a cell to the goal.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Estimate {
    /// At most the true cost; [`Length::MAX`] if there is no way.
    pub(crate) to_go: Length,
    /// Breaks ties, least first. It should fall toward the goal.
    pub(crate) order: u32,
}

/// All that a search knows beyond the network and the bookings. The defaults are a clear sky.
pub(crate) trait Conditions {
    fn estimate(&mut self, cell: CellId) -> Estimate;

    /// The last tick at which tolls and limits are what they are at `tick`.
    #[inline]
    fn stage_end(&self, _tick: u32) -> u32 {
        FOREVER
    }

    /// What it costs, beyond distance or time, to be in `to` at `tick` after being
    /// in `from`, or on the ground. [`Length::MAX`] bars it, but a wait is never barred.
    #[inline]
    fn toll(&self, _from: Option<CellId>, _to: CellId, _tick: u32) -> Length {
        Length::ZERO
    }

    /// At most the tolls of flying `to_go` further, with the first move at `tick`.
    #[inline]
    fn tolls_to_go(&self, _to_go: Length, _tick: u32) -> Length {
        Length::ZERO
    }

    /// How much dearer to rank a label that has `to_go` left. The search then presses on
    /// where it would have gone back for a small gain, and may miss the cheapest by that much.
    #[inline]
    fn haste(&self, _to_go: Length) -> Length {
        Length::ZERO
    }

    /// How many flights the sector may hold once this one has come in from `from`.
    #[inline]
    fn limit(&self, _from: Option<CellId>, _sector: SectorId, _tick: u32, capacity: u32) -> u32 {
        capacity
    }

    /// The first tick from `tick` on at which the goal may be entered, traffic aside.
    fn goal_opens(&self, tick: u32) -> u32 {
        tick
    }
}

/// One flight's question. The flight itself must hold no booking.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    /// Where it is, or will take off into.
    pub(crate) from: CellId,
    pub(crate) goal: CellId,
    /// Whether it is in `from` at the tick before `tick`, or on the ground.
    pub(crate) airborne: bool,
    /// The first tick to decide. Cost counts from here.
    pub(crate) tick: u32,
    pub(crate) gates: Gates,
    /// Dearer itineraries are of no interest.
    pub(crate) ceiling: Length,
    /// The most labels to expand.
    pub(crate) budget: usize,
    pub(crate) yields: Yields<'a>,
}

impl Request<'_> {
    /// A search from the ground with no limits.
    pub(crate) fn new(from: CellId, goal: CellId, tick: u32) -> Self {
        Self {
            from,
            goal,
            airborne: false,
            tick,
            gates: Gates::default(),
            ceiling: Length::MAX,
            budget: usize::MAX,
            yields: None,
        }
    }

    /// The same question, for a flight that first waits `ticks` on the ground.
    pub(crate) fn put_off(self, ticks: u32) -> Self {
        Self {
            tick: self.tick + ticks,
            ceiling: self.ceiling.saturating_sub(Length::from_hops(ticks)),
            ..self
        }
    }
}

/// An itinerary and its cost from the tick it was asked for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Found {
    pub(crate) itinerary: Itinerary,
    pub(crate) cost: Length,
}

impl Found {
    /// Counts in the wait of a request that was [put off](Request::put_off).
    pub(crate) fn after(self, ticks: u32) -> Self {
        Self {
            cost: self.cost + Length::from_hops(ticks),
            ..self
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    /// There is no itinerary within the ceiling.
    NoWay,
    BudgetSpent,
}

/// The working memory of searches on one network.
#[derive(Clone, Debug)]
pub(crate) struct Search {
    network: Network,
    labels: Labels,
    met_traffic: bool,
}

impl Search {
    pub(crate) fn new(network: Network) -> Self {
        Self {
            labels: Labels::new(network.cell_count()),
            network,
            met_traffic: false,
        }
    }

    /// The cheapest itinerary that fits the bookings.
    pub(crate) fn find(
        &mut self,
        bookings: &Bookings,
        conditions: &mut impl Conditions,
        request: &Request<'_>,
    ) -> Result<Found, Failure> {
        self.labels.clear();
        let mut sweep = Sweep::new(
            &self.network,
            bookings,
            conditions,
            request,
            &mut self.labels,
        );
        let outcome = sweep.run();
        self.met_traffic = sweep.met_traffic;
        outcome
    }

    /// Whether another flight's booking stood in the way of the last search.
    pub(crate) fn met_traffic(&self) -> bool {
        self.met_traffic
    }
}
