//! The stored form of a table.
//!
//! The stays are kept beside the itineraries that made them, since spent slots outlast their
//! flights, and the order of holders bears on which of equal plans a search finds.

use sectorflow_graph::Sectors;
use serde::{Deserialize, Serialize};

use super::timeline::{PAGE, Timeline};
use super::{ReservationTable, Rules};
use crate::rate_limit::MeterId;
use crate::{FlightId, Itinerary, LAST_TICK, Restriction, RestrictionId};

#[derive(Serialize, Deserialize)]
pub(super) struct Table {
    sectors: Sectors,
    rules: Rules,
    now: u32,
    horizon: u32,
    ruled: bool,
    restrictions: Vec<(RestrictionId, Restriction)>,
    itineraries: Vec<Option<Itinerary>>,
    /// By the sector's number.
    timelines: Vec<(usize, Stays)>,
    meters: Vec<(MeterId, Stays)>,
}

#[derive(Serialize, Deserialize)]
struct Stays {
    capacity: u32,
    parked: Option<(FlightId, u32)>,
    stays: Vec<(FlightId, u32, u32)>,
}

impl Stays {
    fn of(timeline: &Timeline) -> Self {
        Self {
            capacity: timeline.capacity,
            parked: timeline.parked,
            stays: timeline.stays().collect(),
        }
    }

    fn into_timeline(self) -> Result<Timeline, &'static str> {
        let mut timeline = Timeline::new(self.capacity);
        timeline.parked = self.parked;
        for (holder, start, end) in self.stays {
            if start >= end || end - start > PAGE || start > 2 * LAST_TICK {
                return Err("a stay has ticks that are out of range");
            }
            timeline.add(holder, start..end);
        }
        Ok(timeline)
    }
}

impl From<ReservationTable> for Table {
    fn from(table: ReservationTable) -> Self {
        let timelines = (0..).zip(&table.places).filter(|&(_, &place)| place != 0);
        let timelines =
            timelines.map(|(sector, &place)| (sector, Stays::of(&table.timelines[place as usize])));
        let mut meters = Vec::from_iter(
            table
                .meters
                .iter()
                .map(|(&id, timeline)| (id, Stays::of(timeline))),
        );
        meters.sort_unstable_by_key(|&(id, _)| id);
        let mut restrictions = Vec::from_iter(table.restrictions.values().flatten().copied());
        restrictions.sort_by_key(|(_, restriction)| restriction.sector());
        Self {
            timelines: timelines.collect(),
            meters,
            restrictions,
            sectors: table.sectors,
            rules: table.rules,
            now: table.now,
            horizon: table.horizon,
            ruled: table.ruled,
            itineraries: table.itineraries,
        }
    }
}

impl TryFrom<Table> for ReservationTable {
    type Error = &'static str;

    fn try_from(stored: Table) -> Result<Self, &'static str> {
        let mut table = Self::new(stored.sectors);
        if stored.now > LAST_TICK || stored.horizon > 2 * LAST_TICK {
            return Err("the table's ticks are out of range");
        }
        (table.rules, table.now, table.horizon, table.ruled) =
            (stored.rules, stored.now, stored.horizon, stored.ruled);
        for (id, restriction) in stored.restrictions {
            table
                .restrictions
                .entry(restriction.sector())
                .or_default()
                .push((id, restriction));
        }
        for (sector, stays) in stored.timelines {
            *table
                .places
                .get_mut(sector)
                .ok_or("a stay is in an unknown sector")? = table.timelines.len() as u32;
            table.timelines.push(stays.into_timeline()?);
        }
        for (id, stays) in stored.meters {
            table.meters.insert(id, stays.into_timeline()?);
        }
        let mut stays = stored
            .itineraries
            .iter()
            .flatten()
            .flat_map(|itinerary| itinerary.stays(&table.sectors));
        if stays.any(|(sector, _)| table.timeline(sector).is_none()) {
            return Err("an itinerary lacks its stays");
        }
        drop(stays);
        table.itineraries = stored.itineraries;
        Ok(table)
    }
}
