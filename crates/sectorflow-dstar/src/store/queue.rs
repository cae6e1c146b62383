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

#[cfg(test)]
mod tests {
    use alloc::collections::BTreeMap;

    use super::*;

    /// Queues each node's keys as a search would, in both waves, with ties, repeated
    /// steps, stray keys and enough entries to be swept.
    #[test]
    fn each_node_comes_out_in_order_of_its_least_key() {
        let mut queue = Queue::<u32, u64>::new();
        let mut waiting = BTreeMap::<u32, Key<u64>>::new();
        let (mut random, mut level) = (1_u64, 0);
        let mut below = |bound: u64| {
            random = random
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1);
            (random >> 33) % bound
        };
        for turn in 0..12_000 {
            if turn == 6000 {
                queue.clear();
                waiting.clear();
            } else if below(4) > 0 && turn % 3000 < 2000 {
                let estimate = match below(20) {
                    0 => below(level + 1),
                    1 => u64::MAX,
                    2..6 => level + below(500),
                    _ => level + 60 * below(5),
                };
                let wave = if below(8) == 0 {
                    Wave::Raise
                } else {
                    Wave::Lower
                };
                let (node, key) = (below(150) as u32, Key { estimate, wave });
                waiting
                    .entry(node)
                    .and_modify(|least| *least = key.min(*least))
                    .or_insert(key);
                queue.push(node, key, |node| !waiting.contains_key(&node));
                assert!(queue.lower.len() <= 4 * 150);
            } else if let Some((node, key)) = queue.pop() {
                // A stale entry may come out, but never ahead of a lesser live one.
                assert!(waiting.values().all(|&least| key <= least));
                waiting.remove(&node);
                level = key.estimate.min(1 << 40);
            } else {
                assert!(waiting.is_empty());
            }
        }
    }
}
