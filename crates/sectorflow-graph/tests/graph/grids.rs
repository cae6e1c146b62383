use sectorflow_graph::{Airspace, CellId, Error, Grid, Length, Network};

fn around(grid: &Grid, at: [i32; 2]) -> Vec<[i32; 2]> {
    let network = Network::new(grid.clone()).unwrap();
    let cells = network.successors(grid.cell(at).unwrap());
    let mut found: Vec<_> = cells.map(|(cell, _)| grid.coordinates(cell)).collect();
    found.sort_unstable();
    found
}

#[test]
fn g1_hex_rows_keep_their_parity_below_zero() {
    for min in [[-3, -3], [-4, -4]] {
        let grid = Grid::hex(8, 8).min(min).build().unwrap();
        assert_eq!(
            around(&grid, [0, -1]),
            [[-1, -1], [0, -2], [0, 0], [1, -2], [1, -1], [1, 0]]
        );
        assert_eq!(
            around(&grid, [0, -2]),
            [[-1, -3], [-1, -2], [-1, -1], [0, -3], [0, -1], [1, -2]]
        );
        let steps = |to| grid.lower_bound(grid.cell([0, -1]).unwrap(), grid.cell(to).unwrap());
        assert_eq!(steps([1, 0]), Some(Length::from_hops(1)));
        assert_eq!(steps([-1, 0]), Some(Length::from_hops(2)));
    }
}

#[test]
fn g2_a_diagonal_does_not_cut_a_no_fly_corner() {
    let open = Grid::square(2, 2).build().unwrap();
    assert_eq!(around(&open, [0, 0]), [[0, 1], [1, 0], [1, 1]]);
    let walled = Grid::square(2, 2).no_fly([[1, 0]]).build().unwrap();
    assert_eq!(around(&walled, [0, 0]), [[0, 1]]);
    assert!(around(&walled, [1, 0]).is_empty());
}

#[test]
fn within_finds_what_a_full_scan_finds() {
    for grid in [Grid::hex(13, 11), Grid::square(13, 11)] {
        let grid = grid.min([-5, -3]).no_fly([[0, 0]]).build().unwrap();
        let cells = || (0..grid.cell_count() as u32).map(CellId::new);
        for centre in cells() {
            for radius in [0.0, 1.0, 2.5, 3.0, 7.0, f64::INFINITY, f64::NAN, -1.0] {
                let mut found = Vec::new();
                grid.within(centre, radius, &mut |cell, _| found.push(cell));
                let apart = |cell| {
                    let ([x, y, _], [u, v, _]) = (grid.position(centre), grid.position(cell));
                    (x - u).hypot(y - v)
                };
                let expected: Vec<_> = cells()
                    .filter(|&cell| apart(cell) <= radius + 1e-9)
                    .collect();
                assert_eq!(found, expected);
            }
        }
    }
}

#[test]
fn bad_grids_are_refused() {
    assert_eq!(Grid::square(0, 3).build(), Err(Error::Empty));
    assert_eq!(
        Grid::hex(4097, 4096).build(),
        Err(Error::TooManyCells { cells: 4097 * 4096 })
    );
    assert!(Grid::hex(4096, 4096).build().is_ok());
    assert!(matches!(
        Grid::square(u32::MAX, u32::MAX).build(),
        Err(Error::TooManyCells { .. })
    ));
    assert!(matches!(
        Grid::square(2, 2).neighbors(6).build(),
        Err(Error::Neighbors { .. })
    ));
    assert!(matches!(
        Grid::hex(2, 2).neighbors(8).build(),
        Err(Error::Neighbors { .. })
    ));
    assert!(matches!(
        Grid::hex(2, 2).min([0, i32::MAX]).build(),
        Err(Error::CoordinateOverflow { .. })
    ));
    let outside = Error::OutsideGrid {
        cell: [i32::MIN, 0],
        min: [1, 0],
        max: [2, 1],
    };
    assert_eq!(
        Grid::hex(2, 2).min([1, 0]).no_fly([[i32::MIN, 0]]).build(),
        Err(outside)
    );
}

#[test]
fn the_fewest_legs_depend_on_the_tiling() {
    for (grid, legs) in [
        (Grid::square(9, 9), 5),
        (Grid::square(9, 9).neighbors(4), 9),
        (Grid::hex(9, 9), 7),
    ] {
        let grid = grid.build().unwrap();
        let [from, to] = [[1, 2], [6, 6]].map(|at| grid.cell(at).unwrap());
        assert_eq!(
            [grid.fewest_legs(from, to), grid.fewest_legs(to, from)],
            [legs; 2]
        );
    }
}
