//! The stored forms of the types that have rules to keep. Each is read through its constructor.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::{
    Airspace, CellId, Edge, Error, Grid, LatLon, Location, MAX_CELLS, Sectors, Tiling, Waypoints,
};
#[cfg(feature = "h3")]
use crate::{Bounds, H3Airspace};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Degrees {
    lat: f64,
    lon: f64,
}

impl TryFrom<Degrees> for LatLon {
    type Error = Error;

    fn try_from(Degrees { lat, lon }: Degrees) -> Result<Self, Error> {
        Self::new(lat, lon)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct GridParts {
    tiling: Tiling,
    width: u32,
    height: u32,
    #[serde(default)]
    min: [i32; 2],
    #[serde(default)]
    no_fly: Vec<[i32; 2]>,
}

impl From<Grid> for GridParts {
    fn from(grid: Grid) -> Self {
        let no_fly = (0..grid.cell_count() as u32)
            .map(CellId)
            .filter(|&cell| !grid.contains(cell));
        Self {
            tiling: grid.tiling(),
            width: grid.width(),
            height: grid.height(),
            min: grid.min(),
            no_fly: no_fly.map(|cell| grid.coordinates(cell)).collect(),
        }
    }
}

impl TryFrom<GridParts> for Grid {
    type Error = Error;

    fn try_from(parts: GridParts) -> Result<Self, Error> {
        let builder = match parts.tiling {
            Tiling::Square4 => Self::square(parts.width, parts.height).neighbors(4),
            Tiling::Square8 => Self::square(parts.width, parts.height),
            Tiling::Hex => Self::hex(parts.width, parts.height),
        };
        builder.min(parts.min).no_fly(parts.no_fly).build()
    }
}

#[cfg(feature = "h3")]
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Corners {
    south_west: LatLon,
    north_east: LatLon,
}

#[cfg(feature = "h3")]
impl TryFrom<Corners> for Bounds {
    type Error = Error;

    fn try_from(corners: Corners) -> Result<Self, Error> {
        Self::new(corners.south_west, corners.north_east)
    }
}

#[cfg(feature = "h3")]
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct H3Parts {
    bounds: Bounds,
    resolution: u8,
}

#[cfg(feature = "h3")]
impl From<H3Airspace> for H3Parts {
    fn from(airspace: H3Airspace) -> Self {
        Self {
            bounds: airspace.bounds(),
            resolution: airspace.resolution(),
        }
    }
}

#[cfg(feature = "h3")]
impl TryFrom<H3Parts> for H3Airspace {
    type Error = Error;

    fn try_from(parts: H3Parts) -> Result<Self, Error> {
        Self::new(parts.bounds, parts.resolution)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct WaypointParts {
    nodes: Vec<(String, Location)>,
    edges: Vec<Edge>,
}

impl From<Waypoints> for WaypointParts {
    fn from(waypoints: Waypoints) -> Self {
        let nodes = waypoints
            .nodes()
            .map(|(id, location)| (id.to_owned(), location));
        Self {
            nodes: nodes.collect(),
            edges: waypoints.edges().to_vec(),
        }
    }
}

impl TryFrom<WaypointParts> for Waypoints {
    type Error = Error;

    fn try_from(parts: WaypointParts) -> Result<Self, Error> {
        let mut builder = Self::builder();
        for (id, location) in parts.nodes {
            builder.add_node(&id, location)?;
        }
        for Edge {
            from,
            to,
            length,
            one_way,
        } in parts.edges
        {
            if one_way {
                builder.add_one_way(from, to, Some(length))?;
            } else {
                builder.add_edge(from, to, Some(length))?;
            }
        }
        builder.build()
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SectorParts {
    cell_count: u32,
    default_capacity: u32,
    #[serde(default)]
    named: Vec<Named>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Named {
    name: String,
    capacity: u32,
    extent: Extent,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Extent {
    Cells(Vec<CellId>),
    Volumes(Vec<Volume>),
}

/// A floor or a ceiling is left out where there is none, since JSON has no infinity.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Volume {
    floor: Option<f64>,
    ceiling: Option<f64>,
    cells: Vec<CellId>,
}

impl From<Sectors> for SectorParts {
    fn from(sectors: Sectors) -> Self {
        let finite = |height: f64| height.is_finite().then_some(height);
        let named = sectors.named().map(|sector| Named {
            name: sectors.name(sector).unwrap_or_default().to_owned(),
            capacity: sectors.capacity(sector),
            extent: if sectors.has_volumes() {
                let volumes = sectors.volumes(sector).map(|(heights, cells)| Volume {
                    floor: finite(heights.start),
                    ceiling: finite(heights.end),
                    cells: cells.to_vec(),
                });
                Extent::Volumes(volumes.collect())
            } else {
                Extent::Cells(sectors.cells(sector).collect())
            },
        });
        Self {
            cell_count: sectors.cell_count() as u32,
            default_capacity: sectors.default_capacity(),
            named: named.collect(),
        }
    }
}

impl TryFrom<SectorParts> for Sectors {
    type Error = Error;

    fn try_from(parts: SectorParts) -> Result<Self, Error> {
        if parts.cell_count as usize > MAX_CELLS {
            return Err(Error::TooManyCells {
                cells: parts.cell_count.into(),
            });
        }
        let (mut builder, mut names) = (
            Self::of_cells(parts.cell_count, parts.default_capacity).into_builder(),
            BTreeSet::new(),
        );
        for Named {
            name,
            capacity,
            extent,
        } in parts.named
        {
            if !names.insert(name.clone()) {
                return Err(Error::RepeatedSector { name });
            }
            builder = match extent {
                Extent::Cells(cells) => builder.named(name, capacity, cells),
                Extent::Volumes(volumes) if volumes.is_empty() => {
                    return Err(Error::EmptySector { name });
                }
                Extent::Volumes(volumes) => volumes.into_iter().fold(builder, |builder, volume| {
                    let heights = volume.floor.unwrap_or(f64::NEG_INFINITY)
                        ..volume.ceiling.unwrap_or(f64::INFINITY);
                    builder.volume(&name, capacity, heights, volume.cells)
                }),
            };
        }
        builder.build()
    }
}
