//! A total delay that no plan can beat.

use std::ops::Range;

use sectorflow_graph::{Length, SectorId};
use sectorflow_spacetime::Cost;
use sectorflow_weather::{Frame, Weather};

use crate::environment::Environment;
use crate::error::EFFORT;
use crate::periods::Periods;
use crate::record::Record;
use crate::relaxation::{Budget, Relaxation, Rules, Strictness, Tariff};
use crate::{Coordinator, Error, MAX_TICKS};

/// Changed cells, summed over frames, after which the weather is taken to be clear.
/// The first count holds once the last flight has long been due, and the second always.
const MOST_CHANGES: [usize; 2] = [100_000, 10_000_000];

/// The least price, in ticks, that is worth listing.
const LEAST_PRICE: f64 = 0.01;

/// What a lower bound came to. See [`Coordinator::bound`].
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Bound {
    total_delay: Option<f64>,
    prices: Vec<Price>,
}

impl Bound {
    /// A total delay that no plan can beat, rounded up where all delays are whole.
    /// `None` if it is proved that no plan lands every flight that has a route.
    pub fn total_delay(&self) -> Option<f64> {
        self.total_delay
    }

    /// Where capacity is worth the most, the dearest first.
    pub fn prices(&self) -> &[Price] {
        &self.prices
    }
}

/// What room in a sector is worth over an unbroken period.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Price {
    sector: SectorId,
    period: Range<u32>,
    saving: f64,
}

impl Price {
    /// The sector.
    pub fn sector(&self) -> SectorId {
        self.sector
    }

    /// The ticks.
    pub fn period(&self) -> Range<u32> {
        self.period.clone()
    }

    /// The delay that room for one more flight throughout the period would save. It is a
    /// marginal value in the relaxed problem, and so an estimate.
    pub fn saving(&self) -> f64 {
        self.saving
    }

    /// Every period that has a price, the dearest first.
    pub(crate) fn list(tariff: &Tariff) -> Vec<Self> {
        let mut list = Vec::<Self>::new();
        for (sector, first, prices) in tariff.sectors() {
            for (tick, price) in (first..)
                .zip(prices.map(Cost::to_f64))
                .filter(|&(_, price)| price >= LEAST_PRICE)
            {
                match list
                    .last_mut()
                    .filter(|last| (last.sector, last.period.end) == (sector, tick))
                {
                    Some(last) => (last.period.end, last.saving) = (tick + 1, last.saving + price),
                    None => list.push(Self {
                        sector,
                        period: tick..tick + 1,
                        saving: price,
                    }),
                }
            }
        }
        list.sort_by(|a, b| b.saving.total_cmp(&a.saving));
        list
    }
}

/// How far a bound or an optimisation has got.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Progress {
    pub(crate) share: f64,
    pub(crate) plan: Option<f64>,
    pub(crate) bound: f64,
}

impl Progress {
    /// The share of the work that is done, from 0 to 1.
    pub fn share(self) -> f64 {
        self.share
    }

    /// What the best plan so far costs above the least, if there is one.
    pub fn plan(self) -> Option<f64> {
        self.plan
    }

    /// The bound on that so far. That of an optimisation is for the flights and the
    /// weather that it has in view, and is no proof.
    pub fn bound(self) -> f64 {
        self.bound
    }
}

/// The work that prices for so many flights get.
pub(crate) fn budget(flights: usize, effort: f64) -> Budget {
    Budget {
        rounds: 160.0 * effort,
        work: (flights as f64 * 6_000.0).clamp(8e6, 1.2e8) * effort,
    }
}

impl Coordinator {
    /// Proves a total delay that no plan for the flights can beat, even with all of `weather` known
    /// from tick 0. It holds for plans that land every flight that has a route at its
    /// destination, and keep capacity, rate limits, restrictions and the known weather.
    ///
    /// `effort` scales the work from a default of 1. What has been flown so far is of no account.
    ///
    /// ```
    /// use sectorflow_coordinator::{Coordinator, Flight};
    /// use sectorflow_graph::{CellId, Grid, Network};
    /// use sectorflow_weather::Steady;
    ///
    /// let mut coordinator = Coordinator::builder(Network::new(Grid::square(3, 1).build()?)?).build()?;
    /// for id in ["A", "B", "C"] {
    ///     coordinator.add_flight(Flight::new(id, CellId::new(0), CellId::new(2)))?;
    /// }
    /// // One leaves at each tick at best.
    /// let bound = coordinator.bound(&mut Steady::clear(), 1.0, |_| {})?;
    /// assert_eq!(bound.total_delay(), Some(3.0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If `effort` is not from 0 to 10⁶, or the weather fails or names an unknown cell.
    pub fn bound(
        &self,
        weather: &mut dyn Weather,
        effort: f64,
        mut report: impl FnMut(Progress),
    ) -> Result<Bound, Error> {
        let (environment, effort) = (&self.environment, EFFORT.check(effort)?);
        let flights: Vec<_> = self
            .fleet
            .records
            .iter()
            .filter(|record| record.timing.least.is_some())
            .collect();
        let (frames, strictness) = read_ahead(environment, weather, &flights)?;
        let periods = Periods::new(&environment.sectors, frames.into_iter());
        let rules = Rules::new(environment, &periods, strictness);
        let mut relaxation = Relaxation::new(
            rules,
            flights.iter().copied(),
            0,
            false,
            budget(flights.len(), effort),
        );
        if relaxation.is_infeasible() {
            return Ok(Bound {
                total_delay: None,
                prices: Vec::new(),
            });
        }
        let least: i128 = flights
            .iter()
            .filter_map(|record| record.timing.least)
            .map(|least| i128::from(least.units()))
            .sum();
        let whole = has_whole_delays(environment, &flights);
        loop {
            // Whole numbers up to here, so that no rounding can lift the bound above the truth.
            let (delay, tick) = (
                (relaxation.bound() - least).max(0) as u128,
                u128::from(Cost::TICK.units()),
            );
            let bound = if whole {
                delay.div_ceil(tick) as f64
            } else {
                (delay * 1_000_000 / tick).saturating_sub(1) as f64 / 1e6
            };
            report(Progress {
                share: relaxation.progress(),
                plan: None,
                bound,
            });
            if !relaxation.round() {
                return Ok(Bound {
                    total_delay: Some(bound),
                    prices: Price::list(relaxation.tariff()),
                });
            }
        }
    }
}

pub(crate) fn has_whole_delays(environment: &Environment, flights: &[&Record]) -> bool {
    let network = &environment.network;
    let is_whole = |(_, leg): (_, Length)| leg.units().is_multiple_of(Length::ONE.units());
    flights.iter().all(|record| record.timing.pace.is_timed())
        || network
            .cells()
            .all(|cell| network.successors(cell).all(is_whole))
}

/// Each frame that differs from the one before, with its tick, and the rules that they let a bound rely on.
fn read_ahead(
    environment: &Environment,
    weather: &mut dyn Weather,
    flights: &[&Record],
) -> Result<(Vec<(u32, Frame)>, Strictness), Error> {
    let lands = |record: &&Record| {
        record
            .flight
            .departure
            .saturating_add(4 * record.timing.least.unwrap_or_default().whole_ticks())
    };
    let long_due = flights.iter().map(lands).max().unwrap_or(0);
    let (mut frames, mut changes) = (vec![(0, Frame::clear())], 0);
    for tick in 0..=MAX_TICKS {
        let (frame, before) = (weather.next_frame()?, &frames[frames.len() - 1].1);
        if frame != *before {
            frame
                .iter()
                .try_for_each(|(cell, _)| environment.check_cell(cell))?;
            changes += frame.changes_since(before).count();
            frames.pop_if(|(first, _)| *first == tick);
            frames.push((tick, frame));
        }
        if weather.is_settled() {
            let strictness = match &frames[..] {
                [(_, only)] if only.is_clear() => Strictness::Occupancy,
                [_] => Strictness::Weather,
                _ => Strictness::Entries,
            };
            return Ok((frames, strictness));
        }
        // Weather that has not changed may still, and reading it for ever costs as much as if it had.
        changes += if tick > long_due {
            1 + environment.network.cell_count() / 64
        } else {
            0
        };
        if changes > MOST_CHANGES[usize::from(tick <= long_due)] || tick == MAX_TICKS {
            frames.push((tick + 1, Frame::clear()));
            break;
        }
    }
    Ok((frames, Strictness::Nominal))
}
