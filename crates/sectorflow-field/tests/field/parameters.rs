//! Values that are refused, and values that are survived.

use sectorflow_dstar::{PagedStore, Planner};
use sectorflow_field::{
    Error, Field, Gaussian, Potentials, Quadratic, Repulsion, Risk, SquareRoot,
};
use sectorflow_graph::{Airspace, CellId, Length, Network};

use crate::{closed, line};

fn fault<T>(result: Result<T, Error>) -> Option<&'static str> {
    match result {
        Err(Error::Parameter { name, .. }) => Some(name),
        _ => None,
    }
}

#[test]
fn a_parameter_out_of_range_is_refused_by_name() {
    for gain in [-1e-9, 1.1e6, f64::INFINITY, f64::NAN] {
        assert_eq!(fault(SquareRoot::new(gain)), Some("k_att"));
        assert_eq!(fault(Quadratic::new(gain)), Some("k_att"));
        assert_eq!(fault(Gaussian::new(gain, 1.0, 3.0)), Some("k_rep"));
        assert_eq!(
            fault(Gaussian::default().with_sector([], gain, 1.0)),
            Some("k_rep")
        );
        assert_eq!(fault(Risk::new(gain)), Some("risk"));
    }
    for sigma in [0.0, -1.0, f64::INFINITY, f64::NAN] {
        assert_eq!(fault(Gaussian::new(10.0, sigma, 3.0)), Some("sigma"));
    }
    for cutoff in [-1.0, f64::NEG_INFINITY, f64::NAN] {
        assert_eq!(fault(Gaussian::new(10.0, 1.0, cutoff)), Some("cutoff"));
    }
    assert_eq!(
        Risk::new(1e300).unwrap_err().to_string(),
        "risk is 1e300; expected a number from 0 to 1000000"
    );
}

#[test]
fn parameters_can_be_read_back() {
    let gaussian = Gaussian::new(7.0, 2.0, 4.0).unwrap();
    assert_eq!(
        [gaussian.k_rep(), gaussian.sigma(), gaussian.cutoff()],
        [7.0, 2.0, 4.0]
    );
    assert_eq!(SquareRoot::new(5.0).unwrap().k_att(), 5.0);
    assert_eq!(Quadratic::new(6.0).unwrap().k_att(), 6.0);
    assert_eq!(Risk::new(8.0).unwrap().risk(), 8.0);
}

/// The same value everywhere, however wild.
struct Flat(f64);

impl Repulsion for Flat {
    fn reach(&self, _: CellId) -> f64 {
        self.0
    }

    fn potential(&self, _: CellId, _: f64) -> f64 {
        self.0
    }
}

#[test]
fn wild_potentials_leave_a_finite_route_and_no_trace() {
    let [start, goal] = [0, 49].map(CellId::new);
    for wild in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, f64::MAX, -1.0] {
        let spiky = move |r: f64| if r % 2.0 == 0.0 { wild } else { 0.0 };
        let mut field = line(
            50,
            Potentials::default()
                .with_attraction(spiky)
                .with_repulsion(Flat(wild)),
        );
        field.set_weather(&closed(0..50)).unwrap();
        let mut planner = Planner::new(PagedStore::new(), start, goal);
        let route = planner.route(&field.surface(goal).unwrap()).unwrap();
        assert_eq!(route.map(<[_]>::len), Some(50), "{wild}");

        field.set_weather(&closed([])).unwrap();
        assert_eq!(field.repulsion(start), Length::ZERO, "{wild}");
    }
}

#[test]
fn terms_are_capped_so_that_their_sum_does_not_wrap() {
    let mut field = line(64, Potentials::default().with_repulsion(Flat(f64::MAX)));
    field.set_weather(&closed(0..64)).unwrap();
    assert!((2.8e11..2.9e11).contains(&field.repulsion(CellId::new(0)).to_f64()));
}

/// Two cells, and a `within` that strays outside them.
struct Careless;

impl Airspace for Careless {
    fn cell_count(&self) -> usize {
        2
    }

    fn position(&self, cell: CellId) -> [f64; 3] {
        [[0.0; 3], [1.0, 0.0, 0.0]][cell.index()]
    }

    fn neighbors(&self, _: CellId, _: &mut dyn FnMut(CellId, f64)) {}

    fn within(&self, _: CellId, _: f64, visit: &mut dyn FnMut(CellId, f64)) {
        visit(CellId::new(2), 1.0);
    }
}

#[test]
fn cells_outside_the_network_are_refused_or_empty() {
    let mut field = Field::new(Network::new(Careless).unwrap(), Potentials::default());
    let inside = CellId::new(1);
    field.occupy(inside).unwrap();
    for outside in [2, u32::MAX].map(CellId::new) {
        assert!(matches!(
            field.occupy(outside),
            Err(Error::UnknownCell { .. })
        ));
        assert!(matches!(
            field.surface(outside),
            Err(Error::UnknownCell { .. })
        ));
        assert!(!field.is_blocked(outside));
        let surface = field.surface(inside).unwrap();
        assert_eq!(surface.total(outside), Length::ZERO);
        assert_eq!(surface.cost(outside, inside), None);
        assert!(surface.explore(outside).unwrap().is_empty());
    }
}
