//! The `[schedule]` table.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::num::NonZeroU16;

use sectorflow_coordinator::{Flight, RateLimit};
use sectorflow_formats::globe::{
    Airports, Clock, Schedule, ScheduleColumn, ScheduleReader, ScheduledFlight, SpeedFrom,
};
use sectorflow_formats::run::{Cell, Run};
use sectorflow_graph::CellId;

use super::{DATE_ORDER, Globe, ZoneName};
use crate::quota::{Movement, Quota};
use crate::scenario::error::Error;
use crate::scenario::inputs::Input;
use crate::scenario::shape::{Instant, Number, OneOf, Text, Whole};
use crate::scenario::table::Table;

const RATES: [(Movement, &str); 2] = [
    (Movement::Departure, "departures_per_hour"),
    (Movement::Arrival, "arrivals_per_hour"),
];

/// What a schedule gives besides its flights.
#[derive(Debug, Default)]
pub(in crate::scenario) struct Timetable {
    schedule: Schedule,
    /// The airport that a diversion to a cell lands at.
    airports: BTreeMap<CellId, String>,
    pub(in crate::scenario) quotas: Vec<Quota>,
}

pub(in crate::scenario) fn read(
    top: &Table<'_>,
    table: &Table<'_>,
    globe: Option<Globe>,
) -> Result<(Vec<Flight>, Timetable), Error> {
    table.only(&[
        "file",
        "airports",
        "columns",
        "date_order",
        "time_zone",
        "until",
        "cancelled",
        "taxi_minutes",
        "speed_from",
        "slack_minutes",
        "deadline_factor",
        RATES[0].1,
        RATES[1].1,
        "limits",
    ])?;
    let globe = Globe::needed_by(top, "schedule", globe)?;
    let clock = globe.timing.clock(top, "schedule")?;
    let reader = reader(table, clock)?.cruise_levels(top.get("profile").is_some());
    let (factor, extra) = match (
        table.optional("deadline_factor", Number(0.0..=1e6))?,
        table.optional("slack_minutes", Number(0.0..=f64::INFINITY))?,
    ) {
        (None, None) => (0.0, f64::INFINITY),
        (factor, minutes) => (
            factor.unwrap_or(1.0),
            minutes.unwrap_or(0.0) / clock.tick_minutes(),
        ),
    };

    let mut airports = Airports::default();
    for entry in table.one_or_more("airports", "a file, or a list of them")? {
        airports = airports.or(entry.file(Airports::parse)?);
    }
    let schedule = table.file("file", |text| {
        reader
            .parse_on(text, &airports, &globe.geography)?
            .require_flights(text)
    })?;
    table
        .source()
        .add_input(Input::new("Schedule", schedule.account(), None));
    table
        .source()
        .add_input(Input::new("Airports", airports.account(), None));
    let flights = schedule.flights().iter();
    let flights: Vec<_> = flights
        .map(|flight| flight.to_flight().deadline_from_least(factor, extra))
        .collect();
    let mut timetable = Timetable {
        airports: busiest_airports(&schedule, &flights),
        schedule,
        quotas: Vec::new(),
    };
    let hour = globe.timing.hour(top, "schedule")?;
    for (movement, key) in RATES {
        let quotas = read_quotas(table, movement, key, &airports, &timetable, hour)?;
        timetable.quotas.extend(quotas);
    }
    Ok((flights, timetable))
}

/// The airport of each cell that has the most movements, and of equal ones the first by code.
fn busiest_airports(schedule: &Schedule, flights: &[Flight]) -> BTreeMap<CellId, String> {
    let mut movements = BTreeMap::new();
    for (row, flight) in schedule.flights().iter().zip(flights) {
        for airport in [
            (flight.origin(), row.origin()),
            (flight.destination(), row.destination()),
        ] {
            *movements.entry(airport).or_insert(0_usize) += 1;
        }
    }
    let mut airports = Vec::from_iter(movements);
    airports.sort_by_key(|&((cell, _), count)| (cell, Reverse(count)));
    airports.dedup_by_key(|&mut ((cell, _), _)| cell);
    airports
        .into_iter()
        .map(|((cell, code), _)| (cell, code.to_owned()))
        .collect()
}

fn reader(table: &Table<'_>, clock: Clock) -> Result<ScheduleReader, Error> {
    let mut reader = ScheduleReader::new(clock);
    if let Some(order) = table.optional("date_order", DATE_ORDER)? {
        reader = reader.date_order(order);
    }
    if let Some(zone) = table.optional("time_zone", ZoneName)? {
        reader = reader.time_zone(zone);
    }
    if let Some(end) = table.optional("until", Instant)? {
        reader = reader.until(end);
    }
    if let Some(minutes) = table.optional("taxi_minutes", Number(ScheduleReader::TAXI_MINUTES))? {
        reader = reader.taxi_minutes(minutes);
    }
    match table.optional("speed_from", OneOf(&["speed", "air_time"]))? {
        Some("speed") => reader = reader.speed_from(SpeedFrom::Speed),
        Some(_) => reader = reader.speed_from(SpeedFrom::AirTime),
        None => {}
    }
    reader = reader
        .skip_cancelled(table.optional("cancelled", OneOf(&["fly", "skip"]))? == Some("skip"));
    let columns = table.table_or_empty("columns")?;
    columns.only(&Vec::from_iter(
        ScheduleColumn::ALL.iter().map(|column| column.key()),
    ))?;
    for &column in ScheduleColumn::ALL {
        if let Some(name) = columns.optional(column.key(), Text)? {
            reader = reader.column(column, name);
        }
    }
    Ok(reader)
}

/// One quota for each airport that has a rate under `key`: its own in `limits`, or else the table's.
fn read_quotas(
    table: &Table<'_>,
    movement: Movement,
    key: &str,
    airports: &Airports,
    timetable: &Timetable,
    window: NonZeroU16,
) -> Result<Vec<Quota>, Error> {
    let rate = |table: &Table<'_>| -> Result<_, Error> {
        Ok(table
            .optional(key, Whole(1..=u32::MAX))?
            .map(|flights| RateLimit::new(flights, window)))
    };
    let common = rate(table)?;
    let mut own = BTreeMap::new();
    let limits = table.table_or_empty("limits")?;
    for (code, entry) in limits.entries() {
        let airport = airports
            .get(code)
            .ok_or_else(|| limits.needs(code, "an airport of that code in the airports file"))?;
        let rates = entry.table()?;
        rates.only(&RATES.map(|(_, key)| key))?;
        own.extend(rate(&rates)?.map(|limit| (airport.code(), limit)));
    }

    // Each airport's flights, and the cell whose diversions it takes.
    let mut counted = BTreeMap::<&str, (Vec<usize>, Option<CellId>)>::new();
    for (index, row) in timetable.rows().iter().enumerate() {
        let code = match movement {
            Movement::Departure => row.origin(),
            Movement::Arrival => row.destination(),
        };
        counted.entry(code).or_default().0.push(index);
    }
    if movement == Movement::Arrival {
        for (&cell, code) in &timetable.airports {
            counted.entry(code).or_default().1 = Some(cell);
        }
    }
    let quotas = counted
        .into_iter()
        .filter_map(|(code, (flights, alternate))| {
            let limit = own.get(code).copied().or(common)?;
            Some(Quota {
                limit,
                movement,
                flights,
                alternate,
            })
        });
    Ok(quotas.collect())
}

impl Timetable {
    /// The row of each flight.
    pub(in crate::scenario) fn rows(&self) -> &[ScheduledFlight] {
        self.schedule.flights()
    }

    /// Adds the airports of the flights, and the rows that were left out.
    pub(in crate::scenario) fn annotate(&self, run: &mut Run, name: impl Fn(CellId) -> Cell) {
        let airports: BTreeMap<_, _> = self
            .airports
            .iter()
            .map(|(&cell, code)| (name(cell), code))
            .collect();
        for (flight, row) in run.flights.iter_mut().zip(self.rows()) {
            flight.origin_airport = Some(row.origin().to_owned());
            flight.destination_airport = Some(row.destination().to_owned());
            flight.diverted_airport = flight
                .diverted_to
                .and_then(|cell| airports.get(&cell).copied().cloned());
        }
        run.skipped = self.schedule.skipped().to_vec();
    }
}
