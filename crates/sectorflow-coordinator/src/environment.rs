//! What a run's flights have in common.

use std::collections::BTreeMap;

use sectorflow_graph::{CellId, Network, Sectors};
use sectorflow_spacetime::{Meter, Meters, Request};

use crate::record::{Position, Record};
use crate::{Error, PriorityRule, RateLimit, RateLimitId, Restriction, RestrictionId, SectorRule};

pub(crate) struct Environment {
    pub(crate) network: Network,
    pub(crate) sectors: Sectors,
    pub(crate) priority: Box<dyn PriorityRule>,
    pub(crate) sector_rule: Option<Box<dyn SectorRule>>,
    /// The speed of a flight that has none. With one, the run is timed.
    pub(crate) speed: Option<f64>,
    pub(crate) air_cost: f64,
    pub(crate) max_air_delay: f64,
    pub(crate) keeps_weather: bool,
    pub(crate) rate_limits: Vec<RateLimit>,
    /// Each alternate, with the limit on its landings.
    pub(crate) alternates: BTreeMap<CellId, Option<RateLimitId>>,
    pub(crate) restrictions: BTreeMap<RestrictionId, Restriction>,
}

impl Environment {
    pub(crate) fn check_cell(&self, cell: CellId) -> Result<(), Error> {
        let cells = self.network.cell_count();
        if cell.index() < cells {
            Ok(())
        } else {
            Err(Error::UnknownCell { cell, cells })
        }
    }

    pub(crate) fn rate_limit(&self, id: RateLimitId) -> Option<RateLimit> {
        self.rate_limits.get(id.index()).copied()
    }

    /// The search for a flight that is at `position` when `tick` is decided, or on the ground,
    /// and is bound for `goal`: its destination or an alternate.
    pub(crate) fn request(
        &self,
        record: &Record,
        position: Option<Position>,
        goal: CellId,
        tick: u32,
    ) -> Request<'_> {
        let flight = &record.flight;
        let meter = |id| Some(Meter::new(id, self.rate_limit(id)?));
        let arrival = if goal == flight.destination {
            flight.arrival_limit
        } else {
            self.alternates.get(&goal).copied().flatten()
        };
        let request = match position {
            Some(position) => Request::new(position.cell, goal, tick).airborne(position.progress()),
            None => Request::new(flight.origin, goal, tick.max(flight.departure)),
        };
        let request = request
            .with_meters(Meters::new(
                flight.departure_limit.and_then(meter),
                arrival.and_then(meter),
            ))
            .with_pace(record.timing.pace)
            .with_air_cost(self.air_cost)
            .with_endurance(record.endurance(position));
        match &self.sector_rule {
            Some(rule) => {
                request.with_sector_rule(&**rule, record.id(), flight.origin, flight.cruise)
            }
            None => request,
        }
    }
}
