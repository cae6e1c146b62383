//! From a played coordinator to the record that is saved and drawn.

use std::iter;
use std::ops::Range;

use sectorflow_coordinator::{
    Coordinator, FlightState, MAX_TICKS, Price, Profile, RateLimit, Restriction, Status, Summary,
};
use sectorflow_formats::run::{self, Run};
use sectorflow_graph::{CellId, Network, SectorId, Sectors};

use crate::cell_names::CellNames;

/// The record of what a coordinator has played so far, to save or draw.
///
/// Grids, H3 cells and waypoints keep their names. Any other airspace is saved as a network
/// whose ids are the numbers of its cells. The run has seed 0, no clock and the paper's field;
/// set those that apply. Weather that was not kept is saved as clear, and a flight that joined
/// in the air starts where and when it joined.
///
/// ```
/// use sectorflow::{Coordinator, Flight, Frame, Grid, Network};
///
/// let grid = Grid::hex(5, 5).build()?;
/// let mut live = Coordinator::builder(Network::new(grid.clone())?).build()?;
/// live.add_flight(Flight::new("AB12", grid.cell([0, 2])?, grid.cell([4, 2])?))?;
/// live.step(Frame::clear())?;
///
/// let run = sectorflow::record(&live);
/// assert_eq!(run.airspace.name(run.flights[0].track[0]), "[0, 2]");
/// run.write(std::io::sink())?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn record(coordinator: &Coordinator) -> Run {
    let names = &CellNames::of(coordinator.network());
    let sectors = coordinator.sectors();
    let mut run = Run::new(
        coordinator.policy_name(),
        coordinator.priority_name(),
        names.description(),
    );
    run.capacity = sectors.default_capacity();
    run.summary = totals(&coordinator.summary());
    run.summary.unslowed_tick = coordinator.unslowed_tick();
    let profile = coordinator.profile();
    run.profile = profile.map(|profile| run::Profile::new(profile.climb(), profile.descent()));
    let cuts: Vec<_> = coordinator.restrictions().map(|(_, cut)| cut).collect();
    let terms = |cut: &Restriction| (cut.period(), cut.capacity_limit(), cut.entry_limit());
    let alike = cuts.chunk_by(|a, b| terms(a) == terms(b));
    run.restrictions = alike
        .map(|cuts| restriction(names, sectors, cuts))
        .collect();
    run.flights = coordinator
        .flights()
        .map(|state| flight(names, profile, state))
        .collect();
    let naming = names.clone();
    run.weather = run::Frame::naming(coordinator.frames(), move |cell| naming.name(cell));
    let forgotten = (coordinator.tick() as usize).saturating_sub(run.weather.len());
    run.weather
        .splice(..0, iter::repeat_n(run::Frame::default(), forgotten));
    run.prices = prices(coordinator.network(), sectors, &coordinator.prices());
    run.sectors = sectors
        .named()
        .map(|id| sector(names, sectors, id))
        .collect();
    run
}

fn sector(names: &CellNames, sectors: &Sectors, id: SectorId) -> run::Sector {
    let cells = sectors.cells(id).map(|cell| names.name(cell));
    let mut sector = run::Sector::new(
        sectors.name(id).unwrap_or_default(),
        sectors.capacity(id),
        cells,
    );
    if sectors.has_volumes() {
        let volume = |(levels, cells): (Range<f64>, &[CellId])| {
            // No flight is below level 0, and JSON has no infinity.
            let floor = if levels.start.is_finite() {
                levels.start
            } else {
                levels.end.min(1.0) - 1.0
            };
            run::Volume::new(
                floor,
                levels.end,
                cells.iter().map(|&cell| names.name(cell)),
            )
        };
        sector.volumes = sectors.volumes(id).map(volume).collect();
    }
    sector
}

/// Restrictions that differ only in their sector, as one.
fn restriction(names: &CellNames, sectors: &Sectors, cuts: &[Restriction]) -> run::Restriction {
    let ids = || cuts.iter().map(Restriction::sector);
    let named = ids().filter_map(|id| sectors.name(id)).map(str::to_owned);
    let lone = ids()
        .filter(|&id| sectors.name(id).is_none())
        .flat_map(|id| sectors.cells(id));
    let mut restriction = run::Restriction::new(named, lone.map(|cell| names.name(cell)));
    let (period, rate) = (cuts[0].period(), cuts[0].entry_limit());
    restriction.from = period.start;
    restriction.until = Some(period.end).filter(|&end| end <= MAX_TICKS);
    restriction.capacity = cuts[0].capacity_limit();
    restriction.entries = rate.map(RateLimit::flights);
    restriction.per = rate.map(RateLimit::window);
    restriction
}

/// The dearest of a list of prices.
pub(crate) fn prices(network: &Network, sectors: &Sectors, prices: &[Price]) -> Vec<run::Price> {
    const MOST_LISTED: usize = 100;
    if prices.is_empty() {
        return Vec::new();
    }
    let names = CellNames::of(network);
    let airspace = names.description();
    let price = |price: &Price| {
        let cell = || {
            sectors
                .cells(price.sector())
                .next()
                .map(|cell| airspace.name(names.name(cell)))
        };
        let name = sectors
            .name(price.sector())
            .map(str::to_owned)
            .or_else(cell);
        run::Price::new(name.unwrap_or_default(), price.period(), price.saving())
    };
    prices.iter().take(MOST_LISTED).map(price).collect()
}

pub(crate) fn totals(summary: &Summary) -> run::Summary {
    let mut totals = run::Summary::default();
    totals.flights = summary.flights();
    totals.arrived = summary.arrived();
    totals.on_time = summary.on_time();
    totals.mean_delay = summary.mean_delay();
    totals.p95_delay = summary.p95_delay();
    totals.worst_delay = summary.worst_delay();
    totals.peak_occupancy = summary.peak_occupancy();
    totals.overloads = summary.overloads();
    totals.exposure = summary.exposure();
    totals.diverted = summary.diverted();
    totals.overruns = summary.overruns();
    totals.slowed = summary.slowed();
    totals
}

fn flight(names: &CellNames, profile: Option<Profile>, state: FlightState<'_>) -> run::Flight {
    let asked = state.flight();
    let mut flight = run::Flight::new(
        asked.id(),
        names.name(asked.origin()),
        names.name(asked.destination()),
    );
    flight.departure = asked.departure();
    flight.deadline = state.deadline();
    flight.speed = state.speed();
    flight.cruise = profile.map(|profile| asked.cruise_level().unwrap_or(profile.cruise()));
    flight.max_air_delay = state.max_air_delay().filter(|time| time.is_finite());
    flight.least = state.least();
    flight.slack = state.slack();
    flight.priority = state.priority();
    flight.status = match state.status() {
        Status::Airborne => run::Status::Airborne,
        Status::Arrived => run::Status::Arrived,
        Status::Unreachable => run::Status::Unreachable,
        Status::Diverted => run::Status::Diverted,
        Status::Cancelled => run::Status::Cancelled,
        _ => run::Status::Waiting,
    };
    flight.reason = state.hindrance().map(|hindrance| hindrance.to_string());
    flight.diverted_to = state.diverted_to().map(|cell| names.name(cell));
    flight.goals = state
        .goals()
        .iter()
        .map(|&(tick, cell)| (tick, names.name(cell)))
        .collect();
    flight.overrun = state.is_overrun();
    flight.on_time = state.is_on_time();
    flight.delay = state
        .delay()
        .map(|delay| run::Delay::new(delay.ground_wait(), delay.air_wait(), delay.detour()));
    flight.reroutes = state.reroutes();
    flight.takeoff = state.takeoff();
    flight.track = state.track().iter().map(|&cell| names.name(cell)).collect();
    if let (Some(&first), Some(takeoff)) = (flight.track.first(), flight.takeoff) {
        (flight.origin, flight.departure) = (first, flight.departure.min(takeoff));
    }
    flight
}
