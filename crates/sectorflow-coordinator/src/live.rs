//! Keeping a run in step with flights that do not fly as booked.

use std::collections::BTreeMap;

use sectorflow_graph::{CellId, Length, SectorId};
use sectorflow_spacetime::{Request, Time};

use crate::record::Position;
use crate::{Coordinator, Error, Flight, FlightId, Status};

/// Something that happened to a flight in a step, or between it and the step before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
pub enum Event {
    /// Its planned route or take-off has changed.
    Routed(FlightId),
    /// It has taken off.
    TookOff(FlightId),
    /// It has turned toward an alternate.
    Diverting(FlightId),
    /// It has landed, at its destination or at an alternate.
    Landed(FlightId),
}

/// A sector that holds more flights than its capacity or a restriction allows.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Breach {
    sector: SectorId,
    limit: u32,
    flights: Vec<FlightId>,
}

impl Breach {
    /// The sector.
    pub fn sector(&self) -> SectorId {
        self.sector
    }

    /// How many flights it may hold.
    pub fn limit(&self) -> u32 {
        self.limit
    }

    /// The flights in it.
    pub fn flights(&self) -> &[FlightId] {
        &self.flights
    }
}

impl Coordinator {
    /// Adds a flight that is in the air in `cell`, whatever room there is. It is taken to be on
    /// time so far, and its departure is of no account. Before the first step, it is there at tick 0.
    ///
    /// # Errors
    /// Those of [`add_flight`](Self::add_flight), and if the cell is its destination or has no route
    /// there, or its origin has none. The coordinator is then unchanged.
    pub fn add_airborne(&mut self, flight: Flight, cell: CellId) -> Result<FlightId, Error> {
        self.check_position(&flight, cell)?;
        self.check_position(&flight, flight.origin)?;
        if cell == flight.destination {
            return Err(refusal(&flight, "is at its destination already"));
        }
        let flight = Flight {
            departure_limit: None,
            ..flight.departing(self.tick().saturating_sub(1))
        };
        let id = self.add_flight(flight)?;
        if self.tick() == 0 {
            // There is no earlier tick for it to have been there at, so a policy hears of it after the first.
            self.departures.remove(&(0, id));
            self.news.added.pop();
            self.news.entering.push((id, cell));
        } else {
            self.enter(id, cell)?;
        }
        Ok(id)
    }

    /// Places the flights that were in the air before the first tick, now that it has been played.
    pub(crate) fn place_entering(&mut self) -> Result<(), Error> {
        for (id, cell) in std::mem::take(&mut self.news.entering) {
            self.news.added.push(id);
            self.enter(id, cell)?;
        }
        Ok(())
    }

    fn enter(&mut self, id: FlightId, cell: CellId) -> Result<(), Error> {
        self.place(id, cell)?;
        let (tick, record) = (self.tick(), &mut self.fleet.records[id.index()]);
        let request = self
            .environment
            .request(record, record.position, record.goal(), tick);
        let to_go = request
            .pace()
            .time(Length::ZERO, self.distances.between(&request));
        if let Some((position, least)) = record.position.as_mut().zip(record.timing.least) {
            position.aloft = least.saturating_sub(to_go);
        }
        Ok(())
    }

    /// Says that the flight was in `cell` at the last tick played. If that is not where its route
    /// had it, it is replanned at the next step, and so are those that it then conflicts with.
    ///
    /// A flight on the ground has thereby taken off, and one at its destination has arrived. A
    /// [breach](Self::breaches) that this forces lasts until its flights can leave.
    ///
    /// ```
    /// use sectorflow_coordinator::{Coordinator, Flight};
    /// use sectorflow_graph::{CellId, Grid, Network};
    /// use sectorflow_weather::Frame;
    ///
    /// let mut live = Coordinator::builder(Network::new(Grid::square(9, 1).build()?)?).build()?;
    /// let id = live.add_flight(Flight::new("AB12", CellId::new(0), CellId::new(8)))?;
    /// live.step(Frame::clear())?;
    /// live.report_position(id, CellId::new(5))?;
    /// live.step(Frame::clear())?;
    /// assert_eq!(live.flight(id)?.planned_route(), [7, 8].map(CellId::new));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If no tick has been played, the flight is not waiting or airborne, or the cell has no
    /// route to its destination. The coordinator is then unchanged.
    pub fn report_position(&mut self, id: FlightId, cell: CellId) -> Result<(), Error> {
        let record = self.fleet.unfinished(id)?;
        let (flight, before) = (record.flight.clone(), record.position);
        self.check_position(&flight, cell)?;
        if self.tick() == 0 {
            return Err(refusal(
                &flight,
                "cannot be reported before the first tick; add it as airborne",
            ));
        } else if before.is_some_and(|position| position.cell == cell) {
            return Ok(());
        }
        self.news
            .events
            .extend(before.is_none().then_some(Event::TookOff(id)));
        self.place(id, cell)
    }

    fn check_position(&mut self, flight: &Flight, cell: CellId) -> Result<(), Error> {
        self.environment.check_cell(cell.max(flight.destination))?;
        let network = &self.environment.network;
        let joined = network.contains(cell) && network.contains(flight.destination);
        if joined
            && self
                .distances
                .between(&Request::new(cell, flight.destination, 0))
                != Length::MAX
        {
            Ok(())
        } else {
            Err(refusal(flight, "would have no route to its destination"))
        }
    }

    fn place(&mut self, id: FlightId, cell: CellId) -> Result<(), Error> {
        let (record, environment, tick) = (
            &self.fleet.records[id.index()],
            &self.environment,
            self.tick(),
        );
        let destination = record.flight.destination;
        let sector = environment.request(record, None, destination, tick).sector(
            &environment.network,
            &environment.sectors,
            cell,
        );
        let (aloft, held) = record
            .position
            .map_or((Time::ZERO, 0), |position| (position.aloft, position.held));
        self.departures.remove(&(record.flight.departure, id));
        self.fleet.place(
            id,
            Position {
                aloft,
                held,
                ..Position::at_takeoff(cell, sector, tick - 1)
            },
            &self.history.last().cloned().unwrap_or_default(),
            environment.sector_rule.is_some(),
        );
        if cell == destination {
            self.end(id, Status::Arrived);
            self.news.events.push(Event::Landed(id));
            return Ok(());
        }
        self.refile(id)
    }

    /// Replaces what was asked for the flight: its destination, deadline, speed or anything else but its
    /// name, and before take-off its origin and departure. It is ranked anew, and replanned at the next step.
    ///
    /// # Errors
    /// Those of [`add_flight`](Self::add_flight), and if the flight is not waiting or airborne, or would
    /// have no route. The coordinator is then unchanged.
    pub fn amend_flight(&mut self, id: FlightId, flight: Flight) -> Result<(), Error> {
        let record = self.fleet.unfinished(id)?;
        let (old, entering) = (
            &record.flight,
            self.news.entering.iter().find(|&&(other, _)| other == id),
        );
        let cell = record
            .position
            .map(|position| position.cell)
            .or(entering.map(|&(_, cell)| cell));
        if flight.id != old.id {
            return Err(refusal(old, "cannot change its name"));
        } else if cell.is_some() && (flight.origin, flight.departure) != (old.origin, old.departure)
        {
            return Err(refusal(
                old,
                "has taken off, so its origin and departure stand",
            ));
        } else if cell == Some(flight.destination) {
            return Err(refusal(old, "is at that destination already"));
        }
        let (old_departure, waits_to_enter) = (old.departure, entering.is_some());
        self.check_flight(&flight)?;
        cell.into_iter()
            .chain([flight.origin])
            .try_for_each(|cell| self.check_position(&flight, cell))?;
        let (speed, timing) = self.timing_of(&flight)?;
        self.set_speed(speed)?;

        self.departures.remove(&(old_departure, id));
        self.departures
            .extend(cell.is_none().then_some((flight.departure, id)));
        let (tick, record) = (self.tick(), &mut self.fleet.records[id.index()]);
        let allowance = flight.allowance(self.environment.max_air_delay);
        if let Some(position) = record
            .position
            .as_mut()
            .filter(|_| timing.pace != record.timing.pace)
        {
            position.flown = Length::ZERO;
        }
        if record.position.is_some()
            && flight.destination != record.goal()
            && !record.goals.is_empty()
        {
            record.goals.push((tick, flight.destination));
        }
        (record.flight, record.allowance, record.timing) = (flight, allowance, timing);
        self.rank(id)?;
        if waits_to_enter {
            Ok(())
        } else {
            self.refile(id)
        }
    }

    /// Files the flight afresh, and tells the policy.
    fn refile(&mut self, id: FlightId) -> Result<(), Error> {
        self.file_afresh(id)?;
        if !self.news.amended.contains(&id) {
            self.news.amended.push(id);
        }
        Ok(())
    }

    /// Files a least route for a flight in the air, and none for one on the ground.
    pub(crate) fn file_afresh(&mut self, id: FlightId) -> Result<(), Error> {
        let (record, environment, tick) = (
            &self.fleet.records[id.index()],
            &self.environment,
            self.tick(),
        );
        let request = environment.request(record, record.position, record.flight.destination, tick);
        let itinerary = record.position.map(|_| {
            request.fly(
                &environment.network,
                &environment.sectors,
                &self.distances.route(&request),
            )
        });
        let itinerary = itinerary.transpose()?;
        let events = self.fleet.events.len();
        self.fleet.file(
            id,
            tick,
            itinerary
                .as_ref()
                .map_or(&[], |itinerary| itinerary.from(tick)),
            request.goal(),
        );
        self.fleet.set_hindrance(id, None);
        self.news.events.extend(self.fleet.events.drain(events..));
        Ok(())
    }

    /// What the last step changed, and what reports and amendments had changed before it.
    pub fn events(&self) -> &[Event] {
        &self.fleet.events
    }

    /// The sectors that now hold too many flights in the air. Under a policy that keeps capacity
    /// only a report, or a restriction that begins over flights, can cause one, and no planned entry adds to it.
    pub fn breaches(&self) -> Vec<Breach> {
        let mut inside = BTreeMap::<SectorId, Breach>::new();
        for &id in &self.fleet.airborne {
            if let Some(Position { sector, .. }) = self.fleet.records[id.index()].position {
                let limit = self.sectors().capacity(sector);
                inside
                    .entry(sector)
                    .or_insert(Breach {
                        sector,
                        limit,
                        flights: Vec::new(),
                    })
                    .flights
                    .push(id);
            }
        }
        let tick = self.tick().saturating_sub(1);
        for (_, restriction) in self
            .restrictions()
            .filter(|(_, restriction)| restriction.period().contains(&tick))
        {
            if let Some((breach, limit)) = inside
                .get_mut(&restriction.sector())
                .zip(restriction.capacity_limit())
            {
                breach.limit = breach.limit.min(limit);
            }
        }
        inside
            .into_values()
            .filter(|breach| breach.flights.len() > breach.limit as usize)
            .collect()
    }
}

fn refusal(flight: &Flight, fault: &'static str) -> Error {
    Error::Amendment {
        id: flight.id.clone(),
        fault,
    }
}
