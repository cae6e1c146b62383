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
    len: usize,
}

impl<N: Copy, C: Cost> Runs<N, C> {
    pub(super) const fn new() -> Self {
        Self {
            runs: [const { VecDeque::new() }; RUNS],
            tails: [C::ZERO; RUNS],
            heads: [C::INFINITY; RUNS],
            least: C::INFINITY,
            len: 0,
        }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// The least key; infinite if there is none.
    #[inline]
    pub(super) fn least(&self) -> C {
        self.least
    }

    /// Adds an entry if some run can take it, and says whether one could.
    #[inline]
    pub(super) fn offer(&mut self, key: C, node: N) -> bool {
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
        self.len += 1;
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
                self.len -= 1;
                *head = run.front().map_or(C::INFINITY, |&(key, _)| key);
            }
            self.least = self.least.min(*head);
        }
    }

    /// Takes out every entry.
    pub(super) fn drain(&mut self, mut take: impl FnMut((C, N))) {
        for run in &mut self.runs {
            run.drain(..).for_each(&mut take);
        }
        (self.tails, self.heads) = ([C::ZERO; RUNS], [C::INFINITY; RUNS]);
        (self.least, self.len) = (C::INFINITY, 0);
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
                assert!(runs.offer(level / 2 + 100 * (RUNS as u64 - rise), ()));
            }
        }
        assert_eq!((runs.len(), runs.least()), (49 * RUNS, 100));
        assert!(!runs.offer(110, ()) && !runs.offer(u64::MAX, ()));
    }
}
