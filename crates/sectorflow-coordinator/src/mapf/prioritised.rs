//! Planning the agents one after another, each around those before it.

use sectorflow_graph::Length;

use super::budget::Meter;
use super::routing::Routing;
use crate::bookings::Bookings;
use crate::improve::{Random, Replanner};

/// Bookings for all agents, unless the traffic is too dense for this or it takes too long.
///
/// The shortest trips go first: going round an agent that has parked costs little, but
/// waiting to park until another has passed costs much. An agent that finds no way takes
/// the place of those that block it, and they are planned again.
pub(super) fn plan(
    routing: &mut Routing<'_>,
    meter: &mut Meter,
    random: &mut Random,
) -> Option<Bookings> {
    let mut bookings = routing.no_bookings();
    let mut waiting = routing.movable();
    waiting.sort_by_key(|flight| routing.problem.solo[flight.index()]);
    waiting.reverse();
    let mut evictions_left = waiting.len();
    let mut blockers = Vec::new();
    while let Some(&flight) = waiting.last() {
        meter.iterate().ok().filter(|()| meter.spent() < 0.5)?;
        waiting.pop();
        if let Some(found) = routing.route(&bookings, flight, Length::MAX) {
            bookings.book(flight, found.itinerary);
            continue;
        }
        let beeline = routing.beeline(
            flight,
            routing.problem.agents[flight.index()].start(),
            0,
            random,
        );
        bookings.blockers(&beeline, &mut blockers);
        for blocker in blockers.drain(..) {
            if bookings.release(blocker).is_some() {
                evictions_left = evictions_left.checked_sub(1)?;
                waiting.push(blocker);
            }
        }
        bookings.book(flight, beeline);
    }
    Some(bookings)
}
