//! Finding and pricing itineraries for one flight in the expected weather.

mod conditions;
mod congestion;
mod demand;
mod ideal;
#[cfg(feature = "serde")]
mod saved;
mod searches;
mod sweep;

use rustc_hash::FxHashMap;
use sectorflow_graph::{CellId, Length, Network, SectorId};
use sectorflow_spacetime::{
    Cost, Distances, FOREVER, Itinerary, Plan, Request, ReservationTable, Sipp, Time,
};

use self::conditions::FlightConditions;
use self::congestion::Approaches;
pub(super) use self::congestion::Congestion;
use self::ideal::IdealRoutes;
use self::searches::Searches;
use self::sweep::Sweep;
use super::tuning::{CALM_MOVES, CROWD, Care, LEAST_GAIN};
use super::weather::{Assumption, Change, ExpectedWeather, WeatherView};
use crate::{Error, FlightId, FlightState, Hindrance, Situation};

/// What outlives one search.
pub(super) struct Router {
    network: Network,
    weather: ExpectedWeather,
    /// Distances round the cells that are barred for good.
    detours: Distances,
    /// The weights of [`demand`], and the distances by them if any sector is in demand.
    demand: Vec<Length>,
    by_demand: Option<Distances>,
    /// How many flights there were when demand was last worked out.
    weighed: usize,
    congestion: Congestion,
    approaches: Approaches,
    ideal: IdealRoutes,
    sipp: Sipp,
    /// This tick's.
    care: Care,
    sweep: Sweep,
    /// The last flight on the ground that was searched for is far down a queue, so the next is likely to be.
    jammed: bool,
    /// How many flights in a row have found no way round each bottleneck, at this tick.
    failed_bypasses: FxHashMap<SectorId, u32>,
    /// The restrictions, and no flight.
    no_traffic: ReservationTable,
}

/// One flight's question, and what it is asked against.
#[derive(Clone, Copy)]
pub(super) struct Query<'a> {
    pub(super) table: &'a ReservationTable,
    pub(super) request: Request<'a>,
    /// The flight's destination, which it must keep out of if it has another goal.
    pub(super) destination: CellId,
    pub(super) assumption: Assumption,
    /// The itinerary that the flight had, which wins ties.
    pub(super) held: Option<&'a Itinerary>,
    pub(super) effort: Effort,
    pub(super) ties: Ties,
}

/// How a search chooses among equal routes. At random, by a salt, they all get their turn.
#[derive(Clone, Copy)]
pub(super) enum Ties {
    Direct,
    Random(u32),
    /// At random among those that keep out of the sectors in most demand.
    Spare(u32),
}

/// What to do about a search that is hard.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effort {
    /// Give it up, after this many expansions beyond those that its legs need.
    Optional(usize),
    /// Narrow it to a corridor along the best route.
    Narrow,
    /// The same, to replace a sound booking in the air. A gain that can wait for the next tick is left until then.
    Revise,
    /// The same, but give it up at once unless the held route could land sooner.
    IfSooner,
    /// Keep to a corridor along the held route from the start.
    NearHeld,
}

pub(super) struct Answer {
    pub(super) plan: Option<Plan>,
    /// Whether another flight's booking stood in the way.
    pub(super) met_traffic: bool,
    /// Whether a search outgrew its budget.
    pub(super) spent: bool,
}

impl Router {
    pub(super) fn new(
        network: &Network,
        weather: ExpectedWeather,
        no_traffic: ReservationTable,
    ) -> Self {
        Self {
            network: network.clone(),
            weather,
            detours: Distances::new(network.clone()),
            demand: Vec::new(),
            by_demand: None,
            weighed: 0,
            sipp: Sipp::new(network.clone()),
            ideal: IdealRoutes::default(),
            sweep: Sweep::default(),
            jammed: false,
            care: Care::FULL,
            failed_bypasses: FxHashMap::default(),
            congestion: Congestion::default(),
            approaches: Approaches::default(),
            no_traffic,
        }
    }

    pub(super) fn weather(&self) -> &ExpectedWeather {
        &self.weather
    }

    pub(super) fn care(&self) -> Care {
        self.care
    }

    /// Takes in what every tick must: the frame and the restrictions.
    pub(super) fn observe(&mut self, now: &Situation<'_>) -> Result<(), Error> {
        now.update_restrictions(&mut self.no_traffic);
        self.weather.observe(now.tick(), now.weather())
    }

    /// Gets ready to search at this tick, and returns how the weather has changed since the last such.
    pub(super) fn refresh(&mut self, now: &Situation<'_>) -> Result<Change, Error> {
        let change = self.weather.refresh(now.tick(), now.weather())?;
        self.care = if now.airborne().len() > CROWD {
            Care::IN_A_CROWD
        } else {
            Care::FULL
        };
        self.sweep.begin_tick(now.tick(), self.care.sweep_share);
        self.failed_bypasses.clear();
        self.ideal.limit_to(now.fleet.records.len());
        if !matches!(change, Change::None) {
            self.detours.bar(self.weather.barred_for_good());
            self.congestion = Congestion::of_queues(now, self.weather.periods());
        }
        // Demand is worked out again whenever the schedule has doubled, so a live run pays for it rarely.
        let (sectors, records) = (self.no_traffic.sectors(), &now.fleet.records);
        if sectors.named().len() > 0 && records.len() > 2 * self.weighed {
            self.weighed = records.len();
            self.ideal.clear();
            self.demand = demand::weights(sectors, now.fleet.states().map(FlightState::flight));
            self.by_demand = demand::distances(&self.network, sectors, &self.demand);
        }
        Ok(change)
    }

    /// Replaces the tolls on sectors, and returns those before.
    pub(super) fn set_congestion(&mut self, congestion: Congestion) -> Congestion {
        std::mem::replace(&mut self.congestion, congestion)
    }

    /// The most that a new booking may cost to replace one of this price, unless that is broken.
    pub(super) fn ceiling(&self, price: Option<Cost>) -> Cost {
        let gain = if self.weather.matters() {
            self.care.gain
        } else {
            LEAST_GAIN
        };
        price.map_or(Cost::MAX, |price| price.saturating_sub(gain))
    }

    /// The cheapest itinerary. Of equals, it waits on the ground rather than in the air and keeps the held route.
    pub(super) fn cheapest(&mut self, distances: &mut Distances, query: Query<'_>) -> Answer {
        Searches::new(self, distances, query).answer()
    }

    /// What a booked itinerary costs from the request's tick on; `None` if the weather or a restriction is
    /// expected to refuse it. Its own flight must be among those that `yields` disregards.
    pub(super) fn price(
        &self,
        distances: &mut Distances,
        query: &Query<'_>,
        yields: impl Fn(FlightId, SectorId) -> bool,
    ) -> Option<Cost> {
        let view = WeatherView::new(&self.weather, &query.request, query.assumption);
        let mut conditions = FlightConditions::new(
            &self.network,
            query.table.sectors(),
            &query.request,
            view,
            &self.congestion,
            distances,
        );
        self.sipp.price(
            query.table,
            &mut conditions,
            &query.request,
            query.held?,
            yields,
        )
    }

    /// Whether the weather charges little for the next moves of the held itinerary.
    pub(super) fn is_calm(&self, query: &Query<'_>) -> bool {
        let view = WeatherView::new(&self.weather, &query.request, query.assumption);
        let steps = query
            .held
            .into_iter()
            .flat_map(|held| held.steps(query.request.tick()));
        let tolls = steps
            .take(CALM_MOVES)
            .map(|(tick, from, to)| view.toll(from, to, tick, || 0));
        tolls.sum::<Cost>() < self.care.calm_toll
    }

    /// Whether a flight that holds no booking could book `itinerary`.
    pub(super) fn fits(
        &mut self,
        distances: &mut Distances,
        query: Query<'_>,
        itinerary: &Itinerary,
    ) -> bool {
        Searches::new(self, distances, query)
            .fitting(itinerary.clone())
            .is_some()
    }

    /// Whether the weather plainly leaves no route, for good.
    pub(super) fn cuts_off(&mut self, request: &Request<'_>) -> bool {
        !self.detours.barred().is_empty() && self.detours.between(request) == Length::MAX
    }

    /// Why the flight would have no itinerary with no other traffic; `None` if it has one.
    pub(super) fn hindrance(
        &mut self,
        distances: &mut Distances,
        query: Query<'_>,
    ) -> Option<Hindrance> {
        let (request, sectors) = (query.request, query.table.sectors());
        let place = |cell| (cell, request.sector(&self.network, sectors, cell));
        let origin = (!request.is_airborne()).then(|| place(request.from()));
        let barred_end = self
            .weather
            .known()
            .barred_end(origin, place(request.goal()));
        let by_weather = barred_end.or(Some(Hindrance::RouteClosed));
        let lasts = !self.weather.is_volatile() && self.weather.periods().horizon() == 0;
        if (barred_end.is_some()
            && lasts
            && origin.is_some()
            && query.assumption == Assumption::Forecast)
            || self.cuts_off(&request)
        {
            return by_weather;
        }
        // The cause is the first thing to be left out of the question that lets it have an answer.
        let unlimited = request.with_endurance(Time::MAX);
        let relaxed = [
            (request, query.assumption, None),
            (unlimited, query.assumption, Some(Hindrance::Fuel)),
            (unlimited, Assumption::Ignore, by_weather),
            (
                unlimited,
                Assumption::ReopensAt(0),
                Some(Hindrance::Restricted),
            ),
        ];
        let mut causes = relaxed.into_iter().filter(|&(request, assumption, _)| {
            Searches::new(
                self,
                distances,
                Query {
                    request,
                    assumption,
                    ..query
                },
            )
            .alone()
            .is_some()
        });
        causes.next().map_or_else(
            || {
                Some(
                    if query.table.has_restrictions() && self.has_capacity(&request) {
                        Hindrance::Restricted
                    } else {
                        Hindrance::NoCapacity
                    },
                )
            },
            |(.., cause)| cause,
        )
    }

    fn has_capacity(&self, request: &Request<'_>) -> bool {
        let sectors = self.no_traffic.sectors();
        [request.from(), request.goal()]
            .into_iter()
            .all(|cell| sectors.capacity(request.sector(&self.network, sectors, cell)) > 0)
    }

    /// Makes the alternates those of `cells` that are not closed for good.
    pub(super) fn set_alternates(
        &mut self,
        cells: impl Iterator<Item = CellId>,
        request: &Request<'_>,
    ) {
        let view = WeatherView::new(&self.weather, request, Assumption::Forecast);
        let is_open = |&cell: &CellId| {
            view.toll(None, cell, request.tick(), || 0) != Cost::MAX
                || view.stage_end(cell, request.tick()) != FOREVER
        };
        self.detours.set_alternates(cells.filter(is_open).collect());
    }

    /// The alternate nearest to the flight, round the weather, of those not `excluded`.
    pub(super) fn nearest_alternate(
        &mut self,
        request: &Request<'_>,
        excluded: &[CellId],
    ) -> Option<CellId> {
        // Leaving goals out costs a repair, which most flights can do without.
        let mut nearest = |excluded| {
            self.detours
                .nearest_alternate(request.from(), request.pace(), excluded)
        };
        let first = nearest(&[])?;
        if excluded.contains(&first) {
            nearest(excluded)
        } else {
            Some(first)
        }
    }
}
