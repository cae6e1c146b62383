//! The cells of one sweep, and their costs to go.

use std::hint::select_unpredictable;

use sectorflow_graph::{CellId, Length, Network};
use sectorflow_spacetime::{Cost, Estimate, Request, Time};

use super::lanes::{FROM_LANE, Lanes, NEVER, Node, a_tick_later, relax};
use super::places::Places;
use super::tolls::Tolls;
use crate::reserve::weather::{ExpectedWeather, WeatherView};

/// Which cells a sweep covers: those through which a route could be within a ceiling.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    seed: CellId,
    /// The first lane in which a route can leave the seed; `None` if routes start anywhere.
    first: Option<usize>,
    /// A cost in the middle of those to come.
    offset: Cost,
    ceiling: Cost,
}

impl Extent {
    /// The routes from `start`, which cost `least` or more.
    pub(super) fn ahead(start: CellId, first: usize, least: Cost, ceiling: Cost) -> Self {
        Self {
            seed: start,
            first: Some(first),
            offset: least,
            ceiling,
        }
    }

    /// All routes to `goal`, where every leg has a way back.
    pub(super) fn around(goal: CellId, ceiling: Cost) -> Self {
        Self {
            seed: goal,
            first: None,
            offset: ceiling,
            ceiling,
        }
    }
}

/// A cell that is a leg from one worth sweeping.
#[derive(Clone, Copy, Debug)]
struct Reached {
    cell: CellId,
    /// Its node, if it has one.
    node: u32,
    from_seed: Length,
}

const UNREACHED: Reached = Reached {
    cell: CellId::new(0),
    node: u32::MAX,
    from_seed: Length::MAX,
};

#[derive(Debug, Default)]
pub(super) struct Region {
    /// What a cost to go of zero in the lanes stands for.
    offset: Cost,
    places: Places,
    /// By place, and then some that are unreached.
    reached: Vec<Reached>,
    /// By place: the cost to go on entering.
    entering: Vec<Lanes>,
    nodes: Vec<Node>,
    /// The legs of the nodes, and then room for more.
    legs: Vec<(u32, i16)>,
}

impl Region {
    /// Lists the cells of `extent`, breadth first, and works out their costs to go from the tick `now` on.
    pub(super) fn sweep(
        &mut self,
        network: &Network,
        (weather, view): (&ExpectedWeather, &WeatherView<'_>),
        (tolls, now): (&mut Tolls, u32),
        request: &Request<'_>,
        extent: Extent,
        mut estimate: impl FnMut(CellId) -> Estimate,
    ) {
        self.restart(network, extent);
        let (horizon, first, advances) = (
            weather.lanes(),
            extent.first.unwrap_or(0),
            extent.first.is_some(),
        );
        let flying = |length| request.air_cost(Time::at_unit_speed(length));
        let [from_first, from_horizon] =
            [first, horizon].map(|lane| view.least_tolls_from(now + lane as u32));
        let hold = Lanes::splat(tolls.scaled(request.air_cost(Time::TICK)));
        let usual = [network.shortest_leg(), network.longest_leg()]
            .map(|leg| (leg, tolls.scaled(flying(leg))));
        let (mut lane, mut ring_end, mut legs) = (first, 1, 0);
        while self.entering.len() < self.places.len() {
            let place = self.entering.len();
            if place == ring_end {
                (lane, ring_end) = (lane + usize::from(advances), self.places.len());
            }
            let Reached {
                cell, from_seed, ..
            } = self.reached[place];
            let (ahead, flown) = (
                estimate(cell),
                if advances { from_seed } else { Length::ZERO },
            );
            if flying(flown + ahead.to_go()) + from_first((lane - first) as u32 + ahead.ticks())
                > extent.ceiling
            {
                self.entering.push(NEVER);
                continue;
            }
            let last = flying(ahead.to_go()) + from_horizon(ahead.ticks());
            let last = Lanes::splat(tolls.scaled_from(extent.offset, last));
            let lands = cell == request.goal();
            let fixed = FROM_LANE[if lands { 0 } else { horizon }];
            let (to_go, toll) = (fixed.select(last, NEVER), tolls.entering(weather, cell));
            self.entering.push(a_tick_later(to_go).saturating_add(toll));
            if lane == horizon {
                continue;
            }
            let first_leg = legs;
            if !(lands && advances) {
                // Most airspaces have legs of one or two lengths.
                legs = self.add_legs(legs, network.successors(cell), flown, |leg| {
                    let (length, cost) =
                        select_unpredictable(leg == usual[0].0, usual[0], usual[1]);
                    if leg == length {
                        cost
                    } else {
                        tolls.scaled(flying(leg))
                    }
                });
            }
            self.reached[place].node = self.nodes.len() as u32;
            self.nodes.push(Node {
                to_go,
                floor: fixed.select(last, NEVER ^ FROM_LANE[lane]),
                toll,
                hold: hold.saturating_add(tolls.holding(toll)),
                place: place as u32,
                legs: first_leg as u32..legs as u32,
                open: (horizon - lane) as u32,
            });
        }
        relax(&mut self.nodes, &self.legs, &mut self.entering);
    }

    fn restart(&mut self, network: &Network, extent: Extent) {
        self.offset = extent.offset;
        self.reached[..self.places.len()].fill(UNREACHED);
        self.reached.resize(self.reached.len().max(1), UNREACHED);
        self.places.clear(network.cell_count());
        self.entering.clear();
        self.nodes.clear();
        self.reached[self.places.insert(extent.seed)] = Reached {
            cell: extent.seed,
            from_seed: Length::ZERO,
            ..UNREACHED
        };
    }

    /// Writes the legs out of a cell from the place `first` in the list on, and returns where they end.
    #[inline]
    fn add_legs(
        &mut self,
        first: usize,
        successors: impl ExactSizeIterator<Item = (CellId, Length)>,
        flown: Length,
        cost: impl Fn(Length) -> i16,
    ) -> usize {
        let end = first + successors.len();
        if self.legs.len() < end {
            self.legs.resize(2 * end, (0, 0));
            self.reached.resize(2 * end + 1, UNREACHED);
        }
        let (reached, mut numbering) = (&mut self.reached[..], self.places.numbering());
        for (slot, (to, leg)) in self.legs[first..end].iter_mut().zip(successors) {
            let place = numbering.insert(to);
            let onward = &mut reached[place];
            (onward.cell, onward.from_seed) = (to, onward.from_seed.min(flown + leg));
            *slot = (place as u32, cost(leg));
        }
        end
    }

    /// How many cells it has swept.
    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub(super) fn offset(&self) -> Cost {
        self.offset
    }

    #[inline]
    fn node(&self, cell: CellId) -> Option<&Node> {
        self.nodes
            .get(self.reached[self.places.get(cell)?].node as usize)
    }

    #[inline]
    pub(super) fn to_go(&self, cell: CellId, lane: usize) -> i16 {
        self.node(cell)
            .map_or(i16::MAX, |node| node.to_go.as_array()[lane])
    }

    pub(super) fn entering(&self, cell: CellId) -> Option<&Lanes> {
        self.places.get(cell).map(|place| &self.entering[place])
    }

    /// What a move or a hold loses against the best; `None` if it leaves the region.
    pub(super) fn regret(&self, from: CellId, to: CellId, lane: usize) -> Option<i32> {
        let (node, place) = (self.node(from)?, self.places.get(to)?);
        let taken = if from == to {
            node.hold.as_array()[lane].saturating_add(node.to_go.as_array()[lane + 1])
        } else {
            let legs = &self.legs[node.legs.start as usize..node.legs.end as usize];
            let &(_, cost) = legs.iter().find(|&&(end, _)| end as usize == place)?;
            cost.saturating_add(self.entering[place].as_array()[lane])
        };
        (self.entering[place] != NEVER)
            .then(|| i32::from(taken) - i32::from(node.to_go.as_array()[lane]))
    }
}
