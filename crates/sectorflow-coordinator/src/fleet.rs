//! The flights of a run, the routes filed for them, and their movement along those routes.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use sectorflow_graph::{CellId, Sectors};
use sectorflow_spacetime::Time;
use sectorflow_weather::Frame;

use crate::environment::Environment;
use crate::record::{Position, Record};
use crate::{Error, Event, FlightId, FlightState, Hindrance, Rank, Status};

#[derive(Debug)]
pub(crate) struct Fleet {
    pub(crate) sectors: Sectors,
    pub(crate) records: Vec<Record>,
    /// The places of forgotten records, and how many flights have been added in all.
    pub(crate) vacant: Vec<FlightId>,
    pub(crate) added: u64,
    /// What the step in hand, or else the last, has changed.
    pub(crate) events: Vec<Event>,
    /// In the order of take-off.
    pub(crate) airborne: Vec<FlightId>,
    takeoffs: BTreeSet<(u32, FlightId)>,
    /// How many flights are waiting or airborne, and how many of those are hindered.
    pub(crate) unfinished: usize,
    hindered: usize,
    /// The hindrances rest on a forecast that differs from the weather, so time alone may end them.
    pub(crate) awaits_forecast: bool,
    /// Sorted when first asked for, so that adding flights stays linear.
    priorities: OnceLock<Vec<u32>>,
}

impl Fleet {
    pub(crate) fn new(sectors: Sectors) -> Self {
        Self {
            sectors,
            records: Vec::new(),
            vacant: Vec::new(),
            added: 0,
            events: Vec::new(),
            airborne: Vec::new(),
            takeoffs: BTreeSet::new(),
            unfinished: 0,
            hindered: 0,
            awaits_forecast: false,
            priorities: OnceLock::new(),
        }
    }

    /// Works out what follows from the records, once they have been put in place.
    #[cfg(feature = "serde")]
    pub(crate) fn recount(&mut self) {
        let unfinished = || self.records.iter().filter(|record| record.is_unfinished());
        let filed =
            unfinished().filter(|record| record.position.is_none() && !record.route.is_empty());
        self.takeoffs = filed.map(|record| (record.takeoff, record.id())).collect();
        self.hindered = unfinished()
            .filter(|record| record.hindrance.is_some())
            .count();
        self.unfinished = unfinished().count();
        self.priorities.take();
    }

    /// The rank of the next flight, before it has a key; `None` if there are too many.
    pub(crate) fn next_rank(&self) -> Option<Rank> {
        let id = self
            .vacant
            .last()
            .copied()
            .or(FlightId::new(self.records.len()))?;
        Some(Rank::new(self.added, id))
    }

    /// Frees the place of a flight that has finished.
    pub(crate) fn forget(&mut self, id: FlightId) {
        let record = &mut self.records[id.index()];
        (record.forgotten, record.flown_ticks) = (true, 0);
        (record.route, record.sectors, record.goals) = Default::default();
        self.vacant.push(id);
        self.priorities.take();
    }

    /// Puts a flight in the air at `position`, as of the tick that it was entered at, which had the weather `frame`.
    pub(crate) fn place(&mut self, id: FlightId, position: Position, frame: &Frame, ruled: bool) {
        let record = &mut self.records[id.index()];
        let [before, after] = [record.position, Some(position)]
            .map(|at| at.is_some_and(|at| frame.is_closed(at.cell)));
        record.exposure = record.exposure.saturating_sub(before.into()) + u32::from(after);
        if record.status == Status::Waiting {
            self.takeoffs.remove(&(record.takeoff, id));
            (record.status, record.takeoff, record.flown_ticks) =
                (Status::Airborne, position.entered, 1);
            self.airborne.push(id);
        }
        record.route.truncate(record.flown_ticks - 1);
        record.route.push(position.cell);
        record.sectors.truncate(record.flown_ticks - 1);
        record.sectors.extend(ruled.then_some(position.sector));
        record.position = Some(position);
    }

    pub(crate) fn push(&mut self, record: Record) {
        self.unfinished += usize::from(record.status == Status::Waiting);
        self.added += 1;
        match self.vacant.pop() {
            Some(id) => self.records[id.index()] = record,
            None => self.records.push(record),
        }
        self.priorities.take();
    }

    pub(crate) fn set_rank(&mut self, rank: Rank) {
        self.records[rank.flight().index()].rank = rank;
        self.priorities.take();
    }

    pub(crate) fn state(&self, id: FlightId) -> Result<FlightState<'_>, Error> {
        let record = self
            .records
            .get(id.index())
            .filter(|record| !record.forgotten)
            .ok_or(Error::UnknownFlight { flight: id })?;
        Ok(FlightState {
            fleet: self,
            record,
        })
    }

    pub(crate) fn states(&self) -> impl ExactSizeIterator<Item = FlightState<'_>> + Clone {
        let mut kept = self.records.iter().filter(|record| !record.forgotten);
        (self.vacant.len()..self.records.len()).map(move |_| FlightState {
            fleet: self,
            record: kept.next().expect("every forgotten record is vacant"),
        })
    }

    pub(crate) fn priority(&self, id: FlightId) -> u32 {
        self.priorities.get_or_init(|| {
            // A flight with no route competes for nothing, so it is never the top flight.
            let mut queue: Vec<_> = self
                .records
                .iter()
                .map(|r| (r.forgotten || r.timing.least.is_none(), r.rank))
                .collect();
            queue.sort_unstable();
            let mut priorities = vec![0; queue.len()];
            for (place, (_, rank)) in (1..).zip(queue) {
                priorities[rank.flight().index()] = place;
            }
            priorities
        })[id.index()]
    }

    /// The record of a flight that is waiting or airborne.
    pub(crate) fn unfinished(&self, id: FlightId) -> Result<&Record, Error> {
        let record = self.state(id)?.record;
        if record.is_unfinished() {
            Ok(record)
        } else {
            Err(Error::FlightOver {
                id: record.flight.id.clone(),
            })
        }
    }

    pub(crate) fn set_hindrance(&mut self, id: FlightId, hindrance: Option<Hindrance>) {
        let held = std::mem::replace(&mut self.records[id.index()].hindrance, hindrance);
        self.hindered =
            self.hindered + usize::from(hindrance.is_some()) - usize::from(held.is_some());
    }

    /// Whether nothing more can happen unless the weather changes: every flight left is
    /// hindered, and none in the air has fuel yet to run out.
    pub(crate) fn is_stuck(&self) -> bool {
        let is_spent = |id: &FlightId| {
            let record = &self.records[id.index()];
            record.fuel() == Time::MAX || record.is_overrun()
        };
        self.hindered == self.unfinished
            && !self.awaits_forecast
            && self.airborne.iter().all(is_spent)
    }

    /// The flights that are filed to take off at `tick`.
    pub(crate) fn leaving_at(&self, tick: u32) -> impl Iterator<Item = FlightId> {
        self.takeoffs
            .iter()
            .take_while(move |(takeoff, _)| *takeoff <= tick)
            .map(|&(_, id)| id)
    }

    /// Replaces what is planned for the flight with `cells` toward `goal`, the first of them at tick `from`.
    pub(crate) fn file(&mut self, id: FlightId, from: u32, cells: &[CellId], goal: CellId) {
        let record = &mut self.records[id.index()];
        if cells != record.planned()
            || (record.position.is_none() && !cells.is_empty() && from != record.takeoff)
        {
            self.events.push(Event::Routed(id));
        }
        if goal != record.goal() {
            record.goals.pop_if(|(tick, _)| *tick == from);
            if goal != record.goal() {
                record.goals.push((from, goal));
            }
            self.events
                .extend((goal != record.flight.destination).then_some(Event::Diverting(id)));
        }
        if let Some(&here) = record.track().last() {
            let held = record.planned();
            record.reroutes +=
                u32::from(!held.is_empty() && !moves(here, held).eq(moves(here, cells)));
        } else {
            self.takeoffs.remove(&(record.takeoff, id));
            record.takeoff = from;
            if !cells.is_empty() {
                self.takeoffs.insert((from, id));
            }
        }
        record.route.truncate(record.flown_ticks);
        record.route.extend_from_slice(cells);
    }

    /// Ends a flight between two steps.
    pub(crate) fn end(&mut self, id: FlightId, status: Status) {
        let record = &mut self.records[id.index()];
        record.route.truncate(record.flown_ticks);
        self.takeoffs.remove(&(record.takeoff, id));
        self.airborne.retain(|&other| other != id);
        self.finish(id, status);
    }

    fn finish(&mut self, id: FlightId, status: Status) {
        self.set_hindrance(id, None);
        self.records[id.index()].status = status;
        self.unfinished -= 1;
    }

    /// Moves every flight to its cell for `tick`, whose weather is `frame`, and adds those that land to `landed`.
    pub(crate) fn fly(
        &mut self,
        tick: u32,
        frame: &Frame,
        environment: &Environment,
        landed: &mut Vec<FlightId>,
    ) {
        let mut airborne = std::mem::take(&mut self.airborne);
        while let Some(&(_, id)) = self
            .takeoffs
            .first()
            .filter(|(takeoff, _)| *takeoff == tick)
        {
            self.takeoffs.pop_first();
            self.records[id.index()].status = Status::Airborne;
            self.events.push(Event::TookOff(id));
            airborne.push(id);
        }
        // Read in a loop of their own, so that their misses of the cache overlap.
        let next = |id: &FlightId| {
            let record = &self.records[id.index()];
            (record.planned().first().copied(), record.goal())
        };
        let mut moves = Vec::from_iter(airborne.iter().map(next)).into_iter();
        airborne.retain(|&id| {
            let (next, goal) = moves.next().expect("each flight has a move");
            let record = &mut self.records[id.index()];
            let status = advance(record, next, goal, tick, environment);
            record.exposure +=
                u32::from(record.position.is_some_and(|at| frame.is_closed(at.cell)));
            if status != Status::Airborne {
                self.finish(id, status);
                self.events.push(Event::Landed(id));
                landed.push(id);
            }
            status == Status::Airborne
        });
        self.airborne = airborne;
    }
}

/// Flies to the `next` cell of the filed route, or holds without one, and returns the status that the flight then has.
fn advance(
    record: &mut Record,
    next: Option<CellId>,
    goal: CellId,
    tick: u32,
    environment: &Environment,
) -> Status {
    let Environment {
        network, sectors, ..
    } = environment;
    let (before, ends) = (record.position, record.planned().len() == 1);
    let cell = next.unwrap_or_else(|| {
        record.route.extend_from_within(record.flown_ticks - 1..);
        record.route[record.flown_ticks]
    });
    let sector = || match environment.sector_rule {
        Some(_) => environment
            .request(record, before, goal, tick)
            .sector(network, sectors, cell),
        None => sectors.of(cell),
    };
    // Every filed route has been checked to be flyable.
    record.position = match before {
        Some(before) => before.then(network, record.timing.pace, tick, cell, sector),
        None => Some(Position::at_takeoff(cell, sector(), tick)),
    };
    if let (Some(speed), Some(before)) = (record.timing.speed, before) {
        record.slowed |= network
            .leg(before.cell, cell)
            .is_some_and(|leg| leg.to_f64() < speed * (1.0 - 1e-6));
    }
    if environment.sector_rule.is_some() {
        record
            .sectors
            .extend(record.position.map(|position| position.sector));
    }
    record.flown_ticks += 1;
    if cell == record.flight.destination {
        Status::Arrived
    } else if cell == goal && ends {
        Status::Diverted
    } else {
        Status::Airborne
    }
}

/// The cells that a flight at `here` would enter, without its waits.
fn moves(mut here: CellId, cells: &[CellId]) -> impl Iterator<Item = CellId> {
    cells
        .iter()
        .copied()
        .filter(move |&cell| std::mem::replace(&mut here, cell) != cell)
}
