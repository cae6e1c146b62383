//! Lagrangian relaxation of capacity (for air traffic: Bertsimas and Stock Patterson, 2000).
//!
//! Each limit becomes a price, and each flight takes its cheapest route at those prices. The sum of
//! those costs, less what all the capacity is worth, is below the cost of any plan that keeps the
//! limits, whatever the prices. Subgradient steps raise that bound.
//!
//! A search for every flight at every step would be slow. So most steps choose among the few routes
//! that each flight has had, and only a round's last asks for the very cheapest. Only that one gives a bound.

mod prices;
mod pricing;
mod rules;

use sectorflow_spacetime::{Cost, Itinerary, Request};

use self::prices::Prices;
pub(crate) use self::prices::Tariff;
pub(crate) use self::pricing::Column;
use self::pricing::Pricer;
pub(crate) use self::rules::{Rules, Strictness};
use crate::FlightId;
use crate::record::Record;

/// Subgradient steps in a round.
const STEPS: u32 = 24;

/// The size of the first step and of the last, in ticks of price for each flight of excess.
const STEP_SIZES: [f32; 2] = [0.2, 0.004];

/// Routes that a flight keeps, and the ticks by which a step may move one either way.
const COLUMNS: usize = 8;
const SHIFT: i32 = 2;

/// Expansions that a flight's first search may take, and each later one. One that is cut short gives a weaker bound.
const BUDGETS: [u64; 2] = [100_000, 10_000];

/// With more flights than this, a round prices only every `STRIDE`th, each in its turn. That brings
/// in new columns almost as fast. Only the rounds from `THOROUGH` of the budget on price all, and give a good bound.
const MANY_FLIGHTS: usize = 1_000;
const STRIDE: usize = 4;
const THOROUGH: f64 = 0.7;

/// Flights are priced in this many groups by destination. It is fixed, so that the threads do not matter.
const GROUPS: usize = 8;

/// The work that a relaxation may take: rounds, or expansions and their like, whichever runs out first.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    pub(crate) rounds: f64,
    pub(crate) work: f64,
}

/// One flight's part of the relaxed problem.
struct Subproblem<'a> {
    record: &'a Record,
    /// At most its cost with no prices, and at the last that were asked about.
    free: Cost,
    least: Cost,
    /// The most lately used first. Empty if its first search was cut short, which leaves it at `free`.
    columns: Vec<Column>,
    /// How much later than as found the first column is flown; `None` until its uses are counted.
    shift: Option<i32>,
    found: Option<Column>,
}

struct Group<'a> {
    pricer: Pricer,
    flights: Vec<Subproblem<'a>>,
}

pub(crate) struct Relaxation<'a> {
    rules: Rules<'a>,
    now: u32,
    /// Whether a tick in the air costs what the run says, or 1.
    air_cost: bool,
    groups: Vec<Group<'a>>,
    prices: Prices,
    budget: Budget,
    rounds: u32,
    work: u64,
    /// The best bound on the total cost, in its units, and the prices that gave it.
    best: (i128, Tariff),
}

impl<'a> Relaxation<'a> {
    /// The problem of flights that are on the ground at `now`, solved with no prices.
    pub(crate) fn new(
        rules: Rules<'a>,
        flights: impl Iterator<Item = &'a Record>,
        now: u32,
        air_cost: bool,
        budget: Budget,
    ) -> Self {
        let mut groups: Vec<_> = (0..GROUPS)
            .map(|_| Group {
                pricer: Pricer::new(&rules),
                flights: Vec::new(),
            })
            .collect();
        for record in flights {
            let flight = Subproblem {
                record,
                free: Cost::ZERO,
                least: Cost::ZERO,
                columns: Vec::new(),
                shift: None,
                found: None,
            };
            groups[record.flight.destination.index() % GROUPS]
                .flights
                .push(flight);
        }
        let mut relaxation = Self {
            rules,
            now,
            air_cost,
            groups,
            prices: Prices::default(),
            budget,
            rounds: 0,
            work: 0,
            best: (0, Tariff::default()),
        };
        relaxation.price();
        relaxation.work = 0;
        relaxation
    }

    /// Counts in a flight that keeps its itinerary. The bound is then no proof, though the prices are a guide.
    pub(crate) fn fix(&mut self, record: &Record, itinerary: &Itinerary) {
        let uses = self.rules.uses(&record.flight, itinerary, self.now);
        self.prices.add(&uses, 0, |resource, tick| {
            self.rules.capacity(resource, tick)
        });
    }

    fn flights(&self) -> impl Iterator<Item = &Subproblem<'a>> {
        self.groups.iter().flat_map(|group| &group.flights)
    }

    /// Whether some flight is proved to have no route.
    pub(crate) fn is_infeasible(&self) -> bool {
        self.flights().any(|flight| flight.free == Cost::MAX)
    }

    /// The best bound so far on the total cost, in units of cost.
    pub(crate) fn bound(&self) -> i128 {
        self.best.0
    }

    /// The prices of that bound.
    pub(crate) fn tariff(&self) -> &Tariff {
        &self.best.1
    }

    /// The routes that each flight has been drawn to, the one that it is on first, and whether prices concern it.
    pub(crate) fn into_columns(self) -> impl Iterator<Item = (FlightId, Vec<Column>, bool)> {
        self.groups
            .into_iter()
            .flat_map(|group| group.flights)
            .map(|mut flight| {
                if let Some((column, shift)) = flight.columns.first_mut().zip(flight.shift) {
                    column.takeoff = column.takeoff.saturating_add_signed(shift);
                }
                let concerned = flight.columns.len() > 1 || flight.least > flight.free;
                (flight.record.id(), flight.columns, concerned)
            })
    }

    /// The share of the budget that is spent.
    pub(crate) fn progress(&self) -> f64 {
        let spent =
            (f64::from(self.rounds) / self.budget.rounds).max(self.work as f64 / self.budget.work);
        if self.rounds <= 1 && self.prices.is_slack() {
            1.0
        } else {
            spent.min(1.0)
        }
    }

    /// Moves the prices and works out their bound, unless the budget is spent.
    pub(crate) fn round(&mut self) -> bool {
        let progress = self.progress() as f32;
        if progress >= 1.0 {
            return false;
        }
        // A cubic fall, in plain arithmetic so that every platform takes the same steps.
        let [first, last] = STEP_SIZES;
        // Long queues need high prices, so the first steps grow with the delay.
        let (flights, free) = self.flights().fold((0, 0), |(count, sum), flight| {
            (count + 1, sum + i128::from(flight.free.units()))
        });
        let first = first
            * (1.0
                + ((self.best.0 - free).max(0) / i128::from(Cost::TICK.units())) as f32
                    / flights as f32);
        let size = last + (first - last) * (1.0 - progress) * (1.0 - progress) * (1.0 - progress);
        for _ in 0..STEPS {
            self.prices.step(size);
            self.work += self.prices.len() as u64 / 2;
            self.choose_columns();
        }
        self.prices.average();
        self.price();
        true
    }

    /// Puts each flight on the cheapest of its columns.
    fn choose_columns(&mut self) {
        let Self {
            rules,
            groups,
            prices,
            now,
            work,
            ..
        } = self;
        for flight in groups.iter_mut().flat_map(|group| &mut group.flights) {
            let Some((shift, held)) = flight.shift.zip(flight.columns.first()) else {
                continue;
            };
            let mut best = (held.priced(&prices.tariff, shift, Cost::MAX), 0, shift);
            if best.0 > flight.free {
                *work += 2 * flight.columns.len() as u64;
                let earliest = flight.record.flight.departure.max(*now);
                for (place, column) in flight.columns.iter().enumerate() {
                    for shift in -((column.takeoff - earliest).min(SHIFT as u32) as i32)..=SHIFT {
                        let cost = column.priced(&prices.tariff, shift, best.0);
                        // The weather may bar a shifted route, so none counts as better than the best there is.
                        if (flight.free..best.0).contains(&cost) {
                            best = (cost, place, shift);
                        }
                    }
                }
            }
            flight.fly(prices, rules, best.1, best.2);
        }
    }

    /// Solves each flight's pricing problem, which gives a bound and new columns.
    fn price(&mut self) {
        let partial =
            self.rounds > 0 && self.flights().count() > MANY_FLIGHTS && self.progress() < THOROUGH;
        let Self {
            rules,
            groups,
            prices,
            now,
            air_cost,
            rounds,
            ..
        } = self;
        let tariff = &prices.tariff;
        let price = |Group { pricer, flights }: &mut Group<'_>| -> u64 {
            let price = |flight: &mut Subproblem<'_>| {
                let record = flight.record;
                if partial && !(record.id().index() + *rounds as usize).is_multiple_of(STRIDE) {
                    flight.least = flight.free;
                    return 0;
                }
                let request =
                    rules
                        .environment
                        .request(record, None, record.flight.destination, *now);
                let request = if *air_cost {
                    request
                } else {
                    request.with_air_cost(1.0)
                };
                flight.price(pricer, rules, tariff, &request, *rounds == 0)
            };
            flights.iter_mut().map(price).sum()
        };
        #[cfg(feature = "parallel")]
        let work: u64 = {
            use rayon::prelude::*;
            groups.par_iter_mut().map(price).sum()
        };
        #[cfg(not(feature = "parallel"))]
        let work: u64 = groups.iter_mut().map(price).sum();

        let mut bound = -(tariff.worth as i128);
        let tariff = tariff.clone();
        for flight in groups.iter_mut().flat_map(|group| &mut group.flights) {
            bound += i128::from(if flight.least == Cost::MAX {
                0
            } else {
                flight.least.units()
            });
            if let Some(column) = flight.found.take() {
                flight.columns.truncate(COLUMNS - 1);
                flight.columns.push(column);
                flight.fly(prices, rules, flight.columns.len() - 1, 0);
            }
        }
        // A partial round says little of its prices, so the latest are taken for the best.
        if bound > self.best.0 || partial {
            self.best = (bound.max(self.best.0), tariff);
        }
        self.work += work;
        self.rounds += 1;
    }
}

impl Subproblem<'_> {
    /// Returns the expansions that it took.
    fn price(
        &mut self,
        pricer: &mut Pricer,
        rules: &Rules<'_>,
        tariff: &Tariff,
        request: &Request<'_>,
        first: bool,
    ) -> u64 {
        let known = self
            .columns
            .iter()
            .map(|column| column.priced(tariff, 0, Cost::MAX))
            .min();
        if !first && known.is_none_or(|known| known <= self.free) {
            self.least = self.free;
            return 0;
        }
        let priced = pricer.solve(
            rules,
            tariff,
            &self.record.flight,
            request,
            known.unwrap_or(Cost::MAX),
            BUDGETS[usize::from(!first)],
        );
        if first {
            self.free = priced.least;
        }
        (self.least, self.found) = (priced.least.max(self.free), priced.column);
        priced.expansions
    }

    /// Moves the flight's uses to another of its columns, which becomes the first.
    fn fly(&mut self, prices: &mut Prices, rules: &Rules<'_>, place: usize, shift: i32) {
        if (place, Some(shift)) == (0, self.shift) {
            return;
        }
        if let Some(held) = self.shift.replace(shift) {
            prices.remove(&self.columns[0].uses, held);
        }
        self.columns[..=place].rotate_right(1);
        prices.add(&self.columns[0].uses, shift, |resource, tick| {
            rules.capacity(resource, tick)
        });
    }
}

impl Column {
    /// Its cost with prices if it is flown `shift` ticks later, or something from `enough` on.
    #[inline]
    fn priced(&self, tariff: &Tariff, shift: i32, enough: Cost) -> Cost {
        let wait = Cost::from_ticks(shift.unsigned_abs());
        let mut cost = if shift < 0 {
            self.cost.saturating_sub(wait)
        } else {
            self.cost + wait
        };
        for (resource, ticks) in &self.uses {
            if cost >= enough {
                break;
            }
            cost += tariff.price(
                *resource,
                ticks.start.saturating_add_signed(shift)..ticks.end.saturating_add_signed(shift),
            );
        }
        cost
    }
}
