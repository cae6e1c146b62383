//! Incremental shortest paths on any directed graph, by D* Lite (Koenig and
//! Likhachev, AAAI 2002).
//!
//! A [`Planner`] searches back from its goals and keeps what it found. Move its
//! start, tell it which edges changed, and it repairs its search, or begins
//! afresh if that is cheaper. It borrows the graph for one call at a time, so
//! many planners can share one graph, and the graph can change between calls.
//! A graph may bring a faster search of its own: [`Grid`] has an incremental jump point search.
//!
//! ```
//! use sectorflow_dstar::{DenseStore, Fixed, Grid, Outcome, Planner};
//!
//! let mut grid = Grid::new(5, 3)?;
//! let (start, goal) = (grid.cell(0, 0)?, grid.cell(4, 0)?);
//! let mut planner = Planner::new(DenseStore::new(grid.cell_count())?, start, goal);
//! assert_eq!(planner.plan(&grid)?, Outcome::Found(Fixed::from(4)));
//!
//! for cell in grid.set_blocked(grid.cell(2, 0)?, true)? {
//!     planner.edges_from_changed(cell);
//! }
//! let detour = planner.plan(&grid)?.cost().expect("the next row is open");
//! assert_eq!(format!("{detour:.4}"), "4.8284");
//! # Ok::<(), sectorflow_dstar::Error>(())
//! ```
//!
//! | Part | Trait | Ready-made |
//! |---|---|---|
//! | Graph | [`Graph`] | [`Grid`], [`CostGrid`], [`from_fn`], `Petgraph` (feature `petgraph`) |
//! | Heuristic | [`Graph`] | [`Graph::with_heuristic`], [`Landmarks`] |
//! | Cost | [`Cost`] | unsigned integers, [`Fixed`], [`Real`], pairs |
//! | Node store | [`Store`] | [`DenseStore`], [`PagedStore`], `HashedStore` (feature `hashed`, on by default) |
//!
//! The crate is `no_std` and needs `alloc`.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod cost;
mod error;
mod fixed;
mod graph;
mod outcome;
mod planner;
mod real;
mod route;
mod search;
mod store;
mod strategy;

pub use cost::{Cost, Subtract};
pub use error::Error;
pub use fixed::Fixed;
#[cfg(feature = "petgraph")]
pub use graph::Petgraph;
pub use graph::{
    CostGrid, FromFn, Graph, Grid, GridCell, Landmarks, Moves, Query, SearchMemory, WithHeuristic,
    from_fn,
};
pub use outcome::{Outcome, Stats};
pub use planner::Planner;
pub use real::Real;
pub use search::HeuristicStatus;
#[cfg(feature = "hashed")]
pub use store::HashedStore;
pub use store::{DenseStore, Key, Label, NodeIndex, PagedStore, Store};
pub use strategy::Strategy;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
