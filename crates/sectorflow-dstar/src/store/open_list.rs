//! A priority queue tuned to the order in which a search makes its keys.

use alloc::vec::Vec;
use core::mem;

use super::heap::Heap;
use super::runs::Runs;
use crate::Cost;

/// A heap this small is as quick as the runs, and a small search then never allocates them.
const SMALL_HEAP: usize = 16;
/// Once the runs have refused this many more keys than they took, edge costs do not repeat, and
/// trying them further only costs time: a tenth of a search on roads.
const MOST_REFUSALS: i32 = 128;

/// A heap behind two faster structures: a stack for the least key, and sorted runs.
///
/// A step straight towards the start leaves the key as it was, so many nodes pass through the
/// stack alone. The newest goes first, so the search follows one of many equal routes.
#[derive(Clone, Debug)]
pub(crate) struct OpenList<N, C> {
    /// The key of all in `front`. No other key is less.
    level: C,
    front: Vec<N>,
    runs: Runs<N, C>,
    heap: Heap<N, C>,
    len: usize,
    /// Keys that the runs refused, less those that they took.
    refusals: i32,
}

impl<N: Copy, C: Cost> Default for OpenList<N, C> {
    fn default() -> Self {
        Self::new()
    }
}

impl<N: Copy, C: Cost> OpenList<N, C> {
    pub(crate) const fn new() -> Self {
        Self {
            level: C::ZERO,
            front: Vec::new(),
            runs: Runs::new(),
            heap: Heap::new(),
            len: 0,
            refusals: 0,
        }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// The least key; infinite if there is none.
    #[inline]
    pub(crate) fn least(&self) -> C {
        if self.front.is_empty() {
            self.heap.least().min(self.runs.least())
        } else {
            self.level
        }
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, key: C, node: N) {
        self.len += 1;
        if key <= self.level {
            if key < self.level {
                self.spill();
                self.level = key;
            }
            self.front.push(node);
        } else if self.refusals > MOST_REFUSALS || self.heap.len() < SMALL_HEAP {
            self.heap.push(key, node);
        } else if self.runs.try_push(key, node) {
            self.refusals = self.refusals.saturating_sub(1);
        } else {
            self.refusals += 1;
            self.heap.push(key, node);
        }
    }

    #[inline(always)]
    pub(crate) fn pop(&mut self) -> Option<(C, N)> {
        let node = match self.front.pop() {
            Some(node) => node,
            None => self.pop_next_level()?,
        };
        self.len -= 1;
        Some((self.level, node))
    }

    pub(crate) fn clear(&mut self) {
        (self.level, self.len, self.refusals) = (C::ZERO, 0, 0);
        self.front.clear();
        self.runs.clear();
        self.heap.clear();
    }

    /// Fills an empty list with the stack of `other`, if that holds at most `most` nodes.
    pub(crate) fn take_ties_from(&mut self, other: &mut Self, most: usize) {
        if other.front.len() <= most {
            mem::swap(&mut self.front, &mut other.front);
            (self.level, self.len) = (other.level, self.front.len());
            other.len -= self.len;
        }
    }

    #[inline]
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
    fn filled() -> (OpenList<u64, u64>, Vec<u64>) {
        let mut list = OpenList::new();
        list.push(50, 50);
        list.pop();
        let keys = [50, 50]
            .into_iter()
            .chain(60..90)
            .chain((51..60).rev())
            .chain([40, 45]);
        let keys = Vec::from_iter(keys);
        keys.iter().for_each(|&key| list.push(key, key));
        (list, keys)
    }

    #[test]
    fn entries_come_out_in_order_under_their_own_keys() {
        let (mut list, mut keys) = filled();
        assert_eq!((list.len(), list.least()), (keys.len(), 40));
        assert!(list.runs.least() < u64::MAX);
        keys.sort_unstable();
        assert!(iter::from_fn(|| list.pop()).eq(keys.into_iter().map(|key| (key, key))));
    }

    #[test]
    fn a_cleared_list_is_empty() {
        let (mut list, _) = filled();
        list.clear();
        assert_eq!((list.len(), list.least(), list.pop()), (0, u64::MAX, None));
    }
}
