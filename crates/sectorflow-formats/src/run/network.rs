//! A network in JSON: the two tables of a scenario, with every length filled in.

use sectorflow_graph::{Error, LatLon, Location, Waypoints};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub(super) struct Tables {
    nodes: Vec<Node>,
    edges: Vec<Edge>,
}

#[derive(Serialize, Deserialize)]
#[serde(
    untagged,
    expecting = "expected a node with id and either x and y, or lat and lon"
)]
enum Node {
    Globe {
        id: String,
        lat: f64,
        lon: f64,
    },
    Point {
        id: String,
        x: f64,
        y: f64,
        #[serde(default, skip_serializing_if = "super::is_default")]
        z: f64,
    },
}

#[derive(Serialize, Deserialize)]
struct Edge {
    from: String,
    to: String,
    length: Option<f64>,
    #[serde(default)]
    one_way: bool,
}

impl Tables {
    pub(super) fn of(waypoints: &Waypoints) -> Self {
        let nodes = waypoints.nodes().map(|(id, location)| {
            let id = id.to_owned();
            match location {
                Location::Globe(place) => Node::Globe {
                    id,
                    lat: place.lat(),
                    lon: place.lon(),
                },
                Location::Point([x, y, z]) => Node::Point { id, x, y, z },
            }
        });
        let id = |cell| waypoints.id(cell).unwrap_or_default().to_owned();
        let edges = waypoints.edges().iter().map(|edge| Edge {
            from: id(edge.from),
            to: id(edge.to),
            length: Some(edge.length),
            one_way: edge.one_way,
        });
        Self {
            nodes: nodes.collect(),
            edges: edges.collect(),
        }
    }

    pub(super) fn build(self) -> Result<Waypoints, Error> {
        let mut builder = Waypoints::builder();
        for node in self.nodes {
            match node {
                Node::Globe { id, lat, lon } => builder.add_node(&id, LatLon::new(lat, lon)?)?,
                Node::Point { id, x, y, z } => builder.add_node(&id, [x, y, z])?,
            };
        }
        for edge in self.edges {
            let (from, to) = (builder.cell(&edge.from)?, builder.cell(&edge.to)?);
            if edge.one_way {
                builder.add_one_way(from, to, edge.length)?;
            } else {
                builder.add_edge(from, to, edge.length)?;
            }
        }
        builder.build()
    }
}
