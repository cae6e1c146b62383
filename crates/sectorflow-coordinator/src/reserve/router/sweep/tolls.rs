//! What the forecast charges for each cell at the next ticks, worked out once a tick for all flights.

use sectorflow_graph::{CellId, Network};
use sectorflow_spacetime::{Cost, Request, Time};

use super::lanes::{FROM_LANE, Lanes};
use super::places::Places;
use crate::reserve::tuning::WAIT_SHARE;
use crate::reserve::weather::{ExpectedWeather, LANES};

/// Tolls are looked up by chance in this many steps, which spares the cost model a call for each lane.
const CHANCE_STEPS: usize = 2048;

#[derive(Debug, Default)]
pub(super) struct Tolls {
    /// Whether they are this tick's.
    fresh: bool,
    /// Units of cost to a unit of the lanes, and its reciprocal.
    unit: i64,
    per_unit: f64,
    /// The toll at each step of chance, and what the dearest was when they were worked out.
    by_chance: Vec<i16>,
    dearest: Cost,
    /// The lanes in which holding is charged in full.
    firm: Lanes,
    places: Places,
    by_place: Vec<Lanes>,
}

impl Tolls {
    pub(super) fn expire(&mut self) {
        self.fresh = false;
    }

    /// Gets ready for this tick, unless it is.
    pub(super) fn prepare(
        &mut self,
        network: &Network,
        weather: &ExpectedWeather,
        request: &Request<'_>,
    ) {
        if std::mem::replace(&mut self.fresh, true) {
            return;
        }
        self.places.clear(network.cell_count());
        self.by_place.clear();
        self.firm = !FROM_LANE[weather.firm_lanes()];
        let dearest = weather.least_toll(1.0);
        if self.by_chance.is_empty() || dearest != self.dearest {
            // The lanes hold a longest leg and half the dearest toll at each tick, either way from zero.
            let longest =
                request.air_cost(Time::at_unit_speed(network.longest_leg()).max(Time::TICK));
            let range = (longest + Cost::from_units(dearest.units() / 2)) * LANES as u32;
            self.unit = range.units().div_ceil(i16::MAX as u64) as i64;
            (self.per_unit, self.dearest) = (1.0 / self.unit as f64, dearest);
            let toll = |step| self.scaled(weather.least_toll(step as f64 / CHANCE_STEPS as f64));
            self.by_chance = (0..=CHANCE_STEPS).map(toll).collect();
        }
    }

    /// The greatest cost that the lanes hold.
    pub(super) fn range(&self) -> Cost {
        self.unscaled(Cost::ZERO, i16::MAX.into())
    }

    /// A cost in the unit of the lanes.
    #[inline]
    pub(super) fn scaled(&self, cost: Cost) -> i16 {
        (signed(cost) as f64 * self.per_unit + 0.5) as i16
    }

    /// The same for a cost less `offset`, which may be below zero.
    #[inline]
    pub(super) fn scaled_from(&self, offset: Cost, cost: Cost) -> i16 {
        ((signed(cost) - signed(offset)) as f64 * self.per_unit) as i16
    }

    /// The cost that is `scaled` above `offset`.
    #[inline]
    pub(super) fn unscaled(&self, offset: Cost, scaled: i32) -> Cost {
        Cost::from_units(
            offset
                .units()
                .saturating_add_signed(i64::from(scaled) * self.unit),
        )
    }

    /// What entering the cell is charged.
    #[inline]
    pub(super) fn entering(&mut self, weather: &ExpectedWeather, cell: CellId) -> Lanes {
        let place = self.places.insert(cell);
        if place == self.by_place.len() {
            self.work_out(weather, cell);
        }
        self.by_place[place]
    }

    #[inline(never)]
    fn work_out(&mut self, weather: &ExpectedWeather, cell: CellId) {
        // Adding 2⁵² rounds to a whole number in the low bits, on vector instructions where a cast is not.
        const ROUNDER: f64 = (1_u64 << 52) as f64;
        let (mut tolls, chances) = ([0; LANES], weather.blended_chances(cell));
        for lane in 0..LANES {
            let step = (chances[lane] * CHANCE_STEPS as f64 + ROUNDER).to_bits() as u32;
            tolls[lane] = self.by_chance[(step as usize).min(CHANCE_STEPS)];
        }
        self.by_place.push(tolls.into());
    }

    /// What holding is charged, in a cell with that toll on entering.
    #[inline]
    pub(super) fn holding(&self, entering: Lanes) -> Lanes {
        const SHARE: Lanes = Lanes::splat((WAIT_SHARE * 65_536.0) as i16);
        self.firm.select(entering, entering.mul_keep_high(SHARE))
    }
}

#[inline]
fn signed(cost: Cost) -> i64 {
    cost.units().min(i64::MAX as u64) as i64
}
