//! The outlook as one flight's search sees it.

use sectorflow_graph::{CellId, Length, SectorId};

use super::outlook::Outlook;
use crate::bookings::FOREVER;

/// How a search takes the weather.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stance {
    /// As forecast.
    Forecast,
    /// As forecast, but supposing that everything reopens at this tick. A flight
    /// in the air with no open route needs an itinerary all the same.
    ReopensAt(u32),
    /// Not at all, as for a flight that leaves after the weather will have changed.
    Ignore,
}

/// Its methods are those of [`Conditions`](crate::search::Conditions).
#[derive(Clone, Copy)]
pub(super) struct Sky<'a> {
    outlook: &'a Outlook,
    goal: CellId,
    heeded: bool,
    reopens: Option<u32>,
}

impl<'a> Sky<'a> {
    pub(super) fn new(outlook: &'a Outlook, goal: CellId, stance: Stance) -> Self {
        let reopens = match stance {
            Stance::ReopensAt(tick) => Some(tick),
            Stance::Forecast | Stance::Ignore => None,
        };
        Self {
            outlook,
            goal,
            reopens,
            heeded: outlook.is_priced() && stance != Stance::Ignore,
        }
    }

    /// Whether closures and reduced capacity count at `tick`.
    #[inline]
    fn binds(&self, tick: u32) -> bool {
        self.heeded && self.reopens.is_none_or(|reopens| tick < reopens)
    }

    #[inline]
    fn is_wall(&self, cell: CellId, tick: u32) -> bool {
        self.outlook.is_wall(cell, tick) && self.binds(tick)
    }

    #[inline]
    pub(super) fn stage_end(&self, tick: u32) -> u32 {
        if !self.heeded {
            return FOREVER;
        }
        let end = self.outlook.stages.at(tick).last;
        self.reopens
            .filter(|&reopens| tick < reopens)
            .map_or(end, |reopens| end.min(reopens - 1))
    }

    #[inline]
    pub(super) fn toll(&self, from: Option<CellId>, to: CellId, tick: u32) -> Length {
        if !self.heeded || self.outlook.is_free(to) {
            Length::ZERO
        } else {
            self.weather_toll(from, to, tick)
        }
    }

    fn weather_toll(&self, from: Option<CellId>, to: CellId, tick: u32) -> Length {
        if self.is_wall(to, tick) && !from.is_some_and(|from| self.is_wall(from, tick)) {
            Length::MAX
        } else {
            self.outlook.toll(from, to, self.goal, tick)
        }
    }

    #[inline]
    pub(super) fn tolls_to_go(&self, to_go: Length, tick: u32) -> Length {
        if !self.heeded || self.outlook.persists() {
            return Length::ZERO;
        }
        self.outlook
            .stages
            .least_tolls(tick, self.outlook.network.fewest_legs(to_go))
    }

    #[inline]
    pub(super) fn limit(
        &self,
        from: Option<CellId>,
        sector: SectorId,
        tick: u32,
        capacity: u32,
    ) -> u32 {
        let closures = &self.outlook.closures;
        let binds = self.binds(tick)
            && tick <= self.outlook.stages.firm_until
            && closures.is_reduced(sector);
        if binds && !from.is_some_and(|from| closures.is_closed(from)) {
            closures.limit(sector)
        } else {
            capacity
        }
    }

    pub(super) fn goal_opens(&self, mut tick: u32) -> u32 {
        while tick != FOREVER && self.is_wall(self.goal, tick) {
            tick = self.stage_end(tick).saturating_add(1);
        }
        tick
    }
}
