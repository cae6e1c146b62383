//! Agents as pebbles on a graph: one moves at a time, and time is added afterwards.

use sectorflow_graph::{CellId, Network};

/// One agent's move through cells that are all empty, from the first, where it is.
#[derive(Debug)]
pub(super) struct Slide {
    agent: usize,
    cells: Vec<CellId>,
}

impl Slide {
    pub(super) fn reversed(mut self) -> Self {
        self.cells.reverse();
        self
    }
}

/// Where the agents are, and the slides that took them there.
#[derive(Debug)]
pub(super) struct Pebbles {
    cells: Vec<CellId>,
    occupants: Vec<Option<u32>>,
    slides: Vec<Slide>,
}

impl Pebbles {
    pub(super) fn new(network: &Network, cells: Vec<CellId>) -> Self {
        let mut occupants = vec![None; network.cell_count()];
        for (agent, cell) in (0..).zip(&cells) {
            occupants[cell.index()] = Some(agent);
        }
        Self {
            cells,
            occupants,
            slides: Vec::new(),
        }
    }

    pub(super) fn cell(&self, agent: usize) -> CellId {
        self.cells[agent]
    }

    pub(super) fn occupant(&self, cell: CellId) -> Option<usize> {
        self.occupants[cell.index()].map(|agent| agent as usize)
    }

    /// Empties the first cell of `route` and fills its last, which must be empty: from
    /// the front backwards, each agent on the route takes the place of the one ahead.
    pub(super) fn shift(&mut self, route: &[CellId]) {
        let mut end = route.len() - 1;
        for start in (0..end).rev() {
            if let Some(agent) = self.occupants[route[start].index()].take() {
                self.occupants[route[end].index()] = Some(agent);
                self.cells[agent as usize] = route[end];
                self.slides.push(Slide {
                    agent: agent as usize,
                    cells: route[start..=end].to_vec(),
                });
                end = start;
            }
        }
    }

    pub(super) fn into_slides(self) -> Vec<Slide> {
        self.slides
    }
}

/// Paths that make each move as early as possible, while agents visit each cell in the order of
/// the slides (an action dependency graph: Hönig and others, 2019). That order rules out
/// conflicts. `None` if the paths would hold more than `most_cells` cells in all.
pub(super) fn parallelise(
    network: &Network,
    starts: &[CellId],
    slides: impl IntoIterator<Item = Slide>,
    most_cells: usize,
) -> Option<Vec<Vec<CellId>>> {
    let mut paths: Vec<_> = starts.iter().map(|&start| vec![start]).collect();
    let mut vacated_at = vec![0; network.cell_count()];
    let mut cells_left = most_cells;
    for Slide { agent, cells } in slides {
        let path = &mut paths[agent];
        for &[from, to] in cells.array_windows() {
            let tick = path.len().max(vacated_at[to.index()]);
            cells_left = cells_left.checked_sub(tick + 1 - path.len())?;
            path.resize(tick, from);
            path.push(to);
            vacated_at[from.index()] = tick;
        }
    }
    Some(paths)
}
