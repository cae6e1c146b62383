//! The ready-made grid.

use sectorflow_dstar::{Error, Fixed, Graph, Grid};

#[test]
fn cells_and_coordinates_match_at_any_width() {
    for (width, height) in [(1, 50), (2, 7), (3, 3), (64, 5), (641, 9), (10_007, 2)] {
        let grid = Grid::new(width, height).unwrap();
        assert_eq!((grid.width(), grid.height()), (width, height));
        for y in 0..height {
            for x in [0, width / 2, width - 1] {
                assert_eq!(grid.coordinates(grid.cell(x, y).unwrap()), (x, y));
            }
        }
        assert!(grid.cell(width, 0).is_err() && grid.cell(0, height).is_err());
    }
}

#[test]
fn the_heuristic_is_the_octile_distance() {
    let grid = Grid::new(9, 9).unwrap();
    let [from, to] = [(8, 1), (1, 3)].map(|(x, y)| grid.cell(x, y).unwrap());
    assert_eq!(
        grid.heuristic(&from, &to),
        Fixed::from(5) + Fixed::SQRT_2 * 2
    );
}

#[test]
fn blocking_names_only_the_cells_whose_edges_changed() {
    let mut grid = Grid::new(5, 5).unwrap();
    let corner = grid.cell(4, 0).unwrap();
    let changed = grid.set_blocked(corner, true).unwrap();
    let mut changed: Vec<_> = changed.map(|cell| grid.coordinates(cell)).collect();
    changed.sort_unstable();
    assert_eq!(changed, [(3, 0), (3, 1), (4, 0), (4, 1)]);
    assert_eq!(grid.set_blocked(corner, true).unwrap().count(), 0);
    assert_eq!(grid, Grid::from_fn(5, 5, |x, y| (x, y) == (4, 0)).unwrap());
}

#[test]
fn sizes_and_cells_out_of_range_are_refused() {
    for (width, height) in [(u32::MAX, u32::MAX), ((1 << 31) + 1, 1)] {
        let nodes = u64::from(width) * u64::from(height);
        assert_eq!(Grid::new(width, height), Err(Error::TooLarge { nodes }));
    }

    let foreign = Grid::new(9, 9).unwrap().cell(8, 8).unwrap();
    for (width, height) in [(0, 0), (0, u32::MAX), (u32::MAX, 0), (3, 3)] {
        let mut grid = Grid::new(width, height).unwrap();
        assert!(grid.set_blocked(foreign, true).is_err());
        assert_eq!(grid.neighbors(foreign).count(), 0);
    }
}
