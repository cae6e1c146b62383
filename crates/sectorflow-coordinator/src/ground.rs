use sectorflow_graph::{CellId, Network, Sectors};
use sectorflow_spacetime::{Itinerary, Meters, ReservationTable};

use crate::closures::Closures;
use crate::{Dispatcher, Error, FlightId, Hindrance, Policy, Situation, Status};

/// The baseline that only delays take-off: slot allocation, simplified.
///
/// Each flight keeps a least route. First scheduled, first served, it gets the
/// earliest slot at which the whole route fits capacity and rate limits in the
/// weather then known. Once in the air it flies on, whatever the weather does.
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
    /// The flights that have come due, in that order, with their routes. Some may have left since.
    waiting: Vec<(FlightId, Vec<CellId>)>,
}

impl Dispatcher for Slots {
    fn plan(&mut self, now: &mut Situation<'_>) -> Result<(), Error> {
        self.table.advance_to(now.tick());
        let mut stale = !self.closures.update(now.weather()).is_empty();
        for &flight in now.ended() {
            self.table.release(flight);
            stale |= now.flight(flight)?.status() == Status::Cancelled;
        }
        let mut slotted = self.waiting.len();
        if stale {
            self.waiting.retain(|&(id, _)| {
                now.flight(id)
                    .is_ok_and(|flight| flight.status() == Status::Waiting)
            });
            for &(flight, _) in &self.waiting {
                self.table.release(flight);
            }
            slotted = 0;
        }
        for &flight in now.due() {
            self.waiting.push((flight, now.least_route(flight)?));
        }
        for (flight, route) in &self.waiting[slotted..] {
            let slot = self.slot(now.tick(), route, now.request(*flight)?.meters());
            now.set_hindrance(*flight, slot.as_ref().err().copied())?;
            match slot {
                Ok(itinerary) => {
                    now.file_route(*flight, itinerary.start(), route)?;
                    self.table.book(*flight, itinerary);
                }
                Err(_) => now.file_route(*flight, now.tick(), &[])?,
            }
        }
        Ok(())
    }
}

impl Slots {
    /// The route at the first start, from `start` on, at which it fits.
    fn slot(
        &self,
        mut start: u32,
        cells: &[CellId],
        meters: Meters,
    ) -> Result<Itinerary, Hindrance> {
        if cells.iter().any(|&cell| self.closures.bars(cell)) {
            let end = self
                .closures
                .barred_end(Some(cells[0]), cells[cells.len() - 1]);
            return Err(end.unwrap_or(Hindrance::RouteClosed));
        }
        loop {
            let itinerary = Itinerary::new(start, cells.to_vec());
            let itinerary = itinerary
                .map_err(|_| Hindrance::NoCapacity)?
                .with_meters(meters);
            match self.postponement(&itinerary).ok_or(Hindrance::NoCapacity)? {
                0 => return Ok(itinerary),
                ticks => start += ticks,
            }
        }
    }

    /// How much later the itinerary must start, at least; `None` if it never fits.
    fn postponement(&self, itinerary: &Itinerary) -> Option<u32> {
        let mut ticks = 0;
        for (sector, stay) in itinerary.stays(self.table.sectors()) {
            let window =
                self.table
                    .safe_interval(sector, stay.start, self.closures.limit(sector), None)?;
            let too_short = window.end - window.start < stay.end - stay.start;
            ticks = ticks.max(if too_short { window.end } else { window.start } - stay.start);
        }
        for (meter, tick) in itinerary.meters_ahead(itinerary.start()) {
            ticks = ticks.max(self.table.meter_opens(meter, tick, None)? - tick);
        }
        Some(ticks)
    }
}
