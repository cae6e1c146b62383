//! Grids with a cost for each cell, against Dijkstra in floating point.

use std::array;

use petgraph::algo::dijkstra;
use petgraph::graph::DiGraph;
use proptest::collection::vec;
use proptest::prelude::*;
use sectorflow_dstar::{
    CostGrid, DenseStore, Error, Fixed, Graph, GridCell, HeuristicStatus, Moves, NodeIndex,
    PagedStore, Planner, Store,
};

use crate::support::{STRATEGIES, seeded};

const COSTS: [f64; 6] = [1.0, 1.0, 1.5, 4.25, 65_535.0, f64::INFINITY];

fn cells<const D: usize>(grid: &CostGrid<D>) -> Vec<GridCell> {
    let size = grid.size();
    let at = |index: u32| {
        array::from_fn(|axis| index / size[..axis].iter().product::<u32>() % size[axis])
    };
    (0..grid.cell_count() as u32)
        .map(|index| grid.cell(at(index)).unwrap())
        .collect()
}

/// The cost between the first cell and the last, by edges worked out from the cells' costs alone.
fn least_cost<const D: usize>(grid: &CostGrid<D>, moves: Moves) -> Option<f64> {
    let (cells, mut graph) = (cells(grid), DiGraph::<(), f64>::new());
    let nodes: Vec<_> = cells.iter().map(|_| graph.add_node(())).collect();
    for (&from, &to) in cells
        .iter()
        .flat_map(|from| cells.iter().map(move |to| (from, to)))
    {
        let (a, b) = (grid.coordinates(from), grid.coordinates(to));
        let apart: [u32; D] = array::from_fn(|axis| a[axis].abs_diff(b[axis]));
        let axes: u32 = apart.iter().sum();
        let is_step = apart.iter().max() == Some(&1) && (moves == Moves::Diagonal || axes == 1);
        let corner = |pick: u32| {
            grid.cell(array::from_fn(|axis| {
                [a, b][pick as usize >> axis & 1][axis]
            }))
        };
        if is_step && (0..1 << D).all(|pick| grid.cost(corner(pick).unwrap()).is_finite()) {
            let cost = f64::from(axes).sqrt() * (grid.cost(from) + grid.cost(to)) / 2.0;
            graph.add_edge(nodes[from.index()], nodes[to.index()], cost);
        }
    }
    dijkstra(&graph, nodes[0], None, |edge| *edge.weight()).remove(nodes.last()?)
}

fn check<const D: usize>(size: [u32; D], moves: Moves, changes: &[(usize, usize)]) {
    fn planners<S: Store<Node = GridCell> + Clone>(
        store: S,
        cells: &[GridCell],
    ) -> [Planner<S>; 3] {
        STRATEGIES.map(|strategy| {
            let mut planner = Planner::new(store.clone(), cells[0], cells[cells.len() - 1]);
            planner.set_strategy(strategy);
            planner
        })
    }
    fn replan<S: Store<Cost = Fixed>>(
        planners: &mut [Planner<S>],
        graph: &impl Graph<Node = S::Node, Cost = Fixed>,
        changed: impl Iterator<Item = S::Node> + Clone,
        expected: Option<f64>,
    ) {
        for planner in planners {
            changed
                .clone()
                .for_each(|cell| planner.edges_from_changed(cell));
            let cost = planner.plan(graph).unwrap().cost().map(Fixed::to_f64);
            assert_eq!(planner.route(graph).unwrap().is_some(), expected.is_some());
            assert!(
                cost.zip(expected)
                    .is_none_or(|(cost, least)| (cost / least - 1.0).abs() < 1e-9)
            );
            assert_eq!(planner.heuristic_status(), HeuristicStatus::Trusted);
        }
    }

    let mut grid = CostGrid::new(size, moves).unwrap();
    let cells = cells(&grid);
    let mut dense = planners(DenseStore::new(cells.len()).unwrap(), &cells);
    let mut paged = planners(PagedStore::new(), &cells);
    #[cfg(feature = "hashed")]
    let mut hashed = planners(sectorflow_dstar::HashedStore::new(), &cells);
    for &(place, cost) in changes {
        let changed = grid
            .set_cost(cells[place % cells.len()], COSTS[cost])
            .unwrap();
        let expected = least_cost(&grid, moves);
        replan(&mut dense, &grid, changed.clone(), expected);
        replan(&mut paged, &grid, changed.clone(), expected);
        #[cfg(feature = "hashed")]
        replan(&mut hashed, &grid, changed, expected);
    }
    assert_eq!(
        CostGrid::from_fn(size, moves, |at| grid.cost(grid.cell(at).unwrap())),
        Ok(grid)
    );
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn every_shape_agrees_with_dijkstra(changes in vec((0..360_usize, 0..COSTS.len()), 10..40)) {
        for moves in [Moves::Straight, Moves::Diagonal] {
            check([5], moves, &changes);
            check([5, 4], moves, &changes);
            check([3, 4, 2], moves, &changes);
        }
    }
}

#[test]
fn the_heuristic_is_exact_on_open_voxels() {
    for moves in [Moves::Straight, Moves::Diagonal] {
        let grid = CostGrid::new([3, 7, 5], moves).unwrap();
        let [from, to] = [[2, 0, 4], [0, 6, 0]].map(|at| grid.cell(at).unwrap());
        let cost = Planner::new(PagedStore::new(), from, to)
            .plan(&grid)
            .unwrap()
            .cost();
        assert_eq!(cost, Some(grid.heuristic(&from, &to)));
    }
}

#[test]
fn costs_sizes_and_cells_out_of_range_are_refused_and_change_nothing() {
    let mut grid = CostGrid::new([2, 3], Moves::Diagonal).unwrap();
    let (before, cell) = (grid.clone(), grid.cell([1, 1]).unwrap());
    for cost in [0.99, 65_535.5, -1.0, f64::NAN, f64::NEG_INFINITY] {
        let error = grid.set_cost(cell, cost).err().unwrap();
        assert!(error.to_string().contains(&format!("cost is {cost};")));
    }
    assert!(
        grid.cell([0, 3])
            .unwrap_err()
            .to_string()
            .starts_with("y is 3")
    );
    let foreign = CostGrid::new([9, 9], Moves::Straight)
        .unwrap()
        .cell([8, 8])
        .unwrap();
    assert!(grid.set_cost(foreign, 2.0).is_err() && grid.neighbors(foreign).count() == 0);
    assert_eq!(grid, before);

    let too_large = CostGrid::new([u32::MAX; 3], Moves::Straight);
    assert_eq!(too_large, Err(Error::TooLarge { nodes: u64::MAX }));
    assert!(
        CostGrid::new([0, 5, 5], Moves::Diagonal)
            .unwrap()
            .set_cost(foreign, 1.0)
            .is_err()
    );
}
