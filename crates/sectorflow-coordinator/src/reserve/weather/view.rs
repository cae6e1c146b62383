//! The expected weather as one flight's search sees it.

use sectorflow_graph::{CellId, Length, SectorId};

use sectorflow_spacetime::{Cost, FOREVER};

use super::ExpectedWeather;

/// How a search takes the weather.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Assumption {
    /// As forecast.
    Forecast,
    /// As forecast, but supposing that everything reopens at this tick. A flight
    /// in the air with no open route needs an itinerary all the same.
    ReopensAt(u32),
    /// Not at all, as for a flight that leaves after the weather will have changed.
    Ignore,
}

/// Its methods are those of [`Conditions`](sectorflow_spacetime::Conditions).
#[derive(Clone, Copy)]
pub(crate) struct WeatherView<'a> {
    weather: &'a ExpectedWeather,
    goal: CellId,
    heeded: bool,
    reopens: Option<u32>,
}

impl<'a> WeatherView<'a> {
    pub(crate) fn new(weather: &'a ExpectedWeather, goal: CellId, assumption: Assumption) -> Self {
        let reopens = match assumption {
            Assumption::ReopensAt(tick) => Some(tick),
            Assumption::Forecast | Assumption::Ignore => None,
        };
        Self {
            weather,
            goal,
            reopens,
            heeded: weather.is_priced() && assumption != Assumption::Ignore,
        }
    }

    /// Whether closures and reduced capacity count at `tick`.
    #[inline]
    fn binds(&self, tick: u32) -> bool {
        self.heeded && self.reopens.is_none_or(|reopens| tick < reopens)
    }

    #[inline]
    fn is_wall(&self, cell: CellId, tick: u32) -> bool {
        self.weather.is_wall(cell, tick) && self.binds(tick)
    }

    #[inline]
    pub(crate) fn stage_end(&self, tick: u32) -> u32 {
        if !self.heeded {
            return FOREVER;
        }
        let end = self.weather.stages.at(tick).last;
        self.reopens
            .filter(|&reopens| tick < reopens)
            .map_or(end, |reopens| end.min(reopens - 1))
    }

    #[inline]
    pub(crate) fn toll(&self, from: Option<CellId>, to: CellId, tick: u32) -> Cost {
        if !self.heeded || self.weather.is_free(to) {
            Cost::ZERO
        } else {
            self.weather_toll(from, to, tick)
        }
    }

    fn weather_toll(&self, from: Option<CellId>, to: CellId, tick: u32) -> Cost {
        if self.is_wall(to, tick) && !from.is_some_and(|from| self.is_wall(from, tick)) {
            Cost::MAX
        } else {
            self.weather.toll(from, to, self.goal, tick)
        }
    }

    #[inline]
    pub(crate) fn tolls_to_go(&self, to_go: Length, tick: u32) -> Cost {
        if !self.heeded || self.weather.persists() {
            return Cost::ZERO;
        }
        self.weather
            .stages
            .least_tolls(tick, self.weather.network.fewest_legs(to_go))
    }

    #[inline]
    pub(crate) fn limit(
        &self,
        from: Option<CellId>,
        sector: SectorId,
        tick: u32,
        capacity: u32,
    ) -> u32 {
        let closures = &self.weather.closures;
        let binds = self.binds(tick)
            && tick <= self.weather.stages.firm_until
            && closures.is_reduced(sector);
        if binds && !from.is_some_and(|from| closures.is_closed(from)) {
            closures.limit(sector)
        } else {
            capacity
        }
    }

    pub(crate) fn goal_opens(&self, mut tick: u32) -> u32 {
        while tick != FOREVER && self.is_wall(self.goal, tick) {
            tick = self.stage_end(tick).saturating_add(1);
        }
        tick
    }
}
