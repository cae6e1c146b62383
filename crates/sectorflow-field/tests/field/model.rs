//! Drives a field by arbitrary bytes and checks it against one built from nothing.
//! The property test and the fuzz target share it.

use std::collections::{BTreeMap, BTreeSet};

use sectorflow_dstar::{Graph, PagedStore, Planner, Strategy};
use sectorflow_field::{Field, Gaussian, Potentials, Quadratic, Scout, SquareRoot, Surface};
use sectorflow_graph::{Airspace, CellId, Grid, Length, Network};
use sectorflow_weather::Frame;

/// Cells on a helix, joined by one-way legs: nothing like a grid.
struct Helix(usize);

impl Airspace for Helix {
    fn cell_count(&self) -> usize {
        self.0
    }

    fn position(&self, cell: CellId) -> [f64; 3] {
        let turn = cell.index() as f64;
        [turn.cos(), turn.sin(), turn * turn / 100.0]
    }

    fn neighbors(&self, cell: CellId, visit: &mut dyn FnMut(CellId, f64)) {
        for step in [1, 6] {
            visit(
                CellId::new(((cell.index() + step) % self.0) as u32),
                1.0 + step as f64 / 4.0,
            );
        }
    }
}

fn pick<T: Copy>(options: &[T], byte: u8) -> T {
    options[usize::from(byte) % options.len()]
}

fn network(kind: u8, size: u8) -> Network {
    let (width, height) = (2 + u32::from(size % 6), 2 + u32::from(size / 6 % 4));
    let grid = match kind % 4 {
        0 => Grid::square(width, height).neighbors(4),
        1 => Grid::square(width, height),
        2 => Grid::hex(width, height),
        _ => return Network::new(Helix((width * height) as usize)).unwrap(),
    };
    let no_fly = (kind & 4 != 0).then_some([0, 0]);
    Network::new(grid.min([-1, -1]).no_fly(no_fly).build().unwrap()).unwrap()
}

/// The weights and parameters, from which a field can be worked out afresh.
struct Model {
    network: Network,
    potentials: Potentials,
    /// `k_rep` and `sigma`: the usual, and those of cell 1.
    bells: [(f64, f64); 2],
    cutoff: f64,
    capacities: BTreeMap<CellId, f64>,
    occupied: BTreeSet<CellId>,
}

impl Model {
    fn decode([kind, size, attraction, usual, special, cutoff]: [u8; 6]) -> Self {
        let bell = |byte| {
            (
                pick(&[10.0, 0.0, 0.3, 1e6], byte),
                pick(&[1.0, 0.1, 1.7, 1e-200, 1e200], byte / 4),
            )
        };
        let bells = [bell(usual), bell(special)];
        let cutoff = pick(&[3.0, 0.0, 1.0, f64::INFINITY], cutoff);
        let gaussian = Gaussian::new(bells[0].0, bells[0].1, cutoff).unwrap();
        // A repulsion that is the same everywhere takes a path of its own.
        let (special, bells) = if special % 3 == 0 {
            (None, [bells[0]; 2])
        } else {
            (Some(CellId::new(1)), bells)
        };
        let gaussian = gaussian
            .with_sector(special, bells[1].0, bells[1].1)
            .unwrap();
        let potentials = Potentials::default().with_repulsion(gaussian);
        let k_att = pick(&[1.0, 0.0, 1e6], attraction);
        let potentials = match attraction / 128 {
            0 => potentials.with_attraction(SquareRoot::new(k_att).unwrap()),
            _ => potentials.with_attraction(Quadratic::new(k_att).unwrap()),
        };
        let (capacities, occupied) = Default::default();
        Self {
            network: network(kind, size),
            potentials,
            bells,
            cutoff,
            capacities,
            occupied,
        }
    }

    fn cell(&self, byte: u8) -> CellId {
        CellId::new(u32::from(byte) % self.network.cell_count() as u32)
    }

    fn cells(&self) -> impl Iterator<Item = CellId> {
        (0..self.network.cell_count() as u32).map(CellId::new)
    }

    fn weight(&self, cell: CellId) -> f64 {
        if self.occupied.contains(&cell) {
            1.0
        } else {
            1.0 - self.capacities.get(&cell).unwrap_or(&1.0)
        }
    }

    fn frame(&self) -> Frame {
        Frame::new(self.capacities.clone()).unwrap()
    }

    /// A new field that meets each weight once, with no history.
    fn rebuild(&self) -> Field {
        let mut field = Field::new(self.network.clone(), self.potentials.clone());
        let full = self.occupied.iter().map(|&cell| (cell, 0.0));
        let capacities: BTreeMap<_, _> = self.capacities.clone().into_iter().chain(full).collect();
        field.set_weather(&Frame::new(capacities).unwrap()).unwrap();
        field
    }

    /// Equation 4 in floating point.
    fn repulsion(&self, cell: CellId) -> f64 {
        let term = |source: CellId| {
            let (k_rep, sigma) = self.bells[usize::from(source.index() == 1)];
            let r = self.network.airspace().distance(source, cell);
            let felt = r <= self.cutoff * sigma + 1e-9;
            if felt {
                k_rep * self.weight(source) * (-(r / sigma).powi(2) / 2.0).exp()
            } else {
                0.0
            }
        };
        self.cells().map(term).sum()
    }

    fn assert_describes(&self, field: &Field) {
        let rebuilt = self.rebuild();
        for cell in self.cells() {
            assert_eq!(field.repulsion(cell), rebuilt.repulsion(cell), "{cell}");
            assert!(
                (field.repulsion(cell).to_f64() - self.repulsion(cell)).abs() < 1e-5,
                "{cell}"
            );
            assert_eq!(field.is_blocked(cell), self.weight(cell) >= 1.0, "{cell}");
        }
    }
}

/// The cost of each edge, which must be the same from both its ends.
fn costs(surface: Surface<'_>) -> BTreeMap<(CellId, CellId), Length> {
    let (mut forward, mut backward) = (BTreeMap::new(), BTreeMap::new());
    for cell in surface.network().cells() {
        surface.for_each_successor(&cell, |to, cost| forward.extend([((cell, to), cost)]));
        surface.for_each_predecessor(&cell, |from, cost| backward.extend([((from, cell), cost)]));
    }
    assert_eq!(forward, backward);
    forward
}

/// Asserts that the scout finds a route of the least cost, and none below it.
fn assert_scouts(scout: &mut Scout, surface: Surface<'_>, start: CellId, least: Option<Length>) {
    assert_eq!(
        scout.route(surface, start, least.unwrap_or(Length::MAX)),
        None
    );
    let Some(least) = least else { return };
    assert!(surface.heuristic_to_goal()(start) <= least);
    for bound in [least + Length::from_units(1), Length::MAX] {
        let route = scout.route(surface, start, bound).unwrap();
        assert_eq!((route[0], route[route.len() - 1]), (start, surface.goal()));
        let cost: Option<Length> = route
            .windows(2)
            .map(|leg| surface.cost(leg[0], leg[1]))
            .sum();
        assert_eq!(cost, Some(least));
    }
}

/// Plays `steps` on the field that `setup` describes.
pub(crate) fn check(setup: [u8; 6], steps: &[[u8; 3]]) {
    let mut model = Model::decode(setup);
    let mut field = Field::new(model.network.clone(), model.potentials.clone());
    let goal = model.cell(setup[0] / 8);
    let mut planner = Planner::new(PagedStore::new(), goal, goal);
    planner.set_strategy(Strategy::Repair);
    let mut scout = Scout::new();
    let mut known = costs(field.surface(goal).unwrap());

    for &[action, cell, value] in steps {
        let cell = model.cell(cell);
        match action % 8 {
            0..=2 => {
                let capacity = pick(&[0.0, 1.0, 1e-20, f64::from(value) / 255.0], action / 8);
                model.capacities.insert(cell, capacity);
            }
            3 => field.set_weather(&model.frame()).unwrap(),
            4 => {
                model.occupied.insert(cell);
                field.occupy(cell).unwrap();
            }
            5 => {
                model.occupied.clear();
                field.vacate_all();
            }
            _ => {
                field.set_weather(&model.frame()).unwrap();
                model.assert_describes(&field);
                let surface = field.surface(goal).unwrap();

                let (now, reported) = (costs(surface), BTreeSet::from_iter(field.changed_edges()));
                assert_eq!(
                    reported.len(),
                    field.changed_edges().count(),
                    "an edge is reported twice"
                );
                for (edge, cost) in &now {
                    assert!(
                        known[edge] == *cost || reported.contains(edge),
                        "{edge:?} changed unreported"
                    );
                }

                planner.move_to(cell);
                reported
                    .into_iter()
                    .for_each(|(from, to)| planner.edge_changed(from, to));
                let fresh = Planner::new(PagedStore::new(), cell, goal)
                    .plan(&surface)
                    .unwrap();
                assert_eq!(planner.plan(&surface).unwrap(), fresh);
                assert_eq!(planner.stats().heuristic_faults, 0);
                assert_scouts(&mut scout, surface, cell, fresh.cost());
                known = now;
                field.clear_changes();
            }
        }
    }
}
