//! Plays operations on a planner, and checks each answer against petgraph's
//! Dijkstra. The property tests and the fuzz target both drive it.

use std::collections::BTreeMap;

use petgraph::algo::dijkstra;
use petgraph::graph::{DiGraph, NodeIndex};
use sectorflow_dstar::{Cost, Graph, Outcome, Planner, Store, Strategy};

pub(crate) const NODES: u8 = 20;
const COLUMNS: u8 = 5;

/// The extra cost of an edge over the distance between its ends; `None` removes it.
type Toll = Option<u8>;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Op {
    Edge(u8, u8, Toll),
    EdgesFrom(u8, Toll),
    EdgesInto(u8, Toll),
    Everything(u8),
    Jump(u8),
    Advance,
    AddGoal(u8),
    RemoveGoal(u8),
    MoveGoal(u8),
    /// In quarters above 1.
    Suboptimality(u8),
    Nearest,
    Reset(u8, u8),
    Strategy(Strategy),
    PlanWithin(u8),
    CostToGo(u8),
    RouteFrom(u8),
    Route,
}

impl Op {
    pub(crate) fn decode([kind, a, b, c]: [u8; 4]) -> Self {
        let (a, b) = (a % NODES, b % NODES);
        let toll = [Some(0), Some(0), Some(1), Some(c / 16), None][usize::from(c % 5)];
        let strategies = [Strategy::Auto, Strategy::Repair, Strategy::Restart];
        match kind % 72 {
            0..20 => Self::Edge(a, b, toll),
            20..25 => Self::EdgesFrom(a, toll),
            25..30 => Self::EdgesInto(a, toll),
            30 => Self::Everything(c),
            31..34 => Self::Jump(a),
            34..38 => Self::Advance,
            38..40 => Self::AddGoal(a),
            40..43 => Self::RemoveGoal(a),
            43 => Self::Reset(a, b),
            44 => Self::Strategy(strategies[usize::from(c % 3)]),
            45..51 => Self::PlanWithin(c % 4),
            51..54 => Self::CostToGo(a),
            54..56 => Self::RouteFrom(a),
            56..62 => Self::MoveGoal(a),
            62 => Self::Suboptimality([0, 0, 1, 2, 8][usize::from(c % 5)]),
            63 => Self::Nearest,
            _ => Self::Route,
        }
    }
}

/// A directed graph on points of a lattice, which begins with each point joined to its neighbours.
#[derive(Clone, Debug)]
pub(crate) struct World {
    edges: BTreeMap<(u8, u8), u64>,
    /// What one step costs. A huge one brings routes and keys to overflow.
    unit: u64,
    guided: bool,
    canonical: bool,
}

impl World {
    pub(crate) fn decode([layout, unit, guided, canonical]: [u8; 4]) -> Self {
        let mut world = Self {
            edges: BTreeMap::new(),
            unit: [1, 1, u64::MAX / 5, u64::MAX / 23][usize::from(unit % 4)],
            guided: guided % 4 != 0,
            canonical: canonical % 4 == 0,
        };
        // From no edges at first, through one-way streets, to the whole lattice.
        let kept = |from: u8, to: u8| (from * 7 + to * 3) % 5 < layout % 8;
        for from in 0..NODES {
            for to in (0..NODES).filter(|&to| distance(from, to) == 1 && kept(from, to)) {
                world.set(from, to, Some(0));
            }
        }
        world
    }

    fn price(&self, from: u8, to: u8, toll: Toll) -> u64 {
        toll.map_or(u64::INFINITY, |toll| {
            (distance(from, to).max(1) + u64::from(toll)).saturating_mul(self.unit)
        })
    }

    fn set(&mut self, from: u8, to: u8, toll: Toll) {
        match toll {
            Some(_) => self.edges.insert((from, to), self.price(from, to, toll)),
            None => self.edges.remove(&(from, to)),
        };
    }

    /// Gives the edges that `pick` picks a new toll. They stay listed even if infinite.
    fn reprice(&mut self, toll: Toll, pick: impl Fn(u8, u8) -> bool) {
        for (from, to) in self.edges.clone().into_keys() {
            if pick(from, to) {
                self.edges.insert((from, to), self.price(from, to, toll));
            }
        }
    }

    /// Each node's true cost to the nearest goal, worked out in wider integers.
    fn costs_to(&self, goals: &[u8]) -> impl Fn(u8) -> Option<u64> + use<> {
        let edges = self
            .edges
            .iter()
            .map(|(&(from, to), &cost)| (to, from, cost));
        // One more node leads to each goal for nothing, and to itself so that it exists.
        let roots = goals.iter().chain(&[NODES]).map(|&goal| (NODES, goal, 0));
        let widen =
            |(from, to, cost): (u8, u8, u64)| (u16::from(from), u16::from(to), u128::from(cost));
        let reversed = DiGraph::<(), u128, u16>::from_edges(edges.chain(roots).map(widen));
        let costs = dijkstra(&reversed, NodeIndex::new(NODES.into()), None, |edge| {
            *edge.weight()
        });
        move |node| {
            let cost = u64::try_from(*costs.get(&NodeIndex::new(node.into()))?).ok();
            cost.filter(|&cost| cost != u64::INFINITY)
        }
    }

    /// Checks that `route` is a cheapest one, and if asked for, the first of them. With a `slack`,
    /// it may cost so many quarters more.
    fn check_route(&self, route: Option<&[u8]>, from: u8, goals: &[u8], slack: u8) {
        let to_go = self.costs_to(goals);
        assert_eq!(route.is_some(), to_go(from).is_some());
        let Some(route) = route else { return };
        assert_eq!(route[0], from);
        assert!(goals.contains(&route[route.len() - 1]));
        if slack > 0 && !self.canonical {
            let cost = route.windows(2).map(|hop| self.edges[&(hop[0], hop[1])]);
            return check_cost(Some(cost.fold(0, Cost::plus)), to_go(from), slack);
        }
        for hop in route.windows(2) {
            let is_cheapest = |next: &u8| {
                let edge = self.edges.get(&(hop[0], *next));
                edge.zip(to_go(*next)).map(|(edge, rest)| edge.plus(rest)) == to_go(hop[0])
            };
            assert!(is_cheapest(&hop[1]), "{route:?}");
            if self.canonical {
                assert_eq!((0..NODES).find(is_cheapest), Some(hop[1]));
            }
        }
    }
}

fn check_cost(cost: Option<u64>, least: Option<u64>, slack: u8) {
    let [found, least] = [cost, least].map(|cost| cost.map(u128::from));
    let most = least.map(|least| least * u128::from(4 + slack) / 4);
    assert!((least..=most).contains(&found), "{found:?} for {least:?}");
}

fn distance(a: u8, b: u8) -> u64 {
    u64::from((a % COLUMNS).abs_diff(b % COLUMNS) + (a / COLUMNS).abs_diff(b / COLUMNS))
}

impl Graph for World {
    type Node = u8;
    type Cost = u64;

    fn for_each_successor(&self, node: &u8, mut visit: impl FnMut(u8, u64)) {
        for (&(_, to), &cost) in self.edges.range((*node, 0)..(*node, NODES)) {
            visit(to, cost);
        }
    }

    fn for_each_predecessor(&self, node: &u8, mut visit: impl FnMut(u8, u64)) {
        for (&(from, _), &cost) in self.edges.iter().filter(|((_, to), _)| to == node) {
            visit(from, cost);
        }
    }

    fn heuristic(&self, from: &u8, to: &u8) -> u64 {
        (distance(*from, *to) * u64::from(self.guided)).saturating_mul(self.unit)
    }
}

/// Makes the change that `op` stands for, if any, and reports it.
pub(crate) fn change<S: Store<Node = u8>>(world: &mut World, planner: &mut Planner<S>, op: Op) {
    match op {
        Op::Edge(from, to, toll) => {
            world.set(from, to, toll);
            planner.edge_changed(from, to);
        }
        Op::EdgesFrom(node, toll) => {
            world.reprice(toll, |from, _| from == node);
            planner.edges_from_changed(node);
        }
        Op::EdgesInto(node, toll) => {
            world.reprice(toll, |_, to| to == node);
            planner.edges_into_changed(node);
        }
        Op::Everything(toll) => {
            world.reprice(Some(toll % 3), |from, to| (from ^ to ^ toll) % 3 != 0);
            planner.everything_changed();
        }
        Op::Jump(node) => planner.move_to(node),
        Op::Strategy(strategy) => planner.set_strategy(strategy),
        _ => {}
    }
}

/// Panics at the first wrong answer.
pub(crate) fn check<S: Store<Node = u8, Cost = u64>>(store: S, mut world: World, ops: &[Op]) {
    let mut goals = vec![NODES - 1];
    let mut planner = Planner::new(store, 0, goals[0]);
    planner.set_canonical_routes(world.canonical);
    let mut slack = 0;
    for &op in ops.iter().chain(&[Op::Route]) {
        let start = *planner.start();
        match op {
            Op::AddGoal(goal) => {
                goals.push(goal);
                planner.add_goal(goal);
            }
            Op::RemoveGoal(goal) => {
                goals.retain(|&other| other != goal);
                planner.remove_goal(goal);
            }
            Op::MoveGoal(goal) => {
                goals = vec![goal];
                planner.move_goal(goal);
            }
            Op::Suboptimality(quarters) => {
                slack = quarters;
                planner
                    .set_suboptimality(1.0 + f64::from(slack) / 4.0)
                    .unwrap();
            }
            // With huge costs, a node that edges lead to may still have no route.
            Op::Nearest if world.unit == 1 => {
                let gap = |node: u8| goals.iter().map(|goal| world.heuristic(&node, goal)).min();
                let mut ends = goals.clone();
                if world.costs_to(&goals)(start).is_none() {
                    ends = (0..NODES)
                        .filter(|&node| world.costs_to(&[node])(start).is_some())
                        .collect();
                    let least = ends.iter().map(|&node| gap(node)).min();
                    ends.retain(|&node| Some(gap(node)) == least);
                }
                world.check_route(
                    planner.route_to_nearest(&world).unwrap(),
                    start,
                    &ends,
                    slack,
                );
            }
            Op::Reset(start, goal) => {
                goals = vec![goal];
                planner.reset(start, [goal]);
            }
            Op::Advance => {
                let next = planner.next_hop(&world).unwrap();
                let route = planner.route(&world).unwrap();
                world.check_route(route, start, &goals, slack);
                assert_eq!(next, route.and_then(|route| route.get(1).copied()));
                planner.move_to(next.unwrap_or(start));
            }
            Op::PlanWithin(budget) => {
                let before = planner.stats().expansions;
                let outcome = planner.plan_within(&world, budget.into()).unwrap();
                let spent = planner.stats().expansions - before;
                assert!(spent <= budget.into());
                if outcome != Outcome::OutOfBudget {
                    check_cost(outcome.cost(), world.costs_to(&goals)(start), slack);
                }
            }
            Op::CostToGo(node) => {
                let cost = planner.cost_to_go(&world, node);
                assert_eq!(cost, Ok(world.costs_to(&goals)(node)));
            }
            Op::RouteFrom(node) => {
                world.check_route(planner.route_from(&world, node).unwrap(), node, &goals, 0);
            }
            Op::Route => world.check_route(planner.route(&world).unwrap(), start, &goals, slack),
            _ => change(&mut world, &mut planner, op),
        }
        let mut listed = planner.goals().to_vec();
        listed.sort_unstable();
        goals.sort_unstable();
        goals.dedup();
        assert_eq!(listed, goals);
    }
    if world.unit == 1 {
        assert_eq!(planner.stats().heuristic_faults, 0);
    }
}
