//! The route that a search would find with nothing in its way, which most flights can simply book.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use sectorflow_graph::{CellId, Length, Network};
use sectorflow_spacetime::{Conditions, Request};

use crate::reserve::tuning::IDEAL_CELLS_KEPT;

/// Schedules repeat their pairs of airports, so routes are kept: by their ends, their shortest
/// stretched leg, and whether any sector is congested, which bears on ties.
#[derive(Debug, Default)]
pub(super) struct IdealRoutes {
    routes: FxHashMap<(CellId, CellId, Length, bool), Vec<CellId>>,
    cells: usize,
}

impl IdealRoutes {
    /// Forgets them, as when ties come to be broken otherwise.
    pub(super) fn clear(&mut self) {
        *self = Self::default();
    }

    /// Forgets them if they outnumber the flights kept, or a live run would gather every pair of cells.
    pub(super) fn limit_to(&mut self, flights: usize) {
        if self.routes.len() > flights {
            self.clear();
        }
    }

    /// A shortest route, with its ties broken by the order of `conditions`.
    pub(super) fn get<C: Conditions>(
        &mut self,
        network: &Network,
        request: &Request<'_>,
        congested: bool,
        conditions: impl FnOnce() -> C,
    ) -> &[CellId] {
        if self.cells > IDEAL_CELLS_KEPT {
            self.clear();
        }
        let key = (
            request.from(),
            request.goal(),
            request.pace().stretch(Length::ZERO),
            congested,
        );
        self.routes.entry(key).or_insert_with(|| {
            let route = descend(network, request, conditions());
            self.cells += route.len();
            route
        })
    }
}

fn descend(
    network: &Network,
    request: &Request<'_>,
    mut conditions: impl Conditions,
) -> Vec<CellId> {
    let start = (request.from(), conditions.estimate(request.from()).to_go());
    let onward = |&(here, left): &(CellId, Length)| {
        let moves = network.successors(here).filter_map(|(cell, leg)| {
            let estimate = conditions.estimate(cell);
            let is_direct =
                left != Length::MAX && request.pace().stretch(leg) + estimate.to_go() == left;
            is_direct.then(|| {
                (
                    conditions.order(cell, estimate),
                    Reverse(cell),
                    estimate.to_go(),
                )
            })
        });
        moves.min().map(|(_, Reverse(cell), to_go)| (cell, to_go))
    };
    std::iter::successors(Some(start), onward)
        .map(|(cell, _)| cell)
        .collect()
}
