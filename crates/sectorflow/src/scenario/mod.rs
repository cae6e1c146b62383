//! Scenario files: an airspace, its weather, flights and rules, in TOML.

mod airspace;
mod builtin;
mod clock;
mod error;
mod flights;
mod fuel;
mod globe;
mod grid;
mod h3;
mod inputs;
mod network;
mod performance;
mod record;
mod restrictions;
mod rules;
mod shape;
mod source;
mod speed;
mod table;
mod traffic;
mod weather;

use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;

use sectorflow_coordinator::{Flight, MAX_TICKS, Priority, Progress};
use sectorflow_formats::Text;
use sectorflow_formats::run::Cell;
use sectorflow_graph::{CellId, Network, Sectors};

use self::airspace::Airspace;
pub use self::builtin::Builtin;
pub use self::error::{Error, Problem};
use self::fuel::Fuel;
use self::globe::schedule::Timetable;
pub use self::inputs::Input;
use self::performance::Performance;
use self::restrictions::Regulation;
pub use self::rules::PolicyKind;
use self::rules::Rules;
use self::shape::Whole;
use self::source::{Source, Split};
use self::table::Table;
use self::weather::WeatherSource;
use crate::simulation::DEFAULT_MAX_TICKS;
use crate::{Simulation, SimulationBuilder, Traffic};

/// The newest format of scenario that this release reads.
const FORMAT: u64 = 1;

/// A scenario that has been read and checked, with every file that it names.
///
/// Clones share their data, so one scenario can be run many times, on many
/// threads, with other settings each time.
///
/// ```
/// use sectorflow::scenario::{PolicyKind, Scenario};
///
/// let scenario: Scenario = r#"
///     airspace = { kind = "square", width = 5, height = 5 }
///     weather = { kind = "static", blocked = [[2, 2]] }
///
///     [[flight]]
///     id = "AB12"
///     origin = [0, 2]
///     destination = [4, 2]
/// "#.parse()?;
///
/// let direct = scenario.clone().with_policy(PolicyKind::Direct);
/// assert_eq!(direct.simulation()?.run()?.exposure(), 1);
///
/// let mut simulation = scenario.simulation()?;
/// assert_eq!(simulation.run()?.exposure(), 0);
/// assert_eq!(scenario.record(&simulation).flights[0].track.len(), 5);
/// # Ok::<(), sectorflow::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Scenario {
    seed: u64,
    max_ticks: u32,
    rules: Rules,
    /// The airspace's own sectors, unless their capacity has been replaced.
    sectors: Sectors,
    airspace: Arc<Airspace>,
    weather: Arc<WeatherSource>,
    performance: Arc<Performance>,
    fuel: Arc<Fuel>,
    regulations: Arc<[Regulation]>,
    /// The flights of the file or the schedule, and then those of `traffic` for this seed.
    flights: Arc<Vec<Flight>>,
    /// How many of them the file or the schedule gave.
    listed: usize,
    traffic: Option<Arc<Traffic>>,
    timetable: Arc<Timetable>,
    files: Arc<[PathBuf]>,
    inputs: Arc<[Input]>,
}

impl Scenario {
    /// Reads a scenario file. Paths in it are relative to it.
    ///
    /// # Errors
    /// If it or a file that it names cannot be read, or holds anything wrong or unknown.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load_with(path, |_, _| {})
    }

    /// As [`load`](Self::load), telling `progress` how many frames of GRIB2 or files
    /// of radar have been read, and how many there are as far as is known.
    ///
    /// # Errors
    /// Those of [`load`](Self::load).
    pub fn load_with(
        path: impl AsRef<Path>,
        progress: impl Fn(usize, usize),
    ) -> Result<Self, Error> {
        let text =
            Text::read(path).map_err(|error| Error::new(None, Problem::Refused(error.into())))?;
        Self::read(&text, &progress)
    }

    fn read(text: &Text, progress: &dyn Fn(usize, usize)) -> Result<Self, Error> {
        let whole = Source::new(text.file(), text.as_str());
        let Split { settings, flights } = whole.split()?;
        let source = Source::new(text.file(), &settings).with_progress(progress);
        let document = source.parse()?;
        let top = Table::top(&source, &document);

        // First, because a newer format may well have keys that are unknown here.
        if let Some(entry) = top.get("format") {
            match entry
                .read(&Whole(1..=u64::MAX))
                .map_err(|_| entry.unexpected(FORMAT.to_string()))?
            {
                FORMAT => {}
                found => return Err(entry.error(Problem::NewerFormat { found })),
            }
        }
        top.only(&[
            "format",
            "seed",
            "max_ticks",
            "airspace",
            "profile",
            "weather",
            "forecast",
            "field",
            "coordinator",
            "restriction",
            "flight",
            "schedule",
            "traffic",
        ])?;
        let seed = top.optional("seed", Whole(0..=u64::MAX))?.unwrap_or(0);
        let max_ticks = top
            .optional("max_ticks", Whole(1..=MAX_TICKS))?
            .unwrap_or(DEFAULT_MAX_TICKS);
        let rules = Rules::read(&top)?;
        let table = top
            .table("airspace")?
            .ok_or_else(|| top.missing("airspace", "an [airspace] table"))?;
        let airspace = Airspace::read(&table)?;
        let performance = Performance::read(&top, &airspace)?;
        let fuel = Fuel::read(&top.table_or_empty("coordinator")?, &airspace)?;
        let regulations = restrictions::read(&top, &airspace)?;
        let weather = WeatherSource::read(&top, &airspace)?;
        let (flights, timetable) = flights::read(&whole, flights, &top, &airspace, &performance)?;
        let traffic = top.table("traffic")?;
        let traffic = traffic
            .map(|table| traffic::read(&table, &airspace, &flights))
            .transpose()?;
        let scenario = Self {
            seed,
            max_ticks,
            rules,
            sectors: airspace.sectors.clone(),
            airspace: Arc::new(airspace),
            weather: Arc::new(weather),
            performance: Arc::new(performance),
            fuel: Arc::new(fuel),
            regulations: regulations.into(),
            listed: flights.len(),
            flights: Arc::new(flights),
            traffic: traffic.map(Arc::new),
            timetable: Arc::new(timetable),
            files: source.files().into(),
            inputs: source.inputs().into(),
        };
        Ok(scenario.with_seed(seed))
    }

    /// The same scenario, with its weather and its `[traffic]` drawn from another seed.
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Self {
        if let Some(traffic) = &self.traffic {
            let drawn = traffic.draw_avoiding(seed, &self.weather.steady(self.network(), seed));
            let drawn = drawn.into_iter().zip(self.listed..);
            let drawn =
                drawn.map(|(flight, index)| self.performance.equip(flight, index, &self.airspace));
            let listed = self.flights[..self.listed].iter().cloned();
            self.flights = Arc::new(listed.chain(drawn).collect());
        }
        Self { seed, ..self }
    }

    /// The same scenario under another policy.
    #[must_use]
    pub fn with_policy(mut self, policy: PolicyKind) -> Self {
        self.rules.policy = policy;
        self
    }

    /// The same scenario under another priority rule.
    #[must_use]
    pub fn with_priority(mut self, priority: Priority) -> Self {
        self.rules.priority = priority;
        self
    }

    /// The same scenario, with every sector holding this many flights.
    #[must_use]
    pub fn with_capacity(self, capacity: u32) -> Self {
        Self {
            sectors: self.sectors.with_capacity(capacity),
            ..self
        }
    }

    /// The same scenario, stopped after this many ticks.
    #[must_use]
    pub fn with_max_ticks(self, max_ticks: u32) -> Self {
        Self { max_ticks, ..self }
    }

    /// The seed that the weather is drawn from.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// Whether anything is drawn from the seed: the weather, or flights.
    pub fn varies_with_seed(&self) -> bool {
        self.weather.is_random() || self.flights.len() > self.listed
    }

    /// How many minutes a tick lasts, if the scenario says.
    pub fn tick_minutes(&self) -> Option<f64> {
        self.airspace.timing.tick_minutes
    }

    /// The policy.
    pub fn policy(&self) -> PolicyKind {
        self.rules.policy
    }

    /// What scales the work of `optimize` and of the lower bound.
    pub fn effort(&self) -> f64 {
        self.rules.effort
    }

    /// The priority rule.
    pub fn priority(&self) -> Priority {
        self.rules.priority
    }

    /// How many ticks a run may play.
    pub fn max_ticks(&self) -> u32 {
        self.max_ticks
    }

    /// The airspace.
    pub fn network(&self) -> &Network {
        &self.airspace.network
    }

    /// The sectors.
    pub fn sectors(&self) -> &Sectors {
        &self.sectors
    }

    /// The flights, in input order.
    pub fn flights(&self) -> &[Flight] {
        &self.flights
    }

    /// The files that were read: the scenario's own, if it came from one, and those that it names.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// The account of each file of real data: what it held, and what was assumed of it.
    pub fn inputs(&self) -> &[Input] {
        &self.inputs
    }

    /// The name that files give a cell of the airspace.
    pub fn cell_name(&self, cell: CellId) -> Cell {
        self.airspace.names.name(cell)
    }

    pub(crate) fn observations(&self) -> Option<Vec<(f64, crate::Frame)>> {
        self.weather.observations()
    }

    /// A fresh run of the scenario, at tick 0.
    ///
    /// # Errors
    /// If the policy or the weather cannot be set up for this airspace.
    pub fn simulation(&self) -> Result<Simulation, crate::Error> {
        self.builder()?.build()
    }

    /// The scenario's parts in a builder, to swap one for your own.
    ///
    /// # Errors
    /// If the weather cannot be set up for this airspace.
    pub fn builder(&self) -> Result<SimulationBuilder, crate::Error> {
        self.builder_with(|_| {})
    }

    /// Like [`builder`](Self::builder), and has the policy `optimize` tell `report` how far it has got.
    ///
    /// # Errors
    /// Those of [`builder`](Self::builder).
    pub fn builder_with(
        &self,
        report: impl FnMut(Progress) + Send + 'static,
    ) -> Result<SimulationBuilder, crate::Error> {
        let builder = SimulationBuilder::new(self.network().clone())
            .sectors(self.sectors.clone())
            .policy(self.rules.policy(self.weather.forecast(), report))
            .priority(self.rules.priority)
            .flights(self.flights.iter().cloned())
            .provenance(self.clone())
            .max_ticks(self.max_ticks);
        let builder = self
            .fuel
            .configure(self.performance.configure(builder, &self.airspace));
        Ok(builder.weather(self.weather.sample(self.network(), self.seed)?))
    }
}

/// Reads a scenario's text. Paths in it are relative to the working directory.
impl FromStr for Scenario {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::read(&Text::from(text), &|_, _| {})
    }
}
