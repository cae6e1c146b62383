//! Recorded sequences of changes and queries, and what plays them.

use std::hint::black_box;

use sectorflow_dstar::{DenseStore, Fixed, Graph, NodeIndex, Planner, Strategy};

use crate::{Result, Stopwatch};

/// A graph that changes.
pub(super) trait World: Graph<Node: NodeIndex, Cost = Fixed> + Clone + 'static {
    type Change: Copy;

    fn node_count(&self) -> usize;

    /// Makes a change, and reports the near end of each edge that it changed, with the far end if
    /// it is a single edge.
    fn apply(&mut self, change: Self::Change, report: impl FnMut(Self::Node, Option<Self::Node>));
}

/// The cost of a cheapest route and each of its nodes, if there is one.
pub(super) type Answer<'a, N> = Result<Option<(Fixed, &'a [N])>>;

/// Finds cheapest routes in a world of which it keeps its own copy.
pub(super) trait Solver<W: World> {
    /// Takes a new world. This is not timed.
    fn load(&mut self, world: &W);

    /// Forgets the trip so far.
    fn begin_trip(&mut self, start: W::Node, goal: W::Node);

    fn change(&mut self, change: W::Change);

    fn solve(&mut self, start: W::Node, goal: W::Node) -> Answer<'_, W::Node>;
}

/// Changes, and then a query.
pub(super) struct Step<W: World> {
    pub(super) changes: Vec<W::Change>,
    pub(super) start: W::Node,
    pub(super) goal: W::Node,
}

pub(super) struct Script<W: World> {
    pub(super) world: W,
    /// The trip that the steps go on with. Its first plan is not timed. Without one, each step is a
    /// trip of its own.
    pub(super) trip: Option<(W::Node, W::Node)>,
    pub(super) steps: Vec<Step<W>>,
}

impl<W: World> Script<W> {
    /// A first plan for each of `trips`.
    pub(super) fn first_plans(
        world: W,
        trips: impl IntoIterator<Item = (W::Node, W::Node)>,
    ) -> Self {
        let step = |(start, goal)| Step {
            changes: Vec::new(),
            start,
            goal,
        };
        Self {
            world,
            trip: None,
            steps: trips.into_iter().map(step).collect(),
        }
    }

    /// Walks up to `length` steps along the engine's own route, so that a change that is aimed at
    /// the route always hits ours. `next` fills in each step from the world and the route ahead.
    /// Changes that leave no route are taken back with `undo`.
    pub(super) fn record(
        world: &W,
        trip: (W::Node, W::Node),
        length: usize,
        mut next: impl FnMut(&W, &[W::Node], &mut Step<W>),
        undo: impl Fn(W::Change) -> W::Change,
    ) -> Result<Self> {
        let (mut engine, mut steps) = (Engine::new(Strategy::Auto), Vec::new());
        engine.load(world);
        engine.begin_trip(trip.0, trip.1);
        let (mut start, mut goal) = trip;
        while steps.len() < length
            && let Some((_, [_, ahead @ ..])) = engine.solve(start, goal)?
            && ahead.len() > 12
        {
            let ahead = ahead.to_vec();
            let mut step = Step {
                changes: Vec::new(),
                start: ahead[0],
                goal,
            };
            next(engine.loaded()?.0, &ahead, &mut step);
            (start, goal) = (step.start, step.goal);
            step.changes
                .iter()
                .for_each(|&change| engine.change(change));
            if engine.solve(start, goal)?.is_none() {
                step.changes
                    .drain(..)
                    .for_each(|change| engine.change(undo(change)));
            }
            steps.push(step);
        }
        Ok(Self {
            world: world.clone(),
            trip: Some(trip),
            steps,
        })
    }

    /// Adds the cost at each step to `costs`.
    pub(super) fn play(
        &self,
        solver: &mut impl Solver<W>,
        watch: &mut Stopwatch,
        costs: &mut Vec<Option<Fixed>>,
    ) -> Result<()> {
        solver.load(&self.world);
        if let Some((start, goal)) = self.trip {
            solver.begin_trip(start, goal);
            solver.solve(start, goal)?;
        }
        costs.reserve(self.steps.len());
        watch.time(|| {
            for step in &self.steps {
                if self.trip.is_none() {
                    solver.begin_trip(step.start, step.goal);
                }
                step.changes
                    .iter()
                    .for_each(|&change| solver.change(change));
                costs.push(black_box(solver.solve(step.start, step.goal)?).map(|found| found.0));
            }
            Ok(())
        })
    }
}

type DensePlanner<W> = Planner<DenseStore<<W as Graph>::Node, Fixed>>;

/// A planner on the dense store, which is kept from trip to trip.
pub(super) struct Engine<W: World> {
    strategy: Strategy,
    world: Option<W>,
    planner: Option<DensePlanner<W>>,
}

impl<W: World> Engine<W> {
    pub(super) fn new(strategy: Strategy) -> Self {
        Self {
            strategy,
            world: None,
            planner: None,
        }
    }

    fn loaded(&mut self) -> Result<(&W, &mut DensePlanner<W>)> {
        Ok(self
            .world
            .as_ref()
            .zip(self.planner.as_mut())
            .ok_or("there is no trip")?)
    }
}

impl<W: World> Solver<W> for Engine<W> {
    fn load(&mut self, world: &W) {
        self.world = Some(world.clone());
    }

    fn begin_trip(&mut self, start: W::Node, goal: W::Node) {
        if let Some(planner) = &mut self.planner {
            planner.reset(start, [goal]);
        } else if let Some(Ok(store)) = self
            .world
            .as_ref()
            .map(|world| DenseStore::new(world.node_count()))
        {
            self.planner
                .insert(Planner::new(store, start, goal))
                .set_strategy(self.strategy);
        }
    }

    fn change(&mut self, change: W::Change) {
        if let (Some(world), Some(planner)) = (&mut self.world, &mut self.planner) {
            world.apply(change, |from, to| match to {
                Some(to) => planner.edge_changed(from, to),
                None => planner.edges_from_changed(from),
            });
        }
    }

    fn solve(&mut self, start: W::Node, goal: W::Node) -> Answer<'_, W::Node> {
        let (world, planner) = self.loaded()?;
        planner.move_to(start);
        planner.move_goal(goal);
        let Some(cost) = planner.plan(world)?.cost() else {
            return Ok(None);
        };
        Ok(planner.route(world)?.map(|route| (cost, route)))
    }
}
