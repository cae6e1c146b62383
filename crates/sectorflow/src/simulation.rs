use std::fmt;

use sectorflow_coordinator::{
    Bound, Coordinator, CoordinatorBuilder, Flight, MAX_TICKS, Policy, PriorityRule, Progress,
    Restriction, SectorRule, Summary,
};
#[cfg(feature = "formats")]
use sectorflow_formats::run::Run;
use sectorflow_graph::{Airspace, CellId, Network, Sectors};
use sectorflow_weather::{Steady, Weather};

use crate::Error;
#[cfg(feature = "scenario")]
use crate::provenance::Provenance;

/// Where a run stops if nothing else is said.
pub(crate) const DEFAULT_MAX_TICKS: u32 = 10_000;

/// Flights, an airspace and its weather, ready to play.
///
/// ```
/// use sectorflow::{Flight, Grid, Simulation};
///
/// let grid = Grid::square(9, 1).build()?;
/// let (west, east) = (grid.cell([0, 0])?, grid.cell([8, 0])?);
/// let mut simulation = Simulation::builder(grid)
///     .flight(Flight::new("relaxed", west, east).deadline(20.0))
///     .flight(Flight::new("urgent", west, east).deadline(8.0))
///     .build()?;
///
/// // A cell holds one flight, so the one with slack waits a tick.
/// let summary = simulation.run()?;
/// assert_eq!((summary.on_time(), summary.worst_delay()), (2, 1.0));
/// # Ok::<(), sectorflow::Error>(())
/// ```
pub struct Simulation {
    coordinator: Coordinator,
    weather: Box<dyn Weather>,
    max_ticks: u32,
    #[cfg(feature = "scenario")]
    provenance: Option<Box<dyn Provenance>>,
}

/// The parts of a [`Simulation`], each with a default, checked together by [`build`](Self::build).
///
/// ```
/// use sectorflow::weather::Steady;
/// use sectorflow::{Flight, Frame, Grid, Paper, Priority, Simulation};
///
/// let grid = Grid::square(9, 9).build()?;
/// let (west, storm, east) = (grid.cell([0, 4])?, grid.cell([4, 4])?, grid.cell([8, 4])?);
/// let builder = Simulation::builder(grid.clone())
///     .weather(Steady::new(Frame::closed([storm])))
///     .policy(Paper::new())
///     .priority(Priority::Departure)
///     .flight(Flight::new("AB12", west, east));
/// assert_eq!(builder.build()?.run()?.exposure(), 0);
///
/// let impossible = Flight::new("AB12", west, east).deadline(f64::NAN);
/// assert!(Simulation::builder(grid).flight(impossible).build().is_err());
/// # Ok::<(), sectorflow::Error>(())
/// ```
#[must_use]
pub struct SimulationBuilder {
    /// An airspace that was refused waits here for `build`.
    core: Result<(Network, CoordinatorBuilder), sectorflow_graph::Error>,
    weather: Box<dyn Weather>,
    flights: Vec<Flight>,
    alternates: Vec<CellId>,
    restrictions: Vec<Restriction>,
    #[cfg(feature = "scenario")]
    provenance: Option<Box<dyn Provenance>>,
    max_ticks: u32,
}

impl Simulation {
    /// Starts a simulation in an airspace. For one that is already compiled, see [`SimulationBuilder::new`].
    pub fn builder(airspace: impl Airspace + 'static) -> SimulationBuilder {
        SimulationBuilder::start(Network::new(airspace))
    }

    /// Plays one tick, under the weather's next frame.
    ///
    /// # Errors
    /// If the weather or the policy fails.
    pub fn step(&mut self) -> Result<(), Error> {
        Ok(self.coordinator.step(self.weather.next_frame()?)?)
    }

    /// Plays until no flight can still arrive, or to the last tick allowed.
    ///
    /// # Errors
    /// If the weather or the policy fails.
    pub fn run(&mut self) -> Result<Summary, Error> {
        self.run_with(|_| {})
    }

    /// Like [`run`](Self::run), and calls `after_tick` after each tick, to show progress.
    ///
    /// # Errors
    /// Those of [`run`](Self::run).
    pub fn run_with(&mut self, after_tick: impl FnMut(&Coordinator)) -> Result<Summary, Error> {
        self.coordinator
            .run_with(&mut *self.weather, self.max_ticks, after_tick)?;
        Ok(self.coordinator.summary())
    }

    /// The flights' progress, and the results so far.
    pub fn coordinator(&self) -> &Coordinator {
        &self.coordinator
    }

    /// The coordinator, to add or cancel flights between ticks.
    pub fn coordinator_mut(&mut self) -> &mut Coordinator {
        &mut self.coordinator
    }

    /// Drops the weather, for a caller who hands the coordinator each tick's frame.
    pub fn into_coordinator(self) -> Coordinator {
        self.coordinator
    }

    #[cfg(feature = "scenario")]
    pub(crate) fn provenance(&self) -> Option<&dyn Provenance> {
        self.provenance.as_deref()
    }
}

#[cfg(feature = "serde")]
impl Simulation {
    /// [Restores](Coordinator::restore) a snapshot of the same simulation's coordinator, and plays
    /// the weather up to its tick.
    ///
    /// # Errors
    /// Those of [`Coordinator::restore`], and if the weather fails.
    pub fn restore(mut self, snapshot: &[u8]) -> Result<Self, Error> {
        self.coordinator = self.coordinator.restore(snapshot)?;
        for _ in 0..self.coordinator.tick() {
            self.weather.next_frame()?;
        }
        Ok(self)
    }
}

#[cfg(feature = "formats")]
impl Simulation {
    /// The [record](crate::record()) of what has been played so far, to save or draw. If the
    /// simulation came from a scenario, it has that scenario's seed, clock and airports too.
    pub fn record(&self) -> Run {
        let run = crate::record(&self.coordinator);
        #[cfg(feature = "scenario")]
        if let Some(provenance) = &self.provenance {
            return provenance.annotate(run);
        }
        run
    }
}

impl SimulationBuilder {
    /// Starts from a compiled airspace, which weather and sectors may share.
    pub fn new(network: Network) -> Self {
        Self::start(Ok(network))
    }

    fn start(network: Result<Network, sectorflow_graph::Error>) -> Self {
        Self {
            core: network.map(|network| (network.clone(), Coordinator::builder(network))),
            weather: Box::new(Steady::clear()),
            flights: Vec::new(),
            alternates: Vec::new(),
            restrictions: Vec::new(),
            #[cfg(feature = "scenario")]
            provenance: None,
            max_ticks: DEFAULT_MAX_TICKS,
        }
    }

    fn set(mut self, set: impl FnOnce(CoordinatorBuilder, &Network) -> CoordinatorBuilder) -> Self {
        self.core = self.core.map(|(network, builder)| {
            let builder = set(builder, &network);
            (network, builder)
        });
        self
    }

    /// Makes each cell a sector that holds this many flights. The default is 1.
    pub fn capacity(self, capacity: u32) -> Self {
        self.set(|builder, network| builder.sectors(Sectors::uniform(network, capacity)))
    }

    /// Sets sectors of several cells, in place of a [`capacity`](Self::capacity).
    pub fn sectors(self, sectors: Sectors) -> Self {
        self.set(|builder, _| builder.sectors(sectors))
    }

    /// Sets what sector a flight counts in, such as by the height that a
    /// [`Profile`](crate::coordinator::Profile) gives it. The default is the one on the ground.
    pub fn sector_rule(self, rule: impl SectorRule + 'static) -> Self {
        self.set(|builder, _| builder.sector_rule(rule))
    }

    /// Adds a cut in capacity that is known ahead.
    pub fn restriction(mut self, restriction: Restriction) -> Self {
        self.restrictions.push(restriction);
        self
    }

    /// Sets the [speed](CoordinatorBuilder::speed) of the flights that have none, in length per tick.
    pub fn speed(self, speed: f64) -> Self {
        self.set(|builder, _| builder.speed(speed))
    }

    /// Sets what a tick of holding or detour costs, against 1 on the ground. The default is 1.
    pub fn air_cost(self, air_cost: f64) -> Self {
        self.set(|builder, _| builder.air_cost(air_cost))
    }

    /// Sets the time that a flight can spend aloft beyond its least. The default is no limit.
    pub fn max_air_delay(self, time: f64) -> Self {
        self.set(|builder, _| builder.max_air_delay(time))
    }

    /// Adds cells where a flight may land, if it cannot reach its destination within that time.
    pub fn alternates(mut self, cells: impl IntoIterator<Item = CellId>) -> Self {
        self.alternates.extend(cells);
        self
    }

    /// Sets the weather. The default is a clear sky.
    pub fn weather(self, weather: impl Weather + 'static) -> Self {
        Self {
            weather: Box::new(weather),
            ..self
        }
    }

    /// Sets whether the weather played is [kept](CoordinatorBuilder::keep_weather), as it is by default.
    pub fn keep_weather(self, keep: bool) -> Self {
        self.set(|builder, _| builder.keep_weather(keep))
    }

    /// Sets the policy, which carries its own cost model, forecast, potentials or route planner.
    /// The default is [`Reserve`](crate::Reserve).
    pub fn policy(self, policy: impl Policy + 'static) -> Self {
        self.set(|builder, _| builder.policy(policy))
    }

    /// Sets the priority rule. The default is [`Priority::Slack`](crate::Priority::Slack).
    pub fn priority(self, rule: impl PriorityRule + 'static) -> Self {
        self.set(|builder, _| builder.priority(rule))
    }

    /// Adds a flight.
    pub fn flight(self, flight: Flight) -> Self {
        self.flights([flight])
    }

    /// Adds flights, in order.
    pub fn flights(mut self, flights: impl IntoIterator<Item = Flight>) -> Self {
        self.flights.extend(flights);
        self
    }

    #[cfg(feature = "scenario")]
    pub(crate) fn provenance(self, provenance: impl Provenance) -> Self {
        Self {
            provenance: Some(Box::new(provenance)),
            ..self
        }
    }

    /// Sets how many ticks [`Simulation::run`] may play. The default is 10,000.
    pub fn max_ticks(self, max_ticks: u32) -> Self {
        Self { max_ticks, ..self }
    }

    /// [Proves](Coordinator::bound) a total delay that no plan can beat, even with all the weather known ahead.
    ///
    /// # Errors
    /// Those of [`build`](Self::build) and of [`Coordinator::bound`].
    pub fn bound(self, effort: f64, report: impl FnMut(Progress)) -> Result<Bound, Error> {
        let mut fresh = self.build()?;
        Ok(fresh
            .coordinator
            .bound(&mut *fresh.weather, effort, report)?)
    }

    /// Makes the simulation, at tick 0.
    ///
    /// # Errors
    /// If the airspace, the sectors, the policy, a setting or a flight is refused, or there are too many ticks.
    pub fn build(self) -> Result<Simulation, Error> {
        let Self {
            core,
            weather,
            flights,
            alternates,
            restrictions,
            #[cfg(feature = "scenario")]
            provenance,
            max_ticks,
        } = self;
        if max_ticks > MAX_TICKS {
            return Err(sectorflow_coordinator::Error::TooLate { tick: max_ticks }.into());
        }
        let mut coordinator = core?.1.build()?;
        #[cfg(feature = "scenario")]
        let flights = match &provenance {
            Some(provenance) => provenance.prepare(&mut coordinator, flights)?,
            None => flights,
        };
        for cell in alternates {
            coordinator.add_alternate(cell, None)?;
        }
        for restriction in restrictions {
            coordinator.add_restriction(restriction)?;
        }
        for flight in flights {
            coordinator.add_flight(flight)?;
        }
        Ok(Simulation {
            coordinator,
            weather,
            max_ticks,
            #[cfg(feature = "scenario")]
            provenance,
        })
    }
}

impl fmt::Debug for Simulation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Simulation")
            .field("coordinator", &self.coordinator)
            .field("max_ticks", &self.max_ticks)
            .finish_non_exhaustive()
    }
}

impl fmt::Debug for SimulationBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SimulationBuilder")
            .field("core", &self.core)
            .field("flights", &self.flights.len())
            .field("max_ticks", &self.max_ticks)
            .finish_non_exhaustive()
    }
}
