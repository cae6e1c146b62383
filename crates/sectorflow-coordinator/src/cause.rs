//! Why a flight is delayed.

use sectorflow_graph::{CellId, SectorId};
use sectorflow_spacetime::{Distances, FOREVER, Itinerary, Limit};

use crate::closures::Closures;
use crate::environment::Environment;
use crate::{Coordinator, Error, FlightId, RestrictionId};

/// What keeps a flight from flying its least route at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
pub enum Cause {
    /// Weather has closed this cell of the route, or cut the capacity of a sector there.
    Storm(CellId),
    /// A restriction leaves no room.
    Restriction(RestrictionId),
    /// Other flights fill the sector.
    Sector(SectorId),
    /// An airport's rate limit has no slot, or an oncoming flight is in the way.
    Traffic,
    /// Nothing is in the way now, but the policy expects weather or a queue, or favours other flights.
    Policy,
}

impl Coordinator {
    /// Why the flight's plan takes longer than its least route would from the next tick on;
    /// `None` if it does not. Delay that it has had already is not explained.
    ///
    /// ```
    /// use sectorflow_coordinator::{Cause, Coordinator, Flight};
    /// use sectorflow_graph::{CellId, Grid, Network};
    /// use sectorflow_weather::Frame;
    ///
    /// let [west, middle, east] = [0, 2, 4].map(CellId::new);
    /// let mut live = Coordinator::builder(Network::new(Grid::square(5, 2).build()?)?).build()?;
    /// let id = live.add_flight(Flight::new("AB12", west, east))?;
    /// live.step(Frame::closed([middle]))?;
    /// assert_eq!(live.cause_of_delay(id)?, Some(Cause::Storm(middle)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the flight is not waiting or airborne.
    pub fn cause_of_delay(&self, id: FlightId) -> Result<Option<Cause>, Error> {
        let (record, environment) = (self.fleet.unfinished(id)?, &self.environment);
        let Environment {
            network, sectors, ..
        } = environment;
        let request = environment.request(
            record,
            record.position,
            record.flight.destination,
            self.tick(),
        );
        let least = request.fly(
            network,
            sectors,
            &Distances::new(network.clone()).route(&request),
        )?;
        let first = record
            .position
            .map_or(record.takeoff, |_| request.tick() - 1);
        let planned = Itinerary::new(
            first,
            record.route[record.flown_ticks.saturating_sub(1)..].to_vec(),
        );
        let is_as_quick = |planned: Itinerary| {
            planned.cells().last() == least.cells().last()
                && planned.start() == least.start()
                && request.time_aloft(network, &planned) <= request.time_aloft(network, &least)
        };
        Ok((!planned.is_ok_and(is_as_quick)).then(|| self.obstacle(id, &least)))
    }

    fn obstacle(&self, id: FlightId, least: &Itinerary) -> Cause {
        let sectors = self.sectors();
        let mut known = Closures::new(sectors.clone());
        known.update(&self.history.last().cloned().unwrap_or_default());
        if let Some(&cell) = least
            .from(self.tick())
            .iter()
            .find(|&&cell| known.is_closed(cell))
        {
            return Cause::Storm(cell);
        }
        let Some(table) = self.dispatcher.reservations() else {
            return Cause::Policy;
        };
        let limit = |sector, tick| {
            table
                .limit(sector, tick)
                .and(Limit::new(known.limit(sector), FOREVER))
        };
        let slot = table.first_slot(least, limit, Some(&|other| other == id));
        // Where there is no slot at all, some sector stays shut.
        let shut = || {
            least
                .stays(sectors)
                .map(|(sector, _)| sector)
                .find(|&sector| limit(sector, FOREVER - 1).flights() == 0)
        };
        let Some(sector) = slot.map_or_else(shut, |slot| slot.bottleneck()) else {
            return if slot.is_some_and(|slot| slot.delay() == 0) {
                Cause::Policy
            } else {
                Cause::Traffic
            };
        };
        let stay = least
            .stays(sectors)
            .find(|(other, _)| *other == sector)
            .map_or(0..0, |(_, stay)| stay);
        let until = stay
            .end
            .saturating_add(slot.map_or(FOREVER, |slot| slot.delay()));
        let mut restrictions = self
            .restrictions()
            .filter(|(_, restriction)| restriction.sector() == sector);
        let restriction = restrictions.find(|(_, restriction)| {
            restriction.period().start < until && stay.start < restriction.period().end
        });
        let is_cut = known.limit(sector) < sectors.capacity(sector);
        let storm = || {
            sectors.cells(sector).filter(|_| is_cut).min_by(|&a, &b| {
                known
                    .frame()
                    .capacity(a)
                    .total_cmp(&known.frame().capacity(b))
            })
        };
        restriction
            .map(|(id, _)| Cause::Restriction(id))
            .or_else(|| storm().map(Cause::Storm))
            .unwrap_or(Cause::Sector(sector))
    }
}
