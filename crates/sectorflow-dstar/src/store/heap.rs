//! A min-heap that is quick with equal keys.

use alloc::vec::Vec;

use crate::Cost;

const ARITY: usize = 4;

/// A four-way heap with a stack in front for the least key.
///
/// A step straight towards the start leaves the key as it was, so many nodes
/// pass through the stack alone, newest first.
#[derive(Clone, Debug)]
pub(super) struct Heap<N, C> {
    /// The key of all in `front`. No key in `tree` is less.
    level: C,
    front: Vec<N>,
    tree: Vec<(C, N)>,
}

impl<N: Copy, C: Cost> Heap<N, C> {
    pub(super) const fn new() -> Self {
        Self {
            level: C::ZERO,
            front: Vec::new(),
            tree: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.front.len() + self.tree.len()
    }

    #[inline]
    pub(super) fn peek(&self) -> Option<C> {
        if self.front.is_empty() {
            self.tree.first().map(|&(key, _)| key)
        } else {
            Some(self.level)
        }
    }

    #[inline]
    pub(super) fn push(&mut self, key: C, node: N) {
        if key > self.level {
            self.insert(key, node);
        } else {
            if key < self.level {
                self.spill();
                self.level = key;
            }
            self.front.push(node);
        }
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<N> {
        self.front.pop().or_else(|| {
            let last = self.tree.pop()?;
            let (key, node) = self.tree.first().copied().unwrap_or(last);
            if !self.tree.is_empty() {
                self.replace_root(last);
            }
            self.level = key;
            Some(node)
        })
    }

    pub(super) fn clear(&mut self) {
        self.front.clear();
        self.tree.clear();
    }

    /// Lets `edit` drop or reorder the entries.
    pub(super) fn rebuild(&mut self, edit: impl FnOnce(&mut Vec<(C, N)>)) {
        self.spill();
        edit(&mut self.tree);
        for at in 1..self.tree.len() {
            let entry = self.tree[at];
            sift_up(&mut self.tree, at, entry);
        }
    }

    #[cold]
    fn spill(&mut self) {
        while let Some(node) = self.front.pop() {
            self.insert(self.level, node);
        }
    }

    #[inline]
    fn insert(&mut self, key: C, node: N) {
        let at = self.tree.len();
        self.tree.push((key, node));
        sift_up(&mut self.tree, at, (key, node));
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
