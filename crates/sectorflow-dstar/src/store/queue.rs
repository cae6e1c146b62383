//! The lazy queue that the stores for indices share.

use alloc::boxed::Box;
use core::mem;

use hashbrown::HashSet;
use rustc_hash::FxBuildHasher;

use super::open_list::OpenList;
use super::{Key, NodeIndex, Wave};
use crate::Cost;

/// Below this length, stale entries are not worth a sweep.
const LEAST_LIMIT: usize = 256;
/// Entries that a sweep looks at for each push.
const SWEEP_RATE: usize = 4;

/// A queue with lazy deletion: superseded entries stay, so nodes need not track their position.
///
/// Once they pile up they are swept out, a few at each push, so that no call takes long.
#[derive(Clone, Debug)]
pub(super) struct Queue<N, C> {
    active: Waves<N, C>,
    /// Kept between sweeps for its memory.
    sweep: Option<Box<Sweep<N, C>>>,
    /// The length at which a sweep begins; zero while one is under way.
    limit: usize,
}

/// One open list for each wave, which keeps comparisons to one cost.
#[derive(Clone, Debug)]
struct Waves<N, C> {
    raise: OpenList<N, C>,
    lower: OpenList<N, C>,
}

#[derive(Clone, Debug)]
struct Sweep<N, C> {
    /// The entries that have yet to be looked at.
    unswept: Waves<N, C>,
    /// The nodes whose least entry has been moved back to the queue.
    kept: HashSet<usize, FxBuildHasher>,
    limit: usize,
}

impl<N: NodeIndex, C: Cost> Queue<N, C> {
    pub(super) const fn new() -> Self {
        Self {
            active: Waves::new(),
            sweep: None,
            limit: LEAST_LIMIT,
        }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, node: N, key: Key<C>, is_consistent: impl Fn(N) -> bool) {
        if self.active.push(node, key) > self.limit {
            self.advance_sweep(is_consistent);
        }
    }

    #[inline(always)]
    pub(super) fn pop(&mut self) -> Option<(N, Key<C>)> {
        if self.limit == 0
            && let Some(entry) = self.pop_unswept()
        {
            return Some(entry);
        }
        self.active.pop()
    }

    pub(super) fn clear(&mut self) {
        self.active.clear();
        self.end_sweep();
    }

    /// The least entry, if the sweep has yet to reach it.
    #[cold]
    fn pop_unswept(&mut self) -> Option<(N, Key<C>)> {
        let unswept = &mut self.sweep.as_mut()?.unswept;
        let Some(least) = unswept.least() else {
            self.end_sweep();
            return None;
        };
        if self.active.least().is_some_and(|active| active <= least) {
            return None;
        }
        unswept.pop()
    }

    /// Keeps the least entry of each node that still needs one.
    #[cold]
    fn advance_sweep(&mut self, is_consistent: impl Fn(N) -> bool) {
        let sweep = self.sweep.get_or_insert_with(|| {
            Box::new(Sweep {
                unswept: Waves::new(),
                kept: HashSet::default(),
                limit: LEAST_LIMIT,
            })
        });
        if mem::take(&mut self.limit) != 0 {
            mem::swap(&mut self.active, &mut sweep.unswept);
            // A sweep would reverse the ties, and so turn the search from the route it follows.
            self.active
                .lower
                .take_ties_from(&mut sweep.unswept.lower, sweep.limit / 2);
        }
        for _ in 0..SWEEP_RATE {
            let Some((node, key)) = sweep.unswept.pop() else {
                return self.end_sweep();
            };
            if !is_consistent(node) && sweep.kept.insert(node.index()) {
                self.active.push(node, key);
            }
        }
    }

    fn end_sweep(&mut self) {
        if self.limit == 0
            && let Some(sweep) = &mut self.sweep
        {
            sweep.limit = sweep.limit.max(4 * sweep.kept.len());
            self.limit = sweep.limit;
            sweep.unswept.clear();
            sweep.kept.clear();
        }
    }
}

impl<N: Copy, C: Cost> Waves<N, C> {
    const fn new() -> Self {
        Self {
            raise: OpenList::new(),
            lower: OpenList::new(),
        }
    }

    /// Returns the length of the entry's list.
    #[inline(always)]
    fn push(&mut self, node: N, key: Key<C>) -> usize {
        let list = match key.wave {
            Wave::Raise => &mut self.raise,
            Wave::Lower => &mut self.lower,
        };
        list.push(key.estimate, node);
        list.len()
    }

    #[inline(always)]
    fn is_raise_next(&self) -> bool {
        self.raise.len() > 0 && self.raise.least() <= self.lower.least()
    }

    fn least(&self) -> Option<Key<C>> {
        let (wave, list) = if self.is_raise_next() {
            (Wave::Raise, &self.raise)
        } else {
            (Wave::Lower, &self.lower)
        };
        let estimate = list.least();
        (list.len() > 0).then_some(Key { estimate, wave })
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<(N, Key<C>)> {
        let (wave, (estimate, node)) = if self.is_raise_next() {
            (Wave::Raise, self.raise.pop()?)
        } else {
            (Wave::Lower, self.lower.pop()?)
        };
        Some((node, Key { estimate, wave }))
    }

    fn clear(&mut self) {
        self.raise.clear();
        self.lower.clear();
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
                assert!(queue.active.lower.len() <= 4 * 150 + 1);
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
