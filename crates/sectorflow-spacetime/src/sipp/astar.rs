//! One run of the search.

use std::ops::Range;

use sectorflow_graph::{CellId, Length, Network};

use super::labels::{Label, LabelId, Labels, Visit};
use super::{Conditions, Estimate, Outcome, Request};
use crate::{Cost, Error, FOREVER, Itinerary, LAST_TICK, Plan, ReservationTable, Time};

fn flying(distance: Length) -> Cost {
    Time::at_unit_speed(distance).into()
}

pub(super) struct AStar<'a, C> {
    network: &'a Network,
    table: &'a ReservationTable,
    conditions: &'a mut C,
    request: &'a Request<'a>,
    labels: &'a mut Labels,
    /// No arrival is possible before this tick.
    goal_opens: u32,
    /// The least that any tick costs.
    pace: Cost,
    ceiling: Cost,
    met_traffic: bool,
}

impl<'a, C: Conditions> AStar<'a, C> {
    pub(super) fn new(
        network: &'a Network,
        table: &'a ReservationTable,
        conditions: &'a mut C,
        request: &'a Request<'a>,
        labels: &'a mut Labels,
    ) -> Self {
        Self {
            network,
            table,
            conditions,
            request,
            labels,
            goal_opens: 0,
            pace: flying(network.shortest_leg()).min(Cost::TICK),
            ceiling: request.ceiling.min(Cost::from_units(u64::MAX - 1)),
            met_traffic: false,
        }
    }

    pub(super) fn run(mut self) -> Outcome {
        Outcome {
            plan: self.search(),
            met_traffic: self.met_traffic,
        }
    }

    fn search(&mut self) -> Result<Plan, Error> {
        self.start().ok_or(Error::NoItinerary)?;
        for _ in 0..self.request.budget {
            let id = self.labels.pop().ok_or(Error::NoItinerary)?;
            let label = self.labels.get(id);
            if label.cell == Some(self.request.goal)
                && (!self.table.rules().parking || label.last == FOREVER)
            {
                return Ok(Plan {
                    itinerary: self.trace(label),
                    cost: label.cost,
                });
            }
            self.try_later_window(label);
            if !self.labels.is_dominated(id) {
                self.expand(id, label);
            }
        }
        Err(Error::BudgetSpent)
    }

    /// Queues the starting point, unless the goal is plainly out of reach.
    fn start(&mut self) -> Option<()> {
        let &Request {
            from,
            tick,
            airborne,
            yields,
            ..
        } = self.request;
        if !self.network.contains(from) || !(u32::from(airborne)..=LAST_TICK).contains(&tick) {
            return None;
        }
        let (_, estimate) = self.labels.visit(from, || self.conditions.estimate(from));
        let to_go = Some(estimate.to_go).filter(|&to_go| flying(to_go) <= self.ceiling)?;

        let soonest = (tick - u32::from(airborne)) + self.network.fewest_legs(to_go);
        self.goal_opens = self.first_arrival(soonest)?;

        let stage_end = self.conditions.stage_end(tick);
        let mut root = Label {
            cost: Cost::ZERO,
            cell: None,
            next: tick,
            last: FOREVER,
            stage_end,
            parent: None,
        };
        if airborne {
            let sectors = self.table.sectors();
            let window = self.table.safe_interval(
                sectors.of(from),
                tick,
                sectors.capacity(sectors.of(from)),
                yields,
            );
            root.cell = Some(from);
            root.last = window
                .filter(|window| window.start == tick)
                .map_or(tick, |window| window.end);
        }
        self.offer(root);
        if !airborne && self.goal_opens > soonest {
            // A queue at the goal is best sat out on the ground, so that is tried first.
            let wait = self.goal_opens - soonest;
            let (next, cost) = (tick + wait, Cost::from_ticks(wait));
            self.offer(Label {
                cost,
                next,
                stage_end: self.conditions.stage_end(next),
                ..root
            });
        }
        Some(())
    }

    /// The first tick from `soonest` on at which the goal has room. Without this
    /// bound, a flight that must queue for its goal would search everywhere first.
    fn first_arrival(&mut self, soonest: u32) -> Option<u32> {
        let &Request {
            from,
            goal,
            airborne,
            meters,
            yields,
            ..
        } = self.request;
        let sectors = self.table.sectors();
        let sector = sectors.of(goal);
        if self.table.rules().parking {
            return Some(self.table.free_from(sector)).filter(|&tick| tick != FOREVER);
        }
        let mut limit = sectors.capacity(sector);
        if !(airborne && sectors.of(from) == sector) {
            limit = self
                .conditions
                .limit(airborne.then_some(from), sector, FOREVER, limit);
        }
        let mut tick = Some(self.conditions.goal_opens(soonest)).filter(|&tick| tick != FOREVER)?;
        loop {
            let room = self.table.safe_interval(sector, tick, limit, yields)?.start;
            let opens = meters.arrival.map_or(Some(room), |meter| {
                self.table.meter_opens(meter, room, yields)
            })?;
            if opens == tick {
                return Some(tick);
            }
            self.met_traffic = true;
            tick = opens;
        }
    }

    fn expand(&mut self, id: LabelId, label: Label) {
        if label.stage_end < label.last {
            let next = label.stage_end + 1;
            let (cost, stage_end) = (self.cost_at(&label, next), self.conditions.stage_end(next));
            self.offer(Label {
                cost,
                next,
                stage_end,
                parent: Some(id),
                ..label
            });
        }
        match label.cell {
            None => self.enter(id, &label, self.request.from, Length::ZERO, label.next),
            Some(cell) => {
                for (to, leg) in self.network.successors(cell) {
                    self.enter(id, &label, to, leg, label.next);
                }
            }
        }
    }

    /// A move is queued for one window at a time. This queues the window after
    /// the label's, which cannot be cheaper and so was not needed until now.
    fn try_later_window(&mut self, label: Label) {
        let (Some(id), Some(to)) = (label.parent, label.cell) else {
            return;
        };
        let parent = self.labels.get(id);
        if parent.cell != label.cell && label.last < parent.last.min(parent.stage_end) {
            let leg = parent
                .cell
                .and_then(|from| self.network.leg(from, to))
                .unwrap_or_default();
            self.enter(id, &parent, to, leg, label.last);
        }
    }

    /// Queues the first move from `parent` into `to`, at `tick` or later, that is worth making.
    #[inline]
    fn enter(&mut self, id: LabelId, parent: &Label, to: CellId, leg: Length, mut tick: u32) {
        let (visit, estimate) = self.labels.visit(to, || self.conditions.estimate(to));
        if parent.cost + flying(leg + estimate.to_go) > self.ceiling {
            return;
        }
        let fare = flying(leg) + self.conditions.toll(parent.cell, to, tick);
        let ahead = flying(estimate.to_go) + self.conditions.tolls_to_go(estimate.to_go, tick + 1);
        if parent.cost + fare + ahead > self.ceiling {
            return;
        }
        while let Some(window) = self.opening(parent, to, tick) {
            let next = window.start + 1;
            let label = Label {
                cost: self.cost_at(parent, window.start) + fare,
                cell: Some(to),
                next,
                last: window.end,
                stage_end: self.conditions.stage_end(next),
                parent: Some(id),
            };
            let total = self.total(&label, estimate);
            if total > self.ceiling {
                return;
            }
            // Most moves are beaten, and that is quicker to tell than a swap.
            if self.is_beaten(visit, &label) {
                if window.end >= parent.last.min(parent.stage_end) {
                    return;
                }
                tick = window.end;
            } else if self.would_swap(parent, to, window.start) {
                self.met_traffic = true;
                tick = next;
            } else {
                let id = self.admit(visit, label);
                return self.enqueue(id, total, estimate);
            }
        }
    }

    #[inline]
    fn enqueue(&mut self, id: LabelId, total: Cost, estimate: Estimate) {
        self.labels.enqueue(
            id,
            total + self.conditions.inflation(estimate.to_go),
            estimate.order,
        );
    }

    #[inline]
    fn is_beaten(&self, visit: Visit, label: &Label) -> bool {
        let horizon = self.table.horizon();
        self.labels
            .rivals(visit)
            .any(|rival| rival.dominates(label, horizon))
    }

    #[inline]
    fn admit(&mut self, visit: Visit, label: Label) -> LabelId {
        let horizon = self.table.horizon();
        self.labels
            .admit(visit, label, |rival| label.dominates(rival, horizon))
    }

    /// The first tick from `tick` on at which `parent` may move into `to`, up to the tick it must be out again.
    #[inline]
    fn opening(&mut self, parent: &Label, to: CellId, mut tick: u32) -> Option<Range<u32>> {
        let &Request {
            goal,
            meters,
            yields,
            ..
        } = self.request;
        let sectors = self.table.sectors();
        let sector = sectors.of(to);
        let latest = parent.last.min(parent.stage_end);
        let inside = parent.cell.is_some_and(|from| sectors.of(from) == sector);
        loop {
            let window = if inside {
                tick..parent.last
            } else {
                let limit = self.conditions.limit(
                    parent.cell,
                    sector,
                    parent.next,
                    sectors.capacity(sector),
                );
                self.table.safe_interval(sector, tick, limit, yields)?
            };
            self.met_traffic |= window.start > tick || window.is_empty();
            if window.start > latest || window.is_empty() {
                return None;
            }
            tick = window.start;
            if let Some(meter) = meters.departure.filter(|_| parent.cell.is_none()) {
                tick = self.table.meter_opens(meter, tick, yields)?;
            }
            if let Some(meter) = meters.arrival.filter(|_| to == goal) {
                tick = self.table.meter_opens(meter, tick, yields)?;
            }
            if tick == window.start {
                return Some(window);
            }
            self.met_traffic = true;
        }
    }

    #[inline]
    fn would_swap(&self, parent: &Label, to: CellId, tick: u32) -> bool {
        let Some(from) = parent.cell.filter(|_| !self.table.rules().swaps) else {
            return false;
        };
        // Nobody comes into a sector for one flight while there is still room in it.
        let sectors = self.table.sectors();
        let alone = tick < parent.last && sectors.capacity(sectors.of(from)) == 1;
        let yields = |other| self.request.yields.is_some_and(|yields| yields(other));
        !alone && !self.table.oncoming(from, to, tick).all(yields)
    }

    /// Queues a label that is not the result of a move.
    fn offer(&mut self, label: Label) {
        let cell = label.cell.unwrap_or(self.request.from);
        let (visit, estimate) = self.labels.visit(cell, || self.conditions.estimate(cell));
        let total = self.total(&label, estimate);
        let id = match label.cell {
            _ if total > self.ceiling => return,
            None => self.labels.add(label),
            Some(_) if self.is_beaten(visit, &label) => return,
            Some(_) => self.admit(visit, label),
        };
        self.enqueue(id, total, estimate);
    }

    /// The label's cost if it waits, to move at `tick`.
    #[inline]
    fn cost_at(&self, label: &Label, tick: u32) -> Cost {
        let toll = match label.cell {
            Some(cell) if tick > label.next => self.conditions.toll(label.cell, cell, label.next),
            _ => Cost::ZERO,
        };
        label.cost + (Cost::TICK + toll) * (tick - label.next)
    }

    /// At most the cost of any itinerary through the label.
    #[inline]
    fn total(&self, label: &Label, estimate: Estimate) -> Cost {
        // Taking off is the one move that costs nothing.
        let ticks_left =
            (self.goal_opens + u32::from(label.cell.is_some())).saturating_sub(label.next);
        let tolls = self.conditions.tolls_to_go(estimate.to_go, label.next);
        label.cost + flying(estimate.to_go).max(self.pace * ticks_left) + tolls
    }

    fn trace(&self, last: Label) -> Itinerary {
        let mut cells = Vec::with_capacity((last.next + 1 - self.request.tick).min(1024) as usize);
        let mut end = last.next;
        let labels =
            std::iter::successors(Some(last), |label| Some(self.labels.get(label.parent?)));
        for (cell, next) in labels.map_while(|label| Some((label.cell?, label.next))) {
            cells.extend((next - 1..end).map(|_| cell));
            end = next - 1;
        }
        cells.reverse();
        Itinerary {
            start: end,
            cells,
            meters: self.request.meters,
        }
    }
}
