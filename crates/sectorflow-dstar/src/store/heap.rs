//! A four-way min-heap, half as deep as a binary one.
//!
//! Unlike `BinaryHeap`, it orders equal keys the same way in every release of Rust, and routes
//! depend on that order.

use alloc::vec::Vec;

use crate::Cost;

const ARITY: usize = 4;

#[derive(Clone, Debug)]
pub(super) struct Heap<N, C> {
    tree: Vec<(C, N)>,
}

impl<N: Copy, C: Cost> Heap<N, C> {
    pub(super) const fn new() -> Self {
        Self { tree: Vec::new() }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.tree.len()
    }

    /// The least key; infinite if there is none.
    #[inline]
    pub(super) fn least(&self) -> C {
        self.tree.first().map_or(C::INFINITY, |&(key, _)| key)
    }

    #[inline]
    pub(super) fn push(&mut self, key: C, node: N) {
        let at = self.tree.len();
        self.tree.push((key, node));
        sift_up(&mut self.tree, at, (key, node));
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<(C, N)> {
        let last = self.tree.pop()?;
        let Some(&root) = self.tree.first() else {
            return Some(last);
        };
        self.replace_root(last);
        Some(root)
    }

    pub(super) fn clear(&mut self) {
        self.tree.clear();
    }

    /// Sinks the hole to a leaf before placing `entry`, which came from a leaf
    /// and seldom rises. The descent then has no branch to mispredict.
    #[inline]
    fn replace_root(&mut self, entry: (C, N)) {
        let tree = &mut self.tree[..];
        let mut hole = 0;
        loop {
            let first = hole * ARITY + 1;
            let Some(children) = tree.get(first..first + ARITY) else {
                if let Some(least) = (first..tree.len()).min_by_key(|&child| tree[child].0) {
                    tree[hole] = tree[least];
                    hole = least;
                }
                break;
            };
            let left = usize::from(children[1].0 < children[0].0);
            let right = 2 + usize::from(children[3].0 < children[2].0);
            let right_wins = children[right].0 < children[left].0;
            let least = core::hint::select_unpredictable(right_wins, right, left);
            tree[hole] = children[least];
            hole = first + least;
        }
        sift_up(tree, hole, entry);
    }
}

#[inline]
fn sift_up<N: Copy, C: Cost>(tree: &mut [(C, N)], mut hole: usize, entry: (C, N)) {
    while hole > 0 {
        let parent = (hole - 1) / ARITY;
        if tree[parent].0 <= entry.0 {
            break;
        }
        tree[hole] = tree[parent];
        hole = parent;
    }
    tree[hole] = entry;
}
