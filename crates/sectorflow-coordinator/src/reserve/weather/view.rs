//! The expected weather as one flight's search sees it.

use sectorflow_field::Leg;
use sectorflow_graph::{CellId, SectorId};
use sectorflow_spacetime::{Cost, FOREVER, Limit, Request};

use super::ExpectedWeather;
use super::stages::Stages;
use crate::reserve::tuning::{CERTAIN, DEAREST_TOLL, EXPOSURE_TOLL, FINAL_APPROACH, WAIT_SHARE};

/// How a search takes the weather.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
pub(crate) enum Assumption {
    /// As forecast.
    Forecast,
    /// As forecast, but supposing that everything reopens at this tick, restricted sectors too.
    /// A flight in the air with no open route needs an itinerary all the same.
    ReopensAt(u32),
    /// Not at all, as for a flight that leaves after the weather will have changed.
    Ignore,
}

/// Its methods are those of [`Conditions`](sectorflow_spacetime::Conditions).
#[derive(Clone, Copy)]
pub(crate) struct WeatherView<'a> {
    weather: &'a ExpectedWeather,
    /// `None` if the weather is definite or not heeded.
    stages: Option<&'a Stages>,
    heeded: bool,
    /// Only closed cells cost anything, so most legs need not be priced at all.
    open_is_free: bool,
    reopens: u32,
    goal: CellId,
    /// The share of its chance that a later tick in the same cell is priced by.
    wait_share: f64,
    /// What a hold is charged beyond the forecast, where the moves are paid for at once.
    holding_toll: Cost,
}

impl<'a> WeatherView<'a> {
    pub(crate) fn new(
        weather: &'a ExpectedWeather,
        request: &Request<'_>,
        assumption: Assumption,
    ) -> Self {
        let heeded = weather.matters() && assumption != Assumption::Ignore;
        Self {
            weather,
            stages: weather.stages.as_ref().filter(|_| heeded),
            heeded,
            holding_toll: match &weather.stages {
                Some(stages)
                    if heeded && !request.pace().is_timed() && stages.at(FOREVER).trust == 0.0 =>
                {
                    Cost::from_f64(stages.at(FOREVER).least_toll.to_f64() * WAIT_SHARE)
                }
                _ => Cost::ZERO,
            },
            open_is_free: !weather.uncertain && weather.cost.prices_chance_only(),
            reopens: if let Assumption::ReopensAt(tick) = assumption {
                tick
            } else {
                FOREVER
            },
            goal: request.goal(),
            // At a speed, most ticks in the same cell are flown and not held.
            wait_share: if request.pace().is_timed() {
                1.0
            } else {
                WAIT_SHARE
            },
        }
    }

    pub(crate) fn holding_toll(&self) -> Cost {
        self.holding_toll
    }

    /// Whether tolls change from stage to stage.
    pub(crate) fn is_volatile(&self) -> bool {
        self.stages.is_some()
    }

    /// Whether a move into the cell at `tick` would be refused.
    #[inline]
    fn is_wall(&self, cell: CellId, tick: u32) -> bool {
        tick < self.reopens
            && match self.stages {
                Some(stages) => self.weather.is_likely_closed(stages, cell, tick),
                None => self.weather.periods.is_closed(cell, tick.saturating_sub(1)),
            }
    }

    #[inline]
    pub(crate) fn is_exempt(&self, from: CellId, tick: u32) -> bool {
        self.heeded
            && self.stages.is_none_or(|stages| tick <= stages.firm_until)
            && self.is_wall(from, tick)
    }

    #[inline]
    pub(crate) fn stage_end(&self, cell: CellId, tick: u32) -> u32 {
        let end = match self.stages {
            // The tolls of all that follows are charged at the first tick of the tail.
            Some(stages) if tick == stages.tail => tick,
            Some(stages) => stages.at(tick).last,
            None if self.heeded && self.weather.periods.ever_closes(cell) => {
                self.weather.periods.stage_end(cell, tick)
            }
            None => return FOREVER,
        };
        if tick < self.reopens && self.reopens != FOREVER {
            end.min(self.reopens - 1)
        } else {
            end
        }
    }

    pub(crate) fn horizon(&self) -> u32 {
        let weather = self
            .stages
            .map_or(self.weather.periods.horizon(), |stages| stages.tail + 1);
        let reopens = if self.reopens == FOREVER {
            0
        } else {
            self.reopens
        };
        if self.heeded {
            weather.max(reopens)
        } else {
            reopens
        }
    }

    /// `ticks_to_go` gives the fewest ticks from `to` to the goal.
    #[inline]
    pub(crate) fn toll(
        &self,
        from: Option<CellId>,
        to: CellId,
        tick: u32,
        ticks_to_go: impl FnOnce() -> u32,
    ) -> Cost {
        match self.stages {
            Some(stages) => self.toll_by_chance(stages, from, to, tick, ticks_to_go),
            None if !self.heeded
                || (self.open_is_free && !self.weather.periods.ever_closes(to)) =>
            {
                Cost::ZERO
            }
            None => self.definite_toll(from, to, tick),
        }
    }

    fn definite_toll(&self, from: Option<CellId>, to: CellId, tick: u32) -> Cost {
        let closed = tick < self.reopens && self.weather.periods.is_closed(to, tick);
        if (closed || self.is_wall(to, tick)) && !self.may_cross(from, to, tick) {
            Cost::MAX
        } else if closed {
            // To land is to leave the storm too.
            let network = &self.weather.network;
            let lands =
                network.lower_bound(to, self.goal) <= network.longest_leg() * FINAL_APPROACH;
            if lands
                && [to, self.goal]
                    .iter()
                    .all(|&cell| self.weather.known.is_closed(cell))
            {
                self.surcharge(from, to, 1.0)
            } else {
                EXPOSURE_TOLL
            }
        } else {
            let chance = if self.weather.uncertain {
                self.weather.chance(to, tick)
            } else {
                0.0
            };
            self.surcharge(from, to, chance)
        }
    }

    #[inline]
    fn toll_by_chance(
        &self,
        stages: &Stages,
        from: Option<CellId>,
        to: CellId,
        tick: u32,
        ticks_to_go: impl FnOnce() -> u32,
    ) -> Cost {
        if self.is_wall(to, tick) && !self.may_cross(from, to, tick) {
            return Cost::MAX;
        }
        let stage = stages.at(tick);
        if stage.trust == 0.0 {
            // Beyond the forecast all cells count alike, so the rest of the route is paid for at
            // once. The heuristic is then exact there, and the search goes straight to the goal.
            let own = self
                .surcharge(from, to, stage.background)
                .saturating_sub(stage.least_toll);
            let own = if from == Some(to) {
                own + self.holding_toll
            } else {
                own
            };
            let pays = tick == stages.tail || from.is_none();
            return if pays {
                own + stage.least_toll * (1 + ticks_to_go())
            } else {
                own
            };
        }
        let mut chance = stage.blend(self.weather.chance(to, tick.min(stages.tail)));
        if from == Some(to) && tick > stages.firm_until {
            chance *= self.wait_share;
        }
        // A storm that is sure to last is left by the quickest way, whatever the cost model.
        if chance >= CERTAIN && to != self.goal && self.is_wall(to, tick) {
            EXPOSURE_TOLL
        } else {
            self.surcharge(from, to, chance)
        }
    }

    /// A flight may stay where it is, and one that is in a storm may fly on through it.
    #[inline]
    fn may_cross(&self, from: Option<CellId>, to: CellId, tick: u32) -> bool {
        from.is_some_and(|from| from == to || self.is_wall(from, tick))
    }

    #[inline]
    fn surcharge(&self, from: Option<CellId>, to: CellId, chance: f64) -> Cost {
        let surcharge =
            self.weather
                .cost
                .surcharge(&Leg::new(from.unwrap_or(to), to, self.goal, chance));
        Cost::from_units(surcharge.units()).min(DEAREST_TOLL)
    }

    #[inline]
    pub(crate) fn tolls_to_go(&self, ticks_to_go: u32, tick: u32, airborne: bool) -> Cost {
        match self.stages {
            Some(stages) if airborne && tick > stages.tail && stages.at(tick).trust == 0.0 => {
                Cost::ZERO
            }
            Some(stages) => stages.least_tolls_from(tick)(ticks_to_go + u32::from(!airborne)),
            None => Cost::ZERO,
        }
    }

    /// The least that so many ticks in the air are charged, if the first is `tick`.
    #[inline]
    pub(crate) fn least_tolls_from(&self, tick: u32) -> impl Fn(u32) -> Cost {
        let tolls = self.stages.map(|stages| stages.least_tolls_from(tick));
        move |ticks| tolls.as_ref().map_or(Cost::ZERO, |tolls| tolls(ticks))
    }

    #[inline]
    pub(crate) fn limit(&self, sector: SectorId, tick: u32, restricted: Limit) -> Limit {
        let unlimited = Limit::new(u32::MAX, FOREVER);
        if tick >= self.reopens {
            return unlimited;
        }
        let weather = match self.stages {
            Some(stages) if tick <= stages.firm_until => {
                Limit::new(self.weather.known.limit(sector), stages.firm_until)
            }
            None if self.heeded => self.weather.periods.limit(sector, tick),
            _ => unlimited,
        };
        let limit = weather.and(restricted);
        if self.reopens == FOREVER {
            limit
        } else {
            limit.and(Limit::new(u32::MAX, self.reopens - 1))
        }
    }
}
