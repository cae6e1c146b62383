//! The lazy queue that the stores for indices share.

use super::heap::Heap;
use super::{Key, NodeIndex, Wave};
use crate::Cost;

/// Below this length, stale entries are not worth a sweep.
const LEAST_LIMIT: usize = 256;

/// A queue that leaves superseded entries in place, so that nodes need not track
/// their position in it. One heap for each wave keeps comparisons to one cost.
#[derive(Clone, Debug)]
pub(super) struct Queue<N, C> {
    raise: Heap<N, C>,
    lower: Heap<N, C>,
    /// The length at which stale entries are swept out.
    limit: usize,
}

impl<N: NodeIndex, C: Cost> Queue<N, C> {
    pub(super) const fn new() -> Self {
        Self {
            raise: Heap::new(),
            lower: Heap::new(),
            limit: LEAST_LIMIT,
        }
    }

    #[inline]
    pub(super) fn push(&mut self, node: N, key: Key<C>, is_consistent: impl Fn(N) -> bool) {
        let heap = match key.wave {
            Wave::Raise => &mut self.raise,
            Wave::Lower => &mut self.lower,
        };
        heap.push(key.estimate, node);
        if heap.len() > self.limit {
            self.sweep(is_consistent);
        }
    }

    #[inline]
    pub(super) fn peek(&self) -> Option<Key<C>> {
        let key = |wave| move |estimate| Key { estimate, wave };
        let lower = self.lower.peek().map(key(Wave::Lower));
        match self.raise.peek().map(key(Wave::Raise)) {
            None => lower,
            Some(raise) => Some(lower.map_or(raise, |lower| lower.min(raise))),
        }
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<N> {
        match self.peek()?.wave {
            Wave::Raise => self.raise.pop(),
            Wave::Lower => self.lower.pop(),
        }
    }

    pub(super) fn clear(&mut self) {
        self.raise.clear();
        self.lower.clear();
    }

    /// Keeps the least entry of each node that still needs one.
    #[cold]
    fn sweep(&mut self, is_consistent: impl Fn(N) -> bool) {
        for heap in [&mut self.raise, &mut self.lower] {
            heap.rebuild(|entries| {
                entries.retain(|&(_, node)| !is_consistent(node));
                entries.sort_unstable_by_key(|&(key, node)| (node.index(), key));
                entries.dedup_by_key(|&mut (_, node)| node);
            });
            self.limit = self.limit.max(4 * heap.len());
        }
    }
}
