//! Booking a flight into room that others must then give up.

use super::desk::{Desk, Entry};
use super::routing::Query;
use super::sky::Stance;
use crate::bookings::Itinerary;
use crate::fleet::Record;
use crate::search::Request;
use crate::{FlightId, Rank, Situation, Status};

/// The ground on which a flight asks others to give way.
#[derive(Clone, Copy, Debug)]
pub(super) enum Claim {
    /// It was ranked first.
    Top,
    /// It has this rank, and lower ranks give way.
    Rank(Rank),
    /// It is in the air with nowhere to go, and flights on the ground give way.
    Airborne,
}

impl Claim {
    fn prevails(self, other: &Entry, record: &Record, top: Option<Rank>) -> bool {
        let is_top = top.is_some_and(|top| top.flight() == other.rank.flight());
        !other.today.is_pinned()
            && match self {
                Self::Top => true,
                Self::Rank(rank) => rank < other.rank && !is_top,
                Self::Airborne => record.status == Status::Waiting,
            }
    }
}

impl Desk {
    /// Tries to book a flight that holds no booking, as if those that give way to its claim were not there.
    ///
    /// A displaced flight on the ground joins the queue. One in the air must find
    /// another itinerary at once. If it cannot, everything is put back and this returns `false`.
    pub(super) fn displace(
        &mut self,
        now: &mut Situation<'_>,
        flight: FlightId,
        request: Request<'_>,
        stance: Stance,
        held: Option<&Itinerary>,
        claim: Claim,
    ) -> bool {
        let (records, entries, top) = (&now.fleet.records, &self.entries, self.top);
        let yields = |other: FlightId| {
            other != flight && claim.prevails(&entries[other.index()], &records[other.index()], top)
        };
        let request = Request {
            yields: Some(&yields),
            ..request
        };
        let mut query = Query {
            bookings: &self.bookings,
            distances: now.distances,
            request,
            stance,
            held,
            hasty: matches!(claim, Claim::Rank(_)),
            corridor: None,
        };
        let Some(found) = self.routing.cheapest(&mut query) else {
            return false;
        };
        self.bookings.book(flight, found.itinerary);

        let mut displaced = Vec::new();
        let mut cleared = true;
        while cleared && let Some(clash) = self.bookings.clash(flight) {
            let cheapest_to_move = |other: &FlightId| {
                (
                    records[other.index()].status == Status::Waiting,
                    entries[other.index()].rank,
                )
            };
            let victim = clash
                .holders
                .into_iter()
                .filter(|&other| yields(other))
                .max_by_key(cheapest_to_move);
            displaced
                .extend(victim.and_then(|victim| Some((victim, self.bookings.release(victim)?))));
            cleared = victim.is_some();
        }
        if !(cleared && self.reroute_airborne(now, &displaced)) {
            self.bookings.release(flight);
            for &(victim, _) in &displaced {
                self.bookings.release(victim);
            }
            for (victim, itinerary) in displaced {
                self.bookings.book(victim, itinerary);
            }
            return false;
        }
        self.note_booking(now, flight, stance);
        self.touch(flight).today.displacements += 1;
        for (victim, _) in displaced {
            if self.bookings.itinerary(victim).is_some() {
                self.note_booking(now, victim, Stance::Forecast);
            } else {
                self.enqueue(victim);
            }
        }
        true
    }

    /// Books each of the displaced flights that is in the air, unless one finds no room.
    fn reroute_airborne(
        &mut self,
        now: &mut Situation<'_>,
        displaced: &[(FlightId, Itinerary)],
    ) -> bool {
        displaced.iter().all(|(victim, held)| {
            let request = self.request(now, *victim);
            if !request.airborne {
                return true;
            }
            let found = self.cheapest(now, request, Stance::Forecast, Some(held));
            found
                .map(|found| self.bookings.book(*victim, found.itinerary))
                .is_some()
        })
    }
}
