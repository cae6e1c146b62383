//! The lazy queue that the stores for indices share.

use super::lane::Lane;
use super::{Key, NodeIndex, Wave};
use crate::Cost;

/// Below this length, stale entries are not worth a sweep.
const LEAST_LIMIT: usize = 256;

/// A queue that leaves superseded entries in place, so that nodes need not track
/// their position in it. One lane for each wave keeps comparisons to one cost.
#[derive(Clone, Debug)]
pub(super) struct Queue<N, C> {
    raise: Lane<N, C>,
    lower: Lane<N, C>,
    /// The length at which stale entries are swept out.
    limit: usize,
}

impl<N: NodeIndex, C: Cost> Queue<N, C> {
    pub(super) const fn new() -> Self {
        Self {
            raise: Lane::new(),
            lower: Lane::new(),
            limit: LEAST_LIMIT,
        }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, node: N, key: Key<C>, is_consistent: impl Fn(N) -> bool) {
        let lane = match key.wave {
            Wave::Raise => &mut self.raise,
            Wave::Lower => &mut self.lower,
        };
        lane.push(key.estimate, node);
        if lane.len() > self.limit {
            self.sweep(is_consistent);
        }
    }

    #[inline(always)]
    pub(super) fn pop(&mut self) -> Option<(N, Key<C>)> {
        let (wave, (estimate, node)) =
            if self.raise.len() > 0 && self.raise.least() <= self.lower.least() {
                (Wave::Raise, self.raise.pop()?)
            } else {
                (Wave::Lower, self.lower.pop()?)
            };
        Some((node, Key { estimate, wave }))
    }

    pub(super) fn clear(&mut self) {
        self.raise.clear();
        self.lower.clear();
    }

    /// Keeps the least entry of each node that still needs one.
    #[cold]
    fn sweep(&mut self, is_consistent: impl Fn(N) -> bool) {
        for lane in [&mut self.raise, &mut self.lower] {
            lane.rebuild(|entries| {
                entries.retain(|&(_, node)| !is_consistent(node));
                entries.sort_unstable_by_key(|&(key, node)| (node.index(), key));
                entries.dedup_by_key(|&mut (_, node)| node);
            });
            self.limit = self.limit.max(4 * lane.len());
        }
    }
}
