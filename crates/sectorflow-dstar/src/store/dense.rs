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

    #[inline]
    fn set_label(&mut self, node: &N, label: Label<C>) -> Result<(), Error> {
        let (index, bound) = (node.index(), self.labels.len());
        let slot = self.labels.get_mut(index);
        *slot.ok_or(Error::NodeOutOfRange { index, bound })? = label;
        let block = index / BLOCK;
        self.touched[block / BLOCKS_PER_WORD] |= 1 << (block % BLOCKS_PER_WORD);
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
        self.queue.clear();
        let spans = self.labels.chunks_mut(BLOCK * BLOCKS_PER_WORD);
        for (word, span) in self.touched.iter_mut().zip(spans) {
            let mut blocks = mem::take(word);
            while blocks != 0 {
                let first = blocks.trailing_zeros() as usize * BLOCK;
                let end = span.len().min(first + BLOCK);
                span[first..end].fill(Label::UNSEEN);
                blocks &= blocks - 1;
            }
        }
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
