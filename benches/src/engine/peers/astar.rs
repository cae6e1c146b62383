//! A* on arrays, and Multipath Adaptive A* (Hernández, Baier and Asín, ICAPS 2014).

use std::iter::successors;

use sectorflow_dstar::{Fixed, NodeIndex};

use super::OpenList;
use crate::engine::script::{Answer, Solver, World};

#[derive(Clone, Copy)]
struct Visit<N> {
    cost: u64,
    parent: N,
    /// The search's generation while the node is open, and one more once it is closed.
    stamp: u32,
}

/// What both searches share.
struct Arrays<W: World> {
    world: W,
    visits: Vec<Visit<W::Node>>,
    /// By index, as the open list holds those.
    nodes: Vec<W::Node>,
    generation: u32,
    open: OpenList,
    route: Vec<W::Node>,
}

impl<W: World> Arrays<W> {
    fn new(world: &W) -> Self {
        Self {
            world: world.clone(),
            visits: Vec::new(),
            nodes: Vec::new(),
            generation: 0,
            open: OpenList::default(),
            route: Vec::new(),
        }
    }

    /// Searches until `ends_at` accepts the next node, and leaves the route to that node.
    #[inline(always)]
    fn search(
        &mut self,
        start: W::Node,
        estimate: impl Fn(&W, W::Node) -> u64,
        mut ends_at: impl FnMut(W::Node) -> bool,
    ) -> Option<(W::Node, u64)> {
        let first = Visit {
            cost: 0,
            parent: start,
            stamp: 0,
        };
        self.visits.resize(self.world.node_count(), first);
        self.generation += 2;
        let (visits, open, nodes, stamp) = (
            &mut self.visits[..],
            &mut self.open,
            &mut self.nodes,
            self.generation,
        );
        visits[start.index()] = Visit { stamp, ..first };
        nodes.clear();
        nodes.push(start);
        open.clear();
        open.push(0, 0, 0);
        loop {
            let node = nodes[open.pop()? as usize];
            let visit = &mut visits[node.index()];
            if visit.stamp != stamp {
                continue;
            }
            visit.stamp += 1;
            let so_far = visit.cost;
            if ends_at(node) {
                self.route.clear();
                let parent = |&node: &W::Node| (node != start).then(|| visits[node.index()].parent);
                self.route.extend(successors(Some(node), parent));
                self.route.reverse();
                return Some((node, so_far));
            }
            self.world.for_each_successor(&node, |next, step| {
                let (visit, cost) = (&mut visits[next.index()], so_far + step.to_bits());
                if visit.stamp < stamp || cost < visit.cost {
                    *visit = Visit {
                        cost,
                        parent: node,
                        stamp,
                    };
                    open.push(cost, estimate(&self.world, next), nodes.len() as u32);
                    nodes.push(next);
                }
            });
        }
    }
}

/// A* from the start, afresh for each query.
pub(crate) struct ArrayAStar<W: World>(Arrays<W>);

impl<W: World> ArrayAStar<W> {
    pub(crate) fn new(world: &W) -> Self {
        Self(Arrays::new(world))
    }
}

impl<W: World> Solver<W> for ArrayAStar<W> {
    fn load(&mut self, world: &W) {
        self.0.world.clone_from(world);
    }

    fn begin_trip(&mut self, _: W::Node, _: W::Node) {}

    fn change(&mut self, change: W::Change) {
        self.0.world.apply(change, |_, _| {});
    }

    fn solve(&mut self, start: W::Node, goal: W::Node) -> Answer<'_, W::Node> {
        let estimate = |world: &W, node| world.heuristic(&node, &goal).to_bits();
        let found = self.0.search(start, estimate, |node| node == goal);
        Ok(found.map(|(_, cost)| (Fixed::from_bits(cost), &self.0.route[..])))
    }
}

/// A* that learns a better heuristic from each search, and stops where it meets an earlier route
/// that is still cheapest. It is right only while the goal stays and no edge gets cheaper.
pub(crate) struct Mpaa<W: World> {
    arrays: Arrays<W>,
    /// Zero where nothing has been learnt.
    learnt: Vec<u64>,
    /// The next node of an earlier route, and the cost of the edge to it.
    next: Vec<Option<(W::Node, u64)>>,
    closed: Vec<W::Node>,
    changed: Vec<W::Node>,
}

impl<W: World> Mpaa<W> {
    pub(crate) fn new(world: &W) -> Self {
        Self {
            arrays: Arrays::new(world),
            learnt: Vec::new(),
            next: Vec::new(),
            closed: Vec::new(),
            changed: Vec::new(),
        }
    }
}

impl<W: World> Solver<W> for Mpaa<W> {
    fn load(&mut self, world: &W) {
        self.arrays.world.clone_from(world);
    }

    fn begin_trip(&mut self, _: W::Node, _: W::Node) {
        let nodes = self.arrays.world.node_count();
        (self.learnt, self.next) = (vec![0; nodes], vec![None; nodes]);
    }

    fn change(&mut self, change: W::Change) {
        self.arrays
            .world
            .apply(change, |from, _| self.changed.push(from));
        for from in self.changed.drain(..) {
            let mut kept = None;
            self.arrays.world.for_each_successor(&from, |to, cost| {
                kept =
                    kept.or(self.next[from.index()].filter(|&edge| edge == (to, cost.to_bits())));
            });
            self.next[from.index()] = kept;
        }
    }

    fn solve(&mut self, start: W::Node, goal: W::Node) -> Answer<'_, W::Node> {
        let (learnt, next, closed) = (&mut self.learnt[..], &mut self.next[..], &mut self.closed);
        closed.clear();
        let estimate = |world: &W, node: W::Node| match learnt[node.index()] {
            0 => world.heuristic(&node, &goal).to_bits(),
            learnt => learnt,
        };
        let leads_to_goal = |from: W::Node| {
            closed.push(from);
            let mut node = from;
            while let Some((to, cost)) = next[node.index()]
                && learnt[node.index()] == learnt[to.index()] + cost
            {
                node = to;
            }
            // A route that breaks off is not followed twice.
            let mut broken = from;
            while node != goal
                && let Some((to, _)) = next[broken.index()].take_if(|_| broken != node)
            {
                broken = to;
            }
            node == goal
        };
        let Some((end, so_far)) = self.arrays.search(start, estimate, leads_to_goal) else {
            return Ok(None);
        };
        let (visits, route) = (&self.arrays.visits, &mut self.arrays.route);
        let total = so_far + learnt[end.index()];
        for node in closed {
            learnt[node.index()] = total - visits[node.index()].cost;
        }
        for hop in route.windows(2) {
            next[hop[0].index()] = Some((
                hop[1],
                visits[hop[1].index()].cost - visits[hop[0].index()].cost,
            ));
        }
        route.extend(successors(next[end.index()], |edge| next[edge.0.index()]).map(|edge| edge.0));
        Ok(Some((Fixed::from_bits(total), route)))
    }
}
