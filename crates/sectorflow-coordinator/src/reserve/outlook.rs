//! The known weather, the forecast and the cost model, as one flight's search sees them.

use sectorflow_field::{CostModel, Leg};
use sectorflow_graph::{CellId, Length, Network, SectorId, Sectors};
use sectorflow_weather::{Forecast, Frame};

use crate::Error;
use crate::bookings::FOREVER;
use crate::closures::Closures;

/// The most changes of the forecast that a search looks through. The last one holds from there on.
const MOST_STAGES: usize = 64;

/// A closed cell is a wall for as long as it is this likely to be closed still.
/// A mere price would have flights wait at its edge for ever, always about to cross.
const LIKELY: f64 = 0.5;

/// A closed cell is a wall for good if the end of the forecast is this sure of it.
const CERTAIN: f64 = 0.999;

pub(crate) fn knob(name: &str, default: f64) -> f64 {
    std::env::var(name)
        .ok()
        .map_or(default, |v| v.parse().unwrap())
}

pub(super) struct Outlook {
    pub(super) network: Network,
    pub(super) closures: Closures,
    sectors: Sectors,
    forecast: Box<dyn Forecast>,
    cost: Box<dyn CostModel>,
    observed: Option<u32>,
    priced: bool,
    /// Moves up to this tick will be judged by the frame known now.
    firm_until: u32,
    /// The last tick of each stage but the final one.
    stage_ends: Vec<u32>,
    /// The first tick of the final stage.
    tail: u32,
    likely: f64,
}

impl Outlook {
    pub(super) fn new(
        network: Network,
        sectors: Sectors,
        forecast: Box<dyn Forecast>,
        cost: Box<dyn CostModel>,
    ) -> Self {
        Self {
            network,
            closures: Closures::new(sectors.clone()),
            sectors,
            forecast,
            cost,
            observed: None,
            priced: false,
            firm_until: FOREVER,
            stage_ends: Vec::new(),
            tail: 0,
            likely: knob("LIKELY", LIKELY),
        }
    }

    /// Takes in the frame known when `now` is decided, and returns the cells that changed.
    pub(super) fn observe(&mut self, now: u32, frame: &Frame) -> Result<Vec<CellId>, Error> {
        let known = now.saturating_sub(1);
        if self.observed != Some(known) {
            self.forecast.observe(known, frame)?;
            self.observed = Some(known);
        }
        self.cost.observe(&self.network, frame)?;
        self.priced = !(frame.is_clear() && self.cost.prices_weather_only());

        let after = |&tick: &u32| {
            self.forecast
                .next_change(tick)
                .filter(|&next| next > tick && next < FOREVER / 2)
        };
        let first = after(&known).filter(|_| self.priced);
        // A move is judged by the frame of the tick before, so a frame binds one tick past its end.
        self.firm_until = first.unwrap_or(FOREVER);
        let changes = std::iter::successors(first, after).take(MOST_STAGES);
        self.stage_ends = changes.map(|tick| tick - 1).chain(first).collect();
        self.stage_ends.sort_unstable();
        self.stage_ends.dedup();
        self.tail = self.stage_ends.last().map_or(now, |end| end + 1);
        Ok(self.closures.update(frame))
    }

    /// Whether the present frame is expected to last.
    pub(super) fn persists(&self) -> bool {
        self.firm_until == FOREVER
    }

    /// Whether legs cost anything beyond their length.
    pub(super) fn is_priced(&self) -> bool {
        self.priced
    }

    /// The cells that are expected to admit no flight for good, sorted.
    pub(super) fn barred_for_good(&self) -> Vec<CellId> {
        let weathered = || self.closures.frame().iter().map(|(cell, _)| cell);
        if !self.persists() {
            return weathered()
                .filter(|&cell| self.is_wall(cell, FOREVER))
                .collect();
        }
        let mut sectors: Vec<_> = weathered().map(|cell| self.sectors.of(cell)).collect();
        sectors.sort_unstable();
        sectors.dedup();
        let cells = sectors
            .into_iter()
            .flat_map(|sector| self.sectors.cells(sector));
        let mut barred: Vec<_> = cells.filter(|&cell| self.closures.bars(cell)).collect();
        barred.sort_unstable();
        barred
    }

    #[inline]
    fn closed_chance(&self, cell: CellId, tick: u32) -> f64 {
        self.forecast.closed_chance(cell, tick.min(self.tail))
    }

    #[inline]
    fn is_wall(&self, cell: CellId, tick: u32) -> bool {
        self.closures.is_closed(cell)
            && (tick <= self.firm_until
                || self.closed_chance(cell, tick)
                    >= if tick < self.tail {
                        self.likely
                    } else {
                        CERTAIN
                    })
    }
}

/// How a search takes the weather.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stance {
    /// As forecast.
    Forecast,
    /// As forecast, but supposing that everything reopens at this tick. A flight
    /// in the air with no open route needs an itinerary all the same.
    ReopensAt(u32),
    /// Not at all, to keep the place of a flight that leaves after the weather will have changed.
    Ignore,
}

/// The outlook for one flight.
#[derive(Clone, Copy)]
pub(super) struct Sky<'a> {
    outlook: &'a Outlook,
    goal: CellId,
    /// Closures and reduced capacity bind before this tick.
    binds_until: u64,
    heeded: bool,
}

impl<'a> Sky<'a> {
    pub(super) fn new(outlook: &'a Outlook, goal: CellId, stance: Stance) -> Self {
        let binds_until = match stance {
            Stance::Forecast => u64::MAX,
            Stance::ReopensAt(tick) => tick.into(),
            Stance::Ignore => 0,
        };
        Self {
            outlook,
            goal,
            binds_until,
            heeded: outlook.priced && stance != Stance::Ignore,
        }
    }

    #[inline]
    fn binds(&self, tick: u32) -> bool {
        u64::from(tick) < self.binds_until
    }

    #[inline]
    fn is_wall(&self, cell: CellId, tick: u32) -> bool {
        self.outlook.is_wall(cell, tick) && self.binds(tick)
    }

    #[inline]
    pub(super) fn stage_end(&self, tick: u32) -> u32 {
        if !self.heeded {
            return FOREVER;
        }
        let ends = &self.outlook.stage_ends;
        let end = ends
            .get(ends.partition_point(|&end| end < tick))
            .copied()
            .unwrap_or(FOREVER);
        if self.binds(tick) {
            u64::from(end).min(self.binds_until - 1) as u32
        } else {
            end
        }
    }

    #[inline]
    pub(super) fn toll(&self, from: Option<CellId>, to: CellId, tick: u32) -> Length {
        /// Keeps sums of tolls far from saturating, so that a dear route is still a route.
        const DEAREST: Length = Length::from_hops(1_000_000);
        if !self.heeded {
            return Length::ZERO;
        }
        if self.is_wall(to, tick) && !from.is_some_and(|from| self.is_wall(from, tick)) {
            return Length::MAX;
        }
        let leg = Leg::new(
            from.unwrap_or(to),
            to,
            self.goal,
            self.outlook.closed_chance(to, tick),
        );
        self.outlook.cost.surcharge(&leg).min(DEAREST)
    }

    #[inline]
    pub(super) fn limit(
        &self,
        from: Option<CellId>,
        sector: SectorId,
        tick: u32,
        capacity: u32,
    ) -> u32 {
        let closures = &self.outlook.closures;
        let binds = self.heeded && tick <= self.outlook.firm_until && self.binds(tick);
        if binds
            && closures.is_reduced(sector)
            && !from.is_some_and(|from| closures.is_closed(from))
        {
            closures.limit(sector)
        } else {
            capacity
        }
    }

    /// The first tick from `tick` on at which the goal is no wall.
    pub(super) fn goal_opens(&self, mut tick: u32) -> u32 {
        while tick != FOREVER && self.is_wall(self.goal, tick) {
            tick = self.stage_end(tick).saturating_add(1);
        }
        tick
    }
}
