//! The cost to go through the next ticks of a forecast of chances, with no other traffic.
//!
//! Distance alone says nothing of tolls, so A* would try every route that might dodge them. This
//! works them in, by a backward sweep over the cells that the flight can reach. A cell's costs at
//! all those ticks lie in one vector, so a leg is relaxed at every tick by one addition and one minimum.

use multiversion::multiversion;
use sectorflow_graph::{CellId, Length, Network};
use sectorflow_spacetime::{Cost, Estimate, Request, Time};

use crate::reserve::tuning::{SWEEP_MARGIN, WAIT_SHARE};
use crate::reserve::weather::{ExpectedWeather, LANES, WeatherView};

/// A cost at each of the next ticks, in the sweep's unit and less its offset.
type Lanes = [i16; LANES];

const NEVER: Lanes = [i16::MAX; LANES];

/// All bits set in the lanes from each on.
const FROM_LANE: [Lanes; LANES + 1] = {
    let (mut masks, mut place) = ([[0; LANES]; LANES + 1], 0);
    while place < LANES * LANES {
        masks[place / LANES][place % LANES] = -((place % LANES >= place / LANES) as i16);
        place += 1;
    }
    masks
};

const WAIT_SHARE_256: i32 = (WAIT_SHARE * 256.0) as i32;

/// Tolls are looked up by chance in this many steps, which spares the cost model a call for each lane.
const CHANCE_STEPS: usize = 2048;

/// A plain loop, which the compiler vectorises where `array::from_fn` is not.
#[inline(always)]
fn each(lane: impl Fn(usize) -> i16) -> Lanes {
    let mut lanes = NEVER;
    for (k, value) in lanes.iter_mut().enumerate() {
        *value = lane(k);
    }
    lanes
}

/// A map from cells to places in a list. A stale place is told by its cell, so it is never cleared.
#[derive(Debug, Default)]
struct Index {
    places: Vec<u32>,
    cells: Vec<CellId>,
}

impl Index {
    #[inline]
    fn get(&self, cell: CellId) -> Option<usize> {
        let place = *self.places.get(cell.index())? as usize;
        (self.cells.get(place) == Some(&cell)).then_some(place)
    }

    #[inline]
    fn push(&mut self, cell: CellId) -> usize {
        self.places[cell.index()] = self.cells.len() as u32;
        self.cells.push(cell);
        self.cells.len() - 1
    }
}

/// A cell within reach.
#[derive(Clone, Debug, PartialEq)]
struct Node {
    /// The cost to go from the cell, if the next move is at each tick.
    to_go: Lanes,
    /// The least that each may become, which fixes those past the horizon and those out of reach.
    floor: Lanes,
    toll: Lanes,
    /// What holding at each tick costs.
    hold: Lanes,
    place: u32,
    /// Where its legs end in the list of legs.
    legs_end: u32,
}

#[derive(Debug, Default)]
pub(super) struct Sweep {
    /// The tick of the first lane, and how many lanes have tolls. None has while there is no sweep.
    now: u32,
    horizon: usize,
    /// Units of cost to a unit of the lanes.
    unit: f64,
    offset: Cost,
    /// The tolls of the cells that any flight has asked about at this tick.
    tolled: Index,
    tolls: Vec<Lanes>,
    /// The toll at each step of chance, and what the dearest was when they were worked out.
    by_chance: Vec<i16>,
    dearest: Cost,
    reached: Index,
    /// By place in `reached`: the legs and the length from the start, and the cost to go on entering.
    from_start: Vec<(usize, Length)>,
    entering: Vec<Lanes>,
    nodes: Vec<Node>,
    /// Each leg's end, by its place, and its cost.
    legs: Vec<(u32, i16)>,
    /// By place: the node, if the cell is worth one.
    node_of: Vec<u32>,
}

impl Sweep {
    /// Forgets the tolls of the tick before.
    pub(super) fn begin_tick(&mut self, now: u32) {
        self.now = now;
        self.tolled.cells.clear();
        self.tolls.clear();
    }

    #[inline]
    fn scaled(&self, cost: Cost) -> i16 {
        (cost.units().min(i64::MAX as u64) as i64 as f64 * self.unit + 0.5) as i16
    }

    /// Sweeps for the request, and returns whether the forecast and the flight are of a kind that it helps.
    pub(super) fn run(
        &mut self,
        network: &Network,
        weather: &ExpectedWeather,
        view: &WeatherView<'_>,
        request: &Request<'_>,
        estimate: impl FnMut(CellId) -> Estimate,
    ) -> bool {
        self.horizon = weather.lanes();
        let first = (request.tick() - self.now) as usize + usize::from(!request.is_airborne());
        if first >= self.horizon || !view.is_volatile() || request.pace().is_timed() {
            return false;
        }
        for index in [&mut self.tolled, &mut self.reached]
            .into_iter()
            .filter(|index| index.places.is_empty())
        {
            index.places = vec![0; network.cell_count()];
        }
        let dearest = weather.least_toll(1.0);
        if self.by_chance.is_empty() || dearest != self.dearest {
            // The lanes hold a longest leg and half the dearest toll at each tick, either way from the offset.
            let longest =
                request.air_cost(Time::at_unit_speed(network.longest_leg()).max(Time::TICK));
            let range = (longest + Cost::from_units(dearest.units() / 2)) * LANES as u32;
            (self.unit, self.dearest) = (f64::from(i16::MAX) / range.units() as f64, dearest);
            let toll = |step| self.scaled(weather.least_toll(step as f64 / CHANCE_STEPS as f64));
            self.by_chance = (0..=CHANCE_STEPS).map(toll).collect();
        }
        self.reach(network, weather, view, request, first, estimate);
        self.entering.clear();
        self.entering.resize(self.reached.cells.len(), NEVER);
        relax(&mut self.nodes, &self.legs, &mut self.entering);
        true
    }

    /// Lists the cells, breadth first, through which a route could be within the ceiling.
    fn reach(
        &mut self,
        network: &Network,
        weather: &ExpectedWeather,
        view: &WeatherView<'_>,
        request: &Request<'_>,
        first: usize,
        mut estimate: impl FnMut(CellId) -> Estimate,
    ) {
        self.reached.cells.clear();
        self.reached.push(request.from());
        self.from_start.clear();
        self.from_start.push((0, Length::ZERO));
        self.nodes.clear();
        self.legs.clear();
        self.node_of.clear();
        let flying = |length| request.air_cost(Time::at_unit_speed(length));
        let least = |length, ticks, tick| flying(length) + view.tolls_to_go(ticks, tick, true);
        let (start, first_tick) = (estimate(request.from()), self.now + first as u32);
        self.offset = least(start.to_go(), start.ticks(), first_tick);
        let ceiling = request
            .ceiling()
            .min(self.offset + request.air_cost(SWEEP_MARGIN));
        let hold = self.scaled(request.air_cost(Time::TICK));
        let mut last_leg = (Length::ZERO, 0);
        while let Some(&cell) = self.reached.cells.get(self.node_of.len()) {
            let place = self.node_of.len();
            let ((legs, length), ahead) = (self.from_start[place], estimate(cell));
            if least(
                length + ahead.to_go(),
                legs as u32 + ahead.ticks(),
                first_tick,
            ) > ceiling
            {
                self.node_of.push(u32::MAX);
                continue;
            }
            let (lane, lands) = (first + legs, cell == request.goal());
            for (to, leg) in network
                .successors(cell)
                .filter(|_| lane < self.horizon && !lands)
            {
                let next = self.reached.get(to).unwrap_or_else(|| {
                    self.from_start.push((legs + 1, Length::MAX));
                    self.reached.push(to)
                });
                let shortest = &mut self.from_start[next].1;
                *shortest = (*shortest).min(length + leg);
                if leg != last_leg.0 {
                    last_leg = (leg, self.scaled(flying(leg)));
                }
                self.legs.push((next as u32, last_leg.1));
            }
            let last = least(ahead.to_go(), ahead.ticks(), self.now + self.horizon as u32);
            let last =
                (last.units().wrapping_sub(self.offset.units()) as i64 as f64 * self.unit) as i16;
            let (fixed, toll) = (
                if lands { 0 } else { self.horizon },
                self.toll(weather, cell),
            );
            let (past, early) = (&FROM_LANE[fixed], &FROM_LANE[lane.min(LANES)]);
            let choose = |k: usize, before: i16| (last & past[k]) | (before & !past[k]);
            self.node_of.push(self.nodes.len() as u32);
            self.nodes.push(Node {
                to_go: each(|k| choose(k, i16::MAX)),
                floor: each(|k| choose(k, i16::MAX ^ early[k])),
                hold: each(|k| {
                    hold.saturating_add(((i32::from(toll[k]) * WAIT_SHARE_256) >> 8) as i16)
                }),
                toll,
                place: place as u32,
                legs_end: self.legs.len() as u32,
            });
        }
    }

    #[inline]
    fn toll(&mut self, weather: &ExpectedWeather, cell: CellId) -> Lanes {
        let place = self.tolled.get(cell).unwrap_or_else(|| {
            let chances = weather.blended_chances(cell);
            let step = |chance: f32| {
                ((chance * CHANCE_STEPS as f32 + 0.5) as u32 as usize).min(CHANCE_STEPS)
            };
            self.tolls.push(each(|k| self.by_chance[step(chances[k])]));
            self.tolled.push(cell)
        });
        self.tolls[place]
    }

    /// The whole cost to go from `tick` on, for a flight that is `airborne` in the cell or will
    /// take off into it; `None` past the horizon.
    #[inline]
    pub(super) fn cost_to_go(&self, cell: CellId, tick: u32, airborne: bool) -> Option<Cost> {
        let lane = Some((tick - self.now) as usize).filter(|&lane| lane < self.horizon)?;
        let place = self.reached.get(cell);
        let scaled = if airborne {
            place
                .and_then(|place| self.nodes.get(self.node_of[place] as usize))
                .map(|node| node.to_go[lane])
        } else {
            // Its take-off may be past the horizon too, where the sweep knows nothing.
            let (wait, waits) = (self.scaled(Cost::TICK), (self.horizon - lane) as i16);
            let later = (0..waits).zip(&self.entering[place?][lane..]);
            later
                .map(|(ticks, cost)| cost.saturating_add(wait.saturating_mul(ticks)))
                .chain([wait.saturating_mul(waits)])
                .min()
        };
        let units = self.offset.units() as f64 + f64::from(scaled.unwrap_or(i16::MAX)) / self.unit;
        Some(Cost::from_units(units as u64))
    }
}

/// Whole numbers add up alike on any instruction set.
#[multiversion(targets("x86_64+avx2"))]
fn relax(nodes: &mut [Node], legs: &[(u32, i16)], entering: &mut [Lanes]) {
    relax_plainly(nodes, legs, entering);
}

/// Gauss–Seidel passes from the farthest cell in, until nothing changes. Each settles one more tick at least.
#[inline(always)]
fn relax_plainly(nodes: &mut [Node], legs: &[(u32, i16)], entering: &mut [Lanes]) {
    #[inline(always)]
    fn a_tick_later(lanes: &Lanes) -> Lanes {
        each(|k| {
            if k + 1 < LANES {
                lanes[k + 1]
            } else {
                i16::MAX
            }
        })
    }
    for pass in 0..LANES {
        let mut changed = pass == 0;
        for index in (0..nodes.len()).rev() {
            let first_leg = index
                .checked_sub(1)
                .map_or(0, |before| nodes[before].legs_end);
            let node = &mut nodes[index];
            let later = a_tick_later(&node.to_go);
            let mut best = each(|k| later[k].saturating_add(node.hold[k]));
            for &(to, cost) in &legs[first_leg as usize..node.legs_end as usize] {
                let entering = entering[to as usize];
                best = each(|k| best[k].min(entering[k].saturating_add(cost)));
            }
            best = each(|k| best[k].max(node.floor[k]).min(node.to_go[k]));
            changed |= best != node.to_go;
            node.to_go = best;
            let later = a_tick_later(&best);
            entering[node.place as usize] = each(|k| later[k].saturating_add(node.toll[k]));
        }
        if !changed {
            break;
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use sectorflow_spacetime::Random;

    use super::*;

    const HORIZON: usize = 12;

    #[test]
    fn the_vector_sweep_agrees_with_the_plain_one_and_with_a_pass_for_each_tick() {
        let mut random = Random::seed_from_u64(1);
        for cells in 1..40 {
            let mut legs = Vec::new();
            let node = |place| {
                legs.extend(
                    (0..3).map(|_| (random.random_range(0..cells), random.random_range(1..300))),
                );
                let last = random.random_range(-900..900);
                let ends =
                    |before| std::array::from_fn(|k| if k < HORIZON { before } else { last });
                let [toll, hold] = [(); 2].map(|()| NEVER.map(|_| random.random_range(0..2000)));
                Node {
                    to_go: ends(i16::MAX),
                    floor: ends(i16::MIN),
                    toll,
                    hold,
                    place,
                    legs_end: legs.len() as u32,
                }
            };
            let nodes: Vec<_> = (0..cells).map(node).collect();
            let mut expected = nodes.clone();
            for k in (0..HORIZON).rev() {
                for (place, legs) in legs.chunks(3).enumerate() {
                    let via = |&(to, cost): &(u32, i16)| {
                        cost + expected[to as usize].toll[k] + expected[to as usize].to_go[k + 1]
                    };
                    let holding = expected[place].hold[k] + expected[place].to_go[k + 1];
                    expected[place].to_go[k] = legs.iter().map(via).fold(holding, i16::min);
                }
            }
            for sweep in [relax, relax_plainly] {
                let mut swept = nodes.clone();
                sweep(&mut swept, &legs, &mut vec![NEVER; nodes.len()]);
                assert_eq!(swept, expected);
            }
        }
    }
}
