//! A rooted spanning tree of each part of the network that holds an agent.

use sectorflow_graph::{CellId, Network};

#[derive(Debug)]
pub(super) struct SpanningForest {
    parents: Vec<Option<CellId>>,
    /// The cells in each cell's subtree, itself included; 0 outside the forest.
    sizes: Vec<u32>,
    /// Depth first, with every cell after its children.
    postorder: Vec<CellId>,
}

impl SpanningForest {
    /// Breadth-first trees that hold `cells`, rooted centrally so that their subtrees are small.
    pub(super) fn new(network: &Network, cells: &[CellId]) -> Self {
        let trial = Self::rooted_at(network, cells.iter().copied());
        // A tree's centroid is its first cell in postorder with over half of the tree below it.
        let trees = (trial.postorder).split_inclusive(|&cell| trial.parent(cell).is_none());
        let centroids = trees.filter_map(|tree| {
            let is_heavy = |&cell: &CellId| 2 * trial.size(cell) as usize > tree.len();
            tree.iter().copied().find(is_heavy)
        });
        Self::rooted_at(network, centroids)
    }

    fn rooted_at(network: &Network, roots: impl Iterator<Item = CellId>) -> Self {
        let mut parents = vec![None; network.cell_count()];
        let mut sizes = vec![0; network.cell_count()];
        let mut postorder = Vec::new();
        for root in roots {
            if sizes[root.index()] > 0 {
                continue;
            }
            sizes[root.index()] = 1;
            let (mut queue, mut done) = (vec![root], 0);
            while let Some(&cell) = queue.get(done) {
                for (next, _) in network.successors(cell) {
                    if sizes[next.index()] == 0 {
                        (sizes[next.index()], parents[next.index()]) = (1, Some(cell));
                        queue.push(next);
                    }
                }
                done += 1;
            }
            for cell in queue.iter().rev() {
                if let Some(parent) = parents[cell.index()] {
                    sizes[parent.index()] += sizes[cell.index()];
                }
            }
            // A preorder, reversed. The largest subtree comes last in the result.
            let (first, mut stack) = (postorder.len(), vec![root]);
            while let Some(cell) = stack.pop() {
                postorder.push(cell);
                let neighbours = network.successors(cell).map(|(next, _)| next);
                let siblings = stack.len();
                stack.extend(neighbours.filter(|next| parents[next.index()] == Some(cell)));
                stack[siblings..].sort_by_key(|child| sizes[child.index()]);
            }
            postorder[first..].reverse();
        }
        Self {
            parents,
            sizes,
            postorder,
        }
    }

    pub(super) fn parent(&self, cell: CellId) -> Option<CellId> {
        self.parents[cell.index()]
    }

    pub(super) fn size(&self, cell: CellId) -> u32 {
        self.sizes[cell.index()]
    }

    pub(super) fn postorder(&self) -> &[CellId] {
        &self.postorder
    }
}
