//! A priority queue tuned to the order in which a search makes its keys.

use alloc::vec::Vec;

use super::heap::Heap;
use super::runs::Runs;
use crate::Cost;

/// A heap this small is as quick as the runs, and a small search then never allocates them.
const SMALL_HEAP: usize = 16;

/// A heap with two short cuts: a stack for the least key, and sorted runs.
///
/// A step straight towards the start leaves the key as it was, so many nodes
/// pass through the stack alone, newest first.
#[derive(Clone, Debug)]
pub(super) struct Lane<N, C> {
    /// The key of all in `front`. No other key is less.
    level: C,
    front: Vec<N>,
    runs: Runs<N, C>,
    heap: Heap<N, C>,
}

impl<N: Copy, C: Cost> Lane<N, C> {
    pub(super) const fn new() -> Self {
        Self {
            level: C::ZERO,
            front: Vec::new(),
            runs: Runs::new(),
            heap: Heap::new(),
        }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.front.len() + self.runs.len() + self.heap.len()
    }

    /// The least key; infinite if there is none.
    #[inline]
    pub(super) fn least(&self) -> C {
        if self.front.is_empty() {
            self.heap.least().min(self.runs.least())
        } else {
            self.level
        }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, key: C, node: N) {
        if key <= self.level {
            if key < self.level {
                self.spill();
                self.level = key;
            }
            self.front.push(node);
        } else if self.heap.len() < SMALL_HEAP || !self.runs.offer(key, node) {
            self.heap.push(key, node);
        }
    }

    #[inline(always)]
    pub(super) fn pop(&mut self) -> Option<(C, N)> {
        let node = match self.front.pop() {
            Some(node) => node,
            None => self.pop_next_level()?,
        };
        Some((self.level, node))
    }

    pub(super) fn clear(&mut self) {
        self.front.clear();
        self.runs.drain(drop);
        self.heap.clear();
    }

    /// Lets `edit` drop or reorder the entries.
    pub(super) fn rebuild(&mut self, edit: impl FnOnce(&mut Vec<(C, N)>)) {
        self.spill();
        self.runs.drain(|(key, node)| self.heap.push(key, node));
        self.heap.rebuild(edit);
    }

    fn pop_next_level(&mut self) -> Option<N> {
        if self.runs.least() < self.heap.least() {
            self.level = self.runs.least();
            self.runs.take_least(|node| self.front.push(node));
            self.front.pop()
        } else {
            let (key, node) = self.heap.pop()?;
            self.level = key;
            Some(node)
        }
    }

    #[cold]
    fn spill(&mut self) {
        for node in self.front.drain(..) {
            self.heap.push(self.level, node);
        }
    }
}

#[cfg(test)]
mod tests {
    use core::iter;

    use super::*;

    /// Fills the stack, the runs and the heap, and then undercuts the stack.
    fn filled() -> (Lane<u64, u64>, Vec<u64>) {
        let mut lane = Lane::new();
        lane.push(50, 50);
        lane.pop();
        let keys = [50, 50]
            .into_iter()
            .chain(60..90)
            .chain((51..60).rev())
            .chain([40, 45]);
        let keys = Vec::from_iter(keys);
        keys.iter().for_each(|&key| lane.push(key, key));
        (lane, keys)
    }

    #[test]
    fn entries_come_out_in_order_under_their_own_keys() {
        let (mut lane, mut keys) = filled();
        assert_eq!((lane.len(), lane.least()), (keys.len(), 40));
        assert!(lane.runs.len() > 0);
        keys.sort_unstable();
        assert!(iter::from_fn(|| lane.pop()).eq(keys.into_iter().map(|key| (key, key))));
    }

    #[test]
    fn a_cleared_lane_is_empty() {
        let (mut lane, _) = filled();
        lane.clear();
        assert_eq!((lane.len(), lane.least(), lane.pop()), (0, u64::MAX, None));
    }
}
