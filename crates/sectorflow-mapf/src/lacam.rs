//! A complete search over the configurations of all agents (LaCAM: Okumura, 2023).
//!
//! It goes depth first, and makes one successor at a time with PIBT. Each time it comes back
//! to a configuration it constrains the moves of its first few agents in another way, until it
//! has tried every joint move. So it is as quick as PIBT where that works, and never stuck.

use std::cmp::Reverse;

use rand::RngExt;
use rustc_hash::FxHashMap;
use sectorflow_graph::{CellId, Network};

use super::Error;
use super::budget::Usage;
use super::joint_plan::{Configuration, JointPlan};
use super::pibt::Pibt;
use super::problem::Problem;
use sectorflow_spacetime::Random;

/// When a search gives up, with [`Error::BudgetSpent`].
#[derive(Clone, Copy, Debug)]
pub(super) struct Limit {
    /// The share of the budget.
    pub(super) spent: f64,
    /// The value of [`Pibt::work`].
    pub(super) work: u64,
}

impl Limit {
    pub(super) const WHOLE_BUDGET: Self = Self {
        spent: 1.0,
        work: u64::MAX,
    };
}

/// A configuration that the search has reached.
#[derive(Debug)]
struct Node {
    cells: Configuration,
    parent: Option<usize>,
    /// Agents by priority: the longest away from its goal comes first.
    order: Vec<u32>,
    /// For the first agents of `order`, which of its moves each must make next time.
    /// These count up like the digits of a number, and then gain a digit.
    constraints: Vec<u32>,
    /// Varies which move counts as the first.
    shift: u16,
}

impl Node {
    fn is_exhausted(&self) -> bool {
        self.constraints.len() > self.order.len()
    }

    fn move_count(&self, network: &Network, place: usize) -> u32 {
        network
            .successors(self.cells[self.order[place] as usize])
            .len() as u32
            + 1
    }

    /// Claims the constrained moves and advances to the next set of constraints. False if they collide.
    fn constrain(&mut self, network: &Network, pibt: &mut Pibt) -> bool {
        let collides = (0..self.constraints.len()).find(|&place| {
            let agent = self.order[place] as usize;
            let here = self.cells[agent];
            let way =
                (self.constraints[place] + u32::from(self.shift)) % self.move_count(network, place);
            !pibt.claim(
                agent,
                network
                    .successors(here)
                    .nth(way as usize)
                    .map_or(here, |(cell, _)| cell),
            )
        });
        // Moves that collide do so whatever the later agents do.
        let kept = collides.map_or(self.constraints.len(), |place| place + 1);
        let counts_up =
            (0..kept).rfind(|&place| self.constraints[place] + 1 < self.move_count(network, place));
        match counts_up {
            Some(place) => {
                self.constraints[place] += 1;
                self.constraints[place + 1..].fill(0);
            }
            None => self.constraints = vec![0; self.constraints.len() + 1],
        }
        collides.is_none()
    }
}

#[derive(Debug)]
pub(super) struct Lacam {
    pibt: Pibt,
    /// Agents by priority, when nothing else tells them apart.
    ranking: Vec<u32>,
}

impl Lacam {
    pub(super) fn new(problem: &Problem<'_>) -> Self {
        let mut ranking: Vec<_> = (0..problem.agents.len() as u32).collect();
        ranking.sort_by_key(|&agent| Reverse(problem.solo[agent as usize]));
        Self {
            pibt: Pibt::new(problem.network.cell_count()),
            ranking,
        }
    }

    /// Searches until it has a solution, knows that there is none, or reaches `limit`.
    pub(super) fn solve(
        &mut self,
        problem: &mut Problem<'_>,
        usage: &mut Usage,
        limit: Limit,
        random: &mut Random,
    ) -> Result<JointPlan, Error> {
        let starts = [problem.agents.iter().map(|agent| agent.start()).collect()];
        // Restarts: a depth-first search can take very long to undo a bad early move.
        // More moves are allowed each time, which keeps the search complete.
        let longest = problem.solo.iter().copied().max().unwrap_or(0);
        let mut moves = 500 + 4 * longest as usize;
        loop {
            if let Some(plan) = self.attempt(problem, &starts, moves, limit, usage, random)? {
                return Ok(plan);
            }
            moves += moves / 4;
        }
    }

    /// Searches again and again from ever later ticks of the best solution so far, up to the share
    /// `until` of the budget. One search differs much from the next, so the best of many is far better.
    pub(super) fn resample(
        &mut self,
        problem: &mut Problem<'_>,
        best: &mut JointPlan,
        usage: &mut Usage,
        until: f64,
        random: &mut Random,
    ) {
        let begun = usage.spent();
        while usage.spent() < until && best.sum_of_costs() > problem.lower_bound() {
            let progress = (usage.spent() - begun) / (until - begun);
            let ticks = best.ticks();
            // The early ticks, when all agents are still under way, matter most.
            let kept = 1 + (0.7 * progress * progress * ticks.len() as f64) as usize;
            let (moves, limit) = (2 * (ticks.len() - kept) + 10, Limit::WHOLE_BUDGET);
            match self.attempt(problem, &ticks[..kept], moves, limit, usage, random) {
                Ok(Some(plan)) if plan.sum_of_costs() < best.sum_of_costs() => *best = plan,
                Ok(_) if kept < ticks.len() => {}
                _ => return,
            }
        }
    }

    /// A solution that begins with the ticks `kept`; `None` if `moves` joint moves were not enough.
    fn attempt(
        &mut self,
        problem: &mut Problem<'_>,
        kept: &[Configuration],
        moves: usize,
        limit: Limit,
        usage: &mut Usage,
        random: &mut Random,
    ) -> Result<Option<JointPlan>, Error> {
        let goals: Vec<_> = problem.agents.iter().map(|agent| agent.goal()).collect();
        let mut nodes: Vec<Node> = Vec::new();
        for cells in kept {
            let order = nodes.last().map_or(&self.ranking, |node| &node.order);
            nodes.push(self.node(
                cells.clone(),
                &goals,
                nodes.len().checked_sub(1),
                order,
                random,
            ));
        }
        let root = nodes.len() - 1;
        let mut known = FxHashMap::from_iter([(nodes[root].cells.clone(), root)]);
        let mut stack = vec![root];
        for _ in 0..moves {
            while stack.pop_if(|top| nodes[*top].is_exhausted()).is_some() {}
            let &top = stack.last().ok_or(Error::Unsolvable)?;
            let node = &mut nodes[top];
            if *node.cells == *goals {
                return Ok(Some(trace(&nodes, top)));
            }
            if self.pibt.work() > limit.work {
                return Err(Error::BudgetSpent);
            }
            usage.iterate_until(limit.spent)?;
            self.pibt.begin(&node.cells);
            if !node.constrain(problem.network, &mut self.pibt) {
                continue;
            }
            let Some(cells) = self.pibt.complete(problem, &node.order, random) else {
                continue;
            };
            // Going back to a configuration seen before cuts the loop out of the solution.
            stack.push(*known.entry(cells.into()).or_insert_with_key(|cells| {
                nodes.push(self.node(cells.clone(), &goals, Some(top), &nodes[top].order, random));
                nodes.len() - 1
            }));
        }
        Ok(None)
    }

    fn node(
        &self,
        cells: Configuration,
        goals: &[CellId],
        parent: Option<usize>,
        order_before: &[u32],
        random: &mut Random,
    ) -> Node {
        let at_goal = |agent: &&u32| cells[**agent as usize] == goals[**agent as usize];
        let mut order = Vec::with_capacity(cells.len());
        order.extend(order_before.iter().filter(|agent| !at_goal(agent)));
        order.extend(self.ranking.iter().filter(at_goal));
        Node {
            cells,
            parent,
            order,
            constraints: Vec::new(),
            shift: random.random(),
        }
    }
}

fn trace(nodes: &[Node], last: usize) -> JointPlan {
    let back = std::iter::successors(Some(&nodes[last]), |node| Some(&nodes[node.parent?]));
    let mut ticks: Vec<_> = back.map(|node| node.cells.clone()).collect();
    ticks.reverse();
    JointPlan::new(ticks)
}
