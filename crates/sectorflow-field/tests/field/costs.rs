//! Surfaces and cost models.

use sectorflow_dstar::{PagedStore, Planner};
use sectorflow_field::{
    CostModel, Distance, Equation5, Equation6, Field, Gaussian, Leg, Potentials, Quadratic, Risk,
    Scout, SquareRoot,
};
use sectorflow_graph::{Airspace, CellId, Grid, Length, Network};
use sectorflow_weather::Frame;

use crate::{assert_near, closed, line};

fn leg(from: u32, to: u32, goal: u32) -> Leg {
    Leg::new(CellId::new(from), CellId::new(to), CellId::new(goal), 0.0)
}

/// A pull of `r` and a push of 10 that reaches no neighbour, for sums that can be done by hand.
fn plain() -> Potentials {
    Potentials::default()
        .with_attraction(|r| r)
        .with_repulsion(Gaussian::new(10.0, 1.0, 0.0).unwrap())
}

fn observing<M: CostModel>(mut model: M, frame: &Frame) -> M {
    model.observe(line(9, plain()).network(), frame).unwrap();
    model
}

#[test]
fn equation_6_charges_for_every_closed_cell_and_equation_5_for_the_first() {
    let five = observing(Equation5::new(plain()), &closed([4, 5]));
    let six = observing(Equation6::new(plain()), &closed([4, 5]));
    for (leg, by_five, by_six) in [
        (leg(1, 2, 8), 0.0, 0.0),
        (leg(2, 1, 8), 1.0, 1.0),
        (leg(3, 4, 8), 9.0, 9.0),
        (leg(4, 5, 8), 0.0, 9.0),
        (leg(4, 3, 8), 0.0, 1.0),
        (leg(4, 4, 8), 0.0, 10.0),
        (leg(3, 3, 8), 0.0, 0.0),
    ] {
        assert_near(five.surcharge(&leg), by_five);
        assert_near(six.surcharge(&leg), by_six);
    }
}

#[test]
fn the_way_out_of_a_blocked_cell_never_costs_less_than_its_length() {
    let mut field = line(9, plain().with_attraction(Quadratic::new(5.0).unwrap()));
    let [from, to, goal] = [1, 2, 8].map(CellId::new);
    field.occupy(from).unwrap();
    assert_eq!(
        field.surface(goal).unwrap().cost(from, to),
        Some(Length::ONE)
    );
}

#[test]
fn a_cell_with_some_capacity_left_repels_less_and_is_not_blocked() {
    let frame = Frame::new([4, 5].map(|cell| (CellId::new(cell), 0.25))).unwrap();
    let six = observing(Equation6::new(plain()), &frame);
    assert_near(six.surcharge(&leg(3, 4, 8)), 6.5);
    assert_near(six.surcharge(&leg(4, 5, 8)), 0.0);
}

#[test]
fn a_model_follows_the_weather_and_the_network() {
    let mut six: Box<dyn CostModel> = Box::new(Equation6::new(plain()));
    assert_eq!(six.surcharge(&leg(2, 1, 8)), Length::ZERO);
    let (short, long) = (line(9, plain()), line(20, plain()));

    CostModel::observe(&mut six, short.network(), &closed([4])).unwrap();
    assert_near(six.surcharge(&leg(3, 4, 8)), 9.0);
    six.observe(short.network(), &Frame::clear()).unwrap();
    assert_near(six.surcharge(&leg(3, 4, 8)), 0.0);

    assert!(six.observe(short.network(), &closed([15])).is_err());
    six.observe(long.network(), &closed([15])).unwrap();
    assert_near(six.surcharge(&leg(14, 15, 19)), 9.0);
}

#[test]
fn only_the_built_in_models_may_go_unasked() {
    struct Toll;
    impl CostModel for Toll {
        fn surcharge(&self, _: &Leg) -> Length {
            Length::ONE
        }
    }
    let built_in: [Box<dyn CostModel>; 4] = [
        Box::new(Distance::new()),
        Box::<Risk>::default(),
        Box::<Equation5>::default(),
        Box::<Equation6>::default(),
    ];
    assert!(built_in.iter().all(CostModel::prices_weather_only));
    assert_eq!(
        built_in.map(|model| model.prices_chance_only()),
        [true, true, false, false]
    );
    assert!(!Box::new(Toll).prices_weather_only() && !Toll.prices_chance_only());
}

#[test]
fn risk_is_charged_in_proportion_to_a_chance_from_0_to_1() {
    let cell = CellId::new(0);
    for (chance, expected) in [
        (0.25, 2.0),
        (0.0, 0.0),
        (-1.0, 0.0),
        (f64::NAN, 0.0),
        (f64::INFINITY, 8.0),
    ] {
        let leg = Leg::new(cell, cell, cell, chance);
        assert_eq!(leg.closed_chance().to_bits(), chance.to_bits());
        assert_near(Risk::new(8.0).unwrap().surcharge(&leg), expected);
        assert_eq!(Distance::new().surcharge(&leg), Length::ZERO);
    }
}

/// A grid that does not say that it is a lattice.
struct Scattered(Grid);

impl Airspace for Scattered {
    fn cell_count(&self) -> usize {
        self.0.cell_count()
    }
    fn position(&self, cell: CellId) -> [f64; 3] {
        self.0.position(cell)
    }
    fn neighbors(&self, cell: CellId, visit: &mut dyn FnMut(CellId, f64)) {
        self.0.neighbors(cell, visit);
    }
}

#[test]
fn what_is_remembered_for_one_goal_never_misleads_another() {
    let small = [
        Grid::square(7, 5),
        Grid::hex(6, 7).min([0, -3]),
        Grid::hex(1, 9),
        Grid::square(9, 1),
    ];
    let mut networks = Vec::from(small.map(|grid| Network::new(grid.build().unwrap())));
    networks.push(Network::new(Scattered(Grid::hex(3, 4).build().unwrap())));
    // These have more pairs of cells than can be remembered.
    networks.push(Network::new(Grid::hex(600, 500).build().unwrap()));
    networks.push(Network::new(Scattered(Grid::hex(64, 65).build().unwrap())));
    for network in networks {
        let field = Field::new(network.unwrap(), plain().with_attraction(|r| r + 1.0));
        let network = field.network();
        let outside = CellId::new(network.cell_count() as u32);
        let sample = Vec::from_iter(network.cells().step_by(network.cell_count() / 150 + 1));
        for &goal in &sample {
            let surface = field.surface(goal).unwrap();
            for &cell in &sample {
                assert_near(
                    surface.attraction(cell),
                    network.airspace().distance(cell, goal) + 1.0,
                );
                assert_eq!(
                    surface.heuristic_to_goal()(cell),
                    network.lower_bound(cell, goal)
                );
            }
            assert_eq!(surface.total(outside), Length::ZERO);
        }
    }
}

#[test]
fn exploring_gives_exact_costs_for_part_of_the_airspace() {
    let grid = Grid::square(21, 21).no_fly([[20, 0]]).build().unwrap();
    let [start, storm, goal, no_fly] =
        [[5, 10], [10, 10], [15, 10], [20, 0]].map(|at| grid.cell(at).unwrap());
    let mut field = Field::new(Network::new(grid).unwrap(), Potentials::default());
    field.occupy(storm).unwrap();
    let surface = field.surface(goal).unwrap();

    let explored = surface.explore(start).unwrap();
    assert!(
        (20..21 * 21 / 2).contains(&explored.len()),
        "{} cells",
        explored.len()
    );
    assert_eq!(explored[&goal], Length::ZERO);
    assert!(explored.contains_key(&start));
    for (cell, g) in explored {
        assert_eq!(
            Planner::new(PagedStore::new(), cell, goal)
                .plan(&surface)
                .unwrap()
                .cost(),
            Some(g)
        );
    }
    assert!(surface.explore(no_fly).unwrap().is_empty());
}

#[test]
fn a_scout_follows_one_of_many_equal_routes() {
    let grid = Grid::square(40, 40).build().unwrap();
    let [start, goal] = [[0, 0], [39, 20]].map(|at| grid.cell(at).unwrap());
    let field = Field::new(Network::new(grid).unwrap(), Potentials::default());
    let mut scout = Scout::new();
    let route = scout.route(field.surface(goal).unwrap(), start, Length::MAX);
    assert_eq!((route.unwrap().len(), scout.expansions()), (40, 39));
}

#[test]
fn a_scout_finds_only_what_beats_its_bound() {
    let field = line(5, plain());
    let (surface, start) = (field.surface(CellId::new(4)).unwrap(), CellId::new(0));
    let (cost, mut scout) = (Length::from_hops(4), Scout::new());
    assert_eq!(scout.route(surface, start, cost), None);
    assert!(
        scout
            .route(surface, start, cost + Length::from_units(1))
            .is_some()
    );
}

#[test]
fn attraction_follows_the_root_or_the_square_of_the_distance() {
    let root = Potentials::default().with_attraction(SquareRoot::new(5.0).unwrap());
    let square = Potentials::default().with_attraction(Quadratic::new(5.0).unwrap());
    for (potentials, expected) in [(root, 15.0), (square, 405.0)] {
        let field = line(10, potentials);
        assert_near(
            field
                .surface(CellId::new(9))
                .unwrap()
                .attraction(CellId::new(0)),
            expected,
        );
    }
}

#[test]
fn the_heuristic_to_the_goal_counts_the_climb() {
    let mut field = line(9, plain());
    let goal = CellId::new(8);
    field.occupy(goal).unwrap();
    assert_near(
        field.surface(goal).unwrap().heuristic_to_goal()(CellId::new(5)),
        3.0 + 7.0,
    );
}

#[test]
fn only_risk_promises_a_least_surcharge() {
    let models: [Box<dyn CostModel>; 2] = [
        Box::new(Risk::new(8.0).unwrap()),
        Box::<Equation6>::default(),
    ];
    assert_eq!(
        models.map(|model| model.least_surcharge(0.5)),
        [Length::from_hops(4), Length::ZERO]
    );
}

#[test]
fn a_planner_turns_to_a_scout_while_everything_changes_and_then_back() {
    let network = Network::new(Grid::square(30, 30).build().unwrap()).unwrap();
    let mut field = Field::new(network.clone(), Potentials::default());
    let (start, goal) = (CellId::new(0), CellId::new(899));
    let (mut planner, mut scout) = (Planner::new(PagedStore::new(), start, goal), Scout::new());
    let mut scouted = Vec::new();
    for tick in 0..48 {
        if tick < 40 {
            field
                .set_weather(&closed((tick % 7..900).step_by(11)))
                .unwrap();
        }
        field
            .changed_edges()
            .for_each(|(from, to)| planner.edge_changed(from, to));
        planner.edges_from_changed(start);
        field.clear_changes();

        let (surface, before) = (field.surface(goal).unwrap(), planner.stats().expansions);
        let cost = planner.plan(&surface).unwrap().cost();
        let route = scout.route(surface, start, Length::MAX).unwrap();
        assert_eq!(
            cost,
            route
                .windows(2)
                .map(|leg| surface.cost(leg[0], leg[1]))
                .sum()
        );
        let is_scouts = planner.stats().expansions - before == scout.expansions();
        scouted.push(is_scouts && planner.route(&surface).unwrap() == Some(&route));
    }
    assert!(
        scouted[..40].iter().filter(|&&scouted| scouted).count() > 15,
        "{scouted:?}"
    );
    assert_eq!(scouted[43..], [false; 5]);
}
