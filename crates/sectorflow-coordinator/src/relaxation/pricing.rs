//! The pricing problem: one flight's cheapest route at the prices, whatever other flights do.
//!
//! This is A* over the time-expanded graph, and not the search over safe intervals. That one
//! prunes by dominance, which prices that change at every tick defeat, and a bound needs the very least.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use sectorflow_graph::{CellId, Length, SectorId};
use sectorflow_spacetime::{Cost, Distances, Request, Time, ToGoal};

use super::prices::{Resource, Tariff, Use};
use super::rules::Rules;
use crate::Flight;

/// A route of the relaxed problem.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Column {
    pub(crate) takeoff: u32,
    /// The cells that it enters.
    pub(crate) cells: Vec<CellId>,
    /// What it costs without prices.
    pub(super) cost: Cost,
    pub(super) uses: Vec<Use>,
}

/// What the pricing problem came to.
pub(super) struct Priced {
    /// No route costs less at the prices. [`Cost::MAX`] if there is none.
    pub(super) least: Cost,
    /// A route of that cost, if one below the ceiling was found within the budget.
    pub(super) column: Option<Column>,
    pub(super) expansions: u64,
}

/// Being in a cell at a tick, with no part of the next leg flown, or on the ground before that tick.
#[derive(Clone, Copy)]
struct State {
    /// `None` on the ground.
    place: Option<(CellId, SectorId)>,
    tick: u32,
    flown: Length,
    aloft: Time,
    /// Ticks on the ground, and prices.
    paid: Cost,
    parent: u32,
}

/// The working memory of pricing.
pub(super) struct Pricer {
    /// Round what is barred from the start, and round what is barred in the end.
    distances: [Distances; 2],
    memory: Memory,
}

#[derive(Default)]
struct Memory {
    states: Vec<State>,
    best: FxHashMap<(Option<CellId>, u32, Length), Cost>,
    sectors: FxHashMap<CellId, SectorId>,
    open: BinaryHeap<Reverse<(Cost, u64, Reverse<u32>)>>,
}

struct Search<'a> {
    rules: &'a Rules<'a>,
    tariff: &'a Tariff,
    flight: &'a Flight,
    request: &'a Request<'a>,
    to_goal: ToGoal<'a>,
    in_the_end: &'a mut Distances,
    memory: &'a mut Memory,
    /// From this tick on, all ticks are alike.
    horizon: u32,
    ceiling: Cost,
}

impl Pricer {
    pub(super) fn new(rules: &Rules<'_>) -> Self {
        let distances = [0, rules.horizon].map(|tick| {
            let mut distances = Distances::new(rules.environment.network.clone());
            distances.bar(rules.barred(tick));
            distances
        });
        Self {
            distances,
            memory: Memory::default(),
        }
    }

    /// Looks for a route that costs less than `ceiling`, for a flight on the ground.
    pub(super) fn solve(
        &mut self,
        rules: &Rules<'_>,
        tariff: &Tariff,
        flight: &Flight,
        request: &Request<'_>,
        ceiling: Cost,
        budget: u64,
    ) -> Priced {
        let Self {
            distances: [at_first, in_the_end],
            memory,
        } = self;
        memory.states.clear();
        memory.open.clear();
        // Clearing takes as long as the map is large, which one hard search would make every later one pay.
        memory.best.clear();
        memory.best.shrink_to(4096);
        memory.sectors.clear();
        let horizon = rules.horizon.max(tariff.end) + 1;
        Search {
            rules,
            tariff,
            flight,
            request,
            to_goal: at_first.toward(request),
            in_the_end,
            memory,
            horizon,
            ceiling,
        }
        .run(budget)
    }
}

impl Search<'_> {
    fn run(mut self, budget: u64) -> Priced {
        self.offer(State {
            place: None,
            tick: self.request.tick(),
            flown: Length::ZERO,
            aloft: Time::ZERO,
            paid: Cost::ZERO,
            parent: u32::MAX,
        });
        let mut expansions = 0;
        while let Some(Reverse((least, _, Reverse(id)))) = self.memory.open.pop() {
            let state = self.memory.states[id as usize];
            let arrived = state
                .place
                .is_some_and(|(cell, _)| cell == self.request.goal());
            if arrived || expansions == budget {
                return Priced {
                    least,
                    column: arrived.then(|| self.column(state)),
                    expansions,
                };
            }
            if self.memory.best.get(&self.key(&state)) == Some(&self.cost(&state)) {
                expansions += 1;
                self.expand(id, state);
            }
        }
        Priced {
            least: self.ceiling,
            column: None,
            expansions,
        }
    }

    #[inline]
    fn key(&self, state: &State) -> (Option<CellId>, u32, Length) {
        (
            state.place.map(|(cell, _)| cell),
            state.tick.min(self.horizon),
            state.flown,
        )
    }

    #[inline]
    fn cost(&self, state: &State) -> Cost {
        state.paid + self.request.air_cost(state.aloft)
    }

    fn expand(&mut self, parent: u32, state: State) {
        let (pace, later) = (
            self.request.pace(),
            State {
                tick: state.tick + 1,
                parent,
                ..state
            },
        );
        let Some((cell, sector)) = state.place else {
            self.offer(State {
                paid: state.paid + Cost::TICK,
                ..later
            });
            return self.enter(State { parent, ..state }, self.request.from());
        };
        let staying = |end| self.tariff.price(Resource::Sector(sector), later.tick..end);
        self.offer(State {
            aloft: state.aloft + Time::TICK,
            paid: state.paid + staying(later.tick + 1),
            ..later
        });
        for (to, leg) in self.rules.environment.network.successors(cell) {
            let ticks = pace.leg_ticks(state.flown, leg);
            let (flown, spent) = if pace.is_timed() {
                (state.flown + pace.stretch(leg), Time::from_ticks(ticks))
            } else {
                (state.flown, Time::at_unit_speed(leg))
            };
            let (tick, aloft) = (state.tick + ticks, state.aloft + spent);
            self.enter(
                State {
                    tick,
                    flown,
                    aloft,
                    paid: state.paid + staying(tick),
                    ..later
                },
                to,
            );
        }
    }

    /// Moves into `to` at the state's tick, from its place.
    #[inline]
    fn enter(&mut self, mut state: State, to: CellId) {
        let (rules, tick, environment) = (self.rules, state.tick, self.rules.environment);
        let to_go = self.request.pace().time(state.flown, self.to_goal.from(to));
        let exempt = state
            .place
            .is_some_and(|(from, _)| rules.is_closed(from, tick));
        if state.paid + self.request.air_cost(state.aloft + to_go) >= self.ceiling
            || (rules.is_closed(to, tick) && !exempt)
        {
            return;
        }
        let sector = match environment.sector_rule {
            Some(_) => *self.memory.sectors.entry(to).or_insert_with(|| {
                self.request
                    .sector(&environment.network, &environment.sectors, to)
            }),
            None => environment.sectors.of(to),
        };
        let counted = !exempt && state.place.is_none_or(|(_, left)| left != sector);
        if environment.sectors.capacity(sector) == 0 || (counted && !rules.admits(sector, tick)) {
            return;
        }
        state.paid += self.tariff.price(Resource::Sector(sector), tick..tick + 1);
        for (resource, ticks) in self.slots(state.place.is_none(), (to, sector), tick, counted) {
            let is_shut = rules.capacity(resource, tick) == Some(0);
            state.paid += if is_shut {
                Cost::MAX
            } else {
                self.tariff.price(resource, ticks)
            };
        }
        self.offer(State {
            place: Some((to, sector)),
            ..state
        });
    }

    /// The slots that a move holds.
    #[inline]
    fn slots(
        &self,
        takes_off: bool,
        (to, sector): (CellId, SectorId),
        tick: u32,
        counted: bool,
    ) -> impl Iterator<Item = Use> {
        let airports = [
            self.flight.departure_limit.filter(|_| takes_off),
            self.flight
                .arrival_limit
                .filter(|_| to == self.request.goal()),
        ];
        let airports = airports
            .into_iter()
            .filter_map(move |limit| self.rules.airport_slot(limit, tick));
        airports.chain(
            self.rules
                .entry_slots(sector, tick)
                .filter(move |_| counted),
        )
    }

    #[inline]
    fn offer(&mut self, state: State) {
        let cell = state.place.map_or(self.request.from(), |(cell, _)| cell);
        let mut to_go = self.to_goal.from(cell);
        if state.tick > self.rules.horizon
            && self.rules.horizon > 0
            && !self.in_the_end.barred().is_empty()
        {
            to_go = to_go.max(self.in_the_end.between(
                &Request::new(cell, self.request.goal(), 0).with_pace(self.request.pace()),
            ));
        }
        let to_go = self.request.pace().time(state.flown, to_go);
        let (cost, least) = (
            self.cost(&state),
            state.paid + self.request.air_cost(state.aloft + to_go),
        );
        if least >= self.ceiling {
            return;
        }
        match self.memory.best.entry(self.key(&state)) {
            Entry::Occupied(best) if *best.get() <= cost => return,
            best => _ = best.insert_entry(cost),
        }
        // Of equals the nearest to the goal goes first, so the search follows one route, and then the nearest to the direct line.
        let off_line = self.rules.environment.network.airspace().cross_track(
            self.request.from(),
            self.request.goal(),
            cell,
        );
        let order = u64::from(to_go.whole_ticks()) << 32 | u64::from((off_line as f32).to_bits());
        self.memory.open.push(Reverse((
            least,
            order,
            Reverse(self.memory.states.len() as u32),
        )));
        self.memory.states.push(state);
    }

    fn column(&self, last: State) -> Column {
        let states = std::iter::successors(Some(last), |state| {
            self.memory.states.get(state.parent as usize).copied()
        });
        let mut entries: Vec<_> = states
            .filter_map(|state| Some((state.place?, state.tick)))
            .collect();
        entries.reverse();
        entries.dedup_by_key(|&mut (place, _)| place);
        let (mut uses, mut left) = (Vec::<Use>::new(), None::<(CellId, SectorId)>);
        for stay in entries.chunk_by(|a, b| a.0.1 == b.0.1) {
            for &(place, tick) in stay {
                let counted = left.is_none_or(|(from, sector)| {
                    sector != place.1 && !self.rules.is_closed(from, tick)
                });
                uses.extend(self.slots(left.replace(place).is_none(), place, tick, counted));
            }
            let next = entries.partition_point(|&(_, tick)| tick <= stay[stay.len() - 1].1);
            let end = entries.get(next).map_or(last.tick + 1, |&(_, tick)| tick);
            uses.push((Resource::Sector(stay[0].0.1), stay[0].1..end));
        }
        let takeoff = entries[0].1;
        Column {
            takeoff,
            cells: entries.iter().map(|&((cell, _), _)| cell).collect(),
            cost: Cost::from_ticks(takeoff - self.request.tick())
                + self.request.air_cost(last.aloft),
            uses,
        }
    }
}
