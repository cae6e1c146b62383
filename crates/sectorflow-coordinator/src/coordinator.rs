use std::collections::BTreeSet;
use std::fmt;

use rustc_hash::FxHashSet;
use sectorflow_graph::{CellId, Network, Sectors};
use sectorflow_spacetime::{Distances, FOREVER, LAST_TICK};
use sectorflow_weather::{Frame, Weather};

use crate::environment::Environment;
use crate::fleet::Fleet;
use crate::history::History;
use crate::load::sector_loads;
use crate::record::{Record, Timing};
use crate::situation::News;
use crate::summary::Totals;
use crate::{
    Dispatcher, Error, Flight, FlightId, FlightState, Price, Profile, RateLimit, RateLimitId,
    Restriction, RestrictionId, SectorLoad, Situation, Status, Summary,
};

/// The most ticks that one coordinator plays.
pub const MAX_TICKS: u32 = 1_000_000;

/// Flies a set of flights through an airspace, one tick at a time.
///
/// ```
/// use sectorflow_coordinator::{Coordinator, Flight, Status};
/// use sectorflow_graph::{Grid, Network};
/// use sectorflow_weather::Frame;
///
/// let grid = Grid::hex(6, 6).build()?;
/// let (west, east) = (grid.cell([0, 2])?, grid.cell([5, 2])?);
/// let mut coordinator = Coordinator::builder(Network::new(grid)?).build()?;
/// let id = coordinator.add_flight(Flight::new("AB12", west, east))?;
///
/// coordinator.step(Frame::clear())?;
/// assert_eq!(coordinator.flight(id)?.position(), Some(west));
/// assert_eq!(coordinator.flight(id)?.planned_route().last(), Some(&east));
///
/// while !coordinator.is_finished() {
///     coordinator.step(Frame::clear())?;
/// }
/// assert_eq!(coordinator.flight(id)?.status(), Status::Arrived);
/// assert_eq!(coordinator.summary().mean_delay(), 0.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Coordinator {
    pub(crate) environment: Environment,
    policy_name: String,
    pub(crate) dispatcher: Box<dyn Dispatcher>,
    pub(crate) fleet: Fleet,
    pub(crate) names: FxHashSet<Box<str>>,
    pub(crate) departures: BTreeSet<(u32, FlightId)>,
    pub(crate) restrictions_added: u32,
    pub(crate) news: News,
    pub(crate) distances: Distances,
    pub(crate) history: History,
    /// What has been forgotten, and the first tick that has not.
    pub(crate) totals: Totals,
    pub(crate) forgotten_until: u32,
}

impl Coordinator {
    pub(crate) fn new(
        environment: Environment,
        policy_name: String,
        dispatcher: Box<dyn Dispatcher>,
    ) -> Self {
        Self {
            fleet: Fleet::new(environment.sectors.clone()),
            distances: Distances::new(environment.network.clone()),
            environment,
            policy_name,
            dispatcher,
            names: FxHashSet::default(),
            departures: BTreeSet::new(),
            restrictions_added: 0,
            news: News::default(),
            history: History::default(),
            totals: Totals::default(),
            forgotten_until: 0,
        }
    }

    /// Declares a rate limit, for flights to name.
    ///
    /// ```
    /// use sectorflow_coordinator::{Coordinator, Flight, RateLimit};
    /// use sectorflow_graph::{CellId, Grid, Network};
    /// use sectorflow_weather::Steady;
    ///
    /// let mut coordinator = Coordinator::builder(Network::new(Grid::square(3, 1).build()?)?).build()?;
    /// let runway = coordinator.add_rate_limit(RateLimit::new(1, 5.try_into()?));
    /// for id in ["A", "B"] {
    ///     coordinator.add_flight(Flight::new(id, CellId::new(0), CellId::new(2)).departure_limit(runway))?;
    /// }
    /// coordinator.run(&mut Steady::clear(), 100)?;
    /// assert!(coordinator.flights().map(|flight| flight.takeoff()).eq([Some(0), Some(5)]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn add_rate_limit(&mut self, limit: RateLimit) -> RateLimitId {
        self.environment.rate_limits.push(limit);
        RateLimitId::new(self.environment.rate_limits.len() as u32 - 1)
    }

    /// Lets flights that run short of [fuel](crate::CoordinatorBuilder::max_air_delay) land in
    /// `cell`, where they count against `arrival_limit`.
    ///
    /// # Errors
    /// If the cell is no-fly or unknown, or the limit is another coordinator's.
    pub fn add_alternate(
        &mut self,
        cell: CellId,
        arrival_limit: Option<RateLimitId>,
    ) -> Result<(), Error> {
        self.environment.check_cell(cell)?;
        let refuse = |fault| Err(Error::Alternate { cell, fault });
        if !self.environment.network.contains(cell) {
            return refuse("is a no-fly cell");
        }
        if arrival_limit.is_some_and(|limit| self.environment.rate_limit(limit).is_none()) {
            return refuse("names a rate limit that this coordinator does not have");
        }
        let limit = self.environment.alternates.entry(cell).or_default();
        *limit = limit.or(arrival_limit);
        Ok(())
    }

    /// Puts a restriction in force, before or during a run.
    ///
    /// # Errors
    /// If its sector is unknown, it ends before it begins, or it limits nothing.
    pub fn add_restriction(&mut self, restriction: Restriction) -> Result<RestrictionId, Error> {
        let (sector, period) = (restriction.sector(), restriction.period());
        let refuse = |fault| Err(Error::Restriction { sector, fault });
        if sector.index() >= self.environment.sectors.id_bound() {
            return refuse("names a sector that this coordinator does not have");
        } else if period.end < period.start {
            return refuse("ends before it begins");
        } else if restriction.capacity_limit().is_none() && restriction.entry_limit().is_none() {
            return refuse("limits neither capacity nor entries");
        }
        let id = RestrictionId::new(self.restrictions_added);
        self.restrictions_added = self.restrictions_added.wrapping_add(1);
        // An end that no run reaches is no end, and nobody is to book a wait for it.
        let restriction = if period.end > self.last_tick() {
            restriction.until(FOREVER)
        } else {
            restriction
        };
        self.environment.restrictions.insert(id, restriction);
        self.news.restrictions.push(id);
        Ok(id)
    }

    /// Ends a restriction.
    ///
    /// # Errors
    /// [`Error::UnknownRestriction`] if it is not in force.
    pub fn lift_restriction(&mut self, restriction: RestrictionId) -> Result<(), Error> {
        if self.environment.restrictions.remove(&restriction).is_none() {
            return Err(Error::UnknownRestriction { restriction });
        }
        self.news.restrictions.push(restriction);
        Ok(())
    }

    /// Adds a flight, before or during a run. If its departure has passed, it may
    /// leave at the next tick, and the ticks missed count as ground wait.
    ///
    /// A flight with no route, as from or to a no-fly cell, is added as
    /// [`Unreachable`](crate::Status::Unreachable). The first that has a speed makes the run
    /// timed, with a speed of 1 for the others; once a tick has been played, only for later ones.
    ///
    /// # Errors
    /// If its id is taken, a cell, a number or a rate limit is out of range, or
    /// there are too many flights. The coordinator is then unchanged.
    pub fn add_flight(&mut self, flight: Flight) -> Result<FlightId, Error> {
        let rank = self.fleet.next_rank().ok_or(Error::TooManyFlights)?;
        let id = rank.flight();
        if self.names.contains(flight.id.as_str()) {
            return Err(Error::RepeatedFlight { id: flight.id });
        }
        self.check_flight(&flight)?;
        let (speed, timing) = self.timing_of(&flight)?;
        self.set_speed(speed)?;
        if timing.least.is_some() {
            self.news.added.push(id);
            self.departures.insert((flight.departure, id));
        }
        self.names.insert(flight.id.as_str().into());
        self.fleet.push(Record::new(
            rank,
            flight,
            timing,
            self.environment.max_air_delay,
        ));
        self.rank(id)?;
        Ok(id)
    }

    /// The run's speed once it has `flight`, and the flight's timing at that speed.
    pub(crate) fn timing_of(&mut self, flight: &Flight) -> Result<(Option<f64>, Timing), Error> {
        let speed = self.environment.speed.or(flight.has_speed().then_some(1.0));
        let network = &self.environment.network;
        let timing = Timing::new(flight, speed, network, &mut self.distances)?;
        Ok((speed, timing))
    }

    pub(crate) fn rank(&mut self, id: FlightId) -> Result<(), Error> {
        let key = self.environment.priority.key(self.fleet.state(id)?, 0.0);
        self.fleet
            .set_rank(self.fleet.records[id.index()].rank.with_key(key));
        Ok(())
    }

    /// Sets the default speed. Before the first tick every flight gets it, or none does if one is then too slow.
    pub(crate) fn set_speed(&mut self, speed: Option<f64>) -> Result<(), Error> {
        if speed != self.environment.speed && self.tick() == 0 {
            self.retime(speed)?;
        }
        self.environment.speed = speed;
        Ok(())
    }

    fn retime(&mut self, speed: Option<f64>) -> Result<(), Error> {
        let timings = self.fleet.records.iter().map(|record| {
            Timing::new(
                &record.flight,
                speed,
                &self.environment.network,
                &mut self.distances,
            )
        });
        for (id, timing) in FlightId::all().zip(timings.collect::<Result<Vec<_>, _>>()?) {
            self.fleet.records[id.index()].timing = timing;
            self.rank(id)?;
        }
        Ok(())
    }

    pub(crate) fn check_flight(&self, flight: &Flight) -> Result<(), Error> {
        let id = || flight.id.clone();
        self.environment
            .check_cell(flight.origin.max(flight.destination))?;
        if flight.departure > self.last_tick() {
            return Err(Error::TooLate {
                tick: flight.departure,
            });
        }
        flight.check()?;
        let mut limits = flight.departure_limit.iter().chain(&flight.arrival_limit);
        if limits.any(|&limit| self.environment.rate_limit(limit).is_none()) {
            Err(Error::UnknownRateLimit { id: id() })
        } else if flight.departure_limit.is_some() && flight.departure_limit == flight.arrival_limit
        {
            Err(Error::SameRateLimit { id: id() })
        } else {
            Ok(())
        }
    }

    /// Withdraws a flight, on the ground or in the air. It keeps the track it has flown.
    ///
    /// # Errors
    /// If the flight is not waiting or airborne.
    pub fn cancel_flight(&mut self, id: FlightId) -> Result<(), Error> {
        self.fleet.unfinished(id)?;
        self.end(id, Status::Cancelled);
        Ok(())
    }

    /// Ends a flight between two steps.
    pub(crate) fn end(&mut self, id: FlightId, status: Status) {
        self.departures
            .remove(&(self.fleet.records[id.index()].flight.departure, id));
        self.fleet.end(id, status);
        self.news.amended.retain(|&other| other != id);
        self.news.entering.retain(|&(other, _)| other != id);
        match self.news.added.iter().rposition(|&other| other == id) {
            Some(place) => drop(self.news.added.remove(place)),
            None => self.news.ended.push(id),
        }
    }

    /// Plays one tick, whose weather is `frame`.
    ///
    /// Flights move before they can know it: their moves rest on the frame of
    /// the tick before, except at tick 0.
    ///
    /// # Errors
    /// If the frame names an unknown cell or [`MAX_TICKS`] have been played,
    /// which changes nothing; or if the policy fails, which may leave some new
    /// routes filed but moves no flight.
    pub fn step(&mut self, frame: Frame) -> Result<(), Error> {
        let tick = self.tick();
        if tick == self.last_tick() {
            return Err(Error::TooLate { tick: tick + 1 });
        }
        if self.history.last() != Some(&frame) {
            frame
                .iter()
                .try_for_each(|(cell, _)| self.environment.check_cell(cell))?;
        }
        while let Some(&(_, id)) = self
            .departures
            .first()
            .filter(|(departure, _)| *departure <= tick)
        {
            self.departures.pop_first();
            self.news.due.push(id);
        }
        self.fleet.events.clear();
        self.fleet.events.append(&mut self.news.events);
        let (dispatcher, mut now) = self.situation(&frame);
        dispatcher.plan(&mut now)?;
        self.news.clear();
        self.fleet
            .fly(tick, &frame, &self.environment, &mut self.news.ended);
        self.history.frames.push(frame);
        if !self.environment.keeps_weather {
            self.history.forget();
        }
        self.place_entering()
    }

    /// The dispatcher, and what it knows of the next tick. `first` is the weather if none has been played.
    pub(crate) fn situation<'a>(
        &'a mut self,
        first: &'a Frame,
    ) -> (&'a mut dyn Dispatcher, Situation<'a>) {
        let now = Situation {
            tick: self.history.ticks(),
            weather: self.history.last().unwrap_or(first),
            history: &self.history,
            environment: &self.environment,
            news: &self.news,
            fleet: &mut self.fleet,
            distances: &mut self.distances,
        };
        (&mut *self.dispatcher, now)
    }

    /// Steps through `weather` until no flight can still arrive or `max_ticks`
    /// have been played in all. It plays at least one tick of a fresh run.
    ///
    /// # Errors
    /// If `max_ticks` is above [`MAX_TICKS`], or the weather or a step fails.
    pub fn run(&mut self, weather: &mut dyn Weather, max_ticks: u32) -> Result<(), Error> {
        self.run_with(weather, max_ticks, |_| {})
    }

    /// Like [`run`](Self::run), and calls `after_tick` after each step.
    ///
    /// # Errors
    /// Those of [`run`](Self::run).
    pub fn run_with(
        &mut self,
        weather: &mut dyn Weather,
        max_ticks: u32,
        mut after_tick: impl FnMut(&Self),
    ) -> Result<(), Error> {
        if max_ticks > self.last_tick() {
            return Err(Error::TooLate { tick: max_ticks });
        }
        while self.tick() == 0 || (self.tick() < max_ticks && !self.is_finished()) {
            // The policy sees a frame one step late, so only then is its verdict final.
            let settled = self.tick() > 0 && weather.is_settled();
            self.step(weather.next_frame()?)?;
            after_tick(self);
            if settled && self.fleet.is_stuck() {
                break;
            }
        }
        Ok(())
    }

    /// The number of ticks played, which is also the tick that the next step plays.
    pub fn tick(&self) -> u32 {
        self.history.ticks()
    }

    /// The tick that the run cannot go past, as long as it keeps its history.
    fn last_tick(&self) -> u32 {
        Self::last_tick_from(self.forgotten_until)
    }

    /// The same for a run that has forgotten the ticks before `first`.
    pub(crate) fn last_tick_from(first: u32) -> u32 {
        first.saturating_add(MAX_TICKS).min(LAST_TICK / 2)
    }

    /// Drops the frames played and the flights that have finished, and keeps their part of the
    /// [`summary`](Self::summary). Called now and then, it lets a run go on in constant memory.
    ///
    /// The ids and names of those flights may be given to new ones, and the limits on flights
    /// and ticks count only what is kept. The 95th percentile of delay is then within 0.4%.
    /// A flight that finished in the last step, or since, is kept until the next call.
    pub fn forget_history(&mut self) {
        self.totals.add_loads(&self.fleet, self.forgotten_until);
        self.forgotten_until = self.tick();
        self.history.forget();
        let unannounced: FxHashSet<_> = self.news.ended.iter().copied().collect();
        let finished = self
            .fleet
            .states()
            .filter(|flight| !flight.record.is_unfinished() && !unannounced.contains(&flight.id()));
        let mut forgotten = Vec::new();
        for flight in finished {
            self.totals.add_flight(flight);
            self.names.remove(flight.flight().id());
            forgotten.push(flight.id());
        }
        forgotten
            .into_iter()
            .rev()
            .for_each(|id| self.fleet.forget(id));
        self.totals.coarsen();
    }

    /// How many flights are waiting or airborne.
    pub fn unfinished(&self) -> usize {
        self.fleet.unfinished
    }

    /// Whether no flight is waiting or airborne.
    pub fn is_finished(&self) -> bool {
        self.unfinished() == 0
    }

    /// One flight's progress.
    ///
    /// # Errors
    /// [`Error::UnknownFlight`] for a flight of another coordinator.
    pub fn flight(&self, id: FlightId) -> Result<FlightState<'_>, Error> {
        self.fleet.state(id)
    }

    /// Every flight's progress, in the order of their ids. That is the order of adding, until ids are reused.
    pub fn flights(&self) -> impl ExactSizeIterator<Item = FlightState<'_>> + Clone {
        self.fleet.states()
    }

    /// The weather of each tick played, since history was last forgotten, if it is [kept](crate::CoordinatorBuilder::keep_weather).
    pub fn frames(&self) -> &[Frame] {
        &self.history.frames
    }

    /// The totals so far. It reads every track, so it is not for calling at each tick of a large run.
    pub fn summary(&self) -> Summary {
        let mut totals = self.totals.clone();
        totals.add_loads(&self.fleet, self.forgotten_until);
        self.fleet
            .states()
            .for_each(|flight| totals.add_flight(flight));
        totals.summary()
    }

    /// The traffic of each sector that a flight has entered, since history was last forgotten.
    pub fn sector_loads(&self) -> Vec<SectorLoad> {
        sector_loads(&self.fleet, self.forgotten_until)
    }

    /// The airspace.
    pub fn network(&self) -> &Network {
        &self.environment.network
    }

    /// The sectors.
    pub fn sectors(&self) -> &Sectors {
        &self.environment.sectors
    }

    /// The profile that flights climb and descend by, if the sector rule is one.
    pub fn profile(&self) -> Option<Profile> {
        self.environment.sector_rule.as_ref()?.profile()
    }

    /// The restrictions in force, in the order of adding.
    pub fn restrictions(&self) -> impl Iterator<Item = (RestrictionId, Restriction)> {
        self.environment
            .restrictions
            .iter()
            .map(|(&id, &restriction)| (id, restriction))
    }

    /// Whether flights have [speeds](crate::CoordinatorBuilder::speed).
    pub fn is_timed(&self) -> bool {
        self.environment.speed.is_some()
    }

    /// If flights were [slowed](Summary::slowed), the share of the present tick length at which none could be.
    pub fn unslowed_tick(&self) -> Option<f64> {
        let records = &self.fleet.records;
        let flying = records
            .iter()
            .filter(|record| record.flight.origin != record.flight.destination);
        let fastest = flying
            .filter_map(|record| record.timing.speed)
            .fold(0.0, f64::max);
        records
            .iter()
            .any(|record| record.slowed)
            .then(|| self.network().shortest_leg().to_f64() / fastest)
    }

    /// Where the policy has found capacity to be worth the most, the dearest first. Only
    /// [`Optimize`](crate::Optimize) among the built-in ones works that out.
    pub fn prices(&self) -> Vec<Price> {
        self.dispatcher.prices()
    }

    /// The name of the policy.
    pub fn policy_name(&self) -> &str {
        &self.policy_name
    }

    /// The name of the priority rule.
    pub fn priority_name(&self) -> &str {
        self.environment.priority.name()
    }
}

impl fmt::Debug for Coordinator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Coordinator")
            .field("policy", &self.policy_name)
            .field("priority", &self.environment.priority.name())
            .field("tick", &self.tick())
            .field("flights", &self.fleet.records.len())
            .finish_non_exhaustive()
    }
}
