use sectorflow_graph::{Airspace, CellId, Error, Grid, Length, Network};

/// Positions, and one-way ways as `(from, to, length)`.
struct Listed(Vec<[f64; 3]>, Vec<(u32, u32, f64)>);

impl Airspace for Listed {
    fn cell_count(&self) -> usize {
        self.0.len()
    }
    fn position(&self, cell: CellId) -> [f64; 3] {
        self.0[cell.index()]
    }
    fn neighbors(&self, cell: CellId, visit: &mut dyn FnMut(CellId, f64)) {
        for &(_, to, length) in self.1.iter().filter(|way| CellId::new(way.0) == cell) {
            visit(CellId::new(to), length);
        }
    }
}

fn line(cells: u32) -> Vec<[f64; 3]> {
    (0..cells)
        .map(|i| [f64::from(i) * 0.7, f64::from(i) * 0.1, 0.0])
        .collect()
}

fn all_pairs(network: &Network) -> Vec<Vec<Length>> {
    let n = network.cell_count();
    let mut least = vec![vec![Length::MAX; n]; n];
    for from in network.cells() {
        least[from.index()][from.index()] = Length::ZERO;
        for (to, length) in network.successors(from) {
            least[from.index()][to.index()] = length;
        }
    }
    for via in 0..n {
        for from in 0..n {
            for to in 0..n {
                least[from][to] = least[from][to].min(least[from][via] + least[via][to]);
            }
        }
    }
    least
}

#[test]
fn the_bound_of_an_open_grid_is_the_shortest_route() {
    for (width, height) in [(6, 5), (1, 6), (6, 1), (2, 7)] {
        let square = || Grid::square(width, height);
        for grid in [square(), square().neighbors(4), Grid::hex(width, height)] {
            let network = Network::new(grid.min([-2, -3]).build().unwrap()).unwrap();
            assert!(network.airspace().bound_is_exact());
            let least = all_pairs(&network);
            for from in network.cells() {
                for to in network.cells() {
                    assert_eq!(
                        network.lower_bound(from, to),
                        least[from.index()][to.index()]
                    );
                }
            }
        }
    }
}

#[test]
fn a_derived_bound_is_tight_admissible_and_keeps_the_triangle_inequality() {
    let ways = (0..19).map(|i| (i, i + 1, 0.3)).collect();
    let network = Network::new(Listed(line(20), ways)).unwrap();
    let least = all_pairs(&network);
    let bound = |a, b| network.lower_bound(a, b);
    assert!((bound(CellId::new(0), CellId::new(10)).to_f64() - 3.0).abs() < 1e-5);
    for a in network.cells() {
        for b in network.cells() {
            assert!(bound(a, b) <= least[a.index()][b.index()]);
            assert!(
                network
                    .cells()
                    .all(|via| bound(a, b) <= bound(a, via) + bound(via, b))
            );
        }
    }
}

#[test]
fn one_way_ways_are_mirrored_and_the_shortest_of_parallel_ones_is_kept() {
    let ways = vec![(0, 1, 5.0), (0, 1, 2.0), (0, 0, 0.0), (2, 1, 1.0)];
    let network = Network::new(Listed(line(3), ways)).unwrap();
    let [a, b, c] = [0, 1, 2].map(CellId::new);
    assert!(network.successors(a).eq([(b, Length::from_hops(2))]));
    assert!(
        network
            .predecessors(b)
            .eq([(a, Length::from_hops(2)), (c, Length::ONE)])
    );
    assert_eq!(network.leg(b, a), None);
    assert_eq!(
        (
            network.shortest_leg(),
            network.fewest_legs(Length::from_hops(3))
        ),
        (Length::ONE, 2)
    );
    assert_eq!(network.successors(CellId::new(9)).len(), 0);
}

#[test]
fn bad_airspaces_are_refused() {
    let refusal = |positions, ways| Network::new(Listed(positions, ways)).unwrap_err();
    for length in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(
            refusal(line(2), vec![(0, 1, length)]),
            Error::LegLength { .. }
        ));
    }
    assert!(matches!(
        refusal(line(2), vec![(0, 2, 1.0)]),
        Error::UnknownCell { .. }
    ));
    assert!(matches!(
        refusal(vec![[f64::NAN; 3]], vec![]),
        Error::Position { .. }
    ));
    assert_eq!(refusal(vec![], vec![]), Error::Empty);
}
