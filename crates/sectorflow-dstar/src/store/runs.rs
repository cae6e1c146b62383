//! Sorted runs, which spare a heap most of its work where edge costs repeat.

use alloc::collections::VecDeque;

use crate::Cost;

/// An eight-neighbour grid raises a key by one of five amounts.
const RUNS: usize = 6;

/// A few first-in, first-out queues, each in rising order of key.
///
/// A search takes keys in rising order, so those it queues a fixed amount higher
/// arrive sorted. Adding each to the run whose end fits it best, as in patience
/// sorting, finds these sequences without knowing the amounts.
#[derive(Clone, Debug)]
pub(super) struct Runs<N, C> {
    runs: [VecDeque<(C, N)>; RUNS],
    /// The last key added to each run, in falling order.
    tails: [C; RUNS],
    /// The first key of each run; infinite if it is empty.
    heads: [C; RUNS],
    least: C,
}

impl<N: Copy, C: Cost> Runs<N, C> {
    pub(super) const fn new() -> Self {
        Self {
            runs: [const { VecDeque::new() }; RUNS],
            tails: [C::ZERO; RUNS],
            heads: [C::INFINITY; RUNS],
            least: C::INFINITY,
        }
    }

    /// The least key; infinite if there is none.
    #[inline]
    pub(super) fn least(&self) -> C {
        self.least
    }

    /// Adds an entry if some run can take it, and says whether one could.
    #[inline]
    pub(super) fn try_push(&mut self, key: C, node: N) -> bool {
        if key < self.tails[RUNS - 1] || key == C::INFINITY {
            return false;
        }
        let run = self.tails[..RUNS - 1]
            .iter()
            .filter(|&&tail| tail > key)
            .count();
        self.runs[run].push_back((key, node));
        self.tails[run] = key;
        self.heads[run] = self.heads[run].min(key);
        self.least = self.least.min(key);
        true
    }

    /// Takes out all the nodes with the least key, which must be finite.
    #[inline]
    pub(super) fn take_least(&mut self, mut take: impl FnMut(N)) {
        let level = self.least;
        self.least = C::INFINITY;
        for (run, head) in self.runs.iter_mut().zip(&mut self.heads) {
            while *head == level
                && let Some((_, node)) = run.pop_front()
            {
                take(node);
                *head = run.front().map_or(C::INFINITY, |&(key, _)| key);
            }
            self.least = self.least.min(*head);
        }
    }

    pub(super) fn clear(&mut self) {
        self.runs.iter_mut().for_each(VecDeque::clear);
        (self.tails, self.heads) = ([C::ZERO; RUNS], [C::INFINITY; RUNS]);
        self.least = C::INFINITY;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_raised_by_a_few_amounts_all_find_a_run() {
        let mut runs = Runs::<(), u64>::new();
        for level in 1..50 {
            for rise in 0..RUNS as u64 {
                assert!(runs.try_push(level / 2 + 100 * (RUNS as u64 - rise), ()));
            }
        }
        assert_eq!(runs.least(), 100);
        assert!(!runs.try_push(110, ()) && !runs.try_push(u64::MAX, ()));
    }
}
