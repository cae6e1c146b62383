use alloc::vec::Vec;
use core::{fmt, mem};

use super::queue::Queue;
use super::{Key, Label, NodeIndex, Store, filled};
use crate::{Cost, Error};

/// How many neighbouring labels share one bit of `touched`.
const BLOCK: usize = 16;
const BLOCKS_PER_WORD: usize = u64::BITS as usize;

/// The fastest store: one array, with two costs for every node of the graph.
///
/// It is cleared in time that grows with what was explored, so keep a planner and
/// [`reset`](crate::Planner::reset) it for each new query.
///
/// ```
/// use sectorflow_dstar::DenseStore;
///
/// assert!(DenseStore::<u32, u64>::new(1000).is_ok());
/// assert!(DenseStore::<u32, u64>::new(usize::MAX).is_err());
/// ```
#[derive(Clone)]
pub struct DenseStore<N, C> {
    labels: Vec<Label<C>>,
    touched: Vec<u64>,
    /// The words of `touched` that are not zero.
    touched_words: Vec<usize>,
    queue: Queue<N, C>,
}

impl<N: NodeIndex, C: Cost> DenseStore<N, C> {
    /// A store for the nodes whose index is below `nodes`.
    ///
    /// # Errors
    /// [`Error::TooLarge`] if the memory cannot be had.
    pub fn new(nodes: usize) -> Result<Self, Error> {
        Ok(Self {
            labels: filled(nodes, Label::UNSEEN)?,
            touched: filled(nodes.div_ceil(BLOCK * BLOCKS_PER_WORD), 0)?,
            touched_words: Vec::new(),
            queue: Queue::new(),
        })
    }
}

impl<N: NodeIndex, C: Cost> Store for DenseStore<N, C> {
    type Node = N;
    type Cost = C;

    #[inline]
    fn label(&self, node: &N) -> Label<C> {
        label_in(&self.labels, *node)
    }

    #[inline(always)]
    fn set_label(&mut self, node: &N, label: Label<C>) -> Result<(), Error> {
        let (index, bound) = (node.index(), self.labels.len());
        let slot = self.labels.get_mut(index);
        *slot.ok_or(Error::NodeOutOfRange { index, bound })? = label;
        let block = index / BLOCK;
        let word = &mut self.touched[block / BLOCKS_PER_WORD];
        if *word == 0 {
            self.touched_words.push(block / BLOCKS_PER_WORD);
        }
        *word |= 1 << (block % BLOCKS_PER_WORD);
        Ok(())
    }

    #[inline(always)]
    fn push(&mut self, node: N, key: Key<C>) {
        let is_consistent = |node| label_in(&self.labels, node).is_consistent();
        self.queue.push(node, key, is_consistent);
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<(N, Key<C>)> {
        self.queue.pop()
    }

    fn clear(&mut self) {
        self.clear_within(u64::MAX);
    }

    fn clear_within(&mut self, mut steps: u64) -> bool {
        self.queue.clear();
        while let Some(word) = self.touched_words.pop() {
            let mut blocks = mem::take(&mut self.touched[word]);
            steps = steps.saturating_sub(blocks.count_ones().into());
            while blocks != 0 {
                let first = (word * BLOCKS_PER_WORD + blocks.trailing_zeros() as usize) * BLOCK;
                let end = self.labels.len().min(first + BLOCK);
                self.labels[first..end].fill(Label::UNSEEN);
                blocks &= blocks - 1;
            }
            if steps == 0 {
                break;
            }
        }
        self.touched_words.is_empty()
    }
}

#[inline]
fn label_in<N: NodeIndex, C: Cost>(labels: &[Label<C>], node: N) -> Label<C> {
    labels.get(node.index()).copied().unwrap_or(Label::UNSEEN)
}

impl<N, C> fmt::Debug for DenseStore<N, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DenseStore")
            .field("nodes", &self.labels.len())
            .finish_non_exhaustive()
    }
}
