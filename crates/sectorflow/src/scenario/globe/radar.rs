//! The `[weather]` table of `kind = "radar"`.

use sectorflow_formats::globe::RadarReader;
use sectorflow_weather::{Frame, Recorded};

use super::{DATE_ORDER, Globe};
use crate::scenario::error::Error;
use crate::scenario::shape::{Instant, Number, Positive};
use crate::scenario::table::Table;

/// Radar on an airspace's cells.
#[derive(Debug)]
pub(in crate::scenario) struct RadarWeather {
    pub(in crate::scenario) weather: Recorded,
    /// Every frame of the file, with its time in ticks, which is negative before tick 0.
    pub(in crate::scenario) source: Vec<(f64, Frame)>,
}

pub(in crate::scenario) fn read(
    table: &Table<'_>,
    globe: Option<Globe<'_>>,
) -> Result<RadarWeather, Error> {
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
    let globe = Globe::needed_by(table, "kind", globe)?;
    let clock = globe
        .timing
        .clock_from(table.required("first_frame", Instant)?, table, "kind")?;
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

    let radar = table.file("file", |text| reader.parse(text, globe.airspace))?;
    let weather =
        Recorded::new(radar.by_tick(clock)).map_err(|error| table.fault("file", error))?;
    let source = radar.frames().iter().map(|(time, frame)| {
        let minutes = time.duration_since(clock.start()).as_secs_f64() / 60.0;
        (minutes / clock.tick_minutes(), frame.clone())
    });
    Ok(RadarWeather {
        weather,
        source: source.collect(),
    })
}
