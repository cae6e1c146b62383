//! A track as a list of visits: the cell, height and sector of each, and how long it held there.

use std::collections::HashMap;

use sectorflow_formats::run::{Airspace, Cell, Flight, Run};
use sectorflow_graph::{Airspace as _, CellId, LatLon};

use super::SectorKey;
use super::heights::{Band, z};
use crate::Error;
use crate::map::{is_on_globe, place};

/// Flying time is rounded up to a tick only beyond this, as the planner rounds it.
const TIME_TOLERANCE: f64 = 1e-4;

/// The ticks that a flight counted in one cell: it held there first, and then flew the next leg.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Visit {
    pub(crate) cell: Cell,
    pub(crate) sector: SectorKey,
    /// A flight level, or the `z` of a node.
    pub(crate) height: f64,
    pub(crate) entered: u32,
    /// The tick after its last.
    pub(crate) left: u32,
    pub(crate) held: u32,
}

impl Visit {
    /// The place in a flight's visits of the one at a tick.
    pub(crate) fn at(visits: &[Self], tick: u32) -> Option<usize> {
        let index = visits.partition_point(|visit| visit.left <= tick);
        (visits.get(index)?.entered <= tick).then_some(index)
    }

    /// The share of the next leg that is flown by a tick of the visit.
    pub(crate) fn progress(&self, tick: u32) -> f64 {
        let set_off = self.entered + self.held;
        f64::from(tick.saturating_sub(set_off)) / f64::from(self.left - set_off)
    }
}

/// Turns tracks into visits.
pub(super) struct Tracer<'a> {
    run: &'a Run,
    /// The named sectors above each cell.
    stacks: HashMap<Cell, Vec<(Band, usize)>>,
    /// The centres found so far, since finding one costs more than the rest of a visit.
    places: HashMap<Cell, LatLon>,
}

impl<'a> Tracer<'a> {
    pub(super) fn new(run: &'a Run) -> Self {
        let mut stacks = HashMap::<_, Vec<_>>::new();
        for (index, sector) in run.sectors.iter().enumerate() {
            let volumes = sector.volumes.iter();
            let volumes = volumes.map(|volume| (Band::of(volume), &volume.cells));
            let column = (sector.volumes.is_empty()).then_some((Band::ALL, &sector.cells));
            for (band, cells) in volumes.chain(column) {
                for &cell in cells {
                    stacks.entry(cell).or_default().push((band, index));
                }
            }
        }
        Self {
            run,
            stacks,
            places: HashMap::new(),
        }
    }

    pub(super) fn visits(&mut self, flight: &Flight) -> Result<Vec<Visit>, Error> {
        let mut visits = Vec::<Visit>::new();
        let takeoff = flight.takeoff.unwrap_or(0);
        let (mut entered, mut flying, mut held) = (takeoff, 0.0, 0);
        for stay in flight.track.chunk_by(PartialEq::eq) {
            let cell = stay[0];
            if let Some(last) = visits.last_mut() {
                // Legs take fractions of ticks, so holding shows only against all the flying so far.
                flying += self.leg_time(flight, last.cell, Some(cell));
                let due = (flying - TIME_TOLERANCE).ceil() as u32;
                let late = (entered - takeoff).saturating_sub(due.saturating_add(held));
                last.held = late.min(last.held);
                held += last.held;
            }
            let level = self.level(flight, cell, entered)?;
            let mut stack = self.stacks.get(&cell).into_iter().flatten();
            let named = stack.find(|(band, _)| band.holds(level.unwrap_or(0.0)));
            let ticks = stay.len() as u32;
            visits.push(Visit {
                cell,
                sector: named.map_or(SectorKey::Lone(cell), |&(_, index)| SectorKey::Named(index)),
                height: level.unwrap_or_else(|| z(&self.run.airspace, cell)),
                entered,
                left: entered + ticks,
                // Until a next leg accounts for some of the stay.
                held: ticks - 1,
            });
            entered += ticks;
        }
        // A run may end while a flight is on a leg, and then no next cell says which.
        if let Some(last) = visits.last_mut() {
            let longest = self.leg_time(flight, last.cell, None).ceil() as u32;
            last.held = (last.left - last.entered).saturating_sub(longest);
        }
        Ok(visits)
    }

    /// The ticks that a flight takes over a leg. With no end given, over the longest from the cell.
    fn leg_time(&self, flight: &Flight, from: Cell, to: Option<Cell>) -> f64 {
        let Some(speed) = flight.speed else {
            return 1.0;
        };
        let id = |cell| match (&self.run.airspace, cell) {
            (Airspace::Grid(grid), Cell::Grid(coordinates)) => grid.cell(coordinates).ok(),
            (_, Cell::Node(index)) => Some(CellId::new(index)),
            _ => None,
        };
        let (goal, mut length) = (to.and_then(id), None);
        // Of parallel legs, a flight takes the shortest.
        let pick = if to.is_some() { f64::min } else { f64::max };
        let visit = &mut |end, leg| {
            if goal.is_none_or(|goal| goal == end) {
                length = Some(pick(leg, length.unwrap_or(leg)));
            }
        };
        match (&self.run.airspace, id(from)) {
            (Airspace::Grid(grid), Some(from)) => grid.neighbors(from, visit),
            (Airspace::Network(waypoints), Some(from)) => waypoints.neighbors(from, visit),
            _ => {}
        }
        (length.unwrap_or(1.0) / speed).max(1.0)
    }

    /// The flight level at which a flight enters a cell, if the run has a profile.
    fn level(&mut self, flight: &Flight, cell: Cell, tick: u32) -> Result<Option<f64>, Error> {
        let profile = self.run.profile.filter(|_| is_on_globe(&self.run.airspace));
        let (Some(profile), Some(cruise)) = (profile, flight.cruise) else {
            return Ok(None);
        };
        let here = self.place(cell)?;
        let from_origin = self.place(flight.origin)?.distance_km(here);
        let to_goal = here.distance_km(self.place(flight.goal(tick))?);
        Ok(Some(profile.level(cruise, from_origin, to_goal)))
    }

    fn place(&mut self, cell: Cell) -> Result<LatLon, Error> {
        if let Some(&known) = self.places.get(&cell) {
            return Ok(known);
        }
        let found = place(&self.run.airspace, cell)?;
        self.places.insert(cell, found);
        Ok(found)
    }
}
