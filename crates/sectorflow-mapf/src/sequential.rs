//! A rule-based first solution, for maps on which PIBT jams: long corridors with few loops.
//!
//! It treats the problem as pebble motion, in three steps:
//!
//! 1. From their goals, the agents slide into the leaves of a spanning tree. Those cells are
//!    their targets: filled from the leaves inwards, they never cut the rest of the map in two.
//! 2. From their starts, the agents go to their targets one at a time, in the order of a walk
//!    round the tree. Whoever is in the way is pushed aside. Then step 1 is played backwards.
//! 3. The moves are made to overlap in time. Successive targets are near each other, so by the
//!    triangle inequality agents can arrive about as fast as that walk would pass their targets.
//!
//! It needs spare room beside the routes, and so is not complete.

use sectorflow_graph::{CellId, Network};

use super::breadth_first::BreadthFirst;
use super::budget::Usage;
use super::pebbles::{Pebbles, parallelise};
use super::problem::Problem;
use super::spanning_forest::SpanningForest;

/// The most cells in all paths together: 256 MiB.
const MOST_PATH_CELLS: usize = 1 << 26;

/// How many cells for each agent count as out of the way: those with the smallest subtrees.
const SIDINGS_PER_AGENT: usize = 3;

/// How many places an agent backs out to before the map is taken to be too full.
const MOST_BRANCHES: usize = 64;

/// About how many cells [`plan`] looks at: half of the map for each agent.
pub(super) fn expected_work(problem: &Problem<'_>) -> u64 {
    problem.network.cells().count() as u64 * problem.agents.len() as u64 / 2
}

/// Paths for all agents, unless there is too little room or the budget runs out.
pub(super) fn plan(problem: &Problem<'_>, usage: &mut Usage) -> Option<Vec<Vec<CellId>>> {
    let network = problem.network;
    let ends = problem
        .agents
        .iter()
        .map(|agent| (agent.start(), agent.goal()));
    let (starts, goals): (Vec<_>, Vec<_>) = ends.unzip();
    let forest = SpanningForest::new(network, &goals);
    let targets = slide_to_leaves(network, &forest, goals, usage)?;

    let mut mover = Mover::new(network, &forest, starts.clone());
    for &target in forest.postorder() {
        if let Some(agent) = targets.occupant(target) {
            usage.iterate().ok()?;
            mover.deliver(agent, target, usage)?;
        }
    }
    let to_goals = targets.into_slides().into_iter().rev();
    let to_targets = mover.pebbles.into_slides().into_iter();
    let slides = to_targets.chain(to_goals.map(|slide| slide.reversed()));
    parallelise(network, &starts, slides, MOST_PATH_CELLS)
}

/// Moves agents from `cells` until every cell below an agent in its tree holds one too.
fn slide_to_leaves(
    network: &Network,
    forest: &SpanningForest,
    cells: Vec<CellId>,
    usage: &Usage,
) -> Option<Pebbles> {
    let agents = 0..cells.len();
    let (mut pebbles, mut search) = (Pebbles::new(network, cells), BreadthFirst::new(network));
    let mut filled = vec![false; network.cell_count()];
    let mut filled_below = vec![0; network.cell_count()];
    for agent in agents {
        while !filled[pebbles.cell(agent).index()] {
            usage.check_time().ok()?;
            let is_leaf = |cell: CellId| filled_below[cell.index()] + 1 == forest.size(cell);
            let route = search.route(pebbles.cell(agent), |cell| !filled[cell.index()], is_leaf)?;
            let nearest = (route.iter()).rposition(|&cell| pebbles.occupant(cell).is_some())?;
            pebbles.shift(&route[nearest..]);
            let leaf = *route.last()?;
            filled[leaf.index()] = true;
            if let Some(parent) = forest.parent(leaf) {
                filled_below[parent.index()] += forest.size(leaf);
            }
        }
    }
    Some(pebbles)
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Free,
    /// On the route that is being cleared.
    Route,
    /// Holds an agent that is at its target.
    Finished,
}

/// Brings agents to their targets, and pushes others out of their way.
struct Mover<'a> {
    network: &'a Network,
    forest: &'a SpanningForest,
    pebbles: Pebbles,
    search: BreadthFirst,
    roles: Vec<Role>,
    /// The largest subtree whose root is a siding.
    siding_size: u32,
}

impl<'a> Mover<'a> {
    fn new(network: &'a Network, forest: &'a SpanningForest, starts: Vec<CellId>) -> Self {
        let sizes = forest.postorder().iter().map(|&cell| forest.size(cell));
        let mut sizes: Vec<_> = sizes.collect();
        sizes.sort_unstable();
        let siding_size = sizes.get(SIDINGS_PER_AGENT * starts.len());
        Self {
            network,
            forest,
            pebbles: Pebbles::new(network, starts),
            search: BreadthFirst::new(network),
            roles: vec![Role::Free; network.cell_count()],
            siding_size: siding_size.copied().unwrap_or(u32::MAX),
        }
    }

    /// Brings the agent to its target for good. If those in its way have no room to step
    /// aside, it first backs out to the branches of junctions, the nearest first.
    fn deliver(&mut self, agent: usize, target: CellId, usage: &Usage) -> Option<()> {
        let mut tried = Vec::new();
        while self.bring(agent, target).is_none() {
            usage.check_time().ok()?;
            let is_open = |cell: CellId| self.roles[cell.index()] != Role::Finished;
            let neighbours = |cell| {
                let cells = self.network.successors(cell).map(|(next, _)| next);
                cells.filter(|&next| is_open(next))
            };
            let is_branch = |cell| {
                !tried.contains(&cell) && neighbours(cell).any(|next| neighbours(next).count() > 2)
            };
            let branch = *self.search.route(target, is_open, is_branch)?.last()?;
            tried.push(branch);
            if tried.len() > MOST_BRANCHES {
                return None;
            }
            self.bring(agent, branch);
        }
        self.roles[target.index()] = Role::Finished;
        Some(())
    }

    /// Clears a shortest route and moves the agent along it. `None` if it cannot be cleared.
    fn bring(&mut self, agent: usize, to: CellId) -> Option<()> {
        let from = self.pebbles.cell(agent);
        let is_open = |cell: CellId| self.roles[cell.index()] != Role::Finished;
        let route = self.search.route(from, is_open, |cell| cell == to)?;
        self.mark(&route, Role::Route);
        let cleared = (route[1..].iter()).try_for_each(|&cell| self.vacate(cell, from));
        self.mark(&route, Role::Free);
        cleared.map(|()| self.pebbles.shift(&route))
    }

    fn mark(&mut self, cells: &[CellId], role: Role) {
        cells
            .iter()
            .for_each(|cell| self.roles[cell.index()] = role);
    }

    /// Empties a cell of the route, without moving the agent in `fixed`. A siding is
    /// preferred to a nearer cell, where the agent would soon be in the way again.
    fn vacate(&mut self, cell: CellId, fixed: CellId) -> Option<()> {
        if self.pebbles.occupant(cell).is_none() {
            return Some(());
        }
        let is_open = |cell: CellId| cell != fixed && self.roles[cell.index()] != Role::Finished;
        let route = [self.siding_size, u32::MAX].into_iter().find_map(|size| {
            self.search.route(cell, is_open, |cell| {
                self.roles[cell.index()] == Role::Free
                    && self.pebbles.occupant(cell).is_none()
                    && self.forest.size(cell) <= size
            })
        })?;
        self.pebbles.shift(&route);
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use rand::seq::SliceRandom;
    use rand::{RngExt, SeedableRng};
    use sectorflow_graph::Grid;
    use sectorflow_spacetime::Random;

    use super::*;
    use crate::{Agent, Budget, validate};

    #[test]
    fn plans_are_valid_on_any_map_and_found_where_there_is_room() {
        let mut random = Random::seed_from_u64(1);
        let mut solved = 0;
        for _ in 0..300 {
            // The middle column cuts the map in two.
            let cells = (0..13).flat_map(|x| (0..7).map(move |y| [x, y]));
            let wall_chance = random.random_range(0.0..0.4);
            let walls = cells.filter(|&[x, _]| x == 6 || random.random_bool(wall_chance));
            let grid = Grid::square(13, 7).neighbors(4).no_fly(walls);
            let network = Network::new(grid.build().unwrap()).unwrap();
            let forest = SpanningForest::new(&network, &network.cells().collect::<Vec<_>>());
            let mut agents = Vec::new();
            for tree in (forest.postorder()).split_inclusive(|&cell| forest.parent(cell).is_none())
            {
                let [mut starts, mut goals] = [tree.to_vec(), tree.to_vec()];
                starts.shuffle(&mut random);
                goals.shuffle(&mut random);
                let ends = starts.into_iter().zip(goals).take(tree.len() / 5);
                agents.extend(ends.map(|(start, goal)| Agent::new(start, goal)));
            }
            let mut usage = Usage::start(Budget::Iterations(1000));
            let problem = Problem::new(&network, &agents, &usage).unwrap();
            if let Some(paths) = plan(&problem, &mut usage) {
                let cost = crate::solution::sum_of_costs(&paths);
                assert_eq!(validate(&network, &agents, &paths), Ok(cost));
                solved += 1;
            }
        }
        assert!(solved > 285, "{solved}");
    }
}
