use std::fmt;

use sectorflow_graph::CellId;
use sectorflow_spacetime::{Distances, Meters, Request, ReservationTable, Time};
use sectorflow_weather::Frame;

use crate::environment::Environment;
use crate::fleet::Fleet;
use crate::history::History;
use crate::record::{Position, Record};
use crate::{
    Error, Event, FlightId, FlightState, Hindrance, Rank, RateLimit, RateLimitId, RestrictionId,
};

/// What has happened since the dispatcher last planned.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct News {
    pub(crate) added: Vec<FlightId>,
    pub(crate) due: Vec<FlightId>,
    pub(crate) ended: Vec<FlightId>,
    pub(crate) amended: Vec<FlightId>,
    /// Flights that are in the air already when the first tick is played, each with its cell.
    pub(crate) entering: Vec<(FlightId, CellId)>,
    pub(crate) events: Vec<Event>,
    /// Those added or lifted.
    pub(crate) restrictions: Vec<RestrictionId>,
}

impl News {
    pub(crate) fn clear(&mut self) {
        for list in [
            &mut self.added,
            &mut self.due,
            &mut self.ended,
            &mut self.amended,
        ] {
            list.clear();
        }
        self.restrictions.clear();
    }
}

/// What a [`Dispatcher`](crate::Dispatcher) knows when it plans a tick, and where it files its routes.
pub struct Situation<'a> {
    pub(crate) tick: u32,
    pub(crate) weather: &'a Frame,
    pub(crate) history: &'a History,
    pub(crate) environment: &'a Environment,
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

    /// The frames that have been played, each with its tick, in order. Of those that were
    /// [forgotten](crate::Coordinator::forget_history), only the two at the last change are left.
    pub fn past_weather(&self) -> impl Iterator<Item = (u32, &'a Frame)> + use<'a> {
        self.history.kept()
    }

    /// The flights added since the last tick that have a route through the empty airspace.
    pub fn added(&self) -> &'a [FlightId] {
        &self.news.added
    }

    /// The flights that may take off from this tick on, and could not before.
    pub fn due(&self) -> &'a [FlightId] {
        &self.news.due
    }

    /// The flights once [`added`](Self::added) that have landed or been cancelled since the last plan.
    pub fn ended(&self) -> &'a [FlightId] {
        &self.news.ended
    }

    /// The flights that were amended since the last plan, or reported off their routes.
    ///
    /// One in the air has been filed along a least route from where it is, which may conflict
    /// with others. One on the ground has no route, and comes [`due`](Self::due) again.
    pub fn amended(&self) -> &'a [FlightId] {
        &self.news.amended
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
        self.environment.rate_limit(id)
    }

    /// Brings a reservation table up to this tick: it releases the flights that ended, books
    /// those amended as they are now filed, and takes in the restrictions that were added or lifted.
    pub fn update_table(&self, table: &mut ReservationTable) {
        table.advance_to(self.tick);
        for &flight in self.ended() {
            table.retire(flight);
        }
        self.update_restrictions(table);
        let Environment {
            network, sectors, ..
        } = self.environment;
        for &flight in self.amended() {
            let record = self.record(flight);
            let route = [
                &record.track()[record.flown_ticks.saturating_sub(1)..],
                record.planned(),
            ]
            .concat();
            match self
                .request_to(flight, record.goal())
                .fly(network, sectors, &route)
            {
                Ok(itinerary) => table.book(flight, itinerary),
                Err(_) => drop(table.release(flight)),
            }
        }
        for &(flight, cell) in &self.news.entering {
            let (record, position) = (
                self.record(flight),
                Position::at_takeoff(cell, sectors.of(cell), 0),
            );
            let sector = self
                .request_to(flight, record.goal())
                .sector(network, sectors, cell);
            let request = self
                .environment
                .request(
                    record,
                    Some(Position { sector, ..position }),
                    record.goal(),
                    1,
                )
                .with_meters(Meters::default());
            if let Ok(itinerary) = request.fly(network, sectors, &[cell]) {
                table.book(flight, itinerary);
            }
        }
    }

    pub(crate) fn update_restrictions(&self, table: &mut ReservationTable) {
        for &id in &self.news.restrictions {
            match self.environment.restrictions.get(&id) {
                Some(&restriction) => table.restrict(id, restriction),
                None => table.lift(id),
            }
        }
    }

    /// What to ask a [`Sipp`](sectorflow_spacetime::Sipp) to take the flight to its destination,
    /// with its position, speed, heights, fuel and rate limits.
    ///
    /// # Errors
    /// If the flight is not waiting or airborne.
    pub fn request(&self, id: FlightId) -> Result<Request<'a>, Error> {
        let goal = self.fleet.unfinished(id)?.flight.destination;
        Ok(self.request_to(id, goal))
    }

    pub(crate) fn request_to(&self, id: FlightId, goal: CellId) -> Request<'a> {
        let record = self.record(id);
        self.environment
            .request(record, record.position, goal, self.tick)
    }

    pub(crate) fn record(&self, id: FlightId) -> &Record {
        &self.fleet.records[id.index()]
    }

    /// At most the time that a request needs, in the empty airspace.
    pub(crate) fn flying_time(&mut self, request: &Request<'_>) -> Time {
        request.flying_time(&self.environment.network, self.distances.between(request))
    }

    /// The flight's rank, given the delay it has built up so far.
    ///
    /// # Errors
    /// If the flight is not waiting or airborne.
    pub fn rank(&mut self, id: FlightId) -> Result<Rank, Error> {
        let rank = self.fleet.unfinished(id)?.rank;
        if !self.environment.priority.is_dynamic() {
            return Ok(rank);
        }
        let to_go = self.flying_time(&self.request(id)?);
        Ok(self.rank_spending(id, self.spent(id) + to_go))
    }

    /// The time that the flight will have spent when the tick being decided begins.
    pub(crate) fn spent(&self, id: FlightId) -> Time {
        let record = self.record(id);
        let (left_at, aloft) = record.position.map_or((self.tick, Time::ZERO), |position| {
            (record.takeoff, position.aloft)
        });
        Time::from_ticks(left_at.saturating_sub(record.flight.departure)) + aloft
    }

    /// The rank that the flight has if it spends `total` from departure to arrival.
    pub(crate) fn rank_spending(&self, id: FlightId, total: Time) -> Rank {
        let (record, rule) = (self.record(id), &self.environment.priority);
        if !rule.is_dynamic() {
            return record.rank;
        }
        let delay = total.saturating_sub(record.timing.least.unwrap_or_default());
        record.rank.with_key(rule.key(
            FlightState {
                fleet: self.fleet,
                record,
            },
            delay.to_f64(),
        ))
    }

    /// A quickest route from the flight's origin through the empty airspace, both ends
    /// included, with one cell for each tick. Among equals it keeps close to the direct line.
    ///
    /// # Errors
    /// If the flight is not waiting or airborne.
    pub fn least_route(&mut self, id: FlightId) -> Result<Vec<CellId>, Error> {
        let (record, environment) = (self.fleet.unfinished(id)?, self.environment);
        let request = Request::new(record.flight.origin, record.flight.destination, 0)
            .with_pace(record.timing.pace);
        let route = self.distances.route(&request);
        Ok(request
            .fly(&environment.network, &environment.sectors, &route)?
            .cells()
            .to_vec())
    }

    /// Replaces the flight's plan with `cells`, one for each tick from `from`.
    ///
    /// A waiting flight takes off at `from`, into its origin. For an airborne
    /// flight `from` is the tick being decided. A repeated cell is a wait, or in a timed
    /// run a part of the next leg. When the cells run out short of the destination the
    /// flight waits, so no cells at all keep it where it is.
    ///
    /// # Errors
    /// [`Error::Route`] if the route starts at the wrong tick or cell, jumps, outruns the
    /// flight's speed, or goes on past the destination. The route held before is then kept.
    pub fn file_route(&mut self, id: FlightId, from: u32, cells: &[CellId]) -> Result<(), Error> {
        let goal = self.fleet.unfinished(id)?.flight.destination;
        self.file(id, from, cells, goal)
    }

    /// Sends an airborne flight along `cells`, one for each tick from this one, to land in the
    /// last of them. Filing a route turns it back to its destination.
    ///
    /// # Errors
    /// Those of [`file_route`](Self::file_route), and if the flight is on the ground or the
    /// last cell is no alternate.
    pub fn file_diversion(&mut self, id: FlightId, cells: &[CellId]) -> Result<(), Error> {
        let record = self.fleet.unfinished(id)?;
        let refuse = |fault| {
            Err(Error::Route {
                id: record.flight.id.clone(),
                fault,
            })
        };
        match cells.last() {
            _ if record.position.is_none() => refuse("diverts before take-off"),
            Some(&goal) if self.environment.alternates.contains_key(&goal) => {
                self.file(id, self.tick, cells, goal)
            }
            _ => refuse("does not end at an alternate"),
        }
    }

    fn file(
        &mut self,
        id: FlightId,
        from: u32,
        cells: &[CellId],
        goal: CellId,
    ) -> Result<(), Error> {
        let record = self.record(id);
        if record.position.is_some()
            && from == self.tick
            && cells == record.planned()
            && goal == record.goal()
        {
            return Ok(());
        }
        let refused = |fault| Error::Route {
            id: record.flight.id.clone(),
            fault,
        };
        self.check_route(record, from, cells).map_err(refused)?;
        let from = record.position.map_or(from, |_| self.tick);
        self.fleet.file(id, from, cells, goal);
        Ok(())
    }

    pub(crate) fn check_route(
        &self,
        record: &Record,
        from: u32,
        cells: &[CellId],
    ) -> Result<(), &'static str> {
        let (flight, network) = (&record.flight, &self.environment.network);
        let sector = self.environment.sectors.of(flight.origin);
        let (mut position, ahead) = match (record.position, cells) {
            (_, []) => return Ok(()),
            (Some(_), _) if from != self.tick => {
                return Err("does not start at the tick being decided");
            }
            (Some(position), _) => (position, cells),
            (None, _) if from < self.tick.max(flight.departure) => {
                return Err("takes off too early");
            }
            (None, &[first, ..]) if first != flight.origin => {
                return Err("does not start at the origin");
            }
            // Only the ticks between cells matter, so a far take-off cannot overflow them.
            (None, [_, rest @ ..]) => {
                (Position::at_takeoff(flight.origin, sector, self.tick), rest)
            }
        };
        let first = self.tick + u32::from(record.position.is_none());
        for (tick, &cell) in (first..).zip(ahead) {
            if position.cell == flight.destination {
                return Err("goes on past the destination");
            }
            position = position
                .then(network, record.timing.pace, tick, cell, || sector)
                .ok_or_else(|| {
                    network.leg(position.cell, cell).map_or(
                        "jumps between cells that do not adjoin",
                        |_| "outruns the flight's speed",
                    )
                })?;
        }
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
