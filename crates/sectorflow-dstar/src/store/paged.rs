use alloc::vec::Vec;
use core::fmt;

use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use super::queue::Queue;
use super::{Key, Label, NodeIndex, Store};
use crate::{Cost, Error};

/// Labels to a page. Few, as a route across a grid uses little of each row it meets.
const PAGE: usize = 16;

/// A store for indices whose memory and set-up grow only with what was explored.
///
/// It suits many planners at once on a large graph. A new one allocates nothing.
///
/// ```
/// use sectorflow_dstar::{Grid, PagedStore, Planner};
///
/// let grid = Grid::new(300, 300)?;
/// let mut planner = Planner::new(PagedStore::new(), grid.cell(5, 5)?, grid.cell(9, 5)?);
/// assert_eq!(planner.next_hop(&grid)?, Some(grid.cell(6, 5)?));
/// # Ok::<(), sectorflow_dstar::Error>(())
/// ```
#[derive(Clone)]
pub struct PagedStore<N, C> {
    pages: Pages<C>,
    queue: Queue<N, C>,
}

#[derive(Clone)]
struct Pages<C> {
    /// From a page's number to its place in `labels`.
    places: HashMap<usize, usize, FxBuildHasher>,
    labels: Vec<[Label<C>; PAGE]>,
}

impl<C: Cost> Pages<C> {
    #[inline]
    fn label(&self, index: usize) -> Label<C> {
        let place = self.places.get(&(index / PAGE));
        place.map_or(Label::UNSEEN, |&place| self.labels[place][index % PAGE])
    }

    #[cold]
    fn add(&mut self, page: usize) -> usize {
        let place = self.labels.len();
        self.labels.push([Label::UNSEEN; PAGE]);
        self.places.insert(page, place);
        place
    }
}

impl<N: NodeIndex, C: Cost> PagedStore<N, C> {
    /// An empty store.
    pub fn new() -> Self {
        Self {
            pages: Pages {
                places: HashMap::default(),
                labels: Vec::new(),
            },
            queue: Queue::new(),
        }
    }
}

impl<N: NodeIndex, C: Cost> Default for PagedStore<N, C> {
    fn default() -> Self {
        Self::new()
    }
}

impl<N: NodeIndex, C: Cost> Store for PagedStore<N, C> {
    type Node = N;
    type Cost = C;

    #[inline]
    fn label(&self, node: &N) -> Label<C> {
        self.pages.label(node.index())
    }

    #[inline]
    fn set_label(&mut self, node: &N, label: Label<C>) -> Result<(), Error> {
        let page = node.index() / PAGE;
        let place = self.pages.places.get(&page).copied();
        let place = place.unwrap_or_else(|| self.pages.add(page));
        self.pages.labels[place][node.index() % PAGE] = label;
        Ok(())
    }

    #[inline(always)]
    fn push(&mut self, node: N, key: Key<C>) {
        let is_consistent = |node: N| self.pages.label(node.index()).is_consistent();
        self.queue.push(node, key, is_consistent);
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<(N, Key<C>)> {
        self.queue.pop()
    }

    fn clear(&mut self) {
        self.queue.clear();
        self.pages.places.clear();
        self.pages.labels.clear();
    }
}

impl<N, C> fmt::Debug for PagedStore<N, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PagedStore")
            .field("pages", &self.pages.labels.len())
            .finish_non_exhaustive()
    }
}
