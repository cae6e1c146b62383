use std::fmt;

use sectorflow_graph::{CellId, Network};
use sectorflow_spacetime::{Distances, Meter, Meters, Request, Time};
use sectorflow_weather::Frame;

use crate::fleet::{Fleet, Record};
use crate::{
    Error, Flight, FlightId, FlightState, Hindrance, PriorityRule, Rank, RateLimit, RateLimitId,
};

/// What has happened to the flights since the dispatcher last planned.
#[derive(Debug, Default)]
pub(crate) struct News {
    pub(crate) added: Vec<FlightId>,
    pub(crate) due: Vec<FlightId>,
    pub(crate) ended: Vec<FlightId>,
}

/// What a [`Dispatcher`](crate::Dispatcher) knows when it plans a tick, and where it files its routes.
pub struct Situation<'a> {
    pub(crate) tick: u32,
    pub(crate) weather: &'a Frame,
    pub(crate) network: &'a Network,
    pub(crate) rule: &'a dyn PriorityRule,
    pub(crate) rate_limits: &'a [RateLimit],
    pub(crate) news: &'a News,
    pub(crate) fleet: &'a mut Fleet,
    pub(crate) distances: &'a mut Distances,
}

impl<'a> Situation<'a> {
    /// The tick being decided.
    pub fn tick(&self) -> u32 {
        self.tick
    }

    /// The latest weather known: that of the tick before, or at tick 0 its own.
    pub fn weather(&self) -> &'a Frame {
        self.weather
    }

    /// The flights added since the last tick that have a route through the empty airspace.
    pub fn added(&self) -> &'a [FlightId] {
        &self.news.added
    }

    /// The flights that may take off from this tick on, and could not before.
    pub fn due(&self) -> &'a [FlightId] {
        &self.news.due
    }

    /// The flights once [`added`](Self::added) that have arrived or been cancelled since the last plan.
    pub fn ended(&self) -> &'a [FlightId] {
        &self.news.ended
    }

    /// The flights in the air, in the order they took off.
    pub fn airborne(&self) -> &[FlightId] {
        &self.fleet.airborne
    }

    /// One flight's progress.
    ///
    /// # Errors
    /// [`Error::UnknownFlight`] for a flight of another coordinator.
    pub fn flight(&self, id: FlightId) -> Result<FlightState<'_>, Error> {
        self.fleet.state(id)
    }

    /// A rate limit that a flight names; `None` for one of another coordinator.
    pub fn rate_limit(&self, id: RateLimitId) -> Option<RateLimit> {
        self.rate_limits.get(id.index()).copied()
    }

    /// What to ask a [`Sipp`](sectorflow_spacetime::Sipp) for the flight, as it stands at this tick.
    ///
    /// # Errors
    /// If the flight is not waiting or airborne.
    pub fn request(&self, id: FlightId) -> Result<Request<'static>, Error> {
        Ok(self.request_for(self.fleet.unfinished(id)?))
    }

    pub(crate) fn request_for(&self, record: &Record) -> Request<'static> {
        let flight = &record.flight;
        let request = match record.track().last() {
            Some(&from) => Request::new(from, flight.destination, self.tick).airborne(),
            None => Request::new(
                flight.origin,
                flight.destination,
                flight.departure.max(self.tick),
            ),
        };
        request.with_meters(self.meters_of(flight))
    }

    fn meters_of(&self, flight: &Flight) -> Meters {
        let meter = |id| Some(Meter::new(id, self.rate_limit(id)?));
        let (departure, arrival) = flight.rate_limits();
        Meters::new(departure.and_then(meter), arrival.and_then(meter))
    }

    pub(crate) fn record(&self, id: FlightId) -> &Record {
        &self.fleet.records[id.index()]
    }

    /// The flight's rank, given the delay it has built up so far.
    ///
    /// # Errors
    /// If the flight is not waiting or airborne.
    pub fn rank(&mut self, id: FlightId) -> Result<Rank, Error> {
        let record = self.fleet.unfinished(id)?;
        if !self.rule.is_dynamic() {
            return Ok(record.rank);
        }
        let here = record
            .track()
            .last()
            .copied()
            .unwrap_or(record.flight.origin);
        let to_go = self.distances.between(here, record.flight.destination);
        Ok(self.rank_spending(id, self.spent(id) + Time::at_unit_speed(to_go)))
    }

    /// The time that the flight will have spent when the tick being decided begins.
    pub(crate) fn spent(&self, id: FlightId) -> Time {
        let record = &self.fleet.records[id.index()];
        let left_at = if record.flown_ticks > 0 {
            record.takeoff
        } else {
            self.tick
        };
        Time::at_unit_speed(record.distance)
            + Time::from_ticks(left_at.saturating_sub(record.flight.departure) + record.air_wait)
    }

    /// The rank that the flight has if it spends `total` from departure to arrival.
    pub(crate) fn rank_spending(&self, id: FlightId, total: Time) -> Rank {
        let record = &self.fleet.records[id.index()];
        if !self.rule.is_dynamic() {
            return record.rank;
        }
        let delay = total
            .saturating_sub(Time::at_unit_speed(record.least.unwrap_or_default()))
            .to_f64();
        Rank::new(
            self.rule.key(
                FlightState {
                    fleet: self.fleet,
                    record,
                },
                delay,
            ),
            id,
        )
    }

    /// A shortest route from the flight's origin through the empty airspace, both
    /// ends included. Among equals it keeps close to the straight line.
    ///
    /// # Errors
    /// If the flight is not waiting or airborne.
    pub fn least_route(&mut self, id: FlightId) -> Result<Vec<CellId>, Error> {
        let flight = &self.fleet.unfinished(id)?.flight;
        Ok(self.distances.route(flight.origin, flight.destination))
    }

    /// Replaces the flight's plan with `cells`, one for each tick from `from`.
    ///
    /// A waiting flight takes off at `from`, into its origin. For an airborne
    /// flight `from` is the tick being decided. A repeated cell is a wait. When the
    /// cells run out short of the destination the flight waits, so no cells at
    /// all keep it where it is.
    ///
    /// # Errors
    /// [`Error::Route`] if the route starts at the wrong tick or cell, jumps, or
    /// goes on past the destination. The route held before is then kept.
    pub fn file_route(&mut self, id: FlightId, from: u32, cells: &[CellId]) -> Result<(), Error> {
        let record = self.fleet.unfinished(id)?;
        let flight = &record.flight;
        let refuse = |fault| {
            Err(Error::Route {
                id: flight.id.clone(),
                fault,
            })
        };
        let here = record.track().last().copied();
        match (here, cells.first()) {
            (Some(_), Some(_)) if from != self.tick => {
                return refuse("does not start at the tick being decided");
            }
            (Some(_), _) if cells == record.planned() => return Ok(()),
            (None, Some(_)) if from < self.tick.max(flight.departure) => {
                return refuse("takes off too early");
            }
            (None, Some(&first)) if first != flight.origin => {
                return refuse("does not start at the origin");
            }
            _ => {}
        }
        let mut last = here;
        for &cell in cells {
            match last.replace(cell) {
                Some(last) if last == flight.destination => {
                    return refuse("goes on past the destination");
                }
                Some(last) if last != cell && self.network.leg(last, cell).is_none() => {
                    return refuse("jumps between cells that do not adjoin");
                }
                _ => {}
            }
        }
        self.fleet.file(id, from, cells);
        Ok(())
    }

    /// Records that the flight cannot arrive unless the weather changes, or with
    /// `None` that it can again. A run ends early once the weather has settled
    /// and every flight left is hindered.
    ///
    /// # Errors
    /// If the flight is not waiting or airborne.
    pub fn set_hindrance(
        &mut self,
        id: FlightId,
        hindrance: Option<Hindrance>,
    ) -> Result<(), Error> {
        self.fleet.unfinished(id)?;
        self.fleet.set_hindrance(id, hindrance);
        Ok(())
    }
}

impl fmt::Debug for Situation<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Situation")
            .field("tick", &self.tick)
            .field("news", self.news)
            .finish_non_exhaustive()
    }
}
