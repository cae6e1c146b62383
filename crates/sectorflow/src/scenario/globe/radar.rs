//! The `[weather]` table of `kind = "radar"`.

use sectorflow_formats::globe::RadarReader;
use sectorflow_weather::Recorded;

use super::Globe;
use super::shapes::{DATE_ORDER, Instant, Positive};
use crate::scenario::airspace::Space;
use crate::scenario::error::Error;
use crate::scenario::shape::Number;
use crate::scenario::table::Table;
use crate::scenario::weather::Process;

pub(in crate::scenario) fn read(table: &Table<'_>, space: &Space) -> Result<Process, Error> {
    table.only_for(
        "radar",
        &[
            "file",
            "spacing",
            "first_frame",
            "reduced_at",
            "closed_at",
            "date_order",
        ],
    )?;
    let globe = Globe::needed_by(table, "kind", space)?;
    let clock = globe.clock(table, "kind", table.required("first_frame", Instant)?)?;
    let closed_at = table.required("closed_at", Positive)?;
    let mut reader = RadarReader::new(
        table.required("spacing", Number(RadarReader::SPACINGS))?,
        closed_at,
    );
    if let Some(entry) = table.get("reduced_at") {
        reader = match entry.read(&Positive)? {
            reduced_at if reduced_at <= closed_at => reader.reduced_at(reduced_at),
            _ => return Err(entry.unexpected(format!("at most closed_at, which is {closed_at}"))),
        };
    }
    if let Some(order) = table.optional("date_order", DATE_ORDER)? {
        reader = reader.date_order(order);
    }

    let radar = table.file("file", |text| reader.parse(text, &globe.airspace))?;
    let weather =
        Recorded::new(radar.by_tick(clock)).map_err(|error| table.fault("file", error))?;
    let source = radar.frames().iter().map(|(time, frame)| {
        let minutes = time.duration_since(clock.start()).as_secs_f64() / 60.0;
        (minutes / clock.tick_minutes(), frame.clone())
    });
    Ok(Process::Radar {
        weather,
        source: source.collect(),
    })
}
