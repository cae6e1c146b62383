//! One tick of Procedure 1.

use std::borrow::Cow;

use sectorflow_field::Field;

use super::journal::Journal;
#[cfg(feature = "serde")]
use super::transcript::Transcript;
use super::{RoutePlanner, RouteRequest};
use crate::{Dispatcher, Error, FlightId, Rank, Situation, Status};

/// Rounds between two restarts of the planner. Restoring a snapshot takes as long as that many at most.
const RESTART_ROUNDS: u64 = 64;

pub(super) struct Procedure {
    field: Field,
    journal: Journal,
    planner: Box<dyn RoutePlanner>,
    #[cfg(feature = "serde")]
    transcript: Transcript,
}

impl Procedure {
    pub(super) fn new(field: Field, planner: Box<dyn RoutePlanner>) -> Self {
        Self {
            field,
            journal: Journal::default(),
            planner,
            #[cfg(feature = "serde")]
            transcript: Transcript::default(),
        }
    }

    /// Files the flight's route, and stands it in its next cell for the flights below it to see.
    fn advance(&mut self, now: &mut Situation<'_>, flight: FlightId) -> Result<(), Error> {
        let state = now.flight(flight)?;
        let (position, goal) = (state.position(), state.flight().destination());
        let start = position.unwrap_or(state.flight().origin());
        let timed = state.speed().is_some();
        let mut held = Cow::from(position.map_or(&[][..], |_| state.planned_route()));
        if timed {
            // A planner deals in legs, however many ticks each takes.
            let entered = held.iter().skip_while(|&&cell| cell == start);
            held = entered.copied().collect();
            held.to_mut().dedup();
        }
        #[cfg(feature = "serde")]
        let first_held = self.transcript.meet(flight, &held);
        let route = self.planner.route(&RouteRequest {
            flight,
            start,
            held: &held,
            surface: self.field.surface(goal)?,
            changes: self.journal.changes_for(flight, &self.field),
        })?;
        self.journal.mark_seen(flight, &self.field);

        let ahead = match route.as_deref() {
            None => &[start],
            Some(route) if route.first() != Some(&start) || route.last() != Some(&goal) => {
                let id = state.flight().id().to_owned();
                return Err(Error::Route {
                    id,
                    fault: "does not lead from its position to its destination",
                });
            }
            // Take-off is this tick's move, into the origin.
            Some(route) => &route[usize::from(position.is_some())..],
        };
        let environment = now.environment;
        // A route that jumps is left for filing to refuse.
        let paced = route.as_deref().filter(|_| timed).and_then(|route| {
            now.request(flight)
                .ok()?
                .fly(&environment.network, &environment.sectors, route)
                .ok()
        });
        let ahead = paced
            .as_ref()
            .map_or(ahead, |itinerary| itinerary.from(now.tick()));
        now.file_route(flight, now.tick(), ahead)?;
        #[cfg(feature = "serde")]
        self.transcript
            .ask(flight, [start, goal, ahead[0]], first_held);
        Ok(self.field.occupy(ahead[0])?)
    }
}

impl Dispatcher for Procedure {
    fn plan(&mut self, now: &mut Situation<'_>) -> Result<(), Error> {
        for &flight in now.ended().iter().chain(now.amended()) {
            self.planner.forget(flight);
            #[cfg(feature = "serde")]
            self.transcript.forget(flight);
        }
        let queue = by_priority(now)?;
        if queue.is_empty() {
            return Ok(());
        }
        if self.journal.clock.rounds % RESTART_ROUNDS == RESTART_ROUNDS - 1 {
            self.planner.restart();
            #[cfg(feature = "serde")]
            self.transcript.restart(self.journal.clock);
        }
        #[cfg(feature = "serde")]
        self.transcript.begin_round(now.weather());
        self.journal.begin_round(&mut self.field, now.weather())?;
        queue
            .into_iter()
            .try_for_each(|rank| self.advance(now, rank.flight()))
    }

    #[cfg(feature = "serde")]
    fn save(&self) -> Option<String> {
        Some(crate::snapshot::encode(&self.transcript))
    }

    #[cfg(feature = "serde")]
    fn restore(&mut self, saved: &str, now: &Situation<'_>) -> Result<bool, Error> {
        self.transcript = crate::snapshot::decode(saved)?;
        self.transcript
            .replay(now, &mut self.field, &mut self.journal, &mut *self.planner)?;
        Ok(true)
    }
}

/// The flights that fly or take off at this tick, the highest first.
fn by_priority(now: &mut Situation<'_>) -> Result<Vec<Rank>, Error> {
    let mut queue = Vec::new();
    for flight in [now.airborne(), now.due()].concat() {
        // A flight can be cancelled between a step that failed and its retry.
        if now.flight(flight)?.status() != Status::Cancelled {
            queue.push(now.rank(flight)?);
        }
    }
    queue.sort_unstable();
    Ok(queue)
}
