//! The last word on the moves of this tick: none may break the rules of the known weather.
//!
//! Searches respect those rules too, but each sees only its own flight. One that
//! stays on in a sector can still take it past its limit for another that is entering.

use super::desk::Desk;
use crate::{FlightId, Situation};

impl Desk {
    /// Refuses the moves that the weather forbids, lowest rank first, and returns whether there were none.
    ///
    /// A flight is replanned at its first refusal and kept in place at its second, so repeating this ends.
    pub(super) fn enforce(&mut self, now: &mut Situation<'_>) -> bool {
        if now.weather().is_clear() {
            return true;
        }
        let tick = now.tick();
        let offenders = self
            .active
            .iter()
            .filter(|&&flight| self.is_refused(flight, tick));
        let mut offenders: Vec<_> = offenders
            .map(|flight| self.entries[flight.index()].rank)
            .collect();
        offenders.sort_unstable();
        for flight in offenders.iter().rev().map(|rank| rank.flight()) {
            if !self.is_refused(flight, tick) {
                continue;
            }
            let today = &mut self.touch(flight).today;
            today.refusals += 1;
            if today.is_pinned() && self.request(now, flight).airborne {
                self.hold(flight, tick);
            } else {
                self.rebook(now, flight, None);
            }
        }
        offenders.is_empty()
    }

    fn is_refused(&self, flight: FlightId, tick: u32) -> bool {
        let (closures, sectors) = (&self.routing.outlook.closures, self.bookings.sectors());
        // The move of a flight that is not escaping from a closed cell.
        let counted = |flight| {
            let itinerary = self.bookings.itinerary(flight)?;
            let (from, to) = (itinerary.before(tick), itinerary.at(tick)?);
            from.is_none_or(|from| from == to || !closures.is_closed(from))
                .then_some((from, to))
        };
        let Some((from, to)) = counted(flight).filter(|&(from, to)| from != Some(to)) else {
            return false;
        };
        let sector = sectors.of(to);
        let crowds = || {
            self.bookings
                .holders(sector, tick)
                .filter_map(counted)
                .count()
                > closures.limit(sector) as usize
        };
        closures.is_closed(to)
            || (closures.is_reduced(sector)
                && from.is_none_or(|from| sectors.of(from) != sector)
                && crowds())
    }

    fn hold(&mut self, flight: FlightId, tick: u32) {
        let ripple = self
            .bookings
            .hold(flight, |other| self.entries[other.index()].rank);
        for delayed in ripple.delayed {
            self.touch(delayed);
            self.reminders.insert((tick + 1, delayed));
        }
        for released in ripple.released {
            self.enqueue(released);
        }
    }
}
