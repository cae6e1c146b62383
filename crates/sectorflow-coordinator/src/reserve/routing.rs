//! Finding and pricing itineraries for one flight under the outlook.

use sectorflow_graph::{Airspace, CellId, Length, Network, SectorId};

use super::outlook::Outlook;
use super::sky::{Sky, Stance};
use crate::bookings::{Bookings, Itinerary, Yields};
use crate::distances::{Distances, ToGoal};
use crate::search::{Conditions, Estimate, Failure, Found, Request, Search};

/// What outlives one search.
pub(super) struct Routing {
    pub(super) outlook: Outlook,
    /// Distances round the cells that are barred for good.
    pub(super) detours: Distances,
    /// Distances weighted by [`pressure`](super::pressure), if there are named sectors.
    pub(super) pressured: Option<Distances>,
    search: Search,
    met_traffic: bool,
    budget: usize,
}

/// One flight's question, and what it is asked against.
pub(super) struct Query<'a> {
    pub(super) bookings: &'a Bookings,
    /// Distances through the empty airspace.
    pub(super) distances: &'a mut Distances,
    pub(super) request: Request<'a>,
    pub(super) stance: Stance,
    /// The itinerary that the flight had, which wins ties.
    pub(super) held: Option<&'a Itinerary>,
}

impl Routing {
    pub(super) fn new(network: &Network, outlook: Outlook) -> Self {
        Self {
            outlook,
            detours: Distances::new(network.clone()),
            pressured: None,
            search: Search::new(network.clone()),
            met_traffic: false,
            budget: super::outlook::knob("BUDGET", 1000.0) as usize,
        }
    }

    /// Whether another flight's booking stood in the way of the last [`cheapest`](Self::cheapest).
    pub(super) fn met_traffic(&self) -> bool {
        self.met_traffic
    }

    /// The cheapest itinerary. Of equals, it waits on the ground rather than in the air and keeps the held route.
    pub(super) fn cheapest(&mut self, query: &mut Query<'_>) -> Option<Found> {
        let request = query.request;
        let found = self.find(query, request, None);
        self.met_traffic = self.search.met_traffic();
        let mut found = found?;
        if !request.airborne && found.itinerary.waits() {
            found = self.latest_takeoff(query, found);
        }
        Some(self.held_route(query, &found).unwrap_or(found))
    }

    /// Bisects for the latest take-off that costs no more than `found`.
    fn latest_takeoff(&mut self, query: &mut Query<'_>, mut found: Found) -> Found {
        let request = query.request;
        let spare = found
            .cost
            .saturating_sub(query.distances.between(request.from, request.goal));
        let mut latest = request.tick + (spare.units() / Length::ONE.units()).min(1 << 24) as u32;
        // Most often all of the waiting can be done on the ground.
        let mut tried = latest.min(found.itinerary.start + found.itinerary.wait_count());
        while found.itinerary.start < latest && found.itinerary.waits() {
            match self.no_dearer(query, &found, tried, None) {
                Some(later) => found = later,
                None => latest = tried - 1,
            }
            tried = (found.itinerary.start + latest).div_ceil(2);
        }
        found
    }

    /// An itinerary as good as `found` along the cells already held.
    fn held_route(&mut self, query: &mut Query<'_>, found: &Found) -> Option<Found> {
        let request = query.request;
        let mut cells = query.held?.from(request.tick).to_vec();
        cells.push(request.from);
        cells.sort_unstable();
        if found
            .itinerary
            .cells
            .iter()
            .all(|cell| cells.binary_search(cell).is_ok())
        {
            return None;
        }
        let kept = self.no_dearer(query, found, request.tick, Some(&cells))?;
        if request.airborne || !kept.itinerary.waits() {
            return Some(kept);
        }
        let start = kept.itinerary.start
            + kept
                .itinerary
                .wait_count()
                .saturating_sub(found.itinerary.wait_count());
        self.no_dearer(query, found, start, Some(&cells))
            .filter(|kept| kept.itinerary.wait_count() <= found.itinerary.wait_count())
    }

    /// An itinerary that costs no more than `found`, if the first move is put off to `tick`.
    fn no_dearer(
        &mut self,
        query: &mut Query<'_>,
        found: &Found,
        tick: u32,
        only: Option<&[CellId]>,
    ) -> Option<Found> {
        let wait = Length::from_hops(tick - query.request.tick);
        let request = Request {
            tick,
            ceiling: found.cost.saturating_sub(wait),
            ..query.request
        };
        self.find(query, request, only).map(|later| Found {
            cost: later.cost + wait,
            ..later
        })
    }

    /// Most searches are over in a few steps with clear-sky distances as their guide. One that
    /// is not may be up against a wall, and is worth bringing its destination's detours up to date for.
    fn find(
        &mut self,
        query: &mut Query<'_>,
        request: Request<'_>,
        only: Option<&[CellId]>,
    ) -> Option<Found> {
        let Request { from, goal, .. } = request;
        let sky = Sky::new(&self.outlook, goal, query.stance);
        let airspace = self.outlook.network.airspace();
        let escaping = request.airborne && self.outlook.closures.is_closed(from);
        let mut attempt = |distances: &mut Distances, budget| {
            let to_goal = distances.toward(from, goal);
            let pressured = self
                .pressured
                .as_mut()
                .map(|pressured| pressured.toward(from, goal));
            let mut guide = Guide {
                sky,
                airspace,
                to_goal,
                pressured,
                goal,
                only,
                escaping,
            };
            self.search
                .find(query.bookings, &mut guide, &Request { budget, ..request })
        };
        let walled =
            query.stance == Stance::Forecast && self.detours.any_barred() && only.is_none();
        match attempt(
            query.distances,
            if walled { self.budget } else { usize::MAX },
        ) {
            Err(Failure::BudgetSpent) => attempt(&mut self.detours, usize::MAX).ok(),
            outcome => outcome.ok(),
        }
    }

    /// What a booked itinerary costs from `tick` on; `None` if the weather is expected to
    /// refuse it. Its own flight must be among those that `yields` disregards.
    pub(super) fn price(
        &self,
        bookings: &Bookings,
        itinerary: &Itinerary,
        tick: u32,
        stance: Stance,
        yields: Yields<'_>,
    ) -> Option<Length> {
        let sectors = bookings.sectors();
        let sky = Sky::new(&self.outlook, *itinerary.cells.last()?, stance);
        let mut tolls = Length::ZERO;
        for (tick, from, to) in itinerary.steps(tick) {
            tolls += sky.toll(from, to, tick);
            let sector = sectors.of(to);
            if from.is_none_or(|from| sectors.of(from) != sector) {
                let capacity = sectors.capacity(sector);
                let limit = sky.limit(from, sector, tick, capacity);
                if limit < capacity && bookings.window(sector, tick, limit, yields)?.start > tick {
                    return None;
                }
            }
        }
        (tolls != Length::MAX).then(|| tolls + itinerary.time_spent(&self.outlook.network, tick))
    }
}

struct Guide<'a> {
    sky: Sky<'a>,
    airspace: &'a dyn Airspace,
    to_goal: ToGoal<'a>,
    pressured: Option<ToGoal<'a>>,
    goal: CellId,
    /// Sorted.
    only: Option<&'a [CellId]>,
    /// The flight is in a closed cell, from where it may enter a closed goal.
    escaping: bool,
}

impl Conditions for Guide<'_> {
    #[inline]
    fn estimate(&mut self, cell: CellId) -> Estimate {
        if self
            .only
            .is_some_and(|only| only.binary_search(&cell).is_err())
        {
            return Estimate {
                to_go: Length::MAX,
                order: 0,
            };
        }
        let to_go = self.to_goal.from(cell);
        // Of equal routes the one that heads straight for the goal keeps the most choices open.
        let weighted = self
            .pressured
            .as_mut()
            .map_or(to_go, |pressured| pressured.from(cell));
        let order = (weighted.to_f64() + self.airspace.distance(cell, self.goal) / 1024.0) as f32;
        Estimate {
            to_go,
            order: order.to_bits(),
        }
    }

    #[inline]
    fn stage_end(&self, tick: u32) -> u32 {
        self.sky.stage_end(tick)
    }

    #[inline]
    fn toll(&self, from: Option<CellId>, to: CellId, tick: u32) -> Length {
        self.sky.toll(from, to, tick)
    }

    #[inline]
    fn limit(&self, from: Option<CellId>, sector: SectorId, tick: u32, capacity: u32) -> u32 {
        self.sky.limit(from, sector, tick, capacity)
    }

    #[inline]
    fn tolls_to_go(&self, to_go: Length, tick: u32) -> Length {
        self.sky.tolls_to_go(to_go, tick)
    }

    fn goal_opens(&self, tick: u32) -> u32 {
        if self.escaping {
            tick
        } else {
            self.sky.goal_opens(tick)
        }
    }
}
