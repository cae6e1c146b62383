use core::cmp::Reverse;
use core::fmt;
use core::hash::{BuildHasher, Hash};

use hashbrown::HashMap;
use priority_queue::PriorityQueue;
use rustc_hash::FxBuildHasher;

use super::{Key, Label, Store};
use crate::{Cost, Error};

/// A store for any hashable node. It grows only with what was explored, so the
/// graph may be endless. No result depends on the hasher.
///
/// ```
/// use sectorflow_dstar::{HashedStore, Planner, from_fn};
///
/// let line = |&at: &i64| [(at - 1, 1_u32), (at + 1, 1)];
/// let mut planner = Planner::new(HashedStore::new(), -2, 1);
/// assert_eq!(planner.route(&from_fn(line, line))?, Some(&[-2, -1, 0, 1][..]));
/// # Ok::<(), sectorflow_dstar::Error>(())
/// ```
#[derive(Clone)]
pub struct HashedStore<N, C, H = FxBuildHasher> {
    labels: HashMap<N, Label<C>, H>,
    /// The greatest goes first: the least key, and of those the latest push.
    queue: PriorityQueue<N, (Reverse<Key<C>>, u64), H>,
    pushes: u64,
}

impl<N: Clone + Eq + Hash, C: Cost> HashedStore<N, C> {
    /// An empty store with a fast hasher, which does not resist chosen collisions.
    pub fn new() -> Self {
        Self::default()
    }
}

impl<N: Clone + Eq + Hash, C: Cost, H: BuildHasher + Clone> HashedStore<N, C, H> {
    /// An empty store with this hasher.
    pub fn with_hasher(hasher: H) -> Self {
        Self {
            labels: HashMap::with_hasher(hasher.clone()),
            queue: PriorityQueue::with_hasher(hasher),
            pushes: 0,
        }
    }
}

impl<N: Clone + Eq + Hash, C: Cost, H: BuildHasher + Clone + Default> Default
    for HashedStore<N, C, H>
{
    fn default() -> Self {
        Self::with_hasher(H::default())
    }
}

impl<N: Clone + Eq + Hash, C: Cost, H: BuildHasher> Store for HashedStore<N, C, H> {
    type Node = N;
    type Cost = C;

    fn label(&self, node: &N) -> Label<C> {
        self.labels.get(node).copied().unwrap_or(Label::UNSEEN)
    }

    fn set_label(&mut self, node: &N, label: Label<C>) -> Result<(), Error> {
        self.labels.insert(node.clone(), label);
        Ok(())
    }

    fn push(&mut self, node: N, key: Key<C>) {
        self.pushes += 1;
        self.queue.push_increase(node, (Reverse(key), self.pushes));
    }

    fn pop(&mut self) -> Option<(N, Key<C>)> {
        self.queue
            .pop()
            .map(|(node, (Reverse(key), _))| (node, key))
    }

    fn clear(&mut self) {
        self.labels.clear();
        self.queue.clear();
    }
}

impl<N, C, H> fmt::Debug for HashedStore<N, C, H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("HashedStore")
            .field("nodes", &self.labels.len())
            .finish_non_exhaustive()
    }
}
