//! The requests that a planner has had since it last restarted.
//!
//! Which of equal routes an incremental search finds depends on its past. That is far smaller to
//! store than the search is, and putting the requests again leaves a fresh planner as the old one was.

use rustc_hash::{FxHashMap, FxHashSet};
use sectorflow_field::Field;
use sectorflow_graph::CellId;
use sectorflow_weather::Frame;
use serde::{Deserialize, Serialize};

use super::journal::{Changes, Clock, Journal};
use super::{RoutePlanner, RouteRequest};
use crate::{Error, FlightId, Situation};

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Transcript {
    /// The round before the restart, which the first after it is compared with, and the clock at its end.
    before: Option<Round>,
    clock: Clock,
    rounds: Vec<Round>,
    /// The flights whose held routes follow from the rounds.
    #[serde(skip)]
    met: FxHashSet<FlightId>,
}

#[derive(Serialize, Deserialize)]
struct Round {
    weather: Frame,
    requests: Vec<Asked>,
    /// What the flights that were new to the planner held.
    held: Vec<(FlightId, Vec<CellId>)>,
    /// The flights that it was then told to forget.
    forgotten: Vec<FlightId>,
}

/// A flight, its start, its goal, and the cell that it then took.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct Asked(FlightId, CellId, CellId, CellId);

impl Transcript {
    pub(super) fn restart(&mut self, clock: Clock) {
        *self = Self {
            before: self.rounds.pop(),
            clock,
            ..Self::default()
        };
    }

    pub(super) fn begin_round(&mut self, weather: &Frame) {
        self.rounds.push(Round {
            weather: weather.clone(),
            requests: Vec::new(),
            held: Vec::new(),
            forgotten: Vec::new(),
        });
    }

    /// Notes a request, with what [`meet`](Self::meet) gave for it.
    pub(super) fn ask(
        &mut self,
        flight: FlightId,
        [start, goal, taken]: [CellId; 3],
        held: Option<Vec<CellId>>,
    ) {
        if let Some(round) = self.rounds.last_mut() {
            round.requests.push(Asked(flight, start, goal, taken));
            round.held.extend(held.map(|held| (flight, held)));
        }
    }

    /// A copy of what the flight holds, unless that follows from its last request.
    pub(super) fn meet(&mut self, flight: FlightId, held: &[CellId]) -> Option<Vec<CellId>> {
        self.met.insert(flight).then(|| held.to_vec())
    }

    pub(super) fn forget(&mut self, flight: FlightId) {
        self.met.remove(&flight);
        if let Some(round) = self.rounds.last_mut() {
            round.forgotten.push(flight);
        }
    }

    /// Brings a fresh field, journal and planner to where the transcript ends.
    pub(super) fn replay(
        &mut self,
        now: &Situation<'_>,
        field: &mut Field,
        journal: &mut Journal,
        planner: &mut dyn RoutePlanner,
    ) -> Result<(), Error> {
        for round in self.before.iter().chain(&self.rounds) {
            now.check_frames([&round.weather])?;
            now.check_cells(
                round
                    .requests
                    .iter()
                    .flat_map(|&Asked(_, start, goal, taken)| [start, goal, taken]),
            )?;
            now.check_cells(round.held.iter().flat_map(|(_, held)| held).copied())?;
        }
        if let Some(round) = &self.before {
            journal.begin_round(field, &round.weather)?;
            for &Asked(flight, _, _, taken) in &round.requests {
                journal.mark_seen(flight, field);
                field.occupy(taken)?;
            }
        }
        journal.clock = self.clock;
        let mut routes = FxHashMap::<FlightId, Vec<CellId>>::default();
        for round in &self.rounds {
            journal.begin_round(field, &round.weather)?;
            let first_held =
                FxHashMap::from_iter(round.held.iter().map(|(flight, held)| (*flight, held)));
            for &Asked(flight, start, goal, taken) in &round.requests {
                let last = routes
                    .get(&flight)
                    .and_then(|route| route.split(|&cell| cell == start).nth(1));
                let route = planner.route(&RouteRequest {
                    flight,
                    start,
                    held: first_held
                        .get(&flight)
                        .map_or(last.unwrap_or_default(), |held| held),
                    surface: field.surface(goal)?,
                    changes: Changes {
                        is_stranger: !routes.contains_key(&flight),
                        ..journal.changes_for(flight, field)
                    },
                })?;
                routes.insert(flight, route.unwrap_or_default());
                journal.mark_seen(flight, field);
                field.occupy(taken)?;
            }
            for flight in &round.forgotten {
                routes.remove(flight);
                planner.forget(*flight);
            }
        }
        self.met = routes.into_keys().collect();
        Ok(())
    }
}
