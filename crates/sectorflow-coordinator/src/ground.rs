use sectorflow_graph::{Network, Sectors};
use sectorflow_spacetime::{FOREVER, Itinerary, Limit, ReservationTable};

use crate::closures::Closures;
use crate::{Dispatcher, Error, FlightId, Hindrance, Policy, Situation, Status};

/// The baseline that only delays take-off: slot allocation, simplified.
///
/// Each flight keeps a least route. First scheduled, first served, it gets the
/// earliest slot at which the whole route fits capacity, restrictions and rate
/// limits in the weather then known. Once in the air it flies on, whatever the weather does.
///
/// ```
/// use sectorflow_coordinator::{Coordinator, Flight, Ground};
/// use sectorflow_graph::{CellId, Grid, Network};
/// use sectorflow_weather::Steady;
///
/// let [west, east] = [0, 4].map(CellId::new);
/// let network = Network::new(Grid::square(5, 1).build()?)?;
/// let mut coordinator = Coordinator::builder(network).policy(Ground::new()).build()?;
/// coordinator.add_flight(Flight::new("A", west, east))?;
/// let second = coordinator.add_flight(Flight::new("B", east, west))?;
/// coordinator.run(&mut Steady::clear(), 100)?;
/// assert_eq!(coordinator.flight(second)?.takeoff(), Some(1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Ground;

impl Ground {
    /// The policy; it has no settings.
    pub fn new() -> Self {
        Self
    }
}

impl Policy for Ground {
    fn name(&self) -> &str {
        "ground"
    }

    fn start(
        self: Box<Self>,
        _: &Network,
        sectors: &Sectors,
    ) -> Result<Box<dyn Dispatcher>, Error> {
        Ok(Box::new(Slots {
            table: ReservationTable::new(sectors.clone()),
            closures: Closures::new(sectors.clone()),
            waiting: Vec::new(),
        }))
    }
}

struct Slots {
    table: ReservationTable,
    closures: Closures,
    /// The flights that have come due, in that order, each with its itinerary at no delay. Some may have left since.
    waiting: Vec<(FlightId, Itinerary)>,
}

impl Dispatcher for Slots {
    fn plan(&mut self, now: &mut Situation<'_>) -> Result<(), Error> {
        now.update_table(&mut self.table);
        let cancelled = now
            .ended()
            .iter()
            .any(|&flight| now.record(flight).status == Status::Cancelled);
        // The id of a flight that has ended may be given to another.
        if !now.ended().is_empty() {
            self.waiting
                .retain(|(flight, _)| now.record(*flight).status == Status::Waiting);
        }
        let mut slotted = self.waiting.len();
        if self.closures.update(now.weather()).is_some()
            || cancelled
            || !now.amended().is_empty()
            || !now.news.restrictions.is_empty()
        {
            self.waiting.retain(|(flight, _)| {
                now.record(*flight).status == Status::Waiting && !now.amended().contains(flight)
            });
            for &(flight, _) in &self.waiting {
                self.table.release(flight);
            }
            slotted = 0;
        }
        for &flight in now.due() {
            let (route, environment) = (now.least_route(flight)?, now.environment);
            let itinerary =
                now.request(flight)?
                    .fly(&environment.network, &environment.sectors, &route)?;
            self.waiting.push((flight, itinerary));
        }
        for (flight, itinerary) in &self.waiting[slotted..] {
            let slot = self.slot(
                itinerary
                    .clone()
                    .postponed(now.tick() - itinerary.start())?,
            );
            now.set_hindrance(*flight, slot.as_ref().err().copied())?;
            match slot {
                Ok(itinerary) => {
                    now.file_route(*flight, itinerary.start(), itinerary.cells())?;
                    self.table.book(*flight, itinerary);
                }
                Err(_) => now.file_route(*flight, now.tick(), &[])?,
            }
        }
        Ok(())
    }

    fn reservations(&self) -> Option<&ReservationTable> {
        Some(&self.table)
    }

    #[cfg(feature = "serde")]
    fn save(&self) -> Option<String> {
        Some(crate::snapshot::encode(&(
            &self.table,
            self.closures.frame(),
            &self.waiting,
        )))
    }

    #[cfg(feature = "serde")]
    fn restore(&mut self, saved: &str, now: &Situation<'_>) -> Result<bool, Error> {
        let (table, frame);
        (table, frame, self.waiting) = crate::snapshot::decode(saved)?;
        now.check_table(&table, &self.table)?;
        now.check_frames([&frame])?;
        now.check_itineraries(
            self.waiting
                .iter()
                .map(|(flight, itinerary)| (*flight, itinerary)),
        )?;
        self.table = table;
        self.closures.update(&frame);
        Ok(true)
    }
}

impl Slots {
    /// The itinerary at the first start at which it fits.
    fn slot(&self, itinerary: Itinerary) -> Result<Itinerary, Hindrance> {
        let (table, closures) = (&self.table, &self.closures);
        let place = |tick| {
            itinerary
                .at(tick)
                .zip(itinerary.sector_at(table.sectors(), tick))
        };
        let places: Vec<_> = (itinerary.start()..).map_while(place).collect();
        if places
            .iter()
            .any(|&(cell, sector)| closures.bars(cell, sector))
        {
            let end = closures.barred_end(Some(places[0]), places[places.len() - 1]);
            return Err(end.unwrap_or(Hindrance::RouteClosed));
        }
        let limit = |sector, tick| {
            table
                .limit(sector, tick)
                .and(Limit::new(closures.limit(sector), FOREVER))
        };
        let slot = table.first_slot(&itinerary, limit, None);
        slot.and_then(|slot| itinerary.postponed(slot.delay()).ok())
            .ok_or_else(|| {
                let has_capacity = places
                    .iter()
                    .all(|&(_, sector)| table.sectors().capacity(sector) > 0);
                if has_capacity && table.has_restrictions() {
                    Hindrance::Restricted
                } else {
                    Hindrance::NoCapacity
                }
            })
    }
}
