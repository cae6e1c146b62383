//! One run of the search.

use std::ops::Range;

use sectorflow_graph::{CellId, Length, SectorId};

use super::intervals::Intervals;
use super::label::{Arrival, Label, LabelId, Visit};
use super::labels::{Labels, State, Visited};
use super::room::Room;
use super::{Conditions, Outcome};
use crate::{Cost, Error, FOREVER, Itinerary, LAST_TICK, Plan, Request, Time};

/// Time in the air is added to a key at 2⁻²⁰ of its worth, so that of equal costs the one
/// that waits on the ground comes first.
const AIR_TIE_SHIFT: u32 = 20;

/// Ticks of slack that are checked for swaps at a time.
const LOOKAHEAD: u32 = 16;

/// A move out of a label's cell.
#[derive(Clone, Copy)]
struct Move {
    /// `None` is a take-off.
    from: Option<(CellId, SectorId)>,
    to: CellId,
    visit: Visit,
    /// The first tick at which the flight can have flown the leg.
    earliest: u32,
}

/// When a move can be made.
struct Opening {
    tick: u32,
    toll: Cost,
    /// The last tick at which it can be made just as well.
    until: u32,
    /// The last tick at which it can be made into the same safe interval and stage.
    interval_until: u32,
    /// The tick by which the flight must be out of the sector again.
    last: u32,
}

pub(super) struct AStar<'a, C> {
    room: Room<'a>,
    request: &'a Request<'a>,
    conditions: &'a mut C,
    labels: &'a mut Labels,
    intervals: Intervals,
    /// No arrival is possible before this tick.
    goal_opens: u32,
    /// The least time that any tick counts for.
    least_tick: Time,
    horizon: u32,
    ceiling: Cost,
    holding_toll: Cost,
    met_traffic: bool,
}

impl<'a, C: Conditions> AStar<'a, C> {
    pub(super) fn new(room: Room<'a>, conditions: &'a mut C, labels: &'a mut Labels) -> Self {
        let request = room.request;
        let shortest = Time::at_unit_speed(room.network.shortest_leg());
        Self {
            horizon: room.table.horizon().max(conditions.horizon()),
            least_tick: if request.pace.is_timed() {
                Time::TICK
            } else {
                shortest.min(Time::TICK)
            },
            ceiling: request.ceiling.min(Cost::from_units(u64::MAX - 1)),
            intervals: Intervals::default(),
            goal_opens: 0,
            holding_toll: conditions.holding_toll(),
            met_traffic: false,
            room,
            request,
            conditions,
            labels,
        }
    }

    pub(super) fn run(&mut self) -> Outcome {
        Outcome {
            plan: self.search(),
            met_traffic: self.met_traffic,
        }
    }

    fn search(&mut self) -> Result<Plan, Error> {
        self.start().ok_or(Error::NoItinerary)?;
        let mut budget = self.request.budget;
        while budget > 0 {
            let id = self.labels.pop().ok_or(Error::NoItinerary)?;
            let label = self.labels.get(id);
            if self.has_arrived(&label) {
                return Ok(Plan::new(self.trace(label), label.cost(self.request)));
            }
            self.try_later_move(&label);
            let state = self.labels.state(id);
            match state {
                State::Open => self.expand(id, &label),
                State::PartlyExpanded => _ = self.make_moves(id, &label, true),
                State::Dominated => {}
            }
            budget -= usize::from(state != State::PartlyExpanded);
        }
        Err(Error::BudgetSpent)
    }

    #[inline]
    fn cell(&self, label: &Label) -> CellId {
        self.labels.visited(label.visit).cell
    }

    #[inline]
    fn has_arrived(&self, label: &Label) -> bool {
        self.cell(label) == self.request.goal
            && if self.room.table.rules().parking {
                label.arrival != Arrival::Ground && label.last == FOREVER
            } else {
                label.arrival == Arrival::Moved
            }
    }

    /// Queues the starting point, unless the goal is plainly out of reach.
    fn start(&mut self) -> Option<()> {
        let Request {
            from,
            goal,
            tick,
            progress,
            pace,
            ..
        } = *self.request;
        let (network, airborne) = (self.room.network, u32::from(progress.is_some()));
        if !network.contains(from)
            || !network.contains(goal)
            || !(airborne..=LAST_TICK).contains(&tick)
        {
            return None;
        }
        let visit = self.labels.visit(from, || self.conditions.estimate(from));
        let estimate = self.labels.visited(visit).estimate;
        let to_go = Some(self.request.flying_time(network, estimate.to_go));
        let to_go = to_go.filter(|&to_go| self.request.air_cost(to_go) <= self.ceiling)?;
        let ticks = if pace.is_timed() {
            to_go.whole_ticks()
        } else {
            network.fewest_legs(estimate.to_go)
        };
        let soonest = (tick - airborne + ticks).max(tick);
        (self.goal_opens, self.met_traffic) = self.room.first_arrival(self.conditions, soonest)?;

        let mut root = Label {
            base: Cost::ZERO,
            aloft: Time::ZERO,
            flown: Length::ZERO,
            visit,
            takeoff: tick,
            entered: tick.saturating_sub(1),
            next: tick,
            last: FOREVER,
            stage_end: self.stage_end(from, tick),
            slack: FOREVER,
            resume: FOREVER,
            parent: None,
            phase: 0,
            arrival: Arrival::Ground,
        };
        if let Some(progress) = progress {
            (root.arrival, root.slack, root.last) =
                (Arrival::Stayed, 0, self.room.must_leave(progress.sector));
            if pace.is_timed() {
                (root.entered, root.flown, root.phase) = (
                    progress.entered.min(tick - 1),
                    progress.flown,
                    pace.phase(progress.flown),
                );
            }
        } else if self.goal_opens > soonest {
            // A queue at the goal is best sat out on the ground, so that is tried first.
            self.offer(root);
            root = self.stay(&root, tick + self.goal_opens - soonest);
        }
        self.offer(root);
        Some(())
    }

    #[inline]
    fn stage_end(&self, cell: CellId, tick: u32) -> u32 {
        Some(self.conditions.stage_end(cell, tick).max(tick))
            .filter(|&end| end < LAST_TICK)
            .unwrap_or(FOREVER)
    }

    fn expand(&mut self, id: LabelId, label: &Label) {
        if label.stage_end < label.last {
            let stayed = self.stay(label, label.stage_end + 1);
            self.offer(Label {
                parent: Some(id),
                ..stayed
            });
        }
        let (cell, from) = (self.cell(label), self.place(label));
        // A flight that is over its goal already lands by staying there.
        let lands_here = cell == self.request.goal && !self.room.table.rules().parking;
        if from.is_none() || lands_here {
            return self.enter(id, label, from, label.visit, Length::ZERO, 0);
        }
        // Partial expansion: moves that lengthen the route wait until the search has nothing better.
        let detour = self.make_moves(id, label, false);
        let estimate = self.labels.visited(label.visit).estimate;
        let to_go = self.request.time_to_go(
            self.room.network,
            label.flown,
            label.next - 1 - label.entered,
            estimate.to_go + detour,
        );
        let tolls = self
            .conditions
            .tolls_to_go(cell, estimate, label.next, true);
        // A bound on tolls may count the detour that avoids them, and it must not count twice.
        let key = self.key(
            label,
            if tolls == Cost::ZERO {
                to_go
            } else {
                self.time_to_go(label)
            },
        );
        if let Some(key) = key.filter(|_| detour != Length::MAX) {
            self.labels.defer(id, key);
        }
    }

    /// Makes the label's moves that are `detours`, or those that are not, and returns the least detour left.
    #[inline]
    fn make_moves(&mut self, id: LabelId, label: &Label, detours: bool) -> Length {
        let (from, to_go) = (
            self.place(label),
            self.labels.visited(label.visit).estimate.to_go,
        );
        let mut least = Length::MAX;
        for (to, leg) in self.room.network.successors(self.cell(label)) {
            let visit = self.labels.visit(to, || self.conditions.estimate(to));
            let via = self.request.pace.stretch(leg) + self.labels.visited(visit).estimate.to_go;
            if via == Length::MAX {
                continue;
            } else if (via > to_go) == detours {
                self.enter(id, label, from, visit, leg, 0);
            } else {
                least = least.min(via.saturating_sub(to_go));
            }
        }
        least
    }

    /// At most the time that the label has still to fly.
    #[inline]
    fn time_to_go(&self, label: &Label) -> Time {
        let dwelt = if label.arrival == Arrival::Ground {
            0
        } else {
            label.next - 1 - label.entered
        };
        self.request.time_to_go(
            self.room.network,
            label.flown,
            dwelt,
            self.labels.visited(label.visit).estimate.to_go,
        )
    }

    /// The label's cell and sector; `None` on the ground.
    #[inline]
    fn place(&mut self, label: &Label) -> Option<(CellId, SectorId)> {
        if label.arrival == Arrival::Ground {
            return None;
        }
        // A flight keeps the sector that it entered its cell in, though its goal has changed since.
        let first = self
            .request
            .progress
            .filter(|_| label.entered < self.request.tick || self.is_at_first_cell(label));
        let sector = first.map_or_else(
            || {
                self.labels
                    .sector(label.visit, |cell| self.room.sector(cell))
            },
            |progress| progress.sector,
        );
        Some((self.cell(label), sector))
    }

    /// Whether a flight in the air has yet to make its first move.
    fn is_at_first_cell(&self, label: &Label) -> bool {
        label.arrival == Arrival::Stayed
            && self.request.has_sector_rule()
            && self
                .labels
                .lineage(*label)
                .all(|label| label.arrival == Arrival::Stayed)
    }

    /// The label once it has waited, to move at `next` or later.
    fn stay(&mut self, label: &Label, next: u32) -> Label {
        let (cell, pace, wait) = (self.cell(label), self.request.pace, next - label.next);
        let mut stayed = Label {
            next,
            stage_end: self.stage_end(cell, next),
            resume: FOREVER,
            ..*label
        };
        // Ticks that count toward the next leg are flown, and only the rest is taken on the ground.
        let mut on_ground = wait;
        if label.arrival != Arrival::Ground {
            let useful = pace.leg_ticks(label.flown, self.room.network.longest_leg());
            on_ground = (next - label.entered)
                .saturating_sub(useful)
                .min(wait)
                .min(label.slack);
            (stayed.arrival, stayed.slack) = (Arrival::Stayed, 0);
            stayed.aloft += Time::from_ticks(wait - on_ground);
            stayed.base += self.waiting_toll(cell, label, wait - on_ground);
        }
        stayed.base += Cost::from_ticks(on_ground);
        stayed.takeoff += on_ground;
        stayed.entered = if pace.is_timed() {
            label.entered + on_ground
        } else {
            next - 1
        };
        stayed
    }

    #[inline]
    fn waiting_toll(&mut self, cell: CellId, label: &Label, ticks: u32) -> Cost {
        if ticks == 0 {
            Cost::ZERO
        } else {
            self.conditions.toll(Some(cell), cell, label.next) * ticks
        }
    }

    /// A move is queued for one opening at a time. This queues the opening after
    /// the label's, which cannot be cheaper and so was not needed until now.
    fn try_later_move(&mut self, label: &Label) {
        let Some(id) = label.parent.filter(|_| label.resume != FOREVER) else {
            return;
        };
        let (parent, to) = (self.labels.get(id), self.cell(label));
        let from = self.place(&parent);
        let leg = from.and_then(|(from, _)| self.room.network.leg(from, to));
        self.enter(
            id,
            &parent,
            from,
            label.visit,
            leg.unwrap_or_default(),
            label.resume,
        );
    }

    /// Queues the first move from `parent` into `to`, at `tick` or later, that is worth making.
    #[inline]
    fn enter(
        &mut self,
        id: LabelId,
        parent: &Label,
        from: Option<(CellId, SectorId)>,
        visit: Visit,
        leg: Length,
        tick: u32,
    ) {
        let (
            request,
            Visited {
                cell: to, estimate, ..
            },
        ) = (self.request, *self.labels.visited(visit));
        let moves = leg != Length::ZERO;
        let flying = if moves {
            request.pace.leg_ticks(parent.flown, leg)
        } else {
            1
        };
        let earliest = from.map_or(parent.next, |_| (parent.entered + flying).max(parent.next));
        let step = Move {
            from,
            to,
            visit,
            earliest,
        };
        let flown = if moves {
            parent.flown + request.pace.stretch(leg)
        } else {
            parent.flown
        };
        let spent = match from {
            None => Time::ZERO,
            Some(_) if request.pace.is_timed() || !moves => Time::TICK,
            Some(_) => Time::at_unit_speed(leg),
        };
        let to_go = request.pace.time(flown, estimate.to_go);
        let least = parent.base + request.air_cost(parent.aloft + spent + to_go);
        let tolls = self
            .conditions
            .tolls_to_go(to, estimate, step.earliest + 1, true);
        if step.earliest > parent.latest() || least + tolls > self.ceiling {
            return;
        }
        let mut tick = tick.max(step.earliest);
        while let Some(opening) =
            self.opening(parent, &step, tick, self.ceiling.saturating_sub(least))
        {
            let on_ground = (opening.tick - step.earliest).min(parent.slack);
            let dwelt = opening.tick - parent.next - on_ground;
            let waiting = self.waiting_toll(from.map_or(to, |(cell, _)| cell), parent, dwelt);
            let spare = if parent.slack == FOREVER {
                FOREVER
            } else {
                parent.slack - on_ground
            };
            let until = opening.until.min(parent.latest());
            let slack = if until == FOREVER {
                spare
            } else {
                spare.min(until - opening.tick)
            };
            // With slack left over, a later take-off may get into the same interval by a later opening.
            let covered = if slack < spare {
                opening.until
            } else {
                opening.interval_until
            };
            let label = Label {
                base: parent.base + Cost::from_ticks(on_ground) + waiting + opening.toll,
                aloft: parent.aloft + Time::from_ticks(dwelt) + spent,
                flown,
                visit,
                takeoff: parent.takeoff + on_ground,
                entered: opening.tick,
                next: opening.tick + 1,
                last: opening.last,
                stage_end: self.stage_end(to, opening.tick + 1),
                slack,
                // Past the horizon one opening is as good as the next.
                resume: if covered < parent.latest() && opening.tick <= self.horizon {
                    covered + 1
                } else {
                    FOREVER
                },
                parent: Some(id),
                phase: request.pace.phase(flown),
                arrival: Arrival::Moved,
            };
            // If it would have to hold for its goal, a later take-off may be cheaper and cannot wait its turn.
            let eager =
                slack < spare && self.wait_for_goal(&label, to_go) > Time::from_ticks(slack);
            let lands_here = from.is_some() && !moves;
            tick = label.resume;
            let Some(key) = self.key(&label, to_go) else {
                if eager { continue } else { return }
            };
            // Most moves are beaten, and that is quicker to tell than a swap.
            if !lands_here && self.is_beaten(&label) {
                continue;
            }
            let Some(mut label) = self.without_swaps(parent, &step, label) else {
                (tick, self.met_traffic) = (label.next, true);
                continue;
            };
            tick = if eager {
                std::mem::replace(&mut label.resume, FOREVER)
            } else {
                FOREVER
            };
            let id = if lands_here {
                self.labels.add(label)
            } else {
                self.admit(label)
            };
            self.enqueue(id, key, label.visit);
        }
    }

    /// The first opening for the move from `tick` on, if its toll is `affordable`.
    #[inline]
    fn opening(
        &mut self,
        parent: &Label,
        step: &Move,
        mut tick: u32,
        affordable: Cost,
    ) -> Option<Opening> {
        let (from, Request { goal, meters, .. }) = (step.from.map(|(cell, _)| cell), *self.request);
        while tick <= parent.latest().min(LAST_TICK) {
            let (toll, stage_end) = (
                self.conditions.toll(from, step.to, tick),
                self.stage_end(step.to, tick),
            );
            if toll > affordable {
                tick = stage_end.saturating_add(1);
                continue;
            }
            let sector = match step.from {
                Some((cell, sector)) if cell == step.to => sector,
                _ => self
                    .labels
                    .sector(step.visit, |cell| self.room.sector(cell)),
            };
            let inside = step.from.is_some_and(|(_, own)| own == sector);
            let exempt = !inside && from.is_some_and(|from| self.conditions.is_exempt(from, tick));
            let interval = if inside {
                tick..parent.last
            } else if exempt {
                self.room.interval(self.conditions, sector, tick, true)?
            } else {
                self.intervals.first(sector, tick, || {
                    self.room.interval(self.conditions, sector, tick, false)
                })?
            };
            if interval.is_empty() {
                self.met_traffic = true;
                return None;
            }
            let mut open = interval.start..FOREVER;
            let metered = !inside && !exempt && self.room.table.has_restrictions();
            if from.is_none() || step.to == goal || metered {
                let airports = [
                    meters.departure.filter(|_| from.is_none()),
                    meters.arrival.filter(|_| step.to == goal),
                ];
                let entries = self.room.table.entry_meters(sector).filter(|_| metered);
                open = self
                    .room
                    .meters_open(airports.into_iter().flatten().chain(entries), open.start)?;
                if metered && open.start == tick {
                    open = self.reentry(parent, step, sector, open)?;
                }
            }
            if open.start == tick {
                let before = |end: u32| if end == FOREVER { FOREVER } else { end - 1 };
                let interval_until = before(interval.end).min(stage_end);
                return Some(Opening {
                    tick,
                    toll,
                    until: before(open.end).min(interval_until),
                    interval_until,
                    last: interval.end,
                });
            }
            (tick, self.met_traffic) = (open.start, true);
        }
        None
    }

    /// Narrows the ticks at which a restricted sector is `open`, if the route has entered it
    /// before and so holds slots of its own.
    fn reentry(
        &mut self,
        parent: &Label,
        step: &Move,
        sector: SectorId,
        open: Range<u32>,
    ) -> Option<Range<u32>> {
        let (table, tick) = (self.room.table, open.start);
        let Some(window) = table
            .entry_meters(sector)
            .map(|meter| meter.limit.window())
            .max()
        else {
            return Some(open);
        };
        let takeoff = parent.takeoff + (tick - step.earliest).min(parent.slack);
        let (mut own, mut label) = (Vec::new(), *parent);
        while let Some(before) = label.parent.map(|id| self.labels.get(id)) {
            let entered = label.entered + (takeoff - label.takeoff);
            if entered + window <= tick {
                break;
            }
            let is_in =
                |place: Option<(CellId, SectorId)>| place.is_some_and(|(_, own)| own == sector);
            if is_in(self.place(&label)) && !is_in(self.place(&before)) {
                own.push(entered);
            }
            label = before;
        }
        if own.is_empty() {
            return Some(open);
        }
        let mut opens = tick;
        for meter in table.entry_meters(sector) {
            let held = own
                .iter()
                .filter(|&&entered| entered + meter.limit.window() > tick)
                .count();
            let room = table.meter_has_room(meter, 1 + held as u32, tick, self.request.yields);
            opens = opens.max(tick + u32::from(room.is_none_or(|room| room.start > tick)));
        }
        // Waiting on the ground moves its own entries too, so it is no use past the last change.
        (opens == tick || tick <= self.horizon.max(step.earliest) + window)
            .then_some(opens..opens + 1)
    }

    /// The label, with no more slack than keeps its move from a swap; `None` if it swaps as it is.
    #[inline]
    fn without_swaps(&mut self, parent: &Label, step: &Move, mut label: Label) -> Option<Label> {
        let table = self.room.table;
        let Some(from) = step
            .from
            .filter(|&(cell, _)| !table.rules().swaps && cell != step.to)
        else {
            return Some(label);
        };
        let to = (
            step.to,
            self.labels
                .sector(step.visit, |cell| self.room.sector(cell)),
        );
        let yields = |other| self.request.yields.is_some_and(|yields| yields(other));
        let swaps = |tick| !table.oncoming(from, to, tick).all(yields);
        // Nobody comes into a sector for one flight while there is still room in it.
        let single = table.sectors_follow_cells()
            && !self.request.has_sector_rule()
            && table.sectors().capacity(from.1) == 1;
        let first = if single {
            parent.last.max(label.entered)
        } else {
            label.entered
        };
        let last = label
            .entered
            .saturating_add(label.slack)
            .min(table.horizon())
            .min(label.entered + LOOKAHEAD);
        match (first..=last).find(|&tick| swaps(tick)) {
            Some(tick) if tick == label.entered => return None,
            Some(tick) => (label.slack, label.resume) = (tick - 1 - label.entered, tick),
            None if first <= label.entered.saturating_add(label.slack)
                && last < table.horizon()
                && last - label.entered < label.slack =>
            {
                (label.slack, label.resume) = (last - label.entered, last + 1);
            }
            None => {}
        }
        Some(label)
    }

    #[inline]
    fn is_beaten(&self, label: &Label) -> bool {
        self.labels
            .rivals(label.visit)
            .any(|rival| rival.dominates(label, self.request, self.horizon))
    }

    #[inline]
    fn admit(&mut self, label: Label) -> LabelId {
        self.labels.admit(label, |rival| {
            label.dominates(rival, self.request, self.horizon)
        })
    }

    #[inline]
    fn enqueue(&mut self, id: LabelId, key: Cost, visit: Visit) {
        let order = self.labels.order(visit, |cell, estimate| {
            self.conditions.order(cell, estimate)
        });
        self.labels.enqueue(id, key, order);
    }

    /// Queues a label that is not the result of a move.
    fn offer(&mut self, label: Label) {
        let on_ground = label.arrival == Arrival::Ground;
        let Some(key) = self.key(&label, self.time_to_go(&label)) else {
            return;
        };
        if on_ground || !self.is_beaten(&label) {
            let id = if on_ground {
                self.labels.add(label)
            } else {
                self.admit(label)
            };
            self.enqueue(id, key, label.visit);
        }
    }

    /// At most the time that the label must lose, beyond flying `to_go`, before its goal opens.
    #[inline]
    fn wait_for_goal(&self, label: &Label, to_go: Time) -> Time {
        // Taking off is the one move that takes no time.
        let ticks_left = (self.goal_opens + u32::from(label.arrival != Arrival::Ground))
            .saturating_sub(label.next);
        (self.least_tick * ticks_left).saturating_sub(to_go)
    }

    /// The label's place in the open list; `None` if no itinerary through it is within the
    /// ceiling and the endurance.
    #[inline]
    fn key(&self, label: &Label, to_go: Time) -> Option<Cost> {
        let Visited { cell, estimate, .. } = *self.labels.visited(label.visit);
        let (request, airborne) = (self.request, label.arrival != Arrival::Ground);
        let wait = self.wait_for_goal(label, to_go);
        let on_ground = wait.min(Time::from_ticks(label.slack));
        let holding = wait.saturating_sub(on_ground);
        let aloft = label.aloft + to_go + holding;
        let tolls = self
            .conditions
            .tolls_to_go(cell, estimate, label.next, airborne);
        let total = label.base
            + on_ground.into()
            + request.air_cost(aloft)
            + tolls
            + self.holding_toll * holding.whole_ticks();
        let tie = Cost::from_units(aloft.units() >> AIR_TIE_SHIFT);
        (total <= self.ceiling && aloft <= request.endurance)
            .then(|| total + tie + self.conditions.inflation(request.air_cost(to_go)))
    }

    fn trace(&mut self, last: Label) -> Itinerary {
        let moves = self
            .labels
            .lineage(last)
            .filter(|label| label.arrival == Arrival::Moved);
        let moves: Vec<_> = moves.collect();
        let mut entries = Vec::with_capacity(moves.len() + 1);
        entries.extend(
            self.request
                .progress
                .map(|at| (self.request.tick - 1, self.request.from, at.sector)),
        );
        for label in moves.iter().rev() {
            let cell = self.cell(label);
            let sector = match entries.last() {
                Some(&(_, before, sector)) if before == cell => sector,
                _ => self
                    .labels
                    .sector(label.visit, |cell| self.room.sector(cell)),
            };
            entries.push((label.entered + (last.takeoff - label.takeoff), cell, sector));
        }
        Itinerary::from_entries(&entries, self.request)
    }
}
