use std::fmt;
use std::hint::cold_path;

use sectorflow_graph::{CellId, Length, Network, SectorId, Sectors};

use crate::{
    Cost, Error, FlightId, Itinerary, LAST_TICK, Meters, Pace, Place, SectorRule, Time, Yields,
};

/// How far a flight in the air has got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    pub(crate) entered: u32,
    pub(crate) flown: Length,
    pub(crate) sector: SectorId,
}

impl Progress {
    /// It entered its cell at the tick `entered`, after a [stretched](Pace) length of
    /// `flown`, and counts in `sector` there.
    pub fn new(entered: u32, flown: Length, sector: SectorId) -> Self {
        Self {
            entered,
            flown,
            sector,
        }
    }
}

/// A sector rule, and what it is told of the flight.
#[derive(Clone, Copy)]
struct Ruled<'a> {
    rule: &'a dyn SectorRule,
    flight: FlightId,
    origin: CellId,
    cruise: Option<f64>,
}

/// One flight's question to a search.
#[derive(Clone, Copy)]
#[must_use]
pub struct Request<'a> {
    pub(crate) from: CellId,
    pub(crate) goal: CellId,
    pub(crate) tick: u32,
    pub(crate) progress: Option<Progress>,
    pub(crate) meters: Meters,
    pub(crate) pace: Pace,
    air_cost: f64,
    pub(crate) endurance: Time,
    pub(crate) overstays: bool,
    ruled: Option<Ruled<'a>>,
    pub(crate) ceiling: Cost,
    pub(crate) budget: usize,
    pub(crate) yields: Yields<'a>,
}

impl<'a> Request<'a> {
    /// An untimed flight that may take off into `from` at `tick` or later. Cost counts from that tick.
    pub fn new(from: CellId, goal: CellId, tick: u32) -> Self {
        Self {
            from,
            goal,
            tick,
            progress: None,
            meters: Meters::default(),
            pace: Pace::UNTIMED,
            air_cost: 1.0,
            endurance: Time::MAX,
            overstays: false,
            ruled: None,
            ceiling: Cost::MAX,
            budget: usize::MAX,
            yields: None,
        }
    }

    /// The flight is in its first cell already, at the tick before the request's.
    pub fn airborne(self, progress: Progress) -> Self {
        Self {
            progress: Some(progress),
            ..self
        }
    }

    /// Sets the meters that count the flight.
    pub fn with_meters(self, meters: Meters) -> Self {
        Self { meters, ..self }
    }

    /// Sets how long its legs take.
    pub fn with_pace(self, pace: Pace) -> Self {
        Self { pace, ..self }
    }

    /// Sets what a tick in the air costs, against 1 on the ground. It is kept within 0.001 to 1000.
    pub fn with_air_cost(self, air_cost: f64) -> Self {
        let air_cost = if air_cost.is_nan() {
            1.0
        } else {
            air_cost.clamp(1e-3, 1e3)
        };
        Self { air_cost, ..self }
    }

    /// Sets the most time that it may still spend in the air.
    pub fn with_endurance(self, endurance: Time) -> Self {
        Self { endurance, ..self }
    }

    /// Lets a flight in the air stay in its present sector after a restriction there begins.
    pub fn overstaying(self) -> Self {
        Self {
            overstays: true,
            ..self
        }
    }

    /// Sets the rule that says what sector the flight counts in, and what the rule is told of it.
    pub fn with_sector_rule(
        self,
        rule: &'a dyn SectorRule,
        flight: FlightId,
        origin: CellId,
        cruise: Option<f64>,
    ) -> Self {
        Self {
            ruled: Some(Ruled {
                rule,
                flight,
                origin,
                cruise,
            }),
            ..self
        }
    }

    /// Sets the most that the itinerary may cost.
    pub fn with_ceiling(self, ceiling: Cost) -> Self {
        Self { ceiling, ..self }
    }

    /// Sets the most labels that the search may expand.
    pub fn with_budget(self, budget: usize) -> Self {
        Self { budget, ..self }
    }

    /// Sets the flights that would give way. The itinerary may then conflict with theirs.
    pub fn with_yields(self, yields: Yields<'a>) -> Self {
        Self { yields, ..self }
    }

    /// The same question, for a flight that first waits `ticks` on the ground.
    pub fn postponed(self, ticks: u32) -> Self {
        let ceiling = match self.ceiling {
            Cost::MAX => Cost::MAX,
            ceiling => ceiling.saturating_sub(Cost::from_ticks(ticks)),
        };
        Self {
            tick: self.tick.saturating_add(ticks),
            ceiling,
            ..self
        }
    }

    /// Where the flight is, or will take off into.
    pub fn from(&self) -> CellId {
        self.from
    }

    /// Where it is bound.
    pub fn goal(&self) -> CellId {
        self.goal
    }

    /// The first tick to decide.
    pub fn tick(&self) -> u32 {
        self.tick
    }

    /// Whether the flight has taken off.
    pub fn is_airborne(&self) -> bool {
        self.progress.is_some()
    }

    /// How long its legs take.
    pub fn pace(&self) -> Pace {
        self.pace
    }

    /// The most time that it may still spend in the air.
    pub fn endurance(&self) -> Time {
        self.endurance
    }

    /// The most that the itinerary may cost.
    pub fn ceiling(&self) -> Cost {
        self.ceiling
    }

    /// The flights that would give way.
    pub fn yields(&self) -> Yields<'a> {
        self.yields
    }

    /// The sector that the flight counts in on entering `cell`.
    #[inline]
    pub fn sector(&self, network: &Network, sectors: &Sectors, cell: CellId) -> SectorId {
        let Some(Ruled {
            rule,
            flight,
            origin,
            cruise,
        }) = self.ruled
        else {
            return sectors.of(cell);
        };
        let sector = rule.sector(&Place {
            network,
            sectors,
            flight,
            origin,
            cruise,
            goal: self.goal,
            cell,
        });
        if sectors.stack(cell).any(|own| own == sector) {
            sector
        } else {
            sectors.of(cell)
        }
    }

    pub(crate) fn has_sector_rule(&self) -> bool {
        self.ruled.is_some()
    }

    /// What that much time in the air costs.
    #[inline]
    pub fn air_cost(&self, aloft: Time) -> Cost {
        if self.air_cost == 1.0 {
            return aloft.into();
        }
        // Without the hint both sides are worked out, and the conversions are slow.
        cold_path();
        match aloft {
            Time::MAX => Cost::MAX,
            _ => Cost::from_units((aloft.units() as f64 * self.air_cost) as u64),
        }
    }

    /// At most the time that the flight still needs, if its goal is a stretched length of `to_go` away.
    #[inline]
    pub fn flying_time(&self, network: &Network, to_go: Length) -> Time {
        let Some(Progress { entered, flown, .. }) = self.progress else {
            return self.pace.time(Length::ZERO, to_go);
        };
        let dwelt = self.tick.saturating_sub(entered.saturating_add(1));
        self.time_to_go(network, flown, dwelt, to_go)
    }

    /// The same, for a flight that has `dwelt` in its cell, which counts toward the leg that it leaves by.
    #[inline]
    pub(crate) fn time_to_go(
        &self,
        network: &Network,
        flown: Length,
        dwelt: u32,
        to_go: Length,
    ) -> Time {
        let time = self.pace.time(flown, to_go);
        if dwelt == 0 || time == Time::MAX {
            return time;
        }
        let longest = self.pace.leg_ticks(flown, network.longest_leg());
        time.saturating_sub(Time::from_ticks(dwelt.min(longest - 1)))
    }

    /// The time that `itinerary` spends in the air from the request's tick on.
    pub fn time_aloft(&self, network: &Network, itinerary: &Itinerary) -> Time {
        let legs = [network.shortest_leg(), network.longest_leg()];
        if self.pace.is_timed() || legs == [Length::ONE; 2] {
            let first = itinerary.start().max(self.tick.saturating_sub(1));
            return Time::from_ticks(itinerary.arrival().saturating_sub(first));
        }
        let spent = |from, to| {
            network
                .leg(from, to)
                .map_or(Time::TICK, Time::at_unit_speed)
        };
        itinerary
            .steps(self.tick)
            .filter_map(|(_, from, to)| Some(spent(from?, to)))
            .sum()
    }

    /// Flies `route`, which starts with the request's first cell, at once and with no hold.
    /// A cell that is repeated counts once.
    ///
    /// # Errors
    /// [`Error::NoItinerary`] if the route starts elsewhere or jumps, and those of [`Itinerary::new`].
    pub fn fly(
        &self,
        network: &Network,
        sectors: &Sectors,
        route: &[CellId],
    ) -> Result<Itinerary, Error> {
        if route.first() != Some(&self.from) {
            return Err(Error::NoItinerary);
        }
        let start = self.tick.saturating_sub(self.is_airborne().into());
        let mut at = self.progress.unwrap_or_else(|| {
            Progress::new(
                start,
                Length::ZERO,
                self.sector(network, sectors, self.from),
            )
        });
        let mut entries = Vec::with_capacity(route.len());
        entries.push((start, self.from, at.sector));
        for pair in route.windows(2).filter(|pair| pair[0] != pair[1]) {
            let leg = network.leg(pair[0], pair[1]).ok_or(Error::NoItinerary)?;
            let entered = at
                .entered
                .saturating_add(self.pace.leg_ticks(at.flown, leg))
                .max(self.tick);
            at = Progress::new(
                entered,
                at.flown + self.pace.stretch(leg),
                self.sector(network, sectors, pair[1]),
            );
            entries.push((entered, pair[1], at.sector));
        }
        if entries[entries.len() - 1].0 > LAST_TICK {
            return Err(Error::TooLate);
        }
        Ok(Itinerary::from_entries(&entries, self))
    }
}

impl fmt::Debug for Request<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Request")
            .field("from", &self.from)
            .field("goal", &self.goal)
            .field("tick", &self.tick)
            .field("progress", &self.progress)
            .finish_non_exhaustive()
    }
}
