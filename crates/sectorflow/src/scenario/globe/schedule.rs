//! The `[schedule]` table.

use std::collections::BTreeMap;
use std::num::NonZeroU16;

use sectorflow_coordinator::{Flight, RateLimit};
use sectorflow_formats::globe::{Airports, Clock, Schedule, ScheduleColumn, ScheduleReader};
use sectorflow_formats::run::Run;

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
        "slack_minutes",
        "deadline_factor",
        RATES[0].1,
        RATES[1].1,
        "limits",
    ])?;
    let globe = Globe::needed_by(top, "schedule", globe)?;
    let clock = globe.timing.clock(top, "schedule")?;
    let reader = reader(table, clock)?;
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
    let flights = flights
        .map(|flight| flight.to_flight().deadline_from_least(factor, extra))
        .collect();
    let mut quotas = Vec::new();
    for (movement, key) in RATES {
        quotas.extend(read_quotas(
            table, movement, key, &airports, &schedule, clock,
        )?);
    }
    Ok((flights, Timetable { schedule, quotas }))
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
    schedule: &Schedule,
    clock: Clock,
) -> Result<Vec<Quota>, Error> {
    // Rounded up, so that no hour holds more ticks than the window does.
    let window =
        NonZeroU16::new((60.0 / clock.tick_minutes()).ceil() as u16).unwrap_or(NonZeroU16::MIN);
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

    let mut quotas = BTreeMap::new();
    for (index, flight) in schedule.flights().iter().enumerate() {
        let code = match movement {
            Movement::Departure => flight.origin(),
            Movement::Arrival => flight.destination(),
        };
        if let Some(limit) = own.get(code).copied().or(common) {
            let quota = quotas.entry(code).or_insert(Quota {
                limit,
                movement,
                flights: Vec::new(),
            });
            quota.flights.push(index);
        }
    }
    Ok(quotas.into_values().collect())
}

impl Timetable {
    /// Adds the airports of the flights, and the rows that were left out.
    pub(in crate::scenario) fn annotate(&self, run: &mut Run) {
        for (flight, scheduled) in run.flights.iter_mut().zip(self.schedule.flights()) {
            flight.origin_airport = Some(scheduled.origin().to_owned());
            flight.destination_airport = Some(scheduled.destination().to_owned());
        }
        run.skipped = self.schedule.skipped().to_vec();
    }
}
