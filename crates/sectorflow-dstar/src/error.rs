use core::fmt;

/// Why a value was refused or a search could not go on.
///
/// A planner stays usable after an error: it searches afresh at the next call.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// A number that [`Fixed`](crate::Fixed) cannot hold.
    InvalidCost {
        /// The number.
        value: f64,
    },
    /// The search met an edge that costs nothing, which [`bad_edge`](crate::Planner::bad_edge)
    /// names. [`Cost`](crate::Cost) shows how to have free edges.
    ZeroCost,
    /// A node's index is beyond what the store holds.
    NodeOutOfRange {
        /// The index.
        index: usize,
        /// The least index that the store does not hold.
        bound: usize,
    },
    /// Coordinates that are not on the [`Grid`](crate::Grid).
    OffGrid {
        /// The column.
        x: u32,
        /// The row.
        y: u32,
    },
    /// A grid or store of this size cannot be indexed or allocated.
    TooLarge {
        /// How many nodes were asked for.
        nodes: u64,
    },
    /// The graph contradicts the search: a change was not reported, or its
    /// successors and predecessors disagree. [`bad_edge`](crate::Planner::bad_edge) says where.
    GraphMismatch,
    /// The heuristic is inconsistent by more than rounding, or too large to add to a cost, and the
    /// planner was [told](crate::Planner::set_strict_heuristic) not to go on without it.
    InconsistentHeuristic,
    /// A number is outside its range.
    OutOfRange {
        /// What the number stands for.
        name: &'static str,
        /// The number.
        value: f64,
        /// The range.
        expected: &'static str,
    },
}

// Written out, as a derive macro would bring more dependencies than all the rest of the crate.
impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::InvalidCost { value } => {
                write!(
                    f,
                    "cost {value} is neither from 0 to below 2^32 nor infinity"
                )
            }
            Self::ZeroCost => f.write_str(
                "an edge costs nothing; costs must be numbers above zero (`Planner::bad_edge` names it)",
            ),
            Self::NodeOutOfRange { index, bound } => {
                write!(f, "node {index} is outside a store of {bound} nodes")
            }
            Self::OffGrid { x, y } => write!(f, "cell ({x}, {y}) is off the grid"),
            Self::TooLarge { nodes } => write!(f, "{nodes} nodes are too many to hold"),
            Self::GraphMismatch => f.write_str(
                "the graph has an unreported change, or its successors and predecessors disagree \
                 (`Planner::bad_edge` says where)",
            ),
            Self::InconsistentHeuristic => f.write_str(
                "the heuristic changes by more than an edge costs (`Planner::bad_edge` names it), \
                 or overflows",
            ),
            Self::OutOfRange { name, value, expected } => {
                write!(f, "{name} is {value}; expected {expected}")
            }
        }
    }
}

impl core::error::Error for Error {}
