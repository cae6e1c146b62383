use std::collections::BTreeMap;
use std::fmt;

use sectorflow_graph::{Network, Sectors};

use crate::environment::Environment;
use crate::error::{AIR_COST, MAX_AIR_DELAY, SPEED};
use crate::{Coordinator, Error, Policy, Priority, PriorityRule, Reserve, SectorRule};

/// The parts of a [`Coordinator`], checked together by [`build`](Self::build).
#[must_use]
pub struct CoordinatorBuilder {
    environment: Environment,
    policy: Box<dyn Policy>,
}

impl Coordinator {
    /// Starts a coordinator for `network`.
    pub fn builder(network: Network) -> CoordinatorBuilder {
        let environment = Environment {
            sectors: Sectors::uniform(&network, 1),
            network,
            priority: Box::new(Priority::default()),
            sector_rule: None,
            speed: None,
            air_cost: 1.0,
            max_air_delay: f64::INFINITY,
            keeps_weather: true,
            rate_limits: Vec::new(),
            alternates: BTreeMap::new(),
            restrictions: BTreeMap::new(),
        };
        CoordinatorBuilder {
            environment,
            policy: Box::new(Reserve::new()),
        }
    }
}

impl CoordinatorBuilder {
    /// Sets the sectors. By default each cell holds one flight.
    pub fn sectors(mut self, sectors: Sectors) -> Self {
        self.environment.sectors = sectors;
        self
    }

    /// Sets what sector a flight counts in, as a [`Profile`](crate::Profile) does by its height.
    /// By default it is that of its cell at height 0.
    pub fn sector_rule(mut self, rule: impl SectorRule + 'static) -> Self {
        self.environment.sector_rule = Some(Box::new(rule));
        self
    }

    /// Sets the policy. The default is [`Reserve`].
    pub fn policy(mut self, policy: impl Policy + 'static) -> Self {
        self.policy = Box::new(policy);
        self
    }

    /// Sets the priority rule. The default is [`Priority::Slack`].
    pub fn priority(mut self, rule: impl PriorityRule + 'static) -> Self {
        self.environment.priority = Box::new(rule);
        self
    }

    /// Sets the speed of flights that have none, in length per tick, and so makes the run *timed*.
    ///
    /// A leg then takes `max(1, length / speed)` ticks, and times count in ticks. In an
    /// untimed run every leg takes one tick, and counts for its length.
    ///
    /// ```
    /// use sectorflow_coordinator::{Coordinator, Flight};
    /// use sectorflow_graph::{CellId, Grid, Network};
    /// use sectorflow_weather::Steady;
    ///
    /// let network = Network::new(Grid::square(4, 1).build()?)?;
    /// let mut coordinator = Coordinator::builder(network).speed(0.4).build()?;
    /// let id = coordinator.add_flight(Flight::new("AB12", CellId::new(0), CellId::new(3)))?;
    /// coordinator.run(&mut Steady::clear(), 100)?;
    /// assert_eq!(coordinator.flight(id)?.track(), [0, 0, 0, 1, 1, 2, 2, 2, 3].map(CellId::new));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn speed(mut self, speed: f64) -> Self {
        self.environment.speed = Some(speed);
        self
    }

    /// Sets what a tick of holding or detour costs, against 1 on the ground. The default is 1.
    pub fn air_cost(mut self, air_cost: f64) -> Self {
        self.environment.air_cost = air_cost;
        self
    }

    /// Sets the time that a flight can spend aloft beyond its least. By default there is no limit.
    pub fn max_air_delay(mut self, time: f64) -> Self {
        self.environment.max_air_delay = time;
        self
    }

    /// Sets whether the [frames](Coordinator::frames) played are kept, as they are by default. Only saving or
    /// drawing a run needs them, and on a large airspace they are most of its memory.
    pub fn keep_weather(mut self, keep: bool) -> Self {
        self.environment.keeps_weather = keep;
        self
    }

    /// Makes the coordinator, at tick 0 and with no flights.
    ///
    /// # Errors
    /// If the sectors were made for another network, a number is out of range, or the policy
    /// refuses its settings.
    pub fn build(self) -> Result<Coordinator, Error> {
        let Self {
            environment,
            policy,
        } = self;
        let (sectors, network) = (
            environment.sectors.cell_count(),
            environment.network.cell_count(),
        );
        if sectors != network {
            return Err(Error::SectorsMismatch { sectors, network });
        }
        environment
            .speed
            .map(|speed| SPEED.check(speed))
            .transpose()?;
        AIR_COST.check(environment.air_cost)?;
        MAX_AIR_DELAY.check(environment.max_air_delay)?;
        let name = policy.name().to_owned();
        let dispatcher = policy.start(&environment.network, &environment.sectors)?;
        Ok(Coordinator::new(environment, name, dispatcher))
    }
}

impl fmt::Debug for CoordinatorBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CoordinatorBuilder")
            .field("policy", &self.policy.name())
            .field("priority", &self.environment.priority.name())
            .finish_non_exhaustive()
    }
}
