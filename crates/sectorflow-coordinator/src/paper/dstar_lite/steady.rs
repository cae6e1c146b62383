//! Routes under weather that stays as it is, guided by costs that leave traffic out.
//!
//! Among many closures a search covers much of the airspace, and every flight that moves in that
//! area sets off a repair. But costs under the weather alone hold for as long as the weather does,
//! and are a nearly exact heuristic once they are corrected round each flight. The correction is
//! that of Generalized Adaptive A* (Sun, Koenig and Yeoh, AAMAS 2008), redone at each tick.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use sectorflow_dstar::{Graph, Label, Planner, Store, Strategy};
use sectorflow_field::{Field, Scout};
use sectorflow_graph::{CellId, Length};

use crate::Error;
use crate::paper::RouteRequest;

/// Says that a flight's search holds its costs under the weather alone.
#[derive(Clone, Copy)]
pub(super) struct Baseline {
    /// Which weather that was.
    epoch: u64,
    /// Where the search began, and the cost from there.
    origin: CellId,
    cost: Length,
}

/// What all flights share.
#[derive(Clone, Default)]
pub(super) struct Steady {
    /// The field without traffic, and its weather's epoch.
    calm: Option<(u64, Field)>,
    /// The cells from which traffic has made the goal cheaper to reach, and what it now costs.
    lowered: FxHashMap<CellId, Length>,
    open: BinaryHeap<Reverse<(Length, CellId)>>,
}

impl Steady {
    /// Frees the copy of the field.
    pub(super) fn release(&mut self) {
        self.calm = None;
    }

    /// The cheapest route, if it costs less than `bound`. `planner` is the flight's own if it has a
    /// `baseline`.
    pub(super) fn route<S: Store<Node = CellId, Cost = Length>>(
        &mut self,
        planner: &mut Planner<S>,
        baseline: &mut Option<Baseline>,
        scout: &mut Scout,
        request: &RouteRequest<'_>,
        bound: Length,
    ) -> Result<Option<Vec<CellId>>, Error> {
        let (surface, epoch) = (request.surface, request.changes.epoch);
        let Baseline { origin, cost, .. } = match baseline.filter(|known| known.epoch == epoch) {
            Some(known) => known,
            None => *baseline.insert(self.search_calm(planner, request)?),
        };
        // The search would have expanded any cell that had a cheaper way than this.
        let calm_cost = |cell| match planner.label(cell).g() {
            Length::MAX => cost.saturating_sub(surface.network().lower_bound(origin, cell)),
            g => g,
        };
        self.correct(planner, calm_cost, request, bound);
        let heuristic = |cell| {
            self.lowered
                .get(&cell)
                .copied()
                .unwrap_or_else(|| calm_cost(cell))
        };
        Ok(scout.route_with_heuristic(surface, request.start, bound, heuristic))
    }

    fn search_calm<S: Store<Node = CellId, Cost = Length>>(
        &mut self,
        planner: &mut Planner<S>,
        request: &RouteRequest<'_>,
    ) -> Result<Baseline, Error> {
        let (goal, epoch) = (request.surface.goal(), request.changes.epoch);
        self.calm.take_if(|calm| calm.0 != epoch);
        let (_, calm) = self.calm.get_or_insert_with(|| {
            let mut calm = request.surface.field().clone();
            calm.vacate_all();
            (epoch, calm)
        });
        planner.set_strategy(Strategy::Repair);
        planner.reset(request.start, [goal]);
        let outcome = planner.plan(&calm.surface(goal)?);
        planner.set_strategy(Strategy::Auto);
        Ok(Baseline {
            epoch,
            origin: request.start,
            cost: outcome?.cost().unwrap_or(Length::MAX),
        })
    }

    /// Fills `lowered`, for the cells that can lie on a route below `bound`.
    ///
    /// A flight raises the cells round it, and so can make a leg cheaper by filling a dip. Legs that
    /// it makes dearer leave the heuristic admissible.
    fn correct<S: Store<Node = CellId, Cost = Length>>(
        &mut self,
        planner: &Planner<S>,
        calm_cost: impl Fn(CellId) -> Length,
        request: &RouteRequest<'_>,
        bound: Length,
    ) {
        let (surface, network) = (request.surface, request.surface.network());
        let can_beat_bound = |cell, to_go: Length| {
            to_go != Length::MAX && network.lower_bound(request.start, cell) + to_go < bound
        };
        self.lowered.clear();
        let mut relax = |open: &mut BinaryHeap<_>, cell, to_go| {
            let is_lower = to_go < calm_cost(cell)
                && self.lowered.get(&cell).is_none_or(|&known| to_go < known);
            if is_lower && can_beat_bound(cell, to_go) {
                self.lowered.insert(cell, to_go);
                open.push(Reverse((to_go, cell)));
            }
        };
        // Only legs into expanded cells can undercut the bound that stands for the others.
        for &cell in request.changes.entered {
            let label = planner.label(cell);
            if label == Label::UNSEEN {
                continue;
            }
            if can_beat_bound(cell, label.g()) {
                surface.for_each_predecessor(&cell, |from, leg| {
                    relax(&mut self.open, from, leg + label.g())
                });
            }
            // A leg out of it has got cheaper by no more than the cell has risen.
            if can_beat_bound(
                cell,
                label.rhs().saturating_sub(surface.field().repulsion(cell)),
            ) {
                let onward = surface
                    .successors(cell)
                    .map(|(next, leg)| leg + planner.label(next).g());
                relax(&mut self.open, cell, onward.min().unwrap_or(Length::MAX));
            }
        }
        while let Some(Reverse((to_go, cell))) = self.open.pop() {
            surface
                .for_each_predecessor(&cell, |from, leg| relax(&mut self.open, from, leg + to_go));
        }
    }
}
