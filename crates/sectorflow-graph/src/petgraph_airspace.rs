use petgraph::visit::{
    EdgeRef, GraphProp, IntoEdgeReferences, IntoNodeReferences, NodeIndexable, NodeRef,
};

use crate::{Airspace, CellId, Error, MAX_CELLS};

/// A copy of any petgraph graph, directed or not, whose nodes have positions.
///
/// The node with index `i` is `CellId::new(i)`. The indices of removed nodes are no-fly cells.
///
/// ```
/// use petgraph::graph::UnGraph;
/// use sectorflow_graph::{CellId, Length, Network, PetgraphAirspace};
///
/// let mut airways = UnGraph::new_undirected();
/// let west = airways.add_node([0.0, 0.0]);
/// let east = airways.add_node([3.0, 4.0]);
/// airways.add_edge(west, east, ());
///
/// let airspace = PetgraphAirspace::new(&airways, |(_, &[x, y])| [x, y, 0.0])?;
/// let network = Network::new(airspace)?;
/// assert_eq!(network.leg(CellId::new(1), CellId::new(0)), Some(Length::from_hops(5)));
/// # Ok::<(), sectorflow_graph::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct PetgraphAirspace {
    positions: Vec<Option<[f64; 3]>>,
    /// Each leg's far end, and its length if that is not the straight distance.
    legs: Vec<Vec<(CellId, Option<f64>)>>,
    two_way: bool,
}

impl PetgraphAirspace {
    /// Copies `graph`, with each edge as long as the distance between its ends.
    ///
    /// # Errors
    /// [`Error::TooManyCells`] if the graph is too large.
    pub fn new<G>(graph: G, position: impl FnMut(G::NodeRef) -> [f64; 3]) -> Result<Self, Error>
    where
        G: IntoNodeReferences + IntoEdgeReferences + NodeIndexable + GraphProp,
    {
        Self::with_lengths(graph, position, |_| None)
    }

    /// Copies `graph`, with the edge lengths that `length` gives; `None` is the straight distance.
    ///
    /// # Errors
    /// [`Error::TooManyCells`] if the graph is too large.
    pub fn with_lengths<G>(
        graph: G,
        mut position: impl FnMut(G::NodeRef) -> [f64; 3],
        mut length: impl FnMut(G::EdgeRef) -> Option<f64>,
    ) -> Result<Self, Error>
    where
        G: IntoNodeReferences + IntoEdgeReferences + NodeIndexable + GraphProp,
    {
        let cells = graph.node_bound();
        if cells > MAX_CELLS {
            return Err(Error::TooManyCells {
                cells: cells as u64,
            });
        }
        let mut positions = vec![None; cells];
        for node in graph.node_references() {
            positions[graph.to_index(node.id())] = Some(position(node));
        }
        let two_way = !graph.is_directed();
        let mut legs = vec![Vec::new(); cells];
        for edge in graph.edge_references() {
            let (from, to) = (graph.to_index(edge.source()), graph.to_index(edge.target()));
            let length = length(edge);
            legs[from].push((CellId(to as u32), length));
            if two_way {
                legs[to].push((CellId(from as u32), length));
            }
        }
        Ok(Self {
            positions,
            legs,
            two_way,
        })
    }
}

impl Airspace for PetgraphAirspace {
    fn cell_count(&self) -> usize {
        self.positions.len()
    }

    fn position(&self, cell: CellId) -> [f64; 3] {
        self.positions
            .get(cell.index())
            .copied()
            .flatten()
            .unwrap_or_default()
    }

    fn neighbors(&self, cell: CellId, visit: &mut dyn FnMut(CellId, f64)) {
        for &(to, length) in self.legs.get(cell.index()).into_iter().flatten() {
            visit(to, length.unwrap_or_else(|| self.distance(cell, to)));
        }
    }

    fn contains(&self, cell: CellId) -> bool {
        self.positions
            .get(cell.index())
            .is_some_and(Option::is_some)
    }

    fn is_two_way(&self) -> bool {
        self.two_way
    }
}
