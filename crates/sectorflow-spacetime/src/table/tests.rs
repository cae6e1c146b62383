//! The table against a plain list of itineraries.

use std::collections::{BTreeMap, BTreeSet};
use std::iter;
use std::num::NonZeroU16;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use sectorflow_graph::{Grid, Length, Network};

use super::*;
use crate::{Meter, Meters, RateLimit, RateLimitId, Request, Time};

/// Flights start on both sides of a page's end.
const STARTS: Range<u32> = 58..68;
const TICKS: Range<u32> = 56..90;

struct Plain {
    network: Network,
    sectors: Sectors,
    rules: Rules,
    booked: BTreeMap<FlightId, Itinerary>,
}

fn meters() -> [Meter; 2] {
    [(0, 1, 2), (1, 2, 4)].map(|(id, flights, window)| {
        Meter::new(
            RateLimitId::new(id),
            RateLimit::new(flights, u16::try_into(window).unwrap()),
        )
    })
}

fn network() -> Network {
    Network::new(Grid::square(3, 2).build().unwrap()).unwrap()
}

fn itinerary(start: u32, cells: &[u32]) -> Itinerary {
    Itinerary {
        start,
        cells: cells.iter().copied().map(CellId::new).collect(),
        sectors: Vec::new(),
        meters: Meters::default(),
    }
}

impl Plain {
    fn new(seed: u64) -> Self {
        let network = network();
        let rules = Rules {
            swaps: seed.is_multiple_of(2),
            parking: seed.is_multiple_of(3),
        };
        let sectors = if rules.parking {
            Sectors::uniform(&network, 1)
        } else {
            let pair = Sectors::builder(&network, 1).named("pair", 2, [0, 1].map(CellId::new));
            pair.build().unwrap()
        };
        let booked = BTreeMap::new();
        Self {
            network,
            sectors,
            rules,
            booked,
        }
    }

    fn wander(&self, random: &mut Random) -> Itinerary {
        let mut cells = vec![CellId::new(random.random_range(0..6))];
        for _ in 0..random.random_range(0..6) {
            let here = cells[cells.len() - 1];
            let mut ways = self.network.successors(here).map(|(next, _)| next);
            cells.push(ways.nth(random.random_range(0..5)).unwrap_or(here));
        }
        let [departure, arrival] = meters().map(|meter| random.random_bool(0.4).then_some(meter));
        Itinerary {
            start: random.random_range(STARTS),
            cells,
            sectors: Vec::new(),
            meters: Meters { departure, arrival },
        }
    }

    fn whoever(&self, holds: impl Fn(&Itinerary) -> bool) -> BTreeSet<FlightId> {
        let found = self.booked.iter().filter(|(_, other)| holds(other));
        found.map(|(&flight, _)| flight).collect()
    }

    fn cell(&self, itinerary: &Itinerary, tick: u32) -> Option<CellId> {
        let last = if self.rules.parking {
            itinerary.arrival()
        } else {
            tick
        };
        itinerary.at(tick.min(last))
    }

    fn inside(&self, sector: SectorId, tick: u32) -> BTreeSet<FlightId> {
        self.whoever(|other| {
            self.cell(other, tick).map(|cell| self.sectors.of(cell)) == Some(sector)
        })
    }

    fn counted_by(&self, meter: Meter, tick: u32) -> BTreeSet<FlightId> {
        self.whoever(|other| {
            passes(other, meter).is_some_and(|at| (at..at + meter.limit.window()).contains(&tick))
        })
    }

    /// Who leaves the itinerary no room at `tick`, or would swap with it.
    fn in_the_way(&self, itinerary: &Itinerary, tick: u32) -> BTreeSet<FlightId> {
        let Some(cell) = self.cell(itinerary, tick) else {
            return BTreeSet::new();
        };
        let (sector, left) = (self.sectors.of(cell), itinerary.at(tick - 1));
        let mut found = self.inside(sector, tick);
        if found.len() < self.sectors.capacity(sector) as usize {
            found.clear();
        }
        if !self.rules.swaps && left.is_some_and(|left| left != cell) && tick <= itinerary.arrival()
        {
            found.extend(
                self.whoever(|other| other.at(tick) == left && other.at(tick - 1) == Some(cell)),
            );
        }
        found
    }

    /// Who fills each meter at the first tick at which the itinerary would overrun it.
    fn at_the_meters(&self, itinerary: &Itinerary) -> BTreeSet<FlightId> {
        let full = meters().into_iter().filter_map(|meter| {
            let ticks = (passes(itinerary, meter)?..).take(meter.limit.window() as usize);
            let mut counted = ticks.map(|tick| self.counted_by(meter, tick));
            counted.find(|flights| flights.len() >= meter.limit.flights() as usize)
        });
        full.flatten().collect()
    }

    fn blockers(&self, itinerary: &Itinerary) -> BTreeSet<FlightId> {
        let on_the_way = TICKS.flat_map(|tick| self.in_the_way(itinerary, tick));
        on_the_way.chain(self.at_the_meters(itinerary)).collect()
    }
}

fn holds(itinerary: &Itinerary) -> u32 {
    itinerary
        .cells
        .windows(2)
        .filter(|pair| pair[0] == pair[1])
        .count() as u32
}

fn passes(itinerary: &Itinerary, meter: Meter) -> Option<u32> {
    let Meters { departure, arrival } = itinerary.meters;
    let leaves = (departure == Some(meter)).then_some(itinerary.start);
    leaves.or((arrival == Some(meter)).then_some(itinerary.arrival()))
}

/// Offers random itineraries to both, books those that fit, and takes some back.
fn traffic(
    seed: u64,
    mut each_offer: impl FnMut(&Plain, &ReservationTable, FlightId, &Itinerary),
) -> (Plain, ReservationTable) {
    let (mut random, mut plain) = (Random::seed_from_u64(seed), Plain::new(seed));
    let mut table = ReservationTable::new(plain.sectors.clone())
        .with_swaps(plain.rules.swaps)
        .with_parking(plain.rules.parking);
    for flight in (0..30).map(FlightId) {
        let offer = plain.wander(&mut random);
        each_offer(&plain, &table, flight, &offer);
        if plain.blockers(&offer).is_empty() {
            table.book(flight, offer.clone());
            plain.booked.insert(flight, offer);
        } else {
            let other = FlightId(random.random_range(0..90));
            assert_eq!(table.release(other), plain.booked.remove(&other));
        }
    }
    (plain, table)
}

#[test]
fn whoever_is_in_the_way_is_found() {
    for seed in 0..24 {
        traffic(seed, |plain, table, _, offer| {
            let blocked = { TICKS }.find(|&tick| !plain.in_the_way(offer, tick).is_empty());
            assert_eq!(table.first_blocked(offer), blocked);
            let mut found = vec![FlightId(99)];
            table.blockers(offer, &mut found);
            assert_eq!(found.remove(0), FlightId(99));
            assert_eq!(BTreeSet::from_iter(found), plain.blockers(offer));
        });
    }
}

#[test]
fn a_booking_conflicts_just_when_someone_was_in_its_way() {
    for seed in (0..36).filter(|&seed| !Plain::new(seed).rules.parking) {
        traffic(seed, |plain, table, flight, offer| {
            let (mut table, blockers) = (table.clone(), plain.blockers(offer));
            table.book(flight, offer.clone());
            let conflict = table.conflict(flight);
            assert_eq!(conflict.is_some(), !blockers.is_empty());
            if let Some(conflict) = conflict {
                assert!(conflict.holders.contains(&flight) && !conflict.entrants.is_empty());
                assert!(
                    conflict
                        .holders
                        .iter()
                        .all(|holder| *holder == flight || blockers.contains(holder))
                );
            }
        });
    }
}

#[test]
fn room_is_found_where_there_is_some() {
    let odd = |flight: FlightId| flight.0 % 2 == 1;
    for seed in 0..12 {
        let (plain, mut table) = traffic(seed, |_, _, _, _| {});
        let now = STARTS.start + seed as u32;
        table.advance_to(now);
        for (meter, from) in meters()
            .into_iter()
            .flat_map(|meter| iter::repeat(meter).zip(now..80))
        {
            // A place that was used cannot be given up.
            let can_yield =
                |flight| odd(flight) && passes(&plain.booked[&flight], meter) >= Some(now);
            for yields in [None, Some(&odd as &dyn Fn(_) -> _)] {
                let has_room = |tick| {
                    let firm = plain
                        .counted_by(meter, tick)
                        .into_iter()
                        .filter(|&flight| yields.is_none() || !can_yield(flight));
                    firm.count() < meter.limit.flights() as usize
                };
                let opens = (from..).find(|&at| (at..at + meter.limit.window()).all(has_room));
                assert_eq!(
                    table.meter_opens(meter, from, yields).map(|run| run.start),
                    opens
                );
            }
        }
        for sector in plain.network.cells().map(|cell| plain.sectors.of(cell)) {
            let capacity = plain.sectors.capacity(sector) as usize;
            let last_full = TICKS
                .rev()
                .find(|&tick| plain.inside(sector, tick).len() >= capacity);
            let free = last_full.map_or(0, |tick| {
                if tick + 1 == TICKS.end {
                    FOREVER
                } else {
                    tick + 1
                }
            });
            assert_eq!(table.free_from(sector), free);
            assert_eq!(
                table.safe_interval(sector, now, |_| Limit::new(0, FOREVER), None),
                None
            );
        }
        assert!(
            plain
                .booked
                .values()
                .all(|booked| booked.arrival() < table.horizon())
        );
        assert!(
            meters()
                .iter()
                .all(|&meter| plain.counted_by(meter, table.horizon()).is_empty())
        );
        assert!(table.horizon() < TICKS.end);
    }
}

#[test]
fn a_hold_costs_each_flight_a_tick_at_most_and_leaves_the_bookings_valid() {
    let mut ripples = 0;
    for seed in (0..60).filter(|&seed| !Plain::new(seed).rules.parking) {
        let (before, mut table) = traffic(seed, |_, _, _, _| {});
        let now = STARTS.start + 3 + seed as u32 % 5;
        table.advance_to(now);
        for held in before.whoever(|booked| booked.start < now && now <= booked.arrival()) {
            let mut table = table.clone();
            let ripple = table.hold(held, |flight| flight);
            ripples += usize::from(ripple.delayed().len() > 1);
            let waiting = table.itinerary(held).unwrap();
            assert_eq!(waiting.at(now), waiting.at(now - 1));

            let mut after = Plain::new(seed);
            for (flight, old) in &before.booked {
                let Some(new) = table.itinerary(*flight) else {
                    assert!(old.start >= now && ripple.released().contains(flight));
                    continue;
                };
                let delay = u32::from(ripple.delayed().contains(flight));
                assert_eq!(
                    (new.arrival(), holds(new)),
                    (old.arrival() + delay, holds(old) + delay)
                );
                assert!(delay == 0 || old.start < now);
                assert!((0..now).all(|tick| new.at(tick) == old.at(tick)));
                assert_eq!(after.blockers(new), BTreeSet::new());
                after.booked.insert(*flight, new.clone());
            }
        }
    }
    assert!(ripples > 10, "only {ripples} holds spread");
}

/// Flights that took off at tick 10, as tick 11 is decided.
fn under_way(capacity: u32, routes: &[&[u32]]) -> ReservationTable {
    let mut table = ReservationTable::new(Sectors::uniform(&network(), capacity));
    for (flight, cells) in (0..).map(FlightId).zip(routes) {
        table.book(flight, itinerary(10, cells));
    }
    table.advance_to(11);
    table
}

#[test]
fn a_flight_that_a_ripple_reaches_twice_waits_once_at_the_earlier_tick() {
    // The last flight is held first behind the second, at tick 13, and then behind the first.
    let mut table = under_way(1, &[&[0, 1, 2], &[3, 0, 4], &[5, 5, 1, 4]]);
    let ripple = table.hold(FlightId(0), |flight| flight);
    assert_eq!(ripple.delayed(), [0, 1, 2].map(FlightId));
    assert_eq!(
        table.itinerary(FlightId(2)),
        Some(&itinerary(10, &[5, 5, 5, 1, 4]))
    );
}

#[test]
fn a_meter_for_no_flights_never_opens() {
    let shut = Meter {
        limit: RateLimit::new(0, NonZeroU16::MIN),
        ..meters()[0]
    };
    assert_eq!(under_way(1, &[]).meter_opens(shut, 11, None), None);
}

#[test]
fn of_two_flights_that_enter_a_full_sector_the_lower_waits() {
    let table = under_way(2, &[&[1, 2], &[0, 1], &[4, 1]]);
    for (sign, lower) in [(1, 2), (-1, 1)] {
        let rank = |flight: FlightId| sign * i64::from(flight.0);
        assert_eq!(
            table.clone().hold(FlightId(0), rank).delayed(),
            [0, lower].map(FlightId)
        );
    }
}

#[test]
fn time_aloft_counts_holds_and_distance() {
    let (network, holding) = (network(), itinerary(5, &[0, 1, 1, 5]));
    let aloft =
        |tick| Request::new(CellId::new(0), CellId::new(5), tick).time_aloft(&network, &holding);
    let diagonal = Time::at_unit_speed(Length::DIAGONAL);
    assert_eq!(
        [aloft(2), aloft(8)],
        [Time::from_ticks(2) + diagonal, diagonal]
    );
}
