//! The flights of a run, the routes filed for them, and their movement along those routes.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use sectorflow_graph::{CellId, Length, Network};

use crate::{Error, Flight, FlightId, FlightState, Hindrance, Rank, Status};

/// All that is known of one flight.
#[derive(Debug)]
pub(crate) struct Record {
    pub(crate) flight: Flight,
    pub(crate) least: Option<Length>,
    pub(crate) rank: Rank,
    pub(crate) status: Status,
    pub(crate) hindrance: Option<Hindrance>,
    /// The tick of `route[0]`.
    pub(crate) takeoff: u32,
    /// One cell a tick: `flown_ticks` of track, then what is planned.
    pub(crate) route: Vec<CellId>,
    pub(crate) flown_ticks: usize,
    pub(crate) distance: Length,
    pub(crate) air_wait: u32,
    pub(crate) reroutes: u32,
}

impl Record {
    pub(crate) fn new(id: FlightId, flight: Flight, least: Option<Length>) -> Self {
        Self {
            flight,
            least,
            rank: Rank::new(0.0, id),
            status: if least.is_some() {
                Status::Waiting
            } else {
                Status::Unreachable
            },
            hindrance: None,
            takeoff: 0,
            route: Vec::new(),
            flown_ticks: 0,
            distance: Length::ZERO,
            air_wait: 0,
            reroutes: 0,
        }
    }

    pub(crate) fn track(&self) -> &[CellId] {
        &self.route[..self.flown_ticks]
    }

    pub(crate) fn planned(&self) -> &[CellId] {
        &self.route[self.flown_ticks..]
    }
}

#[derive(Debug, Default)]
pub(crate) struct Fleet {
    pub(crate) records: Vec<Record>,
    /// In the order of take-off.
    pub(crate) airborne: Vec<FlightId>,
    takeoffs: BTreeSet<(u32, FlightId)>,
    /// How many flights are waiting or airborne, and how many of those are hindered.
    pub(crate) unfinished: usize,
    pub(crate) hindered: usize,
    /// Sorted when first asked for, so that adding flights stays linear.
    priorities: OnceLock<Vec<u32>>,
}

impl Fleet {
    pub(crate) fn push(&mut self, record: Record) {
        self.unfinished += usize::from(record.status == Status::Waiting);
        self.records.push(record);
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
            .ok_or(Error::UnknownFlight { flight: id })?;
        Ok(FlightState {
            fleet: self,
            record,
        })
    }

    pub(crate) fn states(&self) -> impl ExactSizeIterator<Item = FlightState<'_>> + Clone {
        self.records.iter().map(|record| FlightState {
            fleet: self,
            record,
        })
    }

    pub(crate) fn priority(&self, id: FlightId) -> u32 {
        self.priorities.get_or_init(|| {
            // A flight with no route competes for nothing, so it is never the top flight.
            let mut queue: Vec<_> = self
                .records
                .iter()
                .map(|r| (r.least.is_none(), r.rank))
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
        match record.status {
            Status::Waiting | Status::Airborne => Ok(record),
            _ => Err(Error::FlightOver {
                id: record.flight.id.clone(),
            }),
        }
    }

    pub(crate) fn set_hindrance(&mut self, id: FlightId, hindrance: Option<Hindrance>) {
        let held = std::mem::replace(&mut self.records[id.index()].hindrance, hindrance);
        self.hindered =
            self.hindered + usize::from(hindrance.is_some()) - usize::from(held.is_some());
    }

    /// Replaces what is planned for the flight with `cells`, the first of them at tick `from`.
    pub(crate) fn file(&mut self, id: FlightId, from: u32, cells: &[CellId]) {
        let record = &mut self.records[id.index()];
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

    pub(crate) fn cancel(&mut self, id: FlightId) {
        let record = &mut self.records[id.index()];
        record.route.truncate(record.flown_ticks);
        self.takeoffs.remove(&(record.takeoff, id));
        self.airborne.retain(|&other| other != id);
        self.finish(id, Status::Cancelled);
    }

    fn finish(&mut self, id: FlightId, status: Status) {
        self.set_hindrance(id, None);
        self.records[id.index()].status = status;
        self.unfinished -= 1;
    }

    /// Moves every flight to its cell for `tick`, and adds those that arrive to `arrived`.
    pub(crate) fn fly(&mut self, tick: u32, network: &Network, arrived: &mut Vec<FlightId>) {
        let mut airborne = std::mem::take(&mut self.airborne);
        while let Some(&(_, id)) = self
            .takeoffs
            .first()
            .filter(|(takeoff, _)| *takeoff == tick)
        {
            self.takeoffs.pop_first();
            self.records[id.index()].status = Status::Airborne;
            airborne.push(id);
        }
        airborne.retain(|&id| {
            let record = &mut self.records[id.index()];
            if let Some(&here) = record.track().last() {
                if record.planned().is_empty() {
                    record.route.push(here);
                }
                match network.leg(here, record.route[record.flown_ticks]) {
                    Some(length) => record.distance += length,
                    None => record.air_wait += 1,
                }
            }
            let landed = record.route[record.flown_ticks] == record.flight.destination;
            record.flown_ticks += 1;
            if landed {
                self.finish(id, Status::Arrived);
                arrived.push(id);
            }
            !landed
        });
        self.airborne = airborne;
    }
}

/// The cells that a flight at `here` would enter, without its waits.
fn moves(mut here: CellId, cells: &[CellId]) -> impl Iterator<Item = CellId> {
    cells
        .iter()
        .copied()
        .filter(move |&cell| std::mem::replace(&mut here, cell) != cell)
}
