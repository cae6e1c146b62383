use sectorflow_graph::{Airspace as _, CellId, Grid, Tiling, Waypoints};
use serde::{Deserialize, Serialize};

use super::Cell;
use super::network::Tables;

/// The cells that a run took place in.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(into = "Description", try_from = "Description")]
#[non_exhaustive]
pub enum Airspace {
    /// A square or hex grid.
    Grid(Grid),
    /// The H3 cells of a part of the Earth.
    H3(Region),
    /// Named nodes and their edges. [`Cell::Node`] holds the index of a node's `CellId`.
    Network(Waypoints),
}

impl Airspace {
    /// The cells of a grid that are out of bounds to flights.
    pub fn no_fly(&self) -> impl Iterator<Item = Cell> {
        let grid = match self {
            Self::Grid(grid) => Some(grid),
            Self::H3(_) | Self::Network(_) => None,
        };
        grid.into_iter().flat_map(no_fly).map(Cell::Grid)
    }

    /// A cell as people know it: `[x, y]`, an H3 index, or a node's id.
    pub fn name(&self, cell: Cell) -> String {
        self.node_id(cell)
            .map_or_else(|| cell.to_string(), str::to_owned)
    }

    pub(super) fn node_id(&self, cell: Cell) -> Option<&str> {
        match (self, cell) {
            (Self::Network(waypoints), Cell::Node(index)) => waypoints.id(CellId::new(index)),
            _ => None,
        }
    }
}

fn no_fly(grid: &Grid) -> impl Iterator<Item = [i32; 2]> {
    (0..grid.width() * grid.height())
        .map(CellId::new)
        .filter(|&cell| !grid.contains(cell))
        .map(|cell| grid.coordinates(cell))
}

/// The H3 cells of one resolution whose centre lies within bounds, in degrees.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Region {
    /// The H3 resolution, from 0 to 15.
    pub resolution: u8,
    /// The western bound. If it is greater than `east`, the region crosses the antimeridian.
    pub west: f64,
    /// The southern bound.
    pub south: f64,
    /// The eastern bound.
    pub east: f64,
    /// The northern bound.
    pub north: f64,
}

impl Region {
    /// A region with bounds in the order of a GeoJSON box.
    pub fn new(resolution: u8, [west, south, east, north]: [f64; 4]) -> Self {
        Self {
            resolution,
            west,
            south,
            east,
            north,
        }
    }
}

/// An airspace in JSON, with the keys that a scenario uses.
#[derive(Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Description {
    Square {
        width: u32,
        height: u32,
        neighbors: u32,
        min: [i32; 2],
        no_fly: Vec<[i32; 2]>,
    },
    Hex {
        width: u32,
        height: u32,
        min: [i32; 2],
        no_fly: Vec<[i32; 2]>,
    },
    H3 {
        resolution: u8,
        bounds: Bounds,
    },
    Network(Tables),
}

#[derive(Serialize, Deserialize)]
struct Bounds {
    south: f64,
    north: f64,
    west: f64,
    east: f64,
}

impl From<Airspace> for Description {
    fn from(airspace: Airspace) -> Self {
        match airspace {
            Airspace::Grid(grid) => {
                let (width, height, min) = (grid.width(), grid.height(), grid.min());
                let no_fly = no_fly(&grid).collect();
                match grid.tiling() {
                    Tiling::Hex => Self::Hex {
                        width,
                        height,
                        min,
                        no_fly,
                    },
                    Tiling::Square4 => Self::Square {
                        width,
                        height,
                        neighbors: 4,
                        min,
                        no_fly,
                    },
                    _ => Self::Square {
                        width,
                        height,
                        neighbors: 8,
                        min,
                        no_fly,
                    },
                }
            }
            Airspace::Network(waypoints) => Self::Network(Tables::of(&waypoints)),
            Airspace::H3(Region {
                resolution,
                west,
                south,
                east,
                north,
            }) => Self::H3 {
                resolution,
                bounds: Bounds {
                    south,
                    north,
                    west,
                    east,
                },
            },
        }
    }
}

impl TryFrom<Description> for Airspace {
    type Error = sectorflow_graph::Error;

    fn try_from(description: Description) -> Result<Self, Self::Error> {
        Ok(match description {
            Description::Square {
                width,
                height,
                neighbors,
                min,
                no_fly,
            } => Self::Grid(
                Grid::square(width, height)
                    .neighbors(neighbors)
                    .min(min)
                    .no_fly(no_fly)
                    .build()?,
            ),
            Description::Hex {
                width,
                height,
                min,
                no_fly,
            } => Self::Grid(Grid::hex(width, height).min(min).no_fly(no_fly).build()?),
            Description::Network(tables) => Self::Network(tables.build()?),
            Description::H3 {
                resolution,
                bounds:
                    Bounds {
                        south,
                        north,
                        west,
                        east,
                    },
            } => Self::H3(Region::new(resolution, [west, south, east, north])),
        })
    }
}
