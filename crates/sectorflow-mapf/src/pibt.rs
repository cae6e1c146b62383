//! One joint move, by priority inheritance with backtracking (PIBT: Okumura, Machida,
//! Défago and Tamura, 2022).
//!
//! Agents choose in order. One that wants an occupied cell makes its occupant choose next,
//! and takes its own second choice if the occupant has nowhere to go.

use std::cell::Cell;

use rand::Rng;
use sectorflow_graph::CellId;

use super::problem::Problem;
use sectorflow_spacetime::Random;

const NOBODY: u32 = u32::MAX;

/// An agent's decision takes about as long as looking at this many cells.
const DECISION_WORK: u64 = 8;

/// An agent that is choosing.
#[derive(Clone, Copy, Debug)]
struct Decision {
    agent: usize,
    /// Where its choices start on the stack of choices.
    base: usize,
    /// An agent that follows if this one gets its first choice, so that they can pass further on.
    follower: Option<usize>,
}

#[derive(Debug)]
pub(super) struct Pibt {
    from: Vec<CellId>,
    to: Vec<Option<CellId>>,
    /// By cell: who is there, and who will be.
    occupant: Vec<u32>,
    claimant: Vec<u32>,
    /// A chain of pushes can be as long as there are agents, which is too deep for recursion.
    decisions: Vec<Decision>,
    /// The cells that each decision has yet to try, best last.
    choices: Vec<(u64, CellId)>,
    work: Cell<u64>,
}

impl Pibt {
    pub(super) fn new(cell_count: usize) -> Self {
        Self {
            from: Vec::new(),
            to: Vec::new(),
            occupant: vec![NOBODY; cell_count],
            claimant: vec![NOBODY; cell_count],
            decisions: Vec::new(),
            choices: Vec::new(),
            work: Cell::new(0),
        }
    }

    /// The work of all moves so far, in cells looked at.
    pub(super) fn work(&self) -> u64 {
        self.work.get()
    }

    /// Starts a move from these cells.
    pub(super) fn begin(&mut self, cells: &[CellId]) {
        for cell in self.from.drain(..) {
            self.occupant[cell.index()] = NOBODY;
        }
        for cell in self.to.drain(..).flatten() {
            self.claimant[cell.index()] = NOBODY;
        }
        self.from.extend(cells);
        self.to.resize(cells.len(), None);
        for (agent, cell) in (0..).zip(cells) {
            self.occupant[cell.index()] = agent;
        }
    }

    /// Gives the agent the cell, unless it is claimed or that would be a swap.
    pub(super) fn claim(&mut self, agent: usize, cell: CellId) -> bool {
        let swaps = self
            .occupant(cell)
            .is_some_and(|other| self.to[other] == Some(self.from[agent]));
        let free = self.claimant[cell.index()] == NOBODY && !swaps;
        if free {
            self.assign(agent, cell);
        }
        free
    }

    fn assign(&mut self, agent: usize, cell: CellId) {
        self.claimant[cell.index()] = agent as u32;
        self.to[agent] = Some(cell);
    }

    fn occupant(&self, cell: CellId) -> Option<usize> {
        let agent = self.occupant[cell.index()];
        (agent != NOBODY).then_some(agent as usize)
    }

    /// Moves everyone who has no claim yet. `None` if the claims leave someone nowhere to be.
    pub(super) fn complete(
        &mut self,
        problem: &mut Problem<'_>,
        order: &[u32],
        random: &mut Random,
    ) -> Option<Vec<CellId>> {
        for &agent in order {
            let (agent, here) = (agent as usize, self.from[agent as usize]);
            let rests =
                |pibt: &mut Self| here == problem.agents[agent].goal() && pibt.claim(agent, here);
            if self.to[agent].is_none() && !rests(self) && !self.push(problem, agent, random) {
                return None;
            }
        }
        self.to.iter().copied().collect()
    }

    /// Finds a cell for the agent, and for each that it displaces.
    fn push(&mut self, problem: &mut Problem<'_>, agent: usize, random: &mut Random) -> bool {
        self.open_decision(problem, agent, random);
        while let Some(&Decision { agent, base, .. }) = self.decisions.last() {
            let choice = if self.choices.len() > base {
                self.choices.pop()
            } else {
                None
            };
            match choice {
                Some((_, cell)) if self.claim(agent, cell) => {
                    match self
                        .occupant(cell)
                        .filter(|&other| self.to[other].is_none())
                    {
                        Some(other) => self.open_decision(problem, other, random),
                        None => {
                            self.close_decisions();
                            return true;
                        }
                    }
                    continue;
                }
                Some(_) => {}
                None => {
                    // It stays, and so takes its cell back from whoever pushed it.
                    self.assign(agent, self.from[agent]);
                    self.decisions.pop();
                }
            }
            if let Some(decision) = self.decisions.last_mut() {
                decision.follower = None;
            }
        }
        false
    }

    fn open_decision(&mut self, problem: &mut Problem<'_>, agent: usize, random: &mut Random) {
        let (network, here, base) = (problem.network, self.from[agent], self.choices.len());
        self.work.update(|work| work + DECISION_WORK);
        for cell in network.successors(here).map(|(cell, _)| cell).chain([here]) {
            let hops = problem.hops.left(agent, cell);
            let key = u64::from(hops) << 32
                | u64::from(self.hindrance(problem, here, cell)) << 16
                | random.next_u64() >> 48;
            self.choices.push((key, cell));
        }
        self.choices[base..].sort_unstable_by(|a, b| b.cmp(a));
        let best = self.choices[self.choices.len() - 1].1;
        let follower = self.swap_partner(problem, agent, best);
        if follower.is_some() {
            self.choices[base..].reverse();
        }
        self.decisions.push(Decision {
            agent,
            base,
            follower,
        });
    }

    /// How many neighbours would find an agent still in their way after it moved from `here`
    /// to `cell`. Stepping aside beats being pushed along (Okumura and Nagai, 2025).
    fn hindrance(&self, problem: &mut Problem<'_>, here: CellId, cell: CellId) -> u16 {
        let mut hindered = 0_u16;
        for (beside, _) in problem
            .network
            .successors(here)
            .filter(|&(beside, _)| beside != cell)
        {
            if let Some(other) = self.occupant(beside) {
                let ahead = problem.hops.left(other, cell) < problem.hops.left(other, here);
                hindered = hindered.saturating_add(ahead.into());
            }
        }
        hindered
    }

    fn close_decisions(&mut self) {
        self.choices.clear();
        while let Some(decision) = self.decisions.pop() {
            if let Some(follower) = decision
                .follower
                .filter(|&follower| self.to[follower].is_none())
            {
                self.claim(follower, self.from[decision.agent]);
            }
        }
    }

    /// The agent, if any, that this one must change places with before it goes on to `best`.
    /// Pushing would never end in a corridor, so the two back out to a junction (Okumura, 2023).
    fn swap_partner(&self, problem: &mut Problem<'_>, agent: usize, best: CellId) -> Option<usize> {
        let here = self.from[agent];
        if best == here {
            return None;
        }
        let ahead = self
            .occupant(best)
            .filter(|&other| self.to[other].is_none());
        let partner = ahead
            .filter(|&other| self.swap_required(problem, [agent, other], [here, best]))
            .or_else(|| {
                let beside = problem
                    .network
                    .successors(here)
                    .filter(|&(cell, _)| cell != best);
                beside
                    .filter_map(|(cell, _)| self.occupant(cell))
                    .find(|&other| self.swap_required(problem, [other, agent], [here, best]))
            });
        partner.filter(|_| self.swap_possible(problem, here, best))
    }

    /// Whether `pusher`, by pushing `pushed` on from these cells, would only shut it in.
    fn swap_required(
        &self,
        problem: &mut Problem<'_>,
        [pusher, pushed]: [usize; 2],
        [mut back, mut front]: [CellId; 2],
    ) -> bool {
        while problem.hops.left(pusher, front) < problem.hops.left(pusher, back) {
            match self.onward(problem, back, front) {
                Onward::Junction => return false,
                Onward::DeadEnd => break,
                Onward::Corridor(next) => (back, front) = (front, next),
            }
        }
        let hops = &mut problem.hops;
        let to_go = hops.left(pusher, back);
        hops.left(pushed, back) < hops.left(pushed, front)
            && (to_go == 0 || hops.left(pusher, front) < to_go)
    }

    /// Whether backing away from `ahead` leads to a place where two agents can pass.
    fn swap_possible(&self, problem: &Problem<'_>, here: CellId, ahead: CellId) -> bool {
        let (mut back, mut front) = (ahead, here);
        // The way may be a ring.
        for _ in 0..self.occupant.len() {
            match self.onward(problem, back, front) {
                Onward::Junction => return true,
                Onward::Corridor(next) if next != ahead => (back, front) = (front, next),
                _ => break,
            }
        }
        false
    }

    /// The ways on from `cell`, for an agent that came from `back`. A dead end that holds an agent at its goal is none.
    fn onward(&self, problem: &Problem<'_>, back: CellId, cell: CellId) -> Onward {
        self.work.update(|work| work + 1);
        let taken = |dead_end: CellId| {
            self.occupant(dead_end)
                .is_some_and(|agent| problem.agents[agent].goal() == dead_end)
                && problem.network.successors(dead_end).len() == 1
        };
        let mut ways = problem
            .network
            .successors(cell)
            .filter(|&(next, _)| next != back && !taken(next));
        match (ways.next(), ways.next()) {
            (None, _) => Onward::DeadEnd,
            (Some((next, _)), None) => Onward::Corridor(next),
            _ => Onward::Junction,
        }
    }
}

enum Onward {
    DeadEnd,
    Corridor(CellId),
    Junction,
}
