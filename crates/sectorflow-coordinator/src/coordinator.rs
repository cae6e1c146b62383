use std::collections::BTreeSet;
use std::fmt;

use rustc_hash::FxHashSet;
use sectorflow_graph::{CellId, Length, Network, Sectors};
use sectorflow_spacetime::Distances;
use sectorflow_weather::{Frame, Weather};

use crate::fleet::{Fleet, Record};
use crate::load::sector_loads;
use crate::situation::News;
use crate::{
    Dispatcher, Error, Flight, FlightId, FlightState, Policy, Priority, PriorityRule, Rank,
    RateLimit, RateLimitId, Reserve, SectorLoad, Situation, Summary,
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
    network: Network,
    sectors: Sectors,
    policy_name: String,
    dispatcher: Box<dyn Dispatcher>,
    rule: Box<dyn PriorityRule>,
    rate_limits: Vec<RateLimit>,
    fleet: Fleet,
    names: FxHashSet<Box<str>>,
    departures: BTreeSet<(u32, FlightId)>,
    news: News,
    distances: Distances,
    frames: Vec<Frame>,
}

/// The parts of a [`Coordinator`], checked together by [`build`](Self::build).
#[must_use]
pub struct CoordinatorBuilder {
    network: Network,
    sectors: Sectors,
    policy: Box<dyn Policy>,
    rule: Box<dyn PriorityRule>,
}

impl CoordinatorBuilder {
    /// Sets the sectors. By default each cell holds one flight.
    pub fn sectors(self, sectors: Sectors) -> Self {
        Self { sectors, ..self }
    }

    /// Sets the policy. The default is [`Reserve`].
    pub fn policy(self, policy: impl Policy + 'static) -> Self {
        Self {
            policy: Box::new(policy),
            ..self
        }
    }

    /// Sets the priority rule. The default is [`Priority::Slack`].
    pub fn priority(self, rule: impl PriorityRule + 'static) -> Self {
        Self {
            rule: Box::new(rule),
            ..self
        }
    }

    /// Makes the coordinator, at tick 0 and with no flights.
    ///
    /// # Errors
    /// If the sectors were made for another network, or the policy refuses its settings.
    pub fn build(self) -> Result<Coordinator, Error> {
        let Self {
            network,
            sectors,
            policy,
            rule,
        } = self;
        if sectors.cell_count() != network.cell_count() {
            return Err(Error::SectorsMismatch {
                sectors: sectors.cell_count(),
                network: network.cell_count(),
            });
        }
        Ok(Coordinator {
            policy_name: policy.name().to_owned(),
            dispatcher: policy.start(&network, &sectors)?,
            distances: Distances::new(network.clone()),
            network,
            sectors,
            rule,
            rate_limits: Vec::new(),
            fleet: Fleet::default(),
            names: FxHashSet::default(),
            departures: BTreeSet::new(),
            news: News::default(),
            frames: Vec::new(),
        })
    }
}

impl Coordinator {
    /// Starts a coordinator for `network`.
    pub fn builder(network: Network) -> CoordinatorBuilder {
        CoordinatorBuilder {
            sectors: Sectors::uniform(&network, 1),
            network,
            policy: Box::new(Reserve::new()),
            rule: Box::new(Priority::default()),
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
        self.rate_limits.push(limit);
        RateLimitId::new(self.rate_limits.len() as u32 - 1)
    }

    /// Adds a flight, before or during a run. If its departure has passed, it may
    /// leave at the next tick, and the ticks missed count as ground wait.
    ///
    /// A flight with no route, as from or to a no-fly cell, is added as
    /// [`Unreachable`](crate::Status::Unreachable).
    ///
    /// # Errors
    /// If its id is taken, a cell, deadline, departure or rate limit is out of
    /// range, or there are too many flights. The coordinator is then unchanged.
    pub fn add_flight(&mut self, flight: Flight) -> Result<FlightId, Error> {
        let id = FlightId::new(self.fleet.records.len()).ok_or(Error::TooManyFlights)?;
        self.check_flight(&flight)?;
        let least = Some(flight.origin)
            .filter(|&origin| {
                self.network.contains(origin) && self.network.contains(flight.destination)
            })
            .map(|origin| self.distances.between(origin, flight.destination))
            .filter(|&least| least != Length::MAX);
        if least.is_some() {
            self.news.added.push(id);
            self.departures.insert((flight.departure, id));
        }
        self.names.insert(flight.id.as_str().into());
        self.fleet.push(Record::new(id, flight, least));
        let key = self.rule.key(self.fleet.state(id)?, 0.0);
        self.fleet.set_rank(Rank::new(key, id));
        Ok(id)
    }

    fn check_flight(&self, flight: &Flight) -> Result<(), Error> {
        let id = || flight.id.clone();
        self.check_cell(flight.origin.max(flight.destination))?;
        let mut limits = flight.departure_limit.iter().chain(&flight.arrival_limit);
        if self.names.contains(flight.id.as_str()) {
            Err(Error::RepeatedFlight { id: id() })
        } else if flight.departure > MAX_TICKS {
            Err(Error::TooLate {
                tick: flight.departure,
            })
        } else if let Some(deadline) = [flight.factor, flight.extra]
            .into_iter()
            .find(|x| x.is_nan() || *x < 0.0)
        {
            Err(Error::Deadline { id: id(), deadline })
        } else if limits.any(|limit| limit.index() >= self.rate_limits.len()) {
            Err(Error::UnknownRateLimit { id: id() })
        } else if flight.departure_limit.is_some() && flight.departure_limit == flight.arrival_limit
        {
            Err(Error::SameRateLimit { id: id() })
        } else {
            Ok(())
        }
    }

    fn check_cell(&self, cell: CellId) -> Result<(), Error> {
        let cells = self.network.cell_count();
        if cell.index() < cells {
            Ok(())
        } else {
            Err(Error::UnknownCell { cell, cells })
        }
    }

    /// Withdraws a flight, on the ground or in the air. It keeps the track it has flown.
    ///
    /// # Errors
    /// If the flight is not waiting or airborne.
    pub fn cancel_flight(&mut self, id: FlightId) -> Result<(), Error> {
        let departure = self.fleet.unfinished(id)?.flight.departure;
        self.departures.remove(&(departure, id));
        self.fleet.cancel(id);
        match self.news.added.binary_search(&id) {
            Ok(place) => drop(self.news.added.remove(place)),
            Err(_) => self.news.ended.push(id),
        }
        Ok(())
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
        if tick == MAX_TICKS {
            return Err(Error::TooLate { tick: tick + 1 });
        }
        if self.frames.last() != Some(&frame) {
            frame
                .iter()
                .try_for_each(|(cell, _)| self.check_cell(cell))?;
        }
        while let Some(&(_, id)) = self
            .departures
            .first()
            .filter(|(departure, _)| *departure <= tick)
        {
            self.departures.pop_first();
            self.news.due.push(id);
        }
        self.dispatcher.plan(&mut Situation {
            tick,
            weather: self.frames.last().unwrap_or(&frame),
            network: &self.network,
            rule: &*self.rule,
            rate_limits: &self.rate_limits,
            news: &self.news,
            fleet: &mut self.fleet,
            distances: &mut self.distances,
        })?;
        let News { added, due, ended } = &mut self.news;
        for list in [added, due, &mut *ended] {
            list.clear();
        }
        self.fleet.fly(tick, &self.network, ended);
        self.frames.push(frame);
        Ok(())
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
        if max_ticks > MAX_TICKS {
            return Err(Error::TooLate { tick: max_ticks });
        }
        while self.frames.is_empty() || (self.tick() < max_ticks && !self.is_finished()) {
            // The policy sees a frame one step late, so only then is its verdict final.
            let settled = !self.frames.is_empty() && weather.is_settled();
            self.step(weather.next_frame()?)?;
            after_tick(self);
            if settled && self.fleet.hindered == self.fleet.unfinished {
                break;
            }
        }
        Ok(())
    }

    /// The number of ticks played, which is also the tick that the next step plays.
    pub fn tick(&self) -> u32 {
        self.frames.len() as u32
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

    /// Every flight's progress, in the order of adding.
    pub fn flights(&self) -> impl ExactSizeIterator<Item = FlightState<'_>> + Clone {
        self.fleet.states()
    }

    /// The weather of each tick played.
    pub fn frames(&self) -> &[Frame] {
        &self.frames
    }

    /// The totals so far. It reads every track, so it is not for calling at each tick of a large run.
    pub fn summary(&self) -> Summary {
        Summary::new(&self.fleet, &self.frames, &self.sector_loads())
    }

    /// The traffic so far of each sector that a flight has entered.
    pub fn sector_loads(&self) -> Vec<SectorLoad> {
        sector_loads(&self.fleet, &self.sectors)
    }

    /// The airspace.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The sectors.
    pub fn sectors(&self) -> &Sectors {
        &self.sectors
    }

    /// The name of the policy.
    pub fn policy_name(&self) -> &str {
        &self.policy_name
    }

    /// The name of the priority rule.
    pub fn priority_name(&self) -> &str {
        self.rule.name()
    }
}

impl fmt::Debug for Coordinator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Coordinator")
            .field("policy", &self.policy_name)
            .field("priority", &self.rule.name())
            .field("tick", &self.tick())
            .field("flights", &self.fleet.records.len())
            .finish_non_exhaustive()
    }
}

impl fmt::Debug for CoordinatorBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CoordinatorBuilder")
            .field("policy", &self.policy.name())
            .field("priority", &self.rule.name())
            .finish_non_exhaustive()
    }
}
