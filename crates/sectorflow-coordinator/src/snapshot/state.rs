//! The coordinator's own part of a snapshot.

use std::collections::{BTreeMap, BTreeSet};
use std::iter::repeat_n;

use sectorflow_graph::CellId;
use sectorflow_weather::Frame;
use serde::{Deserialize, Serialize};

use super::check::{damaged, require};
use super::setup::Setup;
use crate::error::SPEED;
use crate::history::History;
use crate::record::{Record, Timing};
use crate::situation::News;
use crate::summary::Totals;
use crate::{
    Coordinator, Error, Event, FlightId, RateLimit, RateLimitId, Restriction, RestrictionId,
    Situation, Status,
};

#[derive(Serialize, Deserialize)]
pub(super) struct State {
    setup: Setup,
    speed: Option<f64>,
    rate_limits: Vec<RateLimit>,
    alternates: BTreeMap<CellId, Option<RateLimitId>>,
    restrictions: BTreeMap<RestrictionId, Restriction>,
    restrictions_added: u32,
    earlier_frames: Vec<(u32, Frame)>,
    first_tick: u32,
    /// Each frame with the ticks that it lasts.
    frames: Vec<(u32, Frame)>,
    totals: Totals,
    forgotten_until: u32,
    records: Vec<Record>,
    vacant: Vec<FlightId>,
    flights_added: u64,
    airborne: Vec<FlightId>,
    departures: BTreeSet<(u32, FlightId)>,
    awaits_forecast: bool,
    events: Vec<Event>,
    news: News,
}

impl State {
    pub(super) fn of(coordinator: &Coordinator) -> Self {
        let Coordinator {
            environment,
            fleet,
            history,
            ..
        } = coordinator;
        let runs = history.frames.chunk_by(PartialEq::eq);
        Self {
            setup: Setup::of(coordinator),
            speed: environment.speed,
            rate_limits: environment.rate_limits.clone(),
            alternates: environment.alternates.clone(),
            restrictions: environment.restrictions.clone(),
            restrictions_added: coordinator.restrictions_added,
            earlier_frames: history.earlier.clone(),
            first_tick: history.first,
            frames: runs.map(|run| (run.len() as u32, run[0].clone())).collect(),
            totals: coordinator.totals.clone(),
            forgotten_until: coordinator.forgotten_until,
            records: fleet.records.clone(),
            vacant: fleet.vacant.clone(),
            flights_added: fleet.added,
            airborne: fleet.airborne.clone(),
            departures: coordinator.departures.clone(),
            awaits_forecast: fleet.awaits_forecast,
            events: fleet.events.clone(),
            news: coordinator.news.clone(),
        }
    }

    /// Replaces the coordinator's state, which is of no use if this fails.
    pub(super) fn put_in(self, coordinator: &mut Coordinator) -> Result<(), Error> {
        self.setup.require_same(&Setup::of(coordinator))?;
        self.check_lists()?;
        let clear = Frame::clear();
        let frames = self
            .earlier_frames
            .iter()
            .chain(&self.frames)
            .map(|(_, frame)| frame);
        coordinator.situation(&clear).1.check_frames(frames)?;

        let Coordinator {
            environment, fleet, ..
        } = coordinator;
        environment.speed = self
            .speed
            .map(|speed| SPEED.check(speed))
            .transpose()
            .map_err(damaged)?;
        (
            environment.rate_limits,
            environment.alternates,
            environment.restrictions,
        ) = (self.rate_limits, self.alternates, self.restrictions);
        (fleet.records, fleet.vacant, fleet.added) =
            (self.records, self.vacant, self.flights_added);
        (fleet.airborne, fleet.awaits_forecast, fleet.events) =
            (self.airborne, self.awaits_forecast, self.events);
        fleet.recount();
        let frames = self
            .frames
            .into_iter()
            .flat_map(|(ticks, frame)| repeat_n(frame, ticks as usize));
        coordinator.history = History {
            earlier: self.earlier_frames,
            frames: frames.collect(),
            first: self.first_tick,
        };
        coordinator.names = coordinator
            .flights()
            .map(|flight| flight.flight().id().into())
            .collect();
        (coordinator.restrictions_added, coordinator.totals) =
            (self.restrictions_added, self.totals);
        coordinator.forgotten_until = self.forgotten_until;
        (coordinator.departures, coordinator.news) = (self.departures, self.news);

        for place in 0..coordinator.fleet.records.len() {
            let record = &coordinator.fleet.records[place];
            coordinator.check_flight(&record.flight).map_err(damaged)?;
            let timing = Timing::new(
                &record.flight,
                record.timing.speed,
                &coordinator.environment.network,
                &mut coordinator.distances,
            );
            coordinator.fleet.records[place].timing = timing.map_err(damaged)?;
        }
        let (_, now) = coordinator.situation(&clear);
        let entering = now.news.entering.iter().map(|&(_, cell)| cell);
        now.check_cells(now.environment.alternates.keys().copied().chain(entering))?;
        now.fleet
            .records
            .iter()
            .try_for_each(|record| check_progress(&now, record))
    }

    /// Checks the ticks, and the lists of flights against the records.
    fn check_lists(&self) -> Result<(), Error> {
        let ticks: u64 = self.frames.iter().map(|&(ticks, _)| u64::from(ticks)).sum();
        let last = u64::from(Coordinator::last_tick_from(self.forgotten_until));
        let in_range =
            self.forgotten_until <= self.first_tick && u64::from(self.first_tick) + ticks <= last;
        require(
            in_range
                && self
                    .earlier_frames
                    .iter()
                    .all(|&(tick, _)| tick < self.first_tick),
            "its ticks are out of range",
        )?;
        let lists = |flights: &[FlightId], is_listed: fn(&Record) -> bool| {
            let mut flights = flights.to_vec();
            flights.sort_unstable();
            self.records
                .iter()
                .filter(|record| is_listed(record))
                .map(Record::id)
                .eq(flights)
        };
        let News {
            added,
            due,
            ended,
            amended,
            entering,
            ..
        } = &self.news;
        let named = [added, due, ended, amended].into_iter().flatten();
        let mut named = named
            .chain(entering.iter().map(|(id, _)| id))
            .chain(self.departures.iter().map(|(_, id)| id));
        let agree = self
            .records
            .iter()
            .enumerate()
            .all(|(place, record)| record.id().index() == place)
            && lists(&self.vacant, |record| record.forgotten)
            && lists(&self.airborne, |record| record.status == Status::Airborne)
            && named.all(|id| id.index() < self.records.len());
        require(agree, "its lists of flights disagree")
    }
}

fn check_progress(now: &Situation<'_>, record: &Record) -> Result<(), Error> {
    let (tick, flown) = (now.tick(), record.flown_ticks);
    require(
        flown <= record.route.len(),
        "a flight has flown more than its route",
    )?;
    if record.forgotten {
        return Ok(());
    }
    now.check_cells(
        record
            .route
            .iter()
            .copied()
            .chain(record.goals.iter().map(|&(_, goal)| goal)),
    )?;
    let mut sectors = record
        .sectors
        .iter()
        .copied()
        .chain(record.position.map(|position| position.sector));
    let agree = sectors.all(|sector| sector.index() < now.environment.sectors.id_bound())
        && record.position.map(|position| position.cell) == record.track().last().copied()
        && record.position.is_none_or(|position| {
            position.entered < tick && record.takeoff as usize + flown <= tick as usize
        })
        && (!record.is_unfinished()
            || (record.timing.least.is_some()
                && (record.status == Status::Airborne) == (flown > 0)));
    require(agree, "a flight's track disagrees with its state")?;
    let from = record.position.map_or(record.takeoff, |_| tick);
    now.check_route(record, from, record.planned())
        .map_err(|fault| damaged(format!("a route {fault}")))
}
