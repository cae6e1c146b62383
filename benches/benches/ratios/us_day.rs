//! A real day of traffic under `reserve`, against replanning every flight at every tick.

use std::collections::VecDeque;

use pathfinding::prelude::astar;
use sectorflow::scenario::{PolicyKind, Scenario};
use sectorflow_benches::{Result, data_directory, race};
use sectorflow_graph::{CellId, Network};
use sectorflow_weather::Frame;

pub(crate) fn us_day() -> Result<f64> {
    let scenario = Scenario::load(data_directory()?.join("../scenarios/us-day.toml"))?;
    let scenario = scenario.with_policy(PolicyKind::Reserve);
    let mut first = scenario.simulation()?;
    first.run()?;
    let frames = first.coordinator().frames();
    let against = |tabulated| {
        race(
            |watch| Ok(watch.time(|| replan_every_tick(&scenario, frames, tabulated))),
            |watch| Ok(watch.time(|| scenario.simulation()?.run())?.arrived()),
        )
    };
    eprintln!(
        "us_day, if the baseline shared a table of distances for each destination: {}",
        against(true)?
    );
    let timing = against(false)?;
    eprintln!("us_day: {timing}");
    Ok(timing.ratio())
}

/// Flies every flight round the closed cells, ignoring capacity, and returns how many arrive.
///
/// It makes no search that is bound to fail at a closed end: such a flight just waits.
fn replan_every_tick(scenario: &Scenario, frames: &[Frame], tabulated: bool) -> usize {
    let mut hops = Hops::new(scenario.network());
    for flight in scenario.flights().iter().filter(|_| tabulated) {
        hops.tabulate(flight.destination());
    }
    let mut schedule: Vec<_> = scenario.flights().iter().collect();
    schedule.sort_by_key(|flight| std::cmp::Reverse(flight.departure()));
    let mut closed = vec![false; scenario.network().cell_count()];
    let (mut waiting, mut airborne, mut arrived) = (Vec::new(), Vec::new(), 0);
    for tick in 0..scenario.max_ticks() {
        closed.fill(false);
        for (cell, share) in frames[(tick.saturating_sub(1) as usize).min(frames.len() - 1)].iter()
        {
            closed[cell.index()] = share == 0.0;
        }
        for (here, goal) in &mut airborne {
            *here = hops.next(*here, *goal, &closed).unwrap_or(*here);
        }
        while let Some(flight) = schedule.pop_if(|flight| flight.departure() <= tick) {
            waiting.push((flight.origin(), flight.destination()));
        }
        let is_open = |&mut (origin, goal): &mut (CellId, CellId)| {
            !closed[origin.index()] && !closed[goal.index()]
        };
        airborne.extend(waiting.extract_if(.., is_open));
        arrived += airborne.extract_if(.., |(here, goal)| here == goal).count();
    }
    arrived
}

/// Whole hops, and the tightest bound that positions give: the chord over the longest hop, rounded up.
struct Hops<'a> {
    network: &'a Network,
    positions: Vec<[f32; 3]>,
    /// For each destination, the exact hops under a clear sky; empty unless tabulated.
    tables: Vec<Vec<u16>>,
}

impl<'a> Hops<'a> {
    fn new(network: &'a Network) -> Self {
        let airspace = network.airspace();
        let legs = network
            .cells()
            .flat_map(|from| network.successors(from).map(move |(to, _)| (from, to)));
        let longest = legs
            .map(|(from, to)| airspace.distance(from, to))
            .fold(0.0, f64::max)
            * 1.0001;
        let positions = network
            .cells()
            .map(|cell| airspace.position(cell).map(|x| (x / longest) as f32));
        Self {
            network,
            positions: positions.collect(),
            tables: vec![Vec::new(); network.cell_count()],
        }
    }

    fn tabulate(&mut self, goal: CellId) {
        let table = &mut self.tables[goal.index()];
        if !table.is_empty() {
            return;
        }
        table.resize(self.positions.len(), u16::MAX);
        table[goal.index()] = 0;
        let mut queue = VecDeque::from([goal]);
        while let Some(cell) = queue.pop_front() {
            for (before, _) in self.network.predecessors(cell) {
                if table[before.index()] == u16::MAX {
                    table[before.index()] = table[cell.index()] + 1;
                    queue.push_back(before);
                }
            }
        }
    }

    fn next(&self, here: CellId, goal: CellId, closed: &[bool]) -> Option<CellId> {
        if closed[goal.index()] {
            return None;
        }
        let successors = |&from: &CellId| {
            let open = self
                .network
                .successors(from)
                .filter(move |(to, _)| !closed[to.index()] || closed[from.index()]);
            open.map(|(to, _)| (to, 1_u32))
        };
        let table = &self.tables[goal.index()];
        let bound = |cell: &CellId| {
            if let Some(&hops) = table.get(cell.index()) {
                return hops.into();
            }
            let (a, b) = (self.positions[cell.index()], self.positions[goal.index()]);
            let [x, y, z] = [0, 1, 2].map(|axis| a[axis] - b[axis]);
            ((x * x + y * y + z * z).sqrt() + 0.999) as u32
        };
        astar(&here, successors, bound, |&cell| cell == goal)?
            .0
            .get(1)
            .copied()
    }
}
