//! The open list of a [`Scout`](crate::Scout).

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hint::select_unpredictable;

use sectorflow_graph::Length;

const WORD: usize = u64::BITS as usize;
const BUCKETS: usize = WORD * WORD;
/// Ends the list of a bucket.
const END: u32 = u32::MAX;

/// Gives items back in exact order of estimate, then of tie-break, then of arrival.
///
/// Sifting a heap mispredicts a branch or two for every entry, and half of a
/// search's entries never come out. So estimates near the last one taken are
/// dropped into narrow buckets, most of which hold one. A heap orders the
/// contents of a shared bucket, and the estimates that have no bucket.
///
/// The engine's open list is fast only where edge costs repeat, which a surface's do not. The
/// `table1_array_astar` benchmark shows what this gains over a heap.
#[derive(Clone)]
pub(crate) struct BucketQueue<T> {
    /// By id.
    entries: Vec<Queued<T>>,
    /// The latest id of each bucket that is in use.
    heads: Box<[u32; BUCKETS]>,
    /// A bit for each bucket in use, and a bit for each of those words that is not zero.
    used: [u64; WORD],
    used_words: u64,
    /// Where the first bucket begins.
    floor: u64,
    /// The binary logarithm of a bucket's width.
    grain: u32,
    heap: BinaryHeap<Reverse<u128>>,
}

#[derive(Clone, Copy)]
struct Queued<T> {
    estimate: u64,
    tie_break: u32,
    next: u32,
    item: T,
}

impl<T> Default for BucketQueue<T> {
    fn default() -> Self {
        Self {
            entries: Vec::new(),
            heads: Box::new([END; BUCKETS]),
            used: [0; WORD],
            used_words: 0,
            floor: 0,
            grain: 0,
            heap: BinaryHeap::new(),
        }
    }
}

impl<T: Copy> BucketQueue<T> {
    /// Gives up every item pushed, taken or not.
    pub(crate) fn drain(&mut self) -> impl Iterator<Item = T> {
        self.heap.clear();
        (self.used, self.used_words) = ([0; WORD], 0);
        self.entries.drain(..).map(|entry| entry.item)
    }

    /// Spreads the buckets of an empty queue over about 64 legs upwards from `least`.
    pub(crate) fn set_range(&mut self, least: Length, leg: Length) {
        self.floor = least.units();
        self.grain = (leg.units() / WORD as u64).max(1).ilog2();
    }

    /// The item gets the next id; they count from 0.
    #[inline(always)]
    pub(crate) fn push(&mut self, estimate: Length, tie_break: u32, item: T) {
        let id = self.entries.len() as u32;
        let mut entry = Queued {
            estimate: estimate.units(),
            tie_break,
            next: END,
            item,
        };
        let bucket = entry.estimate.wrapping_sub(self.floor) >> self.grain;
        if entry.estimate >= self.floor && bucket < BUCKETS as u64 {
            let bucket = bucket as usize;
            let (word, bit) = (bucket / WORD, 1 << (bucket % WORD));
            entry.next = select_unpredictable(self.used[word] & bit != 0, self.heads[bucket], END);
            self.heads[bucket] = id;
            self.used[word] |= bit;
            self.used_words |= 1 << word;
        } else {
            self.heap.push(entry.key(id));
        }
        self.entries.push(entry);
    }

    /// The item of an id, taken or not.
    pub(crate) fn item(&self, id: u32) -> T {
        self.entries[id as usize].item
    }

    /// The least item's id, with its estimate and its item.
    #[inline(always)]
    pub(crate) fn pop(&mut self) -> Option<(u32, Length, T)> {
        if self.used_words == 0 {
            return self
                .pop_heap()
                .inspect(|(_, estimate, _)| self.floor = estimate.units());
        }
        let word = self.used_words.trailing_zeros() as usize;
        let bucket = word * WORD + self.used[word].trailing_zeros() as usize % WORD;
        let rival = self.heap.peek().map(|&Reverse(key)| (key >> 64) as u64);
        if rival.is_some_and(|rival| rival < self.floor + ((bucket as u64) << self.grain)) {
            return self.pop_heap();
        }
        self.used[word] &= self.used[word] - 1;
        self.used_words ^= u64::from(self.used[word] == 0) << word;

        let mut id = self.heads[bucket];
        let entry = self.entries[id as usize];
        if entry.next == END && rival.is_none_or(|rival| entry.estimate < rival) {
            return Some((id, Length::from_units(entry.estimate), entry.item));
        }
        while id != END {
            let entry = self.entries[id as usize];
            self.heap.push(entry.key(id));
            id = entry.next;
        }
        self.pop_heap()
    }

    fn pop_heap(&mut self) -> Option<(u32, Length, T)> {
        let Reverse(key) = self.heap.pop()?;
        let id = key as u32;
        Some((id, Length::from_units((key >> 64) as u64), self.item(id)))
    }
}

impl<T> Queued<T> {
    /// Packed to compare in one step.
    #[inline]
    fn key(&self, id: u32) -> Reverse<u128> {
        Reverse(u128::from(self.estimate) << 64 | u128::from(self.tie_break) << 32 | u128::from(id))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn estimates_on_either_side_of_the_last_bucket_come_out() {
        let mut queue = BucketQueue::default();
        queue.set_range(Length::ZERO, Length::ZERO);
        for estimate in [BUCKETS, BUCKETS - 1] {
            queue.push(Length::from_units(estimate as u64), 0, estimate);
        }
        let items = [(); 3].map(|()| queue.pop().map(|(.., item)| item));
        assert_eq!(items, [Some(BUCKETS - 1), Some(BUCKETS), None]);
    }

    #[test]
    fn items_come_out_in_order_however_the_estimates_are_spread() {
        let mut queue = BucketQueue::default();
        let mut draws = (1u64..).map(|n| n.wrapping_mul(0x9e37_79b9_7f4a_7c15).swap_bytes());
        for leg in [0, 64, 256, 1 << 24, u64::MAX] {
            for spread in [3, 1 << 12, 1 << 14, 1 << 22, 1 << 31, u64::MAX] {
                queue.drain().for_each(drop);
                queue.set_range(Length::from_units(2), Length::from_units(leg));
                let mut sorted = BTreeSet::new();
                for (id, draw) in (0..600).zip(&mut draws) {
                    let (estimate, tie_break) = (Length::from_units(draw % spread), id % 2);
                    queue.push(estimate, tie_break, !id);
                    sorted.insert((estimate, tie_break, id));
                    // Half way, the queue is drained and its buckets move. It ends with entries to drain.
                    for _ in 0..if id == 300 { 300 } else { draw % 5 / 3 } {
                        let first = sorted.pop_first();
                        let first = first.map(|(estimate, _, id)| (id, estimate, !id));
                        assert_eq!(queue.pop(), first, "leg {leg}, spread {spread}");
                    }
                }
            }
        }
    }
}
