//! The incremental field.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use sectorflow_field::{CostModel, Equation6, Error, Field, Gaussian, Potentials, Repulsion};
use sectorflow_graph::{Airspace, CellId, Grid, Length, Network};
use sectorflow_weather::Frame;

use crate::{assert_near, closed, line, model};

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        cases: 128,
        ..ProptestConfig::default()
    })]

    #[test]
    fn an_updated_field_equals_a_rebuilt_one(setup: [u8; 6], steps in vec(any::<[u8; 3]>(), 0..40)) {
        model::check(setup, &steps);
    }
}

#[test]
fn a_million_updates_leave_no_drift() {
    let cells = || (0..10).map(CellId::new);
    // Awkward fractions, each cell's different in each frame.
    let frames: Vec<_> = (0..97)
        .map(|n| {
            Frame::new(cells().map(|cell| (cell, ((n * 31 + cell.index() * 7) % 97) as f64 / 97.0)))
                .unwrap()
        })
        .collect();
    let mut field = line(10, Potentials::default());
    for frame in frames.iter().cycle().take(100_000) {
        field.set_weather(frame).unwrap();
    }

    let mut rebuilt = line(10, Potentials::default());
    rebuilt.set_weather(&frames[99_999 % 97]).unwrap();
    assert!(cells().all(|cell| field.repulsion(cell) == rebuilt.repulsion(cell)));
    field.set_weather(&Frame::clear()).unwrap();
    assert!(cells().all(|cell| field.repulsion(cell) == Length::ZERO));
}

#[test]
fn only_cells_in_reach_of_a_change_are_reported() {
    let mut field = line(100, Potentials::default());
    field.set_weather(&closed([10, 50])).unwrap();
    field.clear_changes();
    field.set_weather(&closed([10])).unwrap();

    let mut changed = field.changed_cells().to_vec();
    changed.sort();
    assert_eq!(changed, Vec::from_iter((47..=53).map(CellId::new)));
    assert_eq!(field.changed_edges().count(), 2 * 8);
}

#[test]
fn a_flight_in_a_closed_or_occupied_cell_changes_nothing() {
    let mut field = line(20, Potentials::default());
    field.set_weather(&closed([3])).unwrap();
    field.occupy(CellId::new(15)).unwrap();
    field.clear_changes();

    field.occupy(CellId::new(3)).unwrap();
    field.occupy(CellId::new(15)).unwrap();
    assert_eq!(field.changed_cells(), []);
    field.vacate_all();
    assert_near(field.repulsion(CellId::new(3)), 10.0);
    assert_near(field.repulsion(CellId::new(15)), 0.0);
}

#[test]
fn the_cutoff_is_inclusive_however_it_rounds() {
    for (sigma, cutoff) in [(1.0, 3.0), (0.7, 3.0 / 0.7), (1.5, 2.0 - 1e-15)] {
        let mut field = line(
            9,
            Potentials::default().with_repulsion(Gaussian::new(10.0, sigma, cutoff).unwrap()),
        );
        field.occupy(CellId::new(0)).unwrap();
        assert_near(
            field.repulsion(CellId::new(3)),
            10.0 * (-4.5 / (sigma * sigma)).exp(),
        );
        assert_eq!(field.repulsion(CellId::new(4)), Length::ZERO);
    }
}

#[test]
fn an_infinite_cutoff_gives_the_full_sum() {
    let gaussian = Gaussian::new(1e6, 2.0, f64::INFINITY).unwrap();
    let mut field = line(40, Potentials::default().with_repulsion(gaussian));
    field.occupy(CellId::new(0)).unwrap();
    for x in 0..40 {
        let exact = 1e6 * (-f64::from(x * x) / 8.0).exp();
        assert!(
            (field.repulsion(CellId::new(x)).to_f64() - exact).abs() < 4e-8,
            "at {x}"
        );
    }
}

/// Felt only in its own cell, as strongly as that cell's number.
struct ByNumber;

impl Repulsion for ByNumber {
    fn reach(&self, _: CellId) -> f64 {
        0.0
    }

    fn potential(&self, source: CellId, _: f64) -> f64 {
        source.index() as f64
    }
}

#[test]
fn a_repulsion_may_differ_from_source_to_source() {
    let mut field = line(9, Potentials::default().with_repulsion(ByNumber));
    field.set_weather(&closed([2, 7])).unwrap();
    assert_near(field.repulsion(CellId::new(2)), 2.0);
    assert_near(field.repulsion(CellId::new(7)), 7.0);
}

/// Counts how often it is asked.
struct Counted(Arc<AtomicUsize>);

impl Repulsion for Counted {
    fn reach(&self, _: CellId) -> f64 {
        2.0
    }

    fn potential(&self, _: CellId, _: f64) -> f64 {
        self.0.fetch_add(1, Ordering::Relaxed);
        1.0
    }

    fn is_uniform(&self) -> bool {
        true
    }
}

#[test]
fn a_uniform_repulsion_is_asked_once_for_each_distance_however_the_weather_moves() {
    let asked = Arc::new(AtomicUsize::new(0));
    let mut model =
        Equation6::new(Potentials::default().with_repulsion(Counted(Arc::clone(&asked))));
    let field = line(30, Potentials::default());
    for cell in 0..30 {
        model.observe(field.network(), &closed([cell])).unwrap();
    }
    assert_eq!(asked.load(Ordering::Relaxed), 3);
}

#[test]
fn a_no_fly_cell_repels_only_by_its_weather() {
    let network = Network::new(Grid::square(3, 1).no_fly([[1, 0]]).build().unwrap()).unwrap();
    let mut field = Field::new(network, Potentials::default());
    assert_eq!(field.repulsion(CellId::new(0)), Length::ZERO);
    field.set_weather(&closed([1])).unwrap();
    assert_near(field.repulsion(CellId::new(0)), 6.0653);
}

#[test]
fn a_frame_that_does_not_fit_changes_nothing() {
    let mut field = line(5, Potentials::default());
    let refused = field.set_weather(&closed([1, 5]));
    assert!(matches!(refused, Err(Error::UnknownCell { cell, cells: 5 }) if cell.index() == 5));
    assert_eq!(field.changed_cells(), []);

    field.set_weather(&closed([1])).unwrap();
    assert_near(field.repulsion(CellId::new(1)), 10.0);
}

/// Scattered cells on a torus, whose distance no index of positions could follow. It counts how
/// often that is asked for.
struct Torus(Arc<AtomicUsize>);

impl Airspace for Torus {
    fn cell_count(&self) -> usize {
        3000
    }

    fn contains(&self, cell: CellId) -> bool {
        cell.index() % 100 != 7
    }

    fn position(&self, cell: CellId) -> [f64; 3] {
        let along = |step: f64| (cell.index() as f64 * step).fract() * 60.0;
        if self.contains(cell) {
            [along(0.754_877), along(0.569_840), 0.0]
        } else {
            [f64::NAN; 3]
        }
    }

    fn neighbors(&self, _: CellId, _: &mut dyn FnMut(CellId, f64)) {}

    fn distance(&self, a: CellId, b: CellId) -> f64 {
        self.0.fetch_add(1, Ordering::Relaxed);
        let (a, b) = (self.position(a), self.position(b));
        let apart = |axis: usize| 30.0 - (30.0 - (a[axis] - b[axis]).abs()).abs();
        apart(0).hypot(apart(1))
    }
}

#[test]
fn an_airspace_without_its_own_within_is_not_scanned_for_every_closure() {
    let asked = Arc::new(AtomicUsize::new(0));
    let network = Network::new(Torus(Arc::clone(&asked))).unwrap();
    let mut field = Field::new(network.clone(), Potentials::default());
    let storm = closed((0..3000).step_by(3));
    field.set_weather(&storm).unwrap();
    assert!(asked.load(Ordering::Relaxed) < 1000 * 3000 / 8, "{asked:?}");

    for cell in (0..3000).step_by(13).map(CellId::new) {
        let distances = storm
            .closed_cells()
            .map(|source| network.airspace().distance(source, cell));
        let terms = distances
            .filter(|&distance| distance <= 3.0)
            .map(|distance| 10.0 * (-distance * distance / 2.0).exp());
        assert_near(field.repulsion(cell), terms.sum());
    }
}
