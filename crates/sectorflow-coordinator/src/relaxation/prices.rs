//! The dual variables: a price on each resource at each tick, moved by subgradient steps.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashMap;
use sectorflow_graph::SectorId;
use sectorflow_spacetime::Cost;

use crate::{RateLimitId, RestrictionId};

/// The share of the last direction that a step keeps. It damps flights that flip between two routes.
const DEFLECTION: f32 = 0.6;

/// Flights of excess beyond which a price moves no faster, so that a first crowd does not overshoot.
const STEEPEST: f32 = 6.0;

/// From one average to the next a price grows by this factor and these ticks at most. Without
/// that trust region it would soar while no flight knows a way round, and make every search long.
const GROWTH: (f32, f32) = (1.4, 0.08);

/// Ticks that the prices of one resource may span. Leaving a limit unpriced only relaxes it.
const LONGEST_ROW: u32 = 20_000;

/// Something of which there is only so much at each tick. A rate limit has slots that are held for a window.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Resource {
    Sector(SectorId),
    Airport(RateLimitId),
    Entries(RestrictionId),
}

pub(super) type Use = (Resource, Range<u32>);

/// A limit that is, or lately was, exceeded.
#[derive(Clone, Copy, Debug, Default)]
struct Constraint {
    capacity: u32,
    price: f32,
    direction: f32,
    /// The sum of its prices since they were last averaged.
    sum: f32,
    /// What that average was.
    mean: f32,
}

/// Prices as sums over time, so that a stay of any length is priced by one subtraction.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tariff {
    /// By sector, its row; beyond the rows if it has none. Most sectors never have.
    of_sector: Vec<u32>,
    of_meter: FxHashMap<Resource, u32>,
    /// Each resource, its first priced tick, and where its sums are.
    rows: Vec<(Resource, u32, Range<usize>)>,
    sums: Vec<u64>,
    /// The tick from which nothing has a price.
    pub(super) end: u32,
    /// The sum of each price times its capacity, in units of cost.
    pub(super) worth: u128,
}

impl Tariff {
    #[inline]
    pub(super) fn price(&self, resource: Resource, ticks: Range<u32>) -> Cost {
        let row = match resource {
            Resource::Sector(sector) => self.of_sector.get(sector.index()),
            _ => self.of_meter.get(&resource),
        };
        let Some((_, first, place)) = row.and_then(|&row| self.rows.get(row as usize)) else {
            return Cost::ZERO;
        };
        let sums = &self.sums[place.clone()];
        let until = |tick: u32| sums[(tick.saturating_sub(*first) as usize).min(sums.len() - 1)];
        Cost::from_units(until(ticks.end.max(ticks.start)) - until(ticks.start))
    }

    /// Each sector that has a price, with its first priced tick and its price at each from there.
    pub(crate) fn sectors(
        &self,
    ) -> impl Iterator<Item = (SectorId, u32, impl Iterator<Item = Cost>)> {
        self.rows.iter().filter_map(|(resource, first, place)| {
            let prices = self.sums[place.clone()]
                .windows(2)
                .map(|pair| Cost::from_units(pair[1] - pair[0]));
            if let Resource::Sector(sector) = *resource {
                Some((sector, *first, prices))
            } else {
                None
            }
        })
    }

    /// `prices` come in the order of resources, and then of ticks.
    fn set<'a>(&mut self, prices: impl Iterator<Item = (&'a (Resource, u32), u32, f32)>) {
        for (resource, ..) in self.rows.drain(..) {
            if let Resource::Sector(sector) = resource {
                self.of_sector[sector.index()] = u32::MAX;
            }
        }
        self.of_meter.clear();
        self.sums.clear();
        (self.end, self.worth) = (0, 0);
        for (&(resource, tick), capacity, price) in prices.filter(|&(.., price)| price > 0.0) {
            if self.rows.last().is_none_or(|row| row.0 != resource) {
                let row = self.rows.len() as u32;
                if let Resource::Sector(sector) = resource {
                    self.of_sector
                        .resize(self.of_sector.len().max(sector.index() + 1), u32::MAX);
                    self.of_sector[sector.index()] = row;
                } else {
                    self.of_meter.insert(resource, row);
                }
                self.rows
                    .push((resource, tick, self.sums.len()..self.sums.len()));
                self.sums.push(0);
            }
            let Some((_, first, place)) = self
                .rows
                .last_mut()
                .filter(|row| tick - row.1 < LONGEST_ROW)
            else {
                continue;
            };
            let (units, before) = (
                Cost::from_f64(price.into()).units(),
                self.sums[self.sums.len() - 1],
            );
            self.sums
                .resize(place.start + 1 + (tick - *first) as usize, before);
            self.sums.push(before + units);
            place.end = self.sums.len();
            self.end = self.end.max(tick + 1);
            self.worth += u128::from(units) * u128::from(capacity);
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct Prices {
    usage: FxHashMap<(Resource, u32), u32>,
    constraints: BTreeMap<(Resource, u32), Constraint>,
    steps: u32,
    pub(super) tariff: Tariff,
}

impl Prices {
    /// Counts a flight's uses, `shift` ticks later than they are given. `capacity` is `None` where a limit is relaxed.
    pub(super) fn add(
        &mut self,
        uses: &[Use],
        shift: i32,
        capacity: impl Fn(Resource, u32) -> Option<u32>,
    ) {
        for key in ticks(uses, shift) {
            let count = self.usage.entry(key).or_default();
            *count += 1;
            if let Some(capacity) = capacity(key.0, key.1).filter(|capacity| *count > *capacity) {
                self.constraints.entry(key).or_insert(Constraint {
                    capacity,
                    ..Constraint::default()
                });
            }
        }
    }

    pub(super) fn remove(&mut self, uses: &[Use], shift: i32) {
        for key in ticks(uses, shift) {
            self.usage.entry(key).and_modify(|count| *count -= 1);
        }
    }

    /// Whether no limit is or was exceeded.
    pub(super) fn is_slack(&self) -> bool {
        self.constraints.is_empty()
    }

    pub(super) fn len(&self) -> usize {
        self.constraints.len()
    }

    /// Raises the price of what is overused and lowers that of what is not, by `size` for each flight of the difference.
    pub(super) fn step(&mut self, size: f32) {
        self.constraints.retain(|key, constraint| {
            let excess =
                self.usage.get(key).map_or(0.0, |&count| count as f32) - constraint.capacity as f32;
            constraint.direction = DEFLECTION * constraint.direction
                + (1.0 - DEFLECTION) * excess.clamp(-STEEPEST, STEEPEST);
            constraint.price = (constraint.price + size * constraint.direction)
                .clamp(0.0, constraint.mean * GROWTH.0 + GROWTH.1);
            constraint.sum += constraint.price;
            constraint.sum > 0.0 || excess > 0.0
        });
        self.steps += 1;
        self.tariff.set(
            self.constraints
                .iter()
                .map(|(key, constraint)| (key, constraint.capacity, constraint.price)),
        );
    }

    /// Makes the tariff the mean of the steps since the last call, which lies nearer the best than any one of them.
    pub(super) fn average(&mut self) {
        let steps = std::mem::take(&mut self.steps).max(1) as f32;
        for constraint in self.constraints.values_mut() {
            constraint.mean = std::mem::take(&mut constraint.sum) / steps;
        }
        self.tariff.set(
            self.constraints
                .iter()
                .map(|(key, constraint)| (key, constraint.capacity, constraint.mean)),
        );
    }
}

fn ticks(uses: &[Use], shift: i32) -> impl Iterator<Item = (Resource, u32)> {
    uses.iter().flat_map(move |(resource, ticks)| {
        ticks
            .clone()
            .map(move |tick| (*resource, tick.saturating_add_signed(shift)))
    })
}
