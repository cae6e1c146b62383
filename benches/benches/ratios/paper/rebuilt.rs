//! Procedure 1 as printed: at each step a flight works out its whole field and
//! its edge costs anew, and plain D* Lite repairs its search.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use sectorflow_coordinator::{FlightId, RoutePlanner, RouteRequest};
use sectorflow_dstar::{DenseStore, Graph, Planner, Strategy};
use sectorflow_graph::{CellId, Length, Network};

use super::script::Answer;

pub(super) const K_REP: f64 = 10.0;

/// How Equation 4 is summed.
#[derive(Clone, Copy)]
pub(super) enum Summing {
    /// A Gaussian for every pair of sectors: the O(S²) that the paper states.
    AsPrinted,
    /// From a table of all pairs, over the blocked sectors only.
    Tabulated,
}

pub(super) struct Rebuilt {
    summing: Summing,
    positions: Vec<[f64; 3]>,
    table: Vec<f64>,
    weights: Vec<f64>,
    repulsions: Vec<f64>,
    flights: HashMap<FlightId, (Planner<DenseStore<CellId, Length>>, Costs)>,
}

/// One flight's Equation 6.
struct Costs {
    network: Network,
    attractions: Vec<Length>,
    /// For each sector, `U_tot` and the level that a climb from it is measured from.
    levels: Vec<(Length, Length)>,
}

fn term(a: &[f64; 3], b: &[f64; 3]) -> f64 {
    K_REP * (-0.5 * ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2))).exp()
}

impl Rebuilt {
    pub(super) fn new(summing: Summing) -> Self {
        let [table, weights, repulsions] = Default::default();
        Self {
            summing,
            positions: Vec::new(),
            table,
            weights,
            repulsions,
            flights: HashMap::new(),
        }
    }

    fn sum_repulsions(&mut self) {
        let Self {
            positions,
            table,
            weights,
            repulsions,
            ..
        } = self;
        repulsions.clear();
        match self.summing {
            Summing::AsPrinted => {
                let sum_at = |at| {
                    positions
                        .iter()
                        .zip(&*weights)
                        .map(|(source, w)| w * term(at, source))
                        .sum::<f64>()
                };
                repulsions.extend(positions.iter().map(sum_at));
            }
            Summing::Tabulated => {
                if table.is_empty() {
                    table.extend(
                        positions
                            .iter()
                            .flat_map(|a| positions.iter().map(move |b| term(a, b))),
                    );
                }
                repulsions.resize(positions.len(), 0.0);
                for (terms, _) in table
                    .chunks(positions.len())
                    .zip(&*weights)
                    .filter(|(_, w)| **w > 0.0)
                {
                    repulsions
                        .iter_mut()
                        .zip(terms)
                        .for_each(|(sum, term)| *sum += term);
                }
            }
        }
    }
}

impl RoutePlanner for Rebuilt {
    fn route(&mut self, request: &RouteRequest<'_>) -> Answer {
        let (start, surface) = (request.start(), request.surface());
        let (network, goal) = (surface.network(), surface.goal());
        if self.positions.is_empty() {
            self.positions.extend(
                network
                    .cells()
                    .map(|cell| network.airspace().position(cell)),
            );
        }
        // The weather of these skies is all or nothing.
        self.weights.clear();
        self.weights.extend(
            network
                .cells()
                .map(|cell| f64::from(surface.field().is_blocked(cell))),
        );
        self.sum_repulsions();

        let (planner, costs) = match self.flights.entry(request.flight()) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                let mut planner = Planner::new(DenseStore::new(network.cell_count())?, start, goal);
                planner.set_strategy(Strategy::Repair);
                let attractions = network
                    .cells()
                    .map(|cell| surface.attraction(cell))
                    .collect();
                let levels = vec![Default::default(); network.cell_count()];
                entry.insert((
                    planner,
                    Costs {
                        network: network.clone(),
                        attractions,
                        levels,
                    },
                ))
            }
        };
        planner.move_to(start);
        for (index, cell) in network.cells().enumerate() {
            let attraction = costs.attractions[index];
            let total = attraction + Length::saturating_from_f64(self.repulsions[index]);
            let level = (
                total,
                if self.weights[index] >= 1.0 {
                    attraction
                } else {
                    total
                },
            );
            if std::mem::replace(&mut costs.levels[index], level) != level {
                planner.edges_from_changed(cell);
                planner.edges_into_changed(cell);
            }
        }
        Ok(planner.route(costs)?.map(Vec::from))
    }

    fn forget(&mut self, flight: FlightId) {
        self.flights.remove(&flight);
    }
}

impl Costs {
    fn climb(&self, from: CellId, to: CellId) -> Length {
        self.levels[to.index()]
            .0
            .saturating_sub(self.levels[from.index()].1)
    }
}

impl Graph for Costs {
    type Node = CellId;
    type Cost = Length;

    fn for_each_successor(&self, &from: &CellId, mut visit: impl FnMut(CellId, Length)) {
        self.network
            .successors(from)
            .for_each(|(to, length)| visit(to, length + self.climb(from, to)));
    }

    fn for_each_predecessor(&self, &to: &CellId, mut visit: impl FnMut(CellId, Length)) {
        self.network
            .predecessors(to)
            .for_each(|(from, length)| visit(from, length + self.climb(from, to)));
    }

    fn heuristic(&self, from: &CellId, to: &CellId) -> Length {
        self.network.lower_bound(*from, *to)
    }
}
