//! Where a planner keeps what it knows of each node, and its queue.

mod dense;
#[cfg(feature = "hashed")]
mod hashed;
mod heap;
mod open_list;
mod paged;
mod queue;
mod runs;

use alloc::vec::Vec;

pub use dense::DenseStore;
#[cfg(feature = "hashed")]
pub use hashed::HashedStore;
pub(crate) use open_list::OpenList;
pub use paged::PagedStore;

use crate::{Cost, Error};

/// A planner's memory: a [`Label`] for each node, and a priority queue of nodes.
///
/// | Store | Nodes | Memory |
/// |---|---|---|
/// | [`DenseStore`] | indices below a bound | for all nodes; the fastest |
/// | [`PagedStore`] | any indices | for what was explored |
/// | `HashedStore` | anything hashable | for what was explored |
///
/// The queue may be lazy. It has to keep only the least key of each node, and
/// only while the node's label is not [consistent](Label::is_consistent). The
/// planner skips whatever else it is handed.
///
/// ```
/// use std::collections::{BTreeMap, BTreeSet};
///
/// use sectorflow_dstar::{Error, Fixed, Grid, GridCell, Key, Label, Planner, Store};
///
/// /// Needs only that nodes have an order.
/// #[derive(Default)]
/// struct Sorted {
///     labels: BTreeMap<GridCell, Label<Fixed>>,
///     queue: BTreeSet<(Key<Fixed>, GridCell)>,
/// }
///
/// impl Store for Sorted {
///     type Node = GridCell;
///     type Cost = Fixed;
///
///     fn label(&self, node: &GridCell) -> Label<Fixed> {
///         self.labels.get(node).copied().unwrap_or(Label::UNSEEN)
///     }
///     fn set_label(&mut self, node: &GridCell, label: Label<Fixed>) -> Result<(), Error> {
///         self.labels.insert(*node, label);
///         Ok(())
///     }
///     fn push(&mut self, node: GridCell, key: Key<Fixed>) {
///         self.queue.insert((key, node));
///     }
///     fn pop(&mut self) -> Option<(GridCell, Key<Fixed>)> {
///         self.queue.pop_first().map(|(key, node)| (node, key))
///     }
///     fn clear(&mut self) {
///         *self = Self::default();
///     }
/// }
///
/// let grid = Grid::new(5, 5)?;
/// let mut planner = Planner::new(Sorted::default(), grid.cell(0, 0)?, grid.cell(4, 4)?);
/// assert_eq!(planner.plan(&grid)?.cost(), Some(Fixed::SQRT_2 * 4));
/// # Ok::<(), Error>(())
/// ```
pub trait Store {
    /// What names a node.
    type Node: Clone + Eq;
    /// What edges and routes cost.
    type Cost: Cost;

    /// The node's label; [`Label::UNSEEN`] if none was set.
    fn label(&self, node: &Self::Node) -> Label<Self::Cost>;

    /// Sets the node's label.
    ///
    /// # Errors
    /// If the store has no room for this node.
    fn set_label(&mut self, node: &Self::Node, label: Label<Self::Cost>) -> Result<(), Error>;

    /// Queues a node, which may be queued already.
    fn push(&mut self, node: Self::Node, key: Key<Self::Cost>);

    /// Takes out a node with the least key. Taking the newest of them makes the
    /// search follow one of many equal routes and leave the rest unexplored.
    fn pop(&mut self) -> Option<(Self::Node, Key<Self::Cost>)>;

    /// Forgets all labels and empties the queue.
    fn clear(&mut self);

    /// Does a part of [`clear`](Self::clear), in about the time of this many look-ups, and says
    /// whether all is done. It is called until it is. The default clears at once.
    fn clear_within(&mut self, _steps: u64) -> bool {
        self.clear();
        true
    }
}

/// A node that is a small number, as [`DenseStore`] and [`PagedStore`] need.
pub trait NodeIndex: Copy + Eq {
    /// The number, which no other node shares.
    fn index(self) -> usize;
}

macro_rules! unsigned_indices {
    ($($integer:ty),*) => {$(
        impl NodeIndex for $integer {
            #[inline]
            fn index(self) -> usize {
                self as usize
            }
        }
    )*};
}

unsigned_indices!(u8, u16, u32, usize);

/// What a search knows of one node's cost to the goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Label<C> {
    pub(crate) g: C,
    pub(crate) rhs: C,
}

impl<C: Cost> Label<C> {
    /// The label of a node that the search has not reached.
    pub const UNSEEN: Self = Self {
        g: C::INFINITY,
        rhs: C::INFINITY,
    };

    /// The cost as of the node's last expansion.
    pub fn g(self) -> C {
        self.g
    }

    /// The cost by way of the best successor's `g`; zero at a goal.
    pub fn rhs(self) -> C {
        self.rhs
    }

    /// Whether the two agree, so that the node needs no expansion.
    #[inline]
    pub fn is_consistent(self) -> bool {
        self.g == self.rhs
    }

    /// The node's key, where `offset` is its heuristic plus the key modifier.
    #[inline]
    pub(crate) fn key(self, offset: C) -> Key<C> {
        Key {
            estimate: self.g.min(self.rhs).plus(offset),
            wave: if self.g < self.rhs {
                Wave::Raise
            } else {
                Wave::Lower
            },
        }
    }
}

/// A node's place in the queue; the least goes first.
// The published key breaks ties towards the goal, and so expands every one of
// many equal routes. Correctness needs only that costs which are too low be
// withdrawn before any cost at the same estimate is trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key<C> {
    pub(crate) estimate: C,
    pub(crate) wave: Wave,
}

impl<C: Cost> Key<C> {
    pub(crate) const LEAST: Self = Self {
        estimate: C::ZERO,
        wave: Wave::Raise,
    };
}

/// Which way a node's `g` has to move.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Wave {
    Raise,
    Lower,
}

/// `vec![value; len]`, with an error where that would abort.
pub(crate) fn filled<T: Clone>(len: usize, value: T) -> Result<Vec<T>, Error> {
    let mut items = Vec::new();
    items
        .try_reserve_exact(len)
        .map_err(|_| Error::TooLarge { nodes: len as u64 })?;
    items.resize(len, value);
    Ok(items)
}
